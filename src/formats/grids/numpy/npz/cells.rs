//! The arrays of indices: faces, solid cells and edges.

use super::super::array::Array;
use super::members::{Member, take_named};
use crate::error::{Error, Result};
use crate::input::number::index;
use crate::scene::{IndexLists, Shape, Vertices};
use crate::sink::Sink;
use crate::text::quoted;

const FACE_NAMES: &[&str] = &["faces", "triangles", "tris", "quads", "polygons", "polys", "f"];
const SOLID_NAMES: &[&str] = &["simplices", "tetrahedra", "tets", "tetra", "hexahedra"];
/// The names that do not say whether four corners are a quadrilateral or a tetrahedron.
const OPEN_NAMES: &[&str] = &["cells", "elements", "connectivity"];
const EDGE_NAMES: &[&str] = &["edges", "lines", "segments", "simplices"];
/// The number of cells that show whether they are flat.
const SAMPLE_CELLS: usize = 200;
/// The least volume of a solid corner, as a share of that which its edges could hold. A
/// quadrilateral on a curved surface has less.
const LEAST_SOLIDITY: f64 = 0.1;

pub struct Indices<'a> {
    member: Member<'a>,
    /// The fewest corners in a cell, which is also the number in each of a plain flat list.
    corners: usize,
}

impl<'a> Indices<'a> {
    pub fn take_cells(members: &mut Vec<Member<'a>>) -> Option<Self> {
        Self::take(members, &[FACE_NAMES, SOLID_NAMES].concat(), 3, true)
            .or_else(|| Self::take(members, OPEN_NAMES, 3, false))
    }

    pub fn take_edges(members: &mut Vec<Member<'a>>) -> Option<Self> {
        Self::take(members, EDGE_NAMES, 2, true)
    }

    fn take(
        members: &mut Vec<Member<'a>>,
        names: &[&str],
        corners: usize,
        may_be_flat: bool,
    ) -> Option<Self> {
        // A list with a number for each point, such as `segments`, is a field.
        let lengths: Vec<usize> = (members.iter().map(|member| &member.array))
            .filter(|array| array.columns.iter().any(|column| !column.element.is_whole()))
            .map(|array| array.rows)
            .collect();
        let suits = |array: &Array| {
            let is_flat = may_be_flat && array.shape.len() == 1 && !lengths.contains(&array.rows);
            (array.width >= corners || (is_flat && array.is_plain()))
                && array.columns.iter().all(|column| column.element.is_whole())
        };
        take_named(members, names, suits).map(|member| Self { member, corners })
    }

    /// Reads each cell's corners, which must be below `vertices`.
    pub fn read(&mut self, vertices: usize, sink: &Sink) -> Result<IndexLists> {
        let data = self.member.unpack(sink)?;
        let array = &self.member.array;
        let name = quoted(self.member.name.as_bytes());
        let mut lists = IndexLists::default();
        let mut corners = Vec::new();
        let mut add = |numbers: &mut dyn Iterator<Item = f64>| {
            corners.clear();
            // A row with fewer corners than the widest is padded with -1.
            for (place, number) in numbers.enumerate() {
                if number != -1.0 || place < self.corners {
                    let within =
                        |it: Error| it.within(format_args!("row {} of {name}", lists.len()));
                    corners.push(index(number, vertices as u64).map_err(within)?);
                }
            }
            lists.push(corners.iter().copied());
            sink.check_bytes(data.len() + lists.bytes())
        };
        let value = |row: usize, column: usize| array.value(&data, row, &array.columns[column]);
        if array.width > 1 {
            let is_counted = array.rows > 1
                && array.width > self.corners
                && (0..array.rows).all(|row| value(row, 0) == (array.width - 1) as f64);
            let columns = usize::from(is_counted)..array.columns.len();
            for row in 0..array.rows {
                add(&mut columns.clone().map(|column| value(row, column)))?;
            }
            return Ok(lists);
        }
        let is_counted = is_counted(array.numbers(&data), array.rows, self.corners);
        if !is_counted && !array.rows.is_multiple_of(self.corners) {
            return Err(Error::new(format!(
                "{name} is a flat list that does not divide into cells"
            ))
            .hint("save it with a row for each"));
        }
        let mut numbers = array.numbers(&data).peekable();
        while numbers.peek().is_some() {
            let count = numbers.next_if(|_| is_counted).map_or(self.corners, |it| it as usize);
            add(&mut numbers.by_ref().take(count))?;
        }
        Ok(lists)
    }

    /// Returns the shape of the cells in `lists`, if they are solids.
    pub fn solid_shape(&self, lists: &IndexLists, vertices: &Vertices) -> Option<Shape> {
        let is_named = |names: &[&str]| names.iter().any(|name| self.member.is_named(name));
        let all_have = |count: usize| (0..lists.len()).all(|cell| lists.get(cell).len() == count);
        let (shape, neighbours) = match lists.len() {
            1.. if all_have(4) => (Shape::Tetrahedron, [1, 2, 3]),
            1.. if all_have(8) => (Shape::Hexahedron, [1, 3, 4]),
            _ => return None,
        };
        let has_volume = |cell: &usize| {
            let corner = |place: usize| vertices.position(lists.get(*cell)[place]);
            let [a, b, c] = neighbours.map(|place| (corner(place) - corner(0)).normalize());
            a.cross(&b).dot(&c).abs() > LEAST_SOLIDITY
        };
        let sample = 0..lists.len().min(SAMPLE_CELLS);
        let are_solid = || 2 * sample.clone().filter(has_volume).count() > sample.len();
        (is_named(SOLID_NAMES) || (is_named(OPEN_NAMES) && are_solid())).then_some(shape)
    }
}

/// Returns whether `length` numbers are lists that each follow their count, as VTK keeps them.
fn is_counted(mut numbers: impl Iterator<Item = f64>, length: usize, least: usize) -> bool {
    let mut left = length;
    while let Some(count) = numbers.next() {
        if count < least as f64 || count >= left as f64 {
            return false;
        }
        numbers.nth(count as usize - 1);
        left -= count as usize + 1;
    }
    true
}
