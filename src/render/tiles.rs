//! The least of some nearness over each square tile of a frame, which rules out whatever lies behind it.

use super::min_max::least;
use std::ops::Range;

#[derive(Default)]
pub struct Tiles {
    /// The side of a tile is two to this power, in dots.
    shift: u32,
    columns: usize,
    least: Vec<f32>,
}

impl Tiles {
    /// Makes tiles of dots that are given row by row. `side` must be a power of two.
    pub fn of(dots: &[f32], width: usize, side: usize) -> Self {
        let columns = width.div_ceil(side);
        let mut tiles = Vec::new();
        for band in dots.chunks(width * side) {
            let mut of_columns = band[..width].to_vec();
            for row in band.chunks(width).skip(1) {
                of_columns.iter_mut().zip(row).for_each(|(own, dot)| *own = least(*own, *dot));
            }
            let of_tile = |tile: &[f32]| tile.iter().copied().fold(f32::INFINITY, least);
            tiles.extend(of_columns.chunks(side).map(of_tile));
        }
        Self { shift: side.ilog2(), columns, least: tiles }
    }

    /// Returns the side at which a large triangle spans only a few tiles.
    pub fn wide_side(width: usize) -> usize {
        const MOST_ACROSS: usize = 96;
        const LEAST_SIDE: usize = 4;
        width.div_ceil(MOST_ACROSS).next_power_of_two().max(LEAST_SIDE)
    }

    /// Returns true only if each of some dots is nearer than `nearness`. They must be on the frame, and
    /// there must be at least one.
    #[inline(always)]
    pub fn are_nearer(&self, columns: &Range<usize>, rows: &Range<usize>, nearness: f32) -> bool {
        let tiles =
            |dots: &Range<usize>| dots.start >> self.shift..((dots.end - 1) >> self.shift) + 1;
        let is_covered = |row: usize| {
            self.least[row * self.columns..][tiles(columns)].iter().all(|tile| *tile > nearness)
        };
        !self.least.is_empty() && tiles(rows).all(is_covered)
    }
}
