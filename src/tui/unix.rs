//! The terminal's modes and its input, on Unix.
//!
//! crossterm's reader is not used here. It spins once the terminal is gone, takes the first byte of
//! a delayed arrow key for Esc, and keeps to itself the replies that pace the frames.

use super::message::{Message, Signal};
use super::size::TerminalSize;
use ratatui::layout::Size;
use rustix::event::{self, PollFd, PollFlags, Timespec};
use rustix::io::Errno;
use rustix::termios::{self, OptionalActions, Termios};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::sync::{Condvar, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// Whether replies to queries reach the program.
pub const HEARS_REPLIES: bool = true;

/// The modes to restore, which are present only while the terminal is in raw mode.
static USUAL_MODES: Mutex<Option<Termios>> = Mutex::new(None);
static BECAME_RAW: Condvar = Condvar::new();

/// Returns standard output without its line buffer and its lock.
pub fn output() -> io::Result<Box<dyn Write>> {
    Ok(Box::new(File::from(io::stdout().as_fd().try_clone_to_owned()?)))
}

/// Writes to the same place as [`output`], but allocates no memory.
pub fn write_plainly(text: &str) {
    let mut bytes = text.as_bytes();
    while !bytes.is_empty() {
        match rustix::io::retry_on_intr(|| rustix::io::write(rustix::stdio::stdout(), bytes)) {
            Ok(count @ 1..) => bytes = &bytes[count..],
            // A terminal that has gone needs no restoring.
            _ => return,
        }
    }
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
    termios::tcsetattr(io::stdout(), OptionalActions::Now, &modes)?;
    BECAME_RAW.notify_all();
    Ok(())
}

pub fn leave_raw_mode() {
    if let Some(usual) = USUAL_MODES.lock().ok().and_then(|mut usual| usual.take()) {
        let _ = termios::tcsetattr(io::stdout(), OptionalActions::Now, &usual);
    }
}

/// Opens the terminal's input, even when standard input is a pipe.
fn keyboard() -> io::Result<File> {
    match io::stdin().is_terminal() {
        true => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        false => File::open("/dev/tty")
            .or_else(|_| io::stdout().as_fd().try_clone_to_owned().map(File::from)),
    }
}

/// Returns whether this process may read the terminal without being stopped for it.
pub fn is_in_foreground() -> bool {
    termios::tcgetpgrp(io::stdout()).is_ok_and(|group| group == rustix::process::getpgrp())
}

/// Returns the next bytes from the terminal, or none if they have not come by the deadline.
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

/// Returns when there is something to read, and it is ours. A read that waited through a suspension
/// would take the shell's keys, or stop the job again as soon as it was told to end.
fn wait_for_our_keys(keys: &File) {
    loop {
        if event::poll(&mut [PollFd::new(keys, PollFlags::IN)], None) == Err(Errno::INTR) {
            continue;
        }
        match USUAL_MODES.lock() {
            Ok(usual) if usual.is_none() => drop(BECAME_RAW.wait(usual)),
            _ => return,
        }
    }
}

/// Passes on what is typed.
pub fn listen_to_keys(send: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    let mut keys = keyboard()?;
    thread::spawn(move || {
        let mut bytes = [0; 1024];
        loop {
            wait_for_our_keys(&keys);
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
