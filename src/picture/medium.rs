//! What a picture must know about the output that will show it.

use crate::camera::Viewport;
use std::borrow::Cow;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, Debug)]
pub struct Medium {
    /// The whole picture, with room for both eyes.
    pub viewport: Viewport,
    /// How many dots wide the finest line is that it can show.
    pub line_width: f32,
    /// How many of its dots, on each axis, one of a frame's stands for. It is 1 unless there is a hurry.
    pub coarseness: usize,
    /// Whether it draws lines from their exact ends, and not dot by dot.
    pub draws_strokes: bool,
    pub surfaces: Surfaces,
    pub lettering: Lettering,
}

impl Medium {
    /// Whether it has strokes and no tone.
    pub fn is_for_a_pen(&self) -> bool {
        self.draws_strokes && self.surfaces == Surfaces::Stippled
    }
}

/// How an output shows faces and crowded clouds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surfaces {
    Stippled,
    InCells,
    InPixels,
}

/// The size of text, and where it can go. Sizes are in dots, across and down.
#[derive(Clone, Copy, Debug)]
pub struct Lettering {
    /// A narrow character, with the space around it. It is a whole number of steps.
    pub character: [usize; 2],
    /// Text can begin only at multiples of this: a cell, or a pixel.
    pub step: [usize; 2],
    pub is_ascii: bool,
}

impl Lettering {
    /// Text as this medium can hold it.
    pub fn spell<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.is_ascii { ascii_only(text) } else { text.into() }
    }

    pub fn width_of(&self, text: &str) -> usize {
        text.width() * self.character[0]
    }
}

/// With a question mark for each character that is not ASCII.
pub fn ascii_only(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    text.graphemes(true).map(|grapheme| if grapheme.is_ascii() { grapheme } else { "?" }).collect()
}
