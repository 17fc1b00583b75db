//! Cutting concave polygons into triangles.

use crate::space::{Vec3, perpendicular};
use rustc_hash::FxHashSet;

/// Triangles over the corners, each with the mask of its sides that lie on the outline. `None`
/// where a fan from the first corner is right, or where the outline crosses itself and nothing is.
pub fn cut_if_concave(corners: &[Vec3]) -> Option<Vec<([usize; 3], u8)>> {
    let first = corners[0];
    let blades = || corners[1..].windows(2).map(|pair| (pair[0] - first).cross(&(pair[1] - first)));
    let normal = blades().sum::<Vec3>().try_normalize(0.0)?;
    if blades().all(|blade| blade.dot(&normal) >= 0.0) {
        return None;
    }
    let across = perpendicular(&normal);
    let along = normal.cross(&across);
    let flat =
        corners.iter().map(|corner| [(corner - first).dot(&across), (corner - first).dot(&along)]);
    let mut indices: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(flat, &[], &mut indices);
    let triangles = indices.as_chunks::<3>().0;

    // A diagonal is walked once in each direction; a side of the outline in only one.
    let side = |triangle: &[usize; 3], from: usize| (triangle[from], triangle[(from + 1) % 3]);
    let walked: FxHashSet<_> =
        triangles.iter().flat_map(|piece| [0, 1, 2].map(|from| side(piece, from))).collect();
    let mut outline = 0.0;
    let mut with_mask = |triangle: &[usize; 3]| {
        let mut mask = 0;
        for corner in 0..3 {
            let (from, to) = side(triangle, corner);
            if !walked.contains(&(to, from)) {
                mask |= 1 << corner;
                outline += (corners[to] - corners[from]).norm();
            }
        }
        (*triangle, mask)
    };
    let pieces: Vec<_> = triangles.iter().map(&mut with_mask).collect();
    let next = corners.iter().cycle().skip(1);
    let perimeter: f64 = corners.iter().zip(next).map(|(from, to)| (to - from).norm()).sum();
    ((outline - perimeter).abs() <= perimeter * 1e-6 && pieces.len() + 2 <= corners.len())
        .then_some(pieces)
}
