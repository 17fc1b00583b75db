//! The shape of a table, from its first records: its separator, its header, and its rows as cells.

use super::cells::{Separator, is_missing, is_real, is_text, is_whole, value};
use super::gaps::{Spacing, begins_left_of, has_wide_gap};
use super::header::{self, Numbering};
use super::lines::{is_comment, is_content, is_decoration, is_dump_item, is_ellipsis};
use super::names::Name;
use super::separator;
use crate::sink::ReadOptions;
use crate::text::{decode, quoted};

/// The number of lines that decide the layout, not counting comments and blanks. They are held in
/// memory, and studied again as each piece arrives.
pub const SAMPLE_LINES: usize = 200;
/// The most lines that are searched for a header, past a preamble that has numbers in it.
const MOST_LINES_BEFORE_HEADER: usize = 10;

/// A record of the sample that is neither blank, a comment nor decoration.
#[derive(Clone)]
pub struct Row<'a> {
    /// The row's place among all the records.
    place: usize,
    pub text: &'a [u8],
    pub cells: Vec<&'a [u8]>,
    pub numbers: usize,
}

pub struct Sample<'a> {
    pub separator: Separator,
    pub spacing: Spacing,
    /// The header's record, if no row could be the same.
    pub header: Option<&'a [u8]>,
    /// The columns' names as the header spells them, or none if there is no header.
    pub headings: Vec<String>,
    /// Whether the headings are words, and not only the columns' numbers.
    pub is_named: bool,
    /// The number of records before the first row.
    pub preamble: usize,
    /// The records before the first row, and those after it that have too few numbers for rows.
    pub titles: Vec<Row<'a>>,
    pub others: Vec<Row<'a>>,
    pub rows: Vec<Row<'a>>,
    /// The number of cells that most rows have.
    pub width: usize,
    pub warning: Option<String>,
}

