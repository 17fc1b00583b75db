//! One line of progress on standard error, if that is a terminal and the wait is long enough.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(100);
/// The delay before progress is shown. A shorter wait needs no explaining.
const QUIET: Duration = Duration::from_millis(300);

/// A line of progress, which erases itself when it is dropped.
struct Progress {
    started: Instant,
    width: usize,
}

impl Progress {
    fn new() -> Self {
        Self { started: Instant::now(), width: 0 }
    }

    fn show(&mut self, text: &str) {
        if self.started.elapsed() >= QUIET && io::stderr().is_terminal() {
            self.width = self.width.max(unicode_width::UnicodeWidthStr::width(text));
            let _ = write!(io::stderr(), "\r{text:0$}", self.width);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.width > 0 {
            let _ = write!(io::stderr(), "\r{:1$}\r", "", self.width);
        }
    }
}

/// Shows what `describe` says for as long as `work` takes.
pub fn with_progress<T>(
    describe: impl Fn() -> Option<String> + Send,
    work: impl FnOnce() -> T,
) -> T {
    let (is_working, has_finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut progress = Progress::new();
            while has_finished.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if let Some(text) = describe() {
                    progress.show(&text);
                }
            }
        });
        let result = work();
        drop(is_working);
        result
    })
}
