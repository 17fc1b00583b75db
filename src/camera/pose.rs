//! A pose takes a world point P to T + M·P in camera space.

use super::Orientation;
use crate::space::{Affine, Camera, Mat3, Point, Transform, Vec3, World, axis_and_angle, rotation};

/// The pivot comes no closer than this share of the distance at which the camera was placed.
const PIVOT_FLOOR: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// The matrix M. Its rows are right, up and forward. Its determinant is −1 in a right-handed
    /// world.
    pub matrix: Mat3,
    /// The translation T.
    pub offset: Vec3,
    /// The distance D to the pivot, which is at (0, 0, D) in camera space.
    pub distance: f64,
    /// The least that the distance to the pivot may become.
    pub floor: f64,
}

impl Pose {
    /// Creates the pose of a camera at `eye` whose pivot is `target`. If they coincide, it faces
    /// the front.
    pub fn looking(eye: Vec3, target: Vec3, orientation: &Orientation) -> Self {
        let (forward, distance) = match (target - eye).try_normalize(0.0) {
            Some(forward) => (forward, (target - eye).norm()),
            None => (orientation.forward(super::View::Front), 1.0),
        };
        Self::placed(Self::facing(&forward, orientation), eye, distance)
    }

    /// Returns the matrix M for a level camera that looks along the unit vector `forward`.
    pub fn facing(forward: &Vec3, orientation: &Orientation) -> Mat3 {
        let (right, up) = orientation.right_and_up(forward);
        Mat3::from_rows(&[right.transpose(), up.transpose(), forward.transpose()])
    }

    pub fn placed(matrix: Mat3, eye: Vec3, distance: f64) -> Self {
        Self { matrix, offset: -(matrix * eye), distance, floor: distance * PIVOT_FLOOR }
    }

    pub fn around(matrix: Mat3, pivot: Vec3, distance: f64) -> Self {
        Self::placed(matrix, pivot - matrix.row(2).transpose() * distance, distance)
    }

    pub fn world_to_camera(&self) -> Transform<World, Camera> {
        Transform::new(Affine { linear: self.matrix, shift: self.offset })
    }

    pub fn camera_to_world(&self, point: Point<Camera>) -> Point<World> {
        Point::new(self.matrix.tr_mul(&(*point - self.offset)))
    }

    pub fn eye(&self) -> Vec3 {
        *self.camera_to_world(Point::new(Vec3::zeros()))
    }

    pub fn pivot(&self) -> Vec3 {
        *self.camera_to_world(Point::new(Vec3::z() * self.distance))
    }

    pub fn up(&self) -> Vec3 {
        self.matrix.row(1).transpose()
    }

    pub fn forward(&self) -> Vec3 {
        self.matrix.row(2).transpose()
    }

    /// Returns the matrix M, turned a `share` of the way to `other`'s. M may mirror; the rotation
    /// between the two cannot.
    pub fn turned_towards(&self, other: &Self, share: f64) -> Mat3 {
        let (axis, degrees) = axis_and_angle(&(other.matrix * self.matrix.transpose()));
        rotation(&axis, degrees * share) * self.matrix
    }

    /// Applies a translation: T ← Tᵢ + T. Flying forward closes on the pivot, until the floor
    /// pushes it ahead.
    pub(super) fn translate(&mut self, by: &Vec3) {
        self.offset += by;
        self.distance = (self.distance + by.z).max(self.floor);
    }

    /// Applies a rotation: T ← Mᵢ·T and M ← Mᵢ·M.
    pub(super) fn rotate(&mut self, by: &Mat3) {
        self.offset = by * self.offset;
        let turned = by * self.matrix;
        // One Newton step towards the nearest orthonormal matrix undoes rounding, and keeps the
        // sign of the determinant.
        self.matrix = turned * 1.5 - turned * turned.transpose() * turned * 0.5;
    }
}
