//! Legacy `.vtk` files, of versions 1 to 5.1: a header, the geometry, and then its attributes.

mod arrays;
mod attributes;
mod geometry;
mod keywords;

use super::data;
use crate::error::{Error, Result};
use crate::formats::whole::read_to_end;
use crate::input::buffer::{Input, words};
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
    let cursor = &mut Cursor::new(read_to_end(input, sink)?);
    let geometry = read_header(cursor).and_then(|()| geometry::read(cursor, sink));
    let mut draft = geometry.map_err(|error| cursor.place(error))?;
    match read_attributes(cursor, &mut draft.dataset, sink) {
        Err(error) if error.is_unfinished() => {
            sink.warn(cursor.place(error).hint("showing what is whole"))
        }
        result => result.map_err(|error| cursor.place(error))?,
    }
    data::add_to(draft, sink)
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
    let is_encoding =
        |word: &[u8]| [&b"ASCII"[..], b"BINARY"].iter().any(|it| it.eq_ignore_ascii_case(word));
    for _ in 0..MOST_HEADER_LINES {
        let mut within = cursor.clone();
        let Some(line) = cursor.line() else { break };
        let Some(first) = words(line).next().filter(|word| is_encoding(word)) else { continue };
        // If neither keyword follows, this line was the title.
        let begins_data = |cursor: &Cursor| {
            matches!(next_keyword(&mut cursor.clone()).as_deref(), Some(b"DATASET" | b"FIELD"))
        };
        within.word();
        if !begins_data(cursor) && !is_a_title(line) && begins_data(&within) {
            *cursor = within;
        }
        if begins_data(cursor) {
            cursor.order = first.eq_ignore_ascii_case(b"BINARY").then_some(ByteOrder::Big);
            return Ok(());
        }
    }
    Err(Error::new("the VTK header does not end in `ASCII` or `BINARY`, and then `DATASET`"))
}
