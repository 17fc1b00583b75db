//! The bytes of a file, which are fetched as each array is read. Only its tags are held.

use crate::error::Result;
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::cursor::Supply;
use crate::input::seekable::Seekable;
use crate::sink::Sink;
use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;

/// A text of this length is left in the file.
const LONG_TEXT_BYTES: usize = 1 << 12;
/// The word that stands for such a text is this, its start, a dash and its end. No number begins so,
/// nor does base64.
const STAND_IN: char = '@';
const TEXT_BYTES_AT_ONCE: usize = 1 << 16;

pub enum Contents<'a> {
    /// A pipe or a compressed file cannot be read out of order.
    Held(&'a [u8]),
    InFile(RefCell<Seekable>),
}

/// A file's XML, with a stand-in for each long text.
pub struct Outline {
    pub xml: Vec<u8>,
    /// The offset of the data that is appended to the XML, after an underscore.
    pub appended_at: u64,
}

impl<'a> Contents<'a> {
    pub fn of(input: &'a mut Input, sink: &Sink) -> Result<Self> {
        Ok(match sink.seekable(input) {
            Some(file) => Self::InFile(file.into()),
            None => Self::Held(read_to_end(input, sink)?),
        })
    }

    pub fn outline(&self, sink: &Sink) -> Result<Outline> {
        match self {
            Self::Held(bytes) => outline(&mut Input::new(Box::new(*bytes)), sink),
            Self::InFile(file) => {
                outline(&mut Input::new(Box::new(file.borrow_mut().rewound()?)), sink)
            }
        }
    }

    /// Returns the part of a range that the file has.
    pub fn within(&'a self, range: Range<u64>) -> Stretch<'a> {
        let within = |length: u64| range.start.min(range.end).min(length)..range.end.min(length);
        match self {
            Self::Held(bytes) => {
                let Range { start, end } = within(bytes.len() as u64);
                Stretch::Held(&bytes[start as usize..end as usize])
            }
            Self::InFile(file) => Stretch::InFile(file, within(file.borrow().length)),
        }
    }

    /// Returns the text of an element of the outline, with each stand-in replaced. If that takes
    /// a copy, it is made in `joined`.
    pub fn text(
        &'a self,
        text: &'a str,
        joined: &'a mut Vec<u8>,
        sink: &Sink,
    ) -> Result<Stretch<'a>> {
        let stood_for = |word: &str| {
            let (start, end) = word.strip_prefix(STAND_IN)?.split_once('-')?;
            Some(self.within(start.parse().ok()?..end.parse().ok()?))
        };
        if let Some(whole) = stood_for(text.trim_ascii()) {
            return Ok(whole);
        }
        if !text.contains(STAND_IN) {
            return Ok(Stretch::Held(text.trim_ascii().as_bytes()));
        }
        // A comment has cut the text in pieces.

        for word in text.split_ascii_whitespace() {
            let mut piece = stood_for(word).unwrap_or(Stretch::Held(word.as_bytes()));
            sink.check_bytes(joined.len().saturating_add(piece.len()))?;
            joined.extend(&*piece.take(piece.len(), sink)?);
            joined.push(b' ');
        }
        Ok(Stretch::Held(joined))
    }
}

fn outline(input: &mut Input, sink: &Sink) -> Result<Outline> {
    let mut xml = Vec::new();
    while copy_through(b'<', input, &mut xml, sink)? {
        let tag_start = xml.len();
        copy_through(b'>', input, &mut xml, sink)?;
        let tag = &xml[tag_start..];
        if tag.starts_with(b"AppendedData") {
            copy_through(b'_', input, &mut xml, sink)?;
            break;
        }
        let is_of_an_element = !tag.starts_with(b"!") && !tag.starts_with(b"?");
        if is_of_an_element && is_a_long_text_next(input)? {
            leave_text(input, &mut xml, sink)?;
        }
    }
    Ok(Outline { xml, appended_at: input.offset() })
}

/// Copies up to and with the next `mark`. Returns false if the input ends first.
fn copy_through(mark: u8, input: &mut Input, xml: &mut Vec<u8>, sink: &Sink) -> Result<bool> {
    loop {
        let arrived = input.peek(1)?;
        let end = memchr::memchr(mark, arrived).map(|place| place + 1);
        let length = end.unwrap_or(arrived.len());
        xml.extend(&arrived[..length]);
        input.consume(length);
        sink.check_bytes(xml.len())?;
        if end.is_some() || length == 0 {
            return Ok(end.is_some());
        }
    }
}

/// A quote or a `>` would mean that the last `>` was within an attribute's value.
fn is_a_long_text_next(input: &mut Input) -> Result<bool> {
    let start = input.peek(LONG_TEXT_BYTES)?.get(..LONG_TEXT_BYTES);
    Ok(start.is_some_and(|start| memchr::memchr3(b'<', b'>', b'"', start).is_none()))
}

/// Passes over a text, and copies only its line endings, so that later lines keep their numbers.
fn leave_text(input: &mut Input, xml: &mut Vec<u8>, sink: &Sink) -> Result<()> {
    let start = input.offset();
    loop {
        let arrived = input.peek(1)?;
        let text = &arrived[..memchr::memchr(b'<', arrived).unwrap_or(arrived.len())];
        xml.extend(memchr::memchr2_iter(b'\n', b'\r', text).map(|ending| text[ending]));
        let length = text.len();
        if length == 0 {
            xml.extend(format!(" {STAND_IN}{start}-{} ", input.offset()).bytes());
            return Ok(());
        }
        input.consume(length);
        sink.check_bytes(xml.len())?;
    }
}

/// Bytes that are yet to be read.
#[derive(Clone)]
pub enum Stretch<'a> {
    Held(&'a [u8]),
    InFile(&'a RefCell<Seekable>, Range<u64>),
}

impl<'a> Stretch<'a> {
    pub fn len(&self) -> usize {
        match self {
            Self::Held(bytes) => bytes.len(),
            Self::InFile(_, range) => (range.end - range.start) as usize,
        }
    }

    /// Takes `most` bytes, or as many as there are.
    pub fn take(&mut self, most: usize, sink: &Sink) -> Result<Cow<'a, [u8]>> {
        sink.options.check_wanted()?;
        let count = most.min(self.len());
        Ok(match self {
            Self::Held(bytes) => bytes.split_off(..count).unwrap_or_default().into(),

            Self::InFile(file, range) => {
                sink.check_bytes(count)?;
                let bytes = file.borrow_mut().bytes(range.start, count as u64)?;
                sink.note_read(count);
                range.start += count as u64;
                bytes.into()
            }
        })
    }
}

/// A stretch of numbers in text, for a cursor.
pub struct Text<'a>(pub Stretch<'a>, pub &'a Sink<'a>);

impl Supply for Text<'_> {
    fn append_to(&mut self, window: &mut Vec<u8>) -> Result<bool> {
        let bytes = self.0.take(TEXT_BYTES_AT_ONCE, self.1)?;
        window.extend(&*bytes);
        Ok(!bytes.is_empty())
    }

    fn check_room(&self, bytes: usize) -> Result<()> {
        self.1.check_bytes(bytes)
    }
}
