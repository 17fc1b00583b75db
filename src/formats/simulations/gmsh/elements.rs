//! Gmsh's types of element.

use crate::error::{Error, Result};
use crate::formats::dataset::cell_kind::{
    CellKind, HEXAHEDRON_27, PYRAMID_14, QUADRANGLE_8, QUADRANGLE_9, TRIANGLE_6, WEDGE_18,
};
use crate::scene::Shape;

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Point,
    Line,
    Triangle,
    Quadrangle,
    Tetrahedron,
    Pyramid,
    Prism,
    Hexahedron,
}

/// The types of each family, as pairs of the type's number and its count of nodes.
#[rustfmt::skip]
const TYPES: [(Family, &[(u64, usize)]); 8] = [
    (Family::Tetrahedron, &[
        (4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (32, 22), (33, 28), (71, 84), (72, 120), (73, 165),
        (74, 220), (75, 286), (79, 34), (80, 40), (81, 46), (82, 52), (83, 58), (137, 16),
    ]),
    (Family::Triangle, &[
        (2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21), (42, 28), (43, 36),
        (44, 45), (45, 55), (46, 66), (52, 18), (53, 21), (54, 24), (55, 27), (56, 30),
    ]),
    (Family::Hexahedron, &[
        (5, 8), (12, 27), (17, 20), (92, 64), (93, 125), (94, 216), (95, 343), (96, 512), (97, 729),
        (98, 1000), (99, 32), (100, 44), (101, 56), (102, 68), (103, 80), (104, 92), (105, 104),
    ]),
    (Family::Quadrangle, &[
        (3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20), (47, 49),
        (48, 64), (49, 81), (50, 100), (51, 121), (57, 24), (58, 28), (59, 32), (60, 36), (61, 40),
    ]),
    (Family::Prism, &[
        (6, 6), (13, 18), (18, 15), (90, 40), (91, 75), (106, 126), (107, 196), (108, 288), (109, 405),
        (110, 550), (111, 24), (112, 33), (113, 42), (114, 51), (115, 60), (116, 69), (117, 78),
    ]),
    (Family::Pyramid, &[
        (7, 5), (14, 14), (19, 13), (118, 30), (119, 55), (120, 91), (121, 140), (122, 204), (123, 285),
        (124, 385), (125, 21), (126, 29), (127, 37), (128, 45), (129, 53), (130, 61), (131, 69),
    ]),
    (Family::Line, &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6), (62, 7), (63, 8), (64, 9), (65, 10), (66, 11)]),
    (Family::Point, &[(15, 1)]),
];

// For each node of a quadratic solid in VTK's order, these give its place in Gmsh's.
const TETRAHEDRON_ORDER: [usize; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8];
const PYRAMID_ORDER: [usize; 14] = [0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12, 13];
const PRISM_ORDER: [usize; 18] = [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16];
const HEXAHEDRON_ORDER: [usize; 27] = [
    0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25,
    26,
];
const QUADRATIC_TYPES: [std::ops::RangeInclusive<u64>; 2] = [8..=14, 16..=19];

#[derive(Clone, Copy, PartialEq)]
pub struct ElementType {
    family: Family,
    is_quadratic: bool,
    pub nodes: usize,
}

impl ElementType {
    pub fn numbered(number: u64) -> Result<Self> {
        let is_quadratic = QUADRATIC_TYPES.iter().any(|types| types.contains(&number));
        let found = TYPES.iter().find_map(|(family, types)| {
            let (_, nodes) = types.iter().find(|(own, _)| *own == number)?;
            Some(Self { family: *family, is_quadratic, nodes: *nodes })
        });
        found.ok_or_else(|| Error::new(format!("{number} is not a type of element that is read")))
    }

    pub fn dimension(self) -> u8 {
        match self.family {
            Family::Point => 0,
            Family::Line => 1,
            Family::Triangle | Family::Quadrangle => 2,
            _ => 3,
        }
    }

    /// Returns how to make a cell of this type. Above the second order, a face or a solid keeps
    /// only its corners.
    #[inline]
    pub fn cell_kind(self) -> CellKind {
        let (shape, corners, order): (Shape, usize, &'static [usize]) = match self.family {
            Family::Point => (Shape::Points, 1, &[]),
            Family::Line => return CellKind::Curve,
            Family::Triangle => (Shape::Polygon, 3, &[]),
            Family::Quadrangle => (Shape::Polygon, 4, &[]),
            Family::Tetrahedron => (Shape::Tetrahedron, 4, &TETRAHEDRON_ORDER),
            Family::Pyramid => (Shape::Pyramid, 5, &PYRAMID_ORDER),
            Family::Prism => (Shape::Wedge, 6, &PRISM_ORDER),
            Family::Hexahedron => (Shape::Hexahedron, 8, &HEXAHEDRON_ORDER),
        };
        match (shape, self.nodes) {
            _ if !self.is_quadratic => CellKind::First(shape, corners),
            (Shape::Polygon, 9) => CellKind::Quadratic(&QUADRANGLE_9, None),
            (Shape::Pyramid, 14) => CellKind::Quadratic(&PYRAMID_14, Some(order)),
            (Shape::Wedge, 18) => CellKind::Quadratic(&WEDGE_18, Some(order)),
            (Shape::Hexahedron, 27) => CellKind::Quadratic(&HEXAHEDRON_27, Some(order)),
            (Shape::Polygon, 8) => CellKind::Quadratic(&QUADRANGLE_8, None),
            (Shape::Polygon, _) => CellKind::Quadratic(&TRIANGLE_6, None),
            _ => CellKind::Reordered(shape, &order[..self.nodes]),
        }
    }
}
