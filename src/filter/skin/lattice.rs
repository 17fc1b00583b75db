//! The skin of a lattice with no hidden cell, whose nodes are numbered by arithmetic.

use super::boundary::{Side, Winding};
use crate::scene::{
    Cells, Dataset, Grid, GroupBuilder, Lattice, Layout, Nodes, Piece, Vertices, places,
};
use std::borrow::Cow;

/// Returns the skin of these sides, or `None` if the data set is of another kind.
pub fn skin(dataset: &Dataset, sides: &[Side]) -> Option<GroupBuilder> {
    let (Nodes::Lattice(lattice), Cells::Grid(grid)) = (&*dataset.nodes, &*dataset.cells) else {
        return None;
    };
    if !grid.is_solid() || !dataset.hidden_cells.is_empty() || sides.is_empty() {
        return None;
    }
    let (piece, vertices) = rayon::join(|| faces(dataset, grid, sides), || outer_nodes(lattice));
    let mut group = GroupBuilder::default();
    piece.add_to(Cow::Owned(vertices), &mut group);
    Some(group)
}

fn faces(dataset: &Dataset, grid: &Grid, sides: &[Side]) -> Piece {
    let layout = &Layout::HEXAHEDRON;
    let mut piece = Piece { is_skin: true, ..Piece::default() };
    for side in sides {
        let cell = places(side.cell as usize, grid.cells());
        let mut corners = [0; 4];
        for (number, corner) in corners.iter_mut().zip(layout.faces[side.face as usize]) {
            let step = layout.corners[*corner];
            *number = outer_number([0, 1, 2].map(|axis| cell[axis] + step[axis] as usize), grid);
        }
        if side.winding == Winding::Inward {
            corners[1..].reverse();
        }
        piece.faces.push(&corners, dataset.cell_fields.colors().get(side.cell as usize));
    }
    let of_triangles = sides.iter().flat_map(|side| [side.cell as usize; 2]);
    piece.faces.fields = dataset.cell_fields.select(of_triangles);
    piece
}

/// Returns the nodes on the outside, in the lattice's own order.
fn outer_nodes(lattice: &Lattice) -> Vertices {
    let [across, along, up] = lattice.size();
    let mut vertices = Vertices::default();
    let mut rows = Vec::new();
    for k in 0..up {
        for j in 0..along {
            let is_inside = (1..along - 1).contains(&j) && (1..up - 1).contains(&k);
            for i in (0..across).step_by(if is_inside { across - 1 } else { 1 }) {
                vertices.push(lattice.position([i, j, k]), None);
                rows.push((k * along + j) * across + i);
            }
        }
    }
    vertices.fields = lattice.fields.select(rows.iter().copied());
    vertices
}

/// Returns a node's index among [`outer_nodes`].
#[inline]
fn outer_number([i, j, k]: [usize; 3], grid: &Grid) -> u32 {
    let [across, along, up] = grid.nodes;
    let ring = 2 * across + 2 * (along - 2);
    let below = if k == 0 { 0 } else { across * along + (k - 1) * ring };
    let in_layer = match j {
        _ if k == 0 || k == up - 1 => j * across + i,
        0 => i,
        _ if j == along - 1 => ring - across + i,
        _ => across + 2 * (j - 1) + usize::from(i > 0),
    };
    (below + in_layer) as u32
}
