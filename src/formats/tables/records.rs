//! The making of records from lines. A record is a row's text, or a title's, with no brackets or
//! borders. It is usually one line, but a line of an array may hold many, and a quoted cell may
//! span several lines.

use super::borders::{is_boxed, without_borders};
use super::brackets::{self, ArrayReader};
use super::lines::{is_comment, is_content, is_decoration};
use super::quotes::QuoteJoiner;
use super::recognize::is_row;
use super::sample::SAMPLE_LINES;
use crate::error::Result;
use crate::input::buffer::Line;

/// The style in which a table is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    /// A box, with a border down each side or lines drawn between the columns.
    Boxed,
    /// Rows whose numbers are in brackets, perhaps after a name or a time.
    Tuples {
        first_column: usize,
    },
    /// An array, as brackets inside brackets.
    Array,
}

impl Style {
    pub fn of(lines: &[&[u8]]) -> Self {
        let content: Vec<&[u8]> =
            lines.iter().copied().filter(|line| is_content(line) && !is_decoration(line)).collect();
        let rows: Vec<&[u8]> = content.iter().copied().filter(|line| is_row(line)).collect();
        let is_most = |count: usize| 2 * count > rows.len();
        if is_most(rows.iter().filter(|row| is_boxed(row)).count()) {
            return Self::Boxed;
        }
        // Many lines like `((1, 2, 3), (0, 0, 1))` are each a position and something more.
        let are_records = rows.len() > 1 && rows.iter().all(|row| row.starts_with(b"(("));
        if !are_records && content.iter().any(|line| brackets::opens_array(line)) {
            return Self::Array;
        }
        let tuples: Vec<usize> =
            rows.iter().filter_map(|row| brackets::tuple_column(row)).collect();
        match tuples.last() {
            Some(&first_column) if is_most(tuples.len()) => Self::Tuples { first_column },
            _ => Self::Plain,
        }
    }
}

pub enum Records {
    Plain(QuoteJoiner),
    Boxed(Vec<u8>),
    Tuples(Vec<u8>),
    Array(ArrayReader),
}

impl Records {
    pub fn new(style: Style) -> Self {
        match style {
            Style::Plain => Self::Plain(QuoteJoiner::default()),
            Style::Boxed => Self::Boxed(Vec::new()),
            Style::Tuples { .. } => Self::Tuples(Vec::new()),
            Style::Array => Self::Array(ArrayReader::default()),
        }
    }

    /// Returns the first records of these lines. `is_all` says that no more lines will be waited
    /// for.
    pub fn sample(style: Style, lines: &[&[u8]], is_all: bool) -> Result<Vec<Vec<u8>>> {
        let mut sample = Vec::new();
        let mut content = 0;
        let mut keep = |record: Line| {
            if content < SAMPLE_LINES {
                content += usize::from(is_content(record.text));
                sample.push(record.text.to_vec());
            }
            Ok(())
        };
        let mut records = Self::new(style);
        for (text, number) in lines.iter().zip(1..) {
            records.push(Line { text, number, is_ended: true }, &mut keep)?;
        }
        if is_all {
            records.finish(&mut keep)?;
        }
        Ok(sample)
    }

    /// Takes the next line, and hands `emit` each record that it completes.
    #[inline]
    pub fn push(&mut self, line: Line, emit: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        match self {
            Self::Plain(joiner) => joiner.push(line, emit),
            _ if is_comment(line.text) => emit(line),
            Self::Boxed(record) => {
                without_borders(line.text, record);
                emit(Line { text: record, ..line })
            }
            Self::Tuples(record) => {
                brackets::flatten(line.text, record);
                emit(Line { text: record, ..line })
            }
            Self::Array(reader) => reader.push(line, emit),
        }
    }

    /// Returns whether the next line, if it has no quote, is a record as it stands.
    pub fn are_lines(&self) -> bool {
        matches!(self, Self::Plain(joiner) if !joiner.is_inside_quotes())
    }

    pub fn is_inside_array(&self) -> bool {
        matches!(self, Self::Array(reader) if reader.is_open())
    }

    pub fn finish(self, emit: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        match self {
            Self::Plain(mut joiner) => joiner.release(emit),
            Self::Boxed(_) | Self::Tuples(_) | Self::Array(_) => Ok(()),
        }
    }
}
