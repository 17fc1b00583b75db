//! The edges of a mesh that say something about its shape: borders and sharp folds.

use super::{Mesh, Welder};
use crate::space::{Vec3, widen};

/// Faces that meet at more than 38° make a crease.
const CREASE_COSINE: f64 = 0.788;
/// A fold of more than 70° is taken as meant, however short.
const CORNER_COSINE: f64 = 0.342;
/// Creases that meet within 50° of a straight line belong to one curve.
const CURVE_COSINE: f64 = 0.64;

#[derive(Clone, Copy, Debug)]
pub struct Crease {
    pub ends: [u32; 2],
    /// One of the triangles that it bounds.
    pub triangle: u32,
    /// The length of the whole curve that it is part of, less for a gentle fold. A crease is
    /// worth drawing when this is several dots.
    pub prominence: f32,
}

pub fn find(mesh: &Mesh) -> Vec<Crease> {
    // Files repeat a position at seams in texture or normal, and a closed formula comes back to
    // its start only to within rounding. Neither is a border.
    let grid = (mesh.vertices.bounds.size().max() * 1e-7).max(f64::MIN_POSITIVE);
    let mut welder = Welder::default();
    let welded: Vec<u32> = mesh
        .vertices
        .offsets
        .iter()
        .map(|offset| welder.index((widen(*offset) / grid).map(f64::round)))
        .collect();
    let position = |index: u32| widen(mesh.vertices.offsets[index as usize]);

    let mut sides = Vec::with_capacity(mesh.faces.len() * 3);
    for (triangle, corners) in mesh.faces.triangles.iter().enumerate() {
        for from in mesh.faces.sides(triangle) {
            let [a, b] =
                [from, (from + 1) % 3].map(|corner| u64::from(welded[corners[corner] as usize]));
            if a != b {
                sides.push((a.min(b) << 32 | a.max(b), triangle as u32, from as u8));
            }
        }
    }
    sides.sort_unstable();

    let mut creases = Vec::new();
    let mut wings: Vec<Vec3> = Vec::new();
    for shared in sides.chunk_by(|a, b| a.0 == b.0) {
        let (_, triangle, from) = shared[0];
        let corner = |triangle: u32, place: u8| {
            mesh.faces.triangles[triangle as usize][usize::from(place % 3)]
        };
        let ends = [corner(triangle, from), corner(triangle, from + 1)];
        let along = (position(ends[1]) - position(ends[0])).normalize();
        // A wing points from the edge into a face. Unlike a normal, it does not depend on winding.
        wings.clear();
        for (_, triangle, from) in shared.iter().take(8) {
            let tip = position(corner(*triangle, from + 2)) - position(ends[0]);
            let wing = (tip - along * tip.dot(&along)).try_normalize(tip.norm() * 1e-6);
            // A face stated twice, as for its two sides, is still one face.
            wings
                .extend(wing.filter(|wing| wings.iter().all(|other| other.dot(wing) < 1.0 - 1e-9)));
        }
        let flatness = match wings[..] {
            [a, b] => -a.dot(&b),
            _ if shared.len() == 1 && mesh.is_fragment => 1.0,
            // A face with no area has no wing, and only fills a T-junction.
            [] | [_] if shared.len() > 1 && !all_have_area(mesh, shared) => 1.0,
            _ => -1.0,
        };
        if flatness < CREASE_COSINE {
            let weight = if flatness < CORNER_COSINE { 1.0 } else { 0.4 };
            let length = (position(ends[1]) - position(ends[0])).norm();
            creases.push(Crease { ends, triangle, prominence: (length * weight) as f32 });
        }
    }
    sum_along_curves(&mut creases, &welded, position);
    creases
}

fn all_have_area(mesh: &Mesh, sides: &[(u64, u32, u8)]) -> bool {
    sides.iter().all(|(_, triangle, _)| {
        let [a, b, c] = mesh.corners(*triangle as usize);
        (b - a).cross(&(c - a)).norm() > (b - a).norm() * (c - a).norm() * 1e-5
    })
}

/// Gives each crease the total prominence of the curve that it belongs to.
fn sum_along_curves(creases: &mut [Crease], welded: &[u32], position: impl Fn(u32) -> Vec3) {
    let mut tips = Vec::with_capacity(creases.len() * 2);
    for (index, Crease { ends: [a, b], .. }) in creases.iter().enumerate() {
        let outwards = (position(*b) - position(*a)).normalize();
        tips.extend([
            (welded[*a as usize], index, outwards),
            (welded[*b as usize], index, -outwards),
        ]);
    }
    tips.sort_unstable_by_key(|(vertex, index, _)| (*vertex, *index));

    // Union-find, with path halving.
    let mut leaders: Vec<usize> = (0..creases.len()).collect();
    let find = |leaders: &mut [usize], mut index: usize| {
        while leaders[index] != index {
            leaders[index] = leaders[leaders[index]];
            index = leaders[index];
        }
        index
    };
    for meeting in tips.chunk_by(|a, b| a.0 == b.0).filter(|meeting| meeting.len() <= 4) {
        for (place, (_, first, outwards)) in meeting.iter().enumerate() {
            for (_, second, _) in
                meeting[..place].iter().filter(|tip| -tip.2.dot(outwards) > CURVE_COSINE)
            {
                let leader = find(&mut leaders, *first);
                leaders[leader] = find(&mut leaders, *second);
            }
        }
    }
    let mut totals = vec![0.0; creases.len()];
    for (index, crease) in creases.iter().enumerate() {
        totals[find(&mut leaders, index)] += crease.prominence;
    }
    for (index, crease) in creases.iter_mut().enumerate() {
        crease.prominence = totals[find(&mut leaders, index)];
    }
}