impl<'a> Sample<'a> {
    /// Studies the records. Returns `None` if they hold no row.
    pub fn of(records: &[&'a [u8]], options: &ReadOptions) -> Option<Self> {
        let places = content_places(records);
        let content: Vec<&[u8]> = places.iter().map(|place| records[*place]).collect();
        let separator = separator::choose(&content);
        let rows: Vec<Row> =
            places.iter().map(|place| Row::new(*place, records[*place], separator)).collect();
        let usual = usual_row(&rows)?;
        let width = usual.cells.len();
        let preamble = rows.iter().find(|row| row.can_be_first(usual))?.place;
        let mut sample = Self {
            separator,
            spacing: Spacing::Unknown,
            header: None,
            headings: Vec::new(),
            is_named: false,
            preamble,
            titles: Vec::new(),
            others: Vec::new(),
            rows,
            width,
            warning: None,
        };
        match sample.find_header(records, !options.columns.is_empty()) {
            Some(place) => sample.take_header(place, records)?,
            None => sample.take_numbering(options)?,
        }
        if separator == Separator::Blanks {
            sample.find_spacing();
        }
        sample.name_index();
        sample.fill_gaps();
        Some(sample)
    }

    /// Returns the place of the header. A comment is the header if it fits and names known columns,
    /// or if `any_comment` will do.
    fn find_header(&self, records: &[&[u8]], any_comment: bool) -> Option<usize> {
        let above = (0..self.preamble).rev().take(SAMPLE_LINES);
        let numeric: Vec<&Row> = self.rows.iter().filter(|row| row.numbers >= 2).collect();
        let middle = numeric[numeric.len() / 2].place;
        let early = self.rows.iter().take(MOST_LINES_BEFORE_HEADER).map(|row| row.place);
        let mut anywhere = above.clone().chain(early.filter(|place| *place < middle));
        if let Some(place) = anywhere.find(|place| self.names_axes(records[*place])) {
            return Some(place);
        }
        let candidates = || above.clone().filter(|place| self.could_head(records[*place]));
        let labelled = candidates().find(|place| any_comment || !is_comment(records[*place]));
        labelled.or_else(|| candidates().find(|place| self.begins_with_label(records[*place])))
    }

    fn headings_of(&self, record: &[u8]) -> Vec<String> {
        header::headings(self.separator, record, self.width)
    }

    fn names_axes(&self, record: &[u8]) -> bool {
        let headings = self.headings_of(record);
        let fits = headings.len() == self.width
            || !is_comment(record)
            || (headings.len() < self.width && self.begins_with_label(record));
        let has_number = headings.iter().any(|heading| value(heading.as_bytes()).is_some());
        fits && !has_number && header::has_axes(&headings)
    }

    /// Returns whether a record has a word for each column, or each but a data frame's index.
    fn could_head(&self, record: &[u8]) -> bool {
        let count = self.headings_of(record).len();
        let is_over_index = self.separator == Separator::Blanks
            && count + 1 == self.width
            && self.rows.last().is_some_and(|row| begins_left_of(record, row.text));
        // Between blanks, a last column that is always empty leaves no trace in the rows.
        let has_empty_last = self.separator == Separator::Blanks
            && count == self.width + 1
            && !is_comment(record)
            && self.begins_with_label(record);
        (count == self.width || is_over_index || has_empty_last)
            && (is_content(record) || is_comment(record))
            && !is_decoration(record)
            && self.separator.numbers_in(record) < 2
    }

    fn begins_with_label(&self, record: &[u8]) -> bool {
        let headings = self.headings_of(record);
        let is_label = |heading: &String| !heading.is_empty() && Name::new(heading).is_label();
        headings.first().is_some_and(is_label) && !header::is_prose(&headings)
    }

    /// Takes the record at `place` for the header. Returns `None` if no row follows it yet.
    fn take_header(&mut self, place: usize, records: &[&'a [u8]]) -> Option<()> {
        let record = records[place];
        self.header = Some(record);
        self.headings = self.headings_of(record);
        self.is_named = true;
        self.start_after(place)?;
        // What looks like a comment may be a row that is named `#1`.
        while self.preamble > place + 1 && !is_content(records[self.preamble - 1]) {
            self.preamble -= 1;
        }
        Some(())
    }

    /// Starts the rows after a header. Only a line with no numbers at all, such as one of units, is
    /// passed over.
    fn start_after(&mut self, header: usize) -> Option<()> {
        let is_row = |row: &&Row| row.place > header && (row.numbers > 0 || row.is_all_missing());
        self.preamble = self.rows.iter().find(is_row)?.place;
        self.titles.extend(self.rows.extract_if(.., |row| row.place < self.preamble));
        Some(())
    }

    /// Takes the first row for the header if it only numbers the columns. Returns `None` if no row
    /// is left.
    fn take_numbering(&mut self, options: &ReadOptions) -> Option<()> {
        let start = self.rows.iter().position(|row| row.place == self.preamble)?;
        self.titles.extend(self.rows.drain(..start));
        let first = self.rows[0].clone();
        let is_named_zero = options.columns.iter().any(|choice| choice.trim() == "0");
        let Some(numbering) = self.judge_first_row() else { return Some(()) };
        let line = quoted(first.text);
        if numbering == Numbering::LikelyRow && !is_named_zero {
            // pandas writes commas unless it is told otherwise, and `0 1 2` is a common first row.
            if self.separator != Separator::Blanks && options.columns.is_empty() {
                self.warning = Some(format!(
                    "the first line, {line}, is read as a point; if it names the columns, use --columns 0,1,2"
                ));
            }
            return Some(());
        }
        if numbering == Numbering::LikelyHeader && !is_named_zero {
            self.warning = Some(format!(
                "the first line, {line}, is taken for the columns' names; if it is a point, write its 0 as 0.0"
            ));
        }
        self.header = (numbering == Numbering::Header).then_some(first.text);
        self.headings = first.cells.iter().map(|cell| decode(cell)).collect();
        self.start_after(first.place)?;
        self.width = usual_row(&self.rows)?.cells.len();
        Some(())
    }

    /// Judges whether the first row only numbers the columns. Returns `None` if it is plainly a
    /// row.
    fn judge_first_row(&self) -> Option<Numbering> {
        let (first, rest) = self.rows.split_first()?;
        let is_over_index = match (self.separator, rest.last()) {
            (Separator::Blanks, Some(last)) => {
                first.cells.len() < last.cells.len()
                    && begins_left_of(first.text, last.text)
                    && first.cells.iter().all(|cell| is_whole(cell) || is_ellipsis(cell))
            }
            _ => first.cells[0].is_empty() && header::is_numbering(&first.cells[1..]),
        };
        if is_over_index {
            return Some(Numbering::Header);
        }
        if rest.is_empty() || !header::is_numbering(&first.cells) {
            return None;
        }
        let rows: Vec<Vec<&[u8]>> = rest.iter().map(|row| row.cells.clone()).collect();
        let numbering = header::judge_numbering(&rows, first.cells.len());
        // pandas seldom writes single spaces, and people often type `0 1 2`.
        let may_be_typed = self.separator == Separator::Blanks && !has_wide_gap(first.text);
        Some(match numbering {
            Numbering::Header if may_be_typed => Numbering::LikelyHeader,
            Numbering::LikelyHeader if may_be_typed => Numbering::LikelyRow,
            other => other,
        })
    }

    /// Finds a spacing that accounts for every row: the header's, or else the widest row's.
    fn find_spacing(&mut self) {
        if let Some(header) = self.header.filter(|header| !is_comment(header)) {
            let mut spacing = Spacing::of_row(header);
            let mut width = self.headings.len();
            let has_index = self.rows.iter().any(|row| begins_left_of(header, row.text));
            if has_index {
                spacing = spacing.with_index();
                width += 1;
            }
            if self.try_spacing(spacing, width) {
                if has_index {
                    self.headings.insert(0, String::new());
                }
                return;
            }
        }
        let numeric = self.rows.iter().filter(|row| row.numbers >= 2);
        if let Some(widest) = numeric.max_by_key(|row| row.cells.len()) {
            self.try_spacing(Spacing::of_row(widest.text), widest.cells.len());
        }
    }

    fn try_spacing(&mut self, spacing: Spacing, width: usize) -> bool {
        let fits = self.rows.iter().filter(|row| row.numbers >= 2).all(|row| {
            if row.cells.len() == width {
                spacing.confirms(row.text, width)
            } else {
                spacing.cells(row.text, width).is_some()
            }
        });
        if fits {
            self.spacing = spacing;
            self.width = width;
        }
        fits
    }

    /// Adds an empty heading for a column of row names, which R and pandas leave out of the header.
    fn name_index(&mut self) {
        if self.headings.is_empty() || self.headings.len() + 1 != self.width {
            return;
        }
        // Words under the last name too are likelier a note with a space in it.
        let has_long_note =
            (self.width - 2..self.width).all(|column| self.cells(column).any(is_text));
        let has_names = self.cells(0).all(is_text) && !has_long_note;
        let is_quoted = self.rows.iter().all(|row| row.text.starts_with(b"\""));
        let has_index = match self.separator {
            Separator::Blanks => has_names || is_quoted || !self.is_named || self.counts_rows(0),
            Separator::Byte(_) => {
                let is_last_filled = self.cells(self.width - 1).any(|cell| !cell.is_empty());
                is_last_filled && (has_names || (is_quoted && self.cells(0).all(is_whole)))
            }
        };
        if has_index {
            self.headings.insert(0, String::new());
        }
    }

    fn fill_gaps(&mut self) {
        for row in &mut self.rows {
            if row.cells.len() != self.width
                && let Some(cells) = self.spacing.cells(row.text, self.width)
            {
                row.cells = cells;
            }
        }
        let is_full = |row: &Row| row.cells.len() == self.width;
        let is_row = |row: &Row| row.numbers >= 2 || (is_full(row) && !row.has_text());
        self.others = self.rows.extract_if(.., |row| !is_row(row)).collect();
    }

    pub fn cells(&self, column: usize) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.rows.iter().filter_map(move |row| row.cells.get(column).copied())
    }

    pub fn values(&self, column: usize) -> Vec<f64> {
        self.cells(column).filter_map(value).collect()
    }

    /// Returns whether a column goes up by one from each row to the next.
    pub fn counts_rows(&self, column: usize) -> bool {
        let values = self.values(column);
        values.len() > 1
            && values[0].fract() == 0.0
            && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }
}

impl<'a> Row<'a> {
    fn new(place: usize, text: &'a [u8], separator: Separator) -> Self {
        let cells: Vec<&[u8]> = separator.cells(text).collect();
        let numbers = cells.iter().filter_map(|cell| value(cell)).count();
        Self { place, text, cells, numbers }
    }

