//! A looping GIF of whatever moves.

use super::drawing::Drawing;
use super::raster;
use crate::viewer::Viewer;
use rayon::prelude::*;
use std::io;
use std::time::Duration;

/// The colour quantiser's trade, from 1, the most careful, to 30, the fastest.
const QUANTISER_SPEED: i32 = 10;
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
                let mut frame = gif::Frame::from_rgba_speed(
                    width,
                    height,
                    raster::paint(drawing)?.data_mut(),
                    QUANTISER_SPEED,
                );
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
