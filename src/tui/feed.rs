//! Loading in the background. A thread reads each source, and one more turns what they have so far
//! into a scene, no faster than the view takes them. So no producer can starve the keys, and
//! nothing queues up.

use crate::error::Error;
use crate::input::source::Source;
use crate::load::{LoadOptions, PartialScene, load};
use crate::scene::{Geometry, Mesh, Parts, Scene};
use crate::viewer::{Arrival, Snapshot};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

/// Files are polled, which unlike change notices works on network mounts and across renames.
const WATCH_INTERVAL: Duration = Duration::from_millis(200);
/// A save has finished when nothing changes for this long. A job may write for ever, so after this
/// many tries the file is read as it is.
const SETTLE_INTERVAL: Duration = Duration::from_millis(40);
const SETTLE_TRIES: usize = 25;
/// No screen shows updates that are closer together.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(10);

pub struct Update {
    pub snapshot: Snapshot,
    pub arrival: Arrival,
    pub status: Status,
    /// Takes the scene that this replaces, to free it off the main thread, and asks for the next.
    pub done: Sender<Snapshot>,
}

#[derive(Clone, Default)]
pub struct Status {
    pub is_streaming: bool,
    pub skipped: u64,
    pub first_skipped: Vec<Error>,
    /// What stopped a source from being read.
    pub failure: Option<Error>,
    /// Why the last reload was not taken.
    pub stale: Option<Error>,
}

struct Slot {
    source: Source,
    is_stream: bool,
    state: Mutex<State>,
}

#[derive(Clone)]
struct State {
    partial: Arc<PartialScene>,
    /// `None` while it is still being read.
    outcome: Option<Result<Scene, Error>>,
    reloads: u64,
    stale: Option<Error>,
}

impl Slot {
    fn new(source: &Source, wake: SyncSender<()>) -> Self {
        let is_stream = source.is_stream();
        let partial = if is_stream {
            PartialScene::live(move || rouse(&wake))
        } else {
            PartialScene::default()
        };
        let state = State { partial: Arc::new(partial), outcome: None, reloads: 0, stale: None };
        Self { source: source.clone(), is_stream, state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }
}

pub struct Feed(Vec<Arc<Slot>>);

impl Feed {
    /// `seconds` is the moment that the scenes' parts are worked out for.
    pub fn start(
        sources: &[Source],
        options: &LoadOptions,
        watches: bool,
        seconds: f64,
        send: impl Fn(Update) + Send + 'static,
    ) -> Self {
        let (wake, woken) = mpsc::sync_channel(1);
        let start = |source: &Source| {
            let slot = Arc::new(Slot::new(source, wake.clone()));
            let reader =
                Reader { slot: slot.clone(), options: options.clone(), wake: wake.clone() };
            thread::spawn(move || reader.run(watches));
            slot
        };
        let slots: Vec<_> = sources.iter().map(start).collect();
        let presented = slots.clone();
        thread::spawn(move || present(&presented, &woken, seconds, send));
        Self(slots)
    }

    /// Bytes read so far, and the total if it is known.
    pub fn progress(&self) -> (u64, Option<u64>) {
        let done = self.0.iter().map(|slot| slot.state().partial.bytes_read()).sum();
        let total = self.0.iter().map(|slot| slot.source.length()).sum();
        (done, total)
    }

    /// Whether no stream has begun. Its producer may be `ssh`, asking this terminal for a password.
    pub fn awaits_streams(&self) -> bool {
        let mut streams = self.0.iter().filter(|slot| slot.is_stream).peekable();
        streams.peek().is_some() && streams.all(|slot| slot.state().partial.bytes_read() == 0)
    }
}

/// Tells the presenter that something has changed. If it has been told already, once is enough.
fn rouse(wake: &SyncSender<()>) {
    let _ = wake.try_send(());
}

/// The thread for one source.
struct Reader {
    slot: Arc<Slot>,
    options: LoadOptions,
    wake: SyncSender<()>,
}

impl Reader {
    fn run(&self, watches: bool) {
        let own_path = self.slot.source.path().filter(|_| watches && !self.slot.is_stream);
        let mut watched = Watched::default();
        watched.add(own_path.map(PathBuf::from));

        let partial = self.slot.state().partial.clone();
        let outcome = self.read(&partial);
        self.slot.state().outcome = Some(outcome);
        rouse(&self.wake);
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
        load(&self.slot.source, &self.options, partial).map(|()| partial.snapshot())
    }

