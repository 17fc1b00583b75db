//! The interactive view. One thread waits for messages, folds them into the view, and draws the
//! newest state whenever the terminal is ready for another frame. No key is lost; only frames are.

mod costs;
mod decoder;
mod feed;
mod inquiry;
mod layer;
mod link;
mod log_panel;
mod object_list;
mod pacer;
mod pager;
mod panels;
mod presenter;
mod prompt;
mod runner;
mod schedule;
mod sender;
mod session;
#[cfg_attr(unix, path = "unix_signals.rs")]
#[cfg_attr(not(unix), path = "no_signals.rs")]
mod signals;
mod size;
mod slot;
mod status_bar;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "portable.rs")]
mod system;
mod terminal;
mod view;
mod watch;

pub use inquiry::inquire;
pub use link::{Link, Multiplexer};
pub use pager::STEP_TIME;
pub use signals::catch_aborts;
pub use size::TerminalSize;
pub use system::size;
pub use terminal::abandon;

use crate::camera::Recording;
use crate::error::Error;
use crate::export::Recorder;
use crate::graphics::GraphicsChoice;
use crate::input::source::Source;
use crate::load::Inputs;
use crate::text::counted;
use crate::viewer::{Action, LARGEST_FRAME, Settings};
use feed::{Feed, Update};
use ratatui::layout::{Rect, Size};
use session::Session;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use view::View;

/// A quick load, or a quick error, comes before the screen is taken over.
const QUIET_LOAD: Duration = Duration::from_millis(120);
const STREAM_POLL: Duration = Duration::from_millis(40);
/// Of a producer's, to print at the end. With the notes after them they fill a small terminal.
const LAST_LINES: usize = 18;
const BACKGROUND_QUERY: &str = "\x1b]11;?\x1b\\";

pub struct Config {
    pub name: String,
    pub settings: Settings,
    /// To act on as soon as there is a scene.
    pub keys: Vec<Action>,
    pub replay: Option<Recording>,
    pub recorder: Option<Recorder>,
    /// The most of the terminal to use.
    pub size: Option<Size>,
    pub frames_a_second: u32,
    pub link: Link,
    pub uses_mouse: bool,
    pub asks_background: bool,
    pub graphics: GraphicsChoice,
    pub has_stated_aspect: bool,
    pub watches: bool,
    /// The files whose saving runs the producer again.
    pub dependencies: Vec<PathBuf>,
}

/// How the process is to end, once its last words are written.
#[derive(Clone, Copy, Default)]
pub enum Ending {
    #[default]
    Quit,
    Signal(i32),
    Interrupt,
}

impl Ending {
    /// Returns only from `Quit`.
    pub fn carry_out(self) {
        match self {
            Self::Quit => {}
            Self::Signal(number) => signals::end_by(number),
            Self::Interrupt => signals::interrupt(),
        }
    }
}

enum Message {
    /// With when they were read, so that a slow drawing does not pass for a slow link.
    #[cfg_attr(not(unix), expect(dead_code))]
    Bytes(Vec<u8>, Instant),
    #[cfg_attr(unix, expect(dead_code))]
    Event(crossterm::event::Event),
    Signal(Signal),
    Update(Box<Update>),
    /// The producer has written to the log.
    Logged,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(unix), expect(dead_code))]
enum Signal {
    Resized,
    Suspend,
    Continued,
    /// A suspension is over, or was refused for want of a shell to end it.
    Resumed,
    End(i32),
    /// The terminal has hung up.
    Gone,
}

/// For a run without a view. Signals reach its producer, as they would in a pipeline.
pub fn pass_signals_on() -> io::Result<()> {
    signals::listen_to_suspensions(drop)?;
    signals::listen(drop)
}

