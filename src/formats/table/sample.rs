//! The shape of a table, from its first lines: its separator, its header, and where its rows begin.

use super::cells::{SEPARATORS, Separator, is_blank, is_comment, is_missing, value};
use super::names::{AXES, find_all};
use crate::text::decode;

/// Until there are this many, rows with words in them may be only a program's opening banner.
const CONVINCING_ROWS: usize = 3;

type Row<'a> = Vec<&'a [u8]>;

pub struct Sample<'a> {
    pub separator: Separator,
    pub header: Option<&'a [u8]>,
    /// In lower case. Empty without a header.
    pub names: Vec<String>,
    /// How many lines come before the first row.
    pub preamble: usize,
    pub rows: Vec<Row<'a>>,
    /// How many cells most rows have.
    pub width: usize,
}

fn numbers_in(separator: Separator, line: &[u8]) -> usize {
    separator.cells(line).filter(|cell| value(cell).is_some()).count()
}

pub fn is_row(line: &[u8]) -> bool {
    SEPARATORS.iter().any(|separator| {
        // Prose has numbers in it too, and is separated by blanks.
        let (numbers, cells_a_number) =
            (numbers_in(*separator, line), if *separator == Separator::Blanks { 2 } else { 5 });
        numbers >= 2 && numbers * cells_a_number >= separator.cells(line).count()
    })
}

/// Whether a line is a header that names x and y.
pub fn names_axes(line: &[u8]) -> bool {
    SEPARATORS.iter().any(|separator| names_axes_with(*separator, line))
}

fn names_axes_with(separator: Separator, line: &[u8]) -> bool {
    numbers_in(separator, line) == 0 && find_all(&names(separator, line), &AXES).len() >= 2
}

/// Whether these lines are surely a table, whatever a stream sends next.
pub fn is_convincing<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> bool {
    let is_bare = |line: &&[u8]| {
        SEPARATORS.iter().any(|separator| {
            separator.cells(line).all(|cell| value(cell).is_some() || is_missing(cell))
        })
    };
    let rows = || lines.clone().filter(|line| !is_comment(line) && is_row(line));
    rows().any(|line| is_bare(&line))
        || rows().count() >= CONVINCING_ROWS
        || lines.clone().any(names_axes)
}

fn names(separator: Separator, line: &[u8]) -> Vec<String> {
    let start = line
        .iter()
        .position(|byte| !b"#%/ ".contains(byte))
        .filter(|_| is_comment(line))
        .unwrap_or(0);
    let is_unit =
        |cell: &&[u8]| separator == Separator::Blanks && matches!(cell, [b'(' | b'[', ..]);
    separator
        .cells(&line[start..])
        .filter(|cell| !is_unit(cell))
        .map(|cell| decode(cell).to_lowercase())
        .collect()
}

/// The separator that finds the most numbers, and best of all in rows of one width.
fn best_separator<'a>(content: impl Iterator<Item = &'a [u8]> + Clone) -> Separator {
    let score = |separator: &Separator| {
        let rows = || content.clone().filter(|line| numbers_in(*separator, line) >= 2);
        let widths = || rows().map(|line| separator.cells(line).count());
        rows().map(|line| numbers_in(*separator, line)).sum::<usize>()
            * if widths().min() == widths().max() { 10 } else { 9 }
    };
    SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(Separator::Blanks)
}

impl<'a> Sample<'a> {
    /// `None` if `lines` holds no row. A comment is taken for the header if it names the axes, or
    /// if `any_comment` will do.
    pub fn of(lines: &[&'a [u8]], any_comment: bool) -> Option<Self> {
        let content = || {
            (0..lines.len()).filter(|place| !is_blank(lines[*place]) && !is_comment(lines[*place]))
        };
        let separator = best_separator(content().map(|place| lines[place]));
        let split = |place: usize| separator.cells(lines[place]).collect::<Row>();
        let rows: Vec<(usize, Row)> = content()
            .filter(|place| numbers_in(separator, lines[*place]) >= 2)
            .map(|place| (place, split(place)))
            .collect();
        let alike = |row: &Row| rows.iter().filter(|(_, other)| other.len() == row.len()).count();
        let width = rows
            .iter()
            .max_by_key(|(place, row)| (alike(row), numbers_in(separator, lines[*place])))?
            .1
            .len();

        // A title may hold numbers too, but it has words among them and is not shaped like the rows.
        let is_title = |row: &Row| {
            row.len() != width && row.iter().any(|cell| value(cell).is_none() && !is_missing(cell))
        };
        let (first_row, first_cells) = rows.iter().find(|(_, row)| !is_title(row))?;
        let fits = |place: &usize| {
            !is_blank(lines[*place]) && names(separator, lines[*place]).len() == width
        };
        let is_named = |place: &usize| {
            names_axes_with(separator, lines[*place]) && (!is_comment(lines[*place]) || fits(place))
        };
        let is_labelled = |place: &usize| {
            fits(place)
                && numbers_in(separator, lines[*place]) < 2
                && (any_comment || !is_comment(lines[*place]))
        };
        // pandas heads an array's columns with their numbers, and its index with nothing.
        let is_numbered = first_cells[0].is_empty()
            && first_cells[1..]
                .iter()
                .zip(0..)
                .all(|(cell, number)| value(cell) == Some(f64::from(number)));
        let header = ((0..*first_row).rev().find(is_named))
            .or_else(|| {
                content()
                    .take_while(|place| *place < rows[rows.len() / 2].0)
                    .take(10)
                    .find(is_named)
            })
            .or_else(|| (0..*first_row).rev().find(is_labelled))
            .or(is_numbered.then_some(*first_row));

        // After a header, only a line with no numbers at all, such as one of units, is not yet a row.
        let after = |header: usize| {
            (header + 1..lines.len()).find(|place| numbers_in(separator, lines[*place]) > 0)
        };
        let preamble = header.map_or(Some(*first_row), after)?;
        let rows =
            rows.into_iter().filter(|(place, _)| *place >= preamble).map(|(_, row)| row).collect();
        let mut sample = Self {
            separator,
            header: header.map(|place| lines[place]),
            names: Vec::new(),
            preamble,
            rows,
            width,
        };
        sample.names = sample.header.map_or(Vec::new(), |line| sample.aligned_names(line));
        Some(sample)
    }

    /// Under a header that is aligned with blanks, the names do not always match the columns.
    fn aligned_names(&self, header: &[u8]) -> Vec<String> {
        let mut names = names(self.separator, header);
        if self.separator != Separator::Blanks {
            return names;
        }
        let spaced: Vec<String> = decode(header)
            .split("  ")
            .map(|name| name.trim().to_lowercase())
            .filter(|name| !name.is_empty())
            .collect();
        if names.len() > self.width && spaced.len() == self.width {
            return spaced;
        }
        // R and pandas leave the column of row names out of the header.
        let has_row_names = self.counts_rows(0)
            || self.values(0).is_empty()
            || self.header.is_some_and(|line| line.starts_with(b"\""));
        if names.len() + 1 == self.width && has_row_names {
            names.insert(0, String::new());
        }
        names
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a [u8]> {
        self.rows.iter().filter_map(move |row| row.get(column).copied())
    }

    pub fn values(&self, column: usize) -> Vec<f64> {
        self.cells(column).filter_map(value).collect()
    }

    /// Whether a column goes up by one from each row to the next.
    pub fn counts_rows(&self, column: usize) -> bool {
        let values = self.values(column);
        values.len() > 1
            && values[0].fract() == 0.0
            && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }
}
