//! The lines of an input deck: keywords with their parameters, and the data between them.

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::source::Source;
use crate::limits::{INCLUDE_DEPTH, exceeded};
use crate::sink::Sink;
use crate::text::decode;

/// Files that each include the next twice would otherwise never end.
const MOST_INCLUDES: usize = 10_000;

/// A keyword and its parameters. Neither case nor blanks count in their names.
pub struct Keyword {
    pub name: String,
    parameters: Vec<(String, String)>,
}

impl Keyword {
    fn parse(line: &[u8]) -> Self {
        let line = decode(&line[1..]);
        let plain = |name: &str| name.replace(char::is_whitespace, "").to_ascii_uppercase();
        let mut is_quoted = false;
        let mut parts = line.split(|character| {
            is_quoted ^= character == '"';
            character == ',' && !is_quoted
        });
        let parameter = |part: &str| {
            let (name, value) = part.split_once('=').unwrap_or((part, ""));
            (plain(name), value.trim().trim_matches('"').to_string())
        };
        Self {
            name: plain(parts.next().unwrap_or_default()),
            parameters: parts.map(parameter).collect(),
        }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|(own, _)| own == name).map(|(_, value)| &value[..])
    }
}

pub trait Reader {
    fn keyword(&mut self, keyword: &Keyword) -> Result<()>;

    /// Takes the cells of a line, of which there is at least one.
    fn data(&mut self, cells: &[&[u8]]) -> Result<()>;
}

/// Hands every line to the reader, with those of an included file in its place.
pub fn read(input: &mut Input, reader: &mut impl Reader, sink: &Sink) -> Result<()> {
    read_within(input, reader, 0, &mut 0, sink)
}

fn read_within(
    input: &mut Input,
    reader: &mut impl Reader,
    depth: usize,
    includes: &mut usize,
    sink: &Sink,
) -> Result<()> {
    let mut begun = Vec::new();
    while let Some(line) = input.line()? {
        let text = line.text.trim_ascii();
        if text.is_empty() || text.starts_with(b"**") {
            continue;
        }
        // A keyword that ends in a comma goes on, unless what follows is no parameter.
        let goes_on = !begun.is_empty() && text[0].is_ascii_alphabetic() && text.contains(&b'=');
        let mut outcome = Ok(());
        if !begun.is_empty() && !goes_on {
            outcome = keyword(&std::mem::take(&mut begun), reader, depth, includes, sink);
        }
        outcome = outcome.and_then(|()| {
            if !goes_on && !text.starts_with(b"*") {
                let cells = text.strip_suffix(b",").unwrap_or(text).split(|byte| *byte == b',');
                return reader.data(&Vec::from_iter(cells.map(<[u8]>::trim_ascii)));
            }
            begun.extend(text);
            match text.ends_with(b",") {
                true => sink.check_bytes(begun.len()),
                false => keyword(&std::mem::take(&mut begun), reader, depth, includes, sink),
            }
        });
        outcome.map_err(|error| line.place(error))?;
    }
    if begun.is_empty() { Ok(()) } else { keyword(&begun, reader, depth, includes, sink) }
}

fn keyword(
    line: &[u8],
    reader: &mut impl Reader,
    depth: usize,
    includes: &mut usize,
    sink: &Sink,
) -> Result<()> {
    let keyword = Keyword::parse(line);
    if keyword.name != "INCLUDE" {
        reader.keyword(&keyword)?;
    }
    let name = match (&keyword.name[..], keyword.get("INPUT")) {
        ("INCLUDE" | "NODE" | "ELEMENT", Some(name)) => name,
        ("INCLUDE", None) => return Err(Error::new("*INCLUDE needs INPUT=FILE")),
        _ => return Ok(()),
    };
    *includes += 1;
    if depth >= INCLUDE_DEPTH || *includes > MOST_INCLUDES {
        return Err(exceeded(format!("{MOST_INCLUDES} included files, {INCLUDE_DEPTH} deep")));
    }
    let path = sink.neighbour(name)?;
    let outcome = read_within(&mut sink.open(&path, false)?, reader, depth + 1, includes, sink);
    outcome.map_err(|error| error.in_source(&Source::File(path).name()))
}
