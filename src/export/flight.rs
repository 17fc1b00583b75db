//! Writing a flight as it happens, so that a dropped connection loses nothing.

use crate::camera::{Event, FLIGHT_HEADER, flight_line, scale_line};
use crate::error::{Error, Result};
use crate::survey::Stretch;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The bytes that a flight of any version begins with.
const SIGNATURE: &str = "wirefly flight";

pub struct Recorder {
    path: PathBuf,
    /// The file, which is made with the first event, so that a run that fails to load keeps an
    /// earlier flight.
    file: Option<File>,
    /// The stretch that the file last stated.
    stretch: Stretch,
}

impl Recorder {
    /// Creates a recorder. It refuses to replace anything but a flight: `--record model.obj` is an
    /// easy slip.
    pub fn new(path: &Path) -> Result<Self> {
        let is_free = crate::file::is_absent_or_of_kind(path, SIGNATURE);
        if !is_free.map_err(|error| placed(error.into(), path))? {
            let refusal = Error::new("--record would replace this file, which is not a flight");
            return Err(placed(refusal, path));
        }
        Ok(Self { path: path.into(), file: None, stretch: Stretch::NONE })
    }

    /// Appends events, each paired with its time in seconds.
    pub fn write(&mut self, events: &[(f64, Event)], stretch: Stretch) -> Result<()> {
        if events.is_empty() {
            return Ok(());
        }
        let mut lines = String::new();
        if stretch != self.stretch {
            self.stretch = stretch;
            lines += &scale_line(&stretch.factors());
        }
        lines.extend(events.iter().map(|(seconds, event)| flight_line(*seconds, event)));
        self.append(&lines).map_err(|error| placed(error.into(), &self.path))
    }

    fn append(&mut self, lines: &str) -> io::Result<()> {
        match &mut self.file {
            Some(file) => file.write_all(lines.as_bytes()),
            None => {
                let file = self.file.insert(File::create(&self.path)?);
                file.write_all(format!("{FLIGHT_HEADER}\n{lines}").as_bytes())
            }
        }
    }
}

fn placed(error: Error, path: &Path) -> Error {
    error.in_source(&path.to_string_lossy())
}
