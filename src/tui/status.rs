//! The updates that the feed hands to the view: a document, and the status of its inputs.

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
    /// A channel that asks for the next update when it is dropped.
    pub done: Sender<()>,
}

#[derive(Clone, Default)]
pub struct Status {
    pub is_streaming: bool,
    /// The extent of the preview that is shown, while an input is not yet whole.
    pub preview: Option<Extent>,
    pub skipped: u64,
    pub first_skipped: Vec<Error>,
    /// The error that stopped a source from being read.
    pub failure: Option<Error>,
    /// The error for which the last reload was not taken.
    pub stale: Option<Error>,
    /// The step of a series that is shown.
    pub page: Option<Page>,
    /// The way that the producer ended.
    pub exit: Option<Exit>,
}

/// A step as it is shown.
#[derive(Clone)]
pub struct Page {
    /// The step's index in the series, counted from 0.
    pub place: usize,
    pub count: usize,
    pub name: String,
    /// The error that left the step empty.
    pub error: Option<Error>,
    /// Whether the steps are playing, so that this one will soon be gone.
    pub is_passing: bool,
    /// Whether the step has been dropped, to make room for the one that is being read.
    pub is_emptied: bool,
}

impl Status {
    /// Returns whether the scene will soon be replaced, so that preparing it for motion would be
    /// wasted.
    pub fn is_passing(&self) -> bool {
        self.is_streaming
            || self.preview.is_some()
            || self.page.as_ref().is_some_and(|it| it.is_passing)
    }

    pub fn broken_step(&self) -> Option<&Error> {
        self.page.as_ref()?.error.as_ref()
    }
}
