//! The viewer's time. The viewer reads no real clock, and is told how much time has passed.

#[derive(Clone, Copy)]
pub struct Clock {
    start: f64,
    time: f64,
    uptime: f64,
    is_paused: bool,
}

impl Clock {
    pub fn starting_at(seconds: f64) -> Self {
        Self { start: seconds, time: seconds, uptime: 0.0, is_paused: false }
    }

    /// Sets the time, and makes it the start.
    pub fn restart_at(&mut self, seconds: f64) {
        self.start = seconds;
        self.time = seconds;
    }

    /// Returns the moment that a new scene is first worked out for.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// Returns the time of animations, tours and replays, which can be paused.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Returns the seconds since the viewer was made, for gestures and recordings.
    pub fn uptime(&self) -> f64 {
        self.uptime
    }

    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.is_paused = is_paused;
    }

    /// Moves the clock on. The time runs even while nothing moves: a live world may begin to use it
    /// later.
    pub fn advance(&mut self, seconds: f64) {
        self.uptime += seconds;
        if !self.is_paused {
            self.time += seconds;
        }
    }
}
