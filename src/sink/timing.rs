//! When to preview what has been read so far.

use std::time::{Duration, Instant};

/// A load that is quicker shows nothing but its result.
const FIRST_WAIT: Duration = Duration::from_millis(250);
/// Each preview of what has come waits for this share of the time so far, so that they slow the load little.
const WAIT_SHARE: f32 = 0.5;
const LONGEST_WAIT: Duration = Duration::from_secs(3);

/// When the next preview of what has come so far is due.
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
