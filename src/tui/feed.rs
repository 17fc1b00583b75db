//! Loading in the background. A thread reads each source, and one more turns what they have so far
//! into a scene, no faster than the view takes them. So no producer can starve the keys, and
//! nothing queues up.

use super::pager::{Page, Pager};
use super::watch::{WATCH_INTERVAL, Watched};
use crate::error::Error;
use crate::input::source::Source;
use crate::load::{Inputs, LoadOptions, PartialScene, load};
use crate::scene::{Geometry, Mesh, Parts, Scene};
use crate::viewer::{Arrival, Snapshot};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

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
    /// Which step of a series this is.
    pub page: Option<Page>,
}

/// What there is to show.
struct Gathered {
    scene: Scene,
    arrival: Arrival,
    status: Status,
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

pub struct Feed {
    inputs: Arc<Inputs>,
    /// None for a series.
    slots: Vec<Arc<Slot>>,
    pub pager: Option<Pager>,
}

impl Feed {
    /// `seconds` is the moment that the scenes' parts are worked out for.
    pub fn start(
        inputs: Arc<Inputs>,
        watches: bool,
        seconds: f64,
        send: impl Fn(Update) + Send + 'static,
    ) -> Result<Self, Error> {
        let (wake, woken) = mpsc::sync_channel(1);
        if let Some(series) = &inputs.series {
            let pager = Pager::start(series, inputs.clone(), watches, move || rouse(&wake))?;
            let presented = pager.clone();
            thread::spawn(move || present(|| gather_step(&presented), &woken, seconds, send));
            return Ok(Self { inputs, slots: Vec::new(), pager: Some(pager) });
        }
        let start = |source: &Source| {
            let slot = Arc::new(Slot::new(source, wake.clone()));
            let reader =
                Reader { slot: slot.clone(), options: inputs.options.clone(), wake: wake.clone() };
            thread::spawn(move || reader.run(watches));
            slot
        };
        let slots: Vec<_> = inputs.sources.iter().map(start).collect();
        if watches {
            let inputs = inputs.clone();
            thread::spawn(move || watch_the_reference(&inputs, &wake));
        }
        let feed = Self { inputs: inputs.clone(), slots: slots.clone(), pager: None };
        thread::spawn(move || present(|| gather(&slots, &inputs), &woken, seconds, send));
        Ok(feed)
    }

    /// How far it has got, in words.
    pub fn progress(&self) -> String {
        let done = self.slots.iter().map(|slot| slot.state().partial.bytes_read()).sum();
        let total = self.slots.iter().map(|slot| slot.source.length()).sum();
        let of_steps = || self.pager.as_ref().map(Pager::progress);
        self.inputs
            .progress()
            .or_else(of_steps)
            .unwrap_or_else(|| crate::text::progress(done, total))
    }

    /// Whether no stream has begun. Its producer may be `ssh`, asking this terminal for a password.
    pub fn awaits_streams(&self) -> bool {
        let mut streams = self.slots.iter().filter(|slot| slot.is_stream).peekable();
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

fn watch_the_reference(inputs: &Inputs, wake: &SyncSender<()>) {
    let Some(comparer) = inputs.comparer.as_ref().filter(|it| !it.source.is_stream()) else {
        return;
    };
    let mut watched = Watched::default();
    watched.add(comparer.source.path().map(PathBuf::from));
    loop {
        watched.wait_for_a_save();
        comparer.forget();
        rouse(wake);
    }
}

fn present(
    gather: impl Fn() -> Option<Gathered>,
    woken: &Receiver<()>,
    seconds: f64,
    send: impl Fn(Update),
) {
    while woken.recv().is_ok() {
        let began = Instant::now();
        let Some(Gathered { scene, arrival, status }) = gather() else { continue };
        let snapshot = Snapshot::new(scene, seconds);
        let is_passing =
            status.is_streaming || status.page.as_ref().is_some_and(|it| it.is_passing);
        let unprepared = if is_passing { Vec::new() } else { unprepared_meshes(&snapshot.parts) };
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

fn gather_step(pager: &Pager) -> Option<Gathered> {
    let (page, scene) = pager.current()?;
    let status = Status { page: Some(page), ..Status::default() };
    Some(Gathered { scene, arrival: Arrival::Step, status })
}

/// `None` while there are files to wait for: the first view frames them all.
fn gather(slots: &[Arc<Slot>], inputs: &Inputs) -> Option<Gathered> {
    let states: Vec<State> = slots.iter().map(|slot| slot.state().clone()).collect();
    let mut status = status_of(&states);
    let awaits_files =
        slots.iter().zip(&states).any(|(slot, state)| !slot.is_stream && state.outcome.is_none());
    if awaits_files && status.failure.is_none() {
        return None;
    }
    let scene_of = |state: &State| match &state.outcome {
        Some(Ok(scene)) => scene.clone(),
        _ => state.partial.snapshot(),
    };
    let mut scene = Scene::combine(states.iter().map(scene_of).collect());
    if status.failure.is_none() {
        match inputs.compared(scene.clone()) {
            Ok(compared) => scene = compared,
            Err(error) => status.failure = Some(error),
        }
    }
    let arrival = if states.iter().any(|state| state.reloads > 0 || state.stale.is_some()) {
        Arrival::Reloaded
    } else if status.is_streaming {
        Arrival::Growing
    } else {
        Arrival::Complete
    };
    Some(Gathered { scene, arrival, status })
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
