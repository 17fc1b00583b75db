//! Making a dense cloud readable. Drawn point by point it would be a solid blob, so where points
//! are dense they are treated as a surface. Near points hide far ones, and the surface is lit by
//! its slope and by eye-dome lighting, which darkens a dot by how far its neighbours stand in front
//! of it.

use super::frame::{Canvas, Dot, Mark, Slope};
use super::shade::{Normal, brightness, light};
use super::{Finish, RenderRequest};
use crate::camera::Viewport;
use crate::scene::Style;

/// The fewest points in view that may be drawn as a surface. Fewer are too few to make a blob, and
/// are always drawn point by point.
const FEWEST_FOR_A_SURFACE: usize = 3000;
/// Points are dense enough for a surface where this many of the 5×5 dots around have one.
const ENOUGH_FOR_A_SURFACE: u8 = 13;
/// Where this many of the 5×5 dots have a point, the points are not yet a surface, but they hide
/// what is behind them.
const ENOUGH_TO_HIDE: u8 = 8;
/// A point this many dots behind the surface that its neighbours make is hidden by it.
const THICKNESS: f32 = 5.0;
/// A neighbour casts a shadow once it stands this many dots in front. A smaller rise is only the
/// surface's own slope.
const SHADOW_START: f32 = 3.0;
/// The further rise, in dots, at which a neighbour's shadow is fullest.
const SHADOW_SPAN: f32 = 6.0;
/// The darkening for each dot of a rise that casts a shadow.
const SHADOW_STRENGTH: f32 = 0.5;
/// The steps to the neighbours that light is judged from.
const LIGHT_STEPS: [(isize, isize); 8] =
    [(-2, 0), (2, 0), (0, -2), (0, 2), (-1, -1), (1, -1), (-1, 1), (1, 1)];
/// The sum of the squares of [`LIGHT_STEPS`] on each axis.
const SQUARED_STEPS: f32 = 12.0;
/// The buffers have a border of empty dots, so that no neighbour needs a bounds check of its own.
const BORDER: usize = 2;

#[derive(Default)]
pub struct EyeDome {
    /// The length of a row, with its border.
    stride: usize,
    /// The nearness of the surface that the points make.
    surface: Vec<f32>,
    /// For each dot, the number of dots around it that have a point.
    density: Vec<u8>,
    spare_surface: Vec<f32>,
    spare_density: Vec<u8>,
}

impl EyeDome {
    /// Adds `points`, the nearest in each dot, to the canvas. `count` is how many were in view.
    pub fn add_points(
        &mut self,
        request: &RenderRequest,
        count: usize,
        points: &Canvas,
        canvas: &mut Canvas,
    ) {
        let has_no_stipple = request.finish != Finish::Stipple
            || matches!(request.style, Style::Wire | Style::Points);
        if count < FEWEST_FOR_A_SURFACE || has_no_stipple {
            for (index, dot) in points.dots.iter().enumerate() {
                if dot.mark != Mark::Empty {
                    canvas.plot(index, *dot);
                }
            }
            return;
        }
        let viewport = request.projector.viewport;
        self.find_surface(points, &viewport);
        for row in 0..viewport.height {
            for column in 0..viewport.width {
                if let Some(dot) = self.dot_at(request, points, column, row) {
                    canvas.plot(row * viewport.width + column, dot);
                }
            }
        }
    }

    /// Returns what shows in one dot: its own point, a piece of surface, or nothing.
    #[inline]
    fn dot_at(
        &self,
        request: &RenderRequest,
        points: &Canvas,
        column: usize,
        row: usize,
    ) -> Option<Dot> {
        let viewport = &request.projector.viewport;
        let padded = (row + BORDER) * self.stride + column + BORDER;
        let nearness = self.surface[padded];
        if nearness == f32::NEG_INFINITY {
            return None;
        }
        let index = row * viewport.width + column;
        let own = points.dots[index];
        let per_dot = request.projector.nearness_per_dot(nearness);
        // A dot with no point is infinitely far, so a hole in the surface counts as hidden too.
        let is_hidden = nearness - own.nearness > THICKNESS * per_dot;
        let is_sparse = self.density[padded] < ENOUGH_FOR_A_SURFACE;
        if is_sparse {
            return (!is_hidden || self.density[padded] < ENOUGH_TO_HIDE).then_some(own);
        }
        // The surface takes its paint from the nearest neighbour, where its own point is not on it.
        let mut source = own;
        if is_hidden {
            for other in viewport.around(index, 1).map(|other| points.dots[other.index]) {
                if other.beats(&source) {
                    source = other;
                }
            }
        }
        let relief = Relief { dome: self, padded, per_dot };
        let is_on_border =
            column == 0 || row == 0 || column + 1 == viewport.width || row + 1 == viewport.height;
        Some(if relief.is_rim() && !is_on_border {
            Dot { nearness, mark: Mark::Contour(relief.rim_slope()), ..source }
        } else {
            Dot { nearness, mark: Mark::Cloud, light: light(relief.brightness()), ..source }
        })
    }

