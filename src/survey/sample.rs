//! A few thousand positions that stand for the whole scene.

use crate::scene::{Geometry, Parts};
use crate::space::{Bounds, Vec3};

/// The size of the sample. It is enough to place a hundredth of the points, and few enough to sort
/// for every update of a stream.
const SAMPLE_SIZE: usize = 4096;
/// A position this near the origin, as a share of the largest coordinate, was rounded from it.
const NULL_SHARE: f64 = 1e-7;
/// The origin marks a missing position if the rest lie this many times their own size from it.
const NULL_REMOTENESS: f64 = 20.0;
/// The fewest other positions beside which the origin may be taken for a missing one. Fewer have no
/// size of their own to judge by.
const FEWEST_BESIDE_NULLS: usize = 4;

pub fn evenly(parts: &Parts) -> Vec<Vec3> {
    let total: usize = parts.even_runs().map(|(_, length)| length).sum();
    // The stride is odd, so that both ends of segments are taken.
    let stride = if total > SAMPLE_SIZE { (total / SAMPLE_SIZE) | 1 } else { 1 };
    let mut sample = Vec::with_capacity(total / stride + 1);
    let mut next = 0;
    for (run, length) in parts.even_runs() {
        while next < length {
            sample.push(run.get(next));
            next += stride;
        }
        next -= length;
    }
    sample
}

/// Returns whether points and lines have more positions than faces do.
pub fn is_mostly_loose(parts: &Parts) -> bool {
    let counts = parts.counts();
    let vertices = parts.list.iter().map(|part| match &part.geometry {
        Geometry::Mesh(mesh) => mesh.positions.len() as u64,
        _ => 0,
    });
    counts.points + 2 * counts.segments > vertices.sum()
}

/// Leaves out rows of `0 0 0` among far coordinates. Loggers write them when they have no fix, and
/// there may be too many to pass for strays.
pub fn without_null_rows(sample: Vec<Vec3>) -> Vec<Vec3> {
    let largest = sample.iter().map(Vec3::amax).fold(0.0, f64::max);
    let is_null = |point: &Vec3| point.xy().amax() <= largest * NULL_SHARE;
    if !sample.iter().any(is_null) {
        return sample;
    }
    let rest: Vec<Vec3> = sample.iter().filter(|point| !is_null(point)).copied().collect();
    let bounds: Bounds = rest.iter().copied().collect();
    // Heights are left out of the size, since they may be in other units.
    let size = bounds.size().xy().max();
    let is_remote = size > 0.0 && bounds.centre().xy().amax() > NULL_REMOTENESS * size;
    if rest.len() >= FEWEST_BESIDE_NULLS && is_remote { rest } else { sample }
}
