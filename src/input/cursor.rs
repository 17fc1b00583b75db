//! Words, lines and numbers, for the formats in which keywords in text announce arrays in text or in
//! binary. Only a window on the input is held.

use super::buffer::{first_bytes, split_line};
use super::number::{count, not_a_number, number};
use super::scalar::{ByteOrder, Scalar};
use crate::error::{Error, Result};
use crate::limits::check_claim;
use crate::scene::Values;
use memchr::memmem;
use std::borrow::Cow;

/// The most of a line that is handed to an error, which quotes less still.
const QUOTED_BYTES: usize = 200;
/// What has been read is dropped once there is this much of it.
const SPENT_BYTES: usize = 1 << 18;
/// An array is read in runs of this many values.
const VALUES_A_RUN: usize = 1 << 15;

/// Where the bytes of a cursor come from.
pub trait Supply {
    /// Appends some bytes. Returns false at the end of the input.
    fn append_to(&mut self, window: &mut Vec<u8>) -> Result<bool>;
    /// Fails if there is no room to hold this many bytes.
    fn check_room(&self, bytes: usize) -> Result<()>;
}

#[derive(Default)]
pub struct Cursor<'a> {
    window: Cow<'a, [u8]>,
    next: usize,
    /// The offset in the window of the last thing that was read.
    last: usize,
    bytes_before: u64,
    lines_before: u64,
    supply: Option<&'a mut dyn Supply>,
    /// The reason that the supply stopped early. To whoever reads, it seems only to have ended.
    failure: Option<Error>,
    is_looking_ahead: bool,
    /// The byte order of binary numbers, or `None` while numbers are text.
    pub order: Option<ByteOrder>,
}

/// A place in an input, which an error can be put at after the window has moved on.
pub enum Spot {
    Byte(u64),
    Line { number: u64, text: Vec<u8> },
}

