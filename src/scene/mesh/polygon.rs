//! Cutting concave polygons into triangles.

use crate::space::{Vec3, perpendicular};
use rustc_hash::FxHashSet;

/// The pieces' outline must match the polygon's to within this share of its length.
const OUTLINE_TOLERANCE: f64 = 1e-6;

/// Cuts a concave polygon into triangles, each with the mask of its sides that lie on the outline.
/// Returns `None` where a fan from the first corner is right, or where the outline crosses itself
/// and no cut is right.
pub fn cut_if_concave(corners: &[Vec3]) -> Option<Vec<([usize; 3], u8)>> {
    let first = corners[0];
    let fan_normals =
        || corners[1..].windows(2).map(|pair| (pair[0] - first).cross(&(pair[1] - first)));
    let normal = fan_normals().sum::<Vec3>().try_normalize(0.0)?;
    if fan_normals().all(|own| own.dot(&normal) >= 0.0) {
        return None;
    }
    let across = perpendicular(&normal);
    let along = normal.cross(&across);
    let flat =
        corners.iter().map(|corner| [(corner - first).dot(&across), (corner - first).dot(&along)]);
    let mut outline = 0.0;
    let mut pieces = Vec::new();
    for (triangle, are_own) in ears(&Vec::from_iter(flat)) {
        let mut mask = 0;
        for side in (0..3).filter(|side| are_own[*side]) {
            mask |= 1 << side;
            outline += (corners[triangle[(side + 1) % 3]] - corners[triangle[side]]).norm();
        }
        pieces.push((triangle, mask));
    }
    let next_corners = corners.iter().cycle().skip(1);
    let perimeter: f64 =
        corners.iter().zip(next_corners).map(|(from, to)| (to - from).norm()).sum();
    let is_same_outline = (outline - perimeter).abs() <= perimeter * OUTLINE_TOLERANCE;
    (is_same_outline && pieces.len() + 2 <= corners.len()).then_some(pieces)
}

/// Cuts a flat loop into triangles by clipping ears. Each comes with whether its sides are the loop's own.
pub fn ears(points: &[[f64; 2]]) -> Vec<([usize; 3], [bool; 3])> {
    let mut indices: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(points.iter().copied(), &[], &mut indices);
    let (triangles, _) = indices.as_chunks::<3>();
    // A diagonal is walked once in each direction, and a side of the loop in only one.
    let sides = |&[a, b, c]: &[usize; 3]| [(a, b), (b, c), (c, a)];
    let walked: FxHashSet<_> = triangles.iter().flat_map(sides).collect();
    let piece = |it: &[usize; 3]| (*it, sides(it).map(|(from, to)| !walked.contains(&(to, from))));
    triangles.iter().map(piece).collect()
}
