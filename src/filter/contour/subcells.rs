//! The model of a cell, divided into small linear cells. Every kind divides a face of one shape in
//! the same way.

use crate::scene::{Layout, Shape, Site};
use indexmap::IndexSet;

type Steps = &'static [[i64; 3]];

pub struct Subcells {
    pub sites: IndexSet<Site>,
    /// Each small cell, with the places of its corners among the sites.
    pub cells: Vec<(Shape, Vec<usize>)>,
}

impl Subcells {
    /// Divides each edge of a shape into `parts`.
    pub fn of(shape: Shape, parts: i64) -> Self {
        let is_inside = |site: &Site| shape.clearance(&(site.cast() / parts as f64)) > -1e-9;
        let mut divided = Self { sites: IndexSet::new(), cells: Vec::new() };
        for number in 0..parts.pow(3) {
            let first = Site::new(number % parts, number / parts % parts, number / parts / parts);
            for (own, steps) in tiles(shape) {
                let corners = || steps.iter().map(|step| first + Site::from(*step));
                if corners().all(|corner| is_inside(&corner)) {
                    let places = corners().map(|corner| divided.sites.insert_full(corner).0);
                    divided.cells.push((*own, places.collect()));
                }
            }
        }
        divided
    }
}

/// Returns the cells that fill one cube of the lattice, of which those inside the shape are used.
#[rustfmt::skip]
fn tiles(shape: Shape) -> &'static [(Shape, Steps)] {
    use Shape::{Hexahedron, Pyramid, Tetrahedron, Wedge};
    match shape {
        Tetrahedron => &[
            (Tetrahedron, Layout::TETRAHEDRON.corners),
            (Pyramid, &[[1, 0, 0], [0, 1, 0], [0, 1, 1], [1, 0, 1], [0, 0, 1]]),
            (Pyramid, &[[1, 0, 0], [1, 0, 1], [0, 1, 1], [0, 1, 0], [1, 1, 0]]),
            (Tetrahedron, &[[1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 1]]),
        ],
        Pyramid => &[
            (Pyramid, Layout::PYRAMID.corners),
            (Pyramid, &[[0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1], [1, 1, 0]]),
            (Tetrahedron, &[[1, 0, 0], [1, 1, 0], [0, 0, 1], [1, 0, 1]]),
            (Tetrahedron, &[[0, 1, 0], [1, 1, 0], [0, 0, 1], [0, 1, 1]]),
        ],
        Wedge => &[
            (Wedge, Layout::WEDGE.corners),
            (Wedge, &[[1, 0, 0], [1, 1, 0], [0, 1, 0], [1, 0, 1], [1, 1, 1], [0, 1, 1]]),
        ],
        _ => &[(Hexahedron, Layout::HEXAHEDRON.corners)],
    }
}
