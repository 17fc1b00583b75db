//! Stubs for systems that have no signals and no job control.

use super::message::Message;
use std::io;

/// The status that a shell reports for an interrupted program.
const INTERRUPTED_STATUS: i32 = 130;

pub fn listen_to_suspensions(_: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    Ok(())
}

pub fn listen(_: impl Fn(Message) + Send + 'static) -> io::Result<()> {
    Ok(())
}

pub fn end_by(_: i32) {}

pub fn interrupt() {
    std::process::exit(INTERRUPTED_STATUS);
}

pub fn suspend_job() {}

pub fn suspend() {}

pub fn is_in_background() -> bool {
    false
}

pub fn stop_for_the_terminal() {}

pub fn wait_for_the_terminal() {}

pub fn catch_aborts() {}

pub fn survive_the_file_limit() {}
