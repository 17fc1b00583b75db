//! Printing to a terminal so that a signal never leaves it inside an escape sequence, where it would
//! swallow the shell's prompt.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A signal is looked for after each piece of this many bytes.
const BYTES_A_PIECE: usize = 1024;
/// The string terminator ends an image in any protocol.
const STRING_TERMINATOR: &str = "\x1b\\";
const KITTY_START: &[u8] = b"\x1b_G";
/// An empty last chunk tells kitty that no more of the image will come.
const KITTY_LAST_CHUNK: &str = "\x1b_Gq=2,m=0;\x1b\\";
const PLAIN_NEW_LINE: &str = "\x1b[m\n";
const POLL_INTERVAL: Duration = Duration::from_millis(2);

static PRINTING: Mutex<()> = Mutex::new(());
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Writes to standard output, which is a terminal. After [`interrupt`] it does not return, since
/// the signal's thread then ends the program.
pub fn print(bytes: &[u8]) -> io::Result<()> {
    let printing = PRINTING.lock().unwrap_or_else(PoisonError::into_inner);
    let mut out = io::stdout().lock();
    for piece in bytes.chunks(BYTES_A_PIECE) {
        out.write_all(piece)?;
        out.flush()?;
        if IS_INTERRUPTED.load(Ordering::SeqCst) {
            let last_chunk = if bytes.starts_with(KITTY_START) { KITTY_LAST_CHUNK } else { "" };
            write!(out, "{STRING_TERMINATOR}{last_chunk}{PLAIN_NEW_LINE}")?;
            drop(printing);
            loop {
                std::thread::park();
            }
        }
    }
    Ok(())
}

/// Stops any printing, and waits until it has closed its sequence or `patience` has run out.
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
pub fn interrupt(patience: Duration) {
    IS_INTERRUPTED.store(true, Ordering::SeqCst);
    let deadline = Instant::now() + patience;
    while PRINTING.try_lock().is_err() && Instant::now() < deadline {
        std::thread::sleep(POLL_INTERVAL);
    }
}
