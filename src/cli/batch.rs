//! The runs that read to the end and then print, describe or export.

use super::invocation::{Invocation, Target};
use super::options::Options;
use super::outcome::Outcome;
use super::pixels::PixelPrinter;
use super::progress::with_progress;
use super::reading::Reading;
use super::report::Report;
use crate::camera::Recording;
use crate::error::Result;
use crate::export::{Kind, Recorder};
use crate::filter::Job;
use crate::save::{self, Export, SaveOptions};
use crate::scene::OVERFLOW;
use crate::stage::Document;
use crate::state::{self, At, Command, Prompt, Request, command_for, prompt_for};
use crate::viewer::{Arrival, Viewer, reports};
use crossterm::event::KeyEvent;

struct Batch<'a> {
    viewer: Viewer,
    reading: Reading,
    saving: &'a SaveOptions,
    notes: &'a mut Vec<String>,
}

/// Reads the inputs, and prints, describes or exports them. Warnings are added to `notes`.
pub fn run(
    options: &Options,
    invocation: &Invocation,
    replay: Option<Recording>,
    recorder: Option<Recorder>,
    notes: &mut Vec<String>,
) -> Result<Outcome> {
    let Invocation { target, saving, .. } = invocation;
    let is_a_film = target.kind() == Some(Kind::Gif);
    let mut opening = invocation.opening.clone();
    if !is_a_film {
        opening.state.time = opening.state.time.or(replay.as_ref().map(Recording::duration));
    }
    if is_a_film && invocation.inputs.series.is_some() {
        opening.state.step.get_or_insert(At::Number(1));
    }
    let medium = saving.medium(target.kind().unwrap_or(Kind::Text), &opening.terminal);
    let reading = Reading::new(invocation.inputs.clone(), invocation.reference())?;
    let mut batch =
        Batch { viewer: Viewer::with(opening, medium.viewport), reading, saving, notes };
    let in_input = |error: crate::error::Error| error.in_source(&invocation.name());
    batch.viewer.open_steps(batch.reading.steps.clone()).map_err(in_input)?;
    let document = batch.first_document(is_a_film)?;

    // The terminal is asked only now, since a producer may have been using it.
    let printer = PixelPrinter::find(options, invocation, &mut batch.viewer)?;
    batch.viewer.fit_to(printer.as_ref().map_or(medium, |printer| printer.medium));
    batch.show(document, Arrival::Complete)?;
    batch.viewer.check(Arrival::Complete).map_err(in_input)?;
    if is_a_film && replay.is_none() {
        save::prepare_film(&mut batch.viewer, saving);
    }
    batch.note_warnings();
    if recorder.is_some() {
        batch.viewer.start_recording();
    }
    if let Some(recording) = replay {
        batch.viewer.replay(recording);
    }
    batch.type_keys(&invocation.keys)?;
    if let Some(mut recorder) = recorder {
        recorder.write(&batch.viewer.take_events(), batch.viewer.content().stretch())?;
    }
    if !is_a_film {
        batch.look_closer()?;
    }
    batch.finish(options, target, printer)
}

