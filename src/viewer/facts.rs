//! Facts about the scene and the view, for people and for programs.

use super::Viewer;
use super::display::arrow_lengths;
use super::frustums::Frustums;
use super::numbers::{about_numbers, add_places, add_to_json, position_as_json};
use super::readings::about_extremes;
use super::reports::{Fact, about_deviation, deviation_as_json};
use crate::camera::{Pose, Projector};
use crate::filter::{Extremes, Totals};
use crate::scene::{Cells, Origin, Parts, Selection};
use crate::space::{AXIS_NAMES, Bounds};
use crate::stage::{Content, FieldSummary, Statistics};
use crate::text::{Named, abridged, counted, rounded, rounded_by_axis, rounded_vector};
use indexmap::IndexSet;
use serde_json::{Value, json};

/// Bounds are given to this many digits of the scene's size, which is taken as at least this share
/// of its coordinates.
const BOUNDS_DIGITS: i32 = 7;
const LEAST_BOUNDS_SCALE: f64 = 1e-8;
const FIELD_DIGITS: i32 = 6;
/// A vanishing point that is more dots away than this counts as none.
const FARTHEST_VANISHING: f64 = 1e7;

pub fn as_json(viewer: &Viewer) -> Value {
    let content = viewer.content().file();
    let counts = content.parts().counts();
    let bounds = content.stated_bounds();
    let pose = viewer.navigator().pose();
    let describe = |info| {
        let mut field = field_as_json(FieldSummary::of(content, info));
        if viewer.state().numbers.marks_extremes {
            add_places(&mut field, &Extremes::of(content.stated_parts(), &Selection::whole(info)));
        }
        field
    };
    let mut facts = json!({
        "format": format_names(content),
        "triangles": counts.triangles,
        "points": counts.points,
        "segments": counts.segments,
        "cells": content.parts().cells(),
        "bounds": bounds_as_json(&bounds),
        "camera": {
            "eye": position_as_json(&content.stretch().stated(&pose.eye())),
            "forward": position_as_json(&pose.forward()),
            "up": position_as_json(&pose.up()),
        },
        "fields": content.field_infos().iter().map(describe).collect::<Value>(),
        "warnings": viewer.warnings(),
        "view": viewer.arguments(),
        "shown": shown_as_json(viewer),
    });
    if let [only] = &content.parts().datasets[..]
        && let Cells::Grid(grid) = &*only.dataset.cells
    {
        facts["grid"] = json!(grid.nodes);
    }
    if content.parts().camera_count() > 0 {
        facts["cameras"] = content.parts().camera_count().into();
    }
    if let Some(sample) = viewer.sample_as_json() {
        facts["sampled"] = sample;
    }
    if let Some(time) = content.scene().time {
        facts["time"] = time.into();
    }
    if let Some(deviation) = content.deviation() {
        facts["compare"] = deviation_as_json(deviation);
    }
    add_to_json(viewer, &mut facts);
    facts
}

/// Describes what the settings leave or make. It ignores a section, and leaves out guides and
/// marks.
fn shown_as_json(viewer: &Viewer) -> Value {
    let content = viewer.content();
    let parts = content.stated_parts().without(|origin| origin == Origin::Outline);
    let mut frustums = Frustums::default();
    frustums.update(&viewer.setup(), content, viewer.navigator().pose(), 1.0);
    let mut frustums = Parts::of(frustums.parts);
    frustums.stretch(&content.stretch().factors().map(f64::recip));
    let counts = parts.counts();
    let totals = Totals::of(&parts);
    let bounds = parts.tight_bounds().union(frustums.tight_bounds());
    let arrows = arrow_lengths(&viewer.setup(), viewer.derived(), viewer.navigator().pose());
    let field = viewer.derived().scale.as_ref().map(|scale| {
        let extremes = content.extremes(&scale.quantity);
        let mut field = json!({
            "name": scale.quantity.name(),
            "min": extremes.map(|[least, _]| least),
            "max": extremes.map(|[_, greatest]| greatest),
        });
        let places = viewer.derived().answers.extremes.filter(|_| scale.is_of_a_field());
        places.iter().for_each(|places| add_places(&mut field, places));
        field
    });
    json!({
        "cells": content.parts().cells(),
        "triangles": counts.triangles,
        "points": counts.points,
        "segments": counts.segments + frustums.counts().segments + arrows.len() as u64,
        "area": totals.triangle_area,
        "length": totals.segment_length + Totals::of(&frustums).segment_length + arrows.iter().sum::<f64>(),
        "volume": totals.solid_volume,
        "bounds": bounds_as_json(&bounds),
        "field": field,
    })
}

