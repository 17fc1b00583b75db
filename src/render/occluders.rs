//! What can hide a line, a point or a label.

use super::depth::DepthBuffer;
use super::facet::RasterPoint;
use super::frame::{Mark, Surface};
use crate::camera::Projector;

/// A scan is noisy, so what lies on it may be this many dots behind its surface.
const CLOUD_THICKNESS: f32 = 3.0;

#[derive(Clone, Copy)]
pub struct Occluders<'a> {
    pub depth: &'a DepthBuffer,
    /// For its closed clouds. Its faces are those of `depth`, which knows them exactly.
    pub surface: Option<Surface<'a>>,
}

impl<'a> Occluders<'a> {
    pub fn faces(depth: &'a DepthBuffer) -> Self {
        Self { depth, surface: None }
    }

    #[inline]
    pub fn hide(&self, projector: &Projector, point: RasterPoint) -> bool {
        let is_behind_a_cloud = self.surface.is_some_and(|surface| {
            let sample = surface.at(point.x, point.y);
            let lead = sample.nearness - point.nearness;
            sample.mark == Mark::Cloud
                && lead > CLOUD_THICKNESS * projector.nearness_per_dot(sample.nearness)
        });
        is_behind_a_cloud || self.depth.hides(projector, point)
    }
}
