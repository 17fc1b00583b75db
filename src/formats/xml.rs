//! XML, as a stream of tags or as a tree. Only the five predefined entities are expanded, and a
//! document type is never read.

use crate::error::{Error, Result};
use crate::input::cursor::on_line_at;
use crate::limits::check_nesting;
use crate::text::{excerpt, quoted};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;
use std::str::FromStr;

/// The most characters of the parser's message that an error repeats. Messages quote names, which
/// may be of any length.
const LONGEST_CAUSE: usize = 160;

/// Decodes the bytes as UTF-8 if they are that, and otherwise as Latin-1.
pub fn as_text(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

pub enum Node<'a> {
    Start(Tag<'a>),
    End,
    Text(Cow<'a, str>),
}

pub struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    /// Returns the tag's name, without its namespace.
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// Returns the name and the value of each attribute. A name is without its namespace.
    pub fn attributes(&self) -> impl Iterator<Item = Result<(&str, Cow<'_, str>)>> {
        let mut attributes = self.0.attributes();
        // Looking for a repeated name takes time in the square of their number.
        attributes.with_checks(false);
        attributes.map(|attribute| {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            Ok((attribute.key.local_name().into_inner(), value))
        })
    }

    pub fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        for attribute in self.attributes() {
            let (own, value) = attribute?;
            if own == name {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    pub fn parsed<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.attribute(name)?.map(|value| parse(name, &value)).transpose()
    }

    pub fn needed<T: FromStr>(&self, name: &str) -> Result<T> {
        self.parsed(name)?.ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(&self, what: &str) -> Error {
        Error::new(format!("{} has no `{what}`", quoted(self.name().as_bytes())))
    }

    /// Parses an attribute that holds `COUNT` finite numbers, between blanks.
    pub fn numbers<const COUNT: usize>(&self, name: &str) -> Result<Option<[f64; COUNT]>> {
        let Some(text) = self.attribute(name)? else { return Ok(None) };
        let finite = |word: &str| word.parse::<f64>().ok().filter(|number| number.is_finite());
        let numbers: Option<Vec<f64>> = text.split_ascii_whitespace().map(finite).collect();
        match numbers.and_then(|numbers| numbers.try_into().ok()) {
            Some(numbers) => Ok(Some(numbers)),
            None => Err(Error::new(format!("`{name}` is not {COUNT} numbers"))),
        }
    }
}

/// Parses `value`, which is that of the attribute `name`.
pub fn parse<T: FromStr>(name: &str, value: &str) -> Result<T> {
    let fault = |_| Error::new(format!("`{name}` cannot be {}", quoted(value.as_bytes())));
    value.trim().parse().map_err(fault)
}

fn malformed(error: impl std::fmt::Display) -> Error {
    let cause = excerpt(error.to_string().as_bytes(), LONGEST_CAUSE);
    Error::new(format!("the XML is malformed: {cause}"))
}

pub struct Stream<'a> {
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    /// The offset at which the last node begins.
    offset: usize,
    depth: usize,
}

impl<'a> Stream<'a> {
    pub fn new(text: &'a str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { text, reader, offset: 0, depth: 0 }
    }

    /// Returns how many elements are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Puts an error at the last node.
    pub fn place(&self, error: Error) -> Error {
        on_line_at(error, self.text.as_bytes(), self.offset)
    }

    /// Returns the next node, or `None` at the end of the text, even in the middle of a tag.
    pub fn next(&mut self) -> Result<Option<Node<'a>>> {
        loop {
            self.offset = self.reader.buffer_position() as usize;
            let node = match self.reader.read_event() {
                Ok(Event::Start(tag)) => {
                    self.depth += 1;
                    check_nesting(self.depth).map_err(|error| self.place(error))?;
                    Node::Start(Tag(tag))
                }
                Ok(Event::End(_)) => {
                    self.depth -= 1;
                    Node::End
                }
                Ok(Event::Text(text)) => Node::Text(text.into_inner()),
                Ok(Event::CData(text)) => Node::Text(text.into_inner()),
                Ok(Event::GeneralRef(name)) => {
                    Node::Text(format!("&{};", name.into_inner()).into())
                }
                Ok(Event::Eof) => return Ok(None),
                Ok(_) => continue,
                Err(_) if self.text.get(self.offset..).is_some_and(|rest| !rest.contains('>')) => {
                    return Ok(None);
                }
                Err(error) => return Err(self.place(malformed(error))),
            };
            return Ok(Some(node));
        }
    }
}

pub struct Element<'a> {
    pub tag: Tag<'a>,
    pub children: Vec<Element<'a>>,
    /// The text that is directly inside the element.
    pub text: Cow<'a, str>,
    /// Whether the element is closed before the document ends.
    pub is_closed: bool,
    pub document: &'a str,
    /// The place in the document at which the element begins.
    pub offset: usize,
}

impl<'a> Element<'a> {
    /// Parses a document, and returns its outermost element.
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut stream = Stream::new(text);
        while let Some(node) = stream.next()? {
            if let Node::Start(tag) = node {
                return Self::read(tag, &mut stream);
            }
        }
        Err(Error::new("there is no XML element in the input"))
    }

    fn read(tag: Tag<'a>, stream: &mut Stream<'a>) -> Result<Self> {
        let mut element = Self {
            tag,
            children: Vec::new(),
            text: "".into(),
            is_closed: false,
            document: stream.text,
            offset: stream.offset,
        };
        while !element.is_closed
            && let Some(node) = stream.next()?
        {
            match node {
                Node::Start(tag) => element.children.push(Self::read(tag, stream)?),
                Node::End => element.is_closed = true,
                Node::Text(text) if text.trim_ascii().is_empty() => {}
                Node::Text(text) if element.text.is_empty() => element.text = text,
                Node::Text(text) => element.text.to_mut().push_str(&text),
            }
        }
        Ok(element)
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.tag.name() == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.all(name).next()
    }

    pub fn place(&self, error: Error) -> Error {
        Self::place_at(error, self.document, self.offset)
    }

    /// Puts an error at the element that begins at `offset`, unless it has a place.
    pub fn place_at(error: Error, document: &str, offset: usize) -> Error {
        if error.is_placed() { error } else { on_line_at(error, document.as_bytes(), offset) }
    }
}
