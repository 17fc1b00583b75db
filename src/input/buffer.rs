//! A buffered reader of lines and of bytes. Its buffer grows only with what has really arrived, and
//! it never waits for more than it was asked for, so a slow stream is read as it comes.

use crate::error::{Error, Result};
use crate::limits::{self, LINE_BYTES};
use std::io::{self, ErrorKind, Read};

const READ_BYTES: usize = 1 << 16;

pub struct Input<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// `buffer[start..end]` has arrived and is not yet consumed.
    start: usize,
    end: usize,
    /// Just past the last line ending that has arrived.
    lines_end: usize,
    consumed: u64,
    line_number: u64,
    /// A carriage return ended the last line, so a line feed next belongs to it.
    after_return: bool,
    ended: bool,
    ended_abruptly: bool,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a [u8],
    pub number: u64,
    /// False for a last line with no line ending, which may have been cut short.
    pub is_ended: bool,
}

impl Line<'_> {
    pub fn place(&self, error: Error) -> Error {
        error.on_line(self.number, self.text)
    }

    /// Whether `error` is only what comes of a file that is still being written.
    pub fn was_cut(&self, error: &Error) -> bool {
        !self.is_ended && error.is_unfinished()
    }
}

impl<'a> Input<'a> {
    pub fn new(reader: Box<dyn Read + 'a>) -> Self {
        let (buffer, after_return, ended, ended_abruptly) = (Vec::new(), false, false, false);
        Self {
            reader,
            buffer,
            start: 0,
            end: 0,
            lines_end: 0,
            consumed: 0,
            line_number: 0,
            after_return,
            ended,
            ended_abruptly,
        }
    }

    pub fn into_reader(self) -> impl Read + use<'a> {
        io::Cursor::new(self.buffered().to_vec()).chain(self.reader)
    }

    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The whole lines that have arrived, and at the end of input all that is left.
    pub fn buffered_lines(&self) -> &[u8] {
        &self.buffer[self.start..if self.ended { self.end } else { self.lines_end.max(self.start) }]
    }

    #[inline]
    pub fn consume(&mut self, count: usize) {
        self.start += count;
        self.consumed += count as u64;
    }

    pub fn offset(&self) -> u64 {
        self.consumed
    }

    /// The number of the last line that was read.
    pub fn line_number(&self) -> u64 {
        self.line_number
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    /// Whether compressed data stopped in mid-stream.
    pub fn ended_abruptly(&self) -> bool {
        self.ended_abruptly
    }

    /// Whether the next line is not here yet, so that asking for it might wait.
    #[inline]
    pub fn may_wait(&self) -> bool {
        self.start >= self.lines_end
    }

    /// Waits for more bytes. False at the end of input.
    pub fn read_more(&mut self) -> Result<bool> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            self.lines_end = self.lines_end.saturating_sub(self.start);
            self.end -= std::mem::take(&mut self.start);
        }
        if self.buffer.len() < self.end + READ_BYTES {
            self.buffer.resize(self.end + READ_BYTES + self.end / 4, 0);
        }
        while !self.ended {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => {
                    let last_ending =
                        memchr::memrchr2(b'\n', b'\r', &self.buffer[self.end..self.end + count]);
                    self.lines_end =
                        last_ending.map_or(self.lines_end, |place| self.end + place + 1);
                    self.end += count;
                    self.skip_line_feed();
                    return Ok(true);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    (self.ended, self.ended_abruptly) = (true, true)
                }
                Err(error) => return Err(error.into()),
            }
        }
        Ok(false)
    }

    #[inline]
    fn skip_line_feed(&mut self) {
        if self.after_return && self.start < self.end {
            self.after_return = false;
            self.consume(usize::from(self.buffer[self.start] == b'\n'));
        }
    }

    /// All that has arrived: at least `count` bytes, unless the input ends first.
    #[inline]
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.end - self.start < count && self.read_more()? {}
        Ok(self.buffered())
    }

    /// Whether these bytes come next. It waits only while they still might.
    pub fn starts_with(&mut self, prefix: &[u8]) -> Result<bool> {
        while self.buffered().len() < prefix.len() && prefix.starts_with(self.buffered()) {
            if !self.read_more()? {
                break;
            }
        }
        Ok(self.buffered().starts_with(prefix))
    }

    /// The next `count` bytes, or `None` if the input ends first.
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<Option<&[u8]>> {
        if self.peek(count)?.len() < count {
            return Ok(None);
        }
        self.consume(count);
        Ok(Some(&self.buffer[self.start - count..self.start]))
    }

    /// Passes over bytes without keeping them. False if the input ends first.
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
        if self.end - self.lines_end.max(self.start) > LINE_BYTES {
            let number = self.line_number + lines(self.buffered_lines()).count() as u64 + 1;
            return Err(
                long_line().on_line(number, &self.buffer[self.lines_end.max(self.start)..][..200])
            );
        }
        self.read_more()
    }

    /// The next line, whichever of LF, CR LF and CR ends it.
    #[inline]
    pub fn line(&mut self) -> Result<Option<Line<'_>>> {
        while self.may_wait() && self.read_more_text()? {}
        if self.start == self.end {
            return Ok(None);
        }
        let (start, ending) = (self.start, memchr::memchr2(b'\n', b'\r', self.buffered()));
        let length = ending.unwrap_or(self.end - start);
        self.consume(length + usize::from(ending.is_some()));
        self.after_return = ending.is_some() && self.buffer[start + length] == b'\r';
        self.skip_line_feed();
        self.line_number += 1;
        Ok(Some(Line {
            text: &self.buffer[start..start + length],
            number: self.line_number,
            is_ended: ending.is_some(),
        }))
    }

    /// The next line that is not blank or a `#` comment, less any comment at its end.
    pub fn content_line(&mut self) -> Result<Option<Line<'_>>> {
        loop {
            while self.may_wait() && self.read_more_text()? {}
            let first = self.buffered().iter().find(|byte| !matches!(byte, b' ' | b'\t'));
            if first.is_some_and(|byte| !matches!(byte, b'#' | b'\n' | b'\r' | 0x1a)) {
                return Ok(self
                    .line()?
                    .map(|line| Line { text: without_comment(line.text), ..line }));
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

pub fn long_line() -> Error {
    limits::exceeded(format_args!("{} MiB on a line", LINE_BYTES >> 20))
}

#[inline]
pub fn without_comment(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(b'#', text).unwrap_or(text.len())]
}

/// The first line of `text`, and what follows its ending.
#[inline]
pub fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = text.split_at(memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    (line, rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or(rest))
}

pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    std::iter::from_fn(move || {
        let line;
        (line, text) = (!text.is_empty()).then(|| split_line(text))?;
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

/// Whether there is a control character that no text holds: one below the backspace.
pub fn has_binary_bytes(bytes: &[u8]) -> bool {
    bytes.iter().any(|byte| *byte < b'\x08')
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
    fn every_ending_ends_one_line_however_the_bytes_arrive() {
        let text = b"a\r\nb\rc\n\r\nd";
        for reader in [Box::new(Trickle(text)) as Box<dyn Read>, Box::new(&text[..])] {
            let (mut input, mut seen) = (Input::new(reader), Vec::new());
            while let Some(line) = input.line().unwrap() {
                seen.push(format!("{}{}{}", line.number, line.text.escape_ascii(), line.is_ended));
            }
            assert_eq!(seen, ["1atrue", "2btrue", "3ctrue", "4true", "5dfalse"]);
        }
    }
}
