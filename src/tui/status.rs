//! What the feed hands to the view: a document, and how its inputs stand.

use crate::error::Error;
use crate::producer::Exit;
use crate::sink::Extent;
use crate::stage::Document;
use crate::viewer::Arrival;
use std::sync::mpsc::Sender;

pub struct Update {
    pub document: Document,
    pub arrival: Arrival,
    pub status: Status,
    /// Dropping this asks for the next update.
    pub done: Sender<()>,
}

#[derive(Clone, Default)]
pub struct Status {
    pub is_streaming: bool,
    /// What is shown, while it is not yet the whole of an input.
    pub preview: Option<Extent>,
    pub skipped: u64,
    pub first_skipped: Vec<Error>,
    /// What stopped a source from being read.
    pub failure: Option<Error>,
    /// Why the last reload was not taken.
    pub stale: Option<Error>,
    /// Which step of a series this is.
    pub page: Option<Page>,
    /// How the producer ended.
    pub exit: Option<Exit>,
}

/// A step as it is shown.
#[derive(Clone)]
pub struct Page {
    /// Its place in the series, counted from 0.
    pub place: usize,
    pub count: usize,
    pub name: String,
    /// The reason that it is empty.
    pub error: Option<Error>,
    /// Whether the steps are playing, so that it will soon be gone.
    pub is_passing: bool,
}

impl Status {
    /// Whether the scene will soon be replaced, so that preparing it for motion would be wasted.
    pub fn is_passing(&self) -> bool {
        self.is_streaming
            || self.preview.is_some()
            || self.page.as_ref().is_some_and(|it| it.is_passing)
    }

    pub fn broken_step(&self) -> Option<&Error> {
        self.page.as_ref()?.error.as_ref()
    }
}
