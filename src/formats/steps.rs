//! The second kind of reader, for a file or a folder that holds many times.

use super::format::Up;
use crate::error::{Error, Result};
use crate::sink::Sink;
use crate::text::counted;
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

/// Reads a series that is beside other files or on a pipe, and so is not paged through.
pub fn read_first_time(series: &impl StepReader, sink: &mut Sink) -> Result<()> {
    let times = series.times().len() as u64;
    if times > 1 {
        let cause = format!("only the first of {} is read", counted(times, "time"));
        sink.warn(Error::new(cause).hint("name the file alone to page through them"));
    }
    if times > 0 { series.read(0, sink) } else { Ok(()) }
}
