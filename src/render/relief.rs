//! Shape from depth alone. A closed cloud is lit by its slope and by eye-dome lighting, which
//! darkens a sample by how far its neighbours stand in front of it.

use super::RenderRequest;
use super::frame::{Dot, Mark};
use super::shade::{Normal, light, soft_brightness};
use crate::camera::Projector;
use rayon::prelude::*;

/// A sample that is this many samples behind the surface that its neighbours make is seen through a
/// pinhole.
const THICKNESS: f32 = 4.0;
/// Slopes are judged over this share of the frame's height, so that a scan's noise looks alike at
/// any size.
const REACH_SHARE: f32 = 1.0 / 200.0;
/// A rise of more than this for each sample is a step to another thing, and not a slope.
const STEEPEST: f32 = 5.0;
/// A step casts its fullest shadow when it is this many times as high as its neighbour is far.
const FULL_SHADOW: f32 = 8.0;
/// A step that is less than this many times as high as its neighbour is far casts no shadow. It is
/// only the roughness of a surface.
const NO_SHADOW: f32 = 0.7;
/// The rate at which the light fades with the overhang.
const SHADOW_STRENGTH: f32 = 6.0;
/// A wider shadow, of this many reaches, makes larger things stand out from the ground.
const WIDE_REACHES: usize = 3;

#[derive(Default)]
pub struct Relief {
    nearness: Vec<f32>,
    closed: Vec<f32>,
    spare: Vec<f32>,
    patches: Vec<(usize, Dot)>,
}

impl Relief {
    /// Fills the pinholes between the clouds' samples, and lights them.
    pub fn close_and_light(&mut self, request: &RenderRequest, samples: &mut [Dot]) {
        let projector = &request.projector;
        let width = projector.viewport.width;
        self.nearness.clear();
        self.nearness.extend(samples.iter().map(|sample| match sample.mark {
            Mark::Cloud => sample.nearness,
            _ => f32::NEG_INFINITY,
        }));
        self.close(width);
        self.patch(projector, samples);

        let depths = Depths::new(request, &self.closed);
        samples.par_chunks_mut(width).enumerate().for_each(|(row, samples)| {
            for (column, sample) in samples.iter_mut().enumerate() {
                if sample.mark == Mark::Cloud {
                    sample.light = light(depths.brightness(column, row));
                }
            }
        });
    }

    /// Takes the nearest of each 3×3 and then the farthest of those, which fills holes and leaves
    /// slopes and rims alone.
    fn close(&mut self, width: usize) {
        let nearer = |a: f32, b: f32| if b > a { b } else { a };
        let farther = |a: f32, b: f32| if b < a { b } else { a };
        self.closed.clone_from(&self.nearness);
        spread(&mut self.closed, &mut self.spare, width, nearer);
        spread(&mut self.closed, &mut self.spare, width, farther);
    }

    /// Gives each pinhole the paint of the neighbour that is closest to the surface there.
    fn patch(&mut self, projector: &Projector, samples: &mut [Dot]) {
        let patch_at = |(index, (closed, sample)): (usize, (&f32, &Dot))| {
            let is_a_hole =
                closed - sample.nearness > THICKNESS * projector.nearness_per_dot(*closed);
            if *closed == f32::NEG_INFINITY || !is_a_hole {
                return None;
            }
            let apart = |other: &usize| (self.nearness[*other] - closed).abs();
            let around = projector.viewport.around(index, 1).map(|other| other.index);
            let source = around.min_by(|a, b| apart(a).total_cmp(&apart(b)))?;
            Some((index, Dot { nearness: *closed, ..samples[source] }))
        };
        self.patches.clear();
        self.patches
            .par_extend(self.closed.par_iter().zip(&*samples).enumerate().filter_map(patch_at));
        for (index, dot) in &self.patches {
            samples[*index] = *dot;
        }
    }
}

/// Combines each value with the eight around it.
fn spread(
    values: &mut [f32],
    before: &mut Vec<f32>,
    width: usize,
    combine: impl Fn(f32, f32) -> f32,
) {
    let mut sweep = |values: &mut [f32], step: usize| {
        before.clear();
        before.extend_from_slice(values);
        for (value, later) in values.iter_mut().zip(&before[step..]) {
            *value = combine(*value, *later);
        }
        for (value, earlier) in values[step..].iter_mut().zip(&*before) {
            *value = combine(*value, *earlier);
        }
    };
    for row in values.chunks_mut(width) {
        sweep(row, 1);
    }
    sweep(values, width);
}

