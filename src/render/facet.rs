//! A triangle on the frame.

use super::frame::{Dot, Mark, PartIndex};
use super::min_max::least;
use super::paint::Paint;
use crate::camera::Projector;
use crate::space::{ScreenPoint, Vec3};
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x8};

/// The farthest that rounding may have moved a point across the frame or in depth, in dots.
pub const ROUNDING: f32 = 2e-3;
/// The number of dots of a row that are tested at once.
pub const LANES: usize = 8;

/// A [`ScreenPoint`] in the precision that the buffers keep.
#[derive(Clone, Copy, Debug, Default)]
pub struct RasterPoint {
    pub x: f32,
    pub y: f32,
    pub nearness: f32,
}

impl From<ScreenPoint> for RasterPoint {
    #[inline(always)]
    fn from(point: ScreenPoint) -> Self {
        Self { x: point.x as f32, y: point.y as f32, nearness: point.nearness as f32 }
    }
}

impl RasterPoint {
    #[inline(always)]
    pub fn widened(self) -> Vec3 {
        Vec3::new(self.x.into(), self.y.into(), self.nearness.into())
    }
}

/// The attributes of a triangle other than its position.
#[derive(Clone, Copy, Debug)]
pub struct FacetAttributes {
    /// The paint at each corner.
    pub paints: [Paint; 3],
    pub part: PartIndex,
    /// The index of the part's triangle that this is, or is a piece of.
    pub triangle: u32,
    /// Whether the triangle is drawn by its edges, and so wants no outline or shading.
    pub has_edges: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Facet {
    /// The corners, in the order that gives a positive area.
    pub corners: [RasterPoint; 3],
    /// The change in nearness for one dot to the right, and one down.
    pub gradient: [f32; 2],
    pub attributes: FacetAttributes,
}

impl Facet {
    #[inline]
    pub fn part(&self) -> PartIndex {
        self.attributes.part
    }

    #[inline]
    pub fn nearness_at(&self, x: f32, y: f32) -> f32 {
        let first = self.corners[0];
        first.nearness + self.gradient[0] * (x - first.x) + self.gradient[1] * (y - first.y)
    }

    /// Returns the least nearness of the corners.
    #[inline]
    pub fn farthest(&self) -> f32 {
        let [a, b, c] = self.corners;
        least(least(a.nearness, b.nearness), c.nearness)
    }

    /// Returns whether a position is inside the triangle, to within rounding.
    #[inline]
    pub fn contains(&self, x: f32, y: f32) -> bool {
        let areas = weights(&self.corners, x, y);
        (0..3).all(|corner| {
            let from = self.corners[(corner + 1) % 3];
            let to = self.corners[(corner + 2) % 3];
            let side_length = (to.x - from.x).abs() + (to.y - from.y).abs();
            areas[corner] >= f64::from(side_length * -ROUNDING / 4.0)
        })
    }

    /// Returns an unlit mark for the dot at `index`, where this facet is the nearest face.
    #[inline]
    pub fn dot(&self, projector: &Projector, index: usize, nearness: f32, mark: Mark) -> Dot {
        Dot::unlit(nearness, self.paint_at(projector, index), self.part(), mark)
    }

    #[inline]
    fn paint_at(&self, projector: &Projector, index: usize) -> Paint {
        let [first, second, third] = self.attributes.paints;
        if first == second && second == third {
            return first;
        }
        let [x, y] = projector.viewport.centre(index);
        let areas = weights(&self.corners, x, y);
        // In perspective, what is linear across the frame is the paint times the nearness.
        let weight = |corner: usize| {
            let foreshortening =
                if projector.is_perspective { self.corners[corner].nearness } else { 1.0 };
            areas[corner].max(0.0) * f64::from(foreshortening) + f64::MIN_POSITIVE
        };
        let [a, b, c] = [weight(0), weight(1), weight(2)];
        first.mixed(second, (b / (a + b)) as f32).mixed(third, (c / (a + b + c)) as f32)
    }

    /// Settles a tie in depth by looks alone, so that order cannot matter.
    #[cold]
    pub fn outranks(&self, other: &Self) -> bool {
        let rank = |facet: &Self| {
            let corners = facet.corners.map(|at| [at.x, at.y, at.nearness].map(f32::to_bits));
            (facet.attributes.paints.map(Paint::rank), corners, facet.part())
        };
        rank(self) > rank(other)
    }
}

/// Returns, for each corner, twice the signed area of the point and the opposite side. Two
/// triangles get exact opposites for their shared side, so no dot falls between them.
#[inline(always)]
pub fn weights([a, b, c]: &[RasterPoint; 3], x: f32, y: f32) -> [f64; 3] {
    let from_point = |corner: &RasterPoint| {
        [f64::from(corner.x) - f64::from(x), f64::from(corner.y) - f64::from(y)]
    };
    let cross = |from: [f64; 2], to: [f64; 2]| from[0] * to[1] - from[1] * to[0];
    let [a, b, c] = [from_point(a), from_point(b), from_point(c)];
    [cross(b, c), cross(c, a), cross(a, b)]
}

/// Returns a bit for each of [`LANES`] dots from `column` on, which is set if the dot's centre has
/// no negative [`weights`].
#[inline(always)]
pub fn centres_inside<S: Simd>(simd: S, corners: &[RasterPoint; 3], column: usize, y: f32) -> u32 {
    const CENTRES: [f64; LANES] = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5];
    let x = f64x8::from_slice(simd, &CENTRES) + f64::from(column as u32);
    // This is written out, since a closure would not be compiled for the chosen instructions.
    let [a, b, c] = corners;
    let a_across = f64x8::splat(simd, a.x.into()) - x;
    let b_across = f64x8::splat(simd, b.x.into()) - x;
    let c_across = f64x8::splat(simd, c.x.into()) - x;
    let a_down = f64::from(a.y) - f64::from(y);
    let b_down = f64::from(b.y) - f64::from(y);
    let c_down = f64::from(c.y) - f64::from(y);
    let inside = (b_across * c_down).simd_ge(c_across * b_down)
        & (c_across * a_down).simd_ge(a_across * c_down)
        & (a_across * b_down).simd_ge(b_across * a_down);
    inside.to_bitmask() as u32
}

/// Returns a bit for each of [`LANES`] dots from `column` on, which is set unless the nearness that
/// is `held` there beats the facet's.
#[inline(always)]
pub fn centres_unbeaten<S: Simd>(
    simd: S,
    facet: &Facet,
    held: &[f32; LANES],
    column: usize,
    y: f32,
) -> u32 {
    const CENTRES: [f32; LANES] = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5];
    let x = f32x8::from_slice(simd, &CENTRES) + column as u32 as f32;
    let held = f32x8::from_slice(simd, held);
    // The arithmetic is that of `Facet::nearness_at`.
    let first = facet.corners[0];
    let plane =
        (x - first.x) * facet.gradient[0] + first.nearness + facet.gradient[1] * (y - first.y);
    let beaten = held.simd_gt(plane) & held.simd_gt(f32x8::splat(simd, facet.farthest()));
    !(beaten.to_bitmask() as u32)
}
