//! Files that are written one after another into a pipe. Each is a frame, and replaces the last.

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::sink::Sink;

/// A format whose files may follow each other.
pub trait Frames {
    /// What a warning calls several of the files.
    const PLURAL: &str;
    /// The bytes that each of the files starts with.
    const MAGIC: &[u8];

    /// Reads one file's geometry, and returns whether it was all there. It must not wait for any
    /// byte after that.
    fn read_one(&mut self, input: &mut Input, sink: &mut Sink) -> Result<bool>;

    /// Waits for whatever follows a file, and returns whether that is another.
    fn has_another(&mut self, input: &mut Input, sink: &mut Sink) -> Result<bool> {
        if !input.starts_with(Self::MAGIC)? && !input.peek(1)?.is_empty() {
            let stray = Error::new("what follows a frame is no frame").at_byte(input.offset());
            sink.warn(stray.hint("it is passed over; send messages to standard error"));
        }
        skip_to(Self::MAGIC, input)
    }
}

/// Passes over whatever a job has printed between two frames, and returns whether one follows.
pub fn skip_to(magic: &[u8], input: &mut Input) -> Result<bool> {
    while !input.starts_with(magic)? {
        if input.peek(1)?.is_empty() {
            return Ok(false);
        }
        let rest = &input.buffered()[1..];
        let next = rest.iter().position(|byte| *byte == magic[0]).unwrap_or(rest.len());
        input.consume(1 + next);
    }
    Ok(true)
}

/// Reads every frame. If a later one is broken or cut short, the one before it stays.
pub fn read_frames<F: Frames>(mut frames: F, input: &mut Input, sink: &mut Sink) -> Result<()> {
    if !frames.read_one(input, sink)? {
        return Ok(());
    }
    let mut count = 1;
    loop {
        sink.show_frame();
        if !frames.has_another(input, sink)? {
            break;
        }
        let before = std::mem::take(&mut sink.geometry);
        sink.geometry.clear();
        let fault = match frames.read_one(input, sink) {
            Ok(true) => {
                count += 1;
                continue;
            }
            Ok(false) => Error::new("it is cut short"),
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => error,
        };
        sink.geometry = before;
        let fault = fault.within(format_args!("frame {}", count + 1));
        sink.warn(fault.hint("showing the frame before it"));
        break;
    }
    if count > 1 && !sink.is_a_watched_pipe() {
        let cause = format!("there are {count} {}, one after another; showing the last", F::PLURAL);
        sink.warn(Error::new(cause));
    }
    Ok(())
}
