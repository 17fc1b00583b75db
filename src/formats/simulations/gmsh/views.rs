//! The sections that hold a field, which Gmsh calls a view.

use super::mesh::{Mesh, View};
use super::names::unquoted;
use super::sections::{DOUBLE, INT};
use crate::error::{Error, Result};
use crate::input::cursor::Cursor;
use crate::scene::{Field, FieldInfo, Location, Values};
use crate::sink::Sink;
use crate::text::quoted;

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

/// The start of a section of data, which is text even in a binary file.
struct Heading<'a> {
    name: &'a [u8],
    step: usize,
    components: usize,
    rows: usize,
}

/// Reads one section of data. Of the sections with one name, those of the latest step are kept.
/// Each of them is a partition.
pub fn read(rows: Rows, cursor: &mut Cursor, mesh: &mut Mesh, sink: &Sink) -> Result<()> {
    let Heading { name, step, components, rows: count } = read_heading(cursor)?;
    let (location, numbering) = match rows {
        Rows::Nodes => (Location::Points, &mesh.node_tags),
        Rows::Elements | Rows::NodesOfElements => (Location::Cells, &mesh.element_tags),
    };
    if mesh.node_tags.len() == 0 {
        let cause = format!("the view {} has no mesh before it", quoted(name));
        return Err(Error::new(cause).hint("join the two with `cat MESH VIEW | wirefly -`"));
    }
    let mut places = Vec::new();
    let mut means = Vec::new();
    cursor.begin_array();
    for _ in 0..count {
        let tag = cursor.whole(INT)?;
        let tuples = if rows == Rows::NodesOfElements { cursor.whole(INT)? } else { 1 };
        let mean = &mut [0.0; MOST_COMPONENTS][..components];
        for _ in 0..tuples {
            for sum in mean.iter_mut() {
                *sum += cursor.number(DOUBLE)? / tuples as f64;
            }
        }
        // Gmsh saves only the mesh's physical groups, but all of a view.
        if let Some(place) = numbering.place_of(tag) {
            places.push(place);
            means.extend_from_slice(mean);
        }
    }
    if places.is_empty() && count > 0 {
        sink.warn(Error::new(format!("the view {} has no value on the mesh", quoted(name))));
        return Ok(());
    }

    let info = FieldInfo::of_result(name, location, components);
    let length = numbering.len() * components;
    sink.check_bytes(mesh.bytes() + (length + means.len()) * size_of::<f64>())?;
    let earlier = mesh.views.iter().position(|view| view.field.info.matches(&info));
    if earlier.is_some_and(|place| mesh.views[place].step > step) {
        return Ok(());
    }
    let partitions = earlier
        .map(|place| mesh.views.remove(place))
        .filter(|view| view.step == step && view.field.info.components == components);
    let mut values = match partitions.map(|view| view.field.values) {
        Some(Values::F64(values)) => values,
        _ => Vec::new(),
    };
    values.resize(length, f64::NAN);
    for (place, mean) in places.into_iter().zip(means.chunks(components)) {
        values[place as usize * components..][..components].copy_from_slice(mean);
    }
    let view = View { step, field: Field::new(info, values) };
    mesh.views.insert(earlier.unwrap_or(mesh.views.len()), view);
    Ok(())
}

fn read_heading<'a>(cursor: &mut Cursor<'a>) -> Result<Heading<'a>> {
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
        [step, components @ 1..=MOST_COMPONENTS, rows, ..] => {
            let name = name.filter(|name| !name.is_empty()).unwrap_or(b"unnamed");
            Ok(Heading { name, step, components, rows })
        }
        _ => Err(Error::new(
            "the data does not give its step, a usable number of components, and its rows",
        )),
    }
}
