//! The kinds of cell that simulations have. A reader maps each of its format's cell types to a
//! kind, and the kind makes the scene's cell from the nodes that the file lists.

use crate::error::{Error, Result};
use crate::input::number::index;
use crate::scene::{CellList, CurvedLayout, Layout, Shape};
use std::sync::{Arc, LazyLock};

/// A type of cell of the second order that is a face, has nodes in the middle of faces, or lacks
/// some in the middle of edges.
pub struct Quadratic {
    shape: Shape,
    layout: LazyLock<Arc<CurvedLayout>>,
}

/// Defines each type by its shape, its edges that have a middle node, the faces
/// that have one, in VTK's order, and whether it has one inside.
macro_rules! quadratic_types {
    ($($name:ident: $shape:ident, $layout:ident, $edges:expr, $faces:expr, $inside:literal;)+) => {
        $(pub static $name: Quadratic = Quadratic {
            shape: Shape::$shape,
            layout: LazyLock::new(|| CurvedLayout::quadratic(&Layout::$layout, $edges, &$faces, $inside).into()),
        };)+
    };
}

quadratic_types! {
    TRIANGLE_6: Polygon, TRIANGLE, 0..3, [], false;
    TRIANGLE_7: Polygon, TRIANGLE, 0..3, [0], false;
    QUADRANGLE_6: Polygon, QUADRANGLE, [0, 2], [], false;
    QUADRANGLE_8: Polygon, QUADRANGLE, 0..4, [], false;
    QUADRANGLE_9: Polygon, QUADRANGLE, 0..4, [0], false;
    TETRAHEDRON_15: Tetrahedron, TETRAHEDRON, 0..6, [3, 0, 1, 2], true;
    PYRAMID_14: Pyramid, PYRAMID, 0..8, [0], false;
    PYRAMID_19: Pyramid, PYRAMID, 0..8, [0, 1, 2, 3, 4], false;
    WEDGE_12: Wedge, WEDGE, 0..6, [], false;
    WEDGE_18: Wedge, WEDGE, 0..9, [2, 3, 4], false;
    WEDGE_21: Wedge, WEDGE, 0..9, [0, 1, 2, 3, 4], true;
    HEXAHEDRON_24: Hexahedron, HEXAHEDRON, 0..12, [0, 1, 2, 3], false;
    HEXAHEDRON_27: Hexahedron, HEXAHEDRON, 0..12, [0, 1, 2, 3, 4, 5], true;
}

impl Quadratic {
    pub fn layout(&self) -> Arc<CurvedLayout> {
        Arc::clone(&self.layout)
    }
}

/// The places of the nodes of a hexahedron of 20 and a wedge of 15, in a format that lists the
/// middles of the upright edges before those of the top.
pub const UPRIGHTS_FIRST_HEXAHEDRON: [usize; 20] =
    [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15];
pub const UPRIGHTS_FIRST_WEDGE: [usize; 15] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11];

/// The way in which a cell is made from the nodes that a file lists for it.
#[derive(Clone, Copy)]
pub enum CellKind {
    /// A shape that uses all the nodes, however many there are.
    All(Shape),
    /// A shape that uses the first so many nodes. Any others are on its edges, on its faces or
    /// inside it.
    First(Shape, usize),
    /// A shape whose nodes are at these places in the file's list.
    Reordered(Shape, &'static [usize]),
    /// A cell of this type. Its nodes are at these places in the file's list, or else in VTK's
    /// order.
    Quadratic(&'static Quadratic, Option<&'static [usize]>),
    /// A shape that has at least so many nodes and keeps them all, for a layout that comes later.
    AtLeast(Shape, usize),
    /// A line whose nodes are its two ends, and then those between them.
    Curve,
    /// A polygon whose nodes are its corners, and then the middle of each edge.
    CurvedPolygon,
    /// A prism with this many sides.
    Prism(usize),
    /// A solid whose list is its number of faces, and then each face's nodes after their number.
    Polyhedron,
}

impl CellKind {
    /// Adds a cell whose nodes are known to be in the mesh. It is an error if there are too few.
    #[inline]
    pub fn add(self, nodes: &[u32], cells: &mut CellList) -> Result<()> {
        self.add_with(nodes, |_| Ok(()), cells)
    }

