//! A painted picture, and its PNG.

use super::Quantizer;
use crate::picture::Area;
use crate::scene::Rgb;
use indexmap::IndexSet;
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
        self.encode(self.pixels.as_flattened(), |encoder| {
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_compression(match packing {
                Packing::Quick => png::Compression::Fast,
                Packing::Small => png::Compression::Balanced,
            });
        })
    }

    /// About a third of the size, with just those of the palette's colours that it uses.
    pub fn png_in_palette(&self, quantizer: &Quantizer) -> io::Result<Vec<u8>> {
        let mut used = IndexSet::new();
        let renumbered = |pixel: &Rgb| used.insert_full(quantizer.index(*pixel)).0 as u8;
        let indices: Vec<u8> = self.pixels.iter().map(renumbered).collect();
        let palette = used.iter().flat_map(|index| quantizer.palette()[usize::from(*index)]);
        self.encode(&indices, |encoder| {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette(palette.collect::<Vec<u8>>());
            // Differences between indices mean nothing.
            encoder.set_filter(png::Filter::NoFilter);
        })
    }

    fn encode(
        &self,
        data: &[u8],
        configure: impl FnOnce(&mut png::Encoder<&mut Vec<u8>>),
    ) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        configure(&mut encoder);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(data)?;
        writer.finish()?;
        Ok(bytes)
    }
}
