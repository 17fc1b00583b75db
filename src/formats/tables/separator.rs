//! The choice of what separates a table's cells.

use super::cells::{SEPARATORS, Separator, is_real, value};
use super::header;
use crate::input::buffer::words;

/// The share of its score that a separator keeps if it leaves rows of unlike widths.
const RAGGED_SHARE: f64 = 0.9;

/// Returns the separator that reads a table best. `lines` are the table's content, with no comments
/// or decoration.
pub fn choose(lines: &[&[u8]]) -> Separator {
    let splits = SEPARATORS.map(|separator| Split::new(separator, lines));
    let mut best = &splits[0];
    for split in &splits {
        if split.score() > best.score() {
            best = split;
        }
    }
    let mut marked = splits.iter().filter(|split| {
        split.separator != Separator::Blanks
            && !split.rows.is_empty()
            && 2 * split.rows.len() >= best.rows.len()
    });
    match best.separator {
        // Blanks find every number, even in `gate 2 | 1.5 | 3`, so they give way to any mark that
        // accounts for the table.
        Separator::Blanks => marked
            .find(|split| split.fits_header(lines) || split.accounts_for_rows())
            .map_or(Separator::Blanks, |split| split.separator),
        Separator::TAB if best.has_grouped_integers() && !best.fits_header(lines) => {
            Separator::Blanks
        }
        separator => separator,
    }
}

/// The lines in which a separator finds two numbers or more, as cells.
struct Split<'a> {
    separator: Separator,
    rows: Vec<Vec<&'a [u8]>>,
    digits: usize,
}

impl<'a> Split<'a> {
    fn new(separator: Separator, lines: &[&'a [u8]]) -> Self {
        let rows: Vec<Vec<&[u8]>> = lines
            .iter()
            .filter(|line| separator.numbers_in(line) >= 2)
            .map(|line| separator.cells(line).collect())
            .collect();
        // Split at its commas, `1,25 202,5` seems to hold the number `25 202`.
        let is_number = |cell: &&&[u8]| {
            value(cell).is_some() && !(separator == Separator::COMMA && cell.contains(&b' '))
        };
        let numbers = rows.iter().flatten().filter(is_number);
        let digits = numbers.map(|cell| count_digits(cell).max(1)).sum();
        Self { separator, rows, digits }
    }

    /// Returns how well the separator reads the table. Digits are counted, and not numbers, so that
    /// nothing is gained by cutting `1,5` in two.
    fn score(&self) -> f64 {
        self.digits as f64 * if self.is_even() { 1.0 } else { RAGGED_SHARE }
    }

    fn is_even(&self) -> bool {
        self.rows.windows(2).all(|pair| pair[0].len() == pair[1].len())
    }

    fn cells(&self) -> impl Iterator<Item = &'a [u8]> {
        self.rows.iter().flatten().copied()
    }

    fn fits_header(&self, lines: &[&[u8]]) -> bool {
        let fits = |line: &&[u8]| {
            self.rows.iter().all(|row| row.len() == self.separator.cells(line).count())
                && header::names_axes(self.separator, line)
        };
        lines.iter().any(fits)
    }

    fn accounts_for_rows(&self) -> bool {
        if self.cells().any(is_several_numbers) {
            return false;
        }
        if self.separator != Separator::TAB {
            return true;
        }
        // Tabs also line columns up, and are mixed with spaces.
        let has_position =
            |row: &Vec<&[u8]>| row.iter().filter_map(|cell| value(cell)).count() >= 3;
        let hides_number = |cell: &[u8]| value(cell).is_none() && words(cell).any(is_real);
        self.is_even() && self.rows.iter().any(has_position) && !self.cells().any(hides_number)
    }

    /// Returns whether a number has spaces between groups of digits, and no cell has a comma.
    /// `100 200 300` could be one number, but beside tabs it is likelier three.
    fn has_grouped_integers(&self) -> bool {
        let is_grouped = |cell: &[u8]| value(cell).is_some() && is_several_numbers(cell);
        self.cells().any(is_grouped) && !self.cells().any(|cell| cell.contains(&b','))
    }
}

fn count_digits(number: &[u8]) -> usize {
    let mantissa = number.split(|byte| *byte == b'#').next().unwrap_or(number);
    mantissa.iter().filter(|byte| byte.is_ascii_digit()).count()
}

/// Returns whether a cell is really several, and not a note such as `2 of 3` or `posts 4 5`.
fn is_several_numbers(cell: &[u8]) -> bool {
    let is_number: Vec<bool> = words(cell).map(|word| value(word).is_some()).collect();
    let has_run = |length: usize| is_number.windows(length).any(|run| !run.contains(&false));
    has_run(3) || (has_run(2) && (is_number.len() == 2 || words(cell).any(is_real)))
}