    /// Adds a cell as [`Self::add`] does, after checking that each node is below `node_count`.
    #[inline]
    pub fn add_checked(self, nodes: &[u32], node_count: usize, cells: &mut CellList) -> Result<()> {
        self.add_with(nodes, |nodes| check_range(nodes, node_count), cells)
    }

    #[inline]
    fn add_with(
        self,
        nodes: &[u32],
        check: impl Fn(&[u32]) -> Result<()>,
        cells: &mut CellList,
    ) -> Result<()> {
        // A polyhedron's list has counts among its nodes, so it is checked face by face.
        if !matches!(self, Self::Polyhedron) {
            check(nodes)?;
        }
        let first = |count: usize| {
            nodes.get(..count).ok_or_else(|| {
                let found = nodes.len();
                Error::new(format!("it has {found} of the {count} nodes that its type needs"))
            })
        };
        match self {
            Self::All(shape) => cells.push(shape, nodes.iter().copied()),
            Self::First(shape, count) => cells.push(shape, first(count)?.iter().copied()),
            Self::Reordered(shape, places) => {
                let nodes = first(places.len())?;
                cells.push(shape, places.iter().map(|place| nodes[*place]));
            }
            Self::Quadratic(quadratic, places) => {
                let nodes = first(quadratic.layout.nodes())?;
                match places {
                    Some(places) => cells.push(quadratic.shape, places.iter().map(|it| nodes[*it])),
                    None => cells.push(quadratic.shape, nodes.iter().copied()),
                }
                cells.set_curved(cells.len() - 1, quadratic.layout());
            }
            Self::AtLeast(shape, count) => {
                cells.push(shape, first(nodes.len().max(count))?.iter().copied());
            }
            Self::Curve => cells.push_curve(first(nodes.len().max(2))?),
            Self::CurvedPolygon => cells.push_curved_polygon(first(nodes.len() / 2 * 2)?),
            Self::Prism(sides) => cells.push(Shape::Polyhedron, prism_faces(first(2 * sides)?)),
            Self::Polyhedron => {
                let faces = polyhedron_faces(nodes, check)?;
                cells.push(Shape::Polyhedron, faces.iter().copied());
            }
        }
        Ok(())
    }
}

#[inline]
fn check_range(nodes: &[u32], node_count: usize) -> Result<()> {
    match nodes.iter().find(|node| **node as usize >= node_count) {
        Some(node) => index(f64::from(*node), node_count as u64).map(drop),
        None => Ok(()),
    }
}

/// Returns the part of a polyhedron's list that holds its faces, if each passes `check`.
fn polyhedron_faces(numbers: &[u32], check: impl Fn(&[u32]) -> Result<()>) -> Result<&[u32]> {
    let cut_short = || Error::new("its list of faces ends too soon");
    let (count, faces) = numbers.split_first().ok_or_else(cut_short)?;
    let mut rest = faces;
    for _ in 0..*count {
        check(take_list(&mut rest).ok_or_else(cut_short)?)?;
    }
    Ok(&faces[..faces.len() - rest.len()])
}

/// Takes a length, and a list of that length.
pub fn take_list<'a>(numbers: &mut &'a [u32]) -> Option<&'a [u32]> {
    let length = *numbers.split_off_first()?;
    numbers.split_off(..length as usize)
}

/// Returns a prism's faces, each after its length. `nodes` are those of one end, and then those of
/// the other.
fn prism_faces(nodes: &[u32]) -> Vec<u32> {
    let (bottom, top) = nodes.split_at(nodes.len() / 2);
    let sides = bottom.len();
    let mut faces = vec![sides as u32];
    faces.extend(bottom.iter().rev());
    faces.push(sides as u32);
    faces.extend(top);
    for from in 0..sides {
        let to = (from + 1) % sides;
        faces.extend([4, bottom[from], bottom[to], top[to], top[from]]);
    }
    faces
}
