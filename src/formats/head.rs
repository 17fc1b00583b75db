//! The start of an input, from which its format is told.

use crate::input::buffer::{Input, first_bytes, lines};

/// How far to look through lines that mean nothing, and through comments.
pub const MOST_LINES: usize = 200;
/// How much of a binary file a signature may look at: an STL's header and eight triangles.
pub const HEAD_BYTES: usize = 484;
/// Room for the comments and declarations that come before the telling words of a text format.
pub const TEXT_BYTES: usize = 4096;

/// Whether the input is in some format, going by what has arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Yes,
    No,
    TooSoon,
}

pub fn head<'a>(input: &'a Input) -> &'a [u8] {
    first_bytes(input.buffered(), HEAD_BYTES)
}

/// The lines that have arrived, less blank ones and comments.
pub fn all_content<'a>(input: &'a Input) -> impl Iterator<Item = &'a [u8]> + Clone {
    let trimmed = lines(input.buffered_lines()).map(<[u8]>::trim_ascii);
    trimmed.filter(|line| !line.is_empty() && line[0] != b'#')
}

/// The first of those lines.
pub fn content<'a>(input: &'a Input) -> impl Iterator<Item = &'a [u8]> + Clone {
    all_content(input).take(MOST_LINES)
}
