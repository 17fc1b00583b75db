//! One cell of a simulation's mesh, and its faces. Nodes are in VTK's order.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A cell of any number of separate points, or of none.
    Points,
    Polyline,
    Polygon,
    Strip,
    // These four have their corners, and may then have a node in the middle of each edge.
    Tetrahedron,
    Pyramid,
    Wedge,
    Hexahedron,
    /// A solid that lists each face as its number of corners, and then the corners.
    Polyhedron,
}

/// A solid's faces and edges, as places in its list of nodes.
struct Layout {
    corners: usize,
    /// The faces are all wound the same way. A hexahedron's are in the order −x, +x, −y, +y, −z, +z.
    faces: &'static [&'static [usize]],
    /// The edges are in the order of their middle nodes.
    edges: &'static [[usize; 2]],
}

#[rustfmt::skip]
const TETRAHEDRON: Layout = Layout {
    corners: 4,
    faces: &[&[0, 1, 3], &[1, 2, 3], &[2, 0, 3], &[0, 2, 1]],
    edges: &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
};
#[rustfmt::skip]
const PYRAMID: Layout = Layout {
    corners: 5,
    faces: &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
    edges: &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
};
#[rustfmt::skip]
const WEDGE: Layout = Layout {
    corners: 6,
    faces: &[&[0, 1, 2], &[3, 5, 4], &[0, 3, 4, 1], &[1, 4, 5, 2], &[2, 5, 3, 0]],
    edges: &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
};
#[rustfmt::skip]
const HEXAHEDRON: Layout = Layout {
    corners: 8,
    faces: &[&[0, 4, 7, 3], &[1, 2, 6, 5], &[0, 1, 5, 4], &[3, 7, 6, 2], &[0, 3, 2, 1], &[4, 5, 6, 7]],
    edges: &[[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]],
};

impl Shape {
    pub fn is_solid(self) -> bool {
        self == Self::Polyhedron || self.layout().is_some()
    }

    #[inline]
    fn layout(self) -> Option<&'static Layout> {
        match self {
            Self::Tetrahedron => Some(&TETRAHEDRON),
            Self::Pyramid => Some(&PYRAMID),
            Self::Wedge => Some(&WEDGE),
            Self::Hexahedron => Some(&HEXAHEDRON),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub shape: Shape,
    pub nodes: &'a [u32],
}

impl Cell<'_> {
    /// Visits the corners of each face. Only a solid has faces.
    #[inline(always)]
    pub fn for_each_face(&self, mut visit: impl FnMut(&[u32])) {
        if let Some(layout) = self.shape.layout() {
            let node = |place: usize| self.nodes[place];
            for face in layout.faces {
                match **face {
                    [a, b, c, d] => visit(&[node(a), node(b), node(c), node(d)]),
                    _ => visit(&[node(face[0]), node(face[1]), node(face[2])]),
                }
            }
        } else if self.shape == Shape::Polyhedron {
            let mut rest = self.nodes;
            while let Some((count, after)) = rest.split_first() {
                let corners;
                (corners, rest) = after.split_at(*count as usize);
                visit(corners);
            }
        }
    }

    pub fn faces(&self) -> usize {
        let mut count = 0;
        self.for_each_face(|_| count += 1);
        count
    }

    /// Visits all its nodes, some at a time. A polyhedron's come once for each face that has them.
    #[inline]
    pub fn for_nodes(&self, mut visit: impl FnMut(&[u32])) {
        match self.shape {
            Shape::Polyhedron => self.for_each_face(visit),
            _ => visit(self.nodes),
        }
    }

    /// Lists the nodes around one face, with those in the middle of its edges. A curved face begins
    /// with a middle node, so that a fan from there has no triangle along an edge.
    pub fn outline(&self, face: usize, outline: &mut Vec<u32>) {
        outline.clear();
        match self.shape.layout().filter(|layout| self.nodes.len() > layout.corners) {
            Some(layout) => {
                let places = layout.faces[face];
                for (from, to) in places.iter().zip(places.iter().cycle().skip(1)) {
                    let is_between = |edge: &[usize; 2]| edge.contains(from) && edge.contains(to);
                    let middle = layout.edges.iter().position(is_between);
                    outline.extend(middle.map(|edge| self.nodes[layout.corners + edge]));
                    outline.push(self.nodes[*to]);
                }
            }
            None => {
                let mut number = 0;
                self.for_each_face(|corners| {
                    if number == face {
                        outline.extend(corners);
                    }
                    number += 1;
                });
            }
        }
        // Solvers make other shapes of a hexahedron by repeating its nodes.
        outline.dedup();
        if outline.first() == outline.last() {
            outline.pop();
        }
    }
}
