//! The arrays that a legacy file states on its points and cells.

use super::arrays;
use super::arrays::Type;
use super::keywords::{next_keyword, read_name, unknown_keyword};
use crate::error::{Error, Result};
use crate::formats::dataset::draft::{self, Array, ArrayRole, Draft};
use crate::formats::dataset::planes::Picker;
use crate::input::buffer::words;
use crate::input::cursor::Cursor;
use crate::input::number::count;
use crate::scene::Location;
use crate::sink::Sink;
use crate::text::{Named, quoted};

const LOOKUP_TABLE_CHANNELS: usize = 4;

pub fn read_attributes(cursor: &mut Cursor, draft: &mut Draft, sink: &Sink) -> Result<()> {
    let mut location = Location::Points;
    while let Some(keyword) = next_keyword(cursor) {
        let picker = draft.picker(location);
        let stated_rows = draft.stated_rows(location);
        let rows = draft::count(&draft.dataset, location);
        let mut add = |mut array: Array| {
            let needed = rows.saturating_mul(array.components);
            if array.values.len() > needed {
                sink.warn(draft::too_long(needed).within(quoted(&array.name)));
                array.values = array.values.select(0..needed);
            }
            if let Err(error) = draft::add_array(&mut draft.dataset, location, array) {
                sink.warn(error.hint("it is left out"));
            }
            sink.check_bytes(draft.dataset.bytes())
        };
        match &keyword[..] {
            b"FIELD" => read_field_data(&picker, cursor, add)?,
            b"LOOKUP_TABLE" => {
                read_name(cursor)?;
                arrays::colors(
                    cursor.count("colour")? * LOOKUP_TABLE_CHANNELS,
                    Picker::default(),
                    cursor,
                )?;
            }
            b"POINT_DATA" | b"CELL_DATA" => {
                location =
                    if keyword == b"POINT_DATA" { Location::Points } else { Location::Cells };
                let stated = cursor.count("row")?;
                let found = draft.stated_rows(location);
                if stated != found {
                    let what = location.name();
                    return Err(Error::new(format!(
                        "this is data for {stated} {what}, but there are {found}"
                    )));
                }
            }
            _ => {
                read_attribute(&keyword, stated_rows, &picker, cursor)?.map_or(Ok(()), &mut add)?
            }
        }
    }
    Ok(())
}

/// Reads one attribute's array. Returns `None` if it is not of numbers.
fn read_attribute(
    keyword: &[u8],
    rows: usize,
    picker: &Picker,
    cursor: &mut Cursor,
) -> Result<Option<Array>> {
    let (usual_components, usage) = match keyword {
        b"SCALARS" | b"COLOR_SCALARS" => (1, ArrayRole::Active),
        b"VECTORS" => (3, ArrayRole::Unstated),
        b"TENSORS" => (9, ArrayRole::Unstated),
        b"TENSORS6" => (6, ArrayRole::Unstated),
        b"NORMALS" => (3, ArrayRole::Auxiliary),
        b"TEXTURE_COORDINATES" | b"GLOBAL_IDS" | b"PEDIGREE_IDS" | b"EDGE_FLAGS" => {
            (1, ArrayRole::Auxiliary)
        }
        _ if cursor.has_ended() => return Err(unknown_keyword(keyword).unfinished()),
        _ => return Err(unknown_keyword(keyword)),
    };
    let name = read_name(cursor)?;
    let mut components = match keyword {
        b"COLOR_SCALARS" | b"TEXTURE_COORDINATES" => cursor.count("component")?,
        _ => usual_components,
    };
    let values = if keyword == b"COLOR_SCALARS" {
        Some(arrays::colors(
            rows.saturating_mul(components),
            picker.for_components(components),
            cursor,
        )?)
    } else {
        let element_type = Type::read(cursor)?;
        if keyword == b"SCALARS" {
            components = end_scalars_heading(cursor)?;
        }
        element_type.values(rows, components, picker, cursor)?
    };
    Ok(values.map(|values| Array { name, components, values, usage }))
}

/// Reads the rest of a `SCALARS` heading, and returns the number of components. Both that and the
/// lookup table may be left out.
fn end_scalars_heading(cursor: &mut Cursor) -> Result<usize> {
    let is_counted = cursor.foresees(|cursor| {
        words(cursor.line().unwrap_or_default()).next().is_some_and(|word| count(word).is_ok())
    });
    let components = if is_counted { cursor.count("component")? } else { 1 };
    if cursor.keyword("LOOKUP_TABLE") {
        read_name(cursor)?;
    }
    Ok(components)
}

pub fn read_field_data(
    picker: &Picker,
    cursor: &mut Cursor,
    mut add: impl FnMut(Array) -> Result<()>,
) -> Result<()> {
    read_name(cursor)?;
    for _ in 0..cursor.count("array")? {
        let name = read_name(cursor)?;
        if name == b"NULL_ARRAY" {
            continue;
        }
        let components = cursor.count("component")?;
        let tuples = cursor.count("tuple")?;
        if let Some(values) = Type::read(cursor)?.values(tuples, components, picker, cursor)? {
            add(Array { name, components, values, usage: ArrayRole::Unstated })?;
        }
    }
    Ok(())
}
