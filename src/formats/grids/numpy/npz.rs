//! An archive of named arrays: points, perhaps faces and edges, and values on them.

use super::array::Array;
use super::points::Points;
use crate::error::{Error, Result};
use crate::formats::archive::Archive;
use crate::formats::model::add_model;
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::number::index;
use crate::scene::{
    Color, ColorRange, Component, Field, FieldInfo, Fields, Location, Numbers, Piece, Units,
    Vertices,
};
use crate::sink::Sink;
use crate::space::{AXIS_NAMES, Vec3};
use crate::text::{decode, quoted};

const EXTENSION: &[u8] = b".npy";
#[rustfmt::skip]
const POINT_NAMES: [&str; 14] = [
    "vertices", "verts", "points", "xyz", "positions", "pos", "coords", "coordinates", "pts", "nodes",
    "point_cloud", "pointcloud", "pc", "v",
];
const FACE_NAMES: [&str; 6] = ["faces", "triangles", "tris", "quads", "simplices", "f"];
const EDGE_NAMES: [&str; 3] = ["edges", "lines", "segments"];
const COLOR_NAMES: [&str; 7] =
    ["colors", "colours", "color", "rgb", "rgba", "vertex_colors", "face_colors"];

pub fn is_member(name: &[u8]) -> bool {
    name.ends_with(EXTENSION)
}

struct Member {
    name: String,
    array: Array,
    data: Vec<u8>,
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let (mut members, mut faults) = unpack(Archive::new(read_to_end(input, sink)?)?, sink)?;
    let is_a_table = |member: &Member| member.array.width > 1;
    let faces = take_named(&mut members, &FACE_NAMES, |it| it.is_of_indices(3));
    let edges = take_named(&mut members, &EDGE_NAMES, |it| it.is_of_indices(2));
    let points = take_named(&mut members, &POINT_NAMES, is_a_table);
    let mut vertices = match points {
        Some(member) => member.into_vertices(sink)?,
        None => match take_coordinates(&mut members) {
            Some(vertices) => vertices,
            None => take_likeliest(&mut members, &mut faults)?.into_vertices(sink)?,
        },
    };
    for fault in faults {
        sink.warn(fault.hint("it is left out"));
    }

    let mut piece = Piece::default();
    let mut rows_of_triangles = Vec::new();
    if let Some(faces) = &faces {
        sink.hints.axes.units = Units::Lengths;
        faces.for_each_row(vertices.len(), |row, corners| {
            piece.faces.push(corners, None);
            rows_of_triangles.resize(piece.faces.len(), row);
        })?;
    }
    if let Some(edges) = &edges {
        edges.for_each_row(vertices.len(), |_, corners| piece.polyline(corners, None))?;
    }
    let mut on_faces = Fields::default();
    for member in members.into_iter().filter(|member| !member.array.shape.is_empty()) {
        let on_points = member.as_field(vertices.len(), Location::Points);
        let on_cells = || member.as_field(faces.as_ref()?.array.rows, Location::Cells);
        match on_points.or_else(on_cells) {
            Some(field) if field.info.location == Location::Points => {
                add_field(field, &mut vertices.fields)
            }
            Some(field) => add_field(field, &mut on_faces),
            None => {
                let cause = format!("`{}` has no number for each point or face", member.name);
                sink.warn(Error::new(cause).hint("it is left out"));
            }
        }
    }
    piece.faces.fields = on_faces.select(rows_of_triangles.iter().copied());
    add_model(vertices, vec![piece], sink)
}

/// Returns the arrays that can be read, and what is wrong with the others.
fn unpack(mut archive: Archive, sink: &Sink) -> Result<(Vec<Member>, Vec<Error>)> {
    let mut members = Vec::new();
    let mut faults = Vec::new();
    for file in archive.names() {
        let Some(name) = file.strip_suffix(EXTENSION) else { continue };
        let mut data = archive.unpack(&file, sink)?;
        let mut input = Input::new(Box::new(&data[..]));
        let header = Array::read_header(&mut input);
        let start = input.offset() as usize;
        drop(input);
        data.drain(..start);
        let within = |error: Error| error.within(format_args!("the array {}", quoted(name)));
        match header {
            Ok(array) if array.bytes <= data.len() => {
                members.push(Member { name: decode(name), array, data })
            }
            Ok(_) => return Err(within(Error::new("it is shorter than its header says"))),
            Err(error) => faults.push(within(error)),
        }
    }
    Ok((members, faults))
}

