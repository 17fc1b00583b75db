//! The reader of a table's records, once its layout is known.

use super::agreement::{Doubt, IndexWatch, is_slip};
use super::bulk;
use super::cells::{Separator, value};
use super::decimal;
use super::gaps::has_wide_gap;
use super::layout::Layout;
use super::lines::{self, Decoration};
use super::parser::{self, PlainParser, Point};
use super::recognize::is_row;
use crate::error::{Error, Result};
use crate::input::buffer::{Input, Line};
use crate::input::number::{Decimal, count};
use crate::scene::Numbers;
use crate::sink::{Sink, cut_short};
use crate::space::is_drawable;

/// The state of the path that `--connect` is drawing.
#[derive(Clone, Copy)]
enum Path {
    Ended,
    Begun(Point),
    At(Point),
}

/// Warnings that are given once, for the first line that calls for them.
#[derive(Clone, Copy, PartialEq)]
enum Notice {
    Elision,
    Shifted,
    CutShort,
}

pub struct Rows<'a, 'b> {
    sink: &'a mut Sink<'b>,
    layout: Layout,
    plain_parser: Option<PlainParser>,
    preamble_left: usize,
    path: Path,
    /// The fields of the row that is being read.
    values: Vec<f64>,
    /// The fields of the path's last row.
    path_values: Vec<f64>,
    rows_read: u64,
    index_watch: IndexWatch,
    /// The line that has ended the reading, if it is unlike a row.
    stray_line: Option<u64>,
    notices: Vec<Notice>,
    has_ended: bool,
}

impl<'a, 'b> Rows<'a, 'b> {
    pub fn new(layout: Layout, sink: &'a mut Sink<'b>) -> Self {
        Self {
            sink,
            plain_parser: PlainParser::new(&layout),
            preamble_left: layout.preamble,
            values: vec![f64::NAN; layout.fields.columns.len()],
            path_values: Vec::new(),
            layout,
            path: Path::Ended,
            rows_read: 0,
            index_watch: IndexWatch::default(),
            stray_line: None,
            notices: Vec::new(),
            has_ended: false,
        }
    }

    /// Returns whether the rest of the input is not to be read.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Returns what the records so far say against this being a table.
    pub fn doubt(&self) -> Option<Doubt> {
        let of_indices = self.index_watch.has_seen_indices().then_some(Doubt::Indices);
        of_indices.or(self.stray_line.map(Doubt::Line))
    }

    /// Reads on all cores for as long as the rows are plain, unless someone is watching them arrive.
    pub fn read_in_bulk(&mut self, input: &mut Input) -> Result<()> {
        let is_settled = self.layout.decimal == Some(Decimal::Point) && self.preamble_left == 0;
        let is_of_points = !self.sink.options.connect && !self.sink.is_live();
        if let Some(parser) = self.plain_parser.as_ref().filter(|_| is_settled && is_of_points) {
            let rows = bulk::read(parser, &self.layout.fields.columns, input, self.sink)?;
            self.rows_read += rows;
            self.index_watch.note_real_rows(rows);
        }
        Ok(())
    }

    /// Shows the rows so far, because the next line may be long in coming.
    pub fn pause(&mut self) -> Result<()> {
        self.sink.check_bytes(0)?;
        self.sink.show();
        Ok(())
    }

    pub fn finish(mut self, is_cut_short: bool) -> Result<()> {
        if let Some(stated) = self.layout.stated_rows.filter(|stated| self.rows_read < *stated) {
            self.sink.warn_cut_short(self.rows_read, stated, "point");
        } else if is_cut_short && !self.notices.contains(&Notice::CutShort) {
            self.sink.warn(cut_short("cut short: a bracket is never closed"));
        }
        self.end_path()
    }

