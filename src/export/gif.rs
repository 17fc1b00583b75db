//! A looping GIF of whatever moves.

use super::drawing::Drawing;
use super::raster;
use crate::viewer::Viewer;
use rayon::prelude::*;
use std::io;
use std::time::Duration;

const FRAMES_A_BATCH: usize = 8;

pub struct Film {
    pub seconds: f64,
    pub frames_a_second: u32,
}

impl Film {
    /// `progress` is told the share that is done.
    pub fn shoot(&self, viewer: &mut Viewer, mut progress: impl FnMut(f64)) -> io::Result<Vec<u8>> {
        // GIF counts in hundredths of a second, and browsers slow down anything under two.
        let delay = (100.0 / f64::from(self.frames_a_second)).round().max(2.0);
        let frames = (self.seconds * 100.0 / delay).round().max(1.0) as usize;
        // The last frame stops one step short of the end, which in a loop is the first frame again.
        let step = Duration::from_secs_f64(self.seconds / frames as f64);
        let (width, height) = (viewer.viewport().width as u16, viewer.viewport().height as u16);

        let mut encoder =
            gif::Encoder::new(Vec::new(), width, height, &[]).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        for done in (0..frames).step_by(FRAMES_A_BATCH) {
            progress(done as f64 / frames as f64);
            let next = |_| (Drawing::of(viewer), viewer.advance(step)).0;
            let drawings: Vec<Drawing> =
                (done..frames.min(done + FRAMES_A_BATCH)).map(next).collect();
            let encode = |drawing| {
                let (palette, indices) = quantise(raster::paint(drawing)?.data().as_chunks().0);
                let mut frame =
                    gif::Frame::from_palette_pixels(width, height, indices, palette, None);
                frame.delay = delay as u16;
                frame.make_lzw_pre_encoded();
                Ok(frame)
            };
            for frame in drawings.par_iter().map(encode).collect::<io::Result<Vec<_>>>()? {
                encoder.write_lzw_pre_encoded_frame(&frame).map_err(io::Error::other)?;
            }
        }
        encoder.into_inner().map_err(io::Error::other)
    }
}

/// A palette of the commonest colours, at five bits a channel, and each pixel's index in it. Line
/// art has few colours, and the `gif` crate's quantiser spends most of an export on them.
fn quantise(pixels: &[[u8; 4]]) -> (Vec<u8>, Vec<u8>) {
    let bin = |pixel: &[u8; 4]| {
        pixel[..3].iter().fold(0, |bin, value| bin << 5 | usize::from(value >> 3))
    };
    // A count, and the first colour that fell in the bin: for the background, exactly its own.
    let mut bins = vec![(0u32, [0u8; 3]); 1 << 15];
    for pixel in pixels.iter().rev() {
        bins[bin(pixel)] = (bins[bin(pixel)].0 + 1, [pixel[0], pixel[1], pixel[2]]);
    }
    let mut commonest: Vec<_> = bins.iter().filter(|(count, _)| *count > 0).collect();
    commonest.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    let palette: Vec<[u8; 3]> = commonest.iter().take(256).map(|(_, color)| *color).collect();
    let nearest = |(count, color): &(u32, [u8; 3])| {
        let candidates = if *count > 0 { 0..palette.len() } else { 0..0 };
        candidates.min_by_key(|index| crate::scene::distance(palette[*index], *color)).unwrap_or(0)
            as u8
    };
    let indices: Vec<u8> = bins.iter().map(nearest).collect();
    (palette.concat(), pixels.iter().map(|pixel| indices[bin(pixel)]).collect())
}
