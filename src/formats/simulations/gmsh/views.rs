//! The sections that hold a field, which Gmsh calls a view.

use super::mesh::Mesh;
use super::names::unquoted;
use super::sections::{DOUBLE, INT};
use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::scene::{Field, FieldInfo, Location, Values};
use crate::sink::Sink;

/// The most components that a field may have. Gmsh has scalars, vectors and tensors of 9. Other
/// programs write a few more.
const MOST_COMPONENTS: usize = 81;

#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    Nodes,
    Elements,
    /// A value at each node of each element, of which the mean is kept.
    NodesOfElements,
}

/// Reads one section of data. A later section of the same name is another partition or a later
/// time, and is laid over the first.
pub fn read(rows: Rows, cursor: &mut Cursor, mesh: &mut Mesh, sink: &Sink) -> Result<()> {
    let (name, components, count) = read_tags(cursor)?;
    let (location, numbering) = match rows {
        Rows::Nodes => (Location::Points, &mesh.node_tags),
        Rows::Elements | Rows::NodesOfElements => (Location::Cells, &mesh.element_tags),
    };
    let info = FieldInfo::of_result(name, location, components);
    let length = numbering.len() * components;
    sink.check_bytes(mesh.bytes() + length * size_of::<f64>())?;
    let earlier = mesh.fields.iter().position(|field| field.info.matches(&info));
    let mut values = match earlier.map(|place| mesh.fields.remove(place).values) {
        Some(Values::F64(values)) if values.len() == length => values,
        _ => vec![f64::NAN; length],
    };

    cursor.begin_array();
    let result = (0..count).try_for_each(|_| {
        let tag = cursor.whole(INT)?;
        let missing =
            || Error::new(format!("there is a value for {tag}, which is not in the mesh"));
        let start = numbering.place_of(tag).ok_or_else(missing)? as usize * components;
        let tuples = if rows == Rows::NodesOfElements { cursor.whole(INT)? } else { 1 };
        let mut mean = [0.0; MOST_COMPONENTS];
        for _ in 0..tuples {
            for sum in &mut mean[..components] {
                *sum += cursor.number(DOUBLE)? / tuples as f64;
            }
        }
        values[start..start + components].copy_from_slice(&mean[..components]);
        Ok(())
    });
    // A section that fails is dropped, since half of one time over half of another is a state that
    // never was.
    if result.is_ok() {
        mesh.fields.insert(earlier.unwrap_or(mesh.fields.len()), Field::new(info, values));
    }
    result
}

/// Reads a view's name, its number of components and its number of rows. They are text even in a
/// binary file.
fn read_tags<'a>(cursor: &mut Cursor<'a>) -> Result<(&'a [u8], usize, usize)> {
    let mut name = None;
    for _ in 0..cursor.count("string")? {
        let first_word = cursor.needed_word("a name")?;
        name.get_or_insert(unquoted(cursor.line_from(first_word)));
    }
    for _ in 0..cursor.count("time")? {
        cursor.needed_word("a time")?;
    }
    let integers: Vec<usize> =
        (0..cursor.count("tag")?).map(|_| cursor.count("row")).collect::<Result<_>>()?;
    match integers[..] {
        [_step, components @ 1..=MOST_COMPONENTS, rows, ..] => {
            Ok((name.filter(|name| !name.is_empty()).unwrap_or(b"unnamed"), components, rows))
        }
        _ => Err(Error::new(
            "the data does not give its step, a usable number of components, and its rows",
        )),
    }
}
