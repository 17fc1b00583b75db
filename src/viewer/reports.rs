//! The answers to `--objects`, `--check` and `--compare`, for people and for programs.

use crate::filter::{Deviation, Fault, FaultKind, MeshCheck};
use crate::scene::{Counts, Parts};
use crate::space::Bounds;
use crate::stage::Content;
use crate::text::{abridged, counted, rounded_vector};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

const DIGITS: i32 = 6;
const BRIEF_DIGITS: i32 = 3;
const LISTED_FAULTS: usize = 8;
/// Names are lined up within this many columns. A longer name pushes its own counts along, and
/// nobody else's.
const WIDEST_NAMES: usize = 48;

/// A heading and its value.
pub type Fact = (&'static str, String);

/// Returns the objects that are shown, or have something inside them that is.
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

/// Spells the counts that are not zero.
fn spelled(Counts { triangles, segments, points }: Counts) -> String {
    some_of(&[(triangles, "triangle"), (segments, "segment"), (points, "point")])
}

fn some_of(counts: &[(u64, &str)]) -> String {
    let some = counts.iter().filter(|(count, _)| *count > 0);
    some.map(|(count, noun)| counted(*count, noun)).collect::<Vec<_>>().join(", ")
}

/// Lists the objects as JSON. A lone input is listed only if it has no objects of its own.
pub fn objects_as_json(content: &Content) -> Value {
    let parts = content.parts();
    let is_listed = |(object, _): &(usize, Counts)| {
        *object > 0 || parts.objects.len() == 1 || !content.is_one_input()
    };
    let entry = |(object, Counts { triangles, segments, points })| json!({"name": content.name_of(object), "triangles": triangles, "points": points, "segments": segments});
    shown_objects(parts).into_iter().filter(is_listed).map(entry).collect()
}

pub fn mesh_check_as_json(mesh_check: &MeshCheck) -> Value {
    json!({
        "shells": mesh_check.shells,
        "holes": mesh_check.count(FaultKind::Hole),
        "open_edges": mesh_check.edges(FaultKind::Hole),
        "non_manifold_edges": mesh_check.edges(FaultKind::NonManifold),
        "flipped_edges": mesh_check.edges(FaultKind::Flipped),
        "degenerate_triangles": mesh_check.count(FaultKind::Degenerate),
        "inverted_cells": mesh_check.cells.inverted,
        "worst_quality": mesh_check.cells.worst_quality,
        "area": mesh_check.area,
        "volume": mesh_check.volume(),
    })
}

pub fn about_mesh_check(mesh_check: &MeshCheck) -> Vec<Fact> {
    let edges = [
        counted(mesh_check.edges(FaultKind::Hole), "open edge"),
        counted(mesh_check.edges(FaultKind::NonManifold), "non-manifold edge"),
        counted(mesh_check.edges(FaultKind::Flipped), "flipped edge"),
    ];
    let volume = match mesh_check.volume() {
        Some(volume) if mesh_check.is_inside_out() => {
            format!("{}, but its faces are wound inside out", abridged(volume, volume, DIGITS))
        }
        Some(volume) => abridged(volume, volume, DIGITS),
        None => "none, since it has faulty edges".into(),
    };
    let mut facts = vec![
        ("check", verdict(mesh_check)),
        (
            "shells",
            counted(mesh_check.shells, "shell")
                + ", "
                + &counted(mesh_check.count(FaultKind::Hole), "hole"),
        ),
        ("edges", edges.join(", ")),
        ("faces", counted(mesh_check.count(FaultKind::Degenerate), "degenerate triangle")),
        ("area", abridged(mesh_check.area, mesh_check.area, DIGITS)),
        ("volume", volume),
    ];
    let worst = mesh_check.cells.worst_quality;
    facts.extend(
        worst.map(|it| ("quality", format!("{} at worst", abridged(it, it.abs(), BRIEF_DIGITS)))),
    );
    facts.extend(mesh_check.faults.iter().take(LISTED_FAULTS).map(about_fault));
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

/// Says how many faults there are, in a few words.
pub fn verdict(mesh_check: &MeshCheck) -> String {
    let faults = some_of(&[
        (mesh_check.cells.inverted, "inverted cell"),
        (mesh_check.count(FaultKind::Hole), "hole"),
        (mesh_check.edges(FaultKind::NonManifold), "non-manifold edge"),
        (mesh_check.edges(FaultKind::Flipped), "flipped edge"),
        (mesh_check.count(FaultKind::Degenerate), "degenerate triangle"),
    ]);
    match (faults.is_empty(), mesh_check.shells) {
        (true, 0) => "no faces to check".into(),
        (true, _) => "watertight: no faults".into(),
        (false, 1..) if mesh_check.is_sound() => format!("watertight, but for {faults}"),
        (false, _) => faults,
    }
}

pub fn deviation_as_json(Deviation { max, mean, rms }: Deviation) -> Value {
    json!({"max": max, "mean": mean, "rms": rms})
}

pub fn about_deviation(deviation: Deviation) -> String {
    spelled_deviation(deviation, DIGITS)
}

/// Spells the distances for the status bar.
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
