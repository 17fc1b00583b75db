//! The buffering of a whole input, within the budget.

use crate::error::Result;
use crate::input::buffer::Input;
use crate::sink::Sink;

/// Buffers all the rest of the input, for a format that cannot be read in order.
pub fn read_to_end<'a>(input: &'a mut Input, sink: &Sink) -> Result<&'a [u8]> {
    while input.read_more()? {
        sink.check_bytes(input.buffered().len())?;
    }
    Ok(input.buffered())
}
