//! The arrays of indices: faces, solid cells and edges.

use super::super::array::Array;
use super::members::{Member, take_named};
use crate::error::{Error, Result};
use crate::input::number::index;
use crate::scene::{IndexLists, Shape, Vertices};
use crate::sink::Sink;
use crate::text::quoted;
use rustc_hash::FxHashMap;

/// What the name of an array says of its cells.
struct Kind {
    names: &'static [&'static str],
    /// The usual numbers of nodes in a cell. The first is the fewest corners, and the number in each
    /// cell of a plain flat list.
    sizes: &'static [usize],
    solidity: Solidity,
}

#[derive(Clone, Copy, PartialEq)]
enum Solidity {
    Flat,
    /// The cells are of this shape. Any nodes after its corners are left out.
    Always(Shape),
    /// Cells of four corners or eight are solids.
    BySize,
    /// The name does not say whether four corners are a quadrilateral or a tetrahedron.
    Open,
}

const FACES: Kind = Kind {
    names: &["faces", "polygons", "polys"],
    sizes: &[3, 4, 5, 6, 7, 8],
    solidity: Solidity::Flat,
};
/// The kinds that may stand beside each other in one mesh.
#[rustfmt::skip]
const OF_ONE_SHAPE: [Kind; 4] = [
    Kind { names: &["tetrahedra", "tets", "tetra"], sizes: &[4, 10], solidity: Solidity::Always(Shape::Tetrahedron) },
    Kind { names: &["hexahedra"], sizes: &[8, 20, 27], solidity: Solidity::Always(Shape::Hexahedron) },
    Kind { names: &["triangles", "tris"], sizes: &[3], solidity: Solidity::Flat },
    Kind { names: &["quads"], sizes: &[4], solidity: Solidity::Flat },
];
#[rustfmt::skip]
const LESS_TELLING: [Kind; 3] = [
    Kind { names: &["f"], ..FACES },
    Kind { names: &["simplices"], sizes: &[3, 4], solidity: Solidity::BySize },
    Kind { names: &["cells", "elements", "connectivity"], sizes: &[3, 4, 5, 6, 8, 10, 20, 27], solidity: Solidity::Open },
];
#[rustfmt::skip]
const EDGES: [Kind; 2] = [
    Kind { names: &["edges", "segments", "edge_index", "simplices"], sizes: &[2], solidity: Solidity::Flat },
    // Two long rows are two paths.
    Kind { names: &["lines"], sizes: &[2], solidity: Solidity::Flat },
];
/// The number of cells that show whether they are flat.
const SAMPLE_CELLS: usize = 20_000;
/// Cells of four corners are tetrahedra if one in this many has three corners of another.
const CELLS_A_SHARED_FACE: usize = 20;
/// The least volume of a solid corner, as a share of that which its edges could hold. A
/// quadrilateral on a curved surface has less.
const LEAST_SOLIDITY: f64 = 0.1;

pub struct Indices<'a> {
    member: Member<'a>,
    /// The fewest corners in a cell, which is also the number in each of a plain flat list.
    corners: usize,
    solidity: Solidity,
}

impl<'a> Indices<'a> {
    pub fn take_cells(members: &mut Vec<Member<'a>>) -> Vec<Self> {
        if let Some(faces) = Self::take(members, &FACES) {
            return vec![faces];
        }
        let mut all: Vec<Self> =
            OF_ONE_SHAPE.iter().filter_map(|it| Self::take(members, it)).collect();
        if all.is_empty() {
            all.extend(LESS_TELLING.iter().find_map(|kind| Self::take(members, kind)));
        }
        all
    }

    pub fn take_edges(members: &mut Vec<Member<'a>>) -> Option<Self> {
        EDGES.iter().find_map(|kind| Self::take(members, kind))
    }

    fn take(members: &mut Vec<Member<'a>>, kind: &Kind) -> Option<Self> {
        let Kind { names, sizes, solidity } = *kind;
        let corners = sizes[0];
        // A list with a number for each point, such as `segments`, is a field.
        let lengths: Vec<usize> = (members.iter().map(|member| &member.array))
            .filter(|array| array.columns.iter().any(|column| !column.element.is_whole()))
            .map(|array| array.rows)
            .collect();
        let is_transposed = |array: &Array| {
            let fits = |size: &usize| array.width == *size || array.width == size + 1;
            array.is_plain()
                && array.shape.len() == 2
                && matches!(array.rows, 2..=4 | 8)
                && sizes.contains(&array.rows)
                && !sizes.iter().any(fits)
                && names != EDGES[1].names
        };
        let suits = |array: &Array| {
            let is_flat = solidity != Solidity::Open
                && array.shape.len() == 1
                && !lengths.contains(&array.rows);
            (array.width >= corners || (is_flat && array.is_plain()))
                && array.columns.iter().all(|column| column.element.is_whole())
        };
        let mut member = take_named(members, names, suits)?;
        if is_transposed(&member.array) {
            member.array = member.array.transposed();
        }
        Some(Self { member, corners, solidity })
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
            if matches!(self.solidity, Solidity::Always(_)) {
                corners.truncate(self.corners);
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
        let is_solid = match self.solidity {
            Solidity::Flat => false,
            Solidity::Always(_) | Solidity::BySize => true,
            Solidity::Open => {
                2 * sample.clone().filter(has_volume).count() > sample.len()
                    || shape == Shape::Tetrahedron && share_faces(sample.map(|it| lists.get(it)))
            }
        };
        is_solid.then_some(shape)
    }
}

/// Returns whether cells of four corners meet in three of them, as tetrahedra do however thin they
/// are. Quadrilaterals meet in two.
fn share_faces<'a>(cells: impl ExactSizeIterator<Item = &'a [u32]>) -> bool {
    let count = cells.len();
    let mut fourth_corners = FxHashMap::default();
    let mut shared = 0;
    for cell in cells {
        for left_out in 0..cell.len() {
            let mut face = [1, 2, 3].map(|step| cell[(left_out + step) % cell.len()]);
            face.sort_unstable();
            let other = fourth_corners.insert(face, cell[left_out]);
            let is_a_triangle =
                face[0] < face[1] && face[1] < face[2] && !face.contains(&cell[left_out]);
            shared += usize::from(is_a_triangle && other.is_some_and(|it| it != cell[left_out]));
        }
    }
    shared * CELLS_A_SHARED_FACE > count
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
