//! The life of the interactive view: starting its threads, loading quietly, and its last words.

use super::config::Config;
use super::ending::Ending;
use super::events::Response;
use super::exports::Exports;
use super::feed::Feed;
use super::message::Message;
use super::session::{Session, window};
use super::supply::Supply;
use super::view::View;
use super::{signals, system};
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::load::{Inputs, Step};
use crate::state::{At, save_view};
use crate::text::counted;
use crate::viewer::{Opening, USUAL_FRAME, Viewer};
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// A quick load, or a quick error, comes before the screen is taken over.
const QUIET_LOAD: Duration = Duration::from_millis(120);
const STREAM_POLL: Duration = Duration::from_millis(40);
/// This many of a producer's lines are printed at the end. With the notes after them they fill a
/// small terminal.
const LAST_LINES: usize = 18;
/// After Ctrl-C or a signal, an export that is still running is given this long.
const LAST_EXPORT_WAIT: Duration = Duration::from_secs(1);

/// Lets signals reach the producer of a run without a view, as they would in a pipeline.
pub fn pass_signals_on() -> io::Result<()> {
    signals::listen_to_suspensions(drop)?;
    signals::listen(drop)
}

/// Writes to standard output. If that is a terminal, a signal leaves no escape sequence open.
pub fn print(bytes: &[u8]) -> io::Result<()> {
    const ESCAPE: u8 = 0x1b;
    if !io::stdout().is_terminal() || !bytes.contains(&ESCAPE) {
        return io::stdout().write_all(bytes);
    }
    signals::listen(drop)?;
    super::printing::print(bytes)
}

/// Runs until the user quits. Warnings for the restored screen are added to `notes`. No other
/// thread may have been started.
pub fn run(
    inputs: Arc<Inputs>,
    opening: Opening,
    config: Config,
    notes: &mut Vec<String>,
) -> Result<Ending> {
    let in_terminal = |error: io::Error| Error::from(error).in_source("the terminal");
    let (sender, messages) = mpsc::channel();
    let of_log = sender.clone();
    // Every other message raises this flag, so that a slow frame can be given up for the message.
    let is_wanted = Arc::new(AtomicBool::new(false));
    let flag = is_wanted.clone();
    let send = move |message| {
        flag.store(true, Ordering::Relaxed);
        let _ = sender.send(message);
    };
    signals::wait_for_the_terminal();
    signals::listen_to_suspensions(send.clone()).map_err(in_terminal)?;
    signals::listen(send.clone()).map_err(in_terminal)?;
    crate::memory::fit_threads()?;
    keep_a_pool_for_drawing()?;

    let viewport = opening.terminal.cells().medium(USUAL_FRAME.into()).viewport;
    let mut viewer = Viewer::with(opening, viewport);
    let steps = open_steps(&inputs, &config, &mut viewer)?;
    let forward = send.clone();
    let send_ready = move || forward(Message::Ready);
    viewer.start_worker(send_ready.clone());
    let forward = send.clone();
    let send_update = move |update| forward(Message::Update(Box::new(update)));
    let is_typed = inputs.sources.iter().any(|source| matches!(source, Source::Stdin))
        && io::stdin().is_terminal();
    let log = inputs.options.log.clone();
    let feed =
        Feed::start(inputs, steps, &config, send_update, move || _ = of_log.send(Message::Logged));
    let supply = Supply::new(config.name.clone(), feed.pager.clone());
    let mut view = View::new(config, viewer, supply, Exports::new(send_ready), log);

    let ending = load_quietly(&mut view, &feed, &messages, is_typed).and_then(|response| {
        if response == Response::Quit {
            return Ok(Ending::Quit);
        }
        signals::wait_for_the_terminal();
        let mut session =
            Session::open(&mut view, &feed, messages, &is_wanted).map_err(in_terminal)?;
        system::listen_to_keys(send).map_err(in_terminal)?;
        // This lets a test see that a panic restores the terminal. Release builds do not have it.
        debug_assert!(std::env::var_os("WIREFLY_PANIC").is_none());
        let ending = session.run();
        session.close();
        ending
    });
    if view.supply.is_frozen {
        view.supply.status = feed.status();
    }
    let outcome = close(&mut view, ending, notes);
    // The process is about to end, which frees a large scene faster than this could.
    std::mem::forget(view);
    outcome
}

