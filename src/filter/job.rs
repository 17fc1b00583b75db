//! One run of the filters, as another thread sees it: how far it has got, and whether it is still
//! wanted.

use crate::error::Error;
use crate::limits::{Budget, Weight};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A job that has been cancelled may still finish within this time from its start. Otherwise a held
/// key would cancel every job, and the picture would never follow it.
const GRACE: Duration = Duration::from_millis(250);

/// The reason that a filter gave no result.
#[derive(Debug)]
pub enum Stop {
    Cancelled,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub type Outcome<T = ()> = Result<T, Stop>;

type Description = Box<dyn Fn() -> String + Send>;

pub struct Job {
    started: Instant,
    is_cancelled: AtomicBool,
    task: Mutex<Option<Description>>,
    /// The units of the present task that are done, and their total, which is zero if it is not
    /// known.
    done: AtomicU64,
    total: AtomicU64,
    /// The budget for derived geometry, and the bytes of it that are spent.
    room: Mutex<Option<(Budget, u64)>>,
}

impl Default for Job {
    fn default() -> Self {
        Self {
            started: Instant::now(),
            is_cancelled: AtomicBool::new(false),
            task: Mutex::new(None),
            done: AtomicU64::new(0),
            total: AtomicU64::new(0),
            room: Mutex::new(None),
        }
    }
}

impl Job {
    /// Starts a task of `total` units. Pass zero if it cannot be counted.
    pub fn begin(&self, task: impl Into<String>, total: usize) {
        let task = task.into();
        self.begin_described(move || task.clone());
        self.total.store(total as u64, Relaxed);
    }

    /// Starts a task that keeps its own count.
    pub fn begin_described(&self, describe: impl Fn() -> String + Send + 'static) {
        self.done.store(0, Relaxed);
        self.total.store(0, Relaxed);
        *self.task.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(describe));
    }

    /// Counts finished units.
    pub fn count(&self, units: usize) {
        self.done.fetch_add(units as u64, Relaxed);
    }

    /// Counts finished units, and fails if the job is no longer wanted.
    pub fn advance(&self, units: usize) -> Outcome {
        self.count(units);
        self.check()
    }

    /// Fails if the job is no longer wanted.
    pub fn check(&self) -> Outcome {
        if self.is_cancelled.load(Relaxed) && self.started.elapsed() >= GRACE {
            return Err(Stop::Cancelled);
        }
        Ok(())
    }

    /// Sets the budget that the next filter must keep to, and the bytes of it that are spent.
    pub fn set_room(&self, room: Option<(Budget, u64)>) {
        *self.room.lock().unwrap_or_else(PoisonError::into_inner) = room;
    }

    /// Fails if this many more bytes would be over the budget.
    pub fn check_bytes(&self, bytes: usize) -> Outcome {
        let room = *self.room.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((budget, spent)) = room else { return Ok(()) };
        Ok(budget.check(Weight::of_bytes(spent.saturating_add(bytes as u64)))?)
    }

    /// Counts bytes that are kept, and fails if they are over the budget.
    pub fn spend(&self, bytes: usize) -> Outcome {
        if let Some((_, spent)) = &mut *self.room.lock().unwrap_or_else(PoisonError::into_inner) {
            *spent = spent.saturating_add(bytes as u64);
        }
        self.check_bytes(0)
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// Says what is being done, as in "cutting: 40%".
    pub fn progress(&self) -> Option<String> {
        let task = self.task.lock().unwrap_or_else(PoisonError::into_inner).as_ref()?();
        Some(match self.total.load(Relaxed) {
            0 | 1 => task,
            total => format!("{task}: {}%", self.done.load(Relaxed).min(total) * 100 / total),
        })
    }
}

#[cfg(test)]
impl Job {
    /// Returns a job whose next check fails.
    pub fn cancelled() -> Self {
        Self { started: Instant::now() - GRACE, is_cancelled: true.into(), ..Self::default() }
    }
}
