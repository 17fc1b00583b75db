//! The loops in a cell, for each choice of the corners that are beyond the surface. The tables are
//! worked out from each shape's faces when they are first needed.

use crate::filter::planar::Crossings;
use crate::scene::Layout;
use std::sync::OnceLock;

pub struct Ring {
    /// The edges that the loop crosses, each as its kept corner and the one beyond. In a cell whose
    /// faces turn outward, the loop faces the kept side.
    pub edges: Vec<[usize; 2]>,
    /// Whether every fan from a corner would lay a diagonal in a face of the cell. The neighbour
    /// there might lay the same one.
    pub needs_a_middle: bool,
}

/// Returns the loops, given a bit for each corner that is beyond.
#[inline]
pub fn rings(layout: &'static Layout, beyond: usize) -> &'static [Ring] {
    /// The tables, by the shape's number of corners.
    static TABLES: [OnceLock<Vec<Vec<Ring>>>; 9] = [const { OnceLock::new() }; 9];
    let corners = layout.corners.len();
    let table = || (0..1 << corners).map(|beyond| find_rings(layout, beyond)).collect();
    &TABLES[corners].get_or_init(table)[beyond]
}

fn find_rings(layout: &Layout, beyond: usize) -> Vec<Ring> {
    let mut crossings = Crossings::default();
    let mut segments = Vec::new();
    for face in layout.faces {
        let outline: Vec<u32> = face.iter().map(|corner| *corner as u32).collect();
        crossings.cross(&outline, |corner| beyond >> corner & 1 != 0, &mut segments);
    }
    let mut rings = Vec::new();
    while let Some([first, mut next]) = segments.pop() {
        let mut walked = vec![first];
        while let Some(place) = segments.iter().position(|[from, _]| *from == next) {
            walked.push(next);
            next = segments.swap_remove(place)[1];
        }
        let edge = |crossing: u32| crossings.0[crossing as usize].map(|corner| corner as usize);
        rings.push(turned_for_a_fan(walked.into_iter().map(edge).collect(), layout));
    }
    rings
}

fn turned_for_a_fan(mut edges: Vec<[usize; 2]>, layout: &Layout) -> Ring {
    let count = edges.len();
    let share_a_face = |one: &[usize; 2], other: &[usize; 2]| {
        layout.faces.iter().any(|face| one.iter().chain(other).all(|corner| face.contains(corner)))
    };
    let suits = |apex: &usize| {
        (2..count - 1).all(|step| !share_a_face(&edges[*apex], &edges[(apex + step) % count]))
    };
    let apex = (0..count).find(suits);
    edges.rotate_left(apex.unwrap_or(0));
    Ring { edges, needs_a_middle: apex.is_none() }
}
