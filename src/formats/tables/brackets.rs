//! Rows as programming languages print them: tuples, lists, arrays and tensors. The records made
//! here have tabs between their cells.

use super::cells::{is_subscript, is_text, value};
use super::lines::is_ellipsis;
use crate::error::Result;
use crate::input::buffer::{Line, long_line};
use crate::input::number::is_one_of;
use crate::limits::LINE_BYTES;

/// The names that NumPy and PyTorch print after the numbers, as in `dtype=float32`.
const ATTRIBUTES: &[&str] =
    &["dtype", "shape", "size", "device", "grad_fn", "requires_grad", "mask", "fill_value"];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open(u8),
    Close,
    Semicolon,
    /// The start of an attribute. From there to the next closing bracket, nothing is data.
    Attribute,
    Word(&'a [u8]),
}

struct Tokens<'a> {
    rest: &'a [u8],
    /// Whether commas are decimal, as they are where semicolons separate: `(1,5; 2,5)`.
    has_decimal_commas: bool,
}

impl<'a> Tokens<'a> {
    fn of_array(line: &'a [u8]) -> Self {
        Self { rest: line, has_decimal_commas: false }
    }

    fn of_tuple(line: &'a [u8]) -> Self {
        let inside = line.split(|byte| is_closing(*byte)).next().unwrap_or(line);
        Self { rest: line, has_decimal_commas: inside.contains(&b';') }
    }

    fn is_gap(&self, byte: u8) -> bool {
        byte <= b' ' || matches!(byte, b'"' | b'|') || (byte == b',' && !self.has_decimal_commas)
    }

    fn take_word(&mut self) -> &'a [u8] {
        let ends_word = |byte: u8| {
            self.is_gap(byte) || is_opening(byte) || is_closing(byte) || b";=".contains(&byte)
        };
        let quoted = match self.rest {
            [b'\'', inside @ ..] => memchr::memchr(b'\'', inside).map_or(0, |end| end + 2),
            _ => 0,
        };
        let plain = self.rest[quoted..].iter().take_while(|byte| !ends_word(**byte)).count();
        let (word, rest) = self.rest.split_at(quoted + plain);
        self.rest = rest;
        word
    }

    /// Takes the `(1.5)` that follows a type such as `np.float64`, and returns `1.5`.
    fn take_scalar(&mut self) -> Option<&'a [u8]> {
        let mut inside = Self { rest: self.rest.strip_prefix(b"(")?, ..*self };
        let word = inside.take_word();
        self.rest = inside.rest.strip_prefix(b")")?;
        Some(word)
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            let (&byte, after) = self.rest.split_first()?;
            if self.is_gap(byte) || byte == b'=' {
                self.rest = after;
                continue;
            }
            if let Some(token) = punctuation(byte) {
                self.rest = after;
                return Some(token);
            }
            let word = self.take_word();
            if word == b"#" {
                return None;
            }
            let is_name = word.first().is_some_and(u8::is_ascii_alphabetic);
            if is_name && self.rest.starts_with(b"=") && is_one_of(word, ATTRIBUTES) {
                return Some(Token::Attribute);
            }
            if !is_name || !self.rest.starts_with(b"(") {
                return Some(Token::Word(word));
            }
            // The name of a type, such as `array` in `array([`, is no cell.
            if let Some(scalar) = self.take_scalar() {
                return Some(Token::Word(if value(word).is_some() { word } else { scalar }));
            }
        }
    }
}

fn is_opening(byte: u8) -> bool {
    matches!(byte, b'(' | b'[' | b'{')
}

fn is_closing(byte: u8) -> bool {
    matches!(byte, b')' | b']' | b'}')
}

fn punctuation(byte: u8) -> Option<Token<'static>> {
    match byte {
        b';' => Some(Token::Semicolon),
        _ if is_opening(byte) => Some(Token::Open(byte)),
        _ if is_closing(byte) => Some(Token::Close),
        _ => None,
    }
}

fn add_cell(record: &mut Vec<u8>, word: &[u8]) {
    if !record.is_empty() {
        record.push(b'\t');
    }
    record.extend(word);
}

/// Puts the words of a line in `record`, without its brackets.
pub fn flatten(line: &[u8], record: &mut Vec<u8>) {
    record.clear();
    for token in Tokens::of_tuple(line) {
        match token {
            Token::Word(word) => add_cell(record, word),
            Token::Attribute => return,
            Token::Open(_) | Token::Close | Token::Semicolon => {}
        }
    }
}

/// Returns the column of [`flatten`]'s record where a line's position begins, if that is in
/// brackets.
pub fn tuple_column(line: &[u8]) -> Option<usize> {
    let mut tokens = Tokens::of_tuple(line);
    let column = pass_first_tuple(&mut tokens)?;
    // In `"Post (1, 2)",4,5,6` the brackets are only part of a name.
    let may_be_name = column > 0 || line.starts_with(b"\"");
    let after = tokens.take_while(|token| !matches!(token, Token::Open(_)));
    let is_name = may_be_name && after.filter(|token| is_number(*token)).count() >= 2;
    (!is_name).then_some(column)
}

