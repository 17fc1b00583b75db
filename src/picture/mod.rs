//! From frames to what is seen: colours, a legend and placed labels. Every output starts here, and
//! only has to draw a [`Picture`] in its own medium.

mod area;
mod background;
mod captions;
mod chart;
mod chart_axis;
mod chart_layout;
mod classes;
mod color_bar;
mod color_map;
mod inputs;
mod labels;
mod layout;
mod legend;
mod look;
mod medium;
mod object_colors;
mod palette;
mod ticks;
mod tone;

pub use area::Area;
pub use background::Background;
pub use chart::{Chart, Curve};
pub use classes::{class_name, spell_value};
pub use color_map::{ColorMap, Coverage};
pub use layout::{Alignment, Eye, Picture, Plot, Swatch, Text};
pub use look::{ColorBy, Heading, Look};
pub use medium::{DepthRange, Lettering, Margins, Medium, Strip, Surfaces, ascii_only};
pub use object_colors::ObjectColors;
pub use palette::{CHOSEN, Palette, Role};
pub use tone::{Exposure, standing_out};

use crate::render::Frame;

impl<'a> Picture<'a> {
    /// Creates a picture from frames, each paired with the column and the row where it begins.
    pub fn new(
        frames: impl IntoIterator<Item = ([usize; 2], Frame<'a>)>,
        look: Look<'a>,
        medium: Medium,
    ) -> Self {
        let eye = |(number, ([left, top], frame)): (usize, ([usize; 2], Frame<'a>))| {
            let mut palette = Palette::new(frame, look, number);
            palette.depths = medium.strip.map_or(palette.depths, |strip| strip.depths);
            Eye { frame, left, top, palette, coarseness: medium.coarseness }
        };
        let eyes = frames.into_iter().enumerate().map(eye).collect();
        let mut picture =
            Self { medium, look, eyes, texts: Vec::new(), swatches: Vec::new(), plots: Vec::new() };
        legend::add(&mut picture);
        captions::add(&mut picture);
        labels::add(&mut picture);
        chart_layout::add(&mut picture);
        picture
    }
}
