//! The visible surface of outlined parts, dot by dot, and the light on it.

use super::Shot;
use super::depth::{DepthBuffer, Facet};
use super::frame::{Canvas, Dot, Mark};
use super::plan::Plan;
use crate::camera::Projector;
use nalgebra::Vector3;

pub type Normal = Vector3<f32>;

/// Brightness from 0 to 1, for a light above, to the left of and behind the viewer.
pub fn brightness(normal: &Normal) -> f32 {
    normal.dot(&Normal::new(-0.50, 0.62, -0.605)).max(0.0)
}

#[derive(Clone, Copy, Default)]
pub struct Sample {
    /// In camera space, on the viewer's side. Zero where no outline is wanted.
    pub normal: Normal,

    shaded: bool,
}

#[derive(Default)]
pub struct Surface {
    pub samples: Vec<Sample>,
    /// The indices of the outlined samples.
    pub covered: Vec<usize>,
}

impl Surface {
    pub fn sample(&mut self, shot: &Shot, plan: &Plan, depth: &DepthBuffer) -> &Self {
        self.covered.drain(..).for_each(|index| self.samples[index] = Sample::default());
        self.samples.resize(depth.nearness.len(), Sample::default());
        let width = shot.projector.viewport.width;
        for (index, nearness) in depth.nearness.iter().enumerate() {
            let Some(facet) = depth.facet(index) else { continue };
            let treatment = &plan.treatments[facet.part as usize];
            if treatment.outlined && !facet.has_edges {
                let [x, y] = centre(index, width);
                let normal = normal(&shot.projector, facet, x, y, *nearness);
                self.samples[index] = Sample { normal, shaded: treatment.shaded };
                self.covered.push(index);
            }
        }
        self
    }

    /// Gives a tone to each shaded dot that no line touches. The gap keeps the lines crisp.
    pub fn shade(&self, shot: &Shot, depth: &DepthBuffer, canvas: &mut Canvas) {
        let width = shot.projector.viewport.width;
        for &index in self.covered.iter().filter(|index| self.samples[**index].shaded) {
            let (column, last) = ((index as u32 % width as u32) as usize, self.samples.len() - 1);
            let beside = [
                index - column.min(1),
                index + usize::from(column + 1 < width),
                index.checked_sub(width).unwrap_or(index),
                if index + width <= last { index + width } else { index },
            ];
            let is_lit = |index: &usize| canvas.dots[*index].mark.is_solid();
            let Some(facet) =
                depth.facet(index).filter(|_| !is_lit(&index) && !beside.iter().any(is_lit))
            else {
                continue;
            };
            // Averaging the neighbours hides the grain of a scan, whose triangles are below a dot.
            let normal = beside
                .iter()
                .fold(self.samples[index].normal, |sum, other| sum + self.samples[*other].normal);
            let tone = brightness(&normal) / normal.norm().max(1e-6);
            let [x, y] = centre(index, width);
            let mark = Mark::Shade((tone * 255.0) as u8);
            canvas.dots[index] = Dot {
                nearness: depth.nearness[index],
                ink: facet.ink_at(x, y),
                part: facet.part,
                mark,
            };
        }
    }
}

#[inline]
pub fn centre(index: usize, width: usize) -> [f32; 2] {
    let (index, width) = (index as u32, width as u32);
    [(index % width) as f32 + 0.5, (index / width) as f32 + 0.5]
}

/// The facet's plane is gx·px + gy·py + c = nearness. Multiplied by w, that is linear in camera
/// space, and its coefficients are the normal.
fn normal(projector: &Projector, facet: &Facet, x: f32, y: f32, nearness: f32) -> Normal {
    let to_clip = &projector.to_clip.linear;
    let (across, down) = (f64::from(facet.gradient[0]), f64::from(facet.gradient[1]));
    let along_z = if projector.perspective {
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
