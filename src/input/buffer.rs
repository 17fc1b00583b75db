//! A buffered reader of lines and of bytes. Its buffer grows only with what has really arrived, and
//! it never waits for more than it was asked for, so a slow stream is read as it comes.

use super::compression::OtherBytes;
use super::number::number;
use crate::error::{Error, Result};
use crate::limits::{self, LINE_BYTES};
use std::io::{self, ErrorKind, Read};

/// The least room offered to one read: a pipe's usual capacity.
const READ_BYTES: usize = 1 << 16;
/// The room offered to the first read, which is less so that a small input does not pay for
/// clearing it all.
const FIRST_READ_BYTES: usize = 1 << 13;
/// The most of an overlong line that is handed to its error, which quotes less still.
const QUOTED_BYTES: usize = 200;
/// Control-Z, with which DOS programs end a text file.
const END_OF_FILE_MARK: u8 = 0x1a;
const BACKSPACE: u8 = 0x08;
pub const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Ended,
    /// Compressed data stopped in mid-stream.
    EndedAbruptly,
    /// Compressed data ended, and something else followed it.
    EndedEarly,
}

pub struct Input<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// The start of `buffer[start..end]`, which has arrived and is not yet consumed.
    start: usize,
    end: usize,
    /// The offset just past the last line ending that has arrived.
    lines_end: usize,
    consumed: u64,
    line_number: u64,
    /// Whether a carriage return ended the last line, so that a line feed next belongs to it.
    after_return: bool,
    /// Whether lines are known to end in a carriage return alone, so that a line feed never belongs
    /// to one.
    has_bare_returns: bool,
    state: State,
    is_verbatim: bool,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a [u8],
    pub number: u64,
    /// Whether the line has an ending. A last line without one may have been cut short.
    pub is_ended: bool,
}

impl Line<'_> {
    pub fn place(&self, error: Error) -> Error {
        error.on_line(self.number, self.text)
    }

    /// Returns whether `error` is only what comes of a file that is still being written.
    pub fn was_cut(&self, error: &Error) -> bool {
        !self.is_ended && error.is_unfinished()
    }
}

impl<'a> Input<'a> {
    pub fn new(reader: Box<dyn Read + 'a>) -> Self {
        Self {
            reader,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            lines_end: 0,
            consumed: 0,
            line_number: 0,
            after_return: false,
            has_bare_returns: false,
            state: State::Open,
            is_verbatim: false,
        }
    }

    /// Makes an input for the bytes of a source, just as the source has them.
    pub fn verbatim(reader: Box<dyn Read + 'a>) -> Self {
        Self { is_verbatim: true, ..Self::new(reader) }
    }

    /// Returns whether an offset here is the same in the source.
    pub fn is_verbatim(&self) -> bool {
        self.is_verbatim
    }