    #[inline]
    pub fn read(&mut self, record: Line) -> Result<()> {
        if self.preamble_left > 0 {
            self.preamble_left -= 1;
            return Ok(());
        }
        if self.layout.header.as_deref() == Some(record.text) {
            return Ok(());
        }
        if self.layout.decimal.is_none() {
            self.settle_decimal(&record);
        }
        let plain = self
            .plain_parser
            .as_ref()
            .and_then(|parser| parser.parse(record.text, &mut self.values));
        let rows_before = self.rows_read;
        let result = match plain {
            Some(point) => self.add(point),
            None => self.read_unusual(&record),
        };
        if self.rows_read > rows_before {
            self.index_watch.note(record.text);
        }
        result.or_else(|error| self.fail(&record, error))
    }

    #[cold]
    fn fail(&mut self, record: &Line, error: Error) -> Result<()> {
        if record.was_cut(&error) {
            self.notify(Notice::CutShort, record);
            return Ok(());
        }
        let Layout { separator, width, has_sure_header, .. } = self.layout;
        let is_stray =
            !error.is_fatal() && !has_sure_header && !is_slip(separator, record.text, width);
        let outcome = self.sink.skip(record.place(error));
        self.stray_line = (is_stray && outcome.is_err()).then_some(record.number);
        outcome
    }

    /// Decides the decimal mark, if this record shows it. Where the sample had only whole numbers,
    /// the first row with a mark says which is decimal.
    fn settle_decimal(&mut self, record: &Line) {
        let separator = self.layout.separator;
        let may_have_mark = match separator {
            Separator::COMMA => memchr::memchr2(b'.', b'"', record.text),
            _ => memchr::memchr2(b'.', b',', record.text),
        };
        if may_have_mark.is_none() || lines::is_comment(record.text) {
            return;
        }
        let cells = separator.cells(record.text).enumerate();
        let coordinates = cells.filter(|(column, _)| self.layout.axes.contains(column));
        let coordinates = coordinates.map(|(_, cell)| cell);
        let Some(guess) = decimal::guess(coordinates, std::iter::empty(), separator) else {
            return;
        };
        if let Some(warning) = guess.warning {
            self.sink.warn(Error::new(warning).on_line(record.number, b""));
        }
        self.layout.decimal = Some(guess.decimal);
        self.plain_parser = PlainParser::new(&self.layout);
    }

    fn read_unusual(&mut self, record: &Line) -> Result<()> {
        let text = record.text;
        let separator = self.layout.separator;
        if lines::is_blank(text) {
            return self.end_path();
        }
        if lines::is_comment(text) {
            return self.read_comment(record);
        }
        if lines::is_summary(separator, text) {
            self.sink.warn(Error::new("left out a row of totals or averages"));
            return Ok(());
        }
        let parsed = parser::parse(&self.layout, separator.cells(text), &mut self.values);
        let is_ragged =
            separator == Separator::Blanks && separator.cells(text).count() != self.layout.width;
        match parsed {
            Ok(point) if !is_ragged => self.add(point),
            _ if self.skip_other_line(record)? => Ok(()),
            Err(error) if record.was_cut(&error) => Err(error),
            _ if is_ragged => self.read_ragged(record, parsed),
            _ => self.add_or_explain(record, parsed),
        }
    }

    fn read_comment(&mut self, record: &Line) -> Result<()> {
        // In a spreadsheet's rows, `#1` is a name.
        let separator = self.layout.separator;
        let may_be_row = self.layout.header.is_some()
            && separator != Separator::Blanks
            && matches!(record.text, [b'#', b'!'..=b'~', ..]);
        if may_be_row
            && let Ok(point) =
                parser::parse(&self.layout, separator.cells(record.text), &mut self.values)
        {
            return self.add(point);
        }
        if lines::counts_unprinted_rows(record.text) {
            self.notify(Notice::Elision, record);
        }
        Ok(())
    }

