//! Gmsh's MSH, versions 2 and 4.1, as text and binary. It is read by hand because the crate for it
//! knows only binary and text 4.1, and no physical names or data.

mod elements;
mod mesh;
mod names;
pub mod parsed;
mod rounding;
mod sections;
pub mod steps;
mod views;

use crate::error::{Error, Result};
use crate::formats::advice::not_read;
use crate::formats::whole::read_in_order;
use crate::input::buffer::{Input, first_word_is};
use crate::input::cursor::Cursor;
use crate::input::number::number;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::sink::Sink;
use crate::text::quoted;
use mesh::Mesh;
use names::read_names;
use sections::Sections;
use views::{Moment, Rows};

const FORMAT: &str = "$MeshFormat";
const OLD_VIEW_FORMAT: &str = "$PostFormat";

#[derive(Clone, Copy, PartialEq)]
enum Version {
    Two,
    FourPointOne,
}

pub fn is_first_line(line: &[u8]) -> bool {
    [FORMAT, OLD_VIEW_FORMAT, "$Comments"].iter().any(|keyword| first_word_is(line, keyword))
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_until(input, None, sink)
}

/// Reads a file with its views as they are at a moment, or else at their last.
fn read_until(input: &mut Input, until: Option<Moment>, sink: &mut Sink) -> Result<()> {
    let mut mesh = Mesh::default();
    let read = |cursor: &mut Cursor| {
        read_sections(cursor, until, &mut mesh, sink).map_err(|error| cursor.place(error))
    };
    match read_in_order(input, sink, read) {
        Err(error) if error.is_unfinished() && mesh.node_tags.len() > 0 => {
            sink.warn(error.hint("showing what is whole"));
        }
        result => result?,
    }
    mesh.add_to(sink)
}

fn read_sections(
    cursor: &mut Cursor,
    until: Option<Moment>,
    mesh: &mut Mesh,
    sink: &Sink,
) -> Result<()> {
    find_format(cursor)?;
    let (mut version, mut size) = read_format(cursor)?;
    end_section(b"MeshFormat", cursor)?;
    while let Some(word) = cursor.word() {
        // Gmsh too passes over whatever stands between sections.
        let Some(name) = word.strip_prefix(b"$").map(<[u8]>::to_vec) else { continue };
        let mut sections = Sections { cursor, mesh, sink, size };
        match (&name.to_ascii_lowercase()[..], version) {
            (b"meshformat", _) => (version, size) = read_format(cursor)?,
            (b"physicalnames", _) => read_names(cursor, mesh)?,
            (b"nodes", Version::Two) => sections.old_nodes(false)?,
            (b"parametricnodes", Version::Two) => sections.old_nodes(true)?,
            (b"elements", Version::Two) => sections.old_elements()?,
            (b"entities", Version::FourPointOne) => sections.entities(false)?,
            (b"partitionedentities", Version::FourPointOne) => sections.entities(true)?,
            (b"nodes", Version::FourPointOne) => sections.nodes()?,
            (b"elements", Version::FourPointOne) => sections.elements()?,
            (b"nodedata", _) => views::read(Rows::Nodes, until, cursor, mesh, sink)?,
            (b"elementdata", _) => views::read(Rows::Elements, until, cursor, mesh, sink)?,
            (b"elementnodedata", _) => {
                views::read(Rows::NodesOfElements, until, cursor, mesh, sink)?
            }
            _ => {
                let heading = cursor.spot();
                cursor
                    .skip_to(&[b"$End", &name[..]].concat())
                    .map_err(|error| heading.place(error))?
            }
        }
        end_section(&name, cursor)?;
        sink.check_bytes(mesh.bytes())?;
    }
    if mesh.element_tags.len() == 0 {
        return Err(Error::new("there are no elements, so the file may be cut short").unfinished());
    }
    Ok(())
}

/// Moves past the first `$MeshFormat`.
fn find_format(cursor: &mut Cursor) -> Result<()> {
    while !cursor.keyword(FORMAT) {
        if cursor.keyword(OLD_VIEW_FORMAT) {
            let advice = "open it in Gmsh, and export the view as mesh-based or parsed";
            return Err(not_read("a Gmsh view in the legacy format", advice));
        }
        // A line is skipped from its first word, or each blank line would be scanned from every one
        // before it.
        if cursor.word().is_none() {
            let advice = "only Gmsh's `.msh` is read, and not Fluent's or another program's";
            return Err(Error::new(format!("there is no `{FORMAT}`")).hint(advice));
        }
        cursor.line_from_word();
    }
    Ok(())
}

/// Reads what `$MeshFormat` holds, and returns the version and the type of its sizes. Tells the
/// cursor whether numbers are binary.
fn read_format(cursor: &mut Cursor) -> Result<(Version, Scalar)> {
    cursor.order = None;
    let stated = cursor.needed_word("the version")?;
    let version = match number(stated) {
        Some(2.0..3.0) => Version::Two,
        Some(4.1..5.0) => Version::FourPointOne,
        _ => {
            let cause = format!("version {} of Gmsh's format is not read", quoted(stated));
            return Err(
                Error::new(cause).hint("convert it with `gmsh IN -save -format msh41 -o OUT`")
            );
        }
    };
    let is_binary = cursor.count("file type")? != 0;
    let size = if cursor.count("byte")? == size_of::<u32>() { Scalar::U32 } else { Scalar::U64 };
    if is_binary {
        cursor.line();
        cursor.order = Some(match cursor.take(size_of::<u32>())? {
            [1, 0, 0, 0] => ByteOrder::Little,
            [0, 0, 0, 1] => ByteOrder::Big,
            _ => {
                return Err(Error::new("the header says binary, but the number 1 does not follow"));
            }
        });
    }
    Ok((version, size))
}

fn end_section(name: &[u8], cursor: &mut Cursor) -> Result<()> {
    let ending = [b"$End", name].concat();
    let found = cursor.needed_word(&quoted(&ending))?;
    if found.eq_ignore_ascii_case(&ending) {
        return Ok(());
    }
    let error = Error::new(format!("expected {}, found {}", quoted(&ending), quoted(found)));
    Err(if ending.starts_with(found) {
        error.unfinished()
    } else {
        error.hint("the section's count may be wrong")
    })
}
