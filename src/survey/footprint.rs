//! How points lie over the xy plane, which tells ground or a plotted surface from a tower or a body.

use crate::space::{Bounds, Vec3};
use std::ops::RangeInclusive;

/// The plan has about this many points in each square.
const POINTS_A_SQUARE: usize = 3;
/// The fewest and the most squares that the plan has each way.
const SQUARES: RangeInclusive<usize> = 3..=10;
/// A surface has points in at least this share of the squares.
const SURFACE_COVER: f64 = 0.6;
/// A tile of a map has points in at least this share of the squares.
const TILE_COVER: f64 = 0.9;
/// Only what has been cut to its rectangle has points in this share.
const FULL_COVER: f64 = 0.98;
/// In an average square, a surface rises by at most this share of its whole height.
const SURFACE_RISE: f64 = 0.4;

pub struct Footprint {
    cover: f64,
    rise: f64,
}

impl Footprint {
    pub fn of(points: &[Vec3]) -> Self {
        let side = (points.len() / POINTS_A_SQUARE).isqrt().clamp(*SQUARES.start(), *SQUARES.end());
        let bounds: Bounds = points.iter().copied().collect();
        let mut squares = vec![Bounds::default(); side * side];
        for point in points {
            let place = (point - bounds.min).component_div(&bounds.size()) * side as f64;
            let column = (place.x as usize).min(side - 1);
            let row = (place.y as usize).min(side - 1);
            squares[row * side + column].include(point);
        }
        squares.retain(|square| !square.is_empty());
        let rise: f64 = squares.iter().map(|square| square.size().z).sum();
        Self {
            cover: squares.len() as f64 / (side * side) as f64,
            rise: rise / squares.len() as f64 / bounds.size().z,
        }
    }

    /// Returns whether z is a function of x and y.
    pub fn is_a_surface(&self) -> bool {
        self.cover >= SURFACE_COVER && self.rise <= SURFACE_RISE
    }

    /// Returns whether the points fill their rectangle, as a surface or as a town or a wood does.
    pub fn is_a_tile(&self) -> bool {
        self.cover >= if self.is_a_surface() { TILE_COVER } else { FULL_COVER }
    }
}
