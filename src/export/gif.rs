//! A looping GIF of whatever moves.

use super::{Drawing, Quantizer, paint};
use rayon::prelude::*;
use std::io;
use std::time::Duration;

/// Frames are drawn one by one, and then this many are painted and compressed on all cores.
const FRAMES_A_BATCH: usize = 8;
/// A batch of large frames is shorter, to stay within memory.
const PIXELS_A_BATCH: usize = 1 << 23;
/// GIF counts time in hundredths of a second, and browsers slow down any delay under two.
const TICKS_A_SECOND: f64 = 100.0;
const SHORTEST_DELAY: f64 = 2.0;

/// The way that a loop is cut into frames.
#[derive(Clone, Copy)]
pub struct Timing {
    pub frames: usize,
    /// The time between frames. The last frame is one step short of the end, which in a loop is the
    /// first frame again.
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

    /// Creates the timing for `frames` frames, each of which is shown for about `seconds`.
    pub fn of_frames(frames: usize, seconds: f64) -> Self {
        let delay = (seconds * TICKS_A_SECOND).round().max(SHORTEST_DELAY) as u16;
        Self { frames, step: Duration::from_secs_f64(f64::from(delay) / TICKS_A_SECOND), delay }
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
        let pixels = drawing.pixels.len();
        self.waiting.push(drawing);
        if self.waiting.len() >= FRAMES_A_BATCH || self.waiting.len() * pixels >= PIXELS_A_BATCH {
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
            self.waiting.par_drain(..).map(|drawing| encode(drawing, delay)).collect();
        for frame in frames? {
            self.encoder.write_lzw_pre_encoded_frame(&frame).map_err(io::Error::other)?;
        }
        Ok(())
    }
}

fn encode(drawing: Drawing, delay: u16) -> io::Result<gif::Frame<'static>> {
    let image = paint(drawing)?;
    let quantizer = Quantizer::fitted_to(&image, Quantizer::MOST_COLORS);
    let indices: Vec<u8> = image.pixels.iter().map(|pixel| quantizer.index(*pixel)).collect();
    let palette = quantizer.palette().as_flattened();
    let mut frame = gif::Frame::from_palette_pixels(
        image.width as u16,
        image.height as u16,
        indices,
        palette,
        None,
    );
    frame.delay = delay;
    frame.make_lzw_pre_encoded();
    Ok(frame)
}
