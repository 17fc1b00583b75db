//! Previews to look at while a large input loads: a sample from across the file if it can seek, and
//! otherwise what has come so far. A preview is only shown, and has no bearing on the scene that is
//! read.

use super::Sink;
use super::host::Extent;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::input::seekable::Seekable;

/// The size of the smallest cloud that is sampled. A smaller one is read about as soon as its
/// sample could be shown.
const FEWEST_SAMPLED_POINTS: u64 = 500_000;
/// The number of a cloud's points for each one in its sample.
const POINTS_FOR_EACH_SAMPLED: u64 = 20;
/// The most points in a sample, which are enough to fill any terminal.
const MOST_IN_A_SAMPLE: u64 = 400_000;
/// The size of the smallest mesh that is sampled. Its sample is only points, so it is worth showing
/// only if the mesh will be a while.
const LEAST_SAMPLED_MESH_BYTES: u64 = 128 << 20;
const VERTICES_IN_A_SAMPLE: u64 = 200_000;

/// Returns how many points to sample from a cloud, or `None` if it is too small to need a sample.
pub fn sample_size(points: u64) -> Option<u64> {
    (points >= FEWEST_SAMPLED_POINTS)
        .then(|| (points / POINTS_FOR_EACH_SAMPLED).min(MOST_IN_A_SAMPLE))
}

impl Sink<'_> {
    /// Opens the input once more, if it is a plain file whose bytes are those of `input`.
    pub fn seekable(&self, input: &Input) -> Option<Seekable> {
        input.is_verbatim().then(|| self.host.seekable()).flatten()
    }

    /// Returns whether the input is a pipe, and someone is waiting to look at it.
    pub fn is_a_watched_pipe(&self) -> bool {
        self.host.is_a_watched_pipe()
    }

    /// Shows the points that `read` puts in a sink of its own, if someone is waiting and the input is a
    /// plain file. If it fails, the load will meet the same fault and tell it.
    pub fn sample(
        &mut self,
        input: &Input,
        read: impl FnOnce(&mut Seekable, &mut Sink) -> Result<()>,
    ) {
        let Some(mut file) = self.timing.as_ref().and_then(|_| self.seekable(input)) else {
            return;
        };
        let mut inner = Sink::new(self.host, self.options, self.budget, false);
        inner.hints = self.hints.clone();
        inner.timing = None;
        inner.is_muted = true;
        if read(&mut file, &mut inner).is_ok() && inner.geometry.weight().elements > 0 {
            self.host.preview(inner.geometry.finish(), &inner.hints, Extent::Sample);
            self.timing = None;
        }
    }

    /// Shows a sample of a large mesh, as [`Self::sample`] does of a cloud. `read` is told about
    /// how many vertices to give as points.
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
}