/// Returns the distance to a neighbour, in samples.
fn reach(projector: &Projector) -> usize {
    (projector.whole.height as f32 * REACH_SHARE).round().max(1.0) as usize
}

/// Returns how many rows away a sample may still change another's light.
pub fn widest_reach(projector: &Projector) -> usize {
    /// Closing the pinholes looks this much further.
    const CLOSING: usize = 2;
    WIDE_REACHES * reach(projector) + CLOSING
}

/// A frame's nearness, as heights towards the eye.
pub struct Depths<'a> {
    projector: &'a Projector,
    nearness: &'a [f32],
    /// The distance to a neighbour, in samples.
    reach: usize,
}

impl<'a> Depths<'a> {
    pub fn new(request: &'a RenderRequest, nearness: &'a [f32]) -> Self {
        let projector = &request.projector;
        Self { projector, nearness, reach: reach(projector) }
    }

    /// Returns how far a sample is overhung, from 0 on a plane or a ridge to 1 at the foot of high
    /// steps all around.
    #[inline]
    pub fn overhang(&self, column: usize, row: usize) -> f32 {
        overhang(&self.rises(column, row, self.reach))
    }

    #[inline]
    fn brightness(&self, column: usize, row: usize) -> f32 {
        let near = self.rises(column, row, self.reach);
        let wide = self.rises(column, row, WIDE_REACHES * self.reach);
        let [across, down, falling, rising] = near.map(slope);
        let [wide_across, wide_down, ..] = wide.map(slope);
        // The slopes are fitted by least squares over the diagonals too, and the wider slopes calm
        // the noise.
        let rightwards = (across + falling + rising + wide_across) / 4.0;
        let downwards = (down + falling - rising + wide_down) / 4.0;
        let normal = Normal::new(-rightwards, downwards, -1.0).normalize();
        let shadow = (overhang(&near) + overhang(&wide)) / 2.0;
        soft_brightness(&normal) / (1.0 + SHADOW_STRENGTH * shadow)
    }

    /// Returns how far the neighbours before and after stand in front of a sample, for each sample
    /// that they are away. The four pairs are across, down, and on the falling and the rising
    /// diagonal. A rise is negative infinity where there is nothing.
    #[inline(always)]
    fn rises(&self, column: usize, row: usize, reach: usize) -> [[f32; 2]; 4] {
        let width = self.projector.viewport.width;
        let left = column.saturating_sub(reach);
        let right = (column + reach).min(width - 1);
        let top = row.saturating_sub(reach) * width;
        let level = row * width;
        let bottom = (row + reach).min(self.projector.viewport.height - 1) * width;
        let own = self.nearness[level + column];
        let scale = (self.projector.nearness_per_dot(own) * reach as f32).recip();
        let rise = |index: usize| (self.nearness[index] - own) * scale;
        [
            [rise(level + left), rise(level + right)],
            [rise(top + column), rise(bottom + column)],
            [rise(top + left), rise(bottom + right)],
            [rise(bottom + left), rise(top + right)],
        ]
    }
}

/// Returns the slope that the rises before and after make. A side that steps to another thing is
/// left out.
#[inline(always)]
fn slope([before, after]: [f32; 2]) -> f32 {
    match (before.abs() < STEEPEST, after.abs() < STEEPEST) {
        (true, true) => (after - before) / 2.0,
        (true, false) => -before,
        (false, true) => after,
        // A surface that is steep on both sides, and the same way, is seen nearly edge on.
        (false, false) if before * after < 0.0 => STEEPEST.copysign(after),
        (false, false) => 0.0,
    }
}

/// Returns the overhang that four pairs of rises make. On a plane the rises before and after
/// cancel, however steep it is.
#[inline(always)]
fn overhang(rises: &[[f32; 2]; 4]) -> f32 {
    let of_pair = |[before, after]: &[f32; 2]| (before + after - NO_SHADOW).clamp(0.0, FULL_SHADOW);
    rises.iter().map(of_pair).sum::<f32>() / (rises.len() as f32 * FULL_SHADOW)
}
