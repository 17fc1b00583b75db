//! The splitting of a row into cells, and the reading of a cell as a number.

use crate::input::buffer::without_comment;
use crate::input::color::color;
use crate::input::number::{self, is_one_of, is_spreadsheet_error, numeral};

/// The marks that statistics packages and masked arrays write for a missing value. A lone `-` is
/// not among them, because accountants write it for zero.
const MISSING_MARKS: &[&str] = &["", "?", ".", "--"];

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

/// The separators that are tried. Where two read a table equally well, the earlier is taken.
pub const SEPARATORS: [Separator; 5] =
    [Separator::TAB, Separator::SEMICOLON, Separator::BAR, Separator::Blanks, Separator::COMMA];

impl Separator {
    pub const TAB: Self = Self::Byte(b'\t');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const BAR: Self = Self::Byte(b'|');
    pub const COMMA: Self = Self::Byte(b',');

    /// Returns the cells of a row, without their quotes and the spaces around them.
    #[inline]
    pub fn cells(self, line: &[u8]) -> Cells<'_> {
        Cells { separator: self, rest: Some(line) }
    }

    pub fn numbers_in(self, line: &[u8]) -> usize {
        self.cells(line).filter_map(value).count()
    }

    /// Returns the cell that begins `text`, and the text from the separator that ends it.
    #[inline]
    pub fn split_cell(self, text: &[u8]) -> (&[u8], &[u8]) {
        let quoted = quoted_length(text).unwrap_or(0);
        let unquoted = text[quoted..].iter().take_while(|byte| !self.ends_cell(**byte));
        let (cell, rest) = text.split_at(quoted + unquoted.count());
        match quoted {
            0 => (cell.trim_ascii_end(), rest),
            _ => (cell[1..quoted - 1].trim_ascii(), rest),
        }
    }

    #[inline]
    fn ends_cell(self, byte: u8) -> bool {
        match self {
            Self::Byte(separator) => byte == separator,
            Self::Blanks => byte <= b' ',
        }
    }

    /// Returns `text` less the blanks before its first cell.
    #[inline]
    pub fn skip_padding(self, text: &[u8]) -> &[u8] {
        let start = text.iter().position(|byte| *byte > b' ' || self == Self::Byte(*byte));
        &text[start.unwrap_or(text.len())..]
    }
}

#[derive(Clone)]
pub struct Cells<'a> {
    separator: Separator,
    rest: Option<&'a [u8]>,
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let text = self.separator.skip_padding(self.rest?);
        if self.separator == Separator::Blanks && (text.is_empty() || starts_comment(text)) {
            return None;
        }
        let (cell, rest) = self.separator.split_cell(text);
        self.rest = rest.get(1..);
        Some(cell)
    }
}

/// Returns whether a byte separates cells in some table or other.
pub fn is_separator(byte: u8) -> bool {
    byte <= b' ' || matches!(byte, b',' | b';' | b'|')
}

/// Returns the words of a line whose separator is not known.
pub fn loose_words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|byte| is_separator(*byte)).filter(|word| !word.is_empty())
}

#[inline]
fn starts_comment(text: &[u8]) -> bool {
    let is_cell = |word: &[u8]| color(word).is_some() || is_spreadsheet_error(word);
    text.starts_with(b"#") && !loose_words(text).next().is_some_and(is_cell)
}

/// Returns the length of the quoted cell that begins `text`, with both its quotes.
#[inline]
fn quoted_length(text: &[u8]) -> Option<usize> {
    let inside = text.strip_prefix(b"\"")?;
    Some(closing_quote(inside)? + 2)
}

/// Returns the place of the first quote that is not one of a pair, since `""` is a quote inside a
/// cell.
pub fn closing_quote(text: &[u8]) -> Option<usize> {
    let mut place = 0;
    loop {
        place += memchr::memchr(b'"', &text[place..])?;
        if text.get(place + 1) != Some(&b'"') {
            return Some(place);
        }
        place += 2;
    }
}

/// Returns a cell's number, whichever its decimal mark.
#[inline]
pub fn value(cell: &[u8]) -> Option<f64> {
    fast_float2::parse(cell).ok().or_else(|| value_by(cell, numeral))
}

/// Returns a cell's number as `read` reads it. It may have brackets beside it, or a comment after
/// it.
pub fn value_by(cell: &[u8], read: impl Fn(&[u8]) -> Option<f64>) -> Option<f64> {
    if let Some(value) = read(cell) {
        return Some(value);
    }
    let bare = match without_comment(cell).trim_ascii_end() {
        // Both parentheses on one cell are a spreadsheet's way to write a minus.
        [b'(', amount @ .., b')'] => {
            return read(amount).filter(|amount| *amount >= 0.0).map(|amount| -amount);
        }
        text if is_subscript(text) => return None,
        text => without_brackets(text),
    };
    if bare.len() < cell.len() { read(bare) } else { None }
}

/// Returns whether a cell is one of R's labels for rows and columns: `[1]`, `[1,]` or `[,1]`.
pub fn is_subscript(cell: &[u8]) -> bool {
    let [b'[', inside @ .., b']'] = cell else { return false };
    let digits = inside.strip_prefix(b",").or(inside.strip_suffix(b",")).unwrap_or(inside);
    is_whole(digits)
}

fn without_brackets(mut text: &[u8]) -> &[u8] {
    while let [b'(' | b'[' | b' ', rest @ ..] | [rest @ .., b')' | b']' | b' '] = text {
        text = rest;
    }
    text
}

/// Returns whether a cell says that there is no value.
pub fn is_missing(cell: &[u8]) -> bool {
    // A spreadsheet fills a cell with `#` when it is too narrow for its number.
    let is_too_narrow = cell.starts_with(b"###") && cell.iter().all(|byte| *byte == b'#');
    is_one_of(cell, MISSING_MARKS) || number::is_missing(cell) || is_too_narrow
}

/// Returns whether a cell is neither a number nor the lack of one.
pub fn is_text(cell: &[u8]) -> bool {
    value(cell).is_none() && !is_missing(cell)
}

/// Returns whether a cell is digits alone, as a count or an index is.
pub fn is_whole(cell: &[u8]) -> bool {
    !cell.is_empty() && cell.iter().all(u8::is_ascii_digit)
}

/// Returns whether a cell is a number that is written as a real one, even if it is `3.0`.
pub fn is_real(cell: &[u8]) -> bool {
    value(cell).is_some() && !is_whole(cell.strip_prefix(b"-").unwrap_or(cell))
}
