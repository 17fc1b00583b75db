//! A painted picture, and its PNG.

use crate::picture::Area;
use crate::scene::Rgb;
use std::io;

pub struct Image {
    pub width: usize,
    pub height: usize,
    /// Row by row.
    pub pixels: Vec<Rgb>,
    /// The colour where there is nothing.
    pub paper: Rgb,
}

/// Whether time or bytes are the dearer. Neither loses anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Quick,
    Small,
}

impl Image {
    pub fn rows_in(&self, area: Area) -> impl Iterator<Item = &[Rgb]> {
        let rows = self.pixels.chunks(self.width).skip(area.top).take(area.height);
        rows.map(move |row| &row[area.left..area.right()])
    }

    pub fn cropped(&self, area: Area) -> Self {
        let pixels = self.rows_in(area).collect::<Vec<_>>().concat();
        Self { width: area.width, height: area.height, pixels, paper: self.paper }
    }

    pub fn png(&self, packing: Packing) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(match packing {
            Packing::Quick => png::Compression::Fast,
            Packing::Small => png::Compression::Balanced,
        });
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(bytes)
    }
}
