//! Cutting a line into statements and words.

use crate::error::{Error, Result};
use crate::input::color::color;

/// Puts the words of the first statement of `text` in `words`, and returns the text after it.
/// A quoted word keeps its quotes.
#[inline]
pub fn split_statement<'a>(
    text: &'a [u8],
    starts_line: bool,
    words: &mut Vec<&'a [u8]>,
) -> Result<&'a [u8]> {
    words.clear();
    let mut rest = text;
    loop {
        rest = &rest[rest.iter().position(|byte| !is_separator(*byte)).unwrap_or(rest.len())..];
        let length = match rest.first() {
            None => return Ok(rest),
            Some(b';') => return Ok(&rest[1..]),
            Some(b'"') => quoted_length(rest)?,
            Some(b'#') => match 1 + plain_length(&rest[1..]) {
                length
                    if color(&rest[..length]).is_some() && !(starts_line && words.is_empty()) =>
                {
                    length
                }
                _ => return Ok(&[]),
            },
            Some(_) => plain_length(rest),
        };
        words.push(&rest[..length]);
        rest = &rest[length..];
    }
}

#[inline]
fn is_separator(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

/// Inside parentheses, spaces and commas do not end a word.
#[inline]
fn plain_length(text: &[u8]) -> usize {
    let mut depth = 0usize;
    let ends_word = |byte: &u8| match *byte {
        b'-'..=b':' | b'<'.. => false,
        b';' | b'#' | b'"' => true,
        other => {
            depth = (depth + usize::from(other == b'(')).saturating_sub(usize::from(other == b')'));
            depth == 0 && is_separator(other)
        }
    };
    text.iter().position(ends_word).unwrap_or(text.len())
}

fn quoted_length(text: &[u8]) -> Result<usize> {
    let mut place = 1;
    loop {
        place += match text[place..] {
            [b'\\', b'"' | b'\\', ..] => 2,
            [b'"', ..] => return Ok(place + 1),
            [] => return Err(Error::new("a quote is opened and never closed")),
            _ => 1,
        };
    }
}

/// A word as printable text, without its quotes and escapes.
pub fn text(word: &[u8]) -> String {
    let Some(mut rest) = word.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")) else {
        return crate::text::decode(word);
    };
    let mut bytes = Vec::with_capacity(rest.len());
    while let [b'\\', byte @ (b'"' | b'\\'), after @ ..] | [byte, after @ ..] = rest {
        bytes.push(*byte);
        rest = after;
    }
    crate::text::decode(&bytes)
}
