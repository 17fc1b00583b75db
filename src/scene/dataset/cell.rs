//! One cell of a simulation's mesh, and its faces. Nodes are in VTK's order.

use super::curved::CurvedLayout;
use super::layout::Layout;
use super::shape_functions::{NEAR_THE_APEX, ShapeFunctions};
use crate::space::Vec3;
use std::sync::{Arc, OnceLock};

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

impl Shape {
    pub fn is_solid(self) -> bool {
        self == Self::Polyhedron || self.layout().is_some()
    }

    #[inline]
    pub fn layout(self) -> Option<&'static Layout> {
        match self {
            Self::Tetrahedron => Some(&Layout::TETRAHEDRON),
            Self::Pyramid => Some(&Layout::PYRAMID),
            Self::Wedge => Some(&Layout::WEDGE),
            Self::Hexahedron => Some(&Layout::HEXAHEDRON),
            _ => None,
        }
    }

    /// Returns the weight of each corner at a place in the model of a shape that has a layout.
    #[inline]
    pub fn corner_weights(self, place: &Vec3) -> [f64; 8] {
        let [x, y, z] = (*place).into();
        let square = |x: f64, y: f64| [(1.0 - x) * (1.0 - y), x * (1.0 - y), x * y, (1.0 - x) * y];
        let below = 1.0 - z;
        match self {
            Self::Tetrahedron => [below - x - y, x, y, z, 0.0, 0.0, 0.0, 0.0],
            Self::Pyramid => {
                let width = if below.abs() < NEAR_THE_APEX { NEAR_THE_APEX } else { below };
                let [a, b, c, d] = square(x / width, y / width).map(|weight| weight * below);
                [a, b, c, d, z, 0.0, 0.0, 0.0]
            }
            Self::Wedge => {
                let first = 1.0 - x - y;
                [first * below, x * below, y * below, first * z, x * z, y * z, 0.0, 0.0]
            }
            _ => {
                let [a, b, c, d] = square(x, y);
                [a * below, b * below, c * below, d * below, a * z, b * z, c * z, d * z]
            }
        }
    }

    /// Returns how far inside its model a place is, which is negative outside.
    #[inline]
    pub fn clearance(self, place: &Vec3) -> f64 {
        let from_far_sides = match self {
            Self::Tetrahedron => 1.0 - place.sum(),
            Self::Pyramid => 1.0 - place.z - place.x.max(place.y),
            Self::Wedge => 1.0 - place.z.max(place.x + place.y),
            _ => 1.0 - place.max(),
        };
        from_far_sides.min(place.min())
    }
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub shape: Shape,
    pub nodes: &'a [u32],
    /// The layout of a polygon or a solid that has other nodes than its shape allows for.
    pub curved: Option<&'a Arc<CurvedLayout>>,
}

impl<'a> Cell<'a> {
    #[inline]
    pub fn new(shape: Shape, nodes: &'a [u32]) -> Self {
        Self { shape, nodes, curved: None }
    }

    /// Returns the shape functions of a solid that has more nodes than its corners.
    #[inline]
    pub fn shape_functions(&self) -> Option<&'a ShapeFunctions> {
        /// The layouts with a node in the middle of each edge, by their number of corners.
        static QUADRATIC: [OnceLock<CurvedLayout>; 9] = [const { OnceLock::new() }; 9];
        let layout = self.shape.layout().filter(|it| self.nodes.len() > it.corners.len())?;
        let quadratic = || CurvedLayout::quadratic(layout, 0..layout.edges.len(), &[], false);
        match self.curved {
            Some(curved) => curved.shape_functions(),
            None => QUADRATIC[layout.corners.len()].get_or_init(quadratic).shape_functions(),
        }
    }

    /// Returns the shape functions of a curved triangle or quadrilateral.
    #[inline]
    pub fn face_functions(&self) -> Option<&'a ShapeFunctions> {
        self.curved.filter(|_| self.shape == Shape::Polygon)?.shape_functions()
    }

    /// Returns the nodes at the corners. A polyhedron must be asked for its faces instead.
    #[inline]
    pub fn corners(&self) -> &'a [u32] {
        let of_shape = || Some(self.shape.layout()?.corners.len());
        let count = self.curved.map(|curved| curved.corners()).or_else(of_shape);
        &self.nodes[..count.unwrap_or(self.nodes.len())]
    }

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

    /// Replaces `distinct` with the cell's nodes, each once.
    pub fn distinct_nodes(&self, distinct: &mut Vec<u32>) {
        distinct.clear();
        self.for_nodes(|nodes| distinct.extend(nodes));
        distinct.sort_unstable();
        distinct.dedup();
    }

    /// Visits all its nodes, some at a time. A polyhedron's come once for each face that has them.
    #[inline]
    pub fn for_nodes(&self, mut visit: impl FnMut(&[u32])) {
        match self.shape {
            Shape::Polyhedron => self.for_each_face(visit),
            _ => visit(self.nodes),
        }
    }

    /// Visits the nodes around each facet of one face, with the mask of the facet's sides that are
    /// inside the face. Only a cell with a curved layout has more than one facet to a face. If such
    /// a cell is a polygon, it is its own face 0. `ring` is a scratch buffer.
    #[inline]
    pub fn for_each_facet(
        &self,
        face: usize,
        ring: &mut Vec<u32>,
        mut visit: impl FnMut(&mut [u32], u8),
    ) {
        let Some(curved) = self.curved else {
            self.outline(face, ring);
            return visit(ring, 0);
        };
        for facet in &curved.faces[face] {
            ring.clear();
            ring.extend(facet.places.iter().map(|place| self.nodes[*place]));
            visit(ring, facet.inner_sides);
        }
    }

    /// Lists the nodes around one face, with those in the middle of its edges. A curved face begins
    /// with a middle node, so that a fan from there has no triangle along an edge.
    fn outline(&self, face: usize, outline: &mut Vec<u32>) {
        outline.clear();
        match self.shape.layout().filter(|layout| self.nodes.len() > layout.corners.len()) {
            Some(layout) => {
                let places = layout.faces[face];
                for (from, to) in places.iter().zip(places.iter().cycle().skip(1)) {
                    let is_between = |edge: &[usize; 2]| edge.contains(from) && edge.contains(to);
                    let middle = layout.edges.iter().position(is_between);
                    outline.extend(middle.map(|edge| self.nodes[layout.corners.len() + edge]));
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
