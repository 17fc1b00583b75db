//! The surfaces inside solids on which a field has given values.

use super::average::AtNodes;
use super::cargo::Cargo;
use super::contour::{Function, contour};
use super::job::{Job, Outcome};
use crate::scene::{Field, Geometry, Origin, Part, Parts, PlacedDataset, Selection, Shell};
use crate::space::Bounds;

/// A surface encloses another that reaches beyond it by no more than this share of its radius. Two
/// tubes may end at the same wall.
const ENCLOSING_SLACK: f64 = 0.01;

/// Returns whether a data set has solids, and a field on them.
pub fn has_solids_with(placed: &PlacedDataset, selection: &Selection) -> bool {
    let dataset = &placed.dataset;
    let has_it = |fields: &crate::scene::Fields| fields.find(&selection.info).is_some();
    (has_it(dataset.nodes.fields()) || has_it(&dataset.cell_fields)) && dataset.cells.has_solids()
}

/// Returns the surfaces for `levels`, which are in rising order.
pub fn isosurfaces(
    parts: &Parts,
    selection: &Selection,
    levels: &[f64],
    cargo: &[Cargo],
    job: &Job,
) -> Outcome<Vec<Part>> {
    let rows = |placed: &PlacedDataset| placed.dataset.nodes.len() + placed.dataset.cells.len();
    job.begin(
        "finding the isosurface",
        levels.len() * parts.datasets.iter().map(rows).sum::<usize>(),
    );
    let all_values = AtNodes::of_each(&parts.datasets, selection);
    // The field itself is its level throughout, which interpolating would only round.
    let (own, others): (Vec<Cargo>, Vec<Cargo>) =
        cargo.iter().cloned().partition(|it| it.is(selection));
    let mut surfaces: Vec<Vec<Part>> = Vec::new();
    for &level in levels {
        let mut surface = Vec::new();
        for (placed, values) in parts.datasets.iter().zip(&all_values) {
            let Some(values) = values else { continue };
            for mut mesh in contour(&placed.dataset, Function::Field(values, level), &others, job)?
            {
                let constant =
                    |cargo: &Cargo| -> Field { cargo.field(vec![level; mesh.positions.len()]) };
                let constants: Vec<Field> = own.iter().map(constant).collect();
                mesh.vertex_fields.list.extend(constants);
                job.spend(mesh.bytes())?;
                surface.push(placed.part(Geometry::Mesh(mesh.into()), Origin::Level(Shell::Whole)));
            }
        }
        surfaces.push(surface);
    }
    surfaces.retain(|surface| !surface.is_empty());
    open_the_outer(&mut surfaces);
    Ok(surfaces.concat())
}

/// Marks each surface that encloses its neighbour, so that the neighbour can be seen.
fn open_the_outer(surfaces: &mut [Vec<Part>]) {
    let bounds_of = |surface: &Vec<Part>| {
        surface.iter().map(Part::bounds).fold(Bounds::default(), Bounds::union)
    };
    let bounds: Vec<Bounds> = surfaces.iter().map(bounds_of).collect();
    for (place, surface) in surfaces.iter_mut().enumerate() {
        let own = bounds[place];
        let encloses = |other: Option<&Bounds>| {
            other.is_some_and(|other| {
                own.grown(own.radius() * ENCLOSING_SLACK).encloses(other)
                    && other.radius() < own.radius()
            })
        };
        let shell = if encloses(bounds.get(place + 1)) {
            Shell::AroundHigher
        } else if encloses(bounds[..place].last()) {
            Shell::AroundLower
        } else {
            Shell::Whole
        };
        surface.iter_mut().for_each(|part| part.origin = Origin::Level(shell));
    }
}
