//! Finding the triangles that share each edge. Sides are sorted by counting, so the time is in
//! proportion to their number.

use super::welded::Welded;
use crate::scene::DisjointSets;

/// One side of a triangle, which lies on an edge that other triangles may share.
#[derive(Clone, Copy, Default)]
pub struct Side {
    /// The end of the edge that has the greater vertex number.
    upper: u32,
    pub triangle: u32,
    /// Whether the triangle runs along the edge towards `upper`.
    pub is_rising: bool,
}

/// Visits the ends and the sides of each edge of the triangles that are kept. Returns their shells:
/// the sets that edges join.
pub fn walk(
    mesh: &Welded,
    is_kept: impl Fn(usize) -> bool,
    mut visit: impl FnMut([u32; 2], &[Side]),
) -> DisjointSets {
    let all_sides = || {
        let kept = mesh.triangles.iter().enumerate().filter(|(triangle, _)| is_kept(*triangle));
        kept.flat_map(|(triangle, &[a, b, c])| {
            [[a, b], [b, c], [c, a]].map(|[from, to]| {
                let side =
                    Side { upper: from.max(to), triangle: triangle as u32, is_rising: from < to };
                (from.min(to) as usize, side)
            })
        })
    };
    // Sides are grouped by their lower vertex. At first `starts` holds where each group ends.
    let mut starts = vec![0; mesh.positions.len() + 1];
    all_sides().for_each(|(lower, _)| starts[lower] += 1);
    for vertex in 1..starts.len() {
        starts[vertex] += starts[vertex - 1];
    }
    let mut sides = vec![Side::default(); starts[mesh.positions.len()]];
    // Filling each group from its end leaves `starts` holding where it begins.
    all_sides().for_each(|(lower, side)| {
        starts[lower] -= 1;
        sides[starts[lower]] = side;
    });

    let mut shells = DisjointSets::new(mesh.triangles.len());
    for (stretch, lower) in starts.windows(2).zip(0..) {
        let around = &mut sides[stretch[0]..stretch[1]];
        around.sort_unstable_by_key(|side| side.upper);
        for shared in around.chunk_by(|a, b| a.upper == b.upper) {
            for other in &shared[1..] {
                shells.join(other.triangle as usize, shared[0].triangle as usize);
            }
            visit([lower, shared[0].upper], shared);
        }
    }
    shells
}
