//! Faces that lie against each other though they share no nodes: those between the pieces of one
//! mesh, and between cells that each have nodes of their own.

use super::boundary::{Side, Winding, scrambled};
use crate::scene::{Dataset, Nodes};
use crate::space::Vec3;
use rayon::prelude::*;

/// Corners are the same if they agree to about this share of their face's size. That allows for
/// rounding, and is less than the thickness of any cell.
const SAME_POSITION: f64 = 1.0 / (1 << 24) as f64;
/// A number that is far from any simple fraction. It keeps round coordinates and round sizes away
/// from the places where rounding changes.
const IRRATIONAL: f64 = 0.618_033_988_749_895;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Face {
    /// The hash that a face shares with its twin.
    key: u64,
    /// Whether this is the one of the two whose own hash is negative.
    is_back: bool,
    piece: u32,
    side: u32,
}

/// Returns, for each side of each piece, the piece whose face lies against it, if any.
pub fn find(pieces: &[&Dataset], sides: &[Vec<Side>]) -> Vec<Vec<Option<u32>>> {
    let mut behind: Vec<_> = sides.iter().map(|sides| vec![None; sides.len()]).collect();
    if matches!(pieces, [only] if matches!(*only.nodes, Nodes::Lattice(_))) {
        return behind;
    }
    let mut faces = Vec::new();
    for (piece, (dataset, sides)) in (0..).zip(pieces.iter().zip(sides)) {
        let face = |corners: &mut Vec<Vec3>, (number, side): (usize, &Side)| {
            let hash = signed_hash(dataset, side, corners)?;
            Some(Face { key: hash.unsigned_abs(), is_back: hash < 0, piece, side: number as u32 })
        };
        faces.par_extend(sides.par_iter().enumerate().map_init(Vec::new, face).flatten_iter());
    }
    faces.par_sort_unstable();
    for alike in faces.chunk_by(|a, b| a.key == b.key) {
        // Faces that turn the same way are of cells that overlap, and do not cover each other.
        let (fronts, backs) = alike.split_at(alike.partition_point(|face| !face.is_back));
        for (front, back) in fronts.iter().zip(backs) {
            behind[front.piece as usize][front.side as usize] = Some(back.piece);
            behind[back.piece as usize][back.side as usize] = Some(front.piece);
        }
    }
    behind
}

/// Returns a hash of the positions of a face's corners, which is negated for a face that turns the
/// other way. `corners` is a scratch buffer.
fn signed_hash(dataset: &Dataset, side: &Side, corners: &mut Vec<Vec3>) -> Option<i64> {
    corners.clear();
    let mut face = 0;
    dataset.cells.with_cell(side.cell as usize, |cell| {
        cell.for_each_face(|nodes| {
            if face == side.face {
                corners.extend(nodes.iter().map(|node| dataset.nodes.position(*node)));
            }
            face += 1;
        });
    });
    let last = corners.last()?;
    let (least, greatest) =
        corners.iter().fold((*last, *last), |(a, b), it| (a.inf(it), b.sup(it)));
    let grid = ((greatest - least).amax() * IRRATIONAL).log2().floor().exp2() * SAME_POSITION;
    let hash_of = |corner: &Vec3| {
        let snapped = corner.iter().map(|along| (along / grid + IRRATIONAL).floor() * grid);
        snapped.fold(0, |hash, along| scrambled(hash ^ along.to_bits()))
    };
    let of_edge =
        |from: u64, to: u64| scrambled(from.wrapping_sub(to.rotate_left(1))).cast_signed();
    let mut hash = 0i64;
    let mut from = hash_of(last);
    for to in corners.iter().map(hash_of) {
        hash = hash.wrapping_add(of_edge(from, to)).wrapping_sub(of_edge(to, from));
        from = to;
    }
    match side.winding {
        Winding::Outward => Some(hash),
        Winding::Inward => Some(hash.wrapping_neg()),
        Winding::Unknown => None,
    }
}
