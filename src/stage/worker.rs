//! Running the stage on a thread of its own, so that no key waits for a filter. Only the newest
//! order is ever waiting, and it cancels the one that is being filled.

use super::order::Order;
use super::pipeline::{Derived, Stage};
use crate::filter::Job;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// A result, and the caches as they were just after it.
type Finished = (Derived, Stage);

/// The thread ends when this is dropped.
pub struct Worker(Arc<Desk>);

#[derive(Default)]
struct Desk {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    waiting: Option<Order>,
    running: Option<(Order, Arc<Job>)>,
    finished: Option<Finished>,
    /// Old results, which may be slow to free.
    discarded: Vec<Box<dyn Send>>,
    is_closed: bool,
}

impl Worker {
    /// Starts the thread. `announce` is called whenever there is a result to take.
    pub fn start(stage: Stage, announce: impl Fn() + Send + 'static) -> Self {
        let desk = Arc::new(Desk::default());
        let own = desk.clone();
        std::thread::spawn(move || own.work(stage, announce));
        Self(desk)
    }

    /// Submits an order, and cancels the one that is running. An order for a later moment of the
    /// same animation lets the running one finish, or a slow animation would never be shown.
    pub fn submit(&self, order: Order) {
        let mut state = self.0.state();
        if let Some((running, job)) = &state.running
            && *running != (Order { seconds: running.seconds, ..order.clone() })
        {
            job.cancel();
        }
        state.waiting = Some(order);
        self.0.changed.notify_all();
    }

    /// Returns the newest result. If there is more to do, it waits for that until `deadline`.
    pub fn take(&self, deadline: Instant) -> Option<Finished> {
        let patience = deadline.saturating_duration_since(Instant::now());
        let is_busy = |state: &mut State| state.waiting.is_some() || state.running.is_some();
        let waited = self.0.changed.wait_timeout_while(self.0.state(), patience, is_busy);
        waited.unwrap_or_else(PoisonError::into_inner).0.finished.take()
    }

    /// Hands a value to the worker's thread to be freed.
    pub fn discard(&self, old: impl Send + 'static) {
        self.0.state().discarded.push(Box::new(old));
        self.0.changed.notify_all();
    }

    /// Says what is being done, if anything.
    pub fn progress(&self) -> Option<String> {
        self.0.state().running.as_ref()?.1.progress()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.0.state().is_closed = true;
        self.0.changed.notify_all();
    }
}

impl Desk {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self, mut stage: Stage, announce: impl Fn()) {
        loop {
            let is_idle =
                |it: &mut State| it.waiting.is_none() && it.discarded.is_empty() && !it.is_closed;
            let waited = self.changed.wait_while(self.state(), is_idle);
            let mut state = waited.unwrap_or_else(PoisonError::into_inner);
            if state.is_closed {
                return;
            }
            let discarded = std::mem::take(&mut state.discarded);
            state.running = state.waiting.take().map(|order| (order, Arc::default()));
            let running = state.running.clone();
            drop(state);
            drop(discarded);
            let Some((order, job)) = running else { continue };

            let finished = stage.run(&order, &job).inspect(warm_up).map(|it| (it, stage.clone()));
            let has_result = finished.is_some();
            let mut state = self.state();
            state.running = None;
            if let Some(untaken) = finished.and_then(|it| state.finished.replace(it)) {
                state.discarded.push(Box::new(untaken));
            }
            drop(state);
            self.changed.notify_all();
            if has_result {
                announce();
            }
        }
    }
}

/// Works out what the first frame and the keys would otherwise have to wait for.
fn warm_up(derived: &Derived) {
    derived.content.parts().hierarchy();
    derived.content.usual_field();
    derived.content.deviation();
}
