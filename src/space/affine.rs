//! Affine maps: a linear part and a shift.

use super::{MAX_COORDINATE, Mat3, Vec3, is_drawable};

/// The map P ↦ linear·P + shift.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Affine {
    pub linear: Mat3,
    pub shift: Vec3,
}

impl Affine {
    pub fn identity() -> Self {
        Self::translation(Vec3::zeros())
    }

    pub fn translation(shift: Vec3) -> Self {
        Self { linear: Mat3::identity(), shift }
    }

    /// Returns the map that applies `linear` about `centre` instead of the origin.
    pub fn about(linear: Mat3, centre: Vec3) -> Self {
        Self { linear, shift: centre - linear * centre }
    }

    #[inline(always)]
    pub fn apply(&self, position: &Vec3) -> Vec3 {
        let Self { linear: m, shift } = self;
        let [x, y, z] = (*position).into();
        // This is written out, so that it is inlined and vectorised in the loops over vertices.
        Vec3::new(
            m.m11 * x + m.m12 * y + m.m13 * z + shift.x,
            m.m21 * x + m.m22 * y + m.m23 * z + shift.y,
            m.m31 * x + m.m32 * y + m.m33 * z + shift.z,
        )
    }

    /// Returns the map that applies `first`, and then this one.
    pub fn after(&self, first: &Self) -> Self {
        Self { linear: self.linear * first.linear, shift: self.apply(&first.shift) }
    }

    pub fn inverse(&self) -> Option<Self> {
        let linear = self.linear.try_inverse()?;
        Some(Self { linear, shift: -(linear * self.shift) })
    }

    pub fn is_drawable(&self) -> bool {
        is_drawable(&self.shift) && self.linear.iter().all(|value| value.abs() <= MAX_COORDINATE)
    }

    /// Returns how much a length along each axis grows.
    pub fn axis_scales(&self) -> Vec3 {
        Vec3::from_fn(|axis, _| self.linear.column(axis).norm())
    }

    /// Returns how much a typical length grows: the middle one of the three axes' factors.
    pub fn typical_scale(&self) -> f64 {
        let [a, b, c] = self.axis_scales().into();
        a.max(b).min(a.min(b).max(c))
    }
}
