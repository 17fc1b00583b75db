//! The length, the area and the volume of what is shown.

use crate::scene::{Cells, Dataset, Geometry, Nodes, Part, Parts, PlacedDataset};
use rayon::prelude::*;

/// Each core sums this many rows at a time, and the sums are added in order, so that every run
/// gives the same digits.
const ROWS_A_CHUNK: usize = 1 << 14;

pub struct Totals {
    pub segment_length: f64,
    pub triangle_area: f64,
    pub solid_volume: f64,
}

impl Totals {
    pub fn of(parts: &Parts) -> Self {
        // Adding zero turns the −0 of an empty sum into 0.
        Self {
            segment_length: parts.list.iter().map(length).sum::<f64>() + 0.0,
            triangle_area: parts.list.iter().map(area).sum::<f64>() + 0.0,
            solid_volume: parts.datasets.iter().map(volume).sum::<f64>() + 0.0,
        }
    }
}

fn sum(rows: usize, value: impl Fn(usize) -> f64 + Sync) -> f64 {
    let of_chunk = |start: usize| (start..rows.min(start + ROWS_A_CHUNK)).map(&value).sum::<f64>();
    if rows <= ROWS_A_CHUNK {
        return of_chunk(0);
    }
    let sums: Vec<f64> = (0..rows).into_par_iter().step_by(ROWS_A_CHUNK).map(of_chunk).collect();
    sums.iter().sum()
}

fn length(part: &Part) -> f64 {
    let Geometry::Lines(lines) = &part.geometry else { return 0.0 };
    let linear = part.to_world.affine().linear;
    sum(lines.len(), |row| (linear * (*lines.end(2 * row + 1) - *lines.end(2 * row))).norm())
}

fn area(part: &Part) -> f64 {
    let Geometry::Mesh(mesh) = &part.geometry else { return 0.0 };
    let linear = part.to_world.affine().linear;
    sum(mesh.faces.len(), |row| {
        let [a, b, c] = mesh.faces.triangles()[row].map(|it| *mesh.positions.stated(it as usize));
        (linear * (b - a)).cross(&(linear * (c - a))).norm() / 2.0
    })
}

fn volume(placed: &PlacedDataset) -> f64 {
    own_volume(&placed.dataset) * placed.to_world.affine().linear.determinant().abs()
}

fn own_volume(dataset: &Dataset) -> f64 {
    match (&*dataset.nodes, &*dataset.cells) {
        (_, cells) if !cells.has_solids() => 0.0,
        (Nodes::Lattice(lattice), Cells::Grid(_)) if !dataset.hidden_cells.contains(&true) => {
            let side =
                |axis: &Vec<f64>| axis.windows(2).map(|it| (it[1] - it[0]).abs()).sum::<f64>();
            let in_indices: f64 = lattice.axes.iter().map(side).product();
            in_indices * lattice.placing.linear.determinant().abs()
        }
        (_, cells) => sum(cells.len(), |cell| {
            let volume = if dataset.hides(cell) { 0.0 } else { dataset.signed_volume(cell).abs() };
            // A cell with a node that is not finite is not drawn.
            if volume.is_finite() { volume } else { 0.0 }
        }),
    }
}
