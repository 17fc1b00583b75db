//! A picture, or a flight, as a file. A picture is made whole in memory before it is written.

mod drawing;
mod file;
mod flight;
mod gif;
mod raster;
mod svg;
mod trace;

pub use drawing::{Drawing, medium};
pub use file::{write_numbered_png, write_whole};
pub use flight::Recorder;
pub use gif::{GifWriter, Timing};

use crate::picture::Picture;
use crate::text::named;
use std::io;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    Ansi,
    Png,
    Svg,
    Gif,
}
named!(Kind { "txt" => Text, "ans" => Ansi, "png" => Png, "svg" => Svg, "gif" => Gif });

/// Here and for [`svg`], the picture must have been made for a [`medium`].
pub fn png(picture: &Picture) -> io::Result<Vec<u8>> {
    let pixels = raster::paint(&Drawing::of(picture))?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.data())?;
    writer.finish()?;
    Ok(bytes)
}

pub fn svg(picture: &Picture) -> String {
    svg::document(&Drawing::of(picture))
}
