//! Reading for a run that is not interactive: to the end, and with progress shown meanwhile.

use super::progress::{self, Progress};
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::load::{Inputs, LoadOptions, PartialScene, Step, load, load_from};
use crate::producer::{self, Listeners};
use crate::scene::Scene;
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError};

pub struct Reading<'a> {
    inputs: &'a Inputs,
    /// Empty unless there is a series.
    pub steps: Vec<Step>,
    /// Of the step that is shown.
    pub place: usize,
}

impl<'a> Reading<'a> {
    pub fn new(inputs: &'a Inputs) -> Result<Self> {
        let Some(series) = &inputs.series else {
            return Ok(Self { inputs, steps: Vec::new(), place: 0 });
        };
        let steps = series.steps(&inputs.options)?;
        let place = series.place_of(inputs.first_step.unwrap_or(1), steps.len())?;
        Ok(Self { inputs, steps, place })
    }

    /// That of the step that is shown, or else of all the sources.
    pub fn scene(&self) -> Result<Scene> {
        let options = &self.inputs.options;
        let scene = match self.steps.get(self.place) {
            Some(step) => read(&step.source(), |partial| step.load(options, partial))?,
            None => {
                let of_source = |source: &Source| {
                    read(source, |partial| {
                        match source {
                            Source::Command(command) => run(command, source, options, partial)?,
                            _ => load(source, options, partial)?,
                        }
                        Ok(partial.snapshot())
                    })
                };
                Scene::combine(self.inputs.sources.iter().map(of_source).collect::<Result<_>>()?)
            }
        };
        Ok(scene)
    }

    /// Says whether there was a step that way.
    pub fn turn(&mut self, by: isize) -> bool {
        let place = self.place.checked_add_signed(by).filter(|place| *place < self.steps.len());
        self.place = place.unwrap_or(self.place);
        place.is_some()
    }
}

/// With no view to spoil, its standard error is ours. If it fails, its output is not to be trusted.
fn run(
    command: &str,
    source: &Source,
    options: &LoadOptions,
    partial: &PartialScene,
) -> Result<()> {
    let listeners = Listeners {
        errors: Box::new(|mut errors| _ = io::copy(&mut errors, &mut io::stderr())),
        exit: Box::new(drop),
    };
    let outcome = producer::start(command, listeners).map_err(Error::from).and_then(|mut run| {
        load_from(&mut run.output, source, options, partial).map_err(|error| run.blame(error))?;
        // A format may end before the output does.
        io::copy(&mut run.output, &mut io::sink())?;
        run.wait().filter(|exit| !exit.is_success()).map_or(Ok(()), |exit| Err(exit.as_error()))
    });
    outcome.map_err(|error| error.in_source(&source.name()))
}

fn read(source: &Source, load: impl FnOnce(&PartialScene) -> Result<Scene>) -> Result<Scene> {
    let partial = PartialScene::default();
    // Until bytes come, the producer may be using the terminal to ask for a password.
    let describe = || {
        let done = crate::text::progress(partial.bytes_done(), source.length());
        (partial.bytes_read() > 0).then(|| format!("reading {}: {done}", source.short_name()))
    };
    with_progress(describe, || load(&partial))
}

fn with_progress<T>(describe: impl Fn() -> Option<String> + Send, work: impl FnOnce() -> T) -> T {
    let (is_working, has_finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut progress = Progress::new();
            while has_finished.recv_timeout(progress::INTERVAL) == Err(RecvTimeoutError::Timeout) {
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
