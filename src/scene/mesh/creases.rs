//! The edges of a mesh that say something about its shape: borders and sharp folds.

use super::types::Crease;
use super::{DisjointSets, Mesh, Welder};
use crate::space::Vec3;
use rayon::prelude::*;

/// Faces that meet at more than 38° make a crease. A gentler fold is taken for part of a curved
/// surface, such as a cylinder of ten sides or more.
pub const CREASE_COSINE: f64 = 0.788;
/// A fold of more than 70° is taken as meant, however short it is.
const CORNER_COSINE: f64 = 0.342;
/// A fold that is gentler than a corner counts for this share of its length.
const GENTLE_WEIGHT: f64 = 0.4;
/// Creases that meet within 50° of a straight line belong to one curve.
const CURVE_COSINE: f64 = 0.64;
/// Where more creases than this meet, none carries on into another.
const MOST_AT_A_JOINT: usize = 4;
/// Two faces on an edge may fold, and any more make it a crease, so few need looking at.
const MOST_FACES_AN_EDGE: usize = 8;
/// Vertices are one if they are within this share of the mesh's size: about one rounding of `f32`.
const WELD_SHARE: f64 = 1e-7;
/// A face has no direction from an edge if its width there is under this share of its length.
const NO_WIDTH: f64 = 1e-6;
/// A face has no area if the sine of its first angle is under this value.
const NO_AREA: f64 = 1e-5;
const SAME_DIRECTION_COSINE: f64 = 1.0 - 1e-9;

/// One triangle's side. Sorting brings together the sides that lie on the same edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Side {
    /// The side's welded ends, with the lower one in the high half.
    pub edge: u64,
    pub triangle: u32,
    pub first_corner: u8,
}

impl Side {
    /// Returns the side's two ends, and then the triangle's third vertex.
    pub fn vertices(self, mesh: &Mesh) -> [u32; 3] {
        let corners = mesh.faces.triangles[self.triangle as usize];
        [0, 1, 2].map(|step| corners[usize::from(self.first_corner + step) % 3])
    }
}

impl Mesh {
    /// Returns the borders and sharp folds. The first call uses every core, so it must not come
    /// from a parallel job.
    pub fn creases(&self) -> &[Crease] {
        self.creases.get_or_init(|| find(self))
    }
}

fn find(mesh: &Mesh) -> Vec<Crease> {
    let welded = weld(mesh);
    let mut creases = Vec::new();
    let mut wings = Vec::new();
    for shared in sorted_sides(mesh, &welded).chunk_by(|a, b| a.edge == b.edge) {
        let flatness = flatness(mesh, shared, &mut wings);
        if flatness < CREASE_COSINE {
            let [from, to, _] = shared[0].vertices(mesh);
            let weight = if flatness < CORNER_COSINE { 1.0 } else { GENTLE_WEIGHT };
            let prominence = ((mesh.vertex(to) - mesh.vertex(from)).norm() * weight) as f32;
            creases.push(Crease { ends: [from, to], triangle: shared[0].triangle, prominence });
        }
    }
    sum_along_curves(mesh, &welded, &mut creases);
    creases
}

/// Returns a number for each vertex, which vertices in the same place share. Files repeat a
/// position at seams in texture or normal, and a closed formula comes back to its start only to
/// within rounding. Neither is a border.
pub fn weld(mesh: &Mesh) -> Vec<u32> {
    let share =
        if mesh.positions.has_full_precision() { WELD_SHARE * WELD_SHARE } else { WELD_SHARE };
    let grid = (mesh.positions.bounds().size().max() * share).max(f64::MIN_POSITIVE);
    let mut welder = Welder::default();
    let snapped = |index: usize| (*mesh.positions.offset(index) / grid).map(f64::round);
    (0..mesh.positions.len()).map(|index| welder.index(snapped(index))).collect()
}

