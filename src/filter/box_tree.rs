//! A tree of boxes over triangles, each box turned to fit. An upright box around a slanted sliver is
//! nearly empty, so a tree of those is searched almost whole. The crates for spatial search have only
//! upright boxes.
//!
//! Boxes and triangles are kept in eights, coordinate by coordinate, as vector instructions need.

use crate::space::{Mat3, Vec3, narrow, perpendicular};
use rayon::prelude::*;

pub const LANES: usize = 8;
/// This many levels hold as many triangles as a `u32` can count.
pub const MOST_LEVELS: usize = 10;
/// This many triangles are enough to find which way a set lies.
const SAMPLED_TRIANGLES: usize = 8;
/// This many centres are enough to find which side of a set is the longest.
const SAMPLED_CENTRES: usize = 32;
/// Fewer triangles are sorted sooner than another thread could be woken.
const WORTH_SHARING: usize = 1 << 12;
/// The principal axes need not be exact, since a box is measured along whatever they are. They
/// must be square to one another.
const AXIS_TOLERANCE: f64 = 1e-12;

/// A segment repeats one end, and a point is there three times.
pub type Triangle = [Vec3; 3];

pub type Lanes = [f64; LANES];

#[derive(Clone, Copy, Default)]
pub struct Vectors([Lanes; 3]);

impl Vectors {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Vec3 {
        Vec3::new(self.0[0][lane], self.0[1][lane], self.0[2][lane])
    }

    fn set(&mut self, lane: usize, vector: Vec3) {
        (0..3).for_each(|axis| self.0[axis][lane] = vector[axis]);
    }
}

/// The corners of eight triangles. The last leaf repeats a triangle to make up the number.
#[derive(Clone, Copy, Default)]
pub struct Leaf([Vectors; 3]);

impl Leaf {
    #[inline(always)]
    pub fn get(&self, lane: usize) -> Triangle {
        [self.0[0].get(lane), self.0[1].get(lane), self.0[2].get(lane)]
    }
}

/// The boxes around eight leaves, or around eight nodes of the level below.
#[derive(Default)]
pub struct Node {
    axes: [Vectors; 3],
    centres: Vectors,
    /// A lane with no box has negative infinities, so that it is infinitely far.
    half_sizes: Vectors,
}

impl Node {
    /// Makes the boxes around runs of `length` leaves.
    fn around(leaves: &[Leaf], length: usize) -> Self {
        let mut node =
            Self { half_sizes: Vectors([[f64::NEG_INFINITY; LANES]; 3]), ..Self::default() };
        for (lane, leaves) in leaves.chunks(length).enumerate() {
            // The origin is near the triangles, so that map coordinates keep their precision.
            let origin = leaves[0].get(0)[0];
            let mut centre = origin;
            let mut half_size = Vec3::zeros();
            for (place, axis) in principal_axes(leaves, &origin).into_iter().enumerate() {
                let [low, high] = extent_along(&axis, leaves, &origin);
                centre += axis * low.midpoint(high);
                half_size[place] = (high - low) / 2.0;
                node.axes[place].set(lane, axis);
            }
            node.centres.set(lane, centre);
            node.half_sizes.set(lane, half_size);
        }
        node
    }

    /// Returns the squared distance from a point to each box, which is zero inside it.
    #[inline(always)]
    pub fn squared_distances(&self, point: &Vec3) -> Lanes {
        let mut sums = [0.0; LANES];
        for (axes, half_sizes) in self.axes.iter().zip(&self.half_sizes.0) {
            for lane in 0..LANES {
                let along = dot(&(point - self.centres.get(lane)), &axes.get(lane));
                let beyond = along.abs() - half_sizes[lane];
                sums[lane] += if beyond > 0.0 { beyond * beyond } else { 0.0 };
            }
        }
        sums
    }
}

/// This is written out, since the compiler can then put it in lanes.
#[inline(always)]
pub fn dot(a: &Vec3, b: &Vec3) -> f64 {
    a.x * b.x + a.y * b.y + a.z * b.z
}

pub struct BoxTree {
    pub leaves: Vec<Leaf>,
    /// Lane k of node n is around number 8n + k of the level before, or of the leaves. The last level
    /// has one node.
    pub levels: Vec<Vec<Node>>,
}