impl Batch<'_> {
    /// Reads the first document to show. A film of a series passes over broken steps, and fails
    /// only if every step from here on is one.
    fn first_document(&mut self, is_a_film: bool) -> Result<Document> {
        loop {
            let step = self.viewer.state().step_number();
            match (self.reading.document(step), step) {
                (Err(error), Some(number)) if is_a_film && number < self.viewer.steps() => {
                    self.notes.push(save::left_out(number - 1, &error));
                    self.viewer.apply(Command::TurnStep(1))?;
                }
                (outcome, _) => return outcome,
            }
        }
    }

    fn show(&mut self, document: Document, arrival: Arrival) -> Result<()> {
        self.viewer.set_document(document, arrival);
        self.settle()
    }

    /// Reads what is looked at in full, if only a sample of the input is held.
    fn look_closer(&mut self) -> Result<()> {
        if !self.viewer.is_of_a_sample() {
            return Ok(());
        }
        self.settle()?;
        let focus = self.viewer.focus();
        if self.viewer.gains_from(&focus) {
            let document = self.reading.focused(self.viewer.state().step_number(), focus)?;
            let outdated = self.viewer.warnings();
            self.notes.retain(|note| !outdated.iter().any(|warning| note.ends_with(warning)));
            self.show(document, Arrival::Reloaded)?;
            self.note_warnings();
        }
        Ok(())
    }

    /// Runs the filters that the state needs.
    fn settle(&mut self) -> Result<()> {
        if !self.viewer.is_settled() {
            let job = self.viewer.job();
            with_progress(|| job.progress(), || self.viewer.refresh());
        }
        self.viewer.derived().failure.clone().map_or(Ok(()), Err)
    }

    fn note_warnings(&mut self) {
        let overflow = self.viewer.content().parts().overflows.then(|| OVERFLOW.to_string());
        for warning in overflow.into_iter().chain(self.viewer.warnings()) {
            let note = format!("warning: {warning}");
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    /// Acts on the keys of `--keys`. Nobody is there to read the status bar, so a command that
    /// fails ends the run.
    fn type_keys(&mut self, keys: &[KeyEvent]) -> Result<()> {
        let mut prompt = Prompt::default();
        for key in keys {
            if prompt.is_open() {
                let Some(line) = prompt.press(key, self.viewer.names()) else { continue };
                let applied = Command::parse(&line).and_then(|command| self.apply(command));
                applied.map_err(|error| error.in_command(&line))?;
                self.note_warnings();
            } else if let Some(text) = prompt_for(key.code) {
                prompt.open(text);
            } else if let Some(command) = command_for(key) {
                self.apply(command)?;
            }
        }
        if prompt.is_open() {
            self.notes.push("warning: --keys ends at the prompt; <Enter> runs a command".into());
        }
        Ok(())
    }

    fn apply(&mut self, command: Command) -> Result<()> {
        let is_a_question = matches!(command, Command::Show(_) | Command::Explain(_));
        if is_a_question {
            self.settle()?;
        }
        if let Some(Request::Export { path, may_replace }) = self.viewer.apply(command)? {
            let export = Export::new(&self.viewer, path, may_replace, self.saving)?;
            let job = Job::default();
            with_progress(|| job.progress(), || export.write(self.saving, &job, self.notes))?;
        }
        self.notes.extend(self.viewer.message().filter(|_| is_a_question).map(String::from));
        let step = self.viewer.state().step_number();
        if step != self.viewer.content().document().step {
            // The stage settles first, so that the next step holds the colour range that the keys
            // have left.
            self.settle()?;
            let document = self.reading.document(step)?;
            self.show(document, Arrival::Step)?;
            self.viewer.check_loaded_view(Arrival::Complete);
            self.note_warnings();
        }
        Ok(())
    }

    fn finish(
        mut self,
        options: &Options,
        target: &Target,
        printer: Option<PixelPrinter>,
    ) -> Result<Outcome> {
        self.viewer.set_wants_statistics(options.output.info && *target != Target::Json);
        self.settle()?;
        let Self { mut viewer, reading, saving, notes } = self;
        let faults = options.closer.check.then(|| viewer.faults());
        let mesh_check = faults.as_ref().map(|faults| &faults.check);
        let report = Report { options, viewer: &viewer, steps: &reading.steps, mesh_check };
        let report = if *target == Target::Json { report.as_json() } else { report.as_text() };
        let has_other_steps = viewer.steps() > 1;
        if let Some(step) =
            viewer.state().step_number().filter(|_| faults.is_some() && has_other_steps)
        {
            notes.push(format!("warning: only step {step} is checked; --at picks another"));
        }
        let plays_steps = target.kind() == Some(Kind::Gif) && has_other_steps;
        if !matches!(target, Target::Json | Target::Info) && !plays_steps {
            notes.extend(viewer.content().deviation().map(reports::about_deviation));
        }
        if let Some(path) = &options.output.save_view {
            state::save_view(&viewer.this_view().view, path)?;
        }
        let picture = match (target, printer) {
            (Target::Json | Target::Info | Target::Report, _) => String::new(),
            (Target::File(path, kind), _) => {
                let job = Job::default();
                let write = || save::write(&mut viewer, (path, *kind), saving, &job, notes);
                with_progress(|| job.progress(), write)?;
                String::new()
            }
            (_, Some(printer)) => printer.print(&mut viewer)?,
            (_, None) => save::frame_text(&mut viewer, saving.cells, notes),
        };
        notes.extend(viewer.log_shortfall().map(|cause| format!("warning: {cause}")));
        // The process is about to end, which frees a large scene faster than this could.
        std::mem::forget((viewer, reading));
        let is_faulty = mesh_check.is_some_and(|mesh_check| !mesh_check.has_passed());
        Ok(Outcome { printed: (picture + &report).into_bytes(), is_faulty, ..Outcome::default() })
    }
}
