//! The choice of a table's columns for the coordinates. Where that is a guess, a warning says so.

use super::cells::{Separator, is_real, is_text, is_whole, value};
use super::colors;
use super::names::{self, Name, Position, Quantity, System};
use super::sample::Sample;
use crate::error::{Error, Result};
use crate::text::{excerpt, quoted, suggestion};
use std::ops::Range;

/// The fewest rows that show a pattern. Fewer rise in even steps by chance.
const ROWS_TO_DETECT: usize = 3;
/// The range of a Unix time, in seconds: from 2001 to 2065. No map coordinate is so large.
const UNIX_TIMES: Range<f64> = 1e9..3e9;
/// The share by which even steps may differ, which allows for rounding.
const STEP_TOLERANCE: f64 = 0.01;
/// The most characters of the columns' names that a hint lists. More would bury the error.
const LONGEST_LIST: usize = 200;

pub struct Guess {
    /// The columns of x, y and, unless the plot is flat, z.
    pub axes: Vec<usize>,
    pub warning: Option<String>,
}

impl Guess {
    fn sure(axes: Vec<usize>) -> Self {
        Self { axes, warning: None }
    }

    fn unsure(axes: Vec<usize>, reason: &str) -> Self {
        Self { axes, warning: Some(format!("{reason}; choose the columns with --columns")) }
    }
}

/// Returns the columns that `--columns` gives, by name or by number from 1.
pub fn chosen(choices: &[String], sample: &Sample) -> Result<Vec<usize>> {
    // Under a header of `0,1,2`, a choice of 0 shows that the numbers are meant as names.
    let are_names = choices.iter().any(|choice| choice.trim() == "0");
    let find = |choice: &String| {
        let wanted = choice.trim().to_lowercase();
        let number = wanted.parse::<usize>().ok().filter(|_| !are_names);
        match number.filter(|number| (1..=sample.width).contains(number)) {
            Some(number) => Ok(number - 1),
            None => (sample.headings.iter())
                .position(|heading| heading.to_lowercase() == wanted)
                .ok_or_else(|| unknown_column(choice, sample)),
        }
    };
    choices.iter().map(find).collect()
}

fn unknown_column(choice: &str, sample: &Sample) -> Error {
    let width = sample.width;
    let error =
        Error::new(format!("--columns names `{choice}`, which is not one of the {width} columns"));
    if sample.headings.is_empty() {
        return error.hint("they count from 1");
    }
    // One or two letters are close to too much for a suggestion to help.
    let wanted = choice.trim();
    let close = suggestion(wanted, sample.headings.iter().map(String::as_str));
    let listed = excerpt(sample.headings.join(", ").as_bytes(), LONGEST_LIST);
    error
        .or_hint(close.filter(|_| wanted.len() > 2))
        .or_hint(Some(format!("they count from 1, and are named {listed}")))
}

/// Returns the columns that hold numbers, less any that the header says only number the rows.
pub fn numeric_columns(sample: &Sample, names: &[Name]) -> Vec<usize> {
    let is_mostly_numbers = |column: &usize| 2 * sample.values(*column).len() >= sample.rows.len();
    let mut numeric: Vec<usize> = (0..sample.width).filter(is_mostly_numbers).collect();
    let is_distance = |column: &usize| !names.get(*column).is_some_and(Name::is_row_number);
    if numeric.iter().filter(|column| is_distance(column)).count() >= 2 {
        numeric.retain(is_distance);
    }
    if numeric.len() >= 3 {
        return numeric;
    }
    // A coordinate that is mostly missing is still a coordinate.
    let between = numeric.first().copied().unwrap_or(0)..numeric.last().copied().unwrap_or(0);
    let is_sparse = |column: &usize| {
        let is_marked = sample.cells(*column).any(|cell| !cell.is_empty());
        let may_be_numeric =
            !sample.values(*column).is_empty() || (is_marked && between.contains(column));
        is_distance(column) && may_be_numeric && !sample.cells(*column).any(is_text)
    };
    (0..sample.width).filter(|column| numeric.contains(column) || is_sparse(column)).collect()
}

