//! Running the producer for the view, and again whenever one of its files is saved.

use super::slot::{Reader, State, drain, notify};
use crate::error::Error;
use crate::load::watch::Watched;
use crate::load::{Entry, Log, PartialScene, load_from};
use crate::producer::{self, Listeners};
use crate::text::printable;
use std::io::{ErrorKind, Read};
use std::path::PathBuf;
use std::process::ChildStderr;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

/// The view hears of a producer's messages no more often than this.
const HEARING_INTERVAL: Duration = Duration::from_millis(10);
/// The most bytes to read at once, which is as much as a pipe holds.
const HEARD_AT_ONCE: usize = 1 << 16;

pub struct Runner<Logged> {
    pub reader: Reader,
    pub command: String,
    pub logged: Logged,
}

impl<Logged: Fn() + Clone + Send + 'static> Runner<Logged> {
    /// Runs the producer. `dependencies` are the files to watch.
    pub fn run(&self, dependencies: Vec<PathBuf>) {
        let watches = !dependencies.is_empty();
        let mut watched = Watched::default();
        watched.add(dependencies);
        self.start(watches);
        if !watches {
            return;
        }
        loop {
            let saved = watched.wait_for_a_save();
            self.begin_afresh();
            producer::end();
            let mut log = self.reader.options.log.entries();
            log.announce(format!(
                "{} was saved: running again",
                printable(&saved.to_string_lossy())
            ));
            log.said = 0;
            drop(log);
            self.start(watches);
        }
    }

    /// Resets the slot for a new run. Anything that the old run's threads report later is dropped.
    fn begin_afresh(&self) {
        let wake = self.reader.wake.clone();
        let mut state = self.reader.slot.state();
        let has_a_picture = state.earlier.is_some() || state.partial.has_had_geometry();
        *state = State {
            partial: Arc::new(PartialScene::live(move || notify(&wake))),
            earlier: has_a_picture.then(|| state.scene()),
            reloads: state.reloads + u64::from(has_a_picture),
            ..State::default()
        };
        notify(&self.reader.wake);
    }

    fn start(&self, watches: bool) {
        let partial = self.reader.slot.state().partial.clone();
        let report = Report { reader: self.reader.clone(), partial };
        let log = self.reader.options.log.clone();
        let logged = self.logged.clone();
        let of_exit = report.clone();
        let listeners = Listeners {
            errors: Box::new(move |errors| hear(errors, &log, logged)),
            exit: Box::new(move |exit| {
                of_exit.change(|state, log| {
                    log.entries().announce(format!("the producer {exit}"));
                    state.exit = Some(exit);
                });
            }),
        };
        let mut run = producer::start(&self.command, listeners).map_err(Error::from);
        thread::spawn(move || {
            let Reader { slot, options, .. } = &report.reader;
            let read = run.as_mut().map_err(|error| error.clone()).and_then(|run| {
                load_from(&mut run.output, &slot.source, options, &report.partial)
                    .map_err(|error| run.blame(error))
            });
            let read = read.map_err(|error| error.in_source(&slot.source.name()));
            let outcome = read.map(|()| report.partial.snapshot());
            report.change(|state, log| {
                if let Err(error) = &outcome {
                    log.add(Entry::Failure(error.clone()));
                }
                match outcome {
                    // The next save may mend the error.
                    Err(error) if watches => state.stale = Some(error),
                    outcome => state.outcome = Some(outcome),
                }
            });
            if let Ok(run) = run {
                drain(run.output);
            }
        });
    }
}

/// The handle through which one run's threads reach the slot.
#[derive(Clone)]
struct Report {
    reader: Reader,
    partial: Arc<PartialScene>,
}

impl Report {
    fn change(&self, change: impl FnOnce(&mut State, &Log)) {
        let mut state = self.reader.slot.state();
        if Arc::ptr_eq(&state.partial, &self.partial) {
            change(&mut state, &self.reader.options.log);
            notify(&self.reader.wake);
        }
    }
}

fn hear(mut errors: ChildStderr, log: &Log, logged: impl Fn()) {
    let mut bytes = vec![0; HEARD_AT_ONCE];
    loop {
        match errors.read(&mut bytes) {
            Ok(count @ 1..) => log.entries().hear(&bytes[..count]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            _ => return,
        }
        logged();
        thread::sleep(HEARING_INTERVAL);
    }
}
