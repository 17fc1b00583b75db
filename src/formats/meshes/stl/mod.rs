//! STL, text and binary. It is read by hand because the crates for it trust the word `solid`, stop
//! after one solid, and give nothing back from a file that is cut short.

mod binary;
mod text;

pub use text::is_first_line;

use crate::error::Result;
use crate::formats::head::HEAD_BYTES;
use crate::input::buffer::{Input, first_bytes, has_binary_bytes, words};
use crate::sink::Sink;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let head = first_bytes(input.peek(HEAD_BYTES)?, HEAD_BYTES);
    if is_binary(head) { binary::read(input, sink) } else { text::read(input, sink) }
}

/// Returns whether input with binary bytes in it is STL, binary or not.
pub fn is_head(head: &[u8]) -> bool {
    looks_binary(head) || (says_solid(head) && has_keywords(head))
}

/// Returns whether the input is binary STL whose title is plain text, and so is no other format's
/// magic number.
pub fn is_titled(head: &[u8]) -> bool {
    let title = first_bytes(head, binary::COUNT_AT);
    title.iter().all(|byte| matches!(byte, 0 | b' '..=b'~')) && looks_binary(head)
}

/// Returns whether the content looks like binary STL, which has no signature.
fn looks_binary(head: &[u8]) -> bool {
    !has_keywords(head)
        && (binary::has_triangles(head) || (says_solid(head) && binary::has_count(head)))
}

/// Returns whether to read an STL as binary. Many binary files begin with `solid` too, and some
/// text files pad their name with zeros.
fn is_binary(head: &[u8]) -> bool {
    has_binary_bytes(head) && (looks_binary(head) || !says_solid(head))
}

fn says_solid(head: &[u8]) -> bool {
    head.trim_ascii_start().to_ascii_lowercase().starts_with(b"solid")
}

/// Returns whether the words of text STL stand where the triangles of binary STL would.
fn has_keywords(head: &[u8]) -> bool {
    let body = head.get(binary::HEADER_BYTES..).unwrap_or_default();
    let is_keyword = |word: &[u8]| {
        ["vertex", "endloop", "endsolid"]
            .iter()
            .any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes()))
    };
    words(body).any(is_keyword)
}
