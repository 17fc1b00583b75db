//! Errors and warnings that name the place and the cause.

use crate::text::{excerpt, printable};
use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// The longest quotation of a line, in characters. It is enough to recognise the line, and fits a
/// row or two of a terminal.
const LONGEST_QUOTE: usize = 100;

/// The reason that input could not be read. It displays as `FILE:LINE: cause`, followed by the line
/// and a hint where there are any, and never holds a control character from the input.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    source: Option<String>,
    place: Option<Place>,
    cause: String,
    quote: Option<String>,
    hint: Option<String>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    Line(u64),
    Byte(u64),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Kind {
    #[default]
    Wrong,
    /// The line is incomplete: more text on it might have made it right.
    Unfinished,
    /// One statement asks for too much. A live view can go on without it.
    TooLarge,
    /// The error must not be skipped, even in a live view.
    Fatal,
    /// The input is valid, but has nothing to draw.
    Empty,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), ..Details::default() }))
    }

    /// Adds a hint, which says what to do about the error or, in a warning, what was done.
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Adds a hint, if there is one to add and none yet.
    pub(crate) fn or_hint(mut self, hint: Option<String>) -> Self {
        self.0.hint = self.0.hint.take().or(hint);
        self
    }

    pub(crate) fn unfinished(mut self) -> Self {
        self.0.kind = Kind::Unfinished;
        self
    }

    pub(crate) fn too_large(mut self) -> Self {
        self.0.kind = Kind::TooLarge;
        self
    }

    pub(crate) fn fatal(mut self) -> Self {
        self.0.kind = Kind::Fatal;
        self
    }

    pub(crate) fn about_emptiness(mut self) -> Self {
        self.0.kind = Kind::Empty;
        self
    }

    /// Prefixes the cause with the part of the input that the error is about.
    pub(crate) fn within(mut self, part: impl fmt::Display) -> Self {
        self.0.cause = format!("{part}: {}", self.0.cause);
        self
    }

    pub(crate) fn reason(&self) -> &str {
        &self.0.cause
    }

    pub(crate) fn is_about_emptiness(&self) -> bool {
        self.0.kind == Kind::Empty
    }

    pub(crate) fn is_placed(&self) -> bool {
        self.0.place.is_some() || self.0.source.is_some()
    }

    pub(crate) fn is_unfinished(&self) -> bool {
        self.0.kind == Kind::Unfinished
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.0.kind == Kind::TooLarge
    }

    pub(crate) fn is_fatal(&self) -> bool {
        self.0.kind == Kind::Fatal
    }

    /// Places the error on a line, unless it has a place already, as one from an included file
    /// does.
    pub(crate) fn on_line(mut self, number: u64, text: &[u8]) -> Self {
        if !self.is_placed() {
            self.0.place = Some(Place::Line(number));
            self.0.quote = Some(excerpt(text, LONGEST_QUOTE)).filter(|quote| !quote.is_empty());
        }
        self
    }

    /// Adds `count` to the line number, for a line that was numbered within a piece of the input.
    pub(crate) fn lines_later(mut self, count: u64) -> Self {
        if let Some(Place::Line(number)) = &mut self.0.place {
            *number += count;
        }
        self
    }

    pub(crate) fn at_byte(mut self, offset: u64) -> Self {
        self.0.place.get_or_insert(Place::Byte(offset));
        self
    }

    pub(crate) fn in_source(mut self, name: &str) -> Self {
        self.0.source.get_or_insert_with(|| name.into());
        self
    }

    /// Places the error in a command, unless it is about a file that the command names.
    pub(crate) fn in_command(self, line: &str) -> Self {
        self.in_source(&format!("`{}`", excerpt(line.as_bytes(), LONGEST_QUOTE)))
    }

    /// Returns the place, the cause and the hint, on one line.
    pub(crate) fn summary(&self) -> String {
        match &self.0.hint {
            Some(hint) => format!("{}; {}", self.headline(), printable(hint)),
            None => self.headline(),
        }
    }

    /// Returns the cause and the hint, on one line.
    pub(crate) fn brief(&self) -> String {
        printable(&match &self.0.hint {
            Some(hint) => format!("{}; {hint}", self.0.cause),
            None => self.0.cause.clone(),
        })
    }

    /// Returns the place and the cause.
    pub(crate) fn headline(&self) -> String {
        let Details { source, place, cause, .. } = &*self.0;
        let source = source.as_deref().unwrap_or("input");
        printable(&match place {
            Some(Place::Line(number)) => format!("{source}:{number}: {cause}"),
            Some(Place::Byte(offset)) => format!("{source}: at byte offset {offset}: {cause}"),
            None => format!("{source}: {cause}"),
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.headline())?;
        if let Some(quote) = &self.0.quote {
            write!(formatter, "\n    {quote}")?;
        }
        if let Some(hint) = &self.0.hint {
            write!(formatter, "\n  hint: {}", printable(hint))?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let text = error.to_string();
        let without_number = text.split(" (os error").next().unwrap_or(&text);
        Self::new(without_number).fatal()
    }
}
