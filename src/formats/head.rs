//! The start of an input, from which its format is told.

use crate::input::buffer::{Input, first_bytes, lines};

/// The most lines that are looked at, not counting blank lines and comments.
pub const MOST_LINES: usize = 200;
/// The most of a binary file that a signature may look at: an STL's header and eight triangles.
pub const HEAD_BYTES: usize = 484;
/// The most of a text file that a signature may look at. It leaves room for the comments and
/// declarations before the words that tell the format.
pub const TEXT_BYTES: usize = 4096;

/// The answer to whether the input is in some format, going by what has arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Yes,
    No,
    TooSoon,
}

pub fn head<'a>(input: &'a Input) -> &'a [u8] {
    first_bytes(input.buffered(), HEAD_BYTES)
}

/// Returns the lines that have arrived, less blank ones and comments.
pub fn all_content<'a>(input: &'a Input) -> impl Iterator<Item = &'a [u8]> + Clone {
    let trimmed = lines(input.buffered_lines()).map(<[u8]>::trim_ascii);
    trimmed.filter(|line| !line.is_empty() && line[0] != b'#')
}

/// Returns the first [`MOST_LINES`] of [`all_content`].
pub fn content<'a>(input: &'a Input) -> impl Iterator<Item = &'a [u8]> + Clone {
    all_content(input).take(MOST_LINES)
}
