//! Paging through a series. One thread reads the step that is wanted and then its two neighbours,
//! if there is memory for them, and no others are kept. One more plays the steps, and one looks out for new ones.

use super::status::Page;
use crate::error::Result;
use crate::file::{Stamp, stamp};
use crate::load::watch::{WATCH_INTERVAL, Watched};
use crate::load::{Inputs, PartialScene, Series, Step};
use crate::memory::LIMIT;
use crate::save::STEP_TIME;
use crate::scene::Scene;
use std::collections::HashSet;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The longest wait for the view to let go of a step. An export may hold one for much longer.
const RELEASE_WAIT: Duration = Duration::from_secs(5);
const RELEASE_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone)]
pub struct Pager(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    changed: Condvar,
    /// The function that is called when [`Pager::current`] may have something new.
    announce: Box<dyn Fn() + Send + Sync>,
}

#[derive(Default)]
struct State {
    steps: Arc<[Step]>,
    wanted: usize,
    loaded: Vec<Loaded>,
    /// The step that is being read, and how far that has got.
    reading: Option<(Step, Arc<PartialScene>)>,
    is_playing: bool,
    /// Whether the view moves on to a new step. It does until the user goes to one that is not the
    /// last.
    follows: bool,
    /// The most memory that a step has taken so far, with what it was read from, in bytes.
    heaviest: u64,
    /// The page that is shown empty, because its step had to make room for the next.
    emptied: Option<Page>,
}

struct Loaded {
    step: Step,
    outcome: Result<Scene>,
    files: Watched,
}

impl State {
    fn find(&self, place: usize) -> Option<&Loaded> {
        let step = self.steps.get(place)?;
        self.loaded.iter().find(|loaded| loaded.step == *step)
    }

    /// Returns the places of the steps to hold, the most pressing first.
    fn places_to_keep(&self) -> impl Iterator<Item = usize> {
        let places = [Some(self.wanted), Some(self.wanted + 1), self.wanted.checked_sub(1)];
        places.into_iter().flatten().filter(|place| *place < self.steps.len()).take(self.room())
    }

    /// Returns how many steps there is memory for. As in a budget, they may take half of it.
    fn room(&self) -> usize {
        LIMIT.map_or(usize::MAX, |limit| (limit / 2 / self.heaviest.max(1)).max(1) as usize)
    }

    fn page(&self, place: usize, Loaded { step, outcome, .. }: &Loaded) -> Page {
        Page {
            place,
            count: self.steps.len(),
            name: step.name(outcome.as_ref().ok()),
            error: outcome.as_ref().err().cloned(),
            is_passing: self.is_playing,
            is_emptied: false,
        }
    }

    /// Returns the empty page that replaces a step, if there is no room for another beside it.
    fn page_without(&self, loaded: &Loaded) -> Option<Page> {
        let place = self.steps.iter().position(|step| *step == loaded.step)?;
        (self.room() == 1).then(|| Page { is_emptied: true, ..self.page(place, loaded) })
    }

    fn last(&self) -> usize {
        self.steps.len().saturating_sub(1)
    }
}

impl Pager {
    /// Starts the threads. With `watches`, there need be no step yet. `first_step` is counted from
    /// 1.
    pub fn start(
        inputs: Arc<Inputs>,
        steps: Arc<[Step]>,
        first_step: Option<usize>,
        watches: bool,
        announce: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let wanted = first_step.map_or(0, |number| number - 1);
        let follows = first_step.is_none_or(|number| number == steps.len());
        let state = Mutex::new(State { steps, wanted, follows, ..State::default() });
        let pager =
            Self(Arc::new(Shared { state, changed: Condvar::new(), announce: Box::new(announce) }));
        if let Some(series) = inputs.series.clone().filter(|_| watches) {
            let pager = pager.clone();
            let inputs = inputs.clone();
            thread::spawn(move || pager.watch(&series, &inputs));
        }
        let reader = pager.clone();
        thread::spawn(move || reader.read(&inputs));
        let player = pager.clone();
        thread::spawn(move || player.play());
        pager
    }

    /// Returns the step that is wanted, once it has been read, or else any page that was emptied.
    pub fn current(&self) -> Option<(Page, Scene)> {
        let state = self.state();
        let Some(loaded) = state.find(state.wanted) else {
            return Some((state.emptied.clone()?, Scene::default()));
        };
        Some((state.page(state.wanted, loaded), loaded.outcome.clone().unwrap_or_default()))
    }

    /// Returns the number of the step that is wanted, counted from 1, and all the steps.
    pub fn position(&self) -> (usize, Arc<[Step]>) {
        let state = self.state();
        (state.wanted + 1, state.steps.clone())
    }

    pub fn progress(&self) -> String {
        match &self.state().reading {
            Some((step, partial)) => {
                crate::text::progress(partial.bytes_read(), step.source().length())
            }
            None => "waiting for the first step".into(),
        }
    }

    /// Stops playing, and goes to the step of this number.
    pub fn turn_to(&self, number: usize) {
        let mut state = self.state();
        let place = (number - 1).min(state.last());
        state.is_playing = false;
        state.follows = place == state.last();
        self.go_to(place, state);
    }

