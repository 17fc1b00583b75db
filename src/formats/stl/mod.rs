//! STL, text and binary. It is read by hand because the crates for it trust the word `solid`, stop
//! after one solid, and give nothing back from a file that is cut short.

mod binary;
mod text;

pub use binary::looks_binary;

use super::detect::HEAD_BYTES;
use crate::error::Result;
use crate::input::buffer::{Input, first_bytes, first_word_is, has_binary_bytes};
use crate::sink::Sink;

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "solid")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let head = first_bytes(input.peek(HEAD_BYTES)?, HEAD_BYTES);
    if is_binary(head) { binary::read(input, sink) } else { text::read(input, sink) }
}

/// Many binary files begin with `solid` too.
fn is_binary(head: &[u8]) -> bool {
    let says_solid = head.trim_ascii_start().to_ascii_lowercase().starts_with(b"solid");
    has_binary_bytes(head) && (looks_binary(head) || !says_solid)
}
