//! A scene as far as it has been read, which another thread may look at whenever it likes.

use crate::error::Error;
use crate::limits::Weight;
use crate::scene::{Group, GroupBuilder, Hints, InputInfo, Scene};
use crate::sink::Extent;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

// These lists are limited, since a file can have a fault, or name a file, on every line.
const MOST_WARNINGS: usize = 20;
const MOST_LISTED_SKIPS: usize = 5;
const MOST_NEIGHBOURS: usize = 1000;

#[derive(Default)]
pub struct PartialScene {
    state: Mutex<State>,
    bytes_read: AtomicU64,
    /// The share of the bytes read that have yet to be worked on, as the bits of an `f64`.
    share_left: AtomicU64,
    preview: Mutex<Option<(Scene, Extent)>>,
    /// The function that is called after each change, if a view is watching.
    on_change: Option<Box<dyn Fn() + Send + Sync>>,
    is_live: bool,
}

/// The facts about an input that are known once its format is.
#[derive(Clone)]
pub(super) struct Opened {
    /// The name of the object that holds everything.
    pub name: Arc<str>,
    pub format: &'static str,
    pub input: InputInfo,
}

impl Opened {
    pub(super) fn scene(self, geometry: Group, hints: Hints) -> Scene {
        let mut root = geometry.named(self.name);
        root.input = Some(Box::new(self.input));
        Scene { root: Arc::new(root), hints, formats: vec![self.format], ..Scene::default() }
    }
}

#[derive(Clone, Default)]
struct State {
    root: GroupBuilder,
    opened: Option<Opened>,
    hints: Hints,
    has_had_geometry: bool,
    time: Option<f64>,
    warnings: Vec<Error>,
    skipped: u64,
    first_skipped: Vec<Error>,
    /// The other files that were read on the way.
    neighbours: Vec<PathBuf>,
}

impl PartialScene {
    /// Creates a scene in which worlds and tables appear as they arrive, less their bad lines.
    pub fn live(on_change: impl Fn() + Send + Sync + 'static) -> Self {
        Self { is_live: true, ..Self::watched(on_change) }
    }

    /// Creates a scene that is empty until it is whole, but may have previews.
    pub fn watched(on_change: impl Fn() + Send + Sync + 'static) -> Self {
        Self { on_change: Some(Box::new(on_change)), ..Self::default() }
    }

    /// Returns the number of bytes that have been both read and worked on, as a measure of
    /// progress.
    pub fn bytes_done(&self) -> u64 {
        let share_left = f64::from_bits(self.share_left.load(Ordering::Relaxed));
        (self.bytes_read() as f64 * (1.0 - share_left)) as u64
    }

    pub fn preview(&self) -> Option<(Scene, Extent)> {
        self.locked_preview().clone()
    }

    /// Frees the preview, once there is something better to show.
    pub fn drop_preview(&self) {
        self.locked_preview().take();
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
    }

    pub fn has_had_geometry(&self) -> bool {
        self.state().has_had_geometry
    }

    /// Returns how many bad lines were skipped, and the errors of the first few.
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
        let warnings = state.warnings.iter().map(Error::summary).collect();
        Scene { warnings, time: state.time, ..opened.scene(state.root.finish(), state.hints) }
    }

    pub(super) fn is_live(&self) -> bool {
        self.is_live
    }

    pub(super) fn is_watched(&self) -> bool {
        self.on_change.is_some()
    }

    pub(super) fn set_preview(&self, geometry: Group, hints: &Hints, extent: Extent) {
        let opened = self.state().opened.clone();
        *self.locked_preview() =
            opened.map(|opened| (opened.scene(geometry, hints.clone()), extent));
        self.notify();
    }

    pub(super) fn note_share_done(&self, share: f64) {
        self.share_left.store((1.0 - share).to_bits(), Ordering::Relaxed);
    }

    pub(super) fn progress(&self) -> &AtomicU64 {
        &self.bytes_read
    }

    pub(super) fn begin(&self, opened: Opened) {
        self.state().opened = Some(opened);
    }

    /// Applies a batch of changes, and returns the scene's weight after them.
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

    /// Notes the time, unless the input has stated one already.
    pub(super) fn note_time(&self, time: f64) {
        self.state().time.get_or_insert(time);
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

    /// Returns the likeliest reason that there has never been anything to draw, if that is so.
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

    fn locked_preview(&self) -> MutexGuard<'_, Option<(Scene, Extent)>> {
        self.preview.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn notify(&self) {
        if let Some(on_change) = &self.on_change {
            on_change();
        }
    }
}
