//! The second kind of reader, for a file or a folder that holds many times.

use super::format::Up;
use crate::error::{Error, Result};
use crate::file::{Stamp, stamp};
use crate::sink::Sink;
use crate::text::counted;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The most steps that a file may claim to have.
pub const MOST_STEPS: u64 = 1 << 20;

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
    pub role: Role,
    /// Lists the steps without reading any. It is called again whenever new steps are looked for.
    pub open: fn(&Path) -> Result<Box<dyn StepReader>>,
}

/// What the file of a series is to its user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It lists other files, and opens on the first.
    Index,
    /// A solver wrote it. Its first time is only what the user typed in, so it opens on its last.
    Results,
    /// It is a mesh like any other in a folder, and may have results too.
    Mesh,
}

/// What was last made, and what it was made of.
pub struct Last<Key, T>(Mutex<Option<(Key, Arc<T>)>>);

impl<Key: PartialEq, T> Last<Key, T> {
    pub const fn new() -> Self {
        Self(Mutex::new(None))
    }

    /// Runs `make`, unless the last result was of this key.
    pub fn of(&self, key: Key, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept.take().filter(|(known, _)| *known == key);
        let made = match known {
            Some((_, known)) => known,
            None => Arc::new(make()?),
        };
        *kept = Some((key, made.clone()));
        Ok(made)
    }
}

/// What was last made of some files. A series that is watched is opened again and again, so what its
/// steps share must outlast its reader.
pub type Kept<T> = Last<Vec<(PathBuf, Option<Stamp>)>, T>;

impl<T> Kept<T> {
    /// Runs `make`, unless the last result was of these files as they are now.
    pub fn of_files(&self, files: &[PathBuf], make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        self.of(files.iter().map(|path| (path.clone(), stamp(path))).collect(), make)
    }
}

/// Returns the times if they rise, and otherwise the numbers of their steps. The frequencies of
/// modes may repeat, and each analysis may begin at zero again.
pub fn rising(times: Vec<f64>) -> Vec<f64> {
    let is_in_order = times.is_sorted_by(|a, b| a < b) && times.iter().all(|it| it.is_finite());
    if is_in_order { times } else { (1..=times.len()).map(|number| number as f64).collect() }
}

/// Returns the times of several lists in order, each once.
pub fn merged(times: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut times = Vec::from_iter(times);
    times.sort_unstable_by(f64::total_cmp);
    times.dedup();
    times
}

/// Warns, if there are several steps, that only the last is read.
pub fn warn_of_earlier_steps(steps: u64, sink: &Sink) {
    if steps > 1 {
        let cause = format!("only the last of {} is read", counted(steps, "step"));
        sink.warn(Error::new(cause).hint("name the file alone to page through them"));
    }
}

/// Reads a solver's results that are beside other files or on a pipe, and so are not paged through.
pub fn read_last_time(series: &dyn StepReader, sink: &mut Sink) -> Result<()> {
    let times = series.times();
    warn_of_earlier_steps(times.len() as u64, sink);
    times.last().inspect(|time| sink.note_time(**time));
    series.read(times.len().saturating_sub(1), sink)
}

/// Reads a series that is beside other files or on a pipe, and so is not paged through.
pub fn read_first_time(series: &dyn StepReader, sink: &mut Sink) -> Result<()> {
    let times = series.times().len() as u64;
    if times > 1 {
        let cause = format!("only the first of {} is read", counted(times, "time"));
        sink.warn(Error::new(cause).hint("name the file alone to page through them"));
    }
    if times > 0 { series.read(0, sink) } else { Ok(()) }
}
