//! The visible surface of outlined parts, dot by dot, and the light on it.

use super::bands::map_bands;
use super::depth::DepthBuffer;
use super::facet::{Facet, RasterPoint};
use super::frame::{Canvas, Dot, Mark, PartIndex};
use super::mesh_style::MeshStyle;
use super::plan::Plan;
use crate::camera::Projector;
use nalgebra::Vector3;

/// A normal in camera space, on the viewer's side.
pub type Normal = Vector3<f32>;

/// The direction of the light, which is above, to the left of and behind the viewer.
const TOWARDS_LIGHT: Normal = Normal::new(-0.50, 0.62, -0.605);

/// Returns the brightness for a unit normal, from 0 to 1.
pub fn brightness(normal: &Normal) -> f32 {
    normal.dot(&TOWARDS_LIGHT).max(0.0)
}

/// Returns the brightness of a filled surface for a unit normal, from 0 to 1. A lamp at the eye,
/// and a wrap past the edge of the shadow, leave no two slopes looking alike.
#[inline]
pub fn soft_brightness(normal: &Normal) -> f32 {
    const WRAP: f32 = 0.35;
    const FROM_THE_EYE: f32 = 0.25;
    let key = ((normal.dot(&TOWARDS_LIGHT) + WRAP) / (1.0 + WRAP)).max(0.0);
    key * key * (1.0 - FROM_THE_EYE) + normal.z.abs() * FROM_THE_EYE
}

/// Converts a brightness to the byte that a dot keeps.
pub fn light(brightness: f32) -> u8 {
    (brightness * f32::from(u8::MAX)) as u8
}

#[derive(Clone, Copy, Default)]
pub struct Sample {
    /// The surface's normal, or zero where no outline is wanted.
    pub normal: Normal,
    is_shaded: bool,
}

#[derive(Default)]
pub struct Outlined {
    pub samples: Vec<Sample>,
    /// The indices of the outlined samples.
    pub covered: Vec<usize>,
}

impl Outlined {
    pub fn sample(&mut self, projector: &Projector, plan: &Plan, depth: &DepthBuffer) -> &Self {
        self.samples.resize(depth.nearness.len(), Sample::default());
        let of_band = |first: usize, samples: &mut [Sample]| {
            let mut covered = Vec::new();
            // Neighbouring dots are mostly of one facet, and nearly all of one part.
            let mut latest_style: Option<(PartIndex, &MeshStyle)> = None;
            let mut latest: Option<(usize, Option<Sample>)> = None;
            for (index, sample) in (first..).zip(samples) {
                *sample = Sample::default();
                let Some(owner) = depth.owner(index) else { continue };
                if latest.is_none_or(|(known, _)| known != owner) {
                    let facet = &depth.facets()[owner];
                    let style = match latest_style {
                        Some((part, style)) if part == facet.part() => style,
                        _ => latest_style.insert((facet.part(), plan.style_of(facet.part()))).1,
                    };
                    let is_outlined = style.is_outlined && !facet.attributes.has_edges;
                    let of_facet =
                        || Sample { normal: normal(projector, facet), is_shaded: style.is_shaded };
                    latest = Some((owner, is_outlined.then(of_facet)));
                }
                if let Some((_, Some(outlined))) = latest {
                    *sample = outlined;
                    covered.push(index);
                }
            }
            covered
        };
        self.covered = map_bands(&mut self.samples, of_band).concat();
        self
    }

    /// Lights each shaded dot that no line touches. The gap keeps the lines crisp.
    pub fn shade(&self, projector: &Projector, depth: &DepthBuffer, canvas: &mut Canvas) {
        for &index in &self.covered {
            if !self.samples[index].is_shaded {
                continue;
            }
            let beside = projector.viewport.beside(index);
            let is_solid = |index: &usize| canvas.dots[*index].mark.is_solid();
            if is_solid(&index) || beside.iter().any(is_solid) {
                continue;
            }
            let Some(facet) = depth.facet(index) else { continue };
            // Averaging the neighbours hides the grain of a scan, whose triangles are below a dot.
            let sum = beside
                .iter()
                .fold(self.samples[index].normal, |sum, other| sum + self.samples[*other].normal);
            let light = light(brightness(&sum) / sum.norm().max(f32::EPSILON));
            canvas.dots[index] =
                Dot { light, ..facet.dot(projector, index, depth.nearness[index], Mark::Face) };
        }
    }
}

/// Returns a facet's unit normal. The facet's plane is gx·px + gy·py + c = nearness. Multiplied by
/// w, that is linear in camera space, and its coefficients are the normal.
pub fn normal(projector: &Projector, facet: &Facet) -> Normal {
    let RasterPoint { x, y, nearness } = facet.corners[0];
    let to_clip = &projector.to_clip.affine().linear;
    let across = f64::from(facet.gradient[0]);
    let down = f64::from(facet.gradient[1]);
    let along_z = if projector.is_perspective {
        f64::from(nearness) - across * f64::from(x) - down * f64::from(y)
    } else {
        1.0 / projector.depth(0.0)
    };
    let away = Vector3::new(
        across * to_clip.m11,
        down * to_clip.m22,
        across * to_clip.m13 + down * to_clip.m23 + along_z,
    );
    (away * (-1.0 / away.norm())).cast()
}
