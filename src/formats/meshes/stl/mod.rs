//! STL, text and binary. It is read by hand because the crates for it trust the word `solid`, stop
//! after one solid, and give nothing back from a file that is cut short.

mod binary;
mod text;

pub use text::is_first_line;

use crate::error::{Error, Result};
use crate::formats::head::{HEAD_BYTES, TEXT_BYTES};
use crate::input::buffer::{Input, first_bytes, has_binary_bytes, lines, words};
use crate::input::number::is_one_of;
use crate::sink::Sink;
use binary::Size;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let head = first_bytes(input.peek(HEAD_BYTES)?, HEAD_BYTES);
    if is_binary(head) { binary::read(input, sink).map(drop) } else { text::read(input, sink) }
}

/// Reads input that only seems to be STL. If neither its records nor its size bear that out, the
/// error is `unknown`'s.
pub fn read_on_trial(input: &mut Input, sink: &mut Sink, unknown: fn() -> Error) -> Result<()> {
    let start = first_bytes(input.peek(TEXT_BYTES)?, TEXT_BYTES);
    let refusal = |reason: &str| {
        unknown().hint(format!("it seems no STL, since {reason}; if it is one, use --format stl"))
    };
    if !is_binary(first_bytes(start, HEAD_BYTES)) {
        let is_keyword = |word| is_one_of(word, &["facet", "vertex", "endsolid", "end"]);
        let is_other_text = lines(start).nth(2).is_some() && !words(start).any(is_keyword);
        return if is_other_text {
            Err(refusal("it has no facet"))
        } else {
            text::read(input, sink)
        };
    }
    if start.len() < binary::HEADER_BYTES || binary::has_sound_records(start) {
        return binary::read(input, sink).map(drop);
    }
    // The size of a stream is known only at its end.
    match binary::read(input, sink) {
        Ok(Size::AsStated) => Ok(()),
        Err(error) if error.is_fatal() => Err(error),
        _ => Err(refusal("neither its size nor its records fit its header")),
    }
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
