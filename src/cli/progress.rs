//! One line of progress on standard error, if that is a terminal and the wait is long enough.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

pub const INTERVAL: Duration = Duration::from_millis(100);
/// A shorter wait needs no explaining.
const QUIET: Duration = Duration::from_millis(300);
const BAR_LENGTH: usize = 30;

/// Erases itself when it is dropped.
pub struct Progress {
    started: Instant,
    width: usize,
}

impl Progress {
    pub fn new() -> Self {
        Self { started: Instant::now(), width: 0 }
    }

    pub fn show(&mut self, text: &str) {
        if self.started.elapsed() >= QUIET && io::stderr().is_terminal() {
            self.width = self.width.max(unicode_width::UnicodeWidthStr::width(text));
            let _ = write!(io::stderr(), "\r{text:0$}", self.width);
        }
    }

    pub fn show_bar(&mut self, title: &str, share: f64) {
        let done = (share * BAR_LENGTH as f64) as usize;
        self.show(&format!("{title} [{:.<BAR_LENGTH$}] {:.0}%", "#".repeat(done), share * 100.0));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.width > 0 {
            let _ = write!(io::stderr(), "\r{:1$}\r", "", self.width);
        }
    }
}
