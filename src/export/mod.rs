//! A picture, or a flight, as a file. A picture is made whole in memory before it is written.

mod drawing;
mod flight;
mod font;
mod gif;
mod image;
mod png_encoding;
mod quantizer;
mod raster;
mod svg;
mod trace;

pub use drawing::{Drawing, medium};
pub use flight::Recorder;
pub use gif::{GifWriter, Timing};
pub use image::Image;
pub use png_encoding::Packing;
pub use quantizer::{Quantizer, Tolerance};
pub use raster::paint;
pub use svg::document as svg;

use crate::text::named;
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    Ansi,
    Png,
    Svg,
    Gif,
    /// A table of the numbers, and no picture.
    Csv,
}
named!(Kind { "txt" => Text, "ans" => Ansi, "png" => Png, "svg" => Svg, "gif" => Gif, "csv" => Csv });

pub fn png(drawing: Drawing) -> io::Result<Vec<u8>> {
    paint(drawing)?.png(Packing::Small)
}
