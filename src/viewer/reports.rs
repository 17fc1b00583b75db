//! The answers to `--objects`, `--check` and `--compare`, for people and for programs.

use super::content::Content;
use super::facts::Fact;
use crate::measure::{Deviation, Fault, FaultKind, Soundness};
use crate::scene::{Counts, Parts};
use crate::space::Bounds;
use crate::text::{abridged, counted, rounded_vector};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

const DIGITS: i32 = 6;
const BRIEF_DIGITS: i32 = 3;
const LISTED_FAULTS: usize = 8;
/// In columns. A longer name pushes its own counts along, and nobody else's.
const WIDEST_NAMES: usize = 48;

/// Those that are shown, or have something inside them that is.
fn shown_objects(parts: &Parts) -> Vec<(usize, Counts)> {
    let all = parts.counts_by_object().into_iter().enumerate();
    all.filter(|(it, counts)| !parts.objects[*it].is_hidden || *counts != Counts::default())
        .collect()
}

pub fn objects_as_text(parts: &Parts) -> String {
    let row = |(object, counts): (usize, Counts)| {
        let indent = "  ".repeat(parts.path(object).len() - 1);
        (indent + &parts.objects[object].name, counts)
    };
    let rows: Vec<(String, Counts)> = shown_objects(parts).into_iter().map(row).collect();
    let width = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0).min(WIDEST_NAMES);
    let line = |(name, counts): &(String, Counts)| {
        let padding = " ".repeat(width.saturating_sub(name.width()));
        format!("{name}{padding}  {}", spelled(*counts)).trim_end().to_string() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Those that are not zero.
fn spelled(Counts { triangles, segments, points }: Counts) -> String {
    some_of(&[(triangles, "triangle"), (segments, "segment"), (points, "point")])
}

fn some_of(counts: &[(u64, &str)]) -> String {
    let some = counts.iter().filter(|(count, _)| *count > 0);
    some.map(|(count, noun)| counted(*count, noun)).collect::<Vec<_>>().join(", ")
}

/// A lone input is listed only if it has no objects of its own.
pub fn objects_as_json(content: &Content) -> Value {
    let parts = content.parts();
    let is_listed = |(object, _): &(usize, Counts)| {
        *object > 0 || parts.objects.len() == 1 || !content.is_one_input()
    };
    let entry = |(object, Counts { triangles, segments, points })| json!({"name": content.name_of(object), "triangles": triangles, "points": points, "segments": segments});
    shown_objects(parts).into_iter().filter(is_listed).map(entry).collect()
}

pub fn soundness_as_json(soundness: &Soundness) -> Value {
    json!({
        "shells": soundness.shells,
        "holes": soundness.count(FaultKind::Hole),
        "open_edges": soundness.edges(FaultKind::Hole),
        "non_manifold_edges": soundness.edges(FaultKind::NonManifold),
        "flipped_edges": soundness.edges(FaultKind::Flipped),
        "degenerate_triangles": soundness.count(FaultKind::Degenerate),
        "area": soundness.area,
        "volume": soundness.volume(),
    })
}

pub fn about_soundness(soundness: &Soundness) -> Vec<Fact> {
    let edges = [
        counted(soundness.edges(FaultKind::Hole), "open edge"),
        counted(soundness.edges(FaultKind::NonManifold), "non-manifold edge"),
        counted(soundness.edges(FaultKind::Flipped), "flipped edge"),
    ];
    let volume = match soundness.volume() {
        Some(volume) if soundness.is_inside_out() => {
            format!("{}, but its faces are wound inside out", abridged(volume, volume, DIGITS))
        }
        Some(volume) => abridged(volume, volume, DIGITS),
        None => "none, since it has faulty edges".into(),
    };
    let mut facts = vec![
        ("check", verdict(soundness)),
        (
            "shells",
            counted(soundness.shells, "shell")
                + ", "
                + &counted(soundness.count(FaultKind::Hole), "hole"),
        ),
        ("edges", edges.join(", ")),
        ("faces", counted(soundness.count(FaultKind::Degenerate), "degenerate triangle")),
        ("area", abridged(soundness.area, soundness.area, DIGITS)),
        ("volume", volume),
    ];
    facts.extend(soundness.faults.iter().take(LISTED_FAULTS).map(about_fault));
    facts
}

fn about_fault(fault: &Fault) -> Fact {
    let bounds: Bounds = fault.edges.as_flattened().iter().copied().collect();
    let size = bounds.size().max();
    let scale = if size > 0.0 { size } else { bounds.max.amax() };
    let place = rounded_vector(&bounds.centre(), scale, BRIEF_DIGITS, ", ");
    let across = abridged(size, size, BRIEF_DIGITS);
    ("fault", format!("{} at ({place}), {across} across", fault.kind.name()))
}

/// How many faults there are, in a few words.
pub fn verdict(soundness: &Soundness) -> String {
    let faults = some_of(&[
        (soundness.count(FaultKind::Hole), "hole"),
        (soundness.edges(FaultKind::NonManifold), "non-manifold edge"),
        (soundness.edges(FaultKind::Flipped), "flipped edge"),
        (soundness.count(FaultKind::Degenerate), "degenerate triangle"),
    ]);
    match (faults.is_empty(), soundness.shells) {
        (true, 0) => "no faces to check".into(),
        (true, _) => "watertight: no faults".into(),
        (false, 1..) if soundness.is_sound() => format!("watertight, but for {faults}"),
        (false, _) => faults,
    }
}

pub fn deviation_as_json(Deviation { max, mean, rms }: Deviation) -> Value {
    json!({"max": max, "mean": mean, "rms": rms})
}

pub fn about_deviation(deviation: Deviation) -> String {
    spelled_deviation(deviation, DIGITS)
}

/// For the status bar.
pub fn about_deviation_briefly(deviation: Deviation) -> String {
    spelled_deviation(deviation, BRIEF_DIGITS)
}

fn spelled_deviation(Deviation { max, mean, rms }: Deviation, digits: i32) -> String {
    if max == 0.0 {
        return "no difference: the distance is 0 throughout".into();
    }
    let [max, mean, rms] = [max, mean, rms].map(|value| abridged(value, value, digits));
    format!("distance: max {max}, mean {mean}, RMS {rms}")
}