    /// Returns the files that the new version names.
    fn reload(&self) -> Vec<PathBuf> {
        let partial = Arc::new(PartialScene::default());
        let outcome = self.read(&partial);
        let neighbours = partial.neighbours();
        let mut state = self.slot.state();
        match outcome {
            Ok(scene) => {
                *state = State {
                    partial,
                    outcome: Some(Ok(scene)),
                    reloads: state.reloads + 1,
                    stale: None,
                }
            }
            Err(error) => state.stale = Some(error),
        }
        rouse(&self.wake);
        neighbours
    }
}

/// Files, and how each stood when it was last read.
#[derive(Default)]
struct Watched {
    paths: Vec<PathBuf>,
    stamps: Vec<Option<Stamp>>,
}

#[derive(PartialEq)]
struct Stamp {
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
    length: u64,
}

impl Watched {
    fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            if !self.paths.contains(&path) {
                self.stamps.push(stamp(&path));
                self.paths.push(path);
            }
        }
    }

    fn wait_for_a_save(&mut self) {
        while !self.restamp() {
            thread::sleep(WATCH_INTERVAL);
        }
        for _ in 0..SETTLE_TRIES {
            thread::sleep(SETTLE_INTERVAL);
            if !self.restamp() {
                break;
            }
        }
    }

    /// Says whether any has changed.
    fn restamp(&mut self) -> bool {
        let now: Vec<_> = self.paths.iter().map(|path| stamp(path)).collect();
        let has_changed = now != self.stamps;
        self.stamps = now;
        has_changed
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let about = path.metadata().ok()?;
    Some(Stamp {
        modified: about.modified().ok(),
        created: about.created().ok(),
        length: about.len(),
    })
}

fn present(slots: &[Arc<Slot>], woken: &Receiver<()>, seconds: f64, send: impl Fn(Update)) {
    while woken.recv().is_ok() {
        let began = Instant::now();
        let states: Vec<State> = slots.iter().map(|slot| slot.state().clone()).collect();
        let status = status_of(&states);
        // The first view frames all of the files, so it waits for the last of them.
        let awaits_files = slots
            .iter()
            .zip(&states)
            .any(|(slot, state)| !slot.is_stream && state.outcome.is_none());
        if awaits_files && status.failure.is_none() {
            continue;
        }
        let scene_of = |state: &State| match &state.outcome {
            Some(Ok(scene)) => scene.clone(),
            _ => state.partial.snapshot(),
        };
        let snapshot =
            Snapshot::new(Scene::combine(states.iter().map(scene_of).collect()), seconds);
        let arrival = if states.iter().any(|state| state.reloads > 0 || state.stale.is_some()) {
            Arrival::Reloaded
        } else if status.is_streaming {
            Arrival::Growing
        } else {
            Arrival::Complete
        };
        let unprepared =
            if status.is_streaming { Vec::new() } else { unprepared_meshes(&snapshot.parts) };
        let (done, old_scene) = mpsc::channel();
        send(Update { snapshot, arrival, status, done });
        drop(old_scene.recv());
        for mesh in unprepared {
            mesh.prepare_for_motion();
        }
        // Resting as long as it worked leaves the loaders at least half of the time.
        thread::sleep(began.elapsed().clamp(SHORTEST_INTERVAL, WATCH_INTERVAL));
    }
}

fn status_of(states: &[State]) -> Status {
    let mut status = Status::default();
    for State { partial, outcome, stale, .. } in states {
        let (skipped, first_skipped) = partial.skipped();
        status.skipped += skipped;
        status.first_skipped.extend(first_skipped);
        status.is_streaming |= outcome.is_none();
        if let Some(Err(error)) = outcome {
            status.failure.get_or_insert_with(|| error.clone());
        }
        status.stale = status.stale.or(stale.clone());
    }
    status
}

fn unprepared_meshes(parts: &Parts) -> Vec<Arc<Mesh>> {
    let unprepared = |geometry: &Geometry| match geometry {
        Geometry::Mesh(mesh) if mesh.awaits_preparation() => Some(mesh.clone()),
        _ => None,
    };
    parts.list.iter().filter_map(|part| unprepared(&part.geometry)).collect()
}
