//! Getting a pane's orders filled: directly, or by a worker while the old picture stays.

use crate::filter::Job;
use crate::stage::{Derived, Order, Stage, Worker};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// A frame waits this long for a new order, so that a quick filter shows in the very next one.
const PATIENCE: Duration = Duration::from_millis(25);

#[derive(Default)]
pub struct Runner {
    /// The caches. With a worker, they are a copy of its own as of the last result.
    stage: Stage,
    /// The job of every direct run. It is never cancelled, and only reports progress.
    job: Arc<Job>,
    worker: Option<Worker>,
    /// The last order that the worker was given, and when.
    submitted: Option<(Order, Instant)>,
}

impl Runner {
    /// Moves the filling of orders to another thread, which calls `announce` after each.
    pub fn start_worker(&mut self, announce: impl Fn() + Send + 'static) {
        self.worker = Some(Worker::start(self.stage.clone(), announce));
    }

    /// Returns a runner that starts from the same caches, and has no worker.
    pub fn fork(&self) -> Self {
        Self { stage: self.stage.clone(), ..Self::default() }
    }

    pub fn has_worker(&self) -> bool {
        self.worker.is_some()
    }

    pub fn job(&self) -> Arc<Job> {
        self.job.clone()
    }

    pub fn run(&mut self, order: &Order) -> Derived {
        self.stage.run(order, &self.job).expect("nobody cancels a direct run")
    }

    /// Brings `shown` as near to the order as can be done now. Unless it is `for_a_frame`, a worker
    /// is not waited for, nor asked for a later moment of an animation. Returns what was shown
    /// before, if that has been replaced.
    pub fn update(
        &mut self,
        shown: &mut Derived,
        mut order: Order,
        for_a_frame: bool,
    ) -> Option<Derived> {
        let Some(worker) = &self.worker else {
            return (shown.order != order).then(|| std::mem::replace(shown, self.run(&order)));
        };
        let (last, sent) =
            self.submitted.get_or_insert_with(|| (shown.order.clone(), Instant::now()));
        if !for_a_frame && order.subject == last.subject {
            order.seconds = last.seconds;
        }
        if order != *last {
            worker.submit(order.clone());
            *last = order;
            *sent = Instant::now();
        }
        let (derived, stage) = worker.take(if for_a_frame { *sent + PATIENCE } else { *sent })?;
        worker.discard(std::mem::replace(&mut self.stage, stage));
        Some(std::mem::replace(shown, derived))
    }

    /// Frees an old result, on the worker's thread if there is one.
    pub fn discard(&self, old: Derived) {
        if let Some(worker) = &self.worker {
            worker.discard(old);
        }
    }

    /// Says what the worker is doing, once that has taken long enough to be worth saying.
    pub fn progress(&self) -> Option<String> {
        self.submitted.as_ref().filter(|(_, sent)| sent.elapsed() >= PATIENCE)?;
        self.worker.as_ref()?.progress()
    }
}
