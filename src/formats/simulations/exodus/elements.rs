//! Exodus's types of element, and its order of their nodes.

use crate::formats::dataset::cell_kind::{
    CellKind, HEXAHEDRON_27, PYRAMID_14, QUADRANGLE_8, QUADRANGLE_9, TRIANGLE_6, TRIANGLE_7,
    UPRIGHTS_FIRST_HEXAHEDRON, UPRIGHTS_FIRST_WEDGE, WEDGE_18,
};
use crate::scene::Shape;

/// After the edges, the file has the centre, and then the middles of the faces across z, x and y.
const HEXAHEDRON_27_ORDER: [usize; 27] = [
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15, 23, 24, 25, 26, 21, 22,
    20,
];
const WEDGE_18_ORDER: [usize; 18] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11, 15, 16, 17];

/// Returns the kind of the elements of a block. Only the first three letters of a type count, and
/// the number of nodes gives the order.
pub fn kind_of(name: &str, nodes: usize) -> Option<CellKind> {
    use CellKind::{All, Curve, First, Quadratic, Reordered};
    use Shape::{Hexahedron, Points, Polygon, Polyline, Pyramid, Tetrahedron, Wedge};
    Some(match (&*name.get(..3)?.to_ascii_uppercase(), nodes) {
        ("HEX", 27) => Quadratic(&HEXAHEDRON_27, Some(&HEXAHEDRON_27_ORDER)),
        ("HEX", 20) => Reordered(Hexahedron, &UPRIGHTS_FIRST_HEXAHEDRON),
        ("HEX", _) => First(Hexahedron, 8),
        ("WED", 18) => Quadratic(&WEDGE_18, Some(&WEDGE_18_ORDER)),
        ("WED", 15..=21) => Reordered(Wedge, &UPRIGHTS_FIRST_WEDGE),
        ("WED", _) => First(Wedge, 6),
        ("TET", 10..=15) => First(Tetrahedron, 10),
        ("TET", _) => First(Tetrahedron, 4),
        ("PYR", 14) => Quadratic(&PYRAMID_14, None),
        ("PYR", 13..) => First(Pyramid, 13),
        ("PYR", _) => First(Pyramid, 5),
        ("BAR" | "BEA" | "TRU" | "EDG" | "ROD" | "SPR" | "STR" | "SHE", 2) => First(Polyline, 2),
        ("BAR" | "BEA" | "TRU" | "EDG" | "ROD" | "SPR", _) => Curve,
        ("TRI" | "SHE", 6) => Quadratic(&TRIANGLE_6, None),
        ("TRI", 7) => Quadratic(&TRIANGLE_7, None),
        ("TRI", _) | ("SHE", 3) => First(Polygon, 3),
        ("QUA" | "SHE", 8) => Quadratic(&QUADRANGLE_8, None),
        ("QUA" | "SHE", 9) => Quadratic(&QUADRANGLE_9, None),
        ("QUA" | "SHE", _) => First(Polygon, 4),
        ("SPH" | "CIR", _) => All(Points),
        ("NSI", _) => All(Polygon),
        _ => return None,
    })
}
