//! Loading in the background. A thread reads each source, and one more turns what they have so far
//! into a scene, no faster than the view takes them. So no producer can starve the keys, and
//! nothing queues up.

use crate::error::Error;
use crate::input::source::Source;
use crate::load::{LoadOptions, PartialScene, load};
use crate::scene::{Geometry, Parts, Scene};
use crate::viewer::Arrival;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

/// Files are polled, which unlike change notices works on network mounts and across renames.
const WATCH_INTERVAL: Duration = Duration::from_millis(200);
const SETTLE_INTERVAL: Duration = Duration::from_millis(40);
const SHORTEST_INTERVAL: Duration = Duration::from_millis(10);

pub struct Update {
    pub scene: Scene,
    pub parts: Parts,
    pub arrival: Arrival,
    pub status: Status,
    /// Takes the scene that this replaces, to free it off the main thread, and asks for the next.
    pub done: Sender<Option<(Scene, Parts)>>,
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
            let (is_stream, notify) = (source.is_stream(), wake.clone());
            let partial = Arc::new(if is_stream {
                PartialScene::live(move || _ = notify.try_send(()))
            } else {
                PartialScene::default()
            });
            let state = Mutex::new(State { partial, outcome: None, reloads: 0, stale: None });
            let slot = Arc::new(Slot { source: source.clone(), is_stream, state });
            let (own, options, wake) = (slot.clone(), options.clone(), wake.clone());
            thread::spawn(move || read(&own, &options, watches, &wake));
            slot
        };
        let slots: Vec<_> = sources.iter().map(start).collect();
        let presented = slots.clone();
        thread::spawn(move || present(&presented, &woken, seconds, send));
        Self(slots)
    }

    /// Bytes read so far, and the total if it is known.
    pub fn progress(&self) -> (u64, Option<u64>) {
        (
            self.0.iter().map(|slot| slot.state().partial.bytes_read()).sum(),
            self.0.iter().map(|slot| slot.source.length()).sum(),
        )
    }

    /// Whether no stream has begun. Its producer may be `ssh`, asking this terminal for a password.
    pub fn awaits_streams(&self) -> bool {
        let mut streams = self.0.iter().filter(|slot| slot.is_stream).peekable();
        streams.peek().is_some() && streams.all(|slot| slot.state().partial.bytes_read() == 0)
    }
}

fn read(slot: &Slot, options: &LoadOptions, watches: bool, wake: &SyncSender<()>) {
    let partial = slot.state().partial.clone();
    let mut watched = match &slot.source {
        Source::File(path) if watches && !slot.is_stream => vec![path.clone()],
        _ => Vec::new(),
    };
    let mut read_as = stamps(&watched);
    let outcome = load(&slot.source, options, &partial).map(|()| partial.snapshot());
    slot.state().outcome = Some(outcome);
    let _ = wake.try_send(());

    let mut neighbours = partial.neighbours();
    drop(partial);
    while !watched.is_empty() {
        neighbours.retain(|path| !watched.contains(path));
        read_as.extend(stamps(&neighbours));
        watched.extend(neighbours);
        while stamps(&watched) == read_as {
            thread::sleep(WATCH_INTERVAL);
        }
        // Let a save finish, but do not wait for ever on a file that a job keeps writing.
        for _ in 0..25 {
            read_as = stamps(&watched);
            thread::sleep(SETTLE_INTERVAL);
            if stamps(&watched) == read_as {
                break;
            }
        }
        let partial = Arc::new(PartialScene::default());
        let outcome = load(&slot.source, options, &partial).map(|()| partial.snapshot());
        neighbours = partial.neighbours();
        let mut state = slot.state();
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
        let _ = wake.try_send(());
    }
}

/// When each file was modified and created, and its length.
fn stamps(paths: &[PathBuf]) -> Vec<Option<([Option<SystemTime>; 2], u64)>> {
    paths
        .iter()
        .map(|path| {
            path.metadata()
                .ok()
                .map(|about| ([about.modified().ok(), about.created().ok()], about.len()))
        })
        .collect()
}

fn present(slots: &[Arc<Slot>], woken: &Receiver<()>, seconds: f64, send: impl Fn(Update)) {
    while woken.recv().is_ok() {
        let (began, states) =
            (Instant::now(), slots.iter().map(|slot| slot.state().clone()).collect::<Vec<_>>());
        let mut status = Status::default();
        for State { partial, outcome, stale, .. } in &states {
            let (skipped, first_skipped) = partial.skipped();
            status.skipped += skipped;
            status.first_skipped.extend(first_skipped);
            status.is_streaming |= outcome.is_none();
            status.failure = status.failure.or(outcome.clone().and_then(Result::err));
            status.stale = status.stale.or(stale.clone());
        }
        // The first view frames all of the files, so it waits for the last of them.
        let awaits_files = slots
            .iter()
            .zip(&states)
            .any(|(slot, state)| !slot.is_stream && state.outcome.is_none());
        if awaits_files && status.failure.is_none() {
            continue;
        }
        let scene_of = |state: &State| {
            state.outcome.clone().and_then(Result::ok).unwrap_or_else(|| state.partial.snapshot())
        };
        let scene = Scene::combine(states.iter().map(scene_of).collect());
        let parts = scene.at(seconds);
        let arrival = match states.iter().any(|state| state.reloads > 0 || state.stale.is_some()) {
            true => Arrival::Reloaded,
            false if status.is_streaming => Arrival::Growing,
            false => Arrival::Complete,
        };
        let is_large = |geometry: &Geometry| match geometry {
            Geometry::Mesh(mesh) if mesh.awaits_preparation() && !status.is_streaming => {
                Some(mesh.clone())
            }
            _ => None,
        };
        let large: Vec<_> = parts.list.iter().filter_map(|part| is_large(&part.geometry)).collect();
        let (done, is_done) = mpsc::channel();
        send(Update { scene, parts, arrival, status, done });
        drop(is_done.recv());
        large.iter().for_each(|mesh| mesh.prepare_for_motion());
        // Resting as long as it worked leaves the loaders at least half of the time.
        thread::sleep(began.elapsed().clamp(SHORTEST_INTERVAL, WATCH_INTERVAL));
    }
}
