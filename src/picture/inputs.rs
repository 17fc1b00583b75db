//! The colours by which the legend tells several inputs apart.

use crate::render::{Paint, ValueScale};
use crate::scene::{Fields, Geometry, Part, Parts, Sampler};

/// An input that is on a colour map has the colours at these places on it.
const PLACES_ON_A_MAP: [f64; 2] = [0.3, 0.9];

pub struct Input<'a> {
    pub name: &'a str,
    /// The paint at the input's start, and at its end.
    pub paints: [Paint; 2],
}

/// Returns the inputs that have anything to show.
pub fn shown<'a>(parts: &'a Parts, scale: Option<&ValueScale>) -> Vec<Input<'a>> {
    let mut inputs = Vec::new();
    let mut latest_root = None;
    // Each input's objects are together, and follow its own.
    let roots: Vec<usize> = parts.roots().collect();
    let root_of = |part: &Part| {
        let object = part.object?;
        Some(roots[roots.partition_point(|root| *root <= object) - 1])
    };
    for own in parts.list.chunk_by(|a, b| root_of(a) == root_of(b)) {
        let Some(root) = root_of(&own[0]).filter(|root| Some(*root) > latest_root) else {
            continue;
        };
        latest_root = Some(root);
        let paints = [paints(&own[0], scale)[0], paints(&own[own.len() - 1], scale)[1]];
        inputs.push(Input { name: &parts.objects[root].name, paints });
    }
    inputs
}

fn paints(part: &Part, scale: Option<&ValueScale>) -> [Paint; 2] {
    let none = Fields::default();
    let (on_points, on_cells) = match &part.geometry {
        Geometry::Mesh(mesh) => (&mesh.vertex_fields, &mesh.faces.fields),
        other => (other.fields().first().copied().unwrap_or(&none), &none),
    };
    match scale.and_then(|it| Some((it, it.sampler(part, on_points, Some(on_cells))?))) {
        Some((_, Sampler::Absent)) => [Paint::MISSING; 2],
        Some((scale, _)) if scale.classes().is_empty() => {
            PLACES_ON_A_MAP.map(|place| scale.paint(scale.value_at(place)))
        }
        Some((scale, _)) => [0, scale.classes().len() - 1].map(|it| Paint::Class(it as u16)),
        None => {
            let of_label =
                if let Geometry::Label(label) = &part.geometry { label.color } else { None };
            let stated = of_label.or(on_points.colors().get(0)).or(on_cells.colors().get(0));
            let color = stated.or(part.color).map(|color| color.within(part.color_range));
            [color.map_or(Paint::Unstated, Paint::Color); 2]
        }
    }
}
