//! Light on filled faces: smooth over a curve, sharp at a crease, and dim in a crevice.

use super::RenderRequest;
use super::depth::DepthBuffer;
use super::facet::Facet;
use super::frame::{Dot, Mark};
use super::plan::{PlacedMesh, Plan};
use super::relief::Depths;
use super::shade::{self, Normal, light, soft_brightness};
use super::texture::weights_from_steps;
use crate::scene::{CornerNormals, Origin};
use crate::space::{Clip, Mat3, Offset, Transform};
use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

/// Normals for a larger mesh would take seconds to find, so it is lit face by face.
const MOST_SMOOTHED_TRIANGLES: usize = 2_000_000;
/// Triangles whose edges are spaced closer than this many samples are too small to show as facets.
const FINEST_SMOOTHED: f64 = 0.5;
/// How much of the light the deepest crevice loses.
const CREVICE_SHADOW: f32 = 0.7;

#[derive(Default)]
pub struct SmoothLight {
    /// The normals of each of the depth buffer's facets, or `None` for a facet that is left bare.
    normals: Vec<Option<Normals>>,
}

/// A facet's normal at each place on it, before it is made a unit long.
#[derive(Clone, Copy)]
struct Normals {
    /// The matrix that gives the normal from (across, down, 1), where the steps are from `origin`.
    from_steps: Matrix3<f32>,
    origin: [f32; 2],
}

impl SmoothLight {
    /// Adds the faces to `samples`, where they are the nearest.
    pub fn draw(
        &mut self,
        request: &RenderRequest,
        plan: &Plan,
        depth: &DepthBuffer,
        samples: &mut [Dot],
    ) {
        let meshes: Vec<LitMesh> =
            plan.meshes.iter().map(|mesh| LitMesh::new(request, mesh)).collect();
        // Many facets were the nearest only until another was drawn.
        let mut are_seen = vec![false; depth.facets().len()];
        for owner in (0..samples.len()).filter_map(|index| depth.owner(index)) {
            are_seen[owner] = true;
        }
        let normals_of = |(facet, is_seen): (&Facet, bool)| {
            is_seen.then(|| meshes[plan.place_of(facet.part())].normals(request, facet)).flatten()
        };
        depth.facets().par_iter().zip(are_seen).map(normals_of).collect_into_vec(&mut self.normals);

        let projector = &request.projector;
        let width = projector.viewport.width;
        let depths = Depths::new(request, &depth.nearness);
        // An image has its outlines to part one thing from the next.
        let crevice_shadow = if request.finish.is_samples() { CREVICE_SHADOW } else { 0.0 };
        samples.par_chunks_mut(width).enumerate().for_each(|(row, samples)| {
            for (column, sample) in samples.iter_mut().enumerate() {
                let index = row * width + column;
                let nearness = depth.nearness[index];
                let Some(owner) = depth.owner(index).filter(|_| nearness >= sample.nearness) else {
                    continue;
                };
                let Some(normals) = &self.normals[owner] else {
                    *sample = Dot::EMPTY;
                    continue;
                };
                let mut brightness = soft_brightness(&normals.at(column, row));
                if crevice_shadow > 0.0 {
                    brightness *= 1.0 - crevice_shadow * depths.overhang(column, row);
                }
                let unlit = depth.facets()[owner].dot(projector, index, nearness, Mark::Face);
                *sample = Dot { light: light(brightness), ..unlit };
            }
        });
    }
}

impl Normals {
    #[inline]
    fn at(&self, column: usize, row: usize) -> Normal {
        let across = column as f32 + 0.5 - self.origin[0];
        let down = row as f32 + 0.5 - self.origin[1];
        let normal = self.from_steps * Vector3::new(across, down, 1.0);
        normal / normal.norm().max(f32::MIN_POSITIVE)
    }
}

struct LitMesh<'a> {
    placed: &'a PlacedMesh<'a>,
    /// The normals at each triangle's corners. The list is empty if the mesh is lit face by face.
    normals: &'a [CornerNormals],
    to_clip: Transform<Offset, Clip>,
    /// The map from a triangle's normal to the normal of the same triangle in camera space, with
    /// its winding.
    normals_to_camera: Mat3,
}

impl<'a> LitMesh<'a> {
    fn new(request: &RenderRequest, placed: &'a PlacedMesh) -> Self {
        let mesh = placed.mesh;
        let is_smoothed = (placed.style.is_shaded || request.finish.fills_every_face())
            && placed.placed.part.origin != Origin::Section
            && mesh.faces.len() <= MOST_SMOOTHED_TRIANGLES
            && mesh.edge_spacing() * placed.style.scale >= FINEST_SMOOTHED;
        let to_camera = request.pose.matrix * placed.placed.part.to_world.affine().linear;
        let [x, y, z] = [0, 1, 2].map(|axis| to_camera.column(axis).into_owned());
        Self {
            placed,
            normals: if is_smoothed { mesh.normals() } else { &[] },
            to_clip: placed.offset_to_clip(),
            normals_to_camera: Mat3::from_columns(&[y.cross(&z), z.cross(&x), x.cross(&y)]),
        }
    }

    fn normals(&self, request: &RenderRequest, facet: &Facet) -> Option<Normals> {
        let is_shaded = self.placed.style.is_shaded && !facet.attributes.has_edges;
        let is_cut = self.placed.placed.part.origin == Origin::Section;
        if !is_shaded && !is_cut && !request.finish.fills_every_face() {
            return None;
        }
        let corner = facet.corners[0];
        let origin = [corner.x, corner.y];
        let flat = shade::normal(&request.projector, facet);
        let smooth = self.interpolated(request, facet.attributes.triangle as usize, origin, &flat);
        let constant = || Matrix3::from_columns(&[Normal::zeros(), Normal::zeros(), flat]);
        Some(Normals { from_steps: smooth.unwrap_or_else(constant), origin })
    }

    /// Returns the matrix that interpolates a triangle's corner normals. It uses homogeneous
    /// barycentric coordinates, which hold in perspective and for a clipped piece. `flat` is the
    /// triangle's own normal, on the viewer's side.
    fn interpolated(
        &self,
        request: &RenderRequest,
        triangle: usize,
        origin: [f32; 2],
        flat: &Normal,
    ) -> Option<Matrix3<f32>> {
        let normals = self.normals.get(triangle)?;

        let normal_at = |corner: usize| {
            let normal = (self.normals_to_camera * normals.get(corner)).normalize();
            normal * normal.dot(&flat.cast()).signum()
        };
        let weights = weights_from_steps(
            &request.projector,
            &self.to_clip,
            self.placed.mesh,
            triangle,
            origin,
        )?;
        let from_steps = Mat3::from_columns(&[normal_at(0), normal_at(1), normal_at(2)]) * weights;
        let from_steps = (from_steps / from_steps.amax()).cast::<f32>();
        from_steps.iter().all(|entry| entry.is_finite()).then_some(from_steps)
    }
}
