//! Something to look at while a large input loads: a sample from across the file if it can seek, and
//! otherwise what has come so far. A preview is only shown, and has no bearing on the scene that is read.

use super::Sink;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::input::seekable::Seekable;
use crate::scene::GroupBuilder;
use std::time::{Duration, Instant};

/// A load that is quicker shows nothing but its result.
const FIRST_WAIT: Duration = Duration::from_millis(250);
/// Each preview of what has come waits for this share of the time so far, so that they slow the load little.
const WAIT_SHARE: f32 = 0.5;
const LONGEST_WAIT: Duration = Duration::from_secs(3);
/// A smaller cloud is read about as soon as its sample could be shown.
const FEWEST_SAMPLED_POINTS: u64 = 500_000;
/// A sample has one point in this many, up to a number that fills any terminal.
const POINTS_FOR_EACH_SAMPLED: u64 = 20;
const MOST_IN_A_SAMPLE: u64 = 400_000;
/// A mesh's sample is only points, so it is worth showing only if the mesh will be a while.
const LEAST_SAMPLED_MESH_BYTES: u64 = 128 << 20;
const VERTICES_IN_A_SAMPLE: u64 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Sample,
    SoFar,
}

/// When the next preview of what has come so far is due.
#[derive(Clone, Copy)]
pub struct Timing {
    began: Instant,
    due: Instant,
}

impl Timing {
    pub fn from_now() -> Self {
        let began = Instant::now();
        Self { began, due: began + FIRST_WAIT }
    }
}

/// How many points to sample from a cloud. `None` if it is too small to need it.
pub fn sample_size(points: u64) -> Option<u64> {
    (points >= FEWEST_SAMPLED_POINTS)
        .then(|| (points / POINTS_FOR_EACH_SAMPLED).min(MOST_IN_A_SAMPLE))
}

impl Sink<'_> {
    /// Shows the points that `read` puts in a sink of its own, if someone is waiting and the input is a
    /// plain file. If it fails, the load will meet the same fault and tell it.
    pub fn sample(
        &mut self,
        input: &Input,
        read: impl FnOnce(&mut Seekable, &mut Sink) -> Result<()>,
    ) {
        let is_wanted = self.timing.is_some() && input.is_verbatim();
        let Some(mut file) = is_wanted.then(|| self.host.seekable()).flatten() else { return };
        let mut inner = Sink::new(self.host, self.options, self.budget, false);
        inner.hints = self.hints.clone();
        inner.timing = None;
        inner.is_muted = true;
        if read(&mut file, &mut inner).is_ok() && inner.geometry.weight().elements > 0 {
            self.host.preview(inner.geometry.finish(), &inner.hints, Extent::Sample);
            self.timing = None;
        }
    }

    /// Likewise for a mesh. `read` is told about how many of its vertices to give as points.
    pub fn sample_vertices(
        &mut self,
        input: &Input,
        read: impl FnOnce(&mut Seekable, u64, &mut Sink) -> Result<()>,
    ) {
        self.sample(input, |file, sink| match file.length {
            ..LEAST_SAMPLED_MESH_BYTES => Ok(()),
            _ => read(file, VERTICES_IN_A_SAMPLE, sink),
        });
    }

    pub(super) fn preview_if_due(&mut self) {
        let Some(timing) = &mut self.timing else { return };
        if Instant::now() < timing.due {
            return;
        }
        let mut all = GroupBuilder::default();
        for builder in self.set_aside.iter().chain([&self.geometry]) {
            all.add(builder.clone().finish());
        }
        let all = all.finish();
        if all.weight.elements > 0 {
            self.host.preview(all, &self.hints, Extent::SoFar);
        }
        timing.due = Instant::now() + timing.began.elapsed().mul_f32(WAIT_SHARE).min(LONGEST_WAIT);
    }
}
