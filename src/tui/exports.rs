//! The exports that `:w` and `t` have started. Each is made on a thread of its own, so keys go on
//! working.

use crate::error::Result;
use crate::filter::Job;
use crate::text::printable;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Instant;

pub struct Exports {
    running: Vec<Running>,
    /// The function that is called when an export has ended.
    announce: Arc<dyn Fn() + Send + Sync>,
}

struct Running {
    job: Arc<Job>,
    /// The channel that brings the message for the user.
    report: Receiver<String>,
}

impl Exports {
    pub fn new(announce: impl Fn() + Send + Sync + 'static) -> Self {
        Self { running: Vec::new(), announce: Arc::new(announce) }
    }

    /// Starts an export. `write` returns the file's path, and adds any warnings to its list.
    pub fn start(
        &mut self,
        write: impl FnOnce(&Job, &mut Vec<String>) -> Result<PathBuf> + Send + 'static,
    ) {
        let job = Arc::new(Job::default());
        let (sender, report) = mpsc::channel();
        self.running.push(Running { job: job.clone(), report });
        let announce = self.announce.clone();
        std::thread::spawn(move || {
            let mut notes = Vec::new();
            let outcome = match write(&job, &mut notes) {
                Ok(path) => format!("saved {}", path.display()),
                Err(error) => error.summary(),
            };
            let first_lines = notes.iter().filter_map(|note| note.lines().next());
            let report: Vec<&str> = [&*outcome].into_iter().chain(first_lines).collect();
            let _ = sender.send(printable(&report.join("; ")));
            announce();
        });
    }

    pub fn is_busy(&self) -> bool {
        !self.running.is_empty()
    }

    pub fn progress(&self) -> Option<String> {
        self.running.first()?.job.progress()
    }

    /// Returns the reports of the exports that have ended.
    pub fn take_reports(&mut self) -> Vec<String> {
        let mut reports = Vec::new();
        self.running.retain(|it| it.report.try_recv().map(|report| reports.push(report)).is_err());
        reports
    }

    /// Waits for the exports that are still running, and returns their reports.
    pub fn finish(&mut self, deadline: Option<Instant>) -> Vec<String> {
        let wait = |Running { report, .. }: Running| {
            let report = match deadline {
                Some(it) => report.recv_timeout(it.saturating_duration_since(Instant::now())).ok(),
                None => report.recv().ok(),
            };
            report.unwrap_or_else(|| "warning: an export was not finished, and is not saved".into())
        };
        self.running.drain(..).map(wait).collect()
    }
}
