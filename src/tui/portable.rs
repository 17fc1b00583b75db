//! The same services as on Unix, through crossterm alone, with no pacing by replies.

use super::message::{Message, Signal};
use super::size::TerminalSize;
use crossterm::event::{self, Event};
use crossterm::terminal;
use std::io::{self, Write};
use std::time::Instant;

pub const HEARS_REPLIES: bool = false;

pub fn output() -> io::Result<Box<dyn Write>> {
    Ok(Box::new(io::stdout()))
}

pub fn write_plainly(text: &str) {
    let _ = io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush());
}

pub fn size() -> TerminalSize {
    TerminalSize { cells: terminal::size().unwrap_or_default().into(), ..TerminalSize::default() }
}

pub fn enter_raw_mode() -> io::Result<()> {
    // On Windows, asking also turns escape sequences on.
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
    terminal::enable_raw_mode()
}

pub fn leave_raw_mode() {
    let _ = terminal::disable_raw_mode();
}

/// Returns false, since replies are not heard here and so nothing should be asked.
pub fn is_in_foreground() -> bool {
    false
}

pub fn read_by(_: Instant) -> io::Result<Vec<u8>> {
    Ok(Vec::new())
}

pub fn listen_to_keys(send: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    std::thread::spawn(move || {
        loop {
            match event::read() {
                Ok(Event::Resize(..)) => send(Message::Signal(Signal::Resized)),
                Ok(event) => send(Message::Event(event)),
                Err(_) => return send(Message::Signal(Signal::Gone)),
            }
        }
    });
    Ok(())
}
