//! The log, which keeps the newest errors and warnings from reading, and a producer's messages.

use crate::error::Error;
use crate::text::{decode, fitted};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MOST_ENTRIES: usize = 1000;
/// The most bytes that are kept of one line from a producer.
const LONGEST_LINE: usize = 1000;

/// A handle to the log. Its clones share the entries.
#[derive(Clone, Debug, Default)]
pub struct Log(Arc<Mutex<Entries>>);

#[derive(Debug, Default)]
pub struct Entries {
    pub newest: VecDeque<Entry>,
    /// The number of older entries that have been dropped.
    pub dropped: u64,
    /// A producer's line so far, and whether the next character starts it afresh.
    line: Vec<u8>,
    has_returned: bool,
    /// The number of lines that the present run has written.
    pub said: u64,
}

#[derive(Debug)]
pub enum Entry {
    Warning(Error),
    Skipped(Error),
    Failure(Error),
    /// A line of a producer's standard error.
    Said(String),
    /// A notice that a producer has begun or ended.
    Event(String),
}

impl Entry {
    /// Returns the entry as text, which is printable except for its line ends.
    pub fn text(&self) -> String {
        match self {
            Self::Warning(warning) => format!("warning: {}", warning.summary()),
            Self::Skipped(error) => format!("skipped: {error}"),
            Self::Failure(error) => format!("error: {error}"),
            Self::Said(line) => line.clone(),
            Self::Event(event) => format!("[{event}]"),
        }
    }
}

impl Log {
    pub fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(&self, entry: Entry) {
        self.entries().add(entry);
    }
}

impl Entries {
    fn add(&mut self, entry: Entry) {
        if self.newest.len() == MOST_ENTRIES {
            self.newest.pop_front();
            self.dropped += 1;
        }
        self.newest.push_back(entry);
    }

    /// Takes a piece of a producer's standard error. A progress bar, which rewrites its line after
    /// a carriage return, stays one line.
    pub fn hear(&mut self, bytes: &[u8]) {
        for byte in bytes {
            match byte {
                b'\n' => self.end_line(),
                b'\r' => self.has_returned = true,
                _ if std::mem::take(&mut self.has_returned) => self.line = vec![*byte],
                _ if self.line.len() < LONGEST_LINE => self.line.push(*byte),
                _ => {}
            }
        }
    }

    /// Returns the line that the producer is still writing.
    pub fn unfinished(&self) -> Option<String> {
        (!self.line.is_empty()).then(|| self.line_text())
    }

    /// Notes that a run has begun or ended.
    pub fn announce(&mut self, event: String) {
        if !self.line.is_empty() {
            self.end_line();
        }
        self.add(Entry::Event(event));
    }

    /// Returns the last lines of the present run, up to `most` of them.
    pub fn last_said(&self, most: usize) -> Vec<String> {
        let said = self.newest.iter().rev().filter(|entry| matches!(entry, Entry::Said(_)));
        let finished = said.take(self.said as usize).map(Entry::text);
        let mut lines: Vec<_> = self.unfinished().into_iter().chain(finished).take(most).collect();
        lines.reverse();
        lines
    }

    /// Returns the last line of the present run that is not blank.
    pub fn last_words(&self) -> Option<String> {
        /// Tracebacks end in no more blank lines than this.
        const LINES_TRIED: usize = 8;
        self.last_said(LINES_TRIED).into_iter().rfind(|line| !line.trim().is_empty())
    }

    fn end_line(&mut self) {
        self.add(Entry::Said(self.line_text()));
        self.line.clear();
        self.said += 1;
    }

    fn line_text(&self) -> String {
        // The cut may have fallen inside a character.
        let whole = match std::str::from_utf8(&self.line) {
            Err(error) if error.error_len().is_none() => &self.line[..error.valid_up_to()],
            _ => &self.line,
        };
        fitted(&decode(&without_colors(whole)), LONGEST_LINE - 1)
    }
}

/// Removes colour codes. Some programs colour their messages even in a pipe, and the codes would
/// litter the log.
fn without_colors(mut line: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    while let [first, rest @ ..] = line {
        let after_code = line.strip_prefix(b"\x1b[").and_then(|code| {
            let end = code.iter().position(|byte| !matches!(byte, b'0'..=b';'))?;
            code[end..].strip_prefix(b"m")
        });
        plain.extend(after_code.is_none().then_some(first));
        line = after_code.unwrap_or(rest);
    }
    plain
}
