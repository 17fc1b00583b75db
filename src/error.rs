//! Errors that name the place and the cause.

use crate::text::{excerpt, printable};
use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

const LONGEST_QUOTE: usize = 100;

/// Why input could not be read. It displays as `FILE:LINE: cause`, followed by the line and a hint
/// where there are any, and never holds a control character from the input.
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
    /// More text on the line might have made it right.
    Unfinished,
    /// Not to be skipped, even in a live view.
    Fatal,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), ..Details::default() }))
    }

    pub(crate) fn hint(mut self, hint: impl Into<Option<String>>) -> Self {
        self.0.hint = hint.into();
        self
    }

    pub(crate) fn or_hint(mut self, hint: String) -> Self {
        self.0.hint.get_or_insert(hint);
        self
    }

    pub(crate) fn unfinished(mut self) -> Self {
        self.0.kind = Kind::Unfinished;
        self
    }

    pub(crate) fn fatal(mut self) -> Self {
        self.0.kind = Kind::Fatal;
        self
    }

    pub(crate) fn skippable(mut self) -> Self {
        self.0.kind = Kind::Wrong;
        self
    }

    pub(crate) fn is_unfinished(&self) -> bool {
        self.0.kind == Kind::Unfinished
    }

    pub(crate) fn is_fatal(&self) -> bool {
        self.0.kind == Kind::Fatal
    }

    /// Places it, unless it has a place already, as one from an included file does.
    pub(crate) fn on_line(mut self, number: u64, text: &[u8]) -> Self {
        if self.0.place.is_none() && self.0.source.is_none() {
            self.0.place = Some(Place::Line(number));
            self.0.quote = Some(excerpt(text, LONGEST_QUOTE)).filter(|quote| !quote.is_empty());
        }
        self
    }

    /// For a line that was numbered within a piece of the input.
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

    /// On one line, without the quote.
    pub(crate) fn summary(&self) -> String {
        let hint =
            self.0.hint.as_ref().map_or(String::new(), |hint| format!("; {}", printable(hint)));
        self.headline() + &hint
    }

    fn headline(&self) -> String {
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
        self.0.hint.iter().try_for_each(|hint| write!(formatter, "\n  hint: {}", printable(hint)))
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let text = error.to_string();
        Self::new(text.split(" (os error").next().unwrap_or(&text)).fatal()
    }
}
