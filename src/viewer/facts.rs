//! What there is to know about the scene and the view, for people and for programs.

use super::Viewer;
use super::content::Content;
use super::reports::{about_deviation, deviation_as_json};
use crate::camera::{Pose, Projection, Projector, Stereo};
use crate::filter::Peak;
use crate::picture::{ColorBy, class_name};
use crate::scene::{FieldInfo, Meaning, Selection};
use crate::space::{AXIS_NAMES, Bounds, Vec3};
use crate::survey::{Scaling, Tally, classes};
use crate::text::{Named, abridged, counted, rounded, rounded_by_axis, rounded_vector};
use indexmap::IndexSet;
use serde_json::{Value, json};
use std::sync::Arc;

/// Bounds are given to this many digits of the scene's size, which is taken as at least this share
/// of its coordinates.
const BOUNDS_DIGITS: i32 = 7;
const LEAST_BOUNDS_SCALE: f64 = 1e-8;
const FIELD_DIGITS: i32 = 6;
/// A vanishing point more dots away than this is as good as none.
const FARTHEST_VANISHING: f64 = 1e7;
/// Directions that differ by less are the same, to the digits that the options are given in.
const SAME_DIRECTION: f64 = 1e-7;

/// A heading and its value.
pub type Fact = (&'static str, String);

pub fn as_json(viewer: &Viewer) -> Value {
    let content = viewer.content();
    let counts = content.parts().counts();
    let bounds = content.stated_bounds();
    let pose = viewer.navigator().pose();
    // Adding zero turns −0 into 0.
    let list = |vector: Vec3| [vector.x + 0.0, vector.y + 0.0, vector.z + 0.0];
    let mut facts = json!({
        "format": format_names(content),
        "triangles": counts.triangles,
        "points": counts.points,
        "segments": counts.segments,
        "cells": content.parts().cells(),
        "bounds": {"min": list(bounds.min), "max": list(bounds.max)},
        "camera": {"eye": list(content.stretch().stated(&pose.eye())), "forward": list(pose.forward()), "up": list(pose.up())},
        "fields": content.appearance().field_infos().iter().map(|it| field_as_json(content, it)).collect::<Value>(),
        "warnings": viewer.warnings(),
    });
    if let Some(deviation) = content.appearance().deviation() {
        facts["compare"] = deviation_as_json(deviation);
    }
    facts
}

fn field_as_json(content: &Content, info: &Arc<FieldInfo>) -> Value {
    let tally = Tally::of(content.parts(), &Selection::whole(info));
    let labels = labels(content, info);
    let extremes = tally.extremes().filter(|_| labels.is_none());
    let mut field = json!({
        "name": *info.name,
        "on": info.location.name(),
        "components": info.components,
        "min": extremes.map(|[least, _]| least),
        "max": extremes.map(|[_, greatest]| greatest),
        "not_finite": tally.not_finite,
    });
    if let Some(labels) = labels {
        field["labels"] = labels.into();
    }
    field
}

/// In order, if the field is of text.
fn labels(content: &Content, info: &Arc<FieldInfo>) -> Option<Vec<String>> {
    let Meaning::Labels(_) = info.meaning else { return None };
    let classes = classes(content.parts(), &Selection::whole(info)).unwrap_or_default();
    let mut labels: Vec<String> = classes.iter().map(|class| class_name(info, class)).collect();
    labels.sort();
    Some(labels)
}

fn about_field(content: &Content, info: &Arc<FieldInfo>) -> Fact {
    let tally = Tally::of(content.parts(), &Selection::whole(info));
    let values = match (labels(content, info), tally.extremes()) {
        (Some(labels), _) => counted(labels.len() as u64, "label"),
        (None, None) => "no value".into(),
        (None, Some([least, greatest])) if least == greatest => {
            format!("{} throughout", abridged(least, least.abs(), FIELD_DIGITS))
        }
        (None, Some([least, greatest])) => {
            let spell = |end: f64| abridged(end, end.abs().min(greatest - least), FIELD_DIGITS);
            format!("{} to {}", spell(least), spell(greatest))
        }
    };
    let mut text = format!("{}: {values}, on {}", info.name, info.location.name());
    if info.components > 1 {
        text += &format!(", the length of {} components", info.components);
    }
    if tally.not_finite > 0 {
        text += &format!("; {} not finite", counted(tally.not_finite as u64, "value"));
    }
    ("field", text)
}

pub fn about_scene(viewer: &Viewer) -> Vec<Fact> {
    let content = viewer.content();
    let counts = content.parts().counts();
    let counts = [
        counted(counts.triangles, "triangle"),
        counted(counts.segments, "segment"),
        counted(counts.points, "point"),
    ];
    let mut facts = vec![("format", format_names(content)), ("contents", counts.join(", "))];
    if !content.parts().datasets.is_empty() {
        facts.push(("mesh", counted(content.parts().cells(), "cell")));
    }
    let bounds = content.stated_bounds();
    let size = content.stretch().stated_lengths(content.bulk_bounds().size().max());
    let least = content.stretch().shown(&bounds.max).amax() * LEAST_BOUNDS_SCALE;
    let scales = size.sup(&content.stretch().stated_lengths(least));
    if !bounds.is_empty() {
        facts.push(("min", rounded_by_axis(&bounds.min, &scales, BOUNDS_DIGITS, ", ")));
        facts.push(("max", rounded_by_axis(&bounds.max, &scales, BOUNDS_DIGITS, ", ")));
        facts.push(("size", rounded_by_axis(&bounds.size(), &scales, BOUNDS_DIGITS, " x ")));
    }
    facts.extend(content.appearance().field_infos().iter().map(|it| about_field(content, it)));
    let amounts = viewer.display().field(content).filter(|it| labels(content, &it.info).is_none());
    if let Some(field) = amounts
        && let Some(Peak { value, position }) = Peak::of(&content.stated_parts(), &field)
    {
        let value = abridged(value, value.abs(), FIELD_DIGITS);
        let position = rounded_by_axis(&position, &scales, FIELD_DIGITS, ", ");
        facts.push(("highest", format!("{} {value} at ({position})", field.name())));
    }
    facts.extend(content.appearance().deviation().map(|it| ("compare", about_deviation(it))));
    facts
}

pub fn about_view(viewer: &Viewer) -> Vec<Fact> {
    let pose = viewer.navigator().pose();
    let lens = viewer.setup().lens(pose.distance);
    let row = |row: usize, name: &str| {
        // Rounded first, so that adding zero also mends what would print as −0.
        let cell = |value: &f64| format!("{:7.3}", (value * 1e3).round() / 1e3 + 0.0);
        format!("{}  {name}", pose.matrix.row(row).iter().map(cell).collect::<String>())
    };
    let length = |length: f64, digits: i32| {
        if length.is_finite() { rounded(length, length, digits) } else { "none".into() }
    };
    let step = length(viewer.navigator().step(), 3);
    let planes = format!("near {}, far {}", length(lens.near, 3), length(lens.far, 3));
    vec![
        ("camera T", rounded_vector(&pose.offset, pose.distance, 5, ", ")),
        ("camera M", row(0, "right")),
        ("", row(1, "up")),
        ("", row(2, "forward")),
        ("pivot", format!("{} ahead; a step is {step}", length(pose.distance, 4))),
        ("projection", format!("{}, fov {}, {planes}", lens.projection.kind(), lens.fov)),
        ("vanishing", vanishing_points(pose, &viewer.setup().projector(pose, 0.0))),
        ("this view", [camera_options(viewer), display_options(viewer)].concat().join(" ")),
    ]
}

fn format_names(content: &Content) -> String {
    let distinct: IndexSet<&str> = content.scene().formats.iter().copied().collect();
    Vec::from_iter(distinct).join("+")
}

fn vanishing_points(pose: &Pose, projector: &Projector) -> String {
    let points = [0, 1, 2].map(|axis| {
        let name = AXIS_NAMES[axis];
        match projector.vanishing_point(&pose.matrix.column(axis).into_owned()) {
            Some([x, y]) if x.hypot(y) < FARTHEST_VANISHING => format!("{name} ({x:.0}, {y:.0})"),
            _ => format!("{name} none"),
        }
    });
    let viewport = projector.viewport;
    format!("{}, in dots of {}x{}", points.join("  "), viewport.width, viewport.height)
}

/// The options that would put the camera where it is.
fn camera_options(viewer: &Viewer) -> Vec<String> {
    let setup = viewer.setup();
    let settings = setup.settings;
    let pose = viewer.navigator().pose();
    let lens = setup.lens(pose.distance);
    let stretch = setup.content.stretch();
    let scales = stretch.stated_lengths(pose.distance);
    let position = |shown: Vec3| rounded_by_axis(&stretch.stated(&shown), &scales, 6, ",");
    let is_level =
        (Pose::facing(&pose.forward(), &setup.orientation()) - pose.matrix).norm() < SAME_DIRECTION;
    let up = if is_level { setup.orientation().up } else { pose.up() };
    let is_on_diagonal =
        (setup.on_diagonal(pose).forward() - pose.forward()).norm() < SAME_DIRECTION;
    let projection = match lens.projection {
        Projection::Oblique { factor, degrees } => format!("--oblique {factor},{degrees}"),
        Projection::Isometric if !is_on_diagonal => "--projection orthographic".into(),
        projection => format!("--projection {}", projection.name()),
    };
    let mut options = vec![
        format!("--eye {}", position(pose.eye())),
        format!("--look-at {}", position(pose.pivot())),
        format!("--up {}", rounded_vector(&up, 1.0, 7, ",")),
        format!("--fov {}", lens.fov),
        projection,
    ];
    if lens.projection.is_parallel() {
        options.push(format!("--mode {}", setup.mode().name()));
    }
    if let Some(window) = settings.window {
        options.push(format!(
            "--frustum {},{},{},{}",
            window.left, window.right, window.bottom, window.top
        ));
    }
    options.extend(settings.near.map(|near| format!("--near {near}")));
    options.extend(settings.far.map(|far| format!("--far {far}")));
    if settings.stereo != Stereo::Off {
        options.push(format!("--stereo {}", settings.stereo.name()));
    }
    options
        .extend(settings.eye_separation.map(|separation| format!("--eye-separation {separation}")));
    options
}

/// The options that would draw the scene as it is drawn.
fn display_options(viewer: &Viewer) -> Vec<String> {
    let settings = viewer.display().settings;
    let mut options =
        Vec::from_iter(settings.style.map(|style| format!("--style {}", style.name())));
    if settings.color_by != ColorBy::Auto {
        options.push(format!("--color-by {}", settings.color_by.name()));
    }
    options.extend(field_options(viewer));
    let section = viewer.display().section.spelled(viewer.content());
    options.extend(section.map(|section| format!("--section {section}")));
    if viewer.content().is_animated() {
        options.push(format!("--time {}", rounded(viewer.clock().time(), 1.0, 4)));
    }
    if settings.has_axes {
        options.push("--axes".into());
    }
    if settings.has_grid {
        options.push("--grid".into());
    }
    options.extend(scale_option(viewer.content()).map(|scale| format!("--scale {scale}")));
    options.extend(viewer.setup().ceiling_cut().map(|_| "--ceiling cut".into()));
    let has_box = viewer.navigator().settings.has_box;
    options.extend(has_box.map(|has_box| if has_box { "--box" } else { "--no-box" }.into()));
    options
}

fn field_options(viewer: &Viewer) -> Vec<String> {
    let settings = &viewer.display().coloring.settings;
    let field = viewer.display().field(viewer.content());
    let mut options =
        Vec::from_iter(field.map(|it| format!("--field {}", for_a_shell(&it.name()))));
    options.extend(settings.range.map(|[low, high]| format!("--range {low},{high}")));
    options.extend(settings.color_map.map(|map| format!("--colormap {}", map.name())));
    options.extend(settings.is_log.then(|| "--log".into()));
    options
}

/// Quoted if need be, since these options are there to be pasted.
fn for_a_shell(word: &str) -> String {
    let is_plain = word.chars().all(|it| it.is_alphanumeric() || "_:./".contains(it));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// What `--scale` must be beside `--eye`, if anything.
fn scale_option(content: &Content) -> Option<String> {
    let usual = content.survey().stretch(Scaling::TRUE_PROPORTION, &Bounds::default());
    let factors = usual.stated(&content.stretch().factors());
    match content.stretch() {
        stretch if stretch == usual => None,
        stretch if stretch.is_none() => Some("none".into()),
        _ => Some(rounded_by_axis(&factors, &factors.abs(), 12, ",")),
    }
}
