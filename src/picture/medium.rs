//! What a picture must know about the output that will show it.

use crate::camera::Viewport;
use std::borrow::Cow;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug)]
pub struct Medium {
    /// The whole picture, with room for both eyes.
    pub viewport: Viewport,
    /// The width of the finest line that the output can show, in dots. An image draws its lines
    /// this wide.
    pub line_width: f32,
    /// The number of the output's dots, on each axis, that one of a frame's dots stands for. It is
    /// 1 unless there is a hurry, or the output is huge.
    pub coarseness: usize,
    /// The rows to draw, if only the surface of a strip of an image is wanted.
    pub strip: Option<Strip>,
    /// Whether the output draws lines from their exact ends, and not dot by dot.
    pub draws_strokes: bool,
    pub surfaces: Surfaces,
    pub lettering: Lettering,
}

/// Some rows of an image that is too large to draw at once.
#[derive(Clone, Copy, Debug)]
pub struct Strip {
    pub top: usize,
    pub bottom: usize,
    /// The whole image's depths, so that all its strips are coloured alike.
    pub depths: DepthRange,
}

/// The depths over which colours change.
#[derive(Clone, Copy, Debug)]
pub struct DepthRange {
    /// The greatest nearness on the frame.
    pub nearest: f32,
    pub spread: f32,
}

impl Medium {
    /// Returns whether the output has strokes and no tone.
    pub fn is_for_a_pen(&self) -> bool {
        self.draws_strokes && self.surfaces == Surfaces::Stippled
    }
}

/// The way that an output shows faces and dense clouds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surfaces {
    Stippled,
    InCells,
    InPixels,
}

/// The size of text, and where it can go. Sizes are in dots, across and down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lettering {
    /// The size of a narrow character, with the space around it. It is a whole number of steps.
    pub character: [usize; 2],
    /// Text can begin only at multiples of this: a cell, or a pixel.
    pub step: [usize; 2],
    pub is_ascii: bool,
}

/// The rows of text that a picture keeps clear of the scene, at its top and its bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Margins {
    pub top: usize,
    pub bottom: usize,
}

impl Margins {
    const FIGURE_TITLE_ROWS: usize = 2;
    const COLOR_BAR_ROWS: usize = 4;
    /// A figure with fewer rows has the small legend that a terminal has.
    const FEWEST_ROWS_FOR_A_BAR: usize = 16;

    pub fn new(
        viewport: Viewport,
        lettering: Lettering,
        has_title: bool,
        has_color_bar: bool,
    ) -> Self {
        let rows = viewport.height / lettering.character[1];
        let title_rows = if lettering.is_of_a_figure() { Self::FIGURE_TITLE_ROWS } else { 1 };
        let has_a_large_bar =
            has_color_bar && lettering.is_of_a_figure() && rows >= Self::FEWEST_ROWS_FOR_A_BAR;
        Self {
            top: if has_title && rows > 2 * title_rows { title_rows } else { 0 },
            bottom: if has_a_large_bar { Self::COLOR_BAR_ROWS } else { 0 },
        }
    }
}

impl Lettering {
    /// Returns whether text can go anywhere, as in an export, and is in no grid of cells.
    pub fn is_of_a_figure(&self) -> bool {
        self.step == [1, 1]
    }

    /// Returns text as this medium can hold it.
    pub fn spell<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.is_ascii { ascii_only(text) } else { text.into() }
    }

    pub fn width_of(&self, text: &str) -> usize {
        text.width() * self.character[0]
    }
}

/// Returns the text with a question mark for each character that is not ASCII.
pub fn ascii_only(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    text.graphemes(true).map(|grapheme| if grapheme.is_ascii() { grapheme } else { "?" }).collect()
}
