//! The schedule for previews of what has been read so far.

use std::time::{Duration, Instant};

/// The wait before the first preview. A load that is quicker shows nothing but its result.
const FIRST_WAIT: Duration = Duration::from_millis(250);
/// The share of the time so far that each later preview waits for, so that previews slow the load
/// little.
const WAIT_SHARE: f32 = 0.5;
const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// The time at which the next preview of what has come so far is due.
#[derive(Clone, Copy)]
pub struct Timing {
    began: Instant,
    due: Instant,
}

impl Timing {
    pub fn from_now() -> Self {
        let began = Instant::now();
        Self { began, due: began + FIRST_WAIT }
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    /// Sets the time of the next preview, when one has just been shown.
    pub fn postpone(&mut self) {
        self.due = Instant::now() + self.began.elapsed().mul_f32(WAIT_SHARE).min(LONGEST_WAIT);
    }
}
