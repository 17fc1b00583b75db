//! The words of a Tecplot text file. Blanks and commas part them, and lines do not matter.

use crate::error::{Error, Result};
use crate::input::cursor::on_line_at;
use crate::input::number::{count, not_a_number, numeral};

#[derive(Clone)]
pub struct Words<'a> {
    bytes: &'a [u8],
    next: usize,
    /// A number that was written as `3*1.5`, and how many more times it comes.
    repeated: (f64, u64),
}

fn is_a_gap(byte: &u8) -> bool {
    *byte <= b' ' || *byte == b','
}

impl<'a> Words<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, next: 0, repeated: (0.0, 0) }
    }

    pub fn place(&self, error: Error) -> Error {
        on_line_at(error, self.bytes, self.next)
    }

    /// Skips gaps and comments, and returns what follows.
    pub fn rest(&mut self) -> &'a [u8] {
        loop {
            let rest = &self.bytes[self.next..];
            match rest.first() {
                Some(byte) if is_a_gap(byte) => self.next += 1,
                Some(b'#') => {
                    self.next += memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
                }
                _ => return rest,
            }
        }
    }

    /// Reads a word, a text less its quotes, or a list less its brackets.
    pub fn word(&mut self) -> Option<&'a [u8]> {
        let rest = self.rest();
        let closed_by = |mark: u8| {
            let end = (1..rest.len()).find(|at| rest[*at] == mark && rest[at - 1] != b'\\');
            (&rest[1..end.unwrap_or(rest.len())], end.map_or(rest.len(), |end| end + 1))
        };
        let (word, length) = match rest.first()? {
            quote @ (b'"' | b'\'') => closed_by(*quote),
            b'(' => closed_by(b')'),
            b'[' => {
                let (_, length) = closed_by(b']');
                (&rest[..length], length)
            }
            b'=' => (&rest[..1], 1),
            _ => {
                let end = rest.iter().position(|byte| is_a_gap(byte) || *byte == b'=');
                (&rest[..end.unwrap_or(rest.len())], end.unwrap_or(rest.len()))
            }
        };
        self.next += length;
        Some(word)
    }

    pub fn takes_equals(&mut self) -> bool {
        self.rest().starts_with(b"=") && self.word().is_some()
    }

    /// Reads `NAME = VALUE`, if that is what comes next.
    pub fn pair(&mut self) -> Option<(&'a [u8], &'a [u8])> {
        let mut ahead = self.clone();
        let name = ahead.word()?;
        let pair = ahead.takes_equals().then(|| Some((name, ahead.word()?)))??;
        *self = ahead;
        Some(pair)
    }

    #[inline]
    pub fn number(&mut self) -> Result<f64> {
        while self.repeated.1 == 0 {
            let word = self
                .word()
                .ok_or_else(|| Error::new("it is cut short within a zone").unfinished())?;
            let (times, word) = match memchr::memchr(b'*', word) {
                Some(star) => (count(&word[..star])?, &word[star + 1..]),
                None => (1, word),
            };
            self.repeated = (numeral(word).ok_or_else(|| not_a_number(word))?, times);
        }
        self.repeated.1 -= 1;
        Ok(self.repeated.0)
    }
}