/// Runs until the user quits. Warnings for the restored screen are added to `notes`. No other thread may
/// have been started.
pub fn run(inputs: Arc<Inputs>, config: Config, notes: &mut Vec<String>) -> Result<Ending, Error> {
    let in_terminal = |error: io::Error| Error::from(error).in_source("the terminal");
    let (sender, messages) = mpsc::channel();
    let of_log = sender.clone();
    // Raised by every other message, so that a slow frame can be given up for it.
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

    let forward = send.clone();
    let send_update = move |update| forward(Message::Update(Box::new(update)));
    let is_typed = inputs.sources.iter().any(|source| matches!(source, Source::Stdin))
        && io::stdin().is_terminal();
    let log = inputs.options.log.clone();
    let feed = Feed::start(inputs, &config, send_update, move || _ = of_log.send(Message::Logged))?;
    let mut view = View::new(config, feed.pager.clone(), log);
    let ending = load_quietly(&mut view, &feed, &messages, is_typed).and_then(|()| {
        signals::wait_for_the_terminal();
        let mut session =
            Session::open(&mut view, &feed, messages, &is_wanted).map_err(in_terminal)?;
        system::listen_to_keys(send).map_err(in_terminal)?;
        // Lets a test see that a panic restores the terminal. Release builds do not have it.
        debug_assert!(std::env::var_os("WIREFLY_PANIC").is_none());
        let ending = session.run();
        session.close();
        ending
    });
    if view.is_frozen {
        view.status = feed.status();
    }
    notes.extend(last_words(&view));
    if view.viewer.is_some() || ending.is_ok() {
        notes.extend(closing_notes(&view));
    }
    let outgrown =
        view.viewer.as_ref().and_then(|viewer| viewer.content().first_failure().cloned());
    match (ending?, view.status.failure.or(outgrown)) {
        (Ending::Quit, Some(failure)) => Err(failure),
        (ending, _) => Ok(ending),
    }
}

/// Takes in updates for as long as the terminal should be left alone. A world that `is_typed` at
/// this very terminal needs it until its end.
fn load_quietly(
    view: &mut View,
    feed: &Feed,
    messages: &Receiver<Message>,
    is_typed: bool,
) -> Result<(), Error> {
    let started = Instant::now();
    loop {
        let is_early = started.elapsed() < QUIET_LOAD || feed.awaits_streams();
        if !is_typed && (view.viewer.is_some() || !is_early) {
            return Ok(());
        }
        if let Ok(Message::Update(update)) = messages.recv_timeout(STREAM_POLL) {
            view.area = window(view.config.size);
            let has_ended = !update.status.is_streaming;
            view.update(*update)?;
            if has_ended {
                return Ok(());
            }
        }
    }
}

/// The end of what the producer wrote to the log.
fn last_words(view: &View) -> Option<String> {
    let lines = view.log.entries().last_said(LAST_LINES);
    (!lines.is_empty()).then(|| format!("{} said:\n{}", view.config.name, lines.join("\n")))
}

/// What to leave on the restored screen.
fn closing_notes(view: &View) -> Vec<String> {
    let warnings = view.viewer.iter().flat_map(|viewer| viewer.warnings());
    let mut notes: Vec<String> = warnings.map(|warning| format!("warning: {warning}")).collect();
    notes.extend(view.status.first_skipped.iter().map(Error::to_string));
    if view.status.skipped > 0 {
        notes.push(format!("warning: skipped {}", counted(view.status.skipped, "bad line")));
    }
    let broken_step = view.status.page.as_ref().and_then(|page| page.error.as_ref());
    notes.extend(broken_step.map(|error| format!("warning: {error}")));
    if let Some(error) = &view.status.stale {
        notes.push(format!("warning: the last change was not shown: {error}"));
    } else if let Some(exit) = view.status.exit.filter(|exit| !exit.is_success()) {
        notes.push(format!("warning: {}", exit.as_error().in_source(&view.config.name)));
    }
    notes
}

/// The part of the terminal to draw in.
fn window(most: Option<Size>) -> Rect {
    size().cells_within(most.unwrap_or(LARGEST_FRAME)).into()
}
