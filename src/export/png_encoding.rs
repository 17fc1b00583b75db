//! An image as a PNG, in full colour or in a palette.

use super::{Image, Quantizer};
use crate::picture::Area;
use crate::scene::Rgb;
use indexmap::IndexSet;
use std::borrow::Cow;
use std::io;

/// A choice between saving time and saving bytes. Neither packing loses anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Quick,
    Small,
}

impl Image {
    pub fn png(&self, packing: Packing) -> io::Result<Vec<u8>> {
        self.png_with_holes(packing, &[])
    }

    /// Encodes the image as a PNG that is transparent in the holes.
    pub fn png_with_holes(&self, packing: Packing, holes: &[Area]) -> io::Result<Vec<u8>> {
        // One colour stands for transparency, which is a quarter less to compress than alpha. A pixel
        // that has it becomes paper, which is one step away.
        let key = [self.paper[0], self.paper[1], self.paper[2] ^ 1];
        let mut pixels = Cow::from(&self.pixels);
        if !holes.is_empty() {
            for pixel in pixels.to_mut().iter_mut().filter(|pixel| **pixel == key) {
                *pixel = self.paper;
            }
            self.fill(pixels.to_mut(), holes, key);
        }
        self.encode(pixels.as_flattened(), |encoder| {
            encoder.set_color(png::ColorType::Rgb);
            if !holes.is_empty() {
                encoder.set_trns(key.map(|channel| u16::from(channel).to_be_bytes()).concat());
            }
            encoder.set_compression(match packing {
                Packing::Quick => png::Compression::Fast,
                Packing::Small => png::Compression::Balanced,
            });
        })
    }

    /// Encodes the image as a PNG with just the palette's colours that it uses, at about a third of
    /// the size. The palette must leave room for one more colour, which marks the holes.
    pub fn png_in_palette(&self, quantizer: &Quantizer, holes: &[Area]) -> io::Result<Vec<u8>> {
        const HOLE: u8 = 0;
        let mut used = IndexSet::new();
        let first = u8::from(!holes.is_empty());
        let renumbered = |pixel: &Rgb| used.insert_full(quantizer.index(*pixel)).0 as u8 + first;
        let mut indices: Vec<u8> = self.pixels.iter().map(renumbered).collect();
        self.fill(&mut indices, holes, HOLE);
        let palette = used.iter().flat_map(|index| quantizer.palette()[usize::from(*index)]);
        let of_holes = self.paper.into_iter().filter(|_| !holes.is_empty());
        let depth = match used.len() + usize::from(first) {
            ..=4 => png::BitDepth::Two,
            5..=16 => png::BitDepth::Four,
            _ => png::BitDepth::Eight,
        };
        let bits = depth as usize;
        let byte = |pixels: &[u8]| {
            pixels.iter().zip(1..).map(|(index, place)| index << (8 - place * bits)).sum()
        };
        let packed: Vec<u8> =
            indices.chunks(self.width).flat_map(|row| row.chunks(8 / bits).map(byte)).collect();
        self.encode(&packed, |encoder| {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_depth(depth);
            encoder.set_palette(Vec::from_iter(of_holes.chain(palette)));
            if !holes.is_empty() {
                // This sets the opacity of the first colour.
                encoder.set_trns(vec![0]);
            }
            // Differences between indices mean nothing.
            encoder.set_filter(png::Filter::NoFilter);
        })
    }

    /// Sets `values`, which has one entry for each pixel, to `value` within each area.
    fn fill<T: Copy>(&self, values: &mut [T], areas: &[Area], value: T) {
        for area in areas {
            for row in values.chunks_mut(self.width).skip(area.top).take(area.height) {
                row[area.left..area.right()].fill(value);
            }
        }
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
