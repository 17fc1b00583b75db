//! Legacy `.vtk` files, of versions 1 to 5.1: a header, the geometry, and then its attributes.

mod arrays;
mod geometry;

use super::data::{Array, Data, Use};
use crate::error::{Error, Result};
use crate::formats::whole::read_to_end;
use crate::input::buffer::{Input, words};
use crate::input::cursor::Cursor;
use crate::input::number::count;
use crate::input::scalar::ByteOrder;
use crate::scene::Location;
use crate::sink::Sink;
use crate::text::{Named, quoted};
use arrays::Type;

const SIGNATURE: &[u8] = b"# vtk";
/// The title is one line, but may be missing or have blank lines around it.
const MOST_HEADER_LINES: usize = 8;
const LOOKUP_TABLE_CHANNELS: usize = 4;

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
    let mut data = geometry.map_err(|error| cursor.place(error))?;
    match read_attributes(cursor, &mut data, sink) {
        Err(error) if error.is_unfinished() => {
            sink.warn(cursor.place(error).hint("showing what is whole"))
        }
        result => result.map_err(|error| cursor.place(error))?,
    }
    data.add_to(sink)
}

fn read_header(cursor: &mut Cursor) -> Result<()> {
    let is_encoding =
        |word: &[u8]| [&b"ASCII"[..], b"BINARY"].iter().any(|it| it.eq_ignore_ascii_case(word));
    for _ in 0..MOST_HEADER_LINES {
        let Some(line) = cursor.line() else { break };
        let Some(first) = words(line).next().filter(|word| is_encoding(word)) else { continue };
        // Otherwise it was the title.
        if matches!(next_keyword(&mut cursor.clone()).as_deref(), Some(b"DATASET" | b"FIELD")) {
            cursor.order = first.eq_ignore_ascii_case(b"BINARY").then_some(ByteOrder::Big);
            return Ok(());
        }
    }
    Err(Error::new("the VTK header does not end in `ASCII` or `BINARY`, and then `DATASET`"))
}

/// In capitals. VTK has no comments, but people write them.
fn next_keyword(cursor: &mut Cursor) -> Option<Vec<u8>> {
    loop {
        match cursor.word()? {
            [b'#', ..] => _ = cursor.line(),
            word => return Some(word.to_ascii_uppercase()),
        }
    }
}

fn unknown_keyword(word: &[u8]) -> Error {
    Error::new(format!("expected a VTK keyword, found {}", quoted(word)))
        .hint("a count before it may be wrong")
}

/// Blanks and other odd bytes in it are written as `%20` and the like.
fn read_name(cursor: &mut Cursor) -> Result<Vec<u8>> {
    Ok(percent_encoding::percent_decode(cursor.needed_word("a name")?).collect())
}

fn read_attributes(cursor: &mut Cursor, data: &mut Data, sink: &Sink) -> Result<()> {
    let mut location = Location::Points;
    while let Some(keyword) = next_keyword(cursor) {
        let rows = data.count(location);
        let mut add = |array: Array| {
            if let Err(error) = data.add_array(location, array) {
                sink.warn(error.hint("it is left out"));
            }
            sink.check_bytes(data.bytes())
        };
        match &keyword[..] {
            b"FIELD" => read_field_data(cursor, add)?,
            b"LOOKUP_TABLE" => {
                read_name(cursor)?;
                arrays::colors(cursor.count("colour")? * LOOKUP_TABLE_CHANNELS, cursor)?;
            }
            b"POINT_DATA" | b"CELL_DATA" => {
                location =
                    if keyword == b"POINT_DATA" { Location::Points } else { Location::Cells };
                let stated = cursor.count("row")?;
                let found = data.count(location);
                if stated != found {
                    let what = location.name();
                    return Err(Error::new(format!(
                        "this is data for {stated} {what}, but there are {found}"
                    )));
                }
            }
            _ => read_attribute(&keyword, rows, cursor)?.map_or(Ok(()), &mut add)?,
        }
    }
    Ok(())
}

/// `None` if it is not of numbers.
fn read_attribute(keyword: &[u8], rows: usize, cursor: &mut Cursor) -> Result<Option<Array>> {
    let (usual_components, usage) = match keyword {
        b"SCALARS" | b"COLOR_SCALARS" => (1, Use::Active),
        b"VECTORS" => (3, Use::Unstated),
        b"TENSORS" => (9, Use::Unstated),
        b"TENSORS6" => (6, Use::Unstated),
        b"NORMALS" => (3, Use::Auxiliary),
        b"TEXTURE_COORDINATES" | b"GLOBAL_IDS" | b"PEDIGREE_IDS" | b"EDGE_FLAGS" => {
            (1, Use::Auxiliary)
        }
        _ if cursor.rest().is_empty() => return Err(unknown_keyword(keyword).unfinished()),
        _ => return Err(unknown_keyword(keyword)),
    };
    let name = read_name(cursor)?;
    let mut components = match keyword {
        b"COLOR_SCALARS" | b"TEXTURE_COORDINATES" => cursor.count("component")?,
        _ => usual_components,
    };
    let values = if keyword == b"COLOR_SCALARS" {
        Some(arrays::colors(rows.saturating_mul(components), cursor)?)
    } else {
        let element_type = Type::read(cursor)?;
        if keyword == b"SCALARS" {
            components = end_scalars_heading(cursor)?;
        }
        element_type.values(rows, components, cursor)?
    };
    Ok(values.map(|values| Array { name, components, values, usage }))
}

/// Returns the number of components. Both it and the lookup table may be left out.
fn end_scalars_heading(cursor: &mut Cursor) -> Result<usize> {
    let rest_of_line = cursor.clone().line().unwrap_or_default();
    let is_counted = words(rest_of_line).next().is_some_and(|word| count(word).is_ok());
    let components = if is_counted { cursor.count("component")? } else { 1 };
    if cursor.keyword("LOOKUP_TABLE") {
        read_name(cursor)?;
    }
    Ok(components)
}

fn read_field_data(cursor: &mut Cursor, mut add: impl FnMut(Array) -> Result<()>) -> Result<()> {
    read_name(cursor)?;
    for _ in 0..cursor.count("array")? {
        let name = read_name(cursor)?;
        if name == b"NULL_ARRAY" {
            continue;
        }
        let components = cursor.count("component")?;
        let tuples = cursor.count("tuple")?;
        if let Some(values) = Type::read(cursor)?.values(tuples, components, cursor)? {
            add(Array { name, components, values, usage: Use::Unstated })?;
        }
    }
    Ok(())
}
