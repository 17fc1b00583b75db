//! The proof that text is a table. Many other formats have lines of numbers, which would be shown
//! as a cloud of nonsense. Those have sections or statements, and a table's rows agree with each
//! other.

use super::cells::{Separator, is_real, is_text, is_whole, loose_words, value};
use super::header::has_axes;
use super::lines::is_summary;
use super::recognize::CONVINCING_ROWS;
use super::sample::{Row, Sample};
use crate::input::number::count;

/// The most lines of titles and notes for each row under them.
const TITLES_PER_ROW: usize = 4;
/// The most groups of numbers, with words between them, in a row that has none to agree with.
const MOST_GROUPS_IN_A_LONE_ROW: usize = 3;
/// The number of rows for each further line that may be a slip, where no header vouches for them.
const ROWS_PER_SLIP: usize = 10;
/// The fewest points that rows of indices are looked for after. Fewer are matched by chance.
const FEWEST_INDEXED_POINTS: u64 = 4;
/// The most by which the greatest index differs from the number of rows before the indices. Indices
/// may begin at 0, and a line of counts passes for a row.
const INDEX_TOLERANCE: u64 = 2;

/// A reason to think that text is no table.
#[derive(Clone, Copy, PartialEq)]
pub enum Doubt {
    NoRows,
    MostlyWords,
    Statements,
    Sizes,
    UnevenRows,
    Indices,
    /// The line with this number ends the reading, and is more than a slip in a row.
    Line(u64),
    /// Many lines among the rows are no rows. A live view skips such lines.
    Strays,
}

impl Doubt {
    pub fn hint(self) -> String {
        let reason = match self {
            Self::NoRows => return "it is no table, since no row has two numbers".into(),
            Self::Line(number) => {
                return format!(
                    "it seems no table, since line {number} is unlike its rows; if it is one, begin that line with `# `"
                );
            }
            Self::MostlyWords => "it is mostly words",
            Self::Statements => "statements with numbers of their own come before its rows",
            Self::Sizes => "its first row gives sizes, and is unlike the rest",
            Self::UnevenRows => "its rows differ in length",
            Self::Indices => "its last rows are indices of the first",
            Self::Strays => "many of its lines are unlike its rows",
        };
        format!("it seems no table, since {reason}; if it is one, use --format table")
    }
}

/// Returns what speaks against a sample whose coordinates are in the columns `axes`.
pub fn doubt(sample: &Sample, axes: &[usize]) -> Option<Doubt> {
    let has_position = |row: &&Row| {
        axes.iter().all(|axis| row.cells.get(*axis).is_some_and(|cell| !is_text(cell)))
    };
    let (rows, others): (Vec<&Row>, Vec<&Row>) = sample.rows.iter().partition(has_position);
    let strays = others.into_iter().chain(&sample.others).filter(|row| is_stray(sample, row));
    let slips = if sample.is_named { rows.len() } else { rows.len() / ROWS_PER_SLIP };
    if !names_axes(sample) && is_mostly_words(sample, &rows) {
        Some(Doubt::MostlyWords)
    } else if !sample.is_named && has_statements(&sample.titles) {
        Some(Doubt::Statements)
    } else if !sample.is_named && begins_with_sizes(sample, &rows) {
        Some(Doubt::Sizes)
    } else if !sample.is_named && are_uneven(&rows, sample.width) {
        Some(Doubt::UnevenRows)
    } else {
        (strays.count() > slips.max(1)).then_some(Doubt::Strays)
    }
}

fn names_axes(sample: &Sample) -> bool {
    sample.is_named && has_axes(&sample.headings)
}

/// Returns whether the header shows the text to be a table, whatever line comes later. Between
/// blanks, any title may happen to have a word for each column.
pub fn has_sure_header(sample: &Sample) -> bool {
    names_axes(sample) || (sample.is_named && sample.separator != Separator::Blanks)
}

/// Returns whether a line that cannot be read is still like a row of `width` cells.
pub fn is_slip(separator: Separator, line: &[u8], width: usize) -> bool {
    let cells = separator.cells(line).count();
    let words = separator.cells(line).filter(|cell| is_text(cell)).count();
    words == 0 || (cells >= width && 2 * words <= cells)
}

/// Returns whether a line with no position is also none of those that a table may have.
fn is_stray(sample: &Sample, row: &Row) -> bool {
    let is_header = sample.header.is_some_and(|header| row.text.ends_with(header));
    let is_count = is_whole(row.text.trim_ascii()) && stated_rows(sample).is_some();
    !is_header && !is_count && !is_summary(sample.separator, row.text)
}

fn stated_rows(sample: &Sample) -> Option<u64> {
    count(sample.titles.first()?.text.trim_ascii()).ok()
}

