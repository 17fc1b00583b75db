//! Making cells of faces. One that has a usual shape is given it, for its shape functions and its
//! quality.

use super::poly_mesh::PolyMesh;
use crate::scene::{CellList, Shape};
use rayon::prelude::*;

const CELLS_A_CHUNK: usize = 1 << 14;

/// A face of a cell, and whether it points out of that.
#[derive(Clone, Copy, Default)]
struct Side {
    face: u32,
    is_outward: bool,
}

/// Adds a mesh's cells to a list in which each of its points has this number.
pub fn add_cells(mesh: &PolyMesh, numbers: &[u32], list: &mut CellList) {
    let mut starts = vec![0; mesh.cells + 1];
    for cell in mesh.owners.iter().chain(&mesh.neighbours) {
        starts[*cell as usize + 1] += 1;
    }
    for cell in 0..mesh.cells {
        starts[cell + 1] += starts[cell];
    }
    let mut sides = vec![Side::default(); starts[mesh.cells]];
    let mut free = starts.clone();
    for (cells, is_outward) in [(&mesh.owners, true), (&mesh.neighbours, false)] {
        for (face, cell) in (0..).zip(cells) {
            sides[free[*cell as usize]] = Side { face, is_outward };
            free[*cell as usize] += 1;
        }
    }
    let of_chunk = |first: usize| {
        let mut chunk = CellList::default();
        for cell in first..mesh.cells.min(first + CELLS_A_CHUNK) {
            add_cell(mesh, &sides[starts[cell]..starts[cell + 1]], numbers, &mut chunk);
        }
        chunk
    };
    let chunks: Vec<CellList> =
        (0..mesh.cells).into_par_iter().step_by(CELLS_A_CHUNK).map(of_chunk).collect();
    for chunk in chunks {
        (0..chunk.len()).for_each(|cell| list.push_cell(chunk.get(cell)));
    }
}

fn add_cell(mesh: &PolyMesh, sides: &[Side], numbers: &[u32], list: &mut CellList) {
    let number = |point: &u32| numbers[*point as usize];
    if let Some((shape, points, count)) = usual_shape(mesh, sides) {
        return list.push(shape, points[..count].iter().map(number));
    }
    let mut faces = Vec::new();
    for side in sides {
        let corners = mesh.faces.get(side.face as usize);
        faces.push(corners.len() as u32);
        let start = faces.len();
        faces.extend(corners.iter().map(number));
        if !side.is_outward {
            faces[start..].reverse();
        }
    }
    list.push(Shape::Polyhedron, faces);
}

/// Returns a cell's shape, its points in that shape's order, and their number. They are those of a
/// base that faces inward, and then those at the other ends of the edges that leave it.
fn usual_shape(mesh: &PolyMesh, sides: &[Side]) -> Option<(Shape, [u32; 8], usize)> {
    let corners = |side: &Side| mesh.faces.get(side.face as usize);
    let with = |count: usize| sides.iter().filter(|side| corners(side).len() == count).count();
    let (shape, in_base, count) = match (sides.len(), with(3), with(4)) {
        (4, 4, 0) => (Shape::Tetrahedron, 3, 4),
        (5, 4, 1) => (Shape::Pyramid, 4, 5),
        (5, 2, 3) => (Shape::Wedge, 3, 6),
        (6, 0, 6) => (Shape::Hexahedron, 4, 8),
        _ => return None,
    };
    let base = sides.iter().find(|side| corners(side).len() == in_base)?;
    let mut points = [u32::MAX; 8];
    let (below, above) = points.split_at_mut(in_base);
    below.copy_from_slice(corners(base));
    if base.is_outward {
        below.reverse();
    }
    for face in sides.iter().map(corners) {
        let mut before = face[face.len() - 1];
        for &point in face {
            let [from, to] = [before, point].map(|end| below.iter().position(|it| *it == end));
            if let (Some(from), None) = (from, to) {
                above[from] = point;
            }
            before = point;
        }
    }
    let is_new =
        |place: usize| points[place] != u32::MAX && !points[..place].contains(&points[place]);
    (0..count).all(is_new).then_some((shape, points, count))
}
