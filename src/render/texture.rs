//! Textures on the frame. They are sampled last, and only where a triangle shows.

use super::RenderRequest;
use super::depth::DepthBuffer;
use super::frame::{Dot, Mark};
use super::paint::Paint;
use super::plan::{PlacedMesh, Plan};
use crate::camera::Projector;
use crate::scene::{Mesh, Texel, Texture};
use crate::space::{Clip, Mat3, Offset, Transform};
use nalgebra::{Matrix3x2, Vector3};
use rayon::prelude::*;

/// Returns the matrix that gives a triangle's homogeneous barycentric coordinates from (across,
/// down, 1), where the steps are from `origin`. They hold in perspective and for a clipped piece.
#[inline]
pub fn weights_from_steps(
    projector: &Projector,
    to_clip: &Transform<Offset, Clip>,
    mesh: &Mesh,
    triangle: usize,
    [left, top]: [f32; 2],
) -> Option<Mat3> {
    let homogeneous = |corner| {
        let seen = to_clip.apply(corner);
        let w = if projector.is_perspective { seen.z } else { 1.0 };
        Vector3::new(seen.x - f64::from(left) * w, seen.y - f64::from(top) * w, w)
    };
    // This is written out, because `array::map` is not reliably inlined.
    let [a, b, c] = mesh.corners(triangle);
    Mat3::from_columns(&[homogeneous(a), homogeneous(b), homogeneous(c)]).try_inverse()
}

/// One triangle's texture, as it lies on the frame.
pub struct TextureOnFrame<'a> {
    texture: &'a Texture,
    /// The matrix that gives (u·w, v·w, w) from (x, y, 1).
    from_position: Mat3,
}

impl<'a> TextureOnFrame<'a> {
    pub fn new(projector: &Projector, placed: &PlacedMesh<'a>, triangle: usize) -> Option<Self> {
        let mapping = placed.mesh.faces.mapping(triangle)?;
        let weights = weights_from_steps(
            projector,
            &placed.offset_to_clip(),
            placed.mesh,
            triangle,
            [0.0; 2],
        )?;
        let places = Matrix3x2::from_fn(|corner, axis| f64::from(mapping.corners[corner][axis]));
        let from_position = places.insert_column(2, 1.0).transpose() * weights;
        Some(Self { texture: &mapping.texture, from_position })
    }

    /// Returns the mean of the image over a square of `width` dots around a dot.
    #[inline]
    fn sample(&self, column: usize, row: usize, width: f64) -> Option<Texel> {
        let matrix = &self.from_position;
        let scaled = matrix * Vector3::new(column as f64 + 0.5, row as f64 + 0.5, 1.0);
        let place = scaled.xy() / scaled.z;
        let step = |axis: usize| {
            let change = (matrix.fixed_view::<2, 1>(0, axis) - place * matrix[(2, axis)])
                * (width / scaled.z);
            change.cast::<f32>().into()
        };
        self.texture.sample(place.cast::<f32>().into(), [step(0), step(1)])
    }

    pub fn has_a_mask(&self) -> bool {
        self.texture.cutoff.is_some()
    }

    pub fn is_cut_out(&self, column: usize, row: usize) -> bool {
        let opacity = self.sample(column, row, 1.0).map(|texel| f32::from(texel[3]) / 255.0);
        opacity.zip(self.texture.cutoff).is_some_and(|(opacity, cutoff)| opacity < cutoff)
    }
}

/// Gives each mark of a textured mesh the colour of its texture, averaged over `width` dots.
pub fn paint(
    request: &RenderRequest,
    plan: &Plan,
    depth: &DepthBuffer,
    dots: &mut [Dot],
    width: f64,
) {
    if !plan.meshes.iter().any(|placed| placed.mesh.faces.is_textured()) {
        return;
    }
    let viewport = request.projector.viewport;
    dots.par_chunks_mut(viewport.width).enumerate().for_each(|(row, dots)| {
        // Neighbouring dots are mostly of one facet.
        let mut latest: Option<(usize, Option<TextureOnFrame>)> = None;
        for (column, dot) in dots.iter_mut().enumerate().filter(|(_, dot)| dot.mark != Mark::Empty)
        {
            let stated = match dot.paint {
                Paint::Color(color) => Some(color),
                Paint::Unstated => None,
                Paint::Value(_) | Paint::Class(_) => continue,
            };
            // A line along a silhouette may lie just beside its face.
            let index = row * viewport.width + column;
            let own = |index: usize| {
                depth.owner(index).filter(|it| depth.facets()[*it].part() == dot.part)
            };
            let Some(owner) =
                own(index).or_else(|| viewport.beside(index).into_iter().find_map(own))
            else {
                continue;
            };
            let placed = &plan.meshes[plan.place_of(dot.part)];
            if latest.as_ref().is_none_or(|(known, _)| *known != owner) {
                let triangle = depth.facets()[owner].attributes.triangle as usize;
                latest = Some((owner, TextureOnFrame::new(&request.projector, placed, triangle)));
            }
            if let Some((_, Some(on_frame))) = &latest
                && let Some(texel) = on_frame.sample(column, row, width)
            {
                // The colour that tells one input from another is no tint.
                let part = placed.placed.part;
                let of_part = part.color.map(|color| color.within(part.color_range));
                dot.paint = Paint::Color(
                    on_frame.texture.color(texel, stated.filter(|_| stated != of_part)),
                );
            }
        }
    });
}
