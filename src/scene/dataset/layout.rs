//! The corners, edges and faces of each shape of cell, in VTK's order.

/// The whole-number coordinates of a node in a model of its cell.
pub type Site = nalgebra::Vector3<i64>;

/// A shape's faces and edges, as places in its list of nodes.
#[derive(Debug)]
pub struct Layout {
    /// The coordinates of each corner in a model of the shape.
    pub corners: &'static [[i64; 3]],
    /// The faces are all wound the same way. A hexahedron's are in the order −x, +x, −y, +y, −z, +z.
    pub faces: &'static [&'static [usize]],
    /// The edges are in the order of their middle nodes.
    pub edges: &'static [[usize; 2]],
}

#[rustfmt::skip]
impl Layout {
    pub const TRIANGLE: Self = Self {
        corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0]],
        faces: &[&[0, 1, 2]],
        edges: &[[0, 1], [1, 2], [2, 0]],
    };
    pub const QUADRANGLE: Self = Self {
        corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
        faces: &[&[0, 1, 2, 3]],
        edges: &[[0, 1], [1, 2], [2, 3], [3, 0]],
    };
    pub const TETRAHEDRON: Self = Self {
        corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
        faces: &[&[0, 1, 3], &[1, 2, 3], &[2, 0, 3], &[0, 2, 1]],
        edges: &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
    };
    pub const PYRAMID: Self = Self {
        corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]],
        faces: &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
        edges: &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
    };
    pub const WEDGE: Self = Self {
        corners: &[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]],
        faces: &[&[0, 1, 2], &[3, 5, 4], &[0, 3, 4, 1], &[1, 4, 5, 2], &[2, 5, 3, 0]],
        edges: &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
    };
    pub const HEXAHEDRON: Self = Self {
        corners: &[[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]],
        faces: &[&[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[3, 7, 6, 2], &[0, 3, 2, 1], &[4, 5, 6, 7]],
        edges: &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]],
    };
}
