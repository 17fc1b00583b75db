//! The joining of the lines of a row that has a line ending inside a quoted cell.
//!
//! A quote may also be a stray one, or a ditto mark. So lines are held until it is properly closed,
//! and if it is not, they are rows of their own after all.

use super::cells::{closing_quote, is_separator};
use super::lines::is_comment;
use crate::error::Result;
use crate::input::buffer::{Line, lines};
use crate::limits::LINE_BYTES;

/// The most lines in a quoted cell. No note is longer, and a stray quote holds up a stream for this
/// long.
const MOST_HELD_LINES: usize = 200;

#[derive(Default)]
pub struct QuoteJoiner {
    /// The lines since a quote was opened, each but the last with its ending.
    held: Vec<u8>,
    held_lines: usize,
    first_number: u64,
    is_ended: bool,
}

/// The state of the quotes at the end of a line that began inside them.
enum Ending {
    Open,
    Closed,
    /// The line's first quote is not the end of a cell.
    Stray,
}

impl QuoteJoiner {
    #[inline]
    pub fn push(&mut self, line: Line, emit: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        if self.held_lines == 0 && memchr::memchr(b'"', line.text).is_none() {
            return emit(line);
        }
        self.push_quoted(line, emit)
    }

    pub fn is_inside_quotes(&self) -> bool {
        self.held_lines > 0
    }

    fn push_quoted(&mut self, line: Line, emit: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        if self.held_lines > 0 {
            let has_room = self.held_lines < MOST_HELD_LINES && self.held.len() < LINE_BYTES;
            match continue_quote(line.text) {
                Ending::Closed => {
                    self.hold(line);
                    self.held_lines = 0;
                    return emit(Line { text: &self.held, number: self.first_number, ..line });
                }
                Ending::Open if has_room => {
                    self.hold(line);
                    return Ok(());
                }
                Ending::Open | Ending::Stray => self.release(emit)?,
            }
        }
        if is_comment(line.text) || !leaves_quote_open(line.text) {
            return emit(line);
        }
        self.hold(line);
        Ok(())
    }

    fn hold(&mut self, line: Line) {
        if self.held_lines == 0 {
            self.held.clear();
            self.first_number = line.number;
        } else {
            self.held.push(b'\n');
        }
        self.held.extend(line.text);
        self.held_lines += 1;
        self.is_ended = line.is_ended;
    }

    /// Gives up on the open quote, and hands over each held line as a record.
    pub fn release(&mut self, emit: &mut impl FnMut(Line) -> Result<()>) -> Result<()> {
        let count = std::mem::take(&mut self.held_lines);
        let mut held = lines(&self.held);
        for place in 0..count {
            let text = held.next().unwrap_or_default();
            let is_ended = self.is_ended || place + 1 < count;
            emit(Line { text, number: self.first_number + place as u64, is_ended })?;
        }
        Ok(())
    }
}

/// Returns how a line ends that begins inside quotes.
fn continue_quote(line: &[u8]) -> Ending {
    let Some(place) = closing_quote(line) else { return Ending::Open };
    let before = &line[..place];
    let after = &line[place + 1..];
    let opens_cell = matches!(before, [.., b',' | b';' | b'\t']);
    let ends_cell = after.first().is_none_or(|byte| is_separator(*byte));
    if opens_cell || !ends_cell {
        Ending::Stray
    } else if leaves_quote_open(after) {
        Ending::Open
    } else {
        Ending::Closed
    }
}

/// Returns whether a cell begins with a quote that the line does not close.
fn leaves_quote_open(mut line: &[u8]) -> bool {
    while let Some(place) = memchr::memchr(b'"', line) {
        let opens_cell = line[..place].last().is_none_or(|byte| is_separator(*byte));
        line = &line[place + 1..];
        if opens_cell {
            let Some(end) = closing_quote(line) else { return true };
            line = &line[end + 1..];
        }
    }
    false
}
