//! Among very many meshes, those that others hide. Their lines could show only within a dot of the
//! others' outlines, and are left out.

use super::RenderRequest;
use super::depth::DepthBuffer;
use super::mesh_style::SLENDER;
use super::plan::PlacedMesh;
use crate::camera::Projector;
use crate::space::Point;

/// A mesh that is thinner than this many dots may be in full view and yet miss every dot's centre.
const LEAST_THICKNESS: f64 = 2.0 * SLENDER;

pub struct UnseenMeshes<'a> {
    projector: &'a Projector,
    depth: &'a DepthBuffer,
    /// Whether each part shows at no dot. The list is empty unless there are very many.
    has_no_dot: Vec<bool>,
}

impl<'a> UnseenMeshes<'a> {
    pub fn of(request: &'a RenderRequest, depth: &'a DepthBuffer) -> Self {
        let mut has_no_dot = Vec::new();
        if request.scene.hierarchy().is_some() && !depth.facets().is_empty() {
            has_no_dot.resize(request.scene.list.len(), true);
            for facet in (0..depth.nearness.len()).filter_map(|index| depth.facet(index)) {
                if let Some(own) = has_no_dot.get_mut(facet.part().get()) {
                    *own = false;
                }
            }
        }
        Self { projector: &request.projector, depth, has_no_dot }
    }

    pub fn has(&self, PlacedMesh { placed, mesh, .. }: &PlacedMesh) -> bool {
        if self.has_no_dot.get(placed.index.get()) != Some(&true) {
            return false;
        }
        let bounds = mesh.positions.bounds();
        let centre = placed.to_clip.apply(Point::new(bounds.centre()));
        let thickness =
            bounds.size().component_mul(&placed.part.to_world.affine().axis_scales()).min();
        // A flat mesh that is seen edge on has no dot either, but its centre is not hidden.
        centre.z >= self.projector.near
            && thickness * self.projector.dots_per_unit(centre.z) >= LEAST_THICKNESS
            && self.depth.hides(self.projector, self.projector.divide(centre).into())
    }
}
