//! What other threads tell the one that runs the view.

use super::status::Update;
use std::time::Instant;

pub enum Message {
    /// The bytes come with when they were read, so that a slow drawing does not pass for a slow link.
    #[cfg_attr(not(unix), expect(dead_code))]
    Bytes(Vec<u8>, Instant),
    #[cfg_attr(unix, expect(dead_code))]
    Event(crossterm::event::Event),
    Signal(Signal),
    Update(Box<Update>),
    /// The producer has written to the log.
    Logged,
    /// The stage has a result, or an export has ended.
    Ready,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(unix), expect(dead_code))]
pub enum Signal {
    Resized,
    Suspend,
    Continued,
    /// A suspension is over, or was refused for want of a shell to end it.
    Resumed,
    End(i32),
    /// The terminal has hung up.
    Gone,
}