/// Returns whether the rows are too few for the text above them. A row or two have little to agree
/// with, so they need a header or must be mostly numbers.
fn is_mostly_words(sample: &Sample, rows: &[&Row]) -> bool {
    let is_wordy = |row: &&Row| {
        let words = row.cells.iter().filter(|cell| is_text(cell));
        let groups = row.cells.split(|cell| is_text(cell)).filter(|group| !group.is_empty());
        words.count() > row.numbers || groups.count() > MOST_GROUPS_IN_A_LONE_ROW
    };
    let is_unsupported = !sample.is_named && rows.len() < CONVINCING_ROWS;
    rows.is_empty()
        || sample.titles.len() > TITLES_PER_ROW * rows.len()
        || (is_unsupported && rows.iter().all(is_wordy))
}

/// Returns whether one keyword begins several of the lines above the rows, each with a vector.
fn has_statements(titles: &[Row]) -> bool {
    let with_vectors = titles.iter().filter(|title| title.numbers >= 3);
    let mut keywords: Vec<&[u8]> = with_vectors.map(|title| title.cells[0]).collect();
    keywords.sort_unstable();
    keywords.chunk_by(|a, b| a == b).any(|same| same.len() >= CONVINCING_ROWS)
}

/// Returns whether the first row is counts above real numbers, and either its length or the count
/// above it does not fit them.
fn begins_with_sizes(sample: &Sample, rows: &[&Row]) -> bool {
    let Some((first, rest)) = sample.rows.split_first() else { return false };
    let are_counts = first.cells.iter().all(|cell| is_whole(cell))
        && first.cells.iter().take(2).all(|cell| value(cell) != Some(0.0));
    let real_rows = rest.iter().filter(|row| row.cells.iter().any(|cell| is_real(cell))).count();
    let is_alone = first.cells.len() != sample.width
        && 2 * rest.iter().filter(|row| row.numbers == first.numbers).count() < rest.len();
    let is_miscounted = real_rows == rest.len()
        && sample.others.is_empty()
        && stated_rows(sample).is_some_and(|stated| stated < rows.len() as u64);
    are_counts && real_rows >= CONVINCING_ROWS && (is_alone || is_miscounted)
}

/// Returns whether rows are of many lengths, or are one long list that is wrapped. Two lengths are
/// allowed, since a table's last columns may be optional.
fn are_uneven(rows: &[&Row], width: usize) -> bool {
    let usual = rows.iter().find(|row| row.cells.len() == width).map(|row| longest_run(row));
    let (places, lengths): (Vec<usize>, Vec<usize>) = (rows.iter().enumerate())
        .filter(|(_, row)| row.cells.len() != width)
        .map(|(place, row)| (place, longest_run(row)))
        .filter(|(_, length)| Some(*length) != usual)
        .unzip();
    if places.len() < CONVINCING_ROWS {
        return false;
    }
    let period = places[1] - places[0];
    let is_wrapped = period > 1
        && lengths[0] < width
        && rows.iter().all(|row| row.numbers == row.cells.len())
        && places.windows(2).all(|pair| pair[1] - pair[0] == period);
    is_wrapped || lengths.iter().any(|length| *length != lengths[0])
}

/// Returns the most numbers that stand side by side in a row. Names and notes do not change that.
fn longest_run(row: &Row) -> usize {
    row.cells.split(|cell| is_text(cell)).map(<[_]>::len).max().unwrap_or(0)
}

/// A watch for rows of indices after the rows of points, as a mesh or a molecule has. They may begin
/// long after the sample.
#[derive(Default)]
pub struct IndexWatch {
    /// The number of rows before the run, and of those that have a decimal point.
    rows: u64,
    real_rows: u64,
    run: IndexRun,
}

/// The latest rows that are only whole numbers.
#[derive(Default)]
struct IndexRun {
    rows: u64,
    indices: u64,
    greatest: u64,
}

impl IndexWatch {
    #[inline]
    pub fn note(&mut self, row: &[u8]) {
        let is_real = memchr::memchr(b'.', row).is_some();
        if is_real || 2 * self.real_rows <= self.rows {
            self.rows += 1 + std::mem::take(&mut self.run).rows;
            self.real_rows += u64::from(is_real);
            return;
        }
        self.run.rows += 1;
        for (place, word) in loose_words(row).enumerate() {
            self.run.indices += 1;
            // The first word may be a keyword, or the element's own number.
            if place > 0 {
                self.run.greatest = self.run.greatest.max(count(word).unwrap_or(u64::MAX));
            }
        }
    }

    /// Notes rows that each have a decimal point.
    pub fn note_real_rows(&mut self, count: u64) {
        if count > 0 {
            self.rows += count + std::mem::take(&mut self.run).rows;
            self.real_rows += count;
        }
    }

    /// Returns whether the latest rows could use every row before them, and name no other.
    pub fn has_seen_indices(&self) -> bool {
        self.rows >= FEWEST_INDEXED_POINTS
            && self.run.rows >= CONVINCING_ROWS as u64
            && self.run.indices >= self.rows
            && self.run.greatest.abs_diff(self.rows) <= INDEX_TOLERANCE
    }
}
