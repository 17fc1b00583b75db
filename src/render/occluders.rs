//! What can hide a line, a point or a label.

use super::depth::DepthBuffer;
use super::facet::RasterPoint;
use super::frame::{Canvas, Mark, Surface};
use crate::camera::{Projector, Viewport};

/// A scan is noisy, so what lies on it may be this many dots behind its surface.
const CLOUD_THICKNESS: f32 = 3.0;
/// A line that ends in a speck may be this many dots behind its front.
const SPECK_THICKNESS: f32 = 2.0;

#[derive(Clone, Copy)]
pub struct Occluders<'a> {
    pub depth: &'a DepthBuffer,
    /// The surface, which is used only for its closed clouds. Its faces are also in `depth`, which
    /// knows them exactly.
    pub surface: Option<Surface<'a>>,
    pub specks: Option<&'a Canvas>,
}

impl<'a> Occluders<'a> {
    pub fn faces(depth: &'a DepthBuffer) -> Self {
        Self { depth, surface: None, specks: None }
    }

    /// Returns whether the surface is in a point's character cell. A dot there would cost the cell its
    /// shape.
    pub fn fill_the_cell_of(&self, point: RasterPoint) -> bool {
        const CELL: [f32; 2] = [2.0, 4.0];
        const CORNERS: [[f32; 2]; 4] = [[0.1, 0.1], [0.9, 0.1], [0.1, 0.9], [0.9, 0.9]];
        let within = |along: f32, share: f32, side: f32| ((along / side).floor() + share) * side;
        self.surface.is_some_and(|surface| {
            let at = |[x, y]: [f32; 2]| {
                surface.at(within(point.x, x, CELL[0]), within(point.y, y, CELL[1]))
            };
            CORNERS.into_iter().any(|corner| at(corner).mark != Mark::Empty)
        })
    }

    #[inline]
    pub fn hide(&self, projector: &Projector, point: RasterPoint) -> bool {
        let is_behind_a_cloud = self.surface.is_some_and(|surface| {
            let sample = surface.at(point.x, point.y);
            let lead = sample.nearness - point.nearness;
            sample.mark == Mark::Cloud
                && lead > CLOUD_THICKNESS * projector.nearness_per_dot(sample.nearness)
        });
        let is_behind_a_speck = self.specks.is_some_and(|specks| {
            let Viewport { width, height, .. } = projector.viewport;
            let row = (point.y as usize).min(height - 1);
            let speck = specks.dots[row * width + (point.x as usize).min(width - 1)];
            speck.nearness - point.nearness
                > SPECK_THICKNESS * projector.nearness_per_dot(point.nearness)
        });
        is_behind_a_cloud || is_behind_a_speck || self.depth.hides(projector, point)
    }
}
