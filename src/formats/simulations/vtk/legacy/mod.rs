//! Legacy `.vtk` files, of versions 1 to 5.1: a header, the geometry, and then its attributes.

mod arrays;
mod attributes;
mod geometry;
mod keywords;

use crate::error::{Error, Result};
use crate::formats::dataset::draft::{self, Draft};
use crate::formats::whole::read_in_order;
use crate::input::buffer::{Input, first_word_is, words};
use crate::input::cursor::Cursor;
use crate::input::number::is_one_of;
use crate::input::scalar::ByteOrder;
use crate::sink::Sink;
use attributes::read_attributes;
use keywords::next_keyword;

const SIGNATURE: &[u8] = b"# vtk";
/// The most lines in a header. The title is one line, but may be missing or have blank lines around
/// it.
const MOST_HEADER_LINES: usize = 8;

pub fn is_head(head: &[u8]) -> bool {
    let mut words = words(head);
    head.trim_ascii_start()
        .get(..SIGNATURE.len())
        .is_some_and(|it| it.eq_ignore_ascii_case(SIGNATURE))
        && words.nth(2).is_some_and(|word| word.eq_ignore_ascii_case(b"DataFile"))
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let length = sink.seekable(input).map(|file| file.length);
    let draft = read_in_order(input, sink, |cursor| read_draft(length, cursor, sink))?;
    draft::add_to(draft, sink)
}

fn read_draft(length: Option<u64>, cursor: &mut Cursor, sink: &Sink) -> Result<Draft> {
    let geometry = read_header(cursor).and_then(|()| geometry::read(length, cursor, sink));
    let mut draft = geometry.map_err(|error| cursor.place(error))?;
    match read_attributes(cursor, &mut draft, sink).map_err(|error| cursor.place(error)) {
        Err(error) if error.is_unfinished() => sink.warn(error.hint("showing what is whole")),
        result => result?,
    }
    Ok(draft)
}

/// Returns whether a line that begins with the encoding is only a title, as `ASCII field data` is.
fn is_a_title(line: &[u8]) -> bool {
    const DATASETS: [&str; 5] = [
        "POLYDATA",
        "UNSTRUCTURED_GRID",
        "STRUCTURED_GRID",
        "STRUCTURED_POINTS",
        "RECTILINEAR_GRID",
    ];
    !words(line).nth(2).is_some_and(|word| is_one_of(word, &DATASETS))
}

fn read_header(cursor: &mut Cursor) -> Result<()> {
    for _ in 0..MOST_HEADER_LINES {
        let encoding = cursor
            .attempt(|cursor| read_encoding(cursor, true))
            .or_else(|| cursor.attempt(|cursor| read_encoding(cursor, false)));
        if let Some(order) = encoding {
            cursor.order = order;
            return Ok(());
        }
        cursor.line();
    }
    Err(Error::new("the VTK header does not end in `ASCII` or `BINARY`, and then `DATASET`"))
}

/// Reads the encoding, if this line begins with one and the data follows. Otherwise the line is the
/// title. The data is sought on the next line if `ends_its_line`, and else on this one.
fn read_encoding(cursor: &mut Cursor, ends_its_line: bool) -> Option<Option<ByteOrder>> {
    let mut order = None;
    let is_stated = cursor.foresees(|cursor| {
        let line = cursor.line().unwrap_or_default();
        order = first_word_is(line, "BINARY").then_some(ByteOrder::Big);
        (order.is_some() || first_word_is(line, "ASCII")) && (ends_its_line || !is_a_title(line))
    });
    is_stated.then_some(())?;
    if ends_its_line { cursor.line() } else { cursor.word() }?;
    let begins_data = |cursor: &mut Cursor| {
        matches!(next_keyword(cursor).as_deref(), Some(b"DATASET" | b"FIELD"))
    };
    cursor.foresees(begins_data).then_some(order)
}