/// Removes and returns the member that `suits` and has the earliest of these names.
fn take_named(
    members: &mut Vec<Member>,
    names: &[&str],
    suits: impl Fn(&Member) -> bool,
) -> Option<Member> {
    let find =
        |name: &&str| members.iter().position(|it| it.name.eq_ignore_ascii_case(name) && suits(it));
    names.iter().find_map(find).map(|place| members.remove(place))
}

/// Makes vertices of the arrays called `x`, `y` and perhaps `z`, and removes those arrays.
fn take_coordinates(members: &mut Vec<Member>) -> Option<Vertices> {
    let find = |name: &str| members.iter().find(|member| member.name.eq_ignore_ascii_case(name));
    let count = find("x")?.array.shape.iter().copied().fold(1, usize::saturating_mul);
    let fields = AXIS_NAMES.iter().map_while(|name| find(name)?.as_field(count, Location::Points));
    let axes: Vec<Field> = fields.take_while(|field| field.info.components == 1).collect();
    if axes.len() < 2 {
        return None;
    }
    members.retain(|member| axes.iter().all(|axis| *axis.info.name != member.name));
    let mut vertices = Vertices::default();
    for row in 0..count {
        vertices.push(
            Vec3::from_fn(|axis, _| axes.get(axis).map_or(0.0, |it| it.values.get(row))),
            None,
        );
    }
    Some(vertices)
}

/// Removes and returns the longest array of three columns of real numbers, or else of any several
/// columns.
fn take_likeliest(members: &mut Vec<Member>, faults: &mut Vec<Error>) -> Result<Member> {
    let tables = members.iter().enumerate().filter(|(_, member)| member.array.width > 1);
    let rank = |Member { array, .. }: &Member| {
        (!array.columns[0].element.is_whole(), array.width == 3, array.rows)
    };
    match tables.rev().max_by_key(|(_, member)| rank(member)) {
        Some((place, _)) => Ok(members.remove(place)),
        None if !faults.is_empty() => Err(faults.remove(0)),
        None => Err(Error::new("no array in the archive holds points")
            .hint("save one of N×3 as `points`, or three as `x`, `y` and `z`")),
    }
}

fn add_field(field: Field, fields: &mut Fields) {
    let is_named_so = COLOR_NAMES.iter().any(|name| field.info.name.eq_ignore_ascii_case(name));
    if !is_named_so || !matches!(field.info.components, 3 | 4) {
        return fields.list.push(field);
    }
    let color = |row| {
        let channels = [0, 1, 2].map(|channel| field.number(row, Component::Only(channel)));
        Color::in_open_range(channels, ColorRange::Fractions)
    };
    *fields = std::mem::take(fields).colored((0..field.rows()).map(color));
}

impl Member {
    fn is_of_indices(&self, least_width: usize) -> bool {
        self.array.width >= least_width
            && self.array.columns.iter().all(|column| column.element.is_whole())
    }

    fn into_vertices(self, sink: &mut Sink) -> Result<Vertices> {
        let mut points = Points::of(self.array, sink)
            .map_err(|error| error.within(format_args!("`{}`", self.name)))?;
        points.guess_color(&self.data, points.array.rows);
        let mut vertices = Vertices::default();
        let mut values = Vec::new();
        for row in 0..points.array.rows {
            let (position, color) = points.read(&self.data, row, &mut values);
            vertices.fields.set_numbers(row, Numbers { columns: &points.fields, values: &values });
            vertices.push(position, color);
        }
        Ok(vertices)
    }

    /// Visits each row as a list of indices, which must be below `vertices`.
    fn for_each_row(&self, vertices: usize, mut visit: impl FnMut(usize, &[u32])) -> Result<()> {
        let mut corners = Vec::new();
        for row in 0..self.array.rows {
            corners.clear();
            for column in &self.array.columns {
                let corner = index(self.array.value(&self.data, row, column), vertices as u64);
                corners.push(
                    corner.map_err(|error| {
                        error.within(format_args!("row {row} of `{}`", self.name))
                    })?,
                );
            }
            visit(row, &corners);
        }
        Ok(())
    }

    /// Returns the array as a field, if it has a number or a vector for each of `rows`.
    fn as_field(&self, rows: usize, location: Location) -> Option<Field> {
        let array = &self.array;
        let first = array.columns.first().filter(|_| array.columns.len() == array.width)?;
        let is_one_each = array.rows.saturating_mul(array.width) == rows;
        let components = if array.rows == rows { array.width } else { is_one_each.then_some(1)? };
        let mut values = first.element.scalar()?.no_values();
        for row in 0..array.rows {
            for column in &array.columns {
                values.push(array.value(&self.data, row, column));
            }
        }
        Some(Field::new(
            FieldInfo { components, ..FieldInfo::new(self.name.as_bytes(), location) },
            values,
        ))
    }
}
