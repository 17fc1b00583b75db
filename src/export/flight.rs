//! Writing a flight as it happens, so that a dropped connection loses nothing.

use crate::camera::{FLIGHT_HEADER, flight_line};
use crate::error::Error;
use crate::viewer::Viewer;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

pub struct Recorder {
    path: PathBuf,
    /// Made with the first event, so that a run that fails to load keeps an earlier flight.
    file: Option<File>,
}

impl Recorder {
    /// Refuses to replace anything but a flight: `--record model.obj` is an easy slip.
    pub fn new(path: &Path) -> Result<Self, Error> {
        let mut start = Vec::new();
        if path.is_file() {
            File::open(path)
                .and_then(|file| file.take(14).read_to_end(&mut start))
                .map_err(|error| placed(error.into(), path))?;
        }
        if !FLIGHT_HEADER.as_bytes().starts_with(&start) {
            return Err(placed(
                Error::new("--record would replace this file, which is not a flight"),
                path,
            ));
        }
        Ok(Self { path: path.into(), file: None })
    }

    /// Writes the events since the last call.
    pub fn collect(&mut self, viewer: &mut Viewer) -> Result<(), Error> {
        let lines: String = viewer
            .take_events()
            .iter()
            .map(|(seconds, event)| flight_line(*seconds, event))
            .collect();
        let result = match &mut self.file {
            _ if lines.is_empty() => Ok(()),
            Some(file) => file.write_all(lines.as_bytes()),
            None => File::create(&self.path).and_then(|file| {
                self.file.insert(file).write_all(format!("{FLIGHT_HEADER}\n{lines}").as_bytes())
            }),
        };
        result.map_err(|error| placed(error.into(), &self.path))
    }
}

fn placed(error: Error, path: &Path) -> Error {
    error.in_source(&path.to_string_lossy())
}
