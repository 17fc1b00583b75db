//! The faces of a solid that belong to one cell only.

use crate::scene::{CellList, Cells, Dataset, Grid, Nodes};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicU64, Ordering};

const CELLS_A_JOB: usize = 1 << 16;
/// The number of slots in [`Leftovers`] for each cell, before rounding up to a power of two. Few
/// meshes have more nodes than this for each cell.
const PLACES_A_CELL: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    pub cell: u32,
    /// The index of the face among the cell's faces.
    pub face: u32,
    pub winding: Winding,
}

/// The way that a cell's faces turn. Programs disagree on it for some shapes, and a grid's depends
/// on its axes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Winding {
    Outward,
    Inward,
    /// The cell has no volume, or has not been measured yet.
    Unknown,
}

impl Side {
    fn new(cell: usize, face: usize) -> Self {
        Self { cell: cell as u32, face: face as u32, winding: Winding::Unknown }
    }
}

/// The faces that have no twin yet, by their [`key`].
type Unpaired = FxHashMap<u64, Side>;

/// Returns the faces on the boundary, in the order of their cells.
pub fn find(dataset: &Dataset) -> Vec<Side> {
    let mut sides = match &*dataset.cells {
        Cells::Listed(list) => of_list(dataset, list),
        Cells::Grid(grid) if grid.is_solid() => of_grid(dataset, grid),
        Cells::Grid(_) => Vec::new(),
    };
    // A lattice's cells are all wound as its first is, unless an axis turns back or stands still.
    let is_strict = |axis: &Vec<f64>| axis.array_windows().all(|[a, b]| a != b);
    let are_alike = matches!(&*dataset.nodes,
        Nodes::Lattice(lattice) if lattice.is_ordered() && lattice.axes.iter().all(is_strict));
    sides.par_chunk_by_mut(|a, b| are_alike || a.cell == b.cell).for_each(|of_cell| {
        let winding = match dataset.signed_volume(of_cell[0].cell as usize) {
            volume if volume > 0.0 => Winding::Outward,
            volume if volume < 0.0 => Winding::Inward,
            _ => Winding::Unknown,
        };
        of_cell.iter_mut().for_each(|side| side.winding = winding);
    });
    sides
}

/// For each node, the exclusive or of the keys of the faces whose least node it is. Twin faces
/// cancel, so something is left only at a node of the skin. Nodes may share a slot, where there are
/// many nodes for few cells.
struct Leftovers(Vec<AtomicU64>);

impl Leftovers {
    fn of(dataset: &Dataset, list: &CellList) -> Self {
        let places = dataset.nodes.len().min(PLACES_A_CELL * list.len()).next_power_of_two();
        let leftovers = Self((0..places).into_par_iter().map(|_| AtomicU64::new(0)).collect());
        let cells = (0..list.len()).into_par_iter().with_min_len(CELLS_A_JOB);
        cells.filter(|cell| !dataset.hides(*cell)).for_each(|cell| {
            list.get(cell).for_each_face(|corners| {
                leftovers.at(least(corners)).fetch_xor(key(corners), Ordering::Relaxed);
            });
        });
        leftovers
    }

    #[inline]
    fn at(&self, node: u32) -> &AtomicU64 {
        &self.0[node as usize & (self.0.len() - 1)]
    }

    #[inline]
    fn has_any(&self, node: u32) -> bool {
        self.at(node).load(Ordering::Relaxed) != 0
    }
}

#[inline]
fn least(corners: &[u32]) -> u32 {
    corners.iter().copied().min().unwrap_or(0)
}

/// Finds the boundary of listed cells. Only the few faces at a node with something left over are
/// paired one by one.
fn of_list(dataset: &Dataset, list: &CellList) -> Vec<Side> {
    if !dataset.cells.has_solids() {
        return Vec::new();
    }
    let leftovers = Leftovers::of(dataset, list);
    let of_job = |start: usize| {
        let mut unpaired = Unpaired::default();
        let is_near_the_skin = |cell: &usize| {
            !dataset.hides(*cell)
                && list.get(*cell).nodes.iter().any(|node| leftovers.has_any(*node))
        };
        for cell in (start..list.len().min(start + CELLS_A_JOB)).filter(is_near_the_skin) {
            let mut face = 0;
            list.get(cell).for_each_face(|corners| {
                if leftovers.has_any(least(corners)) {
                    pair(&mut unpaired, key(corners), Side::new(cell, face));
                }
                face += 1;
            });
        }
        unpaired
    };
    let merged = |mut unpaired: Unpaired, later: Unpaired| {
        for (key, side) in later {
            pair(&mut unpaired, key, side);
        }
        unpaired
    };
    let starts = (0..list.len()).into_par_iter().step_by(CELLS_A_JOB);
    let unpaired = starts.map(of_job).reduce_with(merged).unwrap_or_default();
    let mut sides: Vec<Side> = unpaired.into_values().collect();
    sides.sort_unstable();
    sides
}

#[inline]
fn pair(unpaired: &mut Unpaired, key: u64, side: Side) {
    match unpaired.entry(key) {
        Entry::Occupied(twin) => _ = twin.remove(),
        Entry::Vacant(place) => _ = place.insert(side),
    }
}

/// Returns a hash of a face, which is the same for the same corners in any order, with any of them
/// repeated. Among ten million faces, two different ones collide about once in 400,000 meshes.
#[inline(always)]
fn key(corners: &[u32]) -> u64 {
    let mut key = 0u64;
    let mut before = corners.last();
    for corner in corners {
        if before != Some(corner) {
            key = key.wrapping_add(scrambled((*corner).into()));
        }
        before = Some(corner);
    }
    key
}

/// Mixes the bits of a number, as SplitMix64 does.
#[inline]
pub fn scrambled(number: u64) -> u64 {
    let mut bits = number.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

fn of_grid(dataset: &Dataset, grid: &Grid) -> Vec<Side> {
    let size = grid.cells();
    let strides = [1, size[0], size[0] * size[1]];
    let mut sides = Vec::new();
    let mut add_cell = |place: [usize; 3]| {
        let cell: usize = (0..3).map(|axis| place[axis] * strides[axis]).sum();
        for axis in (0..3).filter(|_| !dataset.hides(cell)) {
            let is_first = place[axis] == 0 || dataset.hides(cell - strides[axis]);
            let is_last = place[axis] + 1 == size[axis] || dataset.hides(cell + strides[axis]);
            let side = |end: usize| Side::new(cell, 2 * axis + end);
            sides.extend(is_first.then(|| side(0)).into_iter().chain(is_last.then(|| side(1))));
        }
    };
    for k in 0..size[2] {
        for j in 0..size[1] {
            let is_inside = (1..size[1] - 1).contains(&j) && (1..size[2] - 1).contains(&k);
            // Only the two ends of such a row can show.
            let step = if is_inside && dataset.hidden_cells.is_empty() { size[0] - 1 } else { 1 };
            for i in (0..size[0]).step_by(step.max(1)) {
                add_cell([i, j, k]);
            }
        }
    }
    sides
}
