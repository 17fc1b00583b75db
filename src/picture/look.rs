//! The settings by which frames are coloured.

use super::{Area, Background, Chart, ColorMap, Coverage, Exposure, Margins, ObjectColors};
use crate::render::ValueScale;
use crate::scene::{Parts, Rgb};
use crate::text::named;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColorBy {
    /// The stated colours, kept readable and faded with depth.
    #[default]
    Auto,
    /// The stated colours exactly.
    File,
    Depth,
    /// The height along the up axis. It reaches the palette as [`crate::render::Paint::Value`].
    Height,
    Object,
}
named!(ColorBy { "auto" => Auto, "file" => File, "depth" => Depth, "height" => Height, "object" => Object });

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
    /// The scene's parts, if they are of several inputs.
    pub of_several_inputs: Option<&'a Parts>,
    pub object_colors: &'a ObjectColors,
    pub exposure: &'a Exposure,
    /// Whether faces are dim, so that the lines on them stand out.
    pub is_a_drawing: bool,
    /// The width of points in dots, if the user has stated it.
    pub point_size: Option<f32>,
    /// The first and the last of the objects that are picked out.
    pub chosen: Option<[usize; 2]>,
    pub title: Option<&'a str>,
    /// The time in a simulation, which a figure states.
    pub time: Option<f64>,
    pub margins: Margins,
    pub headings: &'a [Heading],
    pub charts: &'a [Chart],
}

/// The words at the top of a pane, or of a picture that has no panes.
pub struct Heading {
    pub area: Area,
    pub name: Option<String>,
    /// The few words that say what has been derived, such as a warp's factor.
    pub captions: Vec<String>,
}
