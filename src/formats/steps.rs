//! The second kind of reader, for a file or a folder that holds many times.

use super::format::Up;
use crate::error::Result;
use crate::sink::Sink;
use std::path::Path;

/// An open series. It can keep what its steps share, such as the mesh.
pub trait StepReader: Send + Sync {
    /// Returns the time of each step, in rising order.
    fn times(&self) -> &[f64];

    /// Reads the step at this place among the times. Several threads may read at once.
    fn read(&self, step: usize, sink: &mut Sink) -> Result<()>;
}

pub struct SeriesFormat {
    pub name: &'static str,
    /// Says whether a path is of this format. It is asked about every file in a folder, so it must be cheap.
    pub claims: fn(&Path) -> bool,
    pub up: Up,
    /// Lists the steps without reading any. It is called again whenever new steps are looked for.
    pub open: fn(&Path) -> Result<Box<dyn StepReader>>,
}
