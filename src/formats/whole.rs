//! The buffering of a whole input, within the budget.

use crate::error::Result;
use crate::input::buffer::Input;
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