    /// Skips a record that may stand among the rows without being one. Returns whether it was such
    /// a record.
    fn skip_other_line(&mut self, record: &Line) -> Result<bool> {
        let text = record.text.trim_ascii();
        if lines::is_dump_item(text) {
            let cause = "there is more after the atoms; showing only the first frame";
            self.sink.warn(Error::new(cause));
            self.has_ended = true;
            return Ok(true);
        }
        let decoration = lines::decoration(text);
        let is_labelled_gap = self.layout.has_row_labels && text == b"---";
        if decoration == Some(Decoration::Elision) || is_labelled_gap {
            self.notify(Notice::Elision, record);
            // The rows on either side were not neighbours.
            self.end_path()?;
        }
        let is_count = self.layout.stated_rows.is_some() && count(text).is_ok();
        let is_header = self.layout.header.as_ref().is_some_and(|own| record.text.ends_with(own));
        Ok(decoration.is_some() || is_count || is_header)
    }

    /// Reads a row between blanks that has too few cells or too many. `parsed` is the result of
    /// reading it from the left.
    fn read_ragged(&mut self, record: &Line, parsed: Result<Point>) -> Result<()> {
        if let Some(cells) = self.layout.spacing.cells(record.text, self.layout.width) {
            let point = parser::parse(&self.layout, cells.into_iter(), &mut self.values)?;
            return self.add(point);
        }
        if parsed.is_ok() && record.is_ended && self.may_be_shifted(record.text) {
            self.notify(Notice::Shifted, record);
        }
        self.add_or_explain(record, parsed)
    }

    /// Returns whether a ragged row may lack a cell before a coordinate, or have a name of several
    /// words.
    fn may_be_shifted(&self, row: &[u8]) -> bool {
        let layout = &self.layout;
        let cells = Separator::Blanks.cells(row);
        let count = cells.clone().count();
        if count < layout.notes.unwrap_or(layout.width) {
            return layout.header.is_some() || has_wide_gap(row);
        }
        let ends_in_number = cells.last().and_then(value).is_some();
        layout.has_names && layout.notes.is_none() && ends_in_number
    }

    fn add_or_explain(&mut self, record: &Line, parsed: Result<Point>) -> Result<()> {
        match parsed {
            Ok(point) => self.add(point),
            Err(error) if is_row(record.text) => Err(error),
            Err(error) => Err(error.hint("if it is not a row, begin it with `# `")),
        }
    }

    fn notify(&mut self, notice: Notice, record: &Line) {
        if self.notices.contains(&notice) {
            return;
        }
        self.notices.push(notice);
        let warning = match notice {
            Notice::Elision => Error::new("some of the table was not printed, and is not shown")
                .hint("print it in full, or save it as CSV"),
            Notice::Shifted => {
                let width = self.layout.width;
                Error::new(format!(
                    "this row does not have {width} cells, so it may be out of line"
                ))
                .hint("write `nan` in empty cells, and quote names that have spaces")
            }
            Notice::CutShort => cut_short("cut short"),
        };
        self.sink.warn(record.place(warning));
    }

    #[inline]
    fn add(&mut self, point: Point) -> Result<()> {
        self.rows_read += 1;
        if !self.sink.options.connect || !is_drawable(&point.position) {
            self.end_path()?;
            let numbers = Numbers { columns: &self.layout.fields.columns, values: &self.values };
            return self.sink.point_with(point.position, point.color, numbers);
        }
        self.path = match self.path {
            Path::Ended => Path::Begun(point),
            Path::Begun(last) | Path::At(last) => {
                let ends = [last.position, point.position];
                let columns = &self.layout.fields.columns;
                let numbers =
                    [&self.path_values, &self.values].map(|values| Numbers { columns, values });
                self.sink.geometry.segment_with(ends, [last.color, point.color], numbers);
                Path::At(point)
            }
        };
        self.path_values.clone_from(&self.values);
        Ok(())
    }

    /// Ends the path. A path of one row is added as a point.
    #[inline]
    fn end_path(&mut self) -> Result<()> {
        match std::mem::replace(&mut self.path, Path::Ended) {
            Path::Begun(point) => {
                let numbers =
                    Numbers { columns: &self.layout.fields.columns, values: &self.path_values };
                self.sink.point_with(point.position, point.color, numbers)
            }
            Path::Ended | Path::At(_) => Ok(()),
        }
    }
}
