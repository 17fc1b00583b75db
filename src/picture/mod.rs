//! From frames to what is seen: colours, a legend and placed labels. Every output starts here, and
//! only has to draw a [`Picture`] in its own medium.

mod background;
mod classes;
mod color_map;
mod labels;
mod legend;
mod medium;
mod object_colors;
mod palette;
mod ticks;
mod tone;

pub use background::Background;
pub use classes::class_name;
pub use color_map::{ColorMap, Coverage};
pub use medium::{Lettering, Medium, Surfaces, ascii_only};
pub use object_colors::ObjectColors;
pub use palette::{CHOSEN, ColorBy, Palette, Role};
pub use tone::{Exposure, standing_out};

use crate::render::{Frame, Paint, ValueScale};
use crate::scene::Rgb;

/// The settings by which frames are coloured.
#[derive(Clone, Copy)]
pub struct Look<'a> {
    pub color_by: ColorBy,
    pub background: Background,
    /// The background's exact colour, as far as it is known.
    pub paper: Rgb,
    pub is_monochrome: bool,
    /// Whether the two eyes' frames lie over each other, for red and cyan glasses.
    pub is_anaglyph: bool,
    /// Whether a cloud's colours are rounded to a few, so that a slow link carries fewer colour
    /// codes.
    pub saves_bytes: bool,
    /// The scale of the frames' values, if they have any.
    pub scale: Option<&'a ValueScale>,
    pub color_map: ColorMap,
    pub coverage: Coverage,
    pub object_colors: &'a ObjectColors,
    pub exposure: &'a Exposure,
    /// Whether faces are dim, so that the lines on them stand out.
    pub is_a_drawing: bool,
    /// The first and the last of the objects that are picked out.
    pub chosen: Option<[usize; 2]>,
}

/// One eye's frame, where it goes, and its colours.
pub struct Eye<'a> {
    pub frame: Frame<'a>,
    /// The column of dots where the frame begins.
    pub left: usize,
    pub palette: Palette<'a>,
    /// A copy of [`Medium::coarseness`].
    pub coarseness: usize,
}

impl Eye<'_> {
    /// Converts a position from the frame's dots to the medium's, counted from [`Self::left`].
    pub fn enlarged(&self, position: [f32; 2]) -> [f32; 2] {
        position.map(|along| along * self.coarseness as f32)
    }
}

/// A rectangle of the picture, in dots from its top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

impl Area {
    pub fn right(&self) -> usize {
        self.left + self.width
    }

    pub fn bottom(&self) -> usize {
        self.top + self.height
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
}

/// A patch of the legend.
#[derive(Clone, Copy, Debug)]
pub struct Swatch {
    pub area: Area,
    pub color: Rgb,
    /// The paint that the patch stands for, for an output that has no colour.
    pub paint: Paint,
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
}

impl<'a> Picture<'a> {
    /// Creates a picture from frames, each paired with the column of dots where it begins.
    pub fn new(
        frames: impl IntoIterator<Item = (usize, Frame<'a>)>,
        look: Look<'a>,
        medium: Medium,
    ) -> Self {
        let eye = |(number, (left, frame))| Eye {
            frame,
            left,
            palette: Palette::new(frame, look, number),
            coarseness: medium.coarseness,
        };
        let eyes = frames.into_iter().enumerate().map(eye).collect();
        let mut picture = Self { medium, look, eyes, texts: Vec::new(), swatches: Vec::new() };
        legend::add(&mut picture);
        labels::add(&mut picture);
        picture
    }
}
