//! Points, in compact clusters. A cluster out of view is skipped whole, and any prefix of one is
//! an even sample of it, which is all that a moving frame draws.

use super::vertices::median;
use super::{Ink, Inks};
use crate::space::{Bounds, Vec3, narrow, widen};

const CLUSTER_SIZE: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub position: Vec3,
    pub ink: Ink,
}

#[derive(Debug)]
pub struct Cluster {
    pub origin: Vec3,
    pub offsets: Vec<[f32; 3]>,
    pub inks: Inks,
    pub bounds: Bounds,
}

#[derive(Debug)]
pub struct Cloud {
    pub clusters: Vec<Cluster>,
    pub bounds: Bounds,
    pub count: usize,
}

impl Cloud {
    /// Reorders `points`, which must be drawable and not empty.
    pub fn new(points: &mut [Point]) -> Self {
        let clusters = split(points);
        let bounds =
            clusters.iter().map(|cluster| cluster.bounds).fold(Bounds::default(), Bounds::union);
        Self { clusters, bounds, count: points.len() }
    }

    pub fn bytes(&self) -> usize {
        let of = |cluster: &Cluster| size_of_val(&cluster.offsets[..]) + cluster.inks.bytes();
        self.clusters.iter().map(|cluster| size_of::<Cluster>() + of(cluster)).sum()
    }
}

/// Halves along the longest side until the pieces are small.
fn split(points: &mut [Point]) -> Vec<Cluster> {
    if points.len() <= CLUSTER_SIZE {
        return vec![Cluster::new(points)];
    }
    let sample: Bounds =
        points.iter().step_by(points.len() / 64).map(|point| point.position).collect();
    let (axis, middle) = (sample.size().imax(), points.len() / 2);
    points.select_nth_unstable_by(middle, |a, b| a.position[axis].total_cmp(&b.position[axis]));
    let (low, high) = points.split_at_mut(middle);
    let (mut clusters, rest) = rayon::join(|| split(low), || split(high));
    clusters.extend(rest);
    clusters
}

impl Cluster {
    fn new(points: &mut [Point]) -> Self {
        shuffle(points);
        let origin = median(points.iter().take(15).map(|point| point.position));
        Self {
            origin,
            offsets: points.iter().map(|point| narrow(point.position - origin)).collect(),
            inks: points.iter().map(|point| point.ink).collect(),
            bounds: points.iter().map(|point| point.position).collect(),
        }
    }

    pub fn positions(&self) -> impl Iterator<Item = Vec3> {
        self.offsets.iter().map(|offset| self.origin + widen(*offset))
    }
}

/// Fisher-Yates with a fixed seed, so that a file always gives the same cloud.
fn shuffle(points: &mut [Point]) {
    let mut state = 1u64;
    for last in 1..points.len() {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        points.swap(last, (((state >> 32) * (last as u64 + 1)) >> 32) as usize);
    }
}