impl BoxTree {
    /// Builds the tree. There must be at least one triangle.
    pub fn of(triangles: Vec<Triangle>) -> Self {
        let origin = triangles[triangles.len() / 2][0];
        let entry = |(index, [a, b, c]): (usize, &Triangle)| Entry {
            centre: narrow((a + b + c) / 3.0 - origin),
            index: index as u32,
        };
        let mut entries: Vec<Entry> = triangles.par_iter().enumerate().map(entry).collect();
        sort_by_halves(&mut entries);
        let leaf = |entries: &[Entry]| {
            let mut leaf = Leaf::default();
            for (lane, entry) in entries.iter().cycle().take(LANES).enumerate() {
                let corners = triangles[entry.index as usize];
                (0..3).for_each(|corner| leaf.0[corner].set(lane, corners[corner]));
            }
            leaf
        };
        let leaves: Vec<Leaf> = entries.par_chunks(LANES).map(leaf).collect();
        drop((entries, triangles));

        let mut levels: Vec<Vec<Node>> = Vec::new();
        while levels.last().is_none_or(|level| level.len() > 1) {
            let length = LANES.pow(levels.len() as u32);
            levels.push(
                leaves.par_chunks(length * LANES).map(|it| Node::around(it, length)).collect(),
            );
        }
        Self { leaves, levels }
    }
}

struct Entry {
    centre: [f32; 3],
    index: u32,
}

/// Sorts entries so that each aligned run whose length is a power of two lies together.
fn sort_by_halves(entries: &mut [Entry]) {
    if entries.len() <= LANES {
        return;
    }
    let mut low = [f32::INFINITY; 3];
    let mut high = [f32::NEG_INFINITY; 3];
    for entry in entries.iter().step_by(entries.len().div_ceil(SAMPLED_CENTRES)) {
        for axis in 0..3 {
            low[axis] = low[axis].min(entry.centre[axis]);
            high[axis] = high[axis].max(entry.centre[axis]);
        }
    }
    let axis = Vec3::from_fn(|axis, _| (high[axis] - low[axis]).into()).imax();
    let half = entries.len().next_power_of_two() / 2;
    entries.select_nth_unstable_by(half, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (first, second) = entries.split_at_mut(half);
    if half < WORTH_SHARING {
        sort_by_halves(first);
        sort_by_halves(second);
    } else {
        rayon::join(|| sort_by_halves(first), || sort_by_halves(second));
    }
}

/// Returns the least and the greatest distance of any corner along an axis.
fn extent_along(axis: &Vec3, leaves: &[Leaf], origin: &Vec3) -> [f64; 2] {
    let mut lows = [f64::INFINITY; LANES];
    let mut highs = [f64::NEG_INFINITY; LANES];
    for corners in leaves.iter().flat_map(|leaf| &leaf.0) {
        for lane in 0..LANES {
            let along = dot(&(corners.get(lane) - origin), axis);
            lows[lane] = if along < lows[lane] { along } else { lows[lane] };
            highs[lane] = if along > highs[lane] { along } else { highs[lane] };
        }
    }
    [
        lows.into_iter().fold(f64::INFINITY, f64::min),
        highs.into_iter().fold(f64::NEG_INFINITY, f64::max),
    ]
}

/// Returns about the principal axes of the triangles' corners.
fn principal_axes(leaves: &[Leaf], origin: &Vec3) -> [Vec3; 3] {
    let mut sum = Vec3::zeros();
    let mut products = Mat3::zeros();
    for sample in 0..SAMPLED_TRIANGLES {
        let leaf = &leaves[sample * leaves.len() / SAMPLED_TRIANGLES];
        for offset in leaf.get(sample % LANES).iter().map(|corner| corner - origin) {
            sum += offset;
            products += offset * offset.transpose();
        }
    }
    let covariance = products - sum * sum.transpose() / (3 * SAMPLED_TRIANGLES) as f64;
    let turned = || {
        let first = longest_axis(covariance)?;
        let flatten = Mat3::identity() - first * first.transpose();
        let third = longest_axis(flatten * covariance * flatten)
            .and_then(|second| first.cross(&second).try_normalize(0.5))
            .unwrap_or_else(|| perpendicular(&first));
        Some([first, third.cross(&first), third])
    };
    let is_square = |axes: &[Vec3; 3]| Mat3::from_columns(axes).is_orthogonal(AXIS_TOLERANCE);
    turned().filter(is_square).unwrap_or([Vec3::x(), Vec3::y(), Vec3::z()])
}

/// Returns about the direction of the greatest variance. In a high power of the covariance, each column
/// lies nearly along it.
fn longest_axis(covariance: Mat3) -> Option<Vec3> {
    let scaled = covariance * covariance.trace().recip();
    let squared = scaled * scaled;
    let fourth = squared * squared;
    let axis = fourth * fourth.column(fourth.diagonal().imax());
    Some(axis.normalize()).filter(|axis| axis.x.is_finite())
}