impl Spot {
    fn in_text(text: &[u8], offset: usize, lines_before: u64) -> Self {
        let before = first_bytes(text, offset);
        let start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |ending| ending + 1);
        let number = lines_before + line_endings(text, start) + 1;
        // On a long line, what is at fault says more than its beginning.
        let start = if before.len() - start > QUOTED_BYTES / 2 { before.len() } else { start };
        Self::Line { number, text: split_line(first_bytes(&text[start..], QUOTED_BYTES)).0.into() }
    }

    pub fn place(&self, error: Error) -> Error {
        match self {
            Self::Byte(offset) => error.at_byte(*offset),
            Self::Line { number, text } => error.on_line(*number, text),
        }
    }
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { window: bytes.into(), ..Self::default() }
    }

    /// Hands `read` a cursor on a supply. If the supply fails, that is the outcome.
    pub fn run<T>(
        supply: &'a mut dyn Supply,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut cursor = Self { supply: Some(supply), ..Self::default() };
        let outcome = read(&mut cursor);
        cursor.failure.map_or(outcome, Err)
    }

    /// Returns the place of the last thing that was read.
    pub fn spot(&self) -> Spot {
        match self.order {
            Some(_) => Spot::Byte(self.bytes_before + self.last as u64),
            None => Spot::in_text(&self.window, self.last, self.lines_before),
        }
    }

    /// Puts an error at the last thing that was read.
    pub fn place(&self, error: Error) -> Error {
        self.failure.clone().unwrap_or_else(|| self.spot().place(error))
    }

    /// Runs `read`, and goes back to where it began if it gives `None`.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.drop_spent();
        let start = (self.next, self.last);
        let was_looking_ahead = std::mem::replace(&mut self.is_looking_ahead, true);
        let outcome = read(self);
        self.is_looking_ahead = was_looking_ahead;
        if outcome.is_none() {
            (self.next, self.last) = start;
        }
        outcome
    }

    /// Returns whether `test` holds of what comes next, and stays where it is.
    pub fn foresees(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut holds = false;
        self.attempt(|cursor| {
            holds = test(cursor);
            None::<()>
        });
        holds
    }

    /// Returns at least the next `count` bytes, or all that are left.
    #[inline]
    pub fn peek(&mut self, count: usize) -> &[u8] {
        while self.window.len() - self.next < count && self.read_more() {}
        &self.window[self.next..]
    }

    pub fn has_ended(&mut self) -> bool {
        self.peek(1).is_empty()
    }

    /// Returns the last word or the last bytes that were read.
    #[inline]
    pub fn last(&self) -> &[u8] {
        &self.window[self.last..self.next]
    }

    /// Moves past any blanks, and returns the next byte. If only blanks are left, it does not move.
    #[inline]
    pub fn skip_blanks(&mut self) -> Option<u8> {
        self.next += self.distance_to(|byte| byte > b' ')?;
        Some(self.window[self.next])
    }

    /// Reads up to the first byte that `is_end`, or to the end of the input.
    #[inline]
    pub fn take_until(&mut self, is_end: impl Fn(u8) -> bool) -> &[u8] {
        self.drop_spent();
        // An error may quote what follows.
        self.peek(QUOTED_BYTES);
        let length = self.distance_to(is_end).unwrap_or(self.window.len() - self.next);
        self.advance(length)
    }

    /// Reads the next word, on this line or a later one.
    #[inline]
    pub fn word(&mut self) -> Option<&[u8]> {
        self.skip_blanks()?;
        Some(self.take_until(|byte| byte <= b' '))
    }

    /// Reads the next word. If it is missing, the error calls it `what`.
    pub fn needed_word(&mut self, what: &str) -> Result<&[u8]> {
        self.word().ok_or_else(|| Error::new(format!("cut short: {what} is missing")).unfinished())
    }

    /// Takes the next word if it is this one, in either case.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let is_it = |word: &[u8]| word.eq_ignore_ascii_case(keyword.as_bytes());
        self.attempt(|cursor| is_it(cursor.word()?).then_some(())).is_some()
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
    pub fn line(&mut self) -> Option<&[u8]> {
        if self.has_ended() {
            return None;
        }
        let length = self.take_until(|byte| matches!(byte, b'\n' | b'\r')).len();
        self.next += match self.peek(2) {
            [b'\r', b'\n', ..] => 2,
            rest => rest.len().min(1),
        };
        Some(&self.last()[..length])
    }

    /// Returns the word that has just been read, and the rest of its line.
    pub fn line_from_word(&mut self) -> &[u8] {
        self.next = self.last;
        self.line().unwrap_or_default()
    }

    /// Moves to where an array begins. Binary data is on the line after its keyword.
    pub fn begin_array(&mut self) {
        if self.order.is_some() {
            self.line();
        }
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&[u8]> {
        self.drop_spent();
        if self.peek(count).len() < count {
            return Err(cut_short());
        }
        Ok(self.advance(count))
    }

    /// Moves to where `marker` next begins. If it never comes, moves to the end and fails.
    pub fn skip_to(&mut self, marker: &[u8]) -> Result<()> {
        loop {
            let rest = self.peek(2 * marker.len());
            if let Some(distance) = memmem::find(rest, marker) {
                return self.take(distance).map(drop);
            }
            let length = rest.len();
            if length < 2 * marker.len() {
                self.advance(length);
                return Err(cut_short());
            }
            self.take(length - marker.len())?;
        }
    }

    /// Reads one number. `scalar` is its type, if it is binary.
    #[inline]
    pub fn number(&mut self, scalar: Scalar) -> Result<f64> {
        if let Some(order) = self.order {
            return Ok(scalar.read(self.take(scalar.size())?, order));
        }
        match number(self.word().ok_or_else(cut_short)?) {
            Some(number) => Ok(number),
            None if self.has_ended() => Err(cut_short()),
            None => Err(not_a_number(self.last())),
        }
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
        self.picked_values(scalar, count, &mut |run| run)
    }

    /// Reads `count` values, and keeps those that `pick` returns of each run.
    pub fn picked_values(
        &mut self,
        scalar: Scalar,
        count: usize,
        pick: &mut dyn FnMut(Values) -> Values,
    ) -> Result<Values> {
        let mut values = scalar.no_values();
        for start in (0..count).step_by(VALUES_A_RUN) {
            values.append(pick(self.run_of_values(scalar, VALUES_A_RUN.min(count - start))?));
            self.check_room(values.bytes())?;
        }
        Ok(values)
    }

    /// Reads the numbers in the rest of the text, but no more than `most`. It keeps those that `pick`
    /// returns of each run.
    pub fn remaining_values(
        &mut self,
        scalar: Scalar,
        mut most: usize,
        pick: &mut dyn FnMut(Values) -> Values,
    ) -> Result<Values> {
        let mut values = scalar.no_values();
        while most > 0 && self.skip_blanks().is_some() {
            let mut run = scalar.no_values();
            for _ in 0..VALUES_A_RUN.min(most) {
                let Some(word) = self.word() else { break };
                run.push(number(word).ok_or_else(|| not_a_number(word))?);
            }
            most -= run.len();
            values.append(pick(run));
            self.check_room(values.bytes())?;
        }
        Ok(values)
    }

    fn run_of_values(&mut self, scalar: Scalar, count: usize) -> Result<Values> {
        if let Some(order) = self.order {
            return Ok(scalar.values(self.take(count * scalar.size())?, order));
        }
        let mut values = scalar.no_values();
        for _ in 0..count {
            values.push(self.number(scalar)?);
        }
        Ok(values)
    }

    fn check_room(&self, bytes: usize) -> Result<()> {
        self.supply.as_ref().map_or(Ok(()), |supply| supply.check_room(bytes))
    }

    #[inline]
    fn advance(&mut self, count: usize) -> &[u8] {
        self.last = self.next;
        self.next += count;
        self.last()
    }

    #[inline]
    fn distance_to(&mut self, is_it: impl Fn(u8) -> bool) -> Option<usize> {
        let mut searched = 0;
        loop {
            let rest = &self.window[self.next + searched..];
            if let Some(distance) = rest.iter().position(|byte| is_it(*byte)) {
                return Some(searched + distance);
            }
            searched += rest.len();
            if !self.read_more() {
                return None;
            }
        }
    }

    #[cold]
    fn read_more(&mut self) -> bool {
        let Some(supply) = self.supply.as_mut().filter(|_| self.failure.is_none()) else {
            return false;
        };
        let window = self.window.to_mut();
        let outcome = supply.check_room(window.len()).and_then(|()| supply.append_to(window));
        outcome.map_err(|error| self.failure = Some(error)).unwrap_or(false)
    }

    #[inline]
    fn drop_spent(&mut self) {
        if self.last > SPENT_BYTES && self.supply.is_some() && !self.is_looking_ahead {
            self.drop_first(self.last - QUOTED_BYTES);
        }
    }

    #[cold]
    fn drop_first(&mut self, count: usize) {
        self.lines_before += line_endings(&self.window, count);
        self.bytes_before += count as u64;
        self.window.to_mut().drain(..count);
        self.last -= count;
        self.next -= count;
    }
}

fn cut_short() -> Error {
    Error::new("cut short in the middle of its numbers").unfinished()
}

/// Returns how many lines end in the first `length` bytes of `text`. CR LF ends one at its LF.
fn line_endings(text: &[u8], length: usize) -> u64 {
    let feeds = memchr::memchr_iter(b'\n', &text[..length]).count();
    let returns = memchr::memchr_iter(b'\r', &text[..length]);
    (feeds + returns.filter(|at| text.get(at + 1) != Some(&b'\n')).count()) as u64
}

/// Puts an error on the line of `text` that holds this offset.
pub fn on_line_at(error: Error, text: &[u8], offset: usize) -> Error {
    Spot::in_text(text, offset, 0).place(error)
}