pub(super) fn sorted_sides(mesh: &Mesh, welded: &[u32]) -> Vec<Side> {
    let mut sides = Vec::with_capacity(mesh.faces.len() * 3);
    for (triangle, corners) in mesh.faces.triangles.iter().enumerate() {
        for from in mesh.faces.sides(triangle) {
            let a = u64::from(welded[corners[from] as usize]);
            let b = u64::from(welded[corners[(from + 1) % 3] as usize]);
            if a != b {
                let edge = a.min(b) << 32 | a.max(b);
                sides.push(Side { edge, triangle: triangle as u32, first_corner: from as u8 });
            }
        }
    }
    sides.par_sort_unstable();
    sides
}

/// Returns the cosine of the fold at an edge: 1 where it is flat, and −1 at a border.
pub(super) fn flatness(mesh: &Mesh, shared: &[Side], wings: &mut Vec<Vec3>) -> f64 {
    let [from, to, _] = shared[0].vertices(mesh);
    let along = (mesh.vertex(to) - mesh.vertex(from)).normalize();
    // A wing points from the edge into a face. Unlike a normal, it does not depend on winding.
    wings.clear();
    for side in shared.iter().take(MOST_FACES_AN_EDGE) {
        let [.., third] = side.vertices(mesh);
        let tip = mesh.vertex(third) - mesh.vertex(from);
        let Some(wing) = (tip - along * tip.dot(&along)).try_normalize(tip.norm() * NO_WIDTH)
        else {
            continue;
        };
        // A face stated twice, as for its two sides, is still one face.
        if wings.iter().all(|other| other.dot(&wing) < SAME_DIRECTION_COSINE) {
            wings.push(wing);
        }
    }
    match wings[..] {
        [a, b] => -a.dot(&b),
        _ if shared.len() == 1 && mesh.is_fragment => 1.0,
        // A face with no area has no wing, and only fills a T-junction.
        [] | [_] if shared.len() > 1 && !shared.iter().all(|side| has_area(mesh, side)) => 1.0,
        _ => -1.0,
    }
}

fn has_area(mesh: &Mesh, side: &Side) -> bool {
    let [a, b, c] = mesh.corners(side.triangle as usize);
    (b - a).cross(&(c - a)).norm() > (b - a).norm() * (c - a).norm() * NO_AREA
}

/// One end of a crease.
struct Tip {
    welded_vertex: u32,
    crease: usize,
    /// The direction from this end to the other.
    direction: Vec3,
}

/// Gives each crease the total prominence of the curve that it belongs to.
fn sum_along_curves(mesh: &Mesh, welded: &[u32], creases: &mut [Crease]) {
    let mut tips = Vec::with_capacity(creases.len() * 2);
    for (crease, &Crease { ends: [from, to], .. }) in creases.iter().enumerate() {
        let direction = (mesh.vertex(to) - mesh.vertex(from)).normalize();
        tips.push(Tip { welded_vertex: welded[from as usize], crease, direction });
        tips.push(Tip { welded_vertex: welded[to as usize], crease, direction: -direction });
    }
    tips.sort_unstable_by_key(|tip| (tip.welded_vertex, tip.crease));

    let mut curves = DisjointSets::new(creases.len());
    let joints = tips.chunk_by(|a, b| a.welded_vertex == b.welded_vertex);
    for joint in joints.filter(|joint| joint.len() <= MOST_AT_A_JOINT) {
        for (place, tip) in joint.iter().enumerate() {
            for other in &joint[..place] {
                if -other.direction.dot(&tip.direction) > CURVE_COSINE {
                    curves.join(tip.crease, other.crease);
                }
            }
        }
    }
    let mut totals = vec![0.0; creases.len()];
    for (index, crease) in creases.iter().enumerate() {
        totals[curves.root(index)] += crease.prominence;
    }
    for (index, crease) in creases.iter_mut().enumerate() {
        crease.prominence = totals[curves.root(index)];
    }
}
