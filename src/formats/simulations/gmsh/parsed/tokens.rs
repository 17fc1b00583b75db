//! The words, numbers and marks of Gmsh's scripts, between blanks and comments.

use crate::error::{Error, Result};
use crate::input::buffer::{first_bytes, split_line};
use crate::input::cursor::on_line_at;
use crate::input::number::numeral;
use crate::text::quoted;
use memchr::memmem;

#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a [u8],
    rest: &'a [u8],
    /// The offset of the last thing that was taken.
    last: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, rest: text, last: 0 }
    }

    /// Puts an error at the last thing that was taken, unless it has a place.
    pub fn place(&self, error: Error) -> Error {
        if error.is_placed() { error } else { on_line_at(error, self.text, self.last) }
    }

    pub fn has_ended(&mut self) -> bool {
        self.peek().is_none()
    }

    /// Takes the next byte if it is `mark`.
    #[inline]
    pub fn take(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        if is_next {
            self.advance(1);
        }
        is_next
    }

    /// Takes a name or a number. It is empty if a mark or the end comes next.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        self.peek();
        let is_end = |byte: &u8| {
            matches!(byte, 0..=b' ' | b',' | b';' | b'(' | b')' | b'{' | b'}' | b'"' | b'/')
        };
        self.advance(self.rest.iter().position(is_end).unwrap_or(self.rest.len()))
    }

    /// Takes a string in quotes if one comes next, and returns what is inside them.
    pub fn string(&mut self) -> Option<&'a [u8]> {
        let quote = self.peek().filter(|byte| matches!(byte, b'"' | b'\''))?;
        self.advance(1);
        let inside = self.advance(memchr::memchr(quote, self.rest).unwrap_or(self.rest.len()));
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
            let word = self.word();
            numbers.push(numeral(word).ok_or_else(|| self.unexpected("a number", word))?);
        }
        Ok(())
    }

    /// Moves past the next semicolon that is in no string and no comment.
    pub fn skip_statement(&mut self) {
        while !self.has_ended() && !self.take(b';') {
            if self.string().is_none() {
                self.advance(1);
            }
        }
    }

    /// Returns the error for `word`, which has just been taken in place of what is `wanted`.
    #[cold]
    pub fn unexpected(&mut self, wanted: &str, word: &[u8]) -> Error {
        if self.has_ended() {
            return Error::new("cut short in the middle of a view").unfinished();
        }
        let found = if word.is_empty() { first_bytes(self.rest, 1) } else { word };
        Error::new(format!("expected {wanted}, found {}", quoted(found)))
            .hint("if the view has variables or expressions, open it in Gmsh and export it")
    }

    #[inline]
    fn expect(&mut self, mark: u8) -> Result<()> {
        if self.take(mark) { Ok(()) } else { Err(self.unexpected(&quoted(&[mark]), b"")) }
    }

    /// Moves past blanks and comments, and returns the next byte.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        loop {
            self.rest = match self.rest {
                [blank, rest @ ..] if *blank <= b' ' => rest,
                [b'/', b'/', rest @ ..] => split_line(rest).1,
                [b'/', b'*', rest @ ..] => {
                    memmem::find(rest, b"*/").map_or(&[], |end| &rest[end + 2..])
                }
                rest => return rest.first().copied(),
            };
        }
    }

    #[inline]
    fn advance(&mut self, count: usize) -> &'a [u8] {
        self.last = self.text.len() - self.rest.len();
        let taken;
        (taken, self.rest) = self.rest.split_at(count);
        taken
    }
}
