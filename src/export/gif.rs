//! A looping GIF of whatever moves.

use super::drawing::Drawing;
use super::raster;
use crate::scene::{Rgb, distance};
use rayon::prelude::*;
use std::io;
use std::time::Duration;

/// Frames are drawn one by one, and then this many are painted and compressed on all cores.
const FRAMES_A_BATCH: usize = 8;
/// GIF counts time in hundredths of a second, and browsers slow down any delay under two.
const TICKS_A_SECOND: f64 = 100.0;
const SHORTEST_DELAY: f64 = 2.0;
const PALETTE_SIZE: usize = 256;
/// Colours that agree in this many bits of each channel count as one.
const CHANNEL_BITS: u32 = 5;

/// How a loop is cut into frames.
#[derive(Clone, Copy)]
pub struct Timing {
    pub frames: usize,
    /// The last frame is one step short of the end, which in a loop is the first frame again.
    pub step: Duration,
    delay: u16,
}

impl Timing {
    pub fn new(seconds: f64, frames_a_second: u32) -> Self {
        let delay = (TICKS_A_SECOND / f64::from(frames_a_second)).round().max(SHORTEST_DELAY);
        let frames = (seconds * TICKS_A_SECOND / delay).round().max(1.0);
        Self {
            frames: frames as usize,
            step: Duration::from_secs_f64(seconds / frames),
            delay: delay as u16,
        }
    }
}

pub struct GifWriter {
    encoder: gif::Encoder<Vec<u8>>,
    delay: u16,
    waiting: Vec<Drawing>,
}

impl GifWriter {
    pub fn new(width: u16, height: u16, timing: Timing) -> io::Result<Self> {
        let mut encoder =
            gif::Encoder::new(Vec::new(), width, height, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self { encoder, delay: timing.delay, waiting: Vec::new() })
    }

    pub fn add(&mut self, drawing: Drawing) -> io::Result<()> {
        self.waiting.push(drawing);
        if self.waiting.len() >= FRAMES_A_BATCH {
            self.write_waiting()?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<Vec<u8>> {
        self.write_waiting()?;
        self.encoder.into_inner().map_err(io::Error::other)
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        let delay = self.delay;
        let frames: io::Result<Vec<_>> =
            self.waiting.par_drain(..).map(|drawing| encode(&drawing, delay)).collect();
        for frame in frames? {
            self.encoder.write_lzw_pre_encoded_frame(&frame).map_err(io::Error::other)?;
        }
        Ok(())
    }
}

fn encode(drawing: &Drawing, delay: u16) -> io::Result<gif::Frame<'static>> {
    let pixels = raster::paint(drawing)?;
    let (palette, indices) = quantise(pixels.data().as_chunks().0);
    let width = pixels.width() as u16;
    let height = pixels.height() as u16;
    let mut frame = gif::Frame::from_palette_pixels(width, height, indices, palette.concat(), None);
    frame.delay = delay;
    frame.make_lzw_pre_encoded();
    Ok(frame)
}

/// Pixels of nearly one colour.
#[derive(Clone, Copy, Default)]
struct Bin {
    count: u32,
    /// The first that fell in it: for the background, exactly its own.
    color: Rgb,
}

/// A palette of the commonest colours, and each pixel's index in it. Line art has few colours, and
/// the `gif` crate's quantiser spends most of an export on them.
fn quantise(pixels: &[[u8; 4]]) -> (Vec<Rgb>, Vec<u8>) {
    let bin_of = |pixel: &[u8; 4]| {
        pixel[..3].iter().fold(0, |bin, channel| {
            bin << CHANNEL_BITS | usize::from(channel >> (8 - CHANNEL_BITS))
        })
    };
    let mut bins = vec![Bin::default(); 1 << (3 * CHANNEL_BITS)];
    for pixel in pixels {
        let bin = &mut bins[bin_of(pixel)];
        if bin.count == 0 {
            bin.color = [pixel[0], pixel[1], pixel[2]];
        }
        bin.count += 1;
    }
    let mut commonest: Vec<&Bin> = bins.iter().filter(|bin| bin.count > 0).collect();
    commonest.sort_by_key(|bin| std::cmp::Reverse(bin.count));
    let palette: Vec<Rgb> = commonest.iter().take(PALETTE_SIZE).map(|bin| bin.color).collect();

    let nearest = |bin: &Bin| match bin.count {
        0 => 0,
        _ => (0..palette.len())
            .min_by_key(|index| distance(palette[*index], bin.color))
            .unwrap_or(0) as u8,
    };
    let index_of_bin: Vec<u8> = bins.iter().map(nearest).collect();
    let indices = pixels.iter().map(|pixel| index_of_bin[bin_of(pixel)]).collect();
    (palette, indices)
}
