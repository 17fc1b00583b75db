//! Noticing that files have changed.

use crate::file::{Stamp, stamp};
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

/// The time between polls of the files. Unlike change notices, polling works on network mounts and
/// across renames.
pub const WATCH_INTERVAL: Duration = Duration::from_millis(200);
/// A save has finished when nothing changes for this long. A job may write for ever, so after this
/// many tries the file is read as it is.
const SETTLE_INTERVAL: Duration = Duration::from_millis(40);
const SETTLE_TRIES: usize = 25;

/// Files, and how each stood when it was last read.
#[derive(Clone, Default)]
pub struct Watched {
    paths: Vec<PathBuf>,
    stamps: Vec<Option<Stamp>>,
}

impl Watched {
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            if !self.paths.contains(&path) {
                self.stamps.push(stamp(&path));
                self.paths.push(path);
            }
        }
    }

    /// Waits until a file has been saved, and returns the file that changed first.
    pub fn wait_for_a_save(&mut self) -> PathBuf {
        let saved = loop {
            let mut files = self.paths.iter().zip(&self.stamps);
            match files.find(|(path, known)| stamp(path) != **known) {
                Some((path, _)) => break path.clone(),
                None => thread::sleep(WATCH_INTERVAL),
            }
        };
        self.restamp();
        for _ in 0..SETTLE_TRIES {
            thread::sleep(SETTLE_INTERVAL);
            if !self.restamp() {
                break;
            }
        }
        saved
    }

    /// Stamps the files afresh, and returns whether any has changed.
    pub fn restamp(&mut self) -> bool {
        let now: Vec<_> = self.paths.iter().map(|path| stamp(path)).collect();
        let has_changed = now != self.stamps;
        self.stamps = now;
        has_changed
    }
}