    /// Starts or stops playing. From the last step, playing starts at the first.
    pub fn play_or_stop(&self) {
        let mut state = self.state();
        state.is_playing = !state.is_playing;
        let place = if state.is_playing && state.wanted == state.last() { 0 } else { state.wanted };
        state.follows = false;
        self.go_to(place, state);
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_until(&self, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let waited = self.0.changed.wait_while(self.state(), |state| !is_ready(state));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    fn go_to(&self, place: usize, mut state: MutexGuard<State>) {
        state.wanted = place;
        drop(state);
        self.0.changed.notify_all();
        (self.0.announce)();
    }

    fn read(&self, inputs: &Inputs) {
        let missing = |state: &State| state.places_to_keep().find(|it| state.find(*it).is_none());
        loop {
            let mut state = self.wait_until(|state| missing(state).is_some());
            let Some(step) = missing(&state).map(|place| state.steps[place].clone()) else {
                continue;
            };
            let kept: Vec<Step> =
                state.places_to_keep().map(|it| state.steps[it].clone()).collect();
            let far: Vec<Loaded> =
                state.loaded.extract_if(.., |it| !kept.contains(&it.step)).collect();
            let partial = Arc::new(PartialScene::default());
            state.reading = Some((step.clone(), partial.clone()));
            let emptied = far.first().and_then(|loaded| state.page_without(loaded));
            let must_release = emptied.is_some();
            state.emptied = emptied;
            // The lock is released first, since the far steps may be slow to free and keys need the
            // state.
            drop(state);
            if must_release {
                (self.0.announce)();
                release(far);
            } else {
                drop(far);
            }

            let mut files = Watched::default();
            files.add([step.path.clone()]);
            let outcome = step.load(&inputs.options, &partial);
            files.add(partial.neighbours());

            let mut state = self.state();
            let is_wanted = state.steps.get(state.wanted) == Some(&step);
            let bytes = outcome.as_ref().map_or(0, |scene| scene.root.weight.bytes);
            state.heaviest = state.heaviest.max(bytes + bytes.max(partial.bytes_read()));
            state.reading = None;
            state.loaded.push(Loaded { step, outcome, files });
            self.0.changed.notify_all();
            if is_wanted {
                (self.0.announce)();
            }
        }
    }

    fn play(&self) {
        loop {
            let shown = self.wait_until(|it| it.is_playing && it.find(it.wanted).is_some()).wanted;
            thread::sleep(STEP_TIME);
            let mut state = self.state();
            if state.is_playing && state.wanted == shown {
                let next = state.last().min(shown + 1);
                state.is_playing = next < state.last();
                state.follows = !state.is_playing;
                self.go_to(next, state);
            }
        }
    }

    fn watch(&self, series: &Series, inputs: &Inputs) {
        let mut newcomers: Vec<(Step, Option<Stamp>)> = Vec::new();
        loop {
            thread::sleep(WATCH_INTERVAL);
            // A collection that is being rewritten cannot be read for a moment.
            let Ok(mut steps) = series.steps(&inputs.options) else { continue };
            let known: HashSet<Step> = self.state().steps.iter().cloned().collect();
            let new = steps.iter().filter(|step| !known.contains(step));
            let stamped = new.map(|step| (step.clone(), stamp(&step.path))).collect();
            let before = std::mem::replace(&mut newcomers, stamped);
            // A file that is still growing is no step yet.
            let is_settled =
                |step: &Step| newcomers.iter().any(|now| now.0 == *step && before.contains(now));
            // A quick solver may purge a time before it has been seen twice.
            let last = steps.last().cloned();
            let is_overtaken = |step: &Step| step.is_of_a_solver() && Some(step) != last.as_ref();
            steps.retain(|step| known.contains(step) || is_settled(step) || is_overtaken(step));
            let steps: Arc<[Step]> = steps.into();
            let newest = steps.iter().rposition(|step| !known.contains(step));

            let mut state = self.state();
            let changed: Vec<Loaded> =
                state.loaded.extract_if(.., |it| it.files.restamp()).collect();
            if steps.is_empty() {
                continue;
            }
            if steps == state.steps && changed.is_empty() {
                // They are the same steps, but their file may have been written again.
                state.steps = steps;
                continue;
            }
            let same = steps.iter().position(|step| Some(step) == state.steps.get(state.wanted));
            let place = newest.filter(|_| state.follows).or(same).unwrap_or(state.wanted);
            state.steps = steps;
            self.go_to(place.min(state.last()), state);
        }
    }
}

/// Drops steps, and waits until the view has dropped them too.
fn release(steps: Vec<Loaded>) {
    let scenes = steps.into_iter().filter_map(|loaded| loaded.outcome.ok());
    let roots: Vec<_> = scenes.map(|scene| Arc::downgrade(&scene.root)).collect();
    let began = Instant::now();
    while roots.iter().any(|root| root.strong_count() > 0) && began.elapsed() < RELEASE_WAIT {
        thread::sleep(RELEASE_INTERVAL);
    }
}
