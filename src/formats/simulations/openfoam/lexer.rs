//! The words and lists of an OpenFOAM file. No crate reads the format.

use crate::error::{Error, Result};
use crate::input::cursor::on_line_at;
use crate::input::number::{not_a_number, numeral};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::limits::check_claim;
use crate::sink::Sink;
use crate::text::quoted;
use memchr::memmem;

/// The types of a binary file's numbers.
#[derive(Clone, Copy)]
pub struct Binary {
    pub order: ByteOrder,
    pub label: Scalar,
    pub scalar: Scalar,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Lexeme<'a> {
    /// A keyword, a number, a macro or a directive.
    Word(&'a [u8]),
    Quoted(&'a [u8]),
    /// The C++ between `#{` and `#}`, which is never run.
    Code,
    Mark(u8),
}

#[derive(Clone)]
pub struct Lexer<'a> {
    bytes: &'a [u8],
    next: usize,
    /// It is `None` while lists are text.
    pub binary: Option<Binary>,
}

pub fn cut_short() -> Error {
    Error::new("it is cut short").unfinished()
}

#[inline]
fn ends_a_word(byte: u8) -> bool {
    byte <= b' ' || matches!(byte, b'(' | b')' | b'{' | b'}' | b'[' | b']' | b';' | b'"')
}

impl<'a> Lexer<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, next: 0, binary: None }
    }

    pub fn place(&self, error: Error) -> Error {
        match self.binary {
            Some(_) => error.at_byte(self.next as u64),
            None => on_line_at(error, self.bytes, self.next),
        }
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.next..]
    }

    /// Moves past the next `ending`, or to the end of the file. Returns whether there was one.
    pub fn skip_past(&mut self, ending: &[u8]) -> bool {
        let found = memmem::find(self.rest(), ending);
        self.next = found.map_or(self.bytes.len(), |at| self.next + at + ending.len());
        found.is_some()
    }

    /// Skips blanks and comments, and returns the byte after them.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.rest() {
                [0..=b' ', ..] => self.next += 1,
                [b'/', b'/', ..] => _ = self.skip_past(b"\n"),
                [b'/', b'*', ..] => _ = self.skip_past(b"*/"),
                _ => return self.rest().first().copied(),
            }
        }
    }

    #[inline]
    pub fn takes(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.next += usize::from(is_next);
        is_next
    }

    #[inline]
    pub fn expect(&mut self, mark: u8) -> Result<()> {
        if self.takes(mark) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{}`", char::from(mark))))
        }
    }

    #[cold]
    pub fn unexpected(&self, wanted: &str) -> Error {
        let rest = self.rest();
        if rest.is_empty() {
            return cut_short();
        }
        let length = rest.iter().position(|byte| ends_a_word(*byte)).unwrap_or(rest.len());
        Error::new(format!("expected {wanted}, and not {}", quoted(&rest[..length.max(1)])))
    }

    pub fn lexeme(&mut self) -> Result<Option<Lexeme<'a>>> {
        let Some(first) = self.peek() else { return Ok(None) };
        let rest = self.rest();
        let (lexeme, length) = match rest {
            [b'#', b'{', ..] => {
                return self.skip_past(b"#}").then_some(Some(Lexeme::Code)).ok_or_else(cut_short);
            }
            [b'"', ..] => {
                let is_the_end = |at: &usize| rest[*at] == b'"' && rest[at - 1] != b'\\';
                let end = (1..rest.len()).find(is_the_end).ok_or_else(cut_short)?;
                (Lexeme::Quoted(&rest[1..end]), end + 1)
            }
            [b'$', b'{', ..] => {
                let end = memchr::memchr(b'}', rest).ok_or_else(cut_short)?;
                (Lexeme::Word(&rest[..=end]), end + 1)
            }
            _ if ends_a_word(first) => (Lexeme::Mark(first), 1),
            _ => {
                let length = rest.iter().position(|byte| ends_a_word(*byte)).unwrap_or(rest.len());
                (Lexeme::Word(&rest[..length]), length)
            }
        };
        self.next += length;
        Ok(Some(lexeme))
    }

    #[inline]
    fn number(&mut self) -> Result<f64> {
        self.peek();
        let rest = self.rest();
        if let Ok((number, length)) = fast_float2::parse_partial(rest)
            && rest.get(length).is_some_and(|byte| ends_a_word(*byte))
        {
            self.next += length;
            return Ok(number);
        }
        let length = rest.iter().position(|byte| ends_a_word(*byte)).ok_or_else(cut_short)?;
        let word = &rest[..length.max(1)];
        let number = numeral(word).ok_or_else(|| not_a_number(word))?;
        self.next += length;
        Ok(number)
    }

    /// Reads a whole number. −1, which old files have for no cell, is the greatest.
    #[inline]
    fn label(&mut self) -> Result<u32> {
        /// No more digits can overflow.
        const SAFE_DIGITS: usize = 9;
        self.peek();
        let rest = self.rest();
        let mut label = 0;
        let mut length = 0;
        while let Some(digit @ b'0'..=b'9') = rest.get(length).filter(|_| length < SAFE_DIGITS) {
            label = 10 * label + u32::from(digit - b'0');
            length += 1;
        }
        if length > 0 && rest.get(length).is_some_and(|byte| ends_a_word(*byte)) {
            self.next += length;
            return Ok(label);
        }
        as_label(self.number()?)
    }

    /// Reads the length that a list may begin with.
    #[inline]
    pub fn length(&mut self) -> Result<Option<usize>> {
        if self.peek() == Some(b'(') { Ok(None) } else { Ok(Some(self.label()? as usize)) }
    }

    /// Reads the items between brackets, and holds them to their stated number.
    #[inline]
    pub fn items(
        &mut self,
        length: Option<usize>,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.expect(b'(')?;
        let mut count = 0;
        while !self.takes(b')') {
            item(self)?;
            count += 1;
        }
        match length.filter(|length| *length != count) {
            Some(length) => Err(Error::new(format!("a list of {length} has {count} items"))),
            None => Ok(()),
        }
    }

    /// Takes the bytes of a binary list, which has no brackets if it is empty.
    pub fn block(&mut self, bytes: usize) -> Result<&'a [u8]> {
        if bytes == 0 && self.peek() != Some(b'(') {
            return Ok(&[]);
        }
        self.expect(b'(')?;
        let block = self.rest().get(..bytes).ok_or_else(cut_short)?;
        self.next += bytes;
        self.expect(b')').map(|()| block)
    }

    /// Reads a list of whole numbers onto the end of `labels`.
    #[inline]
    pub fn labels(&mut self, labels: &mut Vec<u32>, sink: &Sink) -> Result<()> {
        match (self.length()?, self.binary) {
            (Some(length), _) if self.takes(b'{') => {
                sink.check_bytes(length * size_of::<u32>())?;
                labels.resize(labels.len() + length, self.label()?);
                self.expect(b'}')
            }
            (Some(length), Some(Binary { order, label, .. })) => {
                let block = self.block(length * label.size())?;
                labels.reserve(length);
                for bytes in block.chunks_exact(label.size()) {
                    labels.push(as_label(label.read(bytes, order))?);
                }
                Ok(())
            }
            (length, _) => self.items(length, |lexer| lexer.label().map(|it| labels.push(it))),
        }
    }

    /// Reads a list of items that each have `components` numbers. All but scalars are `bracketed`.
    pub fn numbers(&mut self, components: usize, bracketed: bool, sink: &Sink) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        let length = self.length()?;
        let mut item = |lexer: &mut Self| match bracketed {
            true => lexer.items(Some(components), |it| it.number().map(|it| numbers.push(it))),
            false => lexer.number().map(|number| numbers.push(number)),
        };
        match (length, self.binary) {
            (Some(length), _) if self.takes(b'{') => {
                check_claim(length as u64, "value")?;
                sink.check_bytes(length * components * size_of::<f64>())?;
                item(self)?;
                self.expect(b'}').map(|()| numbers.repeat(length))
            }
            (Some(length), Some(Binary { order, scalar, .. })) => {
                let block = self.block(length * components * scalar.size())?;
                Ok(block.chunks_exact(scalar.size()).map(|it| scalar.read(it, order)).collect())
            }
            (length, _) => self.items(length, item).map(|()| numbers),
        }
    }
}

#[inline]
fn as_label(number: f64) -> Result<u32> {
    match number {
        -1.0 => Ok(u32::MAX),
        _ if f64::from(number as u32) == number => Ok(number as u32),
        _ => Err(Error::new(format!("{number} is not a count or an index"))),
    }
}
