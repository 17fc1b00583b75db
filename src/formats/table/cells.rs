//! Splitting a row into cells, and reading a cell as a number.

use crate::input::color::color;
use crate::input::number::{Decimal, number};

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Byte(u8),
    Blanks,
}

/// Where two read a table equally well, the earlier is taken.
pub const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Blanks,
    Separator::Byte(b','),
];

impl Separator {
    /// The cells of a row, without their quotes and the spaces around them.
    #[inline]
    pub fn cells(self, line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
        let ends_cell = move |byte: &u8| {
            if let Self::Byte(separator) = self { *byte == separator } else { *byte <= b' ' }
        };
        let is_padding =
            move |byte: &u8| *byte <= b' ' && (self == Self::Blanks || !ends_cell(byte));
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let text = rest?;
            let text =
                &text[text.iter().position(|byte| !is_padding(byte)).unwrap_or(text.len())..];
            if self == Self::Blanks
                && (text.is_empty() || text[0] == b'#' && !starts_with_color(text))
            {
                return None;
            }
            let quoted = if text.starts_with(b"\"") { quoted_length(text) } else { 0 };
            let end = text[quoted..]
                .iter()
                .position(ends_cell)
                .map_or(text.len(), |place| quoted + place);
            rest = text.get(end + 1..);
            Some(if quoted > 0 {
                text[1..quoted - 1].trim_ascii()
            } else {
                text[..end].trim_ascii_end()
            })
        })
    }
}

fn starts_with_color(text: &[u8]) -> bool {
    color(text.split(|byte| *byte <= b' ' || b",;|".contains(byte)).next().unwrap_or(text))
        .is_some()
}

/// The length of a quoted cell with both its quotes, where `""` is a quote inside it; or zero.
fn quoted_length(text: &[u8]) -> usize {
    let mut place = 1;
    while let Some(quote) = memchr::memchr(b'"', &text[place..]) {
        place += quote + 1;
        if text.get(place) != Some(&b'"') {
            return place;
        }
        place += 1;
    }
    0
}

/// A cell's number. It may open or close a printed tuple, or have a comment after it.
#[inline]
pub fn value(cell: &[u8]) -> Option<f64> {
    fast_float2::parse(cell).ok().or_else(|| {
        let cell = crate::input::buffer::without_comment(cell).trim_ascii_end();
        // Both brackets on one cell are a spreadsheet's way to write a minus.
        if let [b'(', amount @ .., b')'] = cell {
            return number(amount).filter(|amount| *amount >= 0.0).map(|amount| -amount);
        }
        let start = cell.iter().position(|byte| !b"([ ".contains(byte))?;
        number(cell.get(start..=cell.iter().rposition(|byte| !b")] ".contains(byte))?)?)
    })
}

impl Decimal {
    /// Whether a number begins with one to three digits, and then groups of three after `mark`.
    fn is_grouped(cell: &[u8], mark: u8) -> bool {
        let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let mut groups = cell.strip_prefix(b"-").unwrap_or(cell).split(|byte| *byte == mark);
        let leads = groups.next().is_some_and(|first| {
            matches!(first, [b'1'..=b'9', ..]) && first.len() <= 3 && digits(first) == first.len()
        });
        leads && cell.contains(&mark) && groups.all(|group| digits(group) == 3)
    }

    /// The mark that a number must be using, unless it could be read either way.
    pub fn proved_by(cell: &[u8]) -> Option<Self> {
        let last = *cell.iter().rfind(|byte| b".,".contains(byte))?;
        let own = if last == b'.' { Self::Point } else { Self::Comma };
        match cell.iter().filter(|byte| **byte == last).count() {
            1 => (!Self::is_grouped(cell, last)).then_some(own),
            _ => Some(crate::text::Named::next(own)),
        }
    }

    #[inline]
    pub fn value(self, cell: &[u8]) -> Option<f64> {
        if let (Self::Point, Ok(plain)) = (self, fast_float2::parse(cell)) {
            return Some(plain);
        }
        let group = if self == Self::Point { b',' } else { b'.' };
        if Self::is_grouped(cell, group) {
            return value(&cell.iter().copied().filter(|byte| *byte != group).collect::<Vec<u8>>());
        }
        value(cell)
    }
}

/// Whether a cell says that there is no value.
pub fn is_missing(cell: &[u8]) -> bool {
    ["", "na", "n/a", "#n/a", "null", "none"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word.as_bytes()))
}

/// Whether a row sums up the others, and so is no point.
#[inline]
pub fn is_summary(separator: Separator, line: &[u8]) -> bool {
    let is_heading = |cell: &[u8]| {
        ["total", "totals", "sum", "average", "mean"].iter().any(|word| {
            cell.strip_suffix(b":").unwrap_or(cell).eq_ignore_ascii_case(word.as_bytes())
        })
    };
    !line[0].is_ascii_digit()
        && separator.cells(line).find(|cell| !cell.is_empty()).is_some_and(is_heading)
}

pub fn is_comment(line: &[u8]) -> bool {
    match line.trim_ascii_start() {
        // Three digits could as well be a row that was commented out.
        text @ [b'#', _, _, _, _, _, _, b',' | b';' | b'\t', ..] => !starts_with_color(text),
        text => matches!(text, [b'#' | b'%', ..] | [b'/', b'/', ..]),
    }
}

/// Spreadsheets write an empty row as its separators alone.
#[inline]
pub fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|byte| *byte <= b' ' || b",;|\"".contains(byte))
}