pub fn guess(sample: &Sample, names: &[Name], numeric: &[usize]) -> Guess {
    if !sample.is_named {
        return by_values(sample, numeric);
    }
    let mut positions = names::positions(names);
    // With three columns, `px, py, cost` is a plot of all three.
    positions.retain(|position| !(position.is_implied && position.is_flat() && numeric.len() == 3));
    let in_a_vector = |column: &usize| positions.iter().any(|other| other.columns.contains(column));
    let unclaimed: Vec<usize> = (numeric.iter().copied())
        .filter(|column| !in_a_vector(column) && !is_label(names, *column))
        .collect();
    match positions.split_first() {
        // The position is likelier any three other columns than a velocity.
        Some((best, _)) if best.quantity == Quantity::Other && unclaimed.len() >= 3 => {
            unnamed(sample, &unclaimed)
        }
        Some((best, rivals)) => by_names(sample, names, numeric, best, rivals),
        None => by_order(sample, names, numeric),
    }
}

fn is_label(names: &[Name], column: usize) -> bool {
    names.get(column).is_some_and(Name::is_label)
}

/// Chooses the axes under a header that names x and y.
fn by_names(
    sample: &Sample,
    names: &[Name],
    numeric: &[usize],
    best: &Position,
    rivals: &[Position],
) -> Guess {
    let mut axes = best.columns.clone();
    if names[axes[0]].is_latitude() && names[axes[1]].is_longitude() {
        axes.swap(0, 1);
    }
    // A z column that was left empty is a flat plot.
    if let Some(&z) = axes.get(2)
        && sample.cells(z).next().is_some()
        && sample.cells(z).all(<[u8]>::is_empty)
    {
        axes.pop();
    }
    if rivals.iter().any(|rival| is_as_likely(rival, best)) {
        let reason = format!("several columns could be x, so showing {}", listed(sample, &axes));
        return Guess::unsure(axes, &reason);
    }
    let channels = names::channels(names);
    let is_spare = |column: &&usize| {
        let is_channel = channels.is_some_and(|channels| channels.contains(column));
        **column < names.len() && !axes.contains(column) && !is_channel
    };
    match numeric.iter().find(is_spare) {
        Some(spare) if axes.len() == 2 => {
            let spare = listed(sample, &[*spare]);
            let reason =
                format!("no column is named z, so the plot is flat and leaves out {spare}");
            Guess::unsure(axes, &reason)
        }
        _ => Guess::sure(axes),
    }
}

fn is_as_likely(rival: &Position, best: &Position) -> bool {
    if rival.rank() != best.rank() || best.columns.contains(&rival.columns[0]) {
        return false;
    }
    if rival.system == best.system {
        return rival.quantity <= best.quantity;
    }
    // An easting and a longitude are the same place, but an x may be anything.
    best.system == System::Cartesian || rival.system == System::Cartesian
}

/// Chooses the axes under a header that does not name x and y.
fn by_order(sample: &Sample, names: &[Name], numeric: &[usize]) -> Guess {
    if numeric.len() <= 3 {
        return Guess::sure(numeric.to_vec());
    }
    let measured: Vec<usize> =
        numeric.iter().copied().filter(|column| !is_label(names, *column)).collect();
    if measured.len() < 3 {
        return unnamed(sample, numeric);
    }
    let counts_rows = measured.len() > 3
        && sample.rows.len() >= ROWS_TO_DETECT
        && sample.counts_rows(measured[0])
        && is_point_number(sample, &measured);
    unnamed(sample, &measured[usize::from(counts_rows)..])
}

fn unnamed(sample: &Sample, columns: &[usize]) -> Guess {
    let axes = columns[..3].to_vec();
    let reason = format!("no columns are named x, y and z, so showing {}", listed(sample, &axes));
    Guess::unsure(axes, &reason)
}

/// Chooses the axes of a table with no header.
fn by_values(sample: &Sample, numeric: &[usize]) -> Guess {
    let first_three = numeric[..numeric.len().min(3)].to_vec();
    if numeric.len() > 3 && !is_followed_by_vectors(sample, numeric) {
        if is_point_number(sample, numeric) {
            return after_point_number(sample, &numeric[1..]);
        }
        if is_unix_time(sample, numeric[0]) {
            let axes = numeric[1..=3].to_vec();
            let shown = numbered(&axes);
            let reason =
                format!("the first number is taken for a time, so showing columns {shown}");
            return Guess::unsure(axes, &reason);
        }
        if may_be_counter(sample, numeric) {
            let reason = "the column taken for x may only number the rows, or be a time";
            return Guess::unsure(first_three, reason);
        }
    }
    let is_keyword = |cell: &[u8]| cell.iter().all(u8::is_ascii_lowercase) && is_text(cell);
    match sample.cells(0).next() {
        Some(first) if sample.separator == Separator::Blanks && is_keyword(first) => {
            let word = quoted(first);
            let reason = format!(
                "{word} is not a statement of a world, so this is read as a table of named points"
            );
            Guess::unsure(first_three, &reason)
        }
        _ => Guess::sure(first_three),
    }
}