fn bounds_as_json(bounds: &Bounds) -> Value {
    json!({"min": position_as_json(&bounds.min), "max": position_as_json(&bounds.max)})
}

fn field_as_json(FieldSummary { info, tally, labels }: FieldSummary) -> Value {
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

fn about_field(FieldSummary { info, tally, labels }: &FieldSummary) -> Fact {
    let values = match (labels, tally.extremes()) {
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
    if info.is_a_tensor() {
        text += ", the von Mises value of a tensor";
    } else if info.components > 1 {
        text += &format!(", the length of {} components", info.components);
    }
    if tally.not_finite > 0 {
        text += &format!("; {} not finite", counted(tally.not_finite as u64, "value"));
    }
    ("field", text)
}

/// Returns the facts about the scene. The bounds and the fields are left out until the stage has
/// found its statistics.
pub fn about_scene(viewer: &Viewer) -> Vec<Fact> {
    let content = viewer.content().file();
    let counts = content.parts().counts();
    let counts = [
        counted(counts.triangles, "triangle"),
        counted(counts.segments, "segment"),
        counted(counts.points, "point"),
    ];
    let mut facts = vec![("format", format_names(content)), ("contents", counts.join(", "))];
    if content.parts().camera_count() > 0 {
        facts.push(("poses", counted(content.parts().camera_count() as u64, "camera")));
    }
    if !content.parts().datasets.is_empty() {
        facts.push(("mesh", counted(content.parts().cells(), "cell")));
    }
    let Some(Statistics { bounds, fields, extremes }) = viewer.derived().statistics.as_deref()
    else {
        return facts;
    };
    let size = content.stretch().stated_lengths(content.bulk_bounds().size().max());
    let least = content.stretch().shown(&bounds.max).amax() * LEAST_BOUNDS_SCALE;
    let scales = size.sup(&content.stretch().stated_lengths(least));
    if !bounds.is_empty() {
        facts.push(("min", rounded_by_axis(&bounds.min, &scales, BOUNDS_DIGITS, ", ")));
        facts.push(("max", rounded_by_axis(&bounds.max, &scales, BOUNDS_DIGITS, ", ")));
        facts.push(("size", rounded_by_axis(&bounds.size(), &scales, BOUNDS_DIGITS, " x ")));
    }
    facts.extend(fields.iter().map(about_field));
    facts.extend(extremes.iter().flat_map(|(field, it)| about_extremes(field, it, content)));
    facts.extend(about_numbers(viewer));
    facts.extend(content.deviation().map(|it| ("compare", about_deviation(it))));
    facts
}

pub fn about_view(viewer: &Viewer) -> Vec<Fact> {
    let pose = viewer.navigator().pose();
    let lens = viewer.setup().lens(pose.distance);
    let row = |row: usize, name: &str| {
        // It is rounded first, so that adding zero also mends what would print as −0.
        let cell = |value: &f64| format!("{:7.3}", (value * 1e3).round() / 1e3 + 0.0);
        format!("{}  {name}", pose.matrix.row(row).iter().map(cell).collect::<String>())
    };
    let length = |length: f64, digits: i32| {
        if length.is_finite() { rounded(length, length, digits) } else { "none".into() }
    };
    let step = length(viewer.navigator().step(viewer.state()), 3);
    let planes = format!("near {}, far {}", length(lens.near, 3), length(lens.far, 3));
    vec![
        ("camera T", rounded_vector(&pose.offset, pose.distance, 5, ", ")),
        ("camera M", row(0, "right")),
        ("", row(1, "up")),
        ("", row(2, "forward")),
        ("pivot", format!("{} ahead; a step is {step}", length(pose.distance, 4))),
        ("projection", format!("{}, fov {}, {planes}", lens.projection.kind(), lens.fov)),
        ("vanishing", vanishing_points(pose, &viewer.setup().projector(pose, 0.0))),
        ("this view", viewer.shell_arguments()),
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
