//! The types of element in an input deck. A type's name is its family, its number of nodes, and then
//! letters for how it is integrated.

use crate::formats::dataset::cell_kind::{CellKind, QUADRANGLE_8, QUADRANGLE_9, TRIANGLE_6};
use crate::scene::Shape;

#[rustfmt::skip]
const SOLIDS: [&str; 11] = ["C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "F3D", "Q3D", "COH3D", "GK3D", "SC", "CSS"];
#[rustfmt::skip]
const FACES: [&str; 18] = [
    "S", "DS", "STRI", "M3D", "SFM3D", "R3D", "CPS", "CPE", "CPEG", "CAX", "CGAX", "DC2D", "DCC2D", "DCAX", "AC2D",
    "ACAX", "COH2D", "COHAX",
];
const LINES: [&str; 8] = ["T2D", "T3D", "DC1D", "R2D", "RAX", "RB2D", "RB3D", "CONN3D"];
/// The second digit of these is the order, and not the number of nodes.
const BEAMS: [&str; 3] = ["B", "PIPE", "ELBOW"];
const OF_TWO_NODES: [&str; 5] = ["SPRINGA", "SPRING2", "DASHPOTA", "DASHPOT2", "GAPUNI"];
const OF_ONE_NODE: [&str; 5] = ["MASS", "ROTARYI", "SPRING1", "DASHPOT1", "DCOUP3D"];

/// Returns the kind of cell that a type is, and its number of nodes. `name` must be in upper case.
pub fn kind_of(name: &str) -> Option<(CellKind, usize)> {
    let number_after = |families: &[&str]| {
        families.iter().find_map(|family| {
            let rest = name.strip_prefix(family)?;
            rest[..rest.find(|it: char| !it.is_ascii_digit()).unwrap_or(rest.len())]
                .parse::<usize>()
                .ok()
        })
    };
    let first = |shape, count| Some((CellKind::First(shape, count), count));
    if let Some(count) = number_after(&SOLIDS) {
        return match count {
            4 | 10 => first(Shape::Tetrahedron, count),
            5 | 13 => first(Shape::Pyramid, count),
            6 | 15 => first(Shape::Wedge, count),
            8 | 20 => first(Shape::Hexahedron, count),
            _ => None,
        };
    }
    match (number_after(&FACES), number_after(&LINES), number_after(&BEAMS)) {
        (Some(count @ (3 | 4)), ..) => first(Shape::Polygon, count),
        // STRI65 has six nodes, each with five degrees of freedom.
        (Some(6 | 65), ..) => Some((CellKind::Quadratic(&TRIANGLE_6, None), 6)),
        (Some(8), ..) => Some((CellKind::Quadratic(&QUADRANGLE_8, None), 8)),
        (Some(9), ..) => Some((CellKind::Quadratic(&QUADRANGLE_9, None), 9)),
        (_, Some(count @ (2 | 3)), _) => first(Shape::Polyline, count),
        (.., Some(21 | 23 | 31 | 33)) => first(Shape::Polyline, 2),
        (.., Some(22 | 32)) => first(Shape::Polyline, 3),
        _ if OF_TWO_NODES.contains(&name) => first(Shape::Polyline, 2),
        _ if OF_ONE_NODE.contains(&name) => first(Shape::Points, 1),
        _ => None,
    }
}
