//! A palette fitted to an image, by Wu's method. There is no dithering: it would shimmer from frame
//! to frame, and break up the runs that sixel and GIF are compressed by.

use super::Image;
use crate::scene::Rgb;
use quantette::deps::palette::Srgb;
use quantette::wu::{BinnerU8x3, WuU8x3, WuU8x3ColorMap};
use quantette::{IndexedColorMap, PaletteSize};

/// For each channel. With fewer, smooth light on one colour would show bands.
const BINS: usize = 64;
const PAPER: u8 = 0;

pub struct Quantizer {
    /// The paper comes first, and is exact.
    palette: Vec<Rgb>,
    /// For the other colours. `None` if there is none.
    map: Option<WuU8x3ColorMap<Srgb<u8>, BINS, BINS, BINS>>,
}

impl Quantizer {
    pub const MOST_COLORS: usize = 256;

    pub fn fitted_to(image: &Image, colors: usize) -> Self {
        let inked = image.pixels.iter().filter(|pixel| **pixel != image.paper);
        let inked: Vec<Srgb<u8>> = inked.map(|pixel| Srgb::from(*pixel)).collect();
        let others = colors.clamp(2, Self::MOST_COLORS) - 1;
        let histogram = WuU8x3::run_slice(&inked, BinnerU8x3::new()).ok();
        let map = histogram.map(|wu| wu.color_map(PaletteSize::from_u8_clamped(others as u8)));
        let mut palette = vec![image.paper];
        palette.extend(map.iter().flat_map(|map| map.palette().iter()).map(|c| Rgb::from(*c)));
        Self { palette, map }
    }

    pub fn palette(&self) -> &[Rgb] {
        &self.palette
    }

    #[inline]
    pub fn index(&self, color: Rgb) -> u8 {
        match &self.map {
            Some(map) if color != self.palette[usize::from(PAPER)] => {
                map.palette_index(&color.into()) + 1
            }
            _ => PAPER,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through_palette(pixels: &[Rgb], colors: usize) -> Vec<Rgb> {
        let image = Image { width: pixels.len(), height: 1, pixels: pixels.into(), paper: [1, 2, 3] };
        let quantizer = Quantizer::fitted_to(&image, colors);
        assert!(quantizer.palette().len() <= colors);
        pixels.iter().map(|pixel| quantizer.palette()[usize::from(quantizer.index(*pixel))]).collect()
    }

    #[test]
    fn a_few_colours_stay_exact_and_so_does_bare_paper() {
        let few = [[1, 2, 3], [255, 0, 0], [1, 2, 3], [0, 90, 200], [2, 2, 3]];
        assert_eq!(through_palette(&few, 16), few);
        assert_eq!(through_palette(&[[1, 2, 3]; 4], 16), [[1, 2, 3]; 4]);
    }

    #[test]
    fn sixteen_colours_are_spent_along_a_ramp() {
        let ramp: Vec<Rgb> = (0..=255).map(|level| [level, level / 2, 40]).collect();
        // Fifteen even steps would be off by 9 at most. Halving gives some steps twice the length.
        for (wanted, found) in ramp.iter().zip(through_palette(&ramp, 16)) {
            assert!(wanted[0].abs_diff(found[0]) <= 17, "{wanted:?} became {found:?}");
        }
    }
}
