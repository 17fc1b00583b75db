//! VTK's cell types, and the builder that makes cells of them.

use super::cell_kind::{
    CellKind, HEXAHEDRON_24, HEXAHEDRON_27, PYRAMID_19, QUADRANGLE_6, QUADRANGLE_8, QUADRANGLE_9,
    TRIANGLE_6, TRIANGLE_7, WEDGE_12, WEDGE_18,
};
use super::lagrange::{Family, LagrangeCells};
use crate::error::Result;
use crate::scene::{CellList, IndexLists, Shape, Values};

pub const POLY_VERTEX: u8 = 2;
pub const POLY_LINE: u8 = 4;
pub const TRIANGLE_STRIP: u8 = 6;
pub const POLYGON: u8 = 7;
pub const POLYHEDRON: u8 = 42;

#[inline]
fn kind_of_stated(stated: f64) -> Option<CellKind> {
    kind_of(stated as u8).filter(|_| f64::from(stated as u8) == stated)
}

fn kind_of(cell_type: u8) -> Option<CellKind> {
    use CellKind::*;
    use Shape::{Hexahedron, Points, Polygon, Polyline, Pyramid, Strip, Tetrahedron, Wedge};
    Some(match cell_type {
        0 => First(Points, 0),
        1 | POLY_VERTEX => All(Points),
        3 | POLY_LINE => All(Polyline),
        TRIANGLE_STRIP => All(Strip),
        POLYGON => All(Polygon),
        // Each line has a linear type, and then its Bézier form, whose other nodes are not on the
        // cell. VTK defines no Lagrange pyramid, but has a number for one.
        5 | 76 => First(Polygon, 3),
        9 | 77 => First(Polygon, 4),
        10 | 78 => First(Tetrahedron, 4),
        12 | 79 => First(Hexahedron, 8),
        13 | 80 => First(Wedge, 6),
        14 | 74 | 81 => First(Pyramid, 5),
        75 => First(Polyline, 2),
        // These are the pixel, the voxel, and the pentagonal and hexagonal prisms.
        8 => Reordered(Polygon, &[0, 1, 3, 2]),
        11 => Reordered(Hexahedron, &[0, 1, 3, 2, 4, 5, 7, 6]),
        15 => Prism(5),
        16 => Prism(6),
        // These types have nodes on their edges.
        21 | 35 | 68 => Curve,
        22 => Quadratic(&TRIANGLE_6, None),
        23 => Quadratic(&QUADRANGLE_8, None),
        36 => CurvedPolygon,
        24 => First(Tetrahedron, 10),
        25 => First(Hexahedron, 20),
        26 => First(Wedge, 15),
        27 => First(Pyramid, 13),
        // These types have nodes in the middle of faces too.
        28 => Quadratic(&QUADRANGLE_9, None),
        29 => Quadratic(&HEXAHEDRON_27, None),
        32 => Quadratic(&WEDGE_18, None),
        33 => Quadratic(&HEXAHEDRON_24, None),
        34 => Quadratic(&TRIANGLE_7, None),
        37 => Quadratic(&PYRAMID_19, None),
        // These types are quadratic in one direction only.
        30 => Quadratic(&QUADRANGLE_6, None),
        31 => Quadratic(&WEDGE_12, None),
        POLYHEDRON => Polyhedron,
        _ => return None,
    })
}

/// A builder of the cells of a mesh, which checks their nodes against its number of `nodes`.
pub struct CellBuilder {
    pub list: CellList,
    pub lagrange: LagrangeCells,
    nodes: usize,
    /// The number of cells of types that are not known, and one of those types.
    pub unknown: Option<(u64, f64)>,
}

impl CellBuilder {
    pub fn new(nodes: usize) -> Self {
        Self { list: CellList::default(), lagrange: LagrangeCells::default(), nodes, unknown: None }
    }

    /// Takes over the lists as the cells, without a copy, if there are no cells yet and each list
    /// is a valid cell as it stands. Otherwise returns the lists.
    pub fn take_over(&mut self, types: &Values, lists: IndexLists) -> Option<IndexLists> {
        // Cells of one type come in long runs.
        let mut last = (f64::NAN, None);
        let shape_of = |(cell, cell_type): (usize, f64)| {
            if cell_type != last.0 {
                last = (cell_type, kind_of_stated(cell_type));
            }
            match last.1? {
                CellKind::All(shape) => Some(shape),
                CellKind::First(shape, count) if count == lists.get(cell).len() => Some(shape),
                _ => None,
            }
        };
        let is_in_range = |node: u32| (node as usize) < self.nodes;
        let is_valid = self.list.len() == 0 && lists.greatest_index().is_none_or(is_in_range);
        let Some(shapes) =
            is_valid.then(|| types.iter().enumerate().map(shape_of).collect()).flatten()
        else {
            return Some(lists);
        };
        self.list = CellList::new(shapes, lists);
        None
    }

    /// Adds one cell. A polyhedron's `nodes` are its number of faces, and then each face after its
    /// length.
    #[inline]
    pub fn add(&mut self, cell_type: f64, nodes: &[u32]) -> Result<()> {
        let number = self.list.len();
        let kind = kind_of_stated(cell_type).unwrap_or_else(|| {
            if let Some(family) = Family::of_type(cell_type) {
                self.lagrange.list.push((number, family));
                return family.kind();
            }
            self.unknown.get_or_insert((0, cell_type)).0 += 1;
            CellKind::All(Shape::Points)
        });
        let added = kind.add_checked(nodes, self.nodes, &mut self.list);
        added.map_err(|error| error.within(format_args!("cell {number}")))
    }
}
