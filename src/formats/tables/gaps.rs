//! The recovery of cells from a row's spacing. Between blanks an empty cell cannot be seen, and a
//! name with a space in it looks like two. Where a row has too few words or too many, its spacing
//! may still show which column each belongs to.

use super::cells::{Separator, value};
use crate::input::buffer::words;
use std::ops::Range;

/// The way in which a table that is separated by blanks spaces its cells.
pub enum Spacing {
    Unknown,
    /// One blank follows each cell, so a row falls into this many pieces, empty or not.
    Single {
        pieces: usize,
    },
    /// Each column lines up with one edge of this range of characters.
    Aligned(Vec<Range<usize>>),
}

impl Spacing {
    /// Returns the spacing of a row that has every cell, if it is regular.
    pub fn of_row(line: &[u8]) -> Self {
        let is_padded = line.starts_with(b" ") || has_wide_gap(line);
        if is_padded {
            Self::Aligned(spans(line).map(|word| word.span).collect())
        } else {
            Self::Single { pieces: pieces(line).count() }
        }
    }

    /// Adds a column at the left that the header has no name for.
    pub fn with_index(self) -> Self {
        match self {
            Self::Unknown => Self::Unknown,
            Self::Single { pieces } => Self::Single { pieces: pieces + 1 },
            Self::Aligned(mut columns) => {
                columns.insert(0, 0..0);
                Self::Aligned(columns)
            }
        }
    }

    /// Returns a row's `width` cells, empty ones included, or `None` if it is not spaced in this
    /// way.
    pub fn cells<'a>(&self, line: &'a [u8], width: usize) -> Option<Vec<&'a [u8]>> {
        let cells: Vec<&[u8]> = match self {
            Self::Single { pieces: count } if pieces(line).count() == *count => {
                pieces(line).take(width).collect()
            }
            Self::Aligned(columns) => align(line, columns)?,
            Self::Single { .. } | Self::Unknown => return None,
        };
        let has_number = cells.iter().any(|cell| value(cell).is_some());
        (cells.len() == width && has_number).then_some(cells)
    }

    /// Returns whether a row that seems to have every cell is spaced in this way.
    pub fn confirms(&self, line: &[u8], width: usize) -> bool {
        let last = Separator::Blanks.cells(line).last();
        self.cells(line, width).is_some_and(|cells| cells.last().copied() == last)
    }
}

pub fn has_wide_gap(line: &[u8]) -> bool {
    line.trim_ascii().windows(2).any(|pair| pair[0] <= b' ' && pair[1] <= b' ')
}

/// Returns whether a row begins to the left of every name, as one does with a data frame's index.
pub fn begins_left_of(header: &[u8], row: &[u8]) -> bool {
    let first_words = spans(header).next().zip(spans(row).next());
    first_words.is_some_and(|(name, word)| word.span.end < name.span.start)
}

fn pieces(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| *byte <= b' ')
}

struct Word<'a> {
    text: &'a [u8],
    /// The word's extent in characters, as it is seen on a screen.
    span: Range<usize>,
}

fn spans(line: &[u8]) -> impl Iterator<Item = Word<'_>> {
    let mut rest = line;
    let mut place = 0;
    std::iter::from_fn(move || {
        let text = words(rest).next()?;
        let blanks = rest.iter().take_while(|byte| **byte <= b' ').count();
        let characters = std::str::from_utf8(text).map_or(text.len(), |text| text.chars().count());
        let start = place + blanks;
        place = start + characters;
        rest = &rest[blanks + text.len()..];
        Some(Word { text, span: start..place })
    })
}

/// Puts each word in the column that it stands in. A number must line up with its column, unless it
/// is part of a name or of the index.
fn align<'a>(line: &'a [u8], columns: &[Range<usize>]) -> Option<Vec<&'a [u8]>> {
    let left_edge = columns.iter().find(|column| !column.is_empty())?.start;
    let mut cells: Vec<&[u8]> = vec![b""; columns.len()];
    let mut text_end = None;
    for Word { text, span } in spans(line) {
        let first = columns.partition_point(|column| column.end <= span.start);
        let after_last = columns.partition_point(|column| column.start < span.end);
        let is_in_one_column = after_last == first + 1;
        let lines_up = is_in_one_column
            && (columns[first].start == span.start || columns[first].end == span.end);
        let is_number = value(text).is_some();
        let continues_text = text_end == Some(span.start.saturating_sub(1));
        let is_index = span.end < left_edge && columns[0].is_empty();
        if is_number && !lines_up && !continues_text && !is_index {
            return None;
        }
        if after_last > first + 1 {
            return None;
        }
        if is_in_one_column && cells[first].is_empty() {
            cells[first] = text;
        }
        text_end = (!is_number).then_some(span.end);
    }
    Some(cells)
}
