//! The cutting of a line into statements and words.

use crate::error::{Error, Result};
use crate::input::color::color;
use crate::text::decode;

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
        rest = skip_separators(rest);
        let length = match rest {
            [] => return Ok(&[]),
            [b';', after @ ..] => return Ok(after),
            [b'"', ..] => quoted_length(rest)?,
            [b'#', after @ ..] => {
                let length = 1 + plain_length(after);
                let is_first_word = starts_line && words.is_empty();
                let is_comment = is_first_word || color(&rest[..length]).is_none();
                if is_comment {
                    return Ok(&[]);
                }
                length
            }
            _ => plain_length(rest),
        };
        words.push(&rest[..length]);
        rest = &rest[length..];
    }
}

#[inline]
fn is_separator(byte: u8) -> bool {
    byte <= b' ' || byte == b','
}

#[inline]
fn skip_separators(text: &[u8]) -> &[u8] {
    let start = text.iter().position(|byte| !is_separator(*byte));
    &text[start.unwrap_or(text.len())..]
}

/// Returns the length of the unquoted word at the start of `text`. Inside parentheses, spaces and
/// commas do not end a word.
#[inline]
fn plain_length(text: &[u8]) -> usize {
    let mut depth = 0_usize;
    for (place, byte) in text.iter().enumerate() {
        match *byte {
            // Digits and letters are most of any world, so they are passed first.
            b'-'..=b':' | b'<'.. => {}
            b'#' if is_old_nan(text, place) => {}
            b';' | b'#' | b'"' => return place,
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            other if depth == 0 && is_separator(other) => return place,
            _ => {}
        }
    }
    text.len()
}

/// Returns whether the `#` at `hash` is part of a number. Old Windows programs print `1.#INF` and
/// `-1.#IND00`, which must not pass for 1 and a comment.
#[cold]
fn is_old_nan(text: &[u8], hash: usize) -> bool {
    let (before, after) = text.split_at(hash);
    let names = ["#IN", "#IO", "#QN", "#QO", "#SN", "#J", "#R"];
    before.ends_with(b"1.") && names.iter().any(|name| after.starts_with(name.as_bytes()))
}

/// Returns the length of the quoted word at the start of `text`, with both its quotes.
fn quoted_length(text: &[u8]) -> Result<usize> {
    let mut place = 1;
    loop {
        match text[place..] {
            [b'\\', b'"' | b'\\', ..] => place += 2,
            [b'"', ..] => return Ok(place + 1),
            [_, ..] => place += 1,
            [] => return Err(Error::new("a quote is opened and never closed")),
        }
    }
}

/// Returns a word as printable text, without its quotes and escapes.
pub fn text(word: &[u8]) -> String {
    match word {
        [b'"', inside @ .., b'"'] => decode(&unescape(inside)),
        _ => decode(word),
    }
}

fn unescape(mut text: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    while let [b'\\', byte @ (b'"' | b'\\'), after @ ..] | [byte, after @ ..] = text {
        bytes.push(*byte);
        text = after;
    }
    bytes
}

pub fn is_name(word: &[u8]) -> bool {
    !word[0].is_ascii_digit() && name_length(word) == word.len()
}

/// Returns the length of the name at the start of `text`. Bytes above ASCII are letters, so `θ` is
/// a name.
pub fn name_length(text: &[u8]) -> usize {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    text.iter().take_while(|byte| is_in_name(byte)).count()
}
