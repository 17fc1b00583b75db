//! The command of `--exec`. One runs at a time, and it is kept where every way out of the program can
//! reach it.

mod exit;
#[cfg(not(unix))]
mod portable;
mod state;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
use portable as system;
#[cfg(unix)]
use unix as system;

pub use exit::Exit;

use crate::error::Error;
use state::current;
use std::io;
use std::process::{ChildStderr, ChildStdout, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

/// A producer that closes its output and then fails has done so within this time.
const EXIT_WAIT: Duration = Duration::from_millis(500);

pub struct Run {
    pub output: Output,
    exit: Receiver<Exit>,
}

impl Run {
    /// Waits for the run to exit. Returns `None` if this program ended it.
    pub fn wait(&self) -> Option<Exit> {
        self.exit.recv().ok()
    }

    /// Returns the error to report when the output could not be read. If the output had come to its
    /// end, a failed run is the likelier cause.
    pub fn blame(&self, error: Error) -> Error {
        let exit = self.output.has_ended.then(|| self.exit.recv_timeout(EXIT_WAIT).ok()).flatten();
        exit.filter(|exit| !exit.is_success()).map_or(error, Exit::as_error)
    }
}

/// The callbacks that hear of a run, each on a thread of its own.
pub struct Listeners {
    /// The callback that reads the run's standard error to the end.
    pub errors: Box<dyn FnOnce(ChildStderr) + Send>,
    /// The callback for the run's exit. It is not called for a run that this program ends.
    pub exit: Box<dyn FnOnce(Exit) + Send>,
}

/// Runs a command in a shell, in place of the one before.
pub fn start(command: &str, listeners: Listeners) -> io::Result<Run> {
    end();
    let mut current = current();
    if current.is_closed {
        return Err(io::ErrorKind::Interrupted.into());
    }
    let mut shell = system::shell(command);
    shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let child = current.child.insert(shell.spawn()?);
    let (pipe, errors) =
        child.stdout.take().zip(child.stderr.take()).ok_or(io::ErrorKind::BrokenPipe)?;
    let (is_speaking, has_spoken) = mpsc::channel::<()>();
    thread::spawn(move || {
        (listeners.errors)(errors);
        drop(is_speaking);
    });
    let id = child.id();
    let (tell, exit) = mpsc::channel();
    thread::spawn(move || {
        let Some(exit) = system::wait(id).filter(|_| is_current(id)) else { return };
        // A child that the run leaves behind may hold the pipe open.
        let _ = has_spoken.recv_timeout(EXIT_WAIT / 2);
        (listeners.exit)(exit);
        let _ = tell.send(exit);
        if exit == Exit::WantedTerminal && is_current(id) {
            end();
        }
    });
    Ok(Run { output: Output { pipe, has_ended: false }, exit })
}

fn is_current(id: u32) -> bool {
    current().child.as_ref().is_some_and(|child| child.id() == id)
}

/// A run's output, which remembers whether it has been read to its end.
pub struct Output {
    pipe: ChildStdout,
    has_ended: bool,
}

impl io::Read for Output {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.pipe.read(buffer)?;
        self.has_ended |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}

/// Ends the run and its children.
pub fn end() {
    // The lock is held throughout, so that whoever quits waits until this is done.
    let mut current = current();
    if let Some(child) = current.child.take() {
        system::end(child);
    }
}

/// Ends the run, and lets no other start.
pub fn close() {
    current().is_closed = true;
    end();
}

/// Stops or resumes the run along with the program, as would happen in a pipeline.
#[cfg(unix)]
pub fn set_stopped(is_stopped: bool) {
    if let Some(child) = &current().child {
        system::set_stopped(child, is_stopped);
    }
}

/// Kills the run without waiting, for when there is no memory or time to wait with.
#[cfg(unix)]
pub fn end_at_once() {
    if let Ok(Some(child)) = state::CURRENT.try_lock().as_ref().map(|current| &current.child) {
        system::kill(child);
    }
}
