//! What is being looked at, which is read in full from an input that is too large to hold.

use crate::space::{Affine, Vec3};

/// A sight reaches this share of the frame past each side, since a point is drawn as a disc.
const MARGIN: f64 = 0.05;

/// Everything is in the input's own coordinates.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Focus {
    pub sights: Vec<Sight>,
    pub probes: Vec<Vec3>,
    /// The normal of a section's plane, and its product with any point on that plane.
    pub cut: Option<(Vec3, f64)>,
}

impl Focus {
    #[inline]
    pub fn sees(&self, position: &Vec3) -> bool {
        self.sights.iter().any(|sight| sight.holds(position))
    }
}

/// The space that one eye sees.
#[derive(Clone, Debug, PartialEq)]
pub struct Sight {
    pub to_clip: Affine,
    pub is_perspective: bool,
    /// The frame's width and height, in dots.
    pub size: [f64; 2],
}

impl Sight {
    #[inline]
    fn holds(&self, position: &Vec3) -> bool {
        let clip = self.to_clip.apply(position);
        let w = if self.is_perspective { clip.z } else { 1.0 };
        let is_within = |axis: usize| {
            let side = self.size[axis] * w;
            (-MARGIN * side..=(1.0 + MARGIN) * side).contains(&clip[axis])
        };
        is_within(0) && is_within(1)
    }
}
