//! What arrows are drawn from. The renderer places them, since they are spaced on the screen.

use super::average::AtNodes;
use super::scatter::scatter;
use crate::scene::{Arrows, Geometry, Origin, Part, Parts, Sampler, VectorField};
use crate::space::Vec3;

/// The inside of a solid is sampled at this many places.
const INNER_PLACES: usize = 20_000;
/// The lengths on some parts are judged from about this many rows.
const SAMPLE_SIZE: usize = 8192;
/// An arrow has its full length for the vector that this share of those that are not zero are below.
const FULL_LENGTH: f64 = 0.9;
/// A skin is still if this share of it has less than the same remainder of the full length inside.
const STILL_SKIN: f64 = 0.85;

/// Returns the arrows for some `shown` parts, or for the faces of a `cut` through them. They are of
/// the inside of the `solids` if those are not shown, or if their skin is a wall at rest.
pub fn arrows(vector: &VectorField, shown: &Parts, cut: &[Part], solids: &Parts) -> Arrows {
    let on_cut = lengths_on(cut, vector);
    let is_on_the_cut = !on_cut.is_empty();
    let on_faces = if is_on_the_cut { on_cut } else { lengths_on(&shown.list, vector) };
    let mut inner = if is_on_the_cut { Vec::new() } else { inner_vectors(solids, vector) };
    let full_inside = full_length(inner.iter().map(|(_, vector)| vector.norm()).collect());
    let still = on_faces.iter().filter(|it| **it <= (1.0 - STILL_SKIN) * full_inside).count();
    let has_skin = shown.has_solids();
    if has_skin && (still as f64) < STILL_SKIN * on_faces.len() as f64 {
        inner.clear();
    }
    Arrows {
        vector: vector.clone(),
        full_length: if inner.is_empty() { full_length(on_faces) } else { full_inside },
        is_on_the_cut,
        shows_through: has_skin && !inner.is_empty(),
        inner,
    }
}

/// Returns places inside solids, each with its vector, in world space.
pub fn inner_vectors(parts: &Parts, vector: &VectorField) -> Vec<(Vec3, Vec3)> {
    let mut places = Vec::new();
    if !parts.has_solids() {
        return places;
    }
    let components = AtNodes::of_vector(&parts.datasets, &vector.components);
    scatter(
        &parts.datasets,
        |cell| cell.shape.is_solid(),
        INNER_PLACES,
        |place| {
            let Some(components) = &components[place.dataset] else { return };
            let own =
                VectorField::assemble(components, |it| place.interpolate(|node| it.get(node)));
            places.push((
                place.position,
                parts.datasets[place.dataset].to_world.affine().linear * own,
            ));
        },
    );
    places
}

/// Returns a sample of the lengths of a vector on some parts.
fn lengths_on(parts: &[Part], vector: &VectorField) -> Vec<f64> {
    let elements: u64 = parts.iter().map(|part| part.geometry.weight().elements).sum();
    let stride = (elements as usize / SAMPLE_SIZE) | 1;
    let mut lengths = Vec::new();
    for part in parts.iter().filter(|part| !matches!(part.origin, Origin::Streamlines { .. })) {
        let mesh = if let Geometry::Mesh(mesh) = &part.geometry { Some(mesh) } else { None };
        for points in part.geometry.point_sets() {
            let on_cells = mesh.map(|mesh| &mesh.faces.fields);
            let Some(samplers) = vector.samplers(points.fields(), on_cells) else { continue };
            for row in (0..mesh.map_or(points.len(), |mesh| mesh.faces.len())).step_by(stride) {
                let point = mesh.map_or(row, |mesh| mesh.faces.triangles()[row][row % 3] as usize);
                let value =
                    |sampler: &Sampler| sampler.value(point, row, || points.position(point));
                lengths.push(
                    (part.to_world.affine().linear * VectorField::assemble(&samplers, value))
                        .norm(),
                );
            }
        }
    }
    lengths
}

/// Returns zero if there is no length but zero.
fn full_length(mut lengths: Vec<f64>) -> f64 {
    lengths.retain(|length| length.is_normal());
    lengths.sort_unstable_by(f64::total_cmp);
    lengths.get((lengths.len() as f64 * FULL_LENGTH) as usize).copied().unwrap_or(0.0)
}
