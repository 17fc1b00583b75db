//! Words, lines and numbers from a whole file in memory, for the formats in which keywords in text
//! announce arrays in text or in binary.

use super::buffer::{first_bytes, lines, split_line};
use super::number::{count, not_a_number, number};
use super::scalar::{ByteOrder, Scalar};
use crate::error::{Error, Result};
use crate::limits::check_claim;
use crate::scene::Values;

/// The most of a line that is handed to an error, which quotes less still.
const QUOTED_BYTES: usize = 200;

#[derive(Clone)]
pub struct Cursor<'a> {
    bytes: &'a [u8],
    next: usize,
    /// The offset of the last thing that was read.
    last: usize,
    /// The byte order of binary numbers, or `None` while numbers are text.
    pub order: Option<ByteOrder>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, next: 0, last: 0, order: None }
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.next..]
    }

    /// Puts an error at the last thing that was read.
    pub fn place(&self, error: Error) -> Error {
        match self.order {
            Some(_) => error.at_byte(self.last as u64),
            None => on_line_at(error, self.bytes, self.last),
        }
    }

    /// Reads the next word, on this line or a later one.
    #[inline]
    pub fn word(&mut self) -> Option<&'a [u8]> {
        self.skip_blanks()?;
        let length = self.rest().iter().position(|byte| *byte <= b' ');
        self.take(length.unwrap_or(self.rest().len())).ok()
    }

    /// Reads the next word. If it is missing, the error calls it `what`.
    pub fn needed_word(&mut self, what: &str) -> Result<&'a [u8]> {
        self.word().ok_or_else(|| Error::new(format!("cut short: {what} is missing")).unfinished())
    }

    /// Takes the next word if it is this one, in either case.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let is_next =
            ahead.word().is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()));
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// Reads a count that is written as text, whatever the arrays are in.
    pub fn count(&mut self, what: &str) -> Result<usize> {
        Ok(check_claim(count(self.needed_word("a count")?)?, what)? as usize)
    }

    /// Reads the size of an array, which is always written as text. It may be several times a
    /// count.
    pub fn whole_in_text(&mut self) -> Result<usize> {
        Ok(usize::try_from(count(self.needed_word("a size")?)?).unwrap_or(usize::MAX))
    }

    /// Reads the rest of this line, less its ending. Returns `None` at the end of the file.
    pub fn line(&mut self) -> Option<&'a [u8]> {
        let rest = self.rest();
        if rest.is_empty() {
            return None;
        }
        let (line, _) = split_line(rest);
        let ending = if rest[line.len()..].starts_with(b"\r\n") { 2 } else { 1 };
        self.last = self.next;
        self.next += rest.len().min(line.len() + ending);
        Some(line)
    }

    /// Returns the word that has just been read, and the rest of its line.
    pub fn line_from(&mut self, word: &'a [u8]) -> &'a [u8] {
        self.next -= word.len();
        self.line().unwrap_or_default()
    }

    /// Moves to where an array begins. Binary data is on the line after its keyword.
    pub fn begin_array(&mut self) {
        if self.order.is_some() {
            self.line();
        }
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let bytes = self.rest().get(..count).ok_or_else(cut_short)?;
        self.last = self.next;
        self.next += count;
        Ok(bytes)
    }

    /// Reads one number. `scalar` is its type, if it is binary.
    #[inline]
    pub fn number(&mut self, scalar: Scalar) -> Result<f64> {
        if let Some(order) = self.order {
            return Ok(scalar.read(self.take(scalar.size())?, order));
        }
        let word = self.word().ok_or_else(cut_short)?;
        number(word).ok_or_else(|| match self.rest() {
            [] => cut_short(),
            _ => not_a_number(word),
        })
    }

    /// Reads a count, a tag or a type, which is never negative.
    #[inline]
    pub fn whole(&mut self, scalar: Scalar) -> Result<u64> {
        match self.number(scalar)? {
            number if number as u64 as f64 == number => Ok(number as u64),
            number => Err(Error::new(format!("{number} is not a count or an index"))),
        }
    }

    pub fn values(&mut self, scalar: Scalar, count: usize) -> Result<Values> {
        if let Some(order) = self.order {
            return Ok(scalar.values(self.take(count.saturating_mul(scalar.size()))?, order));
        }
        let mut values = scalar.no_values();
        for _ in 0..count {
            values.push(self.number(scalar)?);
        }
        Ok(values)
    }

    /// Reads every number in the rest of the text.
    pub fn remaining_values(&mut self, scalar: Scalar) -> Result<Values> {
        let mut values = scalar.no_values();
        while let Some(word) = self.word() {
            values.push(number(word).ok_or_else(|| not_a_number(word))?);
        }
        Ok(values)
    }

    /// Moves to the next word. Returns `None` if there is none.
    #[inline]
    fn skip_blanks(&mut self) -> Option<()> {
        self.next += self.rest().iter().position(|byte| *byte > b' ')?;
        Some(())
    }
}

fn cut_short() -> Error {
    Error::new("cut short in the middle of its numbers").unfinished()
}

/// Puts an error on the line of `text` that holds this offset.
pub fn on_line_at(error: Error, text: &[u8], offset: usize) -> Error {
    let before = first_bytes(text, offset);
    let start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |ending| ending + 1);
    let number = lines(&text[..start]).count() as u64 + 1;
    // On a long line, what is at fault says more than its beginning.
    let start = if before.len() - start > QUOTED_BYTES / 2 { before.len() } else { start };
    error.on_line(number, split_line(first_bytes(&text[start..], QUOTED_BYTES)).0)
}
