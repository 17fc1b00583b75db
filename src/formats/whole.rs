//! The buffering of an input within the budget: all of it, or a window on it.

use crate::error::Result;
use crate::input::buffer::Input;
use crate::input::cursor::{Cursor, Supply};
use crate::input::source::Source;
use crate::sink::Sink;
use std::path::Path;

/// Buffers all the rest of the input, for a format that cannot be read in order.
pub fn read_to_end<'a>(input: &'a mut Input, sink: &Sink) -> Result<&'a [u8]> {
    while input.read_more()? {
        sink.check_bytes(input.buffered().len())?;
    }
    Ok(input.buffered())
}

/// Hands `parse` all of a file that belongs to the input. An error names that file.
pub fn read_companion<T>(
    path: &Path,
    sink: &Sink,
    parse: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    let mut input = sink.open(path, false)?;
    let parsed = read_to_end(&mut input, sink).and_then(parse);
    parsed.map_err(|error| error.in_source(&Source::File(path.into()).name()))
}

/// Hands `read` a cursor on the rest of the input, which is never held whole.
pub fn read_in_order<T>(
    input: &mut Input,
    sink: &Sink,
    read: impl FnOnce(&mut Cursor) -> Result<T>,
) -> Result<T> {
    Cursor::run(&mut Rest { input, sink }, read)
}

struct Rest<'a, 'b> {
    input: &'a mut Input<'b>,
    sink: &'a Sink<'a>,
}

impl Supply for Rest<'_, '_> {
    fn append_to(&mut self, window: &mut Vec<u8>) -> Result<bool> {
        self.sink.options.check_wanted()?;
        let arrived = self.input.peek(1)?;
        let count = arrived.len();
        window.extend(arrived);
        self.input.consume(count);
        Ok(count > 0)
    }

    fn check_room(&self, bytes: usize) -> Result<()> {
        self.sink.check_bytes(bytes)
    }
}
