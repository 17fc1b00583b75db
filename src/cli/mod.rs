//! The program's entry point, which turns the options into a run and an exit status.

mod batch;
mod defaults;
mod dependencies;
mod environment;
mod guesses;
mod invocation;
mod options;
mod outcome;
mod pixels;
mod preview;
mod progress;
mod reading;
mod report;
mod settings;
mod usage;
mod values;

use crate::camera::Recording;
use crate::error::Error;
use crate::export::Recorder;
use crate::formats::is_guarded_panic;
use crate::input::decode::read_text;
use crate::input::source::Source;
use crate::memory;
use crate::producer;
use crate::state::{ViewFile, check_view_path};
use crate::survey::{Scaling, Stretch};
use crate::tui;
use clap::CommandFactory;
use defaults::Defaults;
use invocation::{Invocation, Target};
use options::Options;
use outcome::Outcome;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// The view's default frame rate. Few screens show more frames than this.
const VIEW_FRAMES_A_SECOND: u32 = 60;
/// The status that Rust exits with after a panic on the main thread.
const PANIC_STATUS: i32 = 101;
/// The status for a mesh that fails `--check`.
const FAULTY_STATUS: u8 = 3;

/// Runs the `wirefly` program on this process's arguments. It replaces the panic hook, and on Unix
/// handles signals, so that the terminal is always restored.
pub fn main() -> ExitCode {
    memory::fit_arenas();
    catch_panics();
    tui::catch_aborts();
    tui::survive_the_file_limit();
    let (options, defaults) = defaults::parse();
    let mut notes = Vec::new();
    let result = run(&options, &defaults, &mut notes);
    producer::close();
    let result = result.and_then(|outcome| match tui::print(&outcome.printed) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::from(error).in_source("standard output"))
        }
        _ => Ok(outcome),
    });
    if let (Err(error), true) = (&result, options.frame.preview) {
        notes.push(preview::briefly(error));
    } else if let Err(error) = &result {
        let error = match guesses::about_script(&options) {
            Some(hint) => error.clone().hint(hint),
            None => error.clone(),
        };
        notes.push(error.to_string());
        notes.extend(defaults.blame(error.reason()));
    }
    for note in notes {
        // `eprintln!` would panic on a terminal that has gone.
        let _ = writeln!(io::stderr(), "wirefly: {note}");
    }
    let Ok(outcome) = result else { return ExitCode::FAILURE };
    outcome.ending.carry_out();
    if outcome.is_faulty { ExitCode::from(FAULTY_STATUS) } else { ExitCode::SUCCESS }
}

fn catch_panics() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if is_guarded_panic() {
            return;
        }
        // The standard library panics when a thread is refused its stack.
        let is_out_of_memory =
            panic.payload_as_str().is_some_and(|text| text.starts_with("failed to spawn thread"));
        tui::abandon();
        #[cfg(unix)]
        producer::end_at_once();
        // Other threads would go on waiting for this one.
        if is_out_of_memory {
            let _ = io::stderr().write_all(memory::EXHAUSTED.as_bytes());
            std::process::exit(1);
        }
        report_panic(panic);
        std::process::exit(PANIC_STATUS);
    }));
}

/// Does what the options ask. Warnings are added to `notes`.
fn run(options: &Options, defaults: &Defaults, notes: &mut Vec<String>) -> Result<Outcome, Error> {
    let mut outcome = Outcome::default();
    if let Some(shell) = options.output.completions {
        clap_complete::generate(shell, &mut Options::command(), "wirefly", &mut outcome.printed);
        return Ok(outcome);
    }
    if options.output.man {
        let keys: String = crate::state::BINDINGS
            .iter()
            .map(|binding| format!("\n  {:17}{}", binding.label, binding.meaning))
            .collect();
        let command = Options::command();
        let closing =
            format!("{}\n\nKeys:{keys}", command.get_after_help().cloned().unwrap_or_default());
        clap_mangen::Man::new(command.after_help(closing)).render(&mut outcome.printed)?;
        return Ok(outcome);
    }

    let view_file = options.input.load_view.as_deref().map(ViewFile::read).transpose()?;
    let mut invocation = Invocation::new(options, defaults, view_file).unwrap_or_else(|fault| {
        let origin = defaults.blame(&fault).map(|origin| format!(" ({origin})"));
        let fault = fault + &origin.unwrap_or_default();
        usage::exit_with(Options::command().error(clap::error::ErrorKind::ValueValidation, fault))
    });
    if invocation.target == Target::Preview {
        memory::fit_threads()?;
        return Ok(Outcome { printed: preview::run(invocation)?.into_bytes(), ..outcome });
    }
    if !options.closer.each {
        options
            .files
            .iter()
            .chain(&options.closer.compare)
            .try_for_each(|it| guesses::check(it))?;
    }
    let replay =
        options.moving.replay.as_deref().map(|path| read_flight(path, notes)).transpose()?;
    if let Some(recording) = &replay {
        let stretch = recording.scale.map(Stretch::by).unwrap_or_default();
        invocation.opening.state.camera.scaling.get_or_insert(Scaling::Exactly(stretch));
    }
    options.output.save_view.as_deref().map(check_view_path).transpose()?;
    let recorder = options.moving.record.as_deref().map(Recorder::new).transpose()?;
    if invocation.target != Target::View {
        if options.input.exec.is_some() {
            tui::pass_signals_on()?;
        }
        memory::fit_threads()?;
        return batch::run(options, &invocation, replay, recorder, notes);
    }
    let config = tui::Config {
        name: invocation.name(),
        reference: invocation.reference(),
        saving: invocation.saving,
        save_view: options.output.save_view.clone(),
        keys: invocation.keys,
        replay,
        recorder,
        size: options.frame.size,
        frames_a_second: options.frame.fps.unwrap_or(VIEW_FRAMES_A_SECOND),
        link: invocation.link,
        uses_mouse: invocation.uses_mouse,
        asks_background: invocation.asks_background,
        graphics: invocation.graphics,
        has_stated_aspect: options.frame.cell_aspect.is_some(),
        watches: options.input.watch,
        dependencies: invocation.dependencies,
    };
    tui::run(invocation.inputs, invocation.opening, config, notes)
        .map(|ending| Outcome { ending, ..outcome })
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
