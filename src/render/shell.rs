//! Leaving out one side of a closed mesh: the near side of an isosurface that encloses another, and the
//! far side of a round solid, which its near side hides.

use super::clip::ClipVolume;
use super::plan::PlacedMesh;
use crate::camera::Projector;
use crate::scene::{Mesh, Origin, Shell};
use crate::space::Vec3;

/// The test for the faces of one mesh that are left out.
#[derive(Clone, Copy)]
pub struct LeftOutSide {
    /// The way from an offset to the eye is this, less the offset in perspective.
    to_eye: Vec3,
    is_perspective: bool,
    /// The factor that turns the normal of a face that is left out towards the eye.
    sign: f64,
}

impl LeftOutSide {
    /// Returns `None` for a mesh that is drawn whole.
    pub fn of(placed: &PlacedMesh, volume: &ClipVolume, projector: &Projector) -> Option<Self> {
        let is_cut = !placed.placed.planes.among(volume.all_but_the_border()).is_empty();
        let sign = match placed.placed.part.origin {
            Origin::Level(Shell::AroundHigher) => 1.0,
            Origin::Level(Shell::AroundLower) => -1.0,
            _ if placed.is_round && !is_cut => -1.0,
            _ => return None,
        };
        let from_clip = placed.offset_to_clip().affine().inverse()?;
        let is_perspective = projector.is_perspective;
        let to_eye = if is_perspective { from_clip.shift } else { from_clip.linear * -Vec3::z() };
        Some(Self { to_eye, is_perspective, sign })
    }

    #[inline(always)]
    pub fn has(&self, mesh: &Mesh, triangle: usize) -> bool {
        let [a, b, c] = mesh.corners(triangle);
        let to_eye = if self.is_perspective { self.to_eye - *a } else { self.to_eye };
        (b - a).cross(&(c - a)).dot(&to_eye) * self.sign > 0.0
    }
}
