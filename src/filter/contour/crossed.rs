//! Finding the cells that a surface passes through.

use super::function::Function;
use crate::filter::job::{Job, Outcome};
use crate::filter::planar::Plane;
use crate::scene::{Cell, CellList, Cells, Dataset, Grid, Lattice, Nodes};
use rayon::prelude::*;
use std::ops::Range;

/// Nodes and cells are taken in chunks of this many. Fewer are done sooner on one thread than
/// another could be woken.
const ROWS_A_CHUNK: usize = 1 << 14;
/// Inside a curved cell, a value may pass those at its nodes by this many times their spread.
const OVERSHOOT: f64 = 2.0;

// A node's side is one of these bits, so a cell's sides are the union of its nodes'.
const KEPT: u8 = 1;
const BEYOND: u8 = 2;
const NOT_FINITE: u8 = 4;
const CROSSED: u8 = KEPT | BEYOND;

#[derive(Default)]
pub struct Crossed {
    pub linear: Vec<u32>,
    /// The curved cells that may be crossed.
    pub curved: Vec<u32>,
}

pub fn cells(dataset: &Dataset, function: Function, job: &Job) -> Outcome<Crossed> {
    let mut crossed = match (&*dataset.cells, &*dataset.nodes, function) {
        (Cells::Grid(grid), Nodes::Lattice(lattice), Function::Plane(plane))
            if lattice.is_ordered() =>
        {
            Crossed { linear: by_plane(lattice, grid, plane), curved: Vec::new() }
        }
        (Cells::Grid(grid), ..) => Crossed {
            linear: in_grid(grid, &sides(dataset, function, job)?, job)?,
            curved: Vec::new(),
        },
        (Cells::Listed(list), ..) => in_list(dataset, list, function, job)?,
    };
    for cells in [&mut crossed.linear, &mut crossed.curved] {
        cells.retain(|cell| !function.leaves_out(dataset, *cell as usize));
    }
    Ok(crossed)
}

fn sides(dataset: &Dataset, function: Function, job: &Job) -> Outcome<Vec<u8>> {
    let threshold = function.threshold();
    let side = |height: f64| {
        (KEPT + u8::from(height > threshold)) | (NOT_FINITE * u8::from(!height.is_finite()))
    };
    let mut sides = vec![NOT_FINITE; dataset.nodes.len()];
    sides.par_chunks_mut(ROWS_A_CHUNK).enumerate().try_for_each(|(chunk, sides)| {
        let first = chunk * ROWS_A_CHUNK;
        match function {
            Function::Field(values, level)
                if values.field.info.components == 1 && first < values.field.rows() =>
            {
                values.field.values.map_into(first, sides, |value| side(value - level));
            }
            _ => {
                for (own, node) in sides.iter_mut().zip(first as u32..) {
                    *own = side(function.height(dataset, node));
                }
            }
        }
        job.advance(sides.len())
    })?;
    Ok(sides)
}

fn in_list(dataset: &Dataset, list: &CellList, function: Function, job: &Job) -> Outcome<Crossed> {
    let sides = sides(dataset, function, job)?;
    let may_bulge_through = |cell: Cell| {
        let heights = cell.nodes.iter().map(|node| function.height(dataset, *node));
        let widened = |[low, high]: [f64; 2], height: f64| [low.min(height), high.max(height)];
        let [low, high] = heights.fold([f64::INFINITY, f64::NEG_INFINITY], widened);
        let margin = OVERSHOOT * (high - low);
        (low - margin..high + margin).contains(&function.threshold())
    };
    let in_chunk = |start: usize| -> Outcome<Crossed> {
        let chunk = start..list.len().min(start + ROWS_A_CHUNK);
        job.advance(chunk.len())?;
        let mut crossed = Crossed::default();
        for index in chunk {
            let cell = list.get(index);
            let mut union = 0;
            cell.for_nodes(|nodes| nodes.iter().for_each(|node| union |= sides[*node as usize]));
            if cell.shape_functions().is_some() {
                crossed.curved.extend(
                    (union & NOT_FINITE == 0 && may_bulge_through(cell)).then_some(index as u32),
                );
            } else if union == CROSSED && cell.shape.is_solid() {
                crossed.linear.push(index as u32);
            }
        }
        Ok(crossed)
    };
    let starts = (0..list.len()).into_par_iter().step_by(ROWS_A_CHUNK);
    let mut all = Crossed::default();
    for crossed in starts.map(in_chunk).collect::<Outcome<Vec<Crossed>>>()? {
        all.linear.extend(crossed.linear);
        all.curved.extend(crossed.curved);
    }
    Ok(all)
}