/// Returns whether the first three columns are followed by whole colours or normals and nothing
/// else.
fn is_followed_by_vectors(sample: &Sample, numeric: &[usize]) -> bool {
    let (vectors, rest) = numeric[3..].as_chunks::<3>();
    rest.is_empty() && vectors.iter().all(|columns| colors::is_color_or_normal(sample, *columns))
}

/// Returns whether the first of four or more columns of numbers gives each point a number of its
/// own.
fn is_point_number(sample: &Sample, numeric: &[usize]) -> bool {
    let mut numbers = sample.values(numeric[0]);
    let is_rising = numbers.is_sorted_by(|a, b| a < b);
    numbers.sort_unstable_by(f64::total_cmp);
    let are_distinct = numbers.is_sorted_by(|a, b| a < b);
    // A surveyor's row ends in a code, and its point may have a name such as `CP1`, or be shot twice.
    let has_code = numeric.len() == 4 && sample.cells(numeric[3] + 1).any(is_text);
    let is_survey =
        has_code && numeric[1..=2].iter().all(|column| sample.cells(*column).any(is_real));
    if is_survey {
        return !sample.cells(numeric[0]).any(is_real);
    }
    if !are_distinct || !sample.cells(numeric[0]).all(is_whole) {
        return false;
    }
    // In the first row of a grid x rises while y stays, and on a diagonal they rise together.
    let next = sample.values(numeric[1]);
    let is_grid = next.len() >= ROWS_TO_DETECT && next.iter().all(|value| *value == next[0]);
    if is_grid || next == numbers {
        return false;
    }
    let begins_count = numbers.first().is_some_and(|first| *first <= 1.0);
    let is_before_reals = are_real(sample, &numeric[1..]) || are_real(sample, &numeric[2..]);
    match numbers.len() {
        0 | 1 => is_before_reals && begins_count,
        2 => is_before_reals || (has_code && sample.counts_rows(numeric[0])),
        _ => is_before_reals || sample.counts_rows(numeric[0]) || (has_code && is_rising),
    }
}

/// Returns whether the first three of these columns are written as real numbers.
fn are_real(sample: &Sample, columns: &[usize]) -> bool {
    columns.len() >= 3 && columns[..3].iter().all(|column| sample.cells(*column).any(is_real))
}

fn after_point_number(sample: &Sample, mut columns: &[usize]) -> Guess {
    // An atom's type, or a scan's number, may follow.
    if sample.cells(columns[0]).all(is_whole) && are_real(sample, &columns[1..]) {
        columns = &columns[1..];
    }
    let axes = columns[..3].to_vec();
    let shown = numbered(&axes);
    let swapped = numbered(&[axes[1], axes[0], axes[2]]);
    let warning = format!(
        "the first number seems only to number the rows, so showing columns {shown}; \
         choose others with --columns, such as {swapped} if the northing comes first"
    );
    Guess { axes, warning: Some(warning) }
}

fn is_unix_time(sample: &Sample, column: usize) -> bool {
    let values = sample.values(column);
    let is_time =
        |value: &f64| [1.0, 1e3, 1e6, 1e9].iter().any(|unit| UNIX_TIMES.contains(&(value / unit)));
    values.is_sorted() && values.iter().all(is_time)
}

/// Returns whether the first column rises evenly, or is whole numbers before three real ones.
fn may_be_counter(sample: &Sample, numeric: &[usize]) -> bool {
    let values: Vec<f64> = sample.cells(numeric[0]).filter_map(value).collect();
    if values.len() < ROWS_TO_DETECT {
        return false;
    }
    let step = values[1] - values[0];
    let is_even = |pair: &[f64]| (pair[1] - pair[0] - step).abs() <= step * STEP_TOLERANCE;
    let next = sample.values(numeric[1]);
    let is_grid = next.iter().all(|value| *value == next[0]);
    (step > 0.0 && values.windows(2).all(is_even) && !is_grid)
        || (sample.cells(numeric[0]).all(is_whole) && are_real(sample, &numeric[1..]))
}

/// Returns the columns' numbers, as `--columns` takes them.
fn numbered(columns: &[usize]) -> String {
    let numbers: Vec<String> = columns.iter().map(|column| (column + 1).to_string()).collect();
    numbers.join(",")
}

fn listed(sample: &Sample, columns: &[usize]) -> String {
    let headings = columns.iter().filter_map(|column| sample.headings.get(*column));
    let names: Vec<String> = headings.map(|heading| quoted(heading.as_bytes())).collect();
    names.join(", ")
}