    pub fn into_reader(self) -> impl Read + use<'a> {
        io::Cursor::new(self.buffered().to_vec()).chain(self.reader)
    }

    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Returns the whole lines that have arrived, and at the end of input all that is left.
    pub fn buffered_lines(&self) -> &[u8] {
        let end = if self.has_ended() { self.end } else { self.lines_end.max(self.start) };
        &self.buffer[self.start..end]
    }

    #[inline]
    pub fn consume(&mut self, count: usize) {
        self.start += count;
        self.consumed += count as u64;
    }

    pub fn offset(&self) -> u64 {
        self.consumed
    }

    /// Returns the number of the last line that was read.
    pub fn line_number(&self) -> u64 {
        self.line_number
    }

    pub fn has_ended(&self) -> bool {
        self.state != State::Open
    }

    /// Returns whether compressed data stopped in mid-stream.
    pub fn ended_abruptly(&self) -> bool {
        self.state == State::EndedAbruptly
    }

    /// Returns whether something else followed compressed data, and was not read.
    pub fn ended_early(&self) -> bool {
        self.state == State::EndedEarly
    }

    /// Returns whether the next line is not here yet, so that asking for it might wait.
    #[inline]
    pub fn may_wait(&self) -> bool {
        self.start >= self.lines_end
    }

    /// Waits for more bytes. Returns false at the end of input.
    pub fn read_more(&mut self) -> Result<bool> {
        self.make_room();
        while !self.has_ended() {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.state = State::Ended,
                Ok(count) => {
                    self.accept(count);
                    return Ok(true);
                }
                Err(error) => match error.kind() {
                    ErrorKind::Interrupted => {}
                    ErrorKind::UnexpectedEof => self.state = State::EndedAbruptly,
                    _ if OtherBytes::is(&error) => self.state = State::EndedEarly,
                    _ => return Err(error.into()),
                },
            }
        }
        Ok(false)
    }

    /// Drops what is consumed, and grows the buffer if that leaves too little room for a read.
    fn make_room(&mut self) {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            self.lines_end = self.lines_end.saturating_sub(self.start);
            self.end -= self.start;
            self.start = 0;
        }
        let room =
            (self.consumed as usize).saturating_add(self.end).clamp(FIRST_READ_BYTES, READ_BYTES);
        if self.buffer.len() < self.end + room {
            // Growing in proportion keeps the cost of holding a whole file linear.
            let growth = room + self.end / 4;
            self.buffer.resize(self.end + growth, 0);
        }
    }

    /// Takes in `count` bytes that have just been read to the end of the buffer.
    fn accept(&mut self, count: usize) {
        let arrived = &self.buffer[self.end..self.end + count];
        if let Some(last_ending) = memchr::memrchr2(b'\n', b'\r', arrived) {
            self.lines_end = self.end + last_ending + 1;
        }
        self.end += count;
        self.skip_line_feed();
    }

    #[inline]
    fn skip_line_feed(&mut self) {
        if self.after_return && self.start < self.end {
            self.after_return = false;
            if self.buffer[self.start] == b'\n' {
                self.consume(1);
            }
        }
    }

    /// Returns all that has arrived, after waiting for at least `count` bytes or the end of the
    /// input.
    #[inline]
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.end - self.start < count && self.read_more()? {}
        Ok(self.buffered())
    }

    /// Returns whether these bytes come next. It waits only while they still might.
    pub fn starts_with(&mut self, prefix: &[u8]) -> Result<bool> {
        while self.buffered().len() < prefix.len() && prefix.starts_with(self.buffered()) {
            if !self.read_more()? {
                break;
            }
        }
        Ok(self.buffered().starts_with(prefix))
    }

    /// Takes the next `count` bytes, or `None` if the input ends first.
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<Option<&[u8]>> {
        if self.peek(count)?.len() < count {
            return Ok(None);
        }
        self.consume(count);
        Ok(Some(&self.buffer[self.start - count..self.start]))
    }

    /// Takes up to `most` rows of one length, or as many as are whole. Returns `None` if there is
    /// none.
    pub fn take_rows(&mut self, row_bytes: usize, most: usize) -> Result<Option<Vec<u8>>> {
        let wanted = most * row_bytes;
        let mut rows = Vec::new();
        // Rows are taken a few at a time, so that the buffer does not hold them all as well.
        while rows.len() < wanted && self.peek(row_bytes)?.len() >= row_bytes {
            let whole = self.buffered().len() / row_bytes * row_bytes;
            let taken = whole.min(wanted - rows.len());
            rows.reserve_exact(wanted - rows.len());
            rows.extend(&self.buffered()[..taken]);
            self.consume(taken);
        }
        Ok(Some(rows).filter(|rows| !rows.is_empty()))
    }

    /// Passes over bytes without keeping them. Returns false if the input ends first.
    pub fn skip(&mut self, mut count: u64) -> Result<bool> {
        while count > 0 && !self.peek(1)?.is_empty() {
            let step = count.min(self.buffered().len() as u64);
            self.consume(step as usize);
            count -= step;
        }
        Ok(count == 0)
    }

    /// Waits for more bytes, unless the line that is arriving is too long already.
    pub fn read_more_text(&mut self) -> Result<bool> {
        let arriving = &self.buffer[self.lines_end.max(self.start)..self.end];
        if arriving.len() > LINE_BYTES {
            let whole_lines = lines(self.buffered_lines()).count() as u64;
            return Err(long_line(self.line_number + whole_lines + 1, arriving));
        }
        self.read_more()
    }

    /// Waits until a whole line has arrived, or the input has ended.
    #[inline]
    fn wait_for_line(&mut self) -> Result<()> {
        while self.may_wait() && self.read_more_text()? {}
        Ok(())
    }

    /// Reads the next line, whichever of LF, CR LF and CR ends it.
    #[inline]
    pub fn line(&mut self) -> Result<Option<Line<'_>>> {
        self.wait_for_line()?;
        if self.start == self.end {
            return Ok(None);
        }
        let start = self.start;
        let ending = memchr::memchr2(b'\n', b'\r', self.buffered());
        let length = ending.unwrap_or(self.end - start);
        let is_ended = ending.is_some();
        self.consume(length + usize::from(is_ended));
        self.after_return =
            is_ended && !self.has_bare_returns && self.buffer[start + length] == b'\r';
        self.skip_line_feed();
        self.line_number += 1;
        let text = &self.buffer[start..start + length];
        Ok(Some(Line { text, number: self.line_number, is_ended }))
    }

    /// Begins a header that binary data may follow. If its first line ends in CR alone, so does its
    /// last, and a byte 0x0A after that is data.
    pub fn begin_header(&mut self) -> Result<()> {
        self.wait_for_line()?;
        let Some(ending) = memchr::memchr2(b'\n', b'\r', self.buffered()) else { return Ok(()) };
        let from_ending = &self.peek(ending + b"\r\n".len())?[ending..];
        self.has_bare_returns = from_ending[0] == b'\r' && !from_ending.starts_with(b"\r\n");
        Ok(())
    }

    /// Reads the next line that is not blank or a `#` comment, less any comment at its end.
    pub fn content_line(&mut self) -> Result<Option<Line<'_>>> {
        let line = self.uncut_content_line()?;
        Ok(line.map(|line| Line { text: without_comment(line.text), ..line }))
    }

    /// Reads the next line that is not blank or a `#` comment, with any comment at its end.
    pub fn uncut_content_line(&mut self) -> Result<Option<Line<'_>>> {
        loop {
            self.wait_for_line()?;
            if begins_with_content(self.buffered()) {
                return self.line();
            }
            if self.line()?.is_none() {
                return Ok(None);
            }
        }
    }

    /// Accounts for lines that were consumed as bytes.
    pub fn count_lines(&mut self, count: u64) {
        self.line_number += count;
    }
}

