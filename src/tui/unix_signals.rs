//! Signals and job control, on Unix.

use super::message::{Message, Signal};
use super::{printing, terminal};
use crate::memory;
use crate::producer;
use nix::sys::signal::Signal::SIGTSTP;
use nix::sys::signal::{self, SigSet};
use rustix::process;
use rustix::termios;
use signal_hook::consts::{SIGABRT, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGXFSZ};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

/// The time that the main thread has to end cleanly after a signal, before the signal's thread ends
/// the program for it.
const PATIENCE: Duration = Duration::from_millis(1200);

/// Starts a thread that waits for SIGTSTP. It must be called before any other thread starts, since
/// each inherits the mask.
///
/// SIGTSTP keeps its default action, and is only held back until the terminal has been restored.
/// Where no shell could resume the job, the kernel then drops it. SIGSTOP from a handler would hang
/// there.
pub fn listen_to_suspensions(send: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    let suspension = SigSet::from(SIGTSTP);
    suspension.thread_block()?;
    thread::spawn(move || {
        while suspension.wait().is_ok() {
            if terminal::is_held() {
                send(Message::Signal(Signal::Suspend));
                continue;
            }
            producer::set_stopped(true);
            let _ = suspension.thread_unblock();
            let _ = signal::raise(SIGTSTP);
            let _ = suspension.thread_block();
            producer::set_stopped(false);
            send(Message::Signal(Signal::Resumed));
        }
    });
    Ok(())
}

pub fn listen(send: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGCONT, SIGWINCH])?;
    thread::spawn(move || {
        for number in &mut signals {
            let signal = match number {
                SIGWINCH => Signal::Resized,
                SIGCONT => Signal::Continued,
                _ if !terminal::is_held() => {
                    printing::interrupt(PATIENCE);
                    return end_by(number);
                }
                _ => Signal::End(number),
            };
            send(Message::Signal(signal));
            if signal == Signal::End(number) {
                // The main thread may be stuck writing to a terminal that reads nothing.
                thread::sleep(PATIENCE);
                thread::spawn(terminal::restore);
                thread::sleep(PATIENCE / 8);
                end_by(number);
            }
        }
    });
    Ok(())
}

/// Dies of a signal, so that the shell sees which.
pub fn end_by(signal: i32) {
    producer::close();
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

/// Does what Ctrl-C would outside raw mode. A script leaves its loop only if it is signalled too.
pub fn interrupt() {
    let _ = process::kill_current_process_group(process::Signal::INT);
    end_by(SIGINT);
}

/// Stops the whole pipeline or script, as Ctrl-Z would have if raw mode did not deliver it as a
/// byte.
pub fn suspend_job() {
    let _ = process::kill_current_process_group(process::Signal::TSTP);
}

pub fn suspend() {
    let _ = process::kill_process(process::getpid(), process::Signal::TSTP);
}

pub fn is_in_background() -> bool {
    termios::tcgetpgrp(io::stdout()).is_ok_and(|group| group != process::getpgrp())
}

/// Stops as any job does that needs the terminal while another has it. The whole job must stop, or
/// the shell takes it to be running, and `fg` does not continue it.
pub fn stop_for_the_terminal() {
    let _ = process::kill_current_process_group(process::Signal::TTOU);
}

/// Stops the job if it is in the background, until it is in the foreground again.
pub fn wait_for_the_terminal() {
    if is_in_background() {
        let _ = termios::tcdrain(io::stdout());
    }
}

/// Makes a write past `ulimit -f` fail, so that its temporary file is removed. The signal would
/// otherwise end the program. A handler, unlike ignoring the signal, is not passed on to a producer.
pub fn survive_the_file_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default());
}

/// Installs a handler that restores the terminal on an abort. Rust aborts when it is refused
/// memory, which no hook or destructor sees.
#[expect(
    unsafe_code,
    reason = "only a signal handler runs between a refused allocation and the end"
)]
pub fn catch_aborts() {
    static HAS_ABORTED: AtomicBool = AtomicBool::new(false);
    let last_rites = || {
        let is_out_of_memory = memory::was_refused();
        // Several threads may run out together, and one of them is enough to end the program.
        while HAS_ABORTED.swap(true, Ordering::SeqCst) {
            thread::sleep(PATIENCE);
        }
        terminal::abandon();
        producer::end_at_once();
        if is_out_of_memory {
            let _ = rustix::io::write(rustix::stdio::stderr(), memory::EXHAUSTED.as_bytes());
            signal_hook::low_level::exit(1);
        }
        let _ = signal_hook::low_level::emulate_default_handler(SIGABRT);
    };
    // SAFETY: the handler allocates nothing and cannot panic. Its locks guard only code that does
    // not allocate, or are merely tried, so the thread that aborted cannot be holding one that it
    // waits for.
    let _ = unsafe { signal_hook::low_level::register(SIGABRT, last_rites) };
}
