//! Points, in compact clusters. A cluster out of view is skipped whole, and any prefix of one is
//! an even sample of it, which is all that a moving frame draws.

use super::discs::{Discs, LazyDiscs};
use super::positions::PRECISION_MARGIN;
use super::thinning::Thinning;
use super::{Fields, Positions};
use crate::space::{Bounds, Vec3, median};
use rayon::prelude::*;
use std::cmp::Ordering;
use std::sync::Arc;

/// Points are packed into clouds of about this many: enough to draw fast, and few enough that a live
/// view can pack the unfinished one for each frame.
pub(super) const POINTS_A_LEAF: usize = 1 << 17;
/// The most points in a cluster. It is small enough to cull finely, and large enough that a
/// cluster's own cost is small beside that of its points. A full leaf halves to clusters of about
/// 4,096, and this leaves room for the halves to be uneven.
const CLUSTER_SIZE: usize = 5600;
/// This many points are enough to find which side of a set is the longest, and about its middle.
const SIDE_SAMPLE: usize = 64;
/// This many points of a cluster are compared with one another to find its finest detail.
const DETAIL_SAMPLE: usize = 32;
/// A set of so few points is cheap to keep in full precision, and each may mark a place of its own.
const FEW_POINTS: usize = 256;

/// A point that is not yet in a cloud.
#[derive(Clone, Copy, Debug)]
pub struct LoosePoint {
    pub position: Vec3,
    /// The point's row in the fields, which stay in place while the points are sorted.
    pub row: usize,
}

#[derive(Debug)]
pub struct Cluster {
    pub positions: Positions,
    pub fields: Fields,
    discs: LazyDiscs,
}

#[derive(Debug)]
pub struct Cloud {
    pub clusters: Vec<Cluster>,
    pub bounds: Bounds,
    pub count: usize,
    /// The furthest that rounding has moved any point.
    pub worst_error: f64,
    pub thinning: Thinning,
}

impl Cloud {
    /// Builds a cloud, and reorders `points` in doing so. They must be drawable and not empty.
    pub fn new(points: &mut [LoosePoint], fields: &Fields) -> Self {
        Self::of_clusters(split(points, fields))
    }

    /// Builds a cloud of at least one cluster.
    pub fn of_clusters(clusters: Vec<Cluster>) -> Self {
        let boxes = clusters.iter().map(|cluster| cluster.positions.bounds());
        let bounds = boxes.fold(Bounds::default(), Bounds::union);
        let errors = clusters.iter().map(|cluster| cluster.positions.worst_error());
        let worst_error = errors.fold(0.0, f64::max);
        let count = clusters.iter().map(|cluster| cluster.positions.len()).sum();
        Self { clusters, bounds, count, worst_error, thinning: Thinning::default() }
    }

    /// Returns a copy in which each cluster has the fields that `fields_for` gives.
    pub(super) fn with_fields(
        &self,
        fields_for: impl Fn(&Positions, &Fields) -> Fields + Sync,
    ) -> Self {
        let copy = |Cluster { positions, fields, .. }: &Cluster| Cluster {
            positions: positions.clone(),
            fields: fields_for(positions, fields),
            discs: LazyDiscs::default(),
        };
        Self {
            clusters: self.clusters.par_iter().map(copy).collect(),
            thinning: self.thinning.clone(),
            ..*self
        }
    }

    pub fn bytes(&self) -> usize {
        self.clusters.iter().map(Cluster::bytes).sum()
    }
}

/// Splits the points into clusters, by halving them along the longest side until they are few.
fn split(points: &mut [LoosePoint], fields: &Fields) -> Vec<Cluster> {
    if points.len() <= CLUSTER_SIZE {
        return vec![Cluster::new(points, fields)];
    }
    let sample =
        Vec::from_iter(points.iter().step_by(points.len() / SIDE_SAMPLE).map(|it| it.position));
    let axis = sample.iter().copied().collect::<Bounds>().size().imax();
    let mut middle = 0;
    if points.len() > 2 * CLUSTER_SIZE {
        middle =
            partition(points, axis, median(&mut Vec::from_iter(sample.iter().map(|it| it[axis]))));
    }
    if middle.min(points.len() - middle) < points.len() / 4 {
        middle = points.len() / 2;
        // No coordinate is NaN, and this is quicker than `total_cmp`.
        let order = |a: &LoosePoint, b: &LoosePoint| {
            a.position[axis].partial_cmp(&b.position[axis]).unwrap_or(Ordering::Equal)
        };
        points.select_nth_unstable_by(middle, order);
    }
    let (low, high) = points.split_at_mut(middle);
    let (mut clusters, rest) = rayon::join(|| split(low, fields), || split(high, fields));
    clusters.extend(rest);
    clusters
}

/// Puts first the points that are below `limit` on an axis, and returns their number. It takes one pass
/// with no branch, where finding the true middle takes several.
fn partition(points: &mut [LoosePoint], axis: usize, limit: f64) -> usize {
    let mut below = 0;
    for index in 0..points.len() {
        let is_below = points[index].position[axis] < limit;
        points.swap(below, index);
        below += usize::from(is_below);
    }
    below
}

impl Cluster {
    /// Builds a cluster of points that lie together, and reorders them in doing so. They must be
    /// drawable and not empty.
    pub fn new(points: &mut [LoosePoint], fields: &Fields) -> Self {
        shuffle(points);
        let exact = |index: usize| points[index].position;
        let mut positions = Positions::new(points.len(), exact);
        let error = positions.worst_error();
        if error > 0.0
            && (points.len() <= FEW_POINTS || has_detail_below(points, error * PRECISION_MARGIN))
        {
            positions.keep_full_precision(exact);
        }
        let fields = fields.select(points.iter().map(|point| point.row));
        Self { positions, fields, discs: LazyDiscs::default() }
    }

    /// Returns a disc for each point. `stretch` is the length that a unit along each axis is shown
    /// at.
    pub fn discs(&self, stretch: &Vec3) -> Arc<Discs> {
        self.discs.get(&self.positions, stretch)
    }

    /// Returns the distance between points, if they were spread over the largest side of their box.
    pub fn spacing(&self, stretch: &Vec3) -> f64 {
        let size = self.positions.bounds().size().component_mul(stretch);
        let area = (size.x * size.y).max(size.y * size.z).max(size.z * size.x);
        (area / self.positions.len() as f64).sqrt()
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.positions.bytes() + self.fields.bytes()
    }
}

/// Returns whether shuffled points have a clump that is smaller than `size`.
fn has_detail_below(points: &[LoosePoint], size: f64) -> bool {
    let sample = &points[..points.len().min(DETAIL_SAMPLE)];
    let is_close = |a: &LoosePoint, b: &LoosePoint| {
        let apart = (a.position - b.position).amax();
        apart > 0.0 && apart < size
    };
    sample.iter().enumerate().any(|(place, a)| sample[..place].iter().any(|b| is_close(a, b)))
}

/// Shuffles by Fisher-Yates with a fixed seed, so that a file always gives the same cloud.
fn shuffle(points: &mut [LoosePoint]) {
    /// Knuth's multiplier for a 64-bit linear congruential generator. The high half of the state is
    /// the random half.
    const MULTIPLIER: u64 = 6_364_136_223_846_793_005;
    let mut state = 1u64;
    for last in 1..points.len() {
        state = state.wrapping_mul(MULTIPLIER).wrapping_add(1);
        let chosen = ((state >> 32) * (last as u64 + 1)) >> 32;
        points.swap(last, chosen as usize);
    }
}
