//! Loading in the background. A thread reads each source, and one more turns what they have so far
//! into a scene, no faster than the view takes them. So no producer can starve the keys, and
//! nothing queues up.

use super::config::Config;
use super::pager::Pager;
use super::runner::Runner;
use super::slot::{Reader, Slot, State, notify};
use super::status::{Status, Update};
use crate::filter::Reference;
use crate::input::source::Source;
use crate::load::watch::{WATCH_INTERVAL, Watched};
use crate::load::{Inputs, LoadOptions, Step};
use crate::scene::{Focus, Scene};
use crate::stage::Document;
use crate::viewer::Arrival;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The least time between updates. No screen shows updates that are closer together.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(10);

/// The scene that has been gathered from the sources, ready to show.
struct Gathered {
    scene: Scene,
    arrival: Arrival,
    status: Status,
}

pub struct Feed {
    /// A slot for each source. A series has none.
    slots: Vec<Arc<Slot>>,
    readers: Vec<Reader>,
    pub pager: Option<Pager>,
}

impl Feed {
    /// Starts the threads. `steps` are those of a series, with the number of the one to start at,
    /// if that is stated. `logged` is called when the producer has written to the log.
    pub fn start(
        inputs: Arc<Inputs>,
        (steps, first_step): (Arc<[Step]>, Option<usize>),
        config: &Config,
        send: impl Fn(Update) + Send + 'static,
        logged: impl Fn() + Clone + Send + 'static,
    ) -> Self {
        let watches = config.watches;
        let (wake, woken) = mpsc::sync_channel(1);
        let reference = Arc::new(Mutex::new(config.reference.clone()));
        if inputs.series.is_some() {
            let pager = Pager::start(inputs, steps, first_step, watches, move || notify(&wake));
            let presented = pager.clone();
            thread::spawn(move || present(|| gather_step(&presented), &woken, &reference, send));
            return Self { slots: Vec::new(), readers: Vec::new(), pager: Some(pager) };
        }
        // Keys, replays and recordings act on the scene as it opens, and must not depend on how
        // soon that is.
        let is_scripted =
            !config.keys.is_empty() || config.replay.is_some() || config.recorder.is_some();
        let options = LoadOptions {
            previews: !is_scripted && inputs.reference.is_none(),
            ..inputs.options.clone()
        };
        let mut readers = Vec::new();
        let start = |source: &Source| {
            let slot = Arc::new(Slot::new(source, wake.clone()));
            let reader =
                Reader { slot: slot.clone(), options: options.clone(), wake: wake.clone() };
            if let Source::Command(command) = source {
                let runner = Runner { reader, command: command.clone(), logged: logged.clone() };
                let dependencies = config.dependencies.clone();
                thread::spawn(move || runner.run(dependencies));
            } else {
                readers.push(reader.clone());
                thread::spawn(move || reader.run(watches));
            }
            slot
        };
        let slots: Vec<_> = inputs.sources.iter().map(start).collect();
        if let Some(source) = inputs.reference.as_ref().filter(|it| watches && !it.is_stream()) {
            let path = source.path().map(PathBuf::from);
            let reference = reference.clone();
            thread::spawn(move || watch_the_reference(path, &reference, &wake));
        }
        let feed = Self { slots: slots.clone(), readers, pager: None };
        thread::spawn(move || present(|| gather(&slots), &woken, &reference, send));
        feed
    }

    /// Has what is looked at read in full, from each file of which only a sample is held.
    pub fn refocus(&self, focus: &Focus) {
        self.readers.iter().for_each(|reader| reader.refocus(focus));
    }

    /// Says how far the load has got, in words.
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

    /// Returns the status as it is now, which a frozen view has not been told.
    pub fn status(&self) -> Status {
        status_of(&states_of(&self.slots))
    }

    /// Returns whether there are pipes and none has sent anything yet. A pipe's producer may be
    /// `ssh`, asking this terminal for a password.
    pub fn awaits_streams(&self) -> bool {
        let is_piped =
            |slot: &&Arc<Slot>| slot.is_stream && !matches!(slot.source, Source::Command(_));
        let mut streams = self.slots.iter().filter(is_piped).peekable();
        streams.peek().is_some() && streams.all(|slot| slot.state().partial.bytes_read() == 0)
    }
}

/// The reference of `--compare`, which is replaced when its file is saved.
type LatestReference = Mutex<Option<Arc<Reference>>>;

fn watch_the_reference(path: Option<PathBuf>, reference: &LatestReference, wake: &SyncSender<()>) {
    let mut watched = Watched::default();
    watched.add(path);
    loop {
        watched.wait_for_a_save();
        let mut reference = reference.lock().unwrap_or_else(PoisonError::into_inner);
        *reference = reference.as_ref().map(|old| Arc::new(old.reopened()));
        notify(wake);
    }
}

fn present(
    gather: impl Fn() -> Option<Gathered>,
    woken: &Receiver<()>,
    reference: &LatestReference,
    send: impl Fn(Update),
) {
    while woken.recv().is_ok() {
        let began = Instant::now();
        let Some(Gathered { scene, arrival, status }) = gather() else { continue };
        let reference = reference.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let step = status.page.as_ref().map(|page| page.place + 1);
        let (done, taken) = mpsc::channel();
        send(Update { document: Document { scene, reference, step }, arrival, status, done });
        let _ = taken.recv();
        // Resting as long as it worked leaves the loaders at least half of the time.
        thread::sleep(began.elapsed().clamp(SHORTEST_INTERVAL, WATCH_INTERVAL));
    }
}

fn gather_step(pager: &Pager) -> Option<Gathered> {
    let (page, scene) = pager.current()?;
    let status = Status { page: Some(page), ..Status::default() };
    Some(Gathered { scene, arrival: Arrival::Step, status })
}

/// Combines what the sources have so far. Returns `None` while there are files with nothing to
/// show: the first view frames them all.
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
