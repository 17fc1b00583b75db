//! A coarse depth buffer, which holds the least nearness of the faces over each small tile of the
//! frame. Half of a closed mesh's edges are well behind the faces, and are dropped whole instead of
//! dot by dot.

use super::depth::DepthBuffer;
use crate::camera::Projector;
use crate::space::ScreenPoint;

/// The side of a tile, in dots.
const TILE_SIDE: usize = 2;
/// A line that spans more tiles than this on an axis is left to the test of each dot.
const MOST_TILES_ACROSS: usize = 4;
/// The least distance behind the faces at which a line is dropped, in dots of depth.
/// [`DepthBuffer::hides`] needs one dot, and the other is room for rounding.
const LEAST_LEAD: f32 = 2.0;

pub struct CoarseDepth {
    columns: usize,
    rows: usize,
    /// For each tile, the nearness of the farthest corner of any triangle that shows in it. It is
    /// negative infinity if one of the tile's dots has no face.
    nearness: Vec<f32>,
}

impl CoarseDepth {
    pub fn new(projector: &Projector, depth: &DepthBuffer) -> Self {
        let width = projector.viewport.width;
        let columns = width.div_ceil(TILE_SIDE);
        let rows = projector.viewport.height.div_ceil(TILE_SIDE);
        let mut nearness = vec![f32::INFINITY; columns * rows];
        for row in 0..projector.viewport.height {
            let tiles = &mut nearness[row / TILE_SIDE * columns..][..columns];
            for column in 0..width {
                let farthest =
                    depth.facet(row * width + column).map_or(f32::NEG_INFINITY, |it| it.farthest());
                let tile = &mut tiles[column / TILE_SIDE];
                *tile = if farthest < *tile { farthest } else { *tile };
            }
        }
        Self { columns, rows, nearness }
    }

    /// Returns true only if faces hide every point of a segment on the frame.
    #[inline]
    pub fn hides(&self, projector: &Projector, [from, to]: [ScreenPoint; 2]) -> bool {
        // A point is judged by the dots whose centres surround it.
        let tiles = |a: f64, b: f64, count: usize| {
            let [low, high] = if a < b { [a, b] } else { [b, a] };
            let tile_at = |position: f64| (position as u32 as usize / TILE_SIDE).min(count - 1);
            tile_at(low - 0.5)..tile_at(high + 0.5) + 1
        };
        let columns = tiles(from.x, to.x, self.columns);
        let mut rows = tiles(from.y, to.y, self.rows);
        let nearest =
            (if from.nearness > to.nearness { from.nearness } else { to.nearness }) as f32;
        let needed = nearest + LEAST_LEAD * projector.nearness_per_dot(nearest);
        let is_covered = |row: usize| {
            self.nearness[row * self.columns..][columns.clone()].iter().all(|tile| *tile > needed)
        };
        columns.len().max(rows.len()) <= MOST_TILES_ACROSS && rows.all(is_covered)
    }
}
