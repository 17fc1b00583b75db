//! The terminal's modes, its input and the process's signals, on Unix.
//!
//! crossterm's reader is not used here. It spins once the terminal is gone, takes the first byte of
//! a delayed arrow key for Esc, and keeps to itself the replies that pace the frames.

use super::{Message, Signal, TerminalSize};
use ratatui::layout::Size;
use rustix::event::{self, PollFd, PollFlags, Timespec};
use rustix::termios::{self, OptionalActions, Termios};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGWINCH};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

/// Whether replies to queries reach the program.
pub const HEARS_REPLIES: bool = true;
/// How long the main thread has to end cleanly after a signal, before it is done for it.
const PATIENCE: Duration = Duration::from_millis(1200);

static USUAL_MODES: Mutex<Option<Termios>> = Mutex::new(None);

/// Standard output without its line buffer and its lock.
pub fn output() -> io::Result<Box<dyn Write>> {
    Ok(Box::new(File::from(io::stdout().as_fd().try_clone_to_owned()?)))
}

pub fn size() -> TerminalSize {
    let Ok(size) = termios::tcgetwinsize(io::stdout()) else { return TerminalSize::default() };
    TerminalSize {
        cells: Size::new(size.ws_col, size.ws_row),
        pixels: Size::new(size.ws_xpixel, size.ws_ypixel),
    }
}

pub fn enter_raw_mode() -> io::Result<()> {
    let mut modes = termios::tcgetattr(io::stdout())?;
    if let Ok(mut usual) = USUAL_MODES.lock() {
        usual.get_or_insert(modes.clone());
    }
    modes.make_raw();
    Ok(termios::tcsetattr(io::stdout(), OptionalActions::Now, &modes)?)
}

pub fn leave_raw_mode() {
    if let Some(usual) = USUAL_MODES.lock().ok().and_then(|mut usual| usual.take()) {
        let _ = termios::tcsetattr(io::stdout(), OptionalActions::Now, &usual);
    }
}

/// The terminal's input, even when standard input is a pipe.
fn keyboard() -> io::Result<File> {
    match io::stdin().is_terminal() {
        true => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        false => File::open("/dev/tty")
            .or_else(|_| io::stdout().as_fd().try_clone_to_owned().map(File::from)),
    }
}

/// Whether this process may read the terminal without being stopped for it.
pub fn is_in_foreground() -> bool {
    termios::tcgetpgrp(io::stdout()).is_ok_and(|group| group == rustix::process::getpgrp())
}

/// The next bytes from the terminal, or none if they have not come by then.
pub fn read_by(deadline: Instant) -> io::Result<Vec<u8>> {
    let mut keys = keyboard()?;
    let wait = deadline.saturating_duration_since(Instant::now());
    let wait = Timespec::try_from(wait).map_err(io::Error::other)?;
    if event::poll(&mut [PollFd::new(&keys, PollFlags::IN)], Some(&wait))? == 0 {
        return Ok(Vec::new());
    }
    let mut bytes = [0; 1024];
    let count = keys.read(&mut bytes)?;
    Ok(bytes[..count].to_vec())
}

/// Passes on what is typed.
pub fn listen_to_keys(send: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    let mut keys = keyboard()?;
    thread::spawn(move || {
        let mut bytes = [0; 1024];
        loop {
            match keys.read(&mut bytes) {
                Ok(count @ 1..) => send(Message::Bytes(bytes[..count].to_vec(), Instant::now())),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // Another program has left the terminal non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    thread::sleep(Duration::from_millis(10))
                }
                _ => return send(Message::Signal(Signal::Gone)),
            }
        }
    });
    Ok(())
}

pub fn listen_to_signals(send: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([
        SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH,
    ])?;
    thread::spawn(move || {
        for number in &mut signals {
            let signal = match number {
                SIGWINCH => Signal::Resized,
                SIGTSTP => Signal::Suspend,
                SIGCONT => Signal::Continued,
                _ => Signal::End(number),
            };
            send(Message::Signal(signal));
            if signal == Signal::End(number) {
                // The main thread may be stuck writing to a terminal that reads nothing.
                thread::sleep(PATIENCE);
                thread::spawn(super::terminal::restore);
                thread::sleep(PATIENCE / 8);
                end_by(number);
            }
        }
    });
    Ok(())
}

/// Dies of a signal, so that the shell sees which.
pub fn end_by(signal: i32) {
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

/// For Ctrl-Z, which raw mode delivers as a byte: the whole pipeline stops, as it would have.
pub fn ask_to_suspend() {
    let _ = rustix::process::kill_current_process_group(rustix::process::Signal::TSTP);
}

/// Returns when the process is continued.
pub fn stop() {
    let _ = signal_hook::low_level::raise(SIGSTOP);
}
