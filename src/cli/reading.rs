//! Reading for a run that is not interactive: to the end, and with progress shown meanwhile.

use super::progress::with_progress;
use crate::error::{Error, Result};
use crate::filter::Reference;
use crate::input::source::Source;
use crate::load::{Inputs, LoadOptions, PartialScene, Step, load, load_from};
use crate::producer::{self, Listeners};
use crate::scene::{Focus, Scene};
use crate::stage::Document;
use std::io;
use std::sync::Arc;

pub struct Reading {
    inputs: Arc<Inputs>,
    reference: Option<Arc<Reference>>,
    /// Each source's scene, as it was last read.
    scenes: Vec<Scene>,
    /// The steps of the series. The list is empty if there is no series.
    pub steps: Arc<[Step]>,
}

impl Reading {
    pub fn new(inputs: Arc<Inputs>, reference: Option<Arc<Reference>>) -> Result<Self> {
        let steps = inputs.series.as_ref().map(|it| it.some_steps(&inputs.options)).transpose()?;
        Ok(Self { inputs, reference, scenes: Vec::new(), steps: steps.unwrap_or_default().into() })
    }

    /// Reads the step of this number, or else all the sources.
    pub fn document(&mut self, step: Option<usize>) -> Result<Document> {
        self.focused(step, Focus::default())
    }

    /// Reads for a focus. A source that is held whole, or that can be read only once, is not read again.
    pub fn focused(&mut self, step: Option<usize>, focus: Focus) -> Result<Document> {
        let mut options = self.inputs.options.clone();
        options.read.focus = focus;
        let options = &options;
        let of_source = |(place, source): (usize, &Source)| match self.scenes.get(place) {
            Some(scene) if source.is_stream() || !scene.is_a_sample() => Ok(scene.clone()),
            _ => read(source, |partial| {
                match source {
                    Source::Command(command) => run(command, source, options, partial)?,
                    _ => load(source, options, partial)?,
                }
                Ok(partial.snapshot())
            }),
        };
        let scene = match step.map(|number| &self.steps[number - 1]) {
            Some(step) => read(&step.source(), |partial| step.load(options, partial))?,
            None => {
                self.scenes =
                    self.inputs.sources.iter().enumerate().map(of_source).collect::<Result<_>>()?;
                Scene::combine(self.scenes.clone())
            }
        };
        Ok(Document { scene, reference: self.reference.clone(), step })
    }
}

/// Runs a producer and reads its output. There is no view to spoil, so the producer shares this
/// program's standard error. If it fails, its output is not trusted.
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
