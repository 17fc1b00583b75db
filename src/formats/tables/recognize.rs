//! The tests that tell a table from other text, before anything is known of its layout.

use super::borders::without_borders;
use super::brackets;
use super::cells::{SEPARATORS, Separator, is_missing, value};
use super::header;
use super::lines::{is_comment, is_decoration};
use crate::input::number::count;

/// The number of rows that make a table. Fewer rows with words in them may be only a program's
/// opening banner.
pub const CONVINCING_ROWS: usize = 3;
/// The most cells that a row has for each number.
const CELLS_PER_NUMBER: usize = 5;
/// The most words that a row between blanks has for each number. It is stricter, because prose has
/// numbers in it too.
const WORDS_PER_NUMBER: usize = 2;
/// The length of the part of a line that is tested. The start shows whether it is an array, and the
/// rest may be megabytes.
const BYTES_TO_DETECT: usize = 4096;

/// Returns whether the first line is a lone count, as in PTS and molecules, and rows follow it.
pub fn starts_with_count<'a>(mut content: impl Iterator<Item = &'a [u8]>) -> bool {
    content.next().is_some_and(|line| count(line).is_ok()) && content.take(2).any(is_row)
}

pub fn is_row(line: &[u8]) -> bool {
    passes_in_any_style(line, |separator, record| {
        let allowance =
            if separator == Separator::Blanks { WORDS_PER_NUMBER } else { CELLS_PER_NUMBER };
        let numbers = separator.numbers_in(record);
        let cells = separator.cells(record).count();
        numbers >= 2 && numbers * allowance >= cells && !is_decoration(record)
    })
}

/// Returns whether a line is a header that names x and y.
pub fn names_axes(line: &[u8]) -> bool {
    let mut record = Vec::new();
    without_borders(line, &mut record);
    SEPARATORS.iter().any(|separator| header::names_axes(*separator, &record))
}

/// Returns whether these lines are surely a table, whatever a stream sends next.
pub fn is_convincing<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    let rows = || lines.clone().filter(|line| !is_comment(line) && is_row(line));
    // A comment may be the header, but it is not worth reading before there is a row.
    let has_row = rows().next().is_some();
    let is_header = |line: &[u8]| (has_row || !is_comment(line)) && names_axes(line);
    rows().any(is_bare) || rows().nth(CONVINCING_ROWS - 1).is_some() || lines.clone().any(is_header)
}

/// Returns whether a line has no words in it.
fn is_bare(line: &[u8]) -> bool {
    passes_in_any_style(line, |separator, record| {
        separator.cells(record).all(|cell| value(cell).is_some() || is_missing(cell))
    })
}

/// Tries each separator on the line as it is, without borders, and without brackets.
fn passes_in_any_style(line: &[u8], test: impl Fn(Separator, &[u8]) -> bool) -> bool {
    let holds = |record: &[u8]| SEPARATORS.iter().any(|separator| test(*separator, record));
    if holds(line) {
        return true;
    }
    let start = &line[..line.len().min(BYTES_TO_DETECT)];
    let mut record = Vec::new();
    without_borders(start, &mut record);
    if record != start && holds(&record) {
        return true;
    }
    if !brackets::opens_array(start) && brackets::tuple_column(start).is_none() {
        return false;
    }
    brackets::flatten(start, &mut record);
    test(Separator::TAB, &record)
}
