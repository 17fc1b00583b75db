//! A coarse depth buffer, which holds the least nearness of the faces over each tile of the frame.
//! Half of a closed mesh's edges are well behind the faces, and are dropped whole instead of dot by
//! dot.

use super::depth::DepthBuffer;
use super::min_max::most;
use super::tiles::Tiles;
use crate::camera::Projector;
use crate::space::ScreenPoint;

/// The side of a small tile, in dots.
const SMALL_SIDE: usize = 2;
/// Anything that spans more dots than this on an axis is held against the wide tiles.
const MOST_DOTS_ACROSS: usize = 8;
/// A longer line is tested in halves, down to this many times.
const MOST_HALVINGS: usize = 3;
/// The least distance behind the faces at which a line is dropped, in dots of depth.
/// [`DepthBuffer::hides`] needs one dot, and the other is room for rounding.
const LEAST_LEAD: f32 = 2.0;
/// A dot's face is asked about points up to this many dots from its centre, with room for rounding.
const REACH: f32 = 1.05;

/// The tiles hold the least nearness that a face has within reach of a dot that it shows at. That is
/// negative infinity at a dot with no face.
pub struct CoarseDepth {
    small: Tiles,
    wide: Tiles,
}

impl CoarseDepth {
    pub fn new(projector: &Projector, depth: &DepthBuffer) -> Self {
        let farthest = |(index, nearness): (usize, &f32)| {
            depth.facet(index).map_or(f32::NEG_INFINITY, |facet| {
                let slope = facet.gradient[0].abs() + facet.gradient[1].abs();
                most(nearness - REACH * slope, facet.farthest())
            })
        };
        let dots = Vec::from_iter(depth.nearness.iter().enumerate().map(farthest));
        let width = projector.viewport.width;
        let [small, wide] =
            [SMALL_SIDE, Tiles::wide_side(width)].map(|side| Tiles::of(&dots, width, side));
        Self { small, wide }
    }

    /// Returns true only if faces hide every point of a segment on the frame.
    #[inline]
    pub fn hides_segment(&self, projector: &Projector, ends: [ScreenPoint; 2]) -> bool {
        self.hides_in_halves(projector, ends, MOST_HALVINGS)
    }

    fn hides_in_halves(
        &self,
        projector: &Projector,
        [from, to]: [ScreenPoint; 2],
        halvings: usize,
    ) -> bool {
        let length = (to.x - from.x).abs().max((to.y - from.y).abs());
        if halvings == 0 || length + 2.0 <= MOST_DOTS_ACROSS as f64 {
            return self.hides(projector, &[from, to]);
        }
        let middle = ScreenPoint {
            x: from.x.midpoint(to.x),
            y: from.y.midpoint(to.y),
            nearness: from.nearness.midpoint(to.nearness),
        };
        self.hides_in_halves(projector, [from, middle], halvings - 1)
            && self.hides_in_halves(projector, [middle, to], halvings - 1)
    }

    /// Returns true only if faces hide every point between some corners on the frame.
    #[inline]
    pub fn hides<const COUNT: usize>(
        &self,
        projector: &Projector,
        corners: &[ScreenPoint; COUNT],
    ) -> bool {
        let ends = |coordinate: fn(&ScreenPoint) -> f64| {
            let widened = |[low, high]: [f64; 2], it: f64| {
                [if it < low { it } else { low }, if it > high { it } else { high }]
            };
            corners.iter().map(coordinate).fold([f64::INFINITY, f64::NEG_INFINITY], widened)
        };
        // A point is judged by the dots whose centres surround it.
        let dots = |[low, high]: [f64; 2], count: usize| {
            let dot_at = |position: f64| (position as u32 as usize).min(count - 1);
            dot_at(low - 0.5)..dot_at(high + 0.5) + 1
        };
        let columns = dots(ends(|corner| corner.x), projector.viewport.width);
        let rows = dots(ends(|corner| corner.y), projector.viewport.height);
        let nearest = ends(|corner| corner.nearness)[1] as f32;
        let needed = nearest + LEAST_LEAD * projector.nearness_per_dot(nearest);
        let is_small = columns.len().max(rows.len()) <= MOST_DOTS_ACROSS;
        let tiles = if is_small { &self.small } else { &self.wide };
        tiles.are_nearer(&columns, &rows, needed)
    }
}
