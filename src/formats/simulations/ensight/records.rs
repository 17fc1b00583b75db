//! The lines and the arrays of a geometry's or a variable's file, in text or in binary.

use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::limits::check_claim;
use crate::scene::Values;
use crate::text::decode;

/// The length of a line in a binary file.
const LINE_BYTES: usize = 80;
/// Fortran puts the length of each record before it and after it, in this many bytes.
const MARKER_BYTES: usize = 4;
const BEGIN_STEP: &[u8] = b"BEGIN TIME STEP";

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    Binary { marker_bytes: usize },
}

impl Encoding {
    /// Only the geometry's file says which it is, and the variables' are the same.
    pub fn of_geometry(bytes: &[u8]) -> Self {
        let says = |start: usize, words: &[u8]| {
            bytes.get(start..start + words.len()).is_some_and(|it| it.eq_ignore_ascii_case(words))
        };
        match () {
            () if says(0, b"C Binary") => Self::Binary { marker_bytes: 0 },
            () if says(MARKER_BYTES, b"Fortran Binary") => {
                Self::Binary { marker_bytes: MARKER_BYTES }
            }
            () => Self::Text,
        }
    }
}

pub struct Records<'a> {
    cursor: Cursor<'a>,
    encoding: Encoding,
    /// Whether the rest of a line of numbers is still to be passed.
    is_within_a_line: bool,
}

impl<'a> Records<'a> {
    /// Starts at a step, if the file has several, and otherwise at its first line.
    pub fn new(bytes: &'a [u8], encoding: Encoding, step: usize) -> Result<Self> {
        let mut records = Self { cursor: Cursor::new(bytes), encoding, is_within_a_line: false };
        let marker_bytes = records.marker_bytes();
        if encoding != Encoding::Text {
            records.cursor.order = Some(ByteOrder::Little);
        }
        let mut starts = memchr::memmem::find_iter(bytes, BEGIN_STEP).peekable();
        if starts.peek().is_some_and(|first| *first <= 2 * LINE_BYTES) {
            let lacking =
                || Error::new(format!("it ends before its step {}", step + 1)).unfinished();
            records
                .cursor
                .take(starts.nth(step).ok_or_else(lacking)?.saturating_sub(marker_bytes))?;
            records.line()?;
        } else if Encoding::of_geometry(bytes) != Encoding::Text {
            records.line()?;
        }
        Ok(records)
    }

    fn marker_bytes(&self) -> usize {
        match self.encoding {
            Encoding::Text => 0,
            Encoding::Binary { marker_bytes } => marker_bytes,
        }
    }

    pub fn place(&self, error: Error) -> Error {
        if error.is_placed() { error } else { self.cursor.place(error) }
    }

    fn record<T>(&mut self, read: impl FnOnce(&mut Cursor<'a>) -> Result<T>) -> Result<T> {
        self.cursor.take(self.marker_bytes())?;
        let record = read(&mut self.cursor)?;
        self.cursor.take(self.marker_bytes())?;
        Ok(record)
    }

    /// Reads a line, which may be blank. Returns `None` at the end of the file.
    pub fn line(&mut self) -> Result<Option<String>> {
        if std::mem::take(&mut self.is_within_a_line) {
            self.cursor.line();
        }
        let text_of = |line: &[u8]| decode(line.trim_ascii());
        let line = match self.encoding {
            Encoding::Text => self.cursor.line().map(text_of),
            _ if self.cursor.has_ended() => None,
            _ => self.record(|cursor| {
                Ok(cursor.take(LINE_BYTES)?.split(|byte| *byte == 0).next().map(text_of))
            })?,
        };
        Ok(line)
    }

    /// Reads the next line that is not blank, in lower case. Returns `None` at the end of the step.
    pub fn keywords(&mut self) -> Result<Option<String>> {
        while let Some(line) = self.line()? {
            if !line.is_empty() {
                return Ok(Some(line.to_lowercase()).filter(|it| !it.starts_with("end time step")));
            }
        }
        Ok(None)
    }

    fn values(&mut self, scalar: Scalar, count: usize) -> Result<Values> {
        check_claim(count as u64, "value")?;
        self.is_within_a_line |= self.encoding == Encoding::Text && count > 0;
        self.record(|cursor| cursor.values(scalar, count))
    }

    pub fn reals(&mut self, count: usize) -> Result<Values> {
        self.values(Scalar::F32, count)
    }

    pub fn integers(&mut self, count: usize) -> Result<Values> {
        self.values(Scalar::I32, count)
    }

    pub fn count(&mut self) -> Result<usize> {
        let count = self.integers(1)?.get(0);
        let negative = || Error::new(format!("{count} is not a count"));
        (count >= 0.0).then_some(count as usize).ok_or_else(negative)
    }

    /// Reads the number of a part. Nothing else tells the order of a file's bytes: it is small.
    pub fn part_number(&mut self) -> Result<usize> {
        let start = self.marker_bytes();
        let bytes = self
            .cursor
            .peek(start + size_of::<u32>())
            .get(start..)
            .and_then(<[u8]>::first_chunk)
            .copied();
        if let (Some(bytes), Some(_)) = (bytes, self.cursor.order) {
            let is_big = u32::from_be_bytes(bytes) < u32::from_le_bytes(bytes);
            self.cursor.order = Some(if is_big { ByteOrder::Big } else { ByteOrder::Little });
        }
        self.count()
    }

    /// Passes the bounds of the model. In text, their numbers may touch.
    pub fn skip_extents(&mut self) -> Result<()> {
        match self.encoding {
            Encoding::Text => (0..3).try_for_each(|_| self.line().map(drop)),
            _ => self.reals(6).map(drop),
        }
    }
}