/// Scans a grid by whole rows, which the compiler vectorises.
fn in_grid(grid: &Grid, sides: &[u8], job: &Job) -> Outcome<Vec<u32>> {
    let [across, along, _] = grid.nodes;
    let size = grid.cells();
    let in_layer = |k: usize| -> Outcome<Vec<u32>> {
        job.advance(size[0] * size[1])?;
        let mut crossed = Vec::new();
        let mut faces = vec![0; across];
        for j in 0..size[1] {
            let row =
                |up: usize, back: usize| &sides[((k + up) * along + j + back) * across..][..across];
            let rows = row(0, 0).iter().zip(row(0, 1)).zip(row(1, 0).iter().zip(row(1, 1)));
            let mut union = 0;
            for (face, ((a, b), (c, d))) in faces.iter_mut().zip(rows) {
                *face = a | b | c | d;
                union |= *face;
            }
            if union & CROSSED == CROSSED {
                let cells = faces.array_windows().zip(((k * size[1] + j) * size[0]) as u32..);
                crossed
                    .extend(cells.filter(|([near, far], _)| near | far == CROSSED).map(|it| it.1));
            }
        }
        Ok(crossed)
    };
    Ok((0..size[2]).into_par_iter().map(in_layer).collect::<Outcome<Vec<_>>>()?.concat())
}

/// Returns how much higher than a lattice's first node each node along each axis is.
pub fn rises(lattice: &Lattice, plane: &Plane) -> [Vec<f64>; 3] {
    let first = plane.height(&lattice.position([0; 3]));
    [0, 1, 2].map(|axis| {
        let at =
            |step: usize| lattice.position([0, 1, 2].map(|own| if own == axis { step } else { 0 }));
        (0..lattice.size()[axis]).map(|step| plane.height(&at(step)) - first).collect()
    })
}

/// Finds the cut cells of a lattice row by row, in a time that follows the cut's area. The height
/// is a sum of one term for each axis, so a row's cut cells are found by halving.
fn by_plane(lattice: &Lattice, grid: &Grid, plane: &Plane) -> Vec<u32> {
    /// This share of the heights' range is allowed for their rounding. A cell too many is harmless.
    const ROUNDING: f64 = 1e-9;
    let first = lattice.position([0; 3]);
    let rises = rises(lattice, plane);
    let span = |axis: usize, cell: usize| {
        let [near, far] = [rises[axis][cell], rises[axis][cell + 1]];
        [near.min(far), near.max(far)]
    };
    let wanted = plane.slack() - plane.height(&first);
    let margin =
        ROUNDING * rises.iter().flatten().fold(wanted.abs(), |most, it| most.max(it.abs()));
    let size = grid.cells();
    let is_rising = rises[0][size[0]] >= 0.0;
    let in_row = |row: usize| -> Range<u32> {
        let [along, up] = [span(1, row % size[1]), span(2, row / size[1])];
        let [low, high] = [wanted - along[1] - up[1] - margin, wanted - along[0] - up[0] + margin];
        let [start, end] = match is_rising {
            true => [
                rises[0].partition_point(|it| *it < low),
                rises[0].partition_point(|it| *it <= high),
            ],
            false => [
                rises[0].partition_point(|it| *it > high),
                rises[0].partition_point(|it| *it >= low),
            ],
        };
        (row * size[0] + start.saturating_sub(1)) as u32..(row * size[0] + end.min(size[0])) as u32
    };
    (0..size[1] * size[2])
        .into_par_iter()
        .with_min_len(ROWS_A_CHUNK)
        .flat_map_iter(in_row)
        .collect()
}
