//! The state of one source's reading, and the thread that reads it.

use crate::error::Error;
use crate::input::source::Source;
use crate::load::watch::Watched;
use crate::load::{Entry, LoadOptions, Log, PartialScene, load, load_from};
use crate::producer::Exit;
use crate::scene::{Focus, Scene};
use crate::sink::{Extent, ReadOptions};
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::SyncSender;
use std::sync::{Arc, Mutex, MutexGuard};

pub struct Slot {
    pub source: Source,
    pub is_stream: bool,
    state: Mutex<State>,
    /// What is to be read in full, and the flag that stops the reads for it.
    focus: Mutex<(Focus, Arc<AtomicBool>)>,
}

#[derive(Clone, Default)]
pub struct State {
    pub partial: Arc<PartialScene>,
    /// The result of reading the source, or `None` while it is still being read.
    pub outcome: Option<Result<Scene, Error>>,
    pub reloads: u64,
    pub stale: Option<Error>,
    /// The scene from a producer's earlier run, which is shown until this run has something.
    pub earlier: Option<Scene>,
    pub exit: Option<Exit>,
}

impl State {
    /// Returns the preview to show while the source loads, if any.
    pub fn preview(&self) -> Option<(Scene, Extent)> {
        self.partial.preview().filter(|_| self.outcome.is_none() && self.earlier.is_none())
    }

    pub fn scene(&self) -> Scene {
        match (&self.outcome, &self.earlier) {
            (Some(Ok(scene)), _) => scene.clone(),
            (_, Some(earlier)) if !self.partial.has_had_geometry() => earlier.clone(),
            _ => self.preview().map_or_else(|| self.partial.snapshot(), |(scene, _)| scene),
        }
    }
}

impl Slot {
    pub fn new(source: &Source, wake: SyncSender<()>) -> Self {
        let is_stream = source.is_stream();
        let on_change = move || notify(&wake);
        let partial = if is_stream {
            PartialScene::live(on_change)
        } else {
            PartialScene::watched(on_change)
        };
        let state = State { partial: Arc::new(partial), ..State::default() };
        Self {
            source: source.clone(),
            is_stream,
            state: Mutex::new(state),
            focus: Mutex::default(),
        }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }
}

/// Tells the presenter that something has changed. If it has been told already, once is enough.
pub fn notify(wake: &SyncSender<()>) {
    let _ = wake.try_send(());
}

/// Reads what is left in a pipe, and drops it. Closing the pipe would kill the job that writes it,
/// and leaving it unread would stall that job.
pub fn drain(mut pipe: impl Read) {
    let _ = io::copy(&mut pipe, &mut io::sink());
}

/// The thread for one source.
#[derive(Clone)]
pub struct Reader {
    pub slot: Arc<Slot>,
    pub options: LoadOptions,
    pub wake: SyncSender<()>,
}

impl Reader {
    pub fn run(&self, watches: bool) {
        let own_path = self.slot.source.path().filter(|_| watches && !self.slot.is_stream);
        let mut watched = Watched::default();
        watched.add(own_path.map(PathBuf::from));

        let partial = self.slot.state().partial.clone();
        let Slot { source, is_stream, .. } = &*self.slot;
        let mut pipe = is_stream.then(|| source.open().ok()).flatten();
        let outcome = match &mut pipe {
            Some(pipe) => load_from(pipe, source, &self.options, &partial)
                .map(|()| partial.snapshot())
                .inspect_err(|error| self.options.log.add(Entry::Failure(error.clone()))),
            None => self.read(&partial),
        };
        self.slot.state().outcome = Some(outcome);
        partial.drop_preview();
        notify(&self.wake);
        pipe.into_iter().for_each(drain);
        if own_path.is_none() {
            return;
        }
        watched.add(partial.neighbours());
        drop(partial);
        loop {
            watched.wait_for_a_save();
            watched.add(self.reload());
        }
    }

    fn read(&self, partial: &PartialScene) -> Result<Scene, Error> {
        let mut options = self.options.clone();
        options.read.focus = self.focus().0.clone();
        load(&self.slot.source, &options, partial).map(|()| partial.snapshot())
    }

    fn focus(&self) -> MutexGuard<'_, (Focus, Arc<AtomicBool>)> {
        self.slot.focus.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// Reads the file again in the background for a new focus, if only a sample of it is held.
    pub fn refocus(&self, focus: &Focus) {
        let is_a_sample =
            matches!(&self.slot.state().outcome, Some(Ok(scene)) if scene.is_a_sample());
        let mut wanted = self.focus();
        if self.slot.is_stream || !is_a_sample || wanted.0 == *focus {
            return;
        }
        wanted.1.store(true, Ordering::Relaxed);
        *wanted = (focus.clone(), Arc::default());
        let read = ReadOptions { is_withdrawn: wanted.1.clone(), ..self.options.read.clone() };
        // The log has this file's warnings already.
        let options = LoadOptions { read, log: Log::default(), ..self.options.clone() };
        let reader = Self { options, ..self.clone() };
        std::thread::spawn(move || reader.reload());
    }

    /// Reads the source again, and returns the files that the new version names.
    fn reload(&self) -> Vec<PathBuf> {
        let partial = Arc::new(PartialScene::default());
        let outcome = self.read(&partial);
        let neighbours = partial.neighbours();
        let mut state = self.slot.state();
        match outcome {
            _ if self.options.read.check_wanted().is_err() => return neighbours,
            Ok(scene) => {
                *state = State {
                    partial,
                    outcome: Some(Ok(scene)),
                    reloads: state.reloads + 1,
                    ..State::default()
                }
            }
            Err(error) => state.stale = Some(error),
        }
        notify(&self.wake);
        neighbours
    }
}
