//! Where a loader leaves what it has read, for another thread to look at whenever it likes.

use super::Error;
use crate::scene::{Block, Hints, Scene};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

#[derive(Default)]
pub struct Stage {
    state: Mutex<State>,
    bytes_read: AtomicU64,
    /// Present for a live view. Called after each change.
    on_change: Option<Box<dyn Fn() + Send + Sync>>,
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub root: Block,
    pub name: Option<Arc<str>>,
    pub hints: Hints,
    pub format: Option<&'static str>,
    pub warnings: Vec<String>,
    pub skipped: u64,
    pub first_skipped: Vec<Error>,
    /// The other files that were read on the way.
    pub neighbours: Vec<PathBuf>,
}

impl Stage {
    /// A stage on which worlds and tables appear as they arrive, less their bad lines.
    pub fn live(on_change: impl Fn() + Send + Sync + 'static) -> Self {
        Self { on_change: Some(Box::new(on_change)), ..Self::default() }
    }

    pub(super) fn is_live(&self) -> bool {
        self.on_change.is_some()
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    pub(super) fn changed(&self) {
        self.on_change.iter().for_each(|notify| notify());
    }

    pub(super) fn progress(&self) -> &AtomicU64 {
        &self.bytes_read
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Ordering::Relaxed)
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
        let State { root, name, hints, format, warnings, .. } = self.state().clone();
        Scene {
            root: Arc::new(root.finish().named(name)),
            hints,
            formats: format.into_iter().collect(),
            warnings,
        }
    }
}
