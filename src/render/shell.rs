//! Leaving out the near side of an isosurface that encloses another.

use super::plan::PlacedMesh;
use crate::camera::Projector;
use crate::scene::{Mesh, Origin, Shell};
use crate::space::Vec3;

/// The test for the faces of one mesh that are on its near side.
#[derive(Clone, Copy)]
pub struct NearSide {
    /// The way from an offset to the eye is this, less the offset in perspective.
    to_eye: Vec3,
    is_perspective: bool,
    /// The factor that turns a face's normal outwards.
    outwards: f64,
}

impl NearSide {
    /// Returns `None` for a mesh that is drawn whole.
    pub fn of(placed: &PlacedMesh, projector: &Projector) -> Option<Self> {
        let outwards = match placed.placed.part.origin {
            Origin::Level(Shell::AroundHigher) => 1.0,
            Origin::Level(Shell::AroundLower) => -1.0,
            _ => return None,
        };
        let from_clip = placed.offset_to_clip().affine().inverse()?;
        let is_perspective = projector.is_perspective;
        let to_eye = if is_perspective { from_clip.shift } else { from_clip.linear * -Vec3::z() };
        Some(Self { to_eye, is_perspective, outwards })
    }

    pub fn has(&self, mesh: &Mesh, triangle: usize) -> bool {
        let [a, b, c] = mesh.corners(triangle);
        let to_eye = if self.is_perspective { self.to_eye - *a } else { self.to_eye };
        (b - a).cross(&(c - a)).dot(&to_eye) * self.outwards > 0.0
    }
}
