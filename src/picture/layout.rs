//! A picture, and the pieces that are laid out in it: each eye's frame, text and swatches.

use super::{Area, Lettering, Look, Medium, Palette};
use crate::camera::Viewport;
use crate::render::{Frame, Paint};
use crate::scene::Rgb;

/// One eye's frame, where it goes, and its colours.
pub struct Eye<'a> {
    pub frame: Frame<'a>,
    /// The column of dots where the frame begins.
    pub left: usize,
    /// The row where the frame begins. A strip's frame begins a little above the strip.
    pub top: usize,
    pub palette: Palette<'a>,
    /// A copy of [`Medium::coarseness`].
    pub coarseness: usize,
}

impl Eye<'_> {
    /// Converts a position from the frame's dots to the medium's, counted from the frame's corner.
    pub fn enlarged(&self, position: [f32; 2]) -> [f32; 2] {
        position.map(|along| along * self.coarseness as f32)
    }
}

/// One line of text that fills its area, and hides what is under it.
#[derive(Clone, Debug)]
pub struct Text {
    pub area: Area,
    pub text: String,
    /// The text's colour, or `None` for the foreground colour.
    pub color: Option<Rgb>,
    /// Whether the text lies on the background even over a surface, whose colour would mislead.
    pub is_of_the_legend: bool,
    pub alignment: Alignment,
}

/// The place of a proportional font's letters, which may be narrower than their area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Left,
    Centre,
    Right,
}

impl Alignment {
    /// Returns the share of the spare room that comes before the letters.
    pub fn share(self) -> f32 {
        match self {
            Self::Left => 0.0,
            Self::Centre => 0.5,
            Self::Right => 1.0,
        }
    }
}

impl Text {
    /// Makes a text in the foreground colour that lies on the background.
    pub fn plain(area: Area, text: String, alignment: Alignment) -> Self {
        Self { area, text, color: None, is_of_the_legend: true, alignment }
    }

    /// Returns the left and the right of the area, less the blanks at the text's ends.
    pub fn span(&self, lettering: Lettering) -> [f32; 2] {
        let blanks = |kept: &str| (self.text.len() - kept.len()) * lettering.character[0];
        let start = self.area.left + blanks(self.text.trim_start());
        [
            start as f32,
            self.area.right().saturating_sub(blanks(self.text.trim_end())).max(start + 1) as f32,
        ]
    }
}

/// A patch of the legend.
#[derive(Clone, Copy, Debug)]
pub struct Swatch {
    pub area: Area,
    pub color: Rgb,
    /// The paint that the patch stands for, for an output that has no colour.
    pub paint: Paint,
}

/// A line of a chart.
pub struct Plot {
    /// The corners, in dots.
    pub points: Vec<[f32; 2]>,
    /// The line's colour, or `None` for the foreground colour.
    pub color: Option<Rgb>,
}

pub struct Picture<'a> {
    pub medium: Medium,
    pub look: Look<'a>,
    /// The eyes' frames. The left eye's comes first in an anaglyph. The list is empty if there is
    /// no room.
    pub eyes: Vec<Eye<'a>>,
    /// The legend's numbers and the labels. No two overlap.
    pub texts: Vec<Text>,
    pub swatches: Vec<Swatch>,
    /// The lines of the charts. A later one lies over an earlier.
    pub plots: Vec<Plot>,
}

impl Picture<'_> {
    /// Returns the part of the medium that the charts leave, which begins at its top.
    pub fn scene_viewport(&self) -> Viewport {
        if self.look.charts.is_empty() { self.medium } else { self.medium.above_charts() }.viewport
    }
}