    /// Returns whether this record can be the first row. A title may hold numbers too, but it has
    /// words among them and is not shaped like the rows.
    fn can_be_first(&self, usual: &Self) -> bool {
        let width = usual.cells.len();
        let has_text = self.has_text();
        if self.numbers >= 2 {
            return self.cells.len() == width || !has_text || self.has_numbers_of(usual);
        }
        // A row may lack most of its numbers. A spreadsheet pads a lone count with empty cells.
        let is_marked = |cell: &&[u8]| !cell.is_empty() && is_missing(cell);
        let is_count = is_whole(self.cells.first().copied().unwrap_or_default());
        self.cells.len() == width
            && (self.cells.iter().any(is_marked) || !is_count)
            && (!has_text || (self.numbers > 0 && self.cells.iter().any(is_marked)))
    }

    /// Returns whether only words set this row apart from `other`: a longer name, or a note after
    /// the numbers.
    fn has_numbers_of(&self, other: &Self) -> bool {
        let is_number =
            |row: &Self, column: usize| row.cells.get(column).copied().and_then(value).is_some();
        let columns = (0..other.cells.len()).filter(|column| is_number(other, *column));
        let shared = columns.take(3).filter(|column| is_number(self, *column)).count();
        // Above rows of real numbers, `3 3 3 nx ny nz` gives sizes.
        let has_real = |row: &Self| row.cells.iter().any(|cell| is_real(cell));
        let is_written_alike = has_real(self) || !has_real(other);
        (shared == 3 && is_written_alike)
            || (other.has_text() && self.numbers >= other.numbers.max(3))
    }

