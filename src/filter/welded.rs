//! Some meshes as one list of triangles, in which vertices at the same position are one.

use crate::scene::{Mesh, Welder};
use crate::space::{Affine, Vec3};

/// A closed formula comes back to its start only to within rounding. So positions are the same if
/// they agree to this share of the spacing of the edges, which is a power of two.
const SAME_POSITION: f64 = 1.0 / (1 << 24) as f64;

#[derive(Default)]
pub struct Welded {
    pub positions: Vec<Vec3>,
    /// The triangles of each mesh in turn. They are wound as they are seen, so a mirror does not
    /// turn a solid inside out.
    pub triangles: Vec<[u32; 3]>,
}

impl Welded {
    pub fn of(meshes: &[(&Mesh, Affine)]) -> Self {
        let spacings = meshes.iter().map(|(mesh, map)| mesh.edge_spacing() * map.typical_scale());
        let grid = spacings.fold(f64::INFINITY, f64::min).log2().floor().exp2() * SAME_POSITION;
        let snapped = |position: Vec3| match grid.is_normal() {
            true => (position / grid).map(f64::round),
            false => position,
        };
        let mut welded = Self::default();
        let mut welder = Welder::default();
        let mut numbers = Vec::new();
        for (mesh, map) in meshes {
            numbers.clear();
            for vertex in 0..mesh.positions.len() {
                let position = map.apply(&mesh.positions.stated(vertex));
                let number = welder.index(snapped(position));
                if number as usize == welded.positions.len() {
                    welded.positions.push(position);
                }
                numbers.push(number);
            }
            let is_mirrored = map.linear.determinant() < 0.0;
            let renumbered = |corners: &[u32; 3]| {
                let [a, b, c] = corners.map(|vertex| numbers[vertex as usize]);
                if is_mirrored { [a, c, b] } else { [a, b, c] }
            };
            welded.triangles.extend(mesh.faces.triangles().iter().map(renumbered));
        }
        welded
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }

    #[inline]
    pub fn repeats_a_vertex(&self, triangle: usize) -> bool {
        let [a, b, c] = self.triangles[triangle];
        a == b || b == c || c == a
    }
}
