//! The services that a sink needs from whoever runs the reader.

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::expansion::Expansion;
use crate::input::seekable::Seekable;
use crate::input::source::Source;
use crate::limits::Weight;
use crate::scene::{Group, GroupBuilder, Hints};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Sample,
    SoFar,
}

/// The receiver of a sink's contents, which also provides other files.
pub trait Host {
    fn warn(&self, warning: Error);
    /// Notes a bad line of a live stream.
    fn skip(&self, error: Error);
    /// Applies changes to the scene, and returns its weight.
    fn publish(&self, changes: GroupBuilder, hints: &Hints) -> Weight;
    /// Notes the time in a simulation that the input is of.
    fn note_time(&self, time: f64);

    /// Returns whether the published scene has a top-level object of this name.
    fn has_object(&self, name: &str) -> bool;
    /// Returns the path of a plain file that the input names.
    fn neighbour(&self, name: &str) -> Result<PathBuf>;
    /// Returns the input, which the files that it names are beside.
    fn source(&self) -> &Source;
    /// Notes a file or a folder whose change should have the input read again.
    fn watch(&self, path: &Path);

    /// Opens a plain file that belongs to the input. Its compression and encoding are unwrapped,
    /// unless it `is_raw`.
    fn open(&self, path: &Path, is_raw: bool) -> Result<Input<'_>>;

    /// Returns the geometry of a file that the input names from inside `depth` levels of nesting.
    fn include(&self, name: &str, depth: usize) -> Result<Arc<Group>>;
    fn expansion(&self) -> &Expansion;
    /// Counts bytes that a reader has fetched from the input by seeking.
    fn note_read(&self, bytes: usize);
    /// Returns how much of the input has been read.
    fn bytes_read(&self) -> u64;

    /// Returns the memory that included files hold.
    fn included_bytes(&self) -> u64;
    /// Returns whether someone is waiting who could look at a preview.
    fn wants_previews(&self) -> bool;
    fn preview(&self, geometry: Group, hints: &Hints, extent: Extent);
    fn drop_preview(&self);

    /// Returns whether a view shows the input as it comes through a pipe.
    fn is_a_watched_pipe(&self) -> bool;

    /// Opens the input once more, if it is a plain file.
    fn seekable(&self) -> Option<Seekable>;
    /// Notes how much of the work on the bytes that have been read is done, from 0 to 1.
    fn note_share_done(&self, share: f64);
}
