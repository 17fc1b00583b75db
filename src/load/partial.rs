//! A scene as far as it has been read, which another thread may look at whenever it likes.

use crate::error::Error;
use crate::limits::Weight;
use crate::scene::{GroupBuilder, Hints, InputInfo, Scene};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

// A file can have a fault on every line, or name a file on every line. The first few tell the story.
const MOST_WARNINGS: usize = 20;
const MOST_LISTED_SKIPS: usize = 5;
const MOST_NEIGHBOURS: usize = 1000;

#[derive(Default)]
pub struct PartialScene {
    state: Mutex<State>,
    bytes_read: AtomicU64,
    /// Present for a live view. Called after each change.
    on_change: Option<Box<dyn Fn() + Send + Sync>>,
}

/// What is known once the format is.
#[derive(Clone)]
pub(super) struct Opened {
    /// The name of the object that holds everything.
    pub name: Arc<str>,
    pub format: &'static str,
    pub input: InputInfo,
}

#[derive(Clone, Default)]
struct State {
    root: GroupBuilder,
    opened: Option<Opened>,
    hints: Hints,
    has_had_geometry: bool,
    warnings: Vec<Error>,
    skipped: u64,
    first_skipped: Vec<Error>,
    /// The other files that were read on the way.
    neighbours: Vec<PathBuf>,
}

impl PartialScene {
    /// One in which worlds and tables appear as they arrive, less their bad lines.
    pub fn live(on_change: impl Fn() + Send + Sync + 'static) -> Self {
        Self { on_change: Some(Box::new(on_change)), ..Self::default() }
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }

    pub fn has_had_geometry(&self) -> bool {
        self.state().has_had_geometry
    }

    /// How many bad lines were skipped, and the first few.
    pub fn skipped(&self) -> (u64, Vec<Error>) {
        let state = self.state();
        (state.skipped, state.first_skipped.clone())
    }

    pub fn neighbours(&self) -> Vec<PathBuf> {
        self.state().neighbours.clone()
    }

    pub fn snapshot(&self) -> Scene {
        // Packing the copy is the slow part, and the loader need not wait for it.
        let state = self.state().clone();
        let Some(opened) = state.opened else { return Scene::default() };
        let mut root = state.root.finish().named(opened.name);
        root.input = Some(Box::new(opened.input));
        Scene {
            root: Arc::new(root),
            hints: state.hints,
            formats: vec![opened.format],
            warnings: state.warnings.iter().map(Error::summary).collect(),
        }
    }

    pub(super) fn is_live(&self) -> bool {
        self.on_change.is_some()
    }

    pub(super) fn progress(&self) -> &AtomicU64 {
        &self.bytes_read
    }

    pub(super) fn begin(&self, opened: Opened) {
        self.state().opened = Some(opened);
    }

    /// Returns the scene's weight after the changes.
    pub(super) fn apply(&self, changes: GroupBuilder, hints: &Hints) -> Weight {
        let mut state = self.state();
        if changes.is_idle() && state.hints == *hints {
            return state.root.weight();
        }
        state.root.absorb(changes);
        state.hints.clone_from(hints);
        let weight = state.root.weight();
        state.has_had_geometry |= weight.elements > 0;
        drop(state);
        self.notify();
        weight
    }

    pub(super) fn has_object(&self, name: &str) -> bool {
        self.state().root.has(name)
    }

    pub(super) fn warnings(&self) -> Vec<Error> {
        self.state().warnings.clone()
    }

    pub(super) fn add_warning(&self, warning: Error) {
        let warnings = &mut self.state().warnings;
        if warnings.len() >= MOST_WARNINGS {
            return;
        }
        let summary = warning.summary();
        if warnings.iter().all(|known| known.summary() != summary) {
            warnings.push(warning);
        }
    }

    pub(super) fn add_skipped(&self, error: Error) {
        let mut state = self.state();
        state.skipped += 1;
        if state.first_skipped.len() < MOST_LISTED_SKIPS {
            state.first_skipped.push(error);
        }
        drop(state);
        self.notify();
    }

    pub(super) fn add_neighbour(&self, path: PathBuf) {
        let neighbours = &mut self.state().neighbours;
        if neighbours.len() < MOST_NEIGHBOURS && !neighbours.contains(&path) {
            neighbours.push(path);
        }
    }

    /// If there has never been anything to draw, the likeliest reason.
    pub(super) fn why_empty(&self) -> Option<Error> {
        let state = self.state();
        if state.has_had_geometry {
            return None;
        }
        if let Some(skipped) = state.first_skipped.first() {
            return Some(skipped.clone());
        }
        let last_warning = state.warnings.last().map(Error::headline);
        let error = Error::new("there is no geometry in the input");
        Some(last_warning.map_or(error.clone().about_emptiness(), |warning| error.hint(warning)))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn notify(&self) {
        if let Some(on_change) = &self.on_change {
            on_change();
        }
    }
}
