//! The program: options in, an exit status out.

mod batch;
mod environment;
mod film;
mod options;
mod pixels;
mod plan;
mod progress;
mod reading;
mod report;
mod values;

use crate::camera::Recording;
use crate::error::Error;
use crate::export::Recorder;
use crate::formats::is_guarded_panic;
use crate::input::decode::read_text;
use crate::input::source::Source;
use crate::survey::{Scaling, Stretch};
use crate::tui;
use clap::{CommandFactory, Parser};
use options::Options;
use plan::{Plan, Target};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// Few screens show more.
const VIEW_FRAMES_A_SECOND: u32 = 60;
/// What Rust exits with after a panic on the main thread.
const PANIC_STATUS: i32 = 101;
/// For a mesh that fails `--check`.
const FAULTY_STATUS: u8 = 3;

/// How a run that had no error came out.
#[derive(Default)]
struct Outcome {
    printed: Vec<u8>,
    is_faulty: bool,
}

/// Runs the `wirefly` program on this process's arguments. It replaces the panic hook with one
/// that restores the terminal.
pub fn main() -> ExitCode {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !is_guarded_panic() {
            tui::abandon();
            report_panic(panic);
            // Other threads would go on waiting for this one.
            std::process::exit(PANIC_STATUS);
        }
    }));

    let mut notes = Vec::new();
    let result = run(&Options::parse(), &mut notes).and_then(|outcome| {
        match io::stdout().write_all(&outcome.printed) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::from(error).in_source("standard output"))
            }
            _ => Ok(outcome.is_faulty),
        }
    });
    for note in notes.into_iter().chain(result.as_ref().err().map(Error::to_string)) {
        // `eprintln!` would panic on a terminal that has gone.
        let _ = writeln!(io::stderr(), "wirefly: {note}");
    }
    match result {
        Ok(false) => ExitCode::SUCCESS,
        Ok(true) => ExitCode::from(FAULTY_STATUS),
        Err(_) => ExitCode::FAILURE,
    }
}

/// Warnings are added to `notes`.
fn run(options: &Options, notes: &mut Vec<String>) -> Result<Outcome, Error> {
    let mut outcome = Outcome::default();
    if let Some(shell) = options.output.completions {
        clap_complete::generate(shell, &mut Options::command(), "wirefly", &mut outcome.printed);
        return Ok(outcome);
    }
    if options.output.man {
        let keys: String = crate::viewer::BINDINGS
            .iter()
            .map(|binding| format!("\n  {:17}{}", binding.label, binding.meaning))
            .collect();
        let command = Options::command();
        let closing =
            format!("{}\n\nKeys:{keys}", command.get_after_help().cloned().unwrap_or_default());
        clap_mangen::Man::new(command.after_help(closing)).render(&mut outcome.printed)?;
        return Ok(outcome);
    }

    let mut plan = Plan::new(options).unwrap_or_else(|fault| {
        Options::command().error(clap::error::ErrorKind::ValueValidation, fault).exit()
    });
    let replay =
        options.moving.replay.as_deref().map(|path| read_flight(path, notes)).transpose()?;
    if let Some(recording) = &replay {
        let stretch = recording.scale.map(Stretch::by).unwrap_or_default();
        plan.settings.scaling.get_or_insert(Scaling::Exactly(stretch));
    }
    let recorder = options.moving.record.as_deref().map(Recorder::new).transpose()?;
    if plan.target != Target::View {
        return batch::run(options, plan, replay, recorder, notes);
    }
    let config = tui::Config {
        name: plan.name(),
        settings: plan.settings,
        keys: plan.keys,
        replay,
        recorder,
        size: options.frame.size,
        frames_a_second: options.frame.fps.unwrap_or(VIEW_FRAMES_A_SECOND),
        link: environment::Environment::of_process().link(options.frame.bandwidth),
        uses_mouse: plan.uses_mouse,
        asks_background: plan.asks_background,
        graphics: plan.graphics,
        has_stated_aspect: options.frame.cell_aspect.is_some(),
        watches: options.input.watch,
    };
    tui::run(plan.inputs, config, notes).map(|()| outcome)
}

fn read_flight(path: &Path, notes: &mut Vec<String>) -> Result<Recording, Error> {
    let source = Source::File(path.into());
    let text = read_text(&source)?;
    let recording = Recording::parse(&text).map_err(|(number, cause)| {
        let line = text.lines().nth(number - 1).unwrap_or_default();
        Error::new(cause).on_line(number as u64, line.as_bytes()).in_source(&source.name())
    })?;
    notes.extend(
        recording
            .cut_short
            .then(|| format!("warning: {}: cut short; replaying as far as it got", source.name())),
    );
    Ok(recording)
}
