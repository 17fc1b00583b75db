//! Places that are scattered through the cells of data sets, the same on every run.

use super::locate::Spot;
use super::skin::scrambled;
use crate::scene::{Cell, Dataset, PlacedDataset};
use crate::space::{Point, Vec3, is_drawable};

/// With few cells shown among many, no more than this many are tried for each place.
const MOST_TRIES: usize = 64;

/// Visits up to `count` places in the cells that are shown and `is_wanted`. Each cell is as likely as
/// another, so there are more where a mesh is fine. A spot has no size and no normal.
pub fn scatter(
    datasets: &[PlacedDataset],
    is_wanted: impl Fn(Cell) -> bool,
    count: usize,
    mut visit: impl FnMut(&Spot),
) {
    let mut ends = Vec::from_iter(datasets.iter().map(|placed| placed.dataset.cells.len()));
    (1..ends.len()).for_each(|place| ends[place] += ends[place - 1]);
    let Some(&total) = ends.last().filter(|total| **total > 0) else { return };
    let mut spot = Spot::default();
    let mut found = 0;
    for seed in (0..count * MOST_TRIES).map(|number| scrambled(number as u64)) {
        let number = (seed % total as u64) as usize;
        let index = ends.partition_point(|end| *end <= number);
        let PlacedDataset { dataset, to_world, .. } = &datasets[index];
        let cell = number - (ends[index] - dataset.cells.len());
        if dataset.hides(cell) || !dataset.cells.with_cell(cell, &is_wanted) {
            continue;
        }
        weigh(dataset, cell, seed, &mut spot.weights);
        let local: Vec3 =
            spot.weights.iter().map(|(node, weight)| dataset.nodes.position(*node) * *weight).sum();
        let position = *to_world.apply(Point::new(local));
        if is_drawable(&position) {
            spot = Spot { dataset: index, cell, position, ..spot };
            visit(&spot);
            found += 1;
        }
        if found == count {
            break;
        }
    }
}

/// Gives a cell's nodes random weights that add up to 1.
fn weigh(dataset: &Dataset, cell: usize, mut seed: u64, weights: &mut Vec<(u32, f64)>) {
    /// A high power lets a few nodes outweigh the rest, or every place would be near the middle.
    const UNEVENNESS: i32 = 6;
    weights.clear();
    let add = |nodes: &[u32]| {
        for node in nodes {
            seed = scrambled(seed);
            weights.push((*node, (seed as f64 / u64::MAX as f64).powi(UNEVENNESS)));
        }
    };
    dataset.cells.with_cell(cell, |cell| cell.for_nodes(add));
    let sum: f64 = weights.iter().map(|(_, weight)| weight).sum();
    weights.iter_mut().for_each(|(_, weight)| *weight /= sum);
}
