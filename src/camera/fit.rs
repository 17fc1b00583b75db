//! Placing the camera so that what is drawn fills the frame.
//!
//! The frame's sides are four planes. Each is slid up to the scene until it touches, and the eye
//! goes where they meet. So the scene is asked only how far it reaches in a few directions.

use super::{Lens, Pose, Viewport};
use crate::space::{Mat3, Vec3};

/// In perspective the eye stays this much further out than the scene reaches towards it.
const EYE_CLEARANCE: f64 = 1.05;
/// A size below this share of the coordinates is only their rounding.
const ROUNDING_SHARE: f64 = 1e-13;
/// A lone point is seen from one unit away, or from this share of its coordinates if that is more.
const POINT_DISTANCE_SHARE: f64 = 1e-6;

pub struct Framing<'a> {
    /// A function that gives the greatest value of direction·P over the scene.
    pub reach: &'a dyn Fn(&Vec3) -> f64,
    pub lens: Lens,
    pub viewport: Viewport,
    /// The share of the frame's width or height to fill.
    pub fill: f64,
}

impl Framing<'_> {
    /// Returns the closest pose with this matrix that shows everything. Its pivot is as deep as
    /// `centre`.
    pub fn tight(&self, matrix: Mat3, centre: Vec3) -> Pose {
        // Sliding sideways by half the difference makes opposite sides touch together.
        let slide = |axis| {
            let (low, high) = self.sides(&matrix, &centre, axis);
            (high - low) / 2.0
        };
        let pivot = centre + matrix.tr_mul(&Vec3::new(slide(0), slide(1), 0.0));
        Pose::around(matrix, pivot, self.distance(&matrix, &pivot))
    }

    /// Returns how far from `pivot` the eye must stand to see everything.
    pub fn distance(&self, matrix: &Mat3, pivot: &Vec3) -> f64 {
        let needed = |axis| {
            let (low, high) = self.sides(matrix, pivot, axis);
            low.max(high) / self.slope(axis)
        };
        let behind = self.reach_from(matrix, pivot, -Vec3::z());
        let clear = if self.lens.projection.is_parallel() { 0.0 } else { behind * EYE_CLEARANCE };
        let distance = needed(0).max(needed(1)).max(clear);
        // A single point has no size to fit, and rounding must not pass for one.
        if distance > pivot.amax() * ROUNDING_SHARE && distance.is_finite() {
            distance
        } else {
            (pivot.amax() * POINT_DISTANCE_SHARE).max(1.0)
        }
    }

    /// Returns half of the filled width (axis 0) or height (axis 1), at a distance of one.
    fn slope(&self, axis: usize) -> f64 {
        let shape = self.viewport.shape();
        (self.lens.fov / 2.0).to_radians().tan() * self.fill * if axis == 0 { shape } else { 1.0 }
    }

    /// Returns the half-widths, at the pivot's depth, that the low and the high side each need.
    fn sides(&self, matrix: &Mat3, pivot: &Vec3, axis: usize) -> (f64, f64) {
        let side = |sign: f64| {
            let per_z = match self.lens.projection.shear() {
                Some(shear) => sign * shear[axis],
                None => -self.slope(axis),
            };
            self.reach_from(matrix, pivot, Vec3::ith(axis, sign) + Vec3::z() * per_z)
        };
        (side(-1.0), side(1.0))
    }

    fn reach_from(&self, matrix: &Mat3, pivot: &Vec3, in_camera: Vec3) -> f64 {
        let direction = matrix.tr_mul(&in_camera);
        (self.reach)(&direction) - direction.dot(pivot)
    }
}
