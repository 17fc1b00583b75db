//! The z-buffer of dots, where the nearest mark wins whatever the order of drawing.

use super::layers::Layer;
use crate::camera::{Projector, Viewport};
use crate::render::Ink;
use std::sync::Arc;

/// The part number of marks that belong to the screen and not to the scene.
pub const OVERLAY: u32 = u32::MAX;

/// What put a dot there. Outputs coarser than braille choose their glyphs by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Empty,
    /// Part of a lit face, with its brightness. The output decides how to show a tone.
    Shade(u8),
    /// Part of a cloud too dense to draw point by point, with its brightness.
    Mass(u8),
    /// Part of an outline found on the frame, with its direction, as for a line.
    Contour(u8),
    /// Part of a line, with its direction: degrees anticlockwise from level, below 180.
    Line(u8),
    Point,
}

impl Mark {
    /// The direction of a step on the frame, where y runs down.
    pub(super) fn degrees(across: f32, down: f32) -> u8 {
        ((-down).atan2(across).to_degrees().round() as i32).rem_euclid(180) as u8
    }

    /// Whether the dot is simply on, as against empty or a tone.
    pub fn is_solid(self) -> bool {
        matches!(self, Self::Contour(_) | Self::Line(_) | Self::Point)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dot {
    pub nearness: f32,
    pub ink: Ink,
    /// Which of the shot's parts drew it.
    pub part: u32,
    pub mark: Mark,
}

impl Dot {
    pub const EMPTY: Self =
        Self { nearness: f32::NEG_INFINITY, ink: Ink::NONE, part: 0, mark: Mark::Empty };

    /// Ties go by what the dots look like, so that order cannot matter.
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        self.nearness > other.nearness
            || self.nearness == other.nearness
                && (self.ink, self.mark, self.part) > (other.ink, other.mark, other.part)
    }
}

/// A visible stretch of a line, between exact positions on the frame.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    pub ends: [[f32; 2]; 2],
    /// What its middle looks like.
    pub dot: Dot,
}

#[derive(Clone, Debug)]
pub struct PlacedLabel {
    pub position: [f32; 2],
    pub text: Arc<str>,
    pub dot: Dot,
}

/// A finished picture.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub projector: Projector,
    /// Row by row from the top left.
    pub dots: &'a [Dot],
    /// Nearest first.
    pub labels: &'a [PlacedLabel],
    /// Empty unless the shot was traced.
    pub strokes: &'a [Stroke],
}

impl Frame<'_> {
    pub fn shows_the_scene(&self) -> bool {
        let labels = self.labels.iter().map(|label| &label.dot);
        self.dots.iter().chain(labels).any(|dot| dot.mark != Mark::Empty && dot.part != OVERLAY)
    }
}

#[derive(Default)]
pub struct Canvas {
    pub width: usize,
    pub dots: Vec<Dot>,
    pub strokes: Vec<Stroke>,
}

impl Canvas {
    #[inline]
    pub fn plot(&mut self, index: usize, dot: Dot) {
        if dot.beats(&self.dots[index]) {
            self.dots[index] = dot;
        }
    }
}

impl Layer for Canvas {
    fn reset(&mut self, viewport: &Viewport) {
        self.width = viewport.width;
        self.dots.clear();
        self.dots.resize(viewport.width * viewport.height, Dot::EMPTY);
        self.strokes.clear();
    }

    fn merge(&mut self, other: &Self) {
        other.dots.iter().enumerate().for_each(|(index, dot)| self.plot(index, *dot));
        self.strokes.extend(&other.strokes);
    }
}

/// The dots within `reach` of (x, y) on both axes, itself included, as (index, dx, dy).
#[inline]
pub fn around(
    viewport: &Viewport,
    index: usize,
    reach: usize,
) -> impl Iterator<Item = (usize, i32, i32)> + use<> {
    let Viewport { width, height, .. } = *viewport;
    let (x, y) = (index % width, index / width);
    (y.saturating_sub(reach)..(y + reach + 1).min(height)).flat_map(move |row| {
        let columns = x.saturating_sub(reach)..(x + reach + 1).min(width);
        columns.map(move |column| {
            (row * width + column, column as i32 - x as i32, row as i32 - y as i32)
        })
    })
}
