//! The words, numbers and marks of Gmsh's scripts, between blanks and comments.

use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::input::number::numeral;
use crate::limits::exceeded;
use crate::text::{counted, quoted};

/// An element lists its values for every step, and none has so many.
const MOST_IN_A_LIST: usize = 1 << 22;

pub struct Tokens<'a, 'b>(pub &'b mut Cursor<'a>);

impl Tokens<'_, '_> {
    /// Puts an error at the last thing that was taken.
    pub fn place(&self, error: Error) -> Error {
        self.0.place(error)
    }

    pub fn has_ended(&mut self) -> bool {
        self.peek().is_none()
    }

    /// Takes the next byte if it is `mark`.
    #[inline]
    pub fn take(&mut self, mark: u8) -> bool {
        self.peek() == Some(mark) && self.0.take(1).is_ok()
    }

    /// Takes a name or a number. It is empty if a mark or the end comes next.
    #[inline]
    pub fn word(&mut self) -> &[u8] {
        self.peek();
        self.0.take_until(|byte| {
            matches!(byte, 0..=b' ' | b',' | b';' | b'(' | b')' | b'{' | b'}' | b'"' | b'/')
        })
    }

    /// Takes a string in quotes if one comes next, and returns what is inside them.
    pub fn string(&mut self) -> Option<Vec<u8>> {
        let quote = self.peek().filter(|byte| matches!(byte, b'"' | b'\''))?;
        self.take(quote);
        let inside = self.0.take_until(|byte| byte == quote).to_vec();
        self.take(quote);
        Some(inside)
    }

    /// Reads a list of numbers between two brackets into `numbers`.
    pub fn numbers(&mut self, [open, close]: [u8; 2], numbers: &mut Vec<f64>) -> Result<()> {
        numbers.clear();
        self.expect(open)?;
        while !self.take(close) {
            if !numbers.is_empty() {
                self.expect(b',')?;
            }
            let Some(number) = numeral(self.word()) else {
                let word = self.0.last().to_vec();
                return Err(self.unexpected("a number", &word));
            };
            numbers.push(number);
            if numbers.len() > MOST_IN_A_LIST {
                return Err(exceeded(
                    counted(MOST_IN_A_LIST as u64, "number") + " for one element",
                ));
            }
        }
        Ok(())
    }

    /// Moves past the next semicolon that is in no string and no comment.
    pub fn skip_statement(&mut self) {
        while let Some(next) = self.peek().filter(|byte| *byte != b';') {
            if self.string().is_none() {
                self.take(next);
            }
        }
        self.take(b';');
    }

    /// Returns the error for `word`, which has just been taken in place of what is `wanted`.
    #[cold]
    pub fn unexpected(&mut self, wanted: &str, word: &[u8]) -> Error {
        let spot = self.0.spot();
        let Some(next) = self.peek() else {
            return spot.place(Error::new("cut short in the middle of a view").unfinished());
        };
        let found = if word.is_empty() { quoted(&[next]) } else { quoted(word) };
        let error = Error::new(format!("expected {wanted}, found {found}"));
        spot.place(
            error.hint("if the view has variables or expressions, open it in Gmsh and export it"),
        )
    }

    #[inline]
    fn expect(&mut self, mark: u8) -> Result<()> {
        if self.take(mark) { Ok(()) } else { Err(self.unexpected(&quoted(&[mark]), b"")) }
    }

    /// Moves past blanks and comments, and returns the next byte.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            let next = self.0.skip_blanks()?;
            match self.0.peek(2) {
                [b'/', b'/', ..] => _ = self.0.line(),
                [b'/', b'*', ..] => {
                    self.0.take(2).ok()?;
                    self.0.skip_to(b"*/").ok()?;
                    self.0.take(2).ok()?;
                }
                _ => return Some(next),
            }
        }
    }
}