/// Reads to the end of the first brackets that hold two numbers, and returns their first column.
fn pass_first_tuple(tokens: &mut Tokens) -> Option<usize> {
    let mut column = 0;
    let mut tuple_start = None;
    let mut numbers = 0;
    let mut numbers_before = 0;
    for token in tokens {
        match token {
            Token::Open(_) => {
                numbers_before = numbers;
                tuple_start = Some(column);
            }
            // With two numbers before them, the brackets are only part of a note.
            Token::Close if numbers - numbers_before >= 2 => {
                return tuple_start.filter(|_| numbers_before < 2);
            }
            Token::Close => tuple_start = None,
            Token::Word(_) => {
                column += 1;
                numbers += usize::from(is_number(token));
            }
            Token::Semicolon | Token::Attribute => {}
        }
    }
    None
}

/// Returns whether a line begins a list of rows: `[[1`, `array([[1`, `a = [(1`, `[1 2; 3 4]`, or a
/// lone `[`.
pub fn opens_array(line: &[u8]) -> bool {
    let line = without_prompt(line);
    let Some(start) = line.iter().position(|byte| is_opening(*byte)) else { return false };
    let (label, array) = line.split_at(start);
    let is_label = label.iter().all(|byte| !b",;\t|\"".contains(byte))
        && Tokens::of_array(label).all(|token| !is_number(token));
    if !is_label {
        return false;
    }
    // A call's parenthesis, as in `array([1, 2, 3])`, is not one of the array's own brackets.
    let array = array.strip_prefix(b"(").filter(|rest| rest.starts_with(b"[")).unwrap_or(array);
    let mut tokens = Tokens::of_array(array);
    let is_list = tokens.next() != Some(Token::Open(b'('));
    let mut numbers = 0;
    for token in tokens {
        match token {
            Token::Open(_) => return numbers == 0 && begins_with_value(array),
            Token::Close | Token::Attribute => return false,
            Token::Semicolon => return is_list && numbers >= 2 && !has_decimal_comma(array),
            Token::Word(_) if is_number(token) => numbers += 1,
            Token::Word(_) if numbers == 0 => return false,
            Token::Word(_) => {}
        }
    }
    is_list || numbers == 0
}

/// Returns whether the first word, if there is one, could be in an array, as that of `[[a link]]`
/// could not.
fn begins_with_value(array: &[u8]) -> bool {
    match Tokens::of_array(array).find(|token| matches!(token, Token::Word(_))) {
        Some(Token::Word(word)) => !is_text(word) || word.starts_with(b"'"),
        _ => true,
    }
}

/// Returns whether the first row of `[1,5; 2,5]` is one number, and not two.
fn has_decimal_comma(array: &[u8]) -> bool {
    array.split(|byte| *byte == b';').next().and_then(value).is_some()
}

fn is_number(token: Token) -> bool {
    matches!(token, Token::Word(word) if value(word).is_some())
}

/// Returns a line less IPython's `Out[3]:`.
fn without_prompt(line: &[u8]) -> &[u8] {
    let Some(rest) = line.strip_prefix(b"Out") else { return line };
    match memchr::memchr(b':', rest) {
        Some(end) if is_subscript(&rest[..end]) => &rest[end + 1..],
        _ => line,
    }
}

/// A reader that makes a record of each innermost pair of brackets, however the lines are broken.
#[derive(Default)]
pub struct ArrayReader {
    depth: usize,
    /// The depth at which an attribute began, until that bracket closes.
    attribute_depth: Option<usize>,
    row: Vec<u8>,
}

impl ArrayReader {
    pub fn is_open(&self) -> bool {
        self.depth > 0
    }

    pub fn push(&mut self, line: Line, emit: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        let text = without_prompt(line.text);
        if self.is_open() && text.trim_ascii().is_empty() && self.row.is_empty() {
            return emit(line);
        }
        if !self.is_open() && !opens_array(text) && !text.trim_ascii_start().starts_with(b"[") {
            return emit(line);
        }
        for token in Tokens::of_array(text) {
            if self.take(token) {
                self.end_row(line, emit)?;
            }
        }
        if self.row.len() > LINE_BYTES {
            return Err(long_line(line.number, line.text));
        }
        // A long row is wrapped inside its own brackets. One with none ends with its line.
        if self.depth <= 1 {
            self.end_row(line, emit)?;
        }
        Ok(())
    }

    /// Takes one token, and returns whether it ends a row.
    fn take(&mut self, token: Token) -> bool {
        match token {
            Token::Open(_) => {
                self.depth += 1;
                true
            }
            Token::Close => {
                self.depth = self.depth.saturating_sub(1);
                self.attribute_depth = self.attribute_depth.filter(|depth| *depth <= self.depth);
                true
            }
            Token::Semicolon => true,
            Token::Attribute => {
                if self.is_open() {
                    self.attribute_depth.get_or_insert(self.depth);
                }
                false
            }
            Token::Word(word) if self.is_open() && self.attribute_depth.is_none() => {
                add_cell(&mut self.row, word);
                is_ellipsis(&self.row)
            }
            Token::Word(_) => false,
        }
    }

    fn end_row(&mut self, line: Line, emit: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        if !self.row.is_empty() {
            emit(Line { text: &self.row, ..line })?;
            self.row.clear();
        }
        Ok(())
    }
}
