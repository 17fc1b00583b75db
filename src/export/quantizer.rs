//! A palette fitted to an image, by Wu's method. There is no dithering: it would shimmer from frame
//! to frame, and break up the runs that sixel and GIF are compressed by.

use super::Image;
use crate::scene::{Rgb, distance};
use quantette::PaletteSize;
use quantette::color_map::IndexedColorMap;
use quantette::deps::palette::Srgb;
use quantette::wu::{BinnerU8x3, WuU8x3, WuU8x3ColorMap};

/// The number of the histogram's bins for each channel. With fewer, smooth light on one colour
/// would show bands.
const BINS: usize = 64;
/// The greatest error in hue that any sampled pixel may have, as a squared distance.
const GREATEST_HUE_ERROR: u32 = 3 * 24 * 24;
/// A palette is judged on this many pixels.
const SAMPLE: usize = 20_000;

/// How close a palette must come to its image. Errors are squared distances.
#[derive(Clone, Copy)]
pub struct Tolerance {
    fewest_colors: usize,
    mean_error: u32,
    greatest_error: u32,
    /// At an edge an error cannot be seen, if it is this many times smaller than the step.
    masking: u32,
}

impl Tolerance {
    /// The mean is about one step of sixel's, a hundredth, in each channel.
    pub const FINE: Self =
        Self { fewest_colors: 8, mean_error: 3 * 3 * 3, greatest_error: 3 * 24 * 24, masking: 25 };
    /// Smooth light shows faint bands, and a line's edge has three tones.
    pub const COARSE: Self =
        Self { fewest_colors: 4, mean_error: 3 * 6 * 6, greatest_error: 3 * 48 * 48, masking: 4 };
}

/// A pixel, and the greatest step from it to a neighbour.
struct Sampled {
    color: Rgb,
    step: u32,
}

type ColorMap = WuU8x3ColorMap<Srgb<u8>, BINS, BINS, BINS>;

pub struct Quantizer {
    /// The colours. The paper comes first, and is exact.
    palette: Vec<Rgb>,
    /// The map to the colours other than the paper, or `None` if the image has no others.
    map: Option<ColorMap>,
}

impl Quantizer {
    pub const MOST_COLORS: usize = 256;
    pub const PAPER: u8 = 0;

    /// Fits a palette to an image. It has no more colours than it needs, since fewer make longer
    /// runs.
    pub fn fitted_to(image: &Image, most_colors: usize) -> Self {
        Self::within(image, most_colors, Tolerance::FINE)
    }

    pub fn within(image: &Image, most_colors: usize, tolerance: Tolerance) -> Self {
        let inked = image.pixels.iter().filter(|pixel| **pixel != image.paper);
        let inked: Vec<Srgb<u8>> = inked.map(|pixel| Srgb::from(*pixel)).collect();
        let histogram = WuU8x3::run_slice(&inked, BinnerU8x3::new()).ok();
        let sampled = |at: usize| {
            let color = image.pixels[at];
            let beside =
                [1, image.width].into_iter().flat_map(|apart| [at.wrapping_sub(apart), at + apart]);
            let steps = beside.filter_map(|other| Some(distance(*image.pixels.get(other)?, color)));
            Sampled { color, step: steps.max().unwrap_or(0) }
        };
        let places = (0..image.pixels.len()).filter(|at| image.pixels[*at] != image.paper);
        let sample = Vec::from_iter(places.step_by(inked.len() / SAMPLE + 1).map(sampled));
        let most_colors = most_colors.clamp(2, Self::MOST_COLORS);
        let mut colors = tolerance.fewest_colors.min(most_colors);
        loop {
            let size = PaletteSize::from_u8_clamped((colors - 1) as u8);
            let quantizer = Self::new(image.paper, histogram.as_ref().map(|wu| wu.color_map(size)));
            if colors == most_colors || quantizer.is_close_enough(&sample, tolerance) {
                return quantizer;
            }
            colors = most_colors.min(2 * colors);
        }
    }

    fn new(paper: Rgb, map: Option<ColorMap>) -> Self {
        let others = map.iter().flat_map(|map| map.palette().iter()).map(|color| Rgb::from(*color));
        Self { palette: [paper].into_iter().chain(others).collect(), map }
    }

    fn is_close_enough(&self, sample: &[Sampled], tolerance: Tolerance) -> bool {
        let mut total = 0;
        for Sampled { color, step } in sample {
            let shown = self.palette[usize::from(self.index(*color))];
            let error = distance(*color, shown);
            let brighter: i32 = color
                .iter()
                .zip(shown)
                .map(|(own, shown)| i32::from(shown) - i32::from(*own))
                .sum();
            let of_hue = error - brighter.pow(2).cast_unsigned() / 3;
            if error > tolerance.greatest_error || of_hue > GREATEST_HUE_ERROR {
                return false;
            }
            total += error.saturating_sub(step / tolerance.masking);
        }
        total <= tolerance.mean_error * sample.len() as u32
    }

    pub fn palette(&self) -> &[Rgb] {
        &self.palette
    }

    #[inline]
    pub fn index(&self, color: Rgb) -> u8 {
        match &self.map {
            Some(map) if color != self.palette[usize::from(Self::PAPER)] => {
                map.palette_index(&color.into()) + 1
            }
            _ => Self::PAPER,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through_palette(pixels: &[Rgb], colors: usize) -> Vec<Rgb> {
        let image =
            Image { width: pixels.len(), height: 1, pixels: pixels.into(), paper: [1, 2, 3] };
        let quantizer = Quantizer::fitted_to(&image, colors);
        assert!(quantizer.palette().len() <= colors);
        pixels
            .iter()
            .map(|pixel| quantizer.palette()[usize::from(quantizer.index(*pixel))])
            .collect()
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