/// Returns whether the first line of `text` is neither blank nor a comment.
#[inline]
fn begins_with_content(text: &[u8]) -> bool {
    let Some(start) = text.iter().position(|byte| !matches!(byte, b' ' | b'\t')) else {
        return false;
    };
    match text[start] {
        b'#' => begins_with_missing_value(text),
        first => !matches!(first, b'\n' | b'\r' | END_OF_FILE_MARK),
    }
}

/// Returns whether the first line of `text` is a row such as `#N/A 1 2`, and not a comment.
#[cold]
fn begins_with_missing_value(text: &[u8]) -> bool {
    let (line, _) = split_line(text);
    let values = words(without_comment(line));
    values.clone().count() > 1 && values.clone().all(|word| number(word).is_some())
}

/// Returns whether the `#` at `place` is part of a missing value, as in `-1.#IND` or `#N/A`.
#[cold]
fn is_in_value(text: &[u8], place: usize) -> bool {
    let is_in_word = |byte: &&u8| **byte > b' ';
    let start = place - text[..place].iter().rev().take_while(is_in_word).count();
    let end = place + text[place..].iter().take_while(is_in_word).count();
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
    text.get(place + 1).is_some_and(is_letter) && number(&text[start..end]).is_some()
}

/// Returns the error for a line that is over the limit.
pub fn long_line(number: u64, text: &[u8]) -> Error {
    let error = limits::exceeded(format_args!("{} MiB on a line", LINE_BYTES >> 20));
    error.on_line(number, first_bytes(text, QUOTED_BYTES))
}

/// Returns at most `count` bytes from the start.
#[inline]
pub fn first_bytes(bytes: &[u8], count: usize) -> &[u8] {
    &bytes[..bytes.len().min(count)]
}

#[inline]
pub fn without_comment(text: &[u8]) -> &[u8] {
    let comment = memchr::memchr_iter(b'#', text).find(|place| !is_in_value(text, *place));
    &text[..comment.unwrap_or(text.len())]
}

/// Returns a name that runs to the end of its line, less any comment. The `#` of `Part#a`,
/// `#ff0000` or `Material #25` begins none.
pub fn name_without_comment(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii();
    let begins_comment = |place: &usize| {
        let next = text.get(place + 1);
        match text[..*place].last() {
            Some(before) => before.is_ascii_whitespace() && !next.is_some_and(u8::is_ascii_digit),
            None => next.is_none_or(u8::is_ascii_whitespace),
        }
    };
    let comment = memchr::memchr_iter(b'#', text).find(begins_comment);
    text[..comment.unwrap_or(text.len())].trim_ascii_end()
}

/// Returns the first line of `text`, and what follows its ending.
#[inline]
pub fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let Some(ending) = memchr::memchr2(b'\n', b'\r', text) else { return (text, &[]) };
    let ending_length = if text[ending..].starts_with(b"\r\n") { 2 } else { 1 };
    (&text[..ending], &text[ending + ending_length..])
}

pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (line, rest) = split_line(text);
        text = rest;
        Some(line)
    })
}

#[inline]
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|byte| *byte <= b' ').filter(|word| !word.is_empty())
}

pub fn first_word_is(line: &[u8], keyword: &str) -> bool {
    words(line).next().is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()))
}

/// Returns whether a byte is a control character that no text holds.
pub fn is_binary_byte(byte: u8) -> bool {
    byte < BACKSPACE
}

pub fn has_binary_bytes(bytes: &[u8]) -> bool {
    bytes.iter().copied().any(is_binary_byte)
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    #[test]
    fn a_line_feed_after_a_header_of_bare_returns_is_data_however_the_bytes_arrive() {
        for text in [&b"a\rb\r\nc"[..], b"a\r\nb\r\n\nc", b"a\nb\n\nc"] {
            for reader in [Box::new(Trickle(text)) as Box<dyn Read>, Box::new(text)] {
                let mut input = Input::new(reader);
                input.begin_header().unwrap();
                input.line().unwrap();
                input.line().unwrap();
                assert_eq!(input.take(2).unwrap(), Some(&b"\nc"[..]));
            }
        }
    }

    #[test]
    fn every_ending_ends_one_line_however_the_bytes_arrive() {
        let text = b"a\r\nb\rc\n\r\nd";
        for reader in [Box::new(Trickle(text)) as Box<dyn Read>, Box::new(&text[..])] {
            let mut input = Input::new(reader);
            let mut seen = Vec::new();
            while let Some(line) = input.line().unwrap() {
                seen.push(format!("{}{}{}", line.number, line.text.escape_ascii(), line.is_ended));
            }
            assert_eq!(seen, ["1atrue", "2btrue", "3ctrue", "4true", "5dfalse"]);
        }
    }
}
