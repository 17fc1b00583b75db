//! Making a dense cloud readable. Drawn point by point it would be a solid blob, so where points
//! crowd they are treated as a surface: near ones hide far ones, and it is lit by its slope and by
//! eye-dome lighting, which darkens a dot by how far its neighbours stand in front of it.

use super::Shot;
use super::frame::{Canvas, Dot, Mark};
use super::plan::Plan;
use super::shade::{Normal, brightness};
use crate::scene::Style;

/// A cloud with fewer points in view is always drawn point by point.
const FEWEST_FOR_A_MASS: usize = 3000;
/// Points crowd where this many of the 5×5 dots around are lit.
const CROWD: u8 = 13;
/// A point this many dots behind the surface that its neighbours make is hidden by it.
const THICKNESS: f32 = 5.0;

/// Its buffers have a border of empty dots, so that no neighbour needs a bounds check of its own.
#[derive(Default)]
pub struct EyeDome {
    surface: Vec<f32>,
    lit: Vec<u8>,
    spare_surface: Vec<f32>,
    spare_lit: Vec<u8>,
}

const BORDER: usize = 2;

impl EyeDome {
    /// Adds `splats`, the nearest point in each dot, to the canvas.
    pub fn resolve(&mut self, shot: &Shot, plan: &Plan, splats: &Canvas, canvas: &mut Canvas) {
        if plan.points < FEWEST_FOR_A_MASS || matches!(shot.style, Style::Wire | Style::Points) {
            return splats
                .dots
                .iter()
                .enumerate()
                .for_each(|(index, dot)| canvas.plot(index, *dot));
        }
        let (width, height) = (splats.width, shot.projector.viewport.height);
        let stride = width + 2 * BORDER;
        self.find_surface(splats, height, stride);
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column)))
        {
            let (index, padded) = (row * width + column, (row + BORDER) * stride + column + BORDER);
            let (nearness, own) = (self.surface[padded], splats.dots[index]);
            if nearness == f32::NEG_INFINITY {
                continue;
            }
            let per_dot = shot.projector.nearness_per_dot(nearness);
            let is_hidden = nearness - own.nearness > THICKNESS * per_dot;
            if self.lit[padded] < CROWD {
                if !is_hidden || self.lit[padded] < CROWD * 2 / 3 {
                    canvas.plot(index, own);
                }
                continue;
            }
            let nearby = super::frame::around(&shot.projector.viewport, index, 1)
                .map(|(other, ..)| splats.dots[other]);
            let source = if is_hidden {
                nearby.fold(own, |best, dot| if dot.beats(&best) { dot } else { best })
            } else {
                own
            };
            let on_frame_edge = column == 0 || row == 0 || column + 1 == width || row + 1 == height;
            let is_rim = self.is_rim(padded, stride, per_dot);
            let mark = if is_rim && !on_frame_edge {
                Mark::Contour(self.rim_direction(padded, stride, per_dot))
            } else {
                Mark::Mass((self.tone(padded, stride, per_dot) * 255.0) as u8)
            };
            canvas.plot(index, Dot { nearness, mark, ..source });
        }
    }

    /// Counts the lit dots around each, and closes the gaps between near points: the nearest of
    /// each 3×3, then the farthest of those, which fills holes and leaves slopes and rims alone.
    fn find_surface(&mut self, splats: &Canvas, height: usize, stride: usize) {
        let length = stride * (height + 2 * BORDER);
        self.surface.clear();
        self.surface.resize(length, f32::NEG_INFINITY);
        for (row, dots) in splats.dots.chunks(splats.width).enumerate() {
            let padded = &mut self.surface[(row + BORDER) * stride + BORDER..];
            padded.iter_mut().zip(dots).for_each(|(nearness, dot)| *nearness = dot.nearness);
        }
        self.lit.clear();
        self.lit
            .extend(self.surface.iter().map(|nearness| u8::from(*nearness > f32::NEG_INFINITY)));
        for step in [1, stride] {
            sweep(&mut self.lit, &mut self.spare_lit, step, 2, |a, b| a + b);
            sweep(
                &mut self.surface,
                &mut self.spare_surface,
                step,
                1,
                |a, b| if b > a { b } else { a },
            );
        }
        for step in [1, stride] {
            sweep(
                &mut self.surface,
                &mut self.spare_surface,
                step,
                1,
                |a, b| if b < a { b } else { a },
            );
        }
    }

    /// Whether the surface ends here: against nothing, or against something well behind it.
    fn is_rim(&self, padded: usize, stride: usize, per_dot: f32) -> bool {
        let drop = |step: isize| {
            (self.surface[padded] - self.surface[padded.wrapping_add_signed(step)]) / per_dot
        };
        // A drop that goes on, or that the slope so far foretold, is only a steep surface.
        [1, -1, stride as isize, -(stride as isize)].into_iter().any(|step| {
            drop(step) == f32::INFINITY
                || drop(step)
                    > THICKNESS
                        + 2.0
                            * drop(-step)
                                .abs()
                                .max((drop(2 * step) - drop(step)).abs())
                                .min(THICKNESS)
        })
    }

    /// At right angles to the way that the surface falls off.
    fn rim_direction(&self, padded: usize, stride: usize, per_dot: f32) -> u8 {
        let steps = (-2..=2).flat_map(|dy| (-2..=2).map(move |dx| (dx, dy)));
        let is_off = |(dx, dy): &(isize, isize)| {
            self.surface[padded]
                - self.surface[padded.wrapping_add_signed(dy * stride as isize + dx)]
                > 2.0 * THICKNESS * per_dot
        };
        let (across, down) =
            steps.filter(is_off).fold((0, 0), |(across, down), (dx, dy)| (across + dx, down + dy));
        Mark::degrees(-down as f32, across as f32)
    }

    fn tone(&self, padded: usize, stride: usize, per_dot: f32) -> f32 {
        let (mut shadow, mut rightwards, mut downwards) = (0.0, 0.0, 0.0);
        for (dx, dy) in [(-2, 0), (2, 0), (0, -2), (0, 2), (-1, -1), (1, -1), (-1, 1), (1, 1)] {
            let other = self.surface[padded.wrapping_add_signed(dy * stride as isize + dx)];
            let rise = if other == f32::NEG_INFINITY {
                0.0
            } else {
                (other - self.surface[padded]) / per_dot
            };
            shadow += (rise - 3.0).clamp(0.0, 6.0);
            rightwards += rise.clamp(-5.0, 5.0) * dx as f32;
            downwards += rise.clamp(-5.0, 5.0) * dy as f32;
        }
        // Twelve is the sum of the squared steps on each axis: these are least-squares slopes.
        let normal = Normal::new(-rightwards / 12.0, downwards / 12.0, -1.0).normalize();
        brightness(&normal) / (1.0 + shadow * 0.5)
    }
}

/// Combines each value with those up to `reach` steps to either side.
fn sweep<T: Copy>(
    values: &mut [T],
    before: &mut Vec<T>,
    step: usize,
    reach: usize,
    combine: impl Fn(T, T) -> T,
) {
    before.clear();
    before.extend_from_slice(values);
    for shift in (1..=reach).map(|count| count * step) {
        values
            .iter_mut()
            .zip(&before[shift..])
            .for_each(|(value, other)| *value = combine(*value, *other));
        values[shift..]
            .iter_mut()
            .zip(&*before)
            .for_each(|(value, other)| *value = combine(*value, *other));
    }
}
