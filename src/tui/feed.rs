//! Loading in the background. A thread reads each source, and one more turns what they have so far
//! into a scene, no faster than the view takes them. So no producer can starve the keys, and
//! nothing queues up.

use super::Config;
use super::pager::{Page, Pager};
use super::runner::Runner;
use super::slot::{Reader, Slot, State, notify};
use super::watch::{WATCH_INTERVAL, Watched};
use crate::error::Error;
use crate::input::source::Source;
use crate::load::{Inputs, LoadOptions};
use crate::producer::Exit;
use crate::scene::{Geometry, Mesh, Parts, Scene};
use crate::sink::Extent;
use crate::viewer::{Arrival, Snapshot};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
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

/// What there is to show.
struct Gathered {
    scene: Scene,
    arrival: Arrival,
    status: Status,
}

pub struct Feed {
    /// None for a series.
    slots: Vec<Arc<Slot>>,
    pub pager: Option<Pager>,
}

impl Feed {
    /// `logged` is called when the producer has written to the log.
    pub fn start(
        inputs: Arc<Inputs>,
        config: &Config,
        send: impl Fn(Update) + Send + 'static,
        logged: impl Fn() + Clone + Send + 'static,
    ) -> Result<Self, Error> {
        let watches = config.watches;
        let seconds = config.settings.time;
        let reference = Arc::new(std::sync::Mutex::new(Snapshot::reference_of(&inputs, seconds)));
        let (wake, woken) = mpsc::sync_channel(1);
        if let Some(series) = &inputs.series {
            let pager = Pager::start(series, inputs.clone(), watches, move || notify(&wake))?;
            let presented = pager.clone();
            thread::spawn(move || {
                present(|| gather_step(&presented), &woken, seconds, &reference, send)
            });
            return Ok(Self { slots: Vec::new(), pager: Some(pager) });
        }
        // These act on the scene as it opens, and must not depend on how soon that is.
        let is_scripted =
            !config.keys.is_empty() || config.replay.is_some() || config.recorder.is_some();
        let options = LoadOptions {
            previews: !is_scripted && inputs.reference.is_none(),
            ..inputs.options.clone()
        };
        let start = |source: &Source| {
            let slot = Arc::new(Slot::new(source, wake.clone()));
            let reader =
                Reader { slot: slot.clone(), options: options.clone(), wake: wake.clone() };
            if let Source::Command(command) = source {
                let runner = Runner { reader, command: command.clone(), logged: logged.clone() };
                let dependencies = config.dependencies.clone();
                thread::spawn(move || runner.run(dependencies));
            } else {
                thread::spawn(move || reader.run(watches));
            }
            slot
        };
        let slots: Vec<_> = inputs.sources.iter().map(start).collect();
        if watches {
            let inputs = inputs.clone();
            let reference = reference.clone();
            thread::spawn(move || watch_the_reference(&inputs, &reference, &wake));
        }
        let feed = Self { slots: slots.clone(), pager: None };
        thread::spawn(move || present(|| gather(&slots), &woken, seconds, &reference, send));
        Ok(feed)
    }

    /// How far it has got, in words.
    pub fn progress(&self) -> String {
        let done: u64 = self.slots.iter().map(|slot| slot.state().partial.bytes_done()).sum();
        let is_run = |slot: &Arc<Slot>| matches!(slot.source, Source::Command(_));
        if done == 0 && self.slots.iter().any(is_run) {
            return "no output yet; does it flush?".into();
        }
        let total = self.slots.iter().map(|slot| slot.source.length()).sum();
        let of_steps = || self.pager.as_ref().map(Pager::progress);
        of_steps().unwrap_or_else(|| crate::text::progress(done, total))
    }

    /// As it is now, which a frozen view has not been told.
    pub fn status(&self) -> Status {
        status_of(&states_of(&self.slots))
    }

    /// Whether no pipe has begun. Its producer may be `ssh`, asking this terminal for a password.
    pub fn awaits_streams(&self) -> bool {
        let is_piped =
            |slot: &&Arc<Slot>| slot.is_stream && !matches!(slot.source, Source::Command(_));
        let mut streams = self.slots.iter().filter(is_piped).peekable();
        streams.peek().is_some() && streams.all(|slot| slot.state().partial.bytes_read() == 0)
    }
}

type SharedReference = Arc<std::sync::Mutex<Option<Arc<crate::filter::Reference>>>>;

fn watch_the_reference(inputs: &Inputs, reference: &SharedReference, wake: &SyncSender<()>) {
    let Some(source) = inputs.reference.as_ref().filter(|it| !it.is_stream()) else {
        return;
    };
    let mut watched = Watched::default();
    watched.add(source.path().map(PathBuf::from));
    loop {
        watched.wait_for_a_save();
        let mut reference = reference.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        *reference = reference.as_ref().map(|old| Arc::new(old.reopened()));
        notify(wake);
    }
}

fn present(
    gather: impl Fn() -> Option<Gathered>,
    woken: &Receiver<()>,
    seconds: f64,
    reference: &SharedReference,
    send: impl Fn(Update),
) {
    while woken.recv().is_ok() {
        let began = Instant::now();
        let Some(Gathered { scene, arrival, status }) = gather() else { continue };
        let reference = reference.lock().ok().and_then(|it| it.clone());
        let snapshot = Snapshot::compared(scene, seconds, reference);
        // Here, and not in the first frame, so that a stream's updates keep no key waiting.
        snapshot.parts.hierarchy();
        let is_passing = status.is_streaming
            || status.preview.is_some()
            || status.page.as_ref().is_some_and(|it| it.is_passing);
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

/// `None` while there are files with nothing to show: the first view frames them all.
fn gather(slots: &[Arc<Slot>]) -> Option<Gathered> {
    let states = states_of(slots);
    let status = status_of(&states);
    let is_awaited = |state: &State| state.outcome.is_none() && state.preview().is_none();
    let awaits_files =
        slots.iter().zip(&states).any(|(slot, state)| !slot.is_stream && is_awaited(state));
    if awaits_files && status.failure.is_none() {
        return None;
    }
    let scene = Scene::combine(states.iter().map(State::scene).collect());
    // A producer's first run may fail before there has been a scene to reload.
    let has_reloaded =
        |state: &State| state.reloads > 0 || state.outcome.is_some() && state.stale.is_some();
    let arrival = if states.iter().any(has_reloaded) {
        Arrival::Reloaded
    } else if states.iter().any(|state| state.outcome.is_none()) {
        Arrival::Growing
    } else {
        Arrival::Complete
    };
    Some(Gathered { scene, arrival, status })
}

fn states_of(slots: &[Arc<Slot>]) -> Vec<State> {
    slots.iter().map(|slot| slot.state().clone()).collect()
}

fn status_of(states: &[State]) -> Status {
    let mut status = Status::default();
    for state @ State { partial, outcome, stale, exit, .. } in states {
        let preview = state.preview().map(|(_, extent)| extent);
        status.preview = status.preview.or(preview);
        let (skipped, first_skipped) = partial.skipped();
        status.skipped += skipped;
        status.first_skipped.extend(first_skipped);
        status.is_streaming |= outcome.is_none() && stale.is_none() && preview.is_none();
        status.exit = status.exit.or(*exit);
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
