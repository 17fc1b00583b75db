//! Positions and maps whose types name their spaces, so that a wrong transform does not compile.
//!
//! ```text
//! Offset ─▶ Local ─▶ World ─▶ Camera ─▶ Clip ─▶ ScreenPoint
//! ```
//!
//! A bare [`Vec3`] is a direction, or a position as a file or an option states it.

use super::{Affine, Bounds, Vec3};
use std::marker::PhantomData;

/// The space of offsets from a mesh's or a cluster's own origin, where `f32` is precise enough.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Offset {}

/// The space of the numbers in the file, before the transforms of the groups around them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Local {}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum World {}

/// The space whose origin is the eye, with x to the right, y up and z forward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Camera {}

/// The space of (px·w, py·w, z), where (px, py) is the position on the frame, and w is z in
/// perspective and 1 otherwise. It is affine in camera space, so lines and faces are clipped here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clip {}

/// A position on the frame, in dots from the top left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScreenPoint {
    pub x: f64,
    pub y: f64,
    /// The depth that the z-buffer keeps: 1/z in perspective, and otherwise 1 − z/D for a pivot D
    /// away. It is linear across the frame, greater is nearer, and it keeps its precision at any scale.
    pub nearness: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point<Space>(Vec3, PhantomData<Space>);

impl<Space> Point<Space> {
    #[inline(always)]
    pub fn new(coordinates: Vec3) -> Self {
        Self(coordinates, PhantomData)
    }

    #[inline(always)]
    pub fn coordinates(self) -> Vec3 {
        self.0
    }

    /// Returns the point a `share` of the way to `other`.
    #[inline]
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self::new(self.0 + (other.0 - self.0) * share)
    }
}

impl<Space> std::ops::Deref for Point<Space> {
    type Target = Vec3;

    #[inline(always)]
    fn deref(&self) -> &Vec3 {
        &self.0
    }
}

impl<Space> std::ops::Sub for Point<Space> {
    type Output = Vec3;

    #[inline(always)]
    fn sub(self, other: Self) -> Vec3 {
        self.0 - other.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform<From, To>(Affine, PhantomData<(From, To)>);

impl<From, To> Default for Transform<From, To> {
    fn default() -> Self {
        Self::new(Affine::identity())
    }
}

impl<From, To> Transform<From, To> {
    pub fn new(affine: Affine) -> Self {
        Self(affine, PhantomData)
    }

    #[inline(always)]
    pub fn affine(&self) -> &Affine {
        &self.0
    }

    #[inline(always)]
    pub fn apply(&self, point: Point<From>) -> Point<To> {
        Point::new(self.0.apply(&point.0))
    }

    /// Returns the transform that applies `first`, and then this one.
    pub fn after<Before>(&self, first: &Transform<Before, From>) -> Transform<Before, To> {
        Transform::new(self.0.after(&first.0))
    }

    /// Returns where the corners of a box in the first space go.
    pub fn corners(&self, bounds: &Bounds) -> impl Iterator<Item = Point<To>> {
        bounds.corners().map(|corner| self.apply(Point::new(corner)))
    }
}