    fn has_text(&self) -> bool {
        self.cells.iter().any(|cell| is_text(cell) && !is_ellipsis(cell))
    }

    fn is_all_missing(&self) -> bool {
        self.cells.len() >= 2 && self.cells.iter().all(|cell| is_missing(cell))
    }
}

/// Returns the places of the records that may be rows or a header. Of a LAMMPS dump, those are the
/// atoms of its first frame.
fn content_places(records: &[&[u8]]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..records.len())
        .filter(|place| is_content(records[*place]) && !is_decoration(records[*place]))
        .collect();
    if places.first().is_some_and(|place| is_dump_item(records[*place])) {
        let atoms = places.iter().position(|place| records[*place].starts_with(b"ITEM: ATOMS"));
        places.drain(..atoms.unwrap_or(places.len()));
        let next_item = places.iter().skip(1).position(|place| is_dump_item(records[*place]));
        places.truncate(next_item.map_or(places.len(), |rows| rows + 1));
    }
    places
}

/// Returns a row that has the commonest number of cells, among those that have two numbers.
fn usual_row<'a, 'b>(rows: &'a [Row<'b>]) -> Option<&'a Row<'b>> {
    let numeric = || rows.iter().filter(|row| row.numbers >= 2);
    let alike = |row: &Row| numeric().filter(|other| other.cells.len() == row.cells.len()).count();
    numeric().max_by_key(|row| (alike(row), row.numbers))
}