/// Makes this thread the first of a pool of its own. In the global pool, which loads and filters
/// use, a frame would wait until one of their long jobs was over.
fn keep_a_pool_for_drawing() -> Result<()> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    let pool = builder.use_current_thread().build();
    pool.map(std::mem::forget)
        .map_err(|error| Error::new(error.to_string()).in_source("starting threads"))
}

/// Returns the steps of a series, and the number of the one to start at, if that is stated.
fn open_steps(
    inputs: &Inputs,
    config: &Config,
    viewer: &mut Viewer,
) -> Result<(Arc<[Step]>, Option<usize>)> {
    let steps = match &inputs.series {
        Some(series) if config.watches => series.steps(&inputs.options)?,
        Some(series) => series.some_steps(&inputs.options)?,
        None => Vec::new(),
    };
    if config.watches {
        viewer.watch_steps();
    }
    let steps: Arc<[Step]> = steps.into();
    let stated = viewer.state().step;
    viewer.open_steps(steps.clone()).map_err(|error| error.in_source(&config.name))?;
    // A saved view's number is withdrawn if there is no such step.
    let is_kept = |number: &usize| match stated {
        Some(At::Number(own)) => own == *number,
        at => at.is_some() || *number > 1,
    };
    Ok((steps, viewer.state().step_number().filter(is_kept)))
}

/// Takes in updates for as long as the terminal should be left alone. A world that `is_typed` at
/// this very terminal needs it until its end.
fn load_quietly(
    view: &mut View,
    feed: &Feed,
    messages: &Receiver<Message>,
    is_typed: bool,
) -> Result<Response> {
    let started = Instant::now();
    loop {
        let is_early = started.elapsed() < QUIET_LOAD || feed.awaits_streams();
        let has_ended = view.supply.is_open && !view.supply.status.is_streaming;
        if has_ended || !is_typed && (view.supply.is_open || !is_early) {
            return Ok(Response::Changed);
        }
        let Ok(message) = messages.recv_timeout(STREAM_POLL) else { continue };
        view.area = window(view.config.size);
        if let Message::Update(update) = message {
            view.supply.take(*update, &mut view.viewer)?;
        }
        if view.catch_up(false)? == Response::Quit {
            return Ok(Response::Quit);
        }
    }
}

/// Finishes the exports, saves the view, and gathers what to leave on the restored screen.
fn close(view: &mut View, ending: Result<Ending>, notes: &mut Vec<String>) -> Result<Ending> {
    let is_patient = matches!(ending, Ok(Ending::Quit));
    notes.extend(view.exports.finish((!is_patient).then(|| Instant::now() + LAST_EXPORT_WAIT)));
    notes.extend(last_words(view));
    if view.supply.is_open || ending.is_ok() {
        notes.extend(closing_notes(view));
    }
    let ending = ending?;
    match &view.config.save_view {
        Some(path) if view.supply.is_open => save_view(&view.viewer.this_view().view, path)?,
        Some(_) => notes.push("warning: there was no picture yet, so no view is saved".into()),
        None => {}
    }
    let of_filters =
        view.viewer.derived().failure.as_ref().or(view.viewer.content().first_failure());
    match (ending, view.supply.status.failure.as_ref().or(of_filters)) {
        (Ending::Quit | Ending::QuitAtOnce, Some(failure)) => Err(failure.clone()),
        (ending, _) => Ok(ending),
    }
}

/// Returns the end of what the producer wrote to the log.
fn last_words(view: &View) -> Option<String> {
    let lines = view.log.entries().last_said(LAST_LINES);
    (!lines.is_empty()).then(|| format!("{} said:\n{}", view.config.name, lines.join("\n")))
}

fn closing_notes(view: &View) -> Vec<String> {
    let status = &view.supply.status;
    let warnings = if view.supply.is_open { view.viewer.warnings() } else { Vec::new() };
    let mut notes: Vec<String> =
        warnings.iter().map(|warning| format!("warning: {warning}")).collect();
    notes.extend(status.first_skipped.iter().map(Error::to_string));
    if status.skipped > 0 {
        notes.push(format!("warning: skipped {}", counted(status.skipped, "bad line")));
    }
    notes.extend(status.broken_step().map(|error| format!("warning: {error}")));
    if let Some(error) = &status.stale {
        notes.push(format!("warning: the last change was not shown: {error}"));
    } else if let Some(exit) = status.exit.filter(|exit| !exit.is_success()) {
        notes.push(format!("warning: {}", exit.as_error().in_source(&view.config.name)));
    }
    notes
}