    /// Counts the points around each dot, and closes the gaps between near points. It takes the
    /// nearest of each 3×3 and then the farthest of those, which fills holes and leaves slopes and
    /// rims alone.
    fn find_surface(&mut self, points: &Canvas, viewport: &Viewport) {
        self.stride = viewport.width + 2 * BORDER;
        self.surface.clear();
        self.surface.resize(self.stride * (viewport.height + 2 * BORDER), f32::NEG_INFINITY);
        for (row, dots) in points.dots.chunks(viewport.width).enumerate() {
            let padded = &mut self.surface[(row + BORDER) * self.stride + BORDER..];
            for (nearness, dot) in padded.iter_mut().zip(dots) {
                *nearness = dot.nearness;
            }
        }
        self.density.clear();
        self.density
            .extend(self.surface.iter().map(|nearness| u8::from(*nearness > f32::NEG_INFINITY)));

        let nearer = |a: f32, b: f32| if b > a { b } else { a };
        let farther = |a: f32, b: f32| if b < a { b } else { a };
        for step in [1, self.stride] {
            sweep(&mut self.density, &mut self.spare_density, step, 2, |a, b| a + b);
            sweep(&mut self.surface, &mut self.spare_surface, step, 1, nearer);
        }
        for step in [1, self.stride] {
            sweep(&mut self.surface, &mut self.spare_surface, step, 1, farther);
        }
    }
}

/// The surface around one dot.
struct Relief<'a> {
    dome: &'a EyeDome,
    padded: usize,
    per_dot: f32,
}

impl Relief<'_> {
    /// Returns how many dots further back the surface is at a neighbour, or infinity where there is
    /// no surface.
    #[inline]
    fn drop(&self, across: isize, down: isize) -> f32 {
        let other = self.padded.wrapping_add_signed(down * self.dome.stride as isize + across);
        (self.dome.surface[self.padded] - self.dome.surface[other]) / self.per_dot
    }

    /// Returns whether the surface ends here: against nothing, or against something well behind it.
    fn is_rim(&self) -> bool {
        [(1, 0), (-1, 0), (0, 1), (0, -1)].into_iter().any(|(across, down)| {
            let drop = self.drop(across, down);
            if drop <= THICKNESS {
                return false;
            }
            // A drop that goes on, or that the slope so far foretold, is only a steep surface.
            let slope_before = self.drop(-across, -down).abs();
            let slope_after = (self.drop(2 * across, 2 * down) - drop).abs();
            drop > THICKNESS + 2.0 * slope_before.max(slope_after).min(THICKNESS)
        })
    }

    /// Returns the slope of the rim, which is at right angles to the way that the surface falls
    /// off.
    fn rim_slope(&self) -> Slope {
        let reach = BORDER as isize;
        let mut off_across = 0;
        let mut off_down = 0;
        for down in -reach..=reach {
            for across in -reach..=reach {
                if self.drop(across, down) > 2.0 * THICKNESS {
                    off_across += across;
                    off_down += down;
                }
            }
        }
        Slope::of_step(-off_down as f32, off_across as f32)
    }

    fn brightness(&self) -> f32 {
        let mut shadow = 0.0;
        let mut rightwards = 0.0;
        let mut downwards = 0.0;
        for (across, down) in LIGHT_STEPS {
            let drop = self.drop(across, down);
            let rise = if drop == f32::INFINITY { 0.0 } else { -drop };
            shadow += (rise - SHADOW_START).clamp(0.0, SHADOW_SPAN);
            rightwards += rise.clamp(-THICKNESS, THICKNESS) * across as f32;
            downwards += rise.clamp(-THICKNESS, THICKNESS) * down as f32;
        }
        // The normal comes from the slopes that fit best by least squares.
        let normal = Normal::new(-rightwards / SQUARED_STEPS, downwards / SQUARED_STEPS, -1.0);
        brightness(&normal.normalize()) / (1.0 + shadow * SHADOW_STRENGTH)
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
        for (value, later) in values.iter_mut().zip(&before[shift..]) {
            *value = combine(*value, *later);
        }
        for (value, earlier) in values[shift..].iter_mut().zip(&*before) {
            *value = combine(*value, *earlier);
        }
    }
}
