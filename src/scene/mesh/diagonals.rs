//! Finding the flat polygons that a file has cut into triangles, as STL and glTF must.

use super::creases::{flatness, sorted_sides, weld};
use super::{DisjointSets, Mesh};

/// Triangles that meet within a thousandth of a radian lie in one plane, to within the rounding of
/// a text STL.
const FLAT_COSINE: f64 = 1.0 - 5e-7;

impl Mesh {
    /// Returns, for each side of each triangle, whether it is a diagonal of a flat polygon. The
    /// list is empty if none is. The first call uses every core, so it must not come from a
    /// parallel job.
    ///
    /// A flat patch with a vertex inside it is a mesh in its own right, and has no diagonals.
    pub fn diagonals(&self) -> &[[bool; 3]] {
        self.diagonals.get_or_init(|| find(self))
    }
}

fn find(mesh: &Mesh) -> Box<[[bool; 3]]> {
    let triangles = mesh.faces.triangles();
    let is_whole = |triangle: usize| mesh.faces.sides(triangle).count() == 3;
    if triangles.len() < 2 || !(0..triangles.len()).any(is_whole) {
        return Box::default();
    }
    let colors = mesh.faces.fields.colors();
    let welded = weld(mesh);
    let mut are_flat = vec![[false; 3]; triangles.len()];
    let mut patches = DisjointSets::new(triangles.len());
    let mut is_on_a_rim = vec![false; welded.len()];
    let mut wings = Vec::new();
    for shared in sorted_sides(mesh, &welded).chunk_by(|a, b| a.edge == b.edge) {
        let [first, last] = [shared[0], shared[shared.len() - 1]].map(|it| it.triangle as usize);
        let is_flat = shared.len() > 1
            && shared.iter().all(|side| is_whole(side.triangle as usize))
            && colors.get(first) == colors.get(last)
            && flatness(mesh, shared, &mut wings) > FLAT_COSINE;
        if is_flat {
            for side in shared {
                are_flat[side.triangle as usize][usize::from(side.first_corner)] = true;
                patches.join(first, side.triangle as usize);
            }
        } else {
            let [from, to, _] = shared[0].vertices(mesh);
            is_on_a_rim[welded[from as usize] as usize] = true;
            is_on_a_rim[welded[to as usize] as usize] = true;
        }
    }

    let mut has_an_inner_vertex = vec![false; triangles.len()];
    for (triangle, corners) in triangles.iter().enumerate() {
        if corners.iter().any(|vertex| !is_on_a_rim[welded[*vertex as usize] as usize]) {
            has_an_inner_vertex[patches.root(triangle)] = true;
        }
    }
    for (triangle, sides) in are_flat.iter_mut().enumerate() {
        if has_an_inner_vertex[patches.root(triangle)] {
            *sides = [false; 3];
        }
    }
    if are_flat.as_flattened().contains(&true) { are_flat.into() } else { Box::default() }
}
