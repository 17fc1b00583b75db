//! Compact positions: `f32` offsets from an `f64` origin of their own, so that map coordinates in
//! the millions keep their millimetres.

use super::vertices::Remainders;
use crate::space::{Affine, Bounds, Local, Offset, Point, Transform, Vec3, median, narrow, widen};
use rayon::prelude::*;

/// The origin is the median of this many positions, so that a stray one does not set it.
const ORIGIN_SAMPLE: usize = 15;
/// The origin is zero if the positions are within about this many spreads of it, as in most models.
/// That costs a few of `f32`'s 24 bits.
const NEAR_ZERO: f64 = 32.0;
/// An origin that is not zero lies among the positions. It is still zero on an axis where they are
/// within this many spreads of zero.
const NEAR_ZERO_ON_AN_AXIS: f64 = 4.0;
/// Detail is kept if it is this many times the rounding error. Filling a terminal, it is then true
/// to well within a dot.
pub const PRECISION_MARGIN: f64 = 512.0;
/// The fewest positions that are shared among threads. Fewer are done sooner on one thread than
/// another could be woken.
const POSITIONS_A_THREAD: usize = 1 << 16;

#[derive(Clone, Debug)]
pub struct Positions {
    origin: Vec3,
    offsets: Vec<[f32; 3]>,
    /// The part of each offset that rounding took. The list is empty unless there is fine detail
    /// far from the origin.
    corrections: Vec<[f32; 3]>,
    /// The remainders that restore a mesh's stated positions, for measuring. Drawing never reads
    /// them.
    remainders: Option<Box<Remainders>>,
    bounds: Bounds,
    worst_error: f64,
}

impl Positions {
    /// Stores `count` positions, which `exact` gives. They must be drawable, and there must be at
    /// least one.
    pub fn new(count: usize, exact: impl Fn(usize) -> Vec3 + Sync) -> Self {
        let origin = choose_origin(count, &exact);
        let mut offsets = vec![[0.0; 3]; count];
        let round_block = |(block, offsets): (usize, &mut [[f32; 3]])| {
            let mut rounded = Rounded::default();
            for (offset, index) in offsets.iter_mut().zip(block * POSITIONS_A_THREAD..) {
                let position = exact(index);
                *offset = narrow(position - origin);
                rounded.include(&position, position - origin - widen(*offset));
            }
            rounded
        };
        let Rounded { bounds, worst_error } = if count <= POSITIONS_A_THREAD {
            round_block((0, &mut offsets))
        } else {
            let blocks = offsets.par_chunks_mut(POSITIONS_A_THREAD).enumerate();
            blocks.map(round_block).reduce(Rounded::default, Rounded::union)
        };
        Self { origin, offsets, corrections: Vec::new(), remainders: None, bounds, worst_error }
    }

    /// Takes over positions that are rounded already, if [`Self::new`] would put their origin at
    /// zero. `exact` restores one from its index and its rounded value.
    pub fn taking(
        rounded: &mut Vec<[f32; 3]>,
        exact: impl Fn(usize, [f32; 3]) -> Vec3 + Sync,
    ) -> Option<Self> {
        let origin = choose_origin(rounded.len(), |index| exact(index, rounded[index]));
        if origin != Vec3::zeros() {
            return None;
        }
        let measure_block = |(block, offsets): (usize, &[[f32; 3]])| {
            let mut measured = Rounded::default();
            for (offset, index) in offsets.iter().zip(block * POSITIONS_A_THREAD..) {
                let position = exact(index, *offset);
                measured.include(&position, position - widen(*offset));
            }
            measured
        };
        let blocks = rounded.par_chunks(POSITIONS_A_THREAD).enumerate();
        let Rounded { bounds, worst_error } =
            blocks.map(measure_block).reduce(Rounded::default, Rounded::union);
        let offsets = std::mem::take(rounded);
        Some(Self {
            origin,
            offsets,
            corrections: Vec::new(),
            remainders: None,
            bounds,
            worst_error,
        })
    }

    /// Returns the offsets, less any corrections.
    pub fn rounded(&self) -> &[[f32; 3]] {
        &self.offsets
    }

    pub(super) fn into_rounded(self) -> Vec<[f32; 3]> {
        self.offsets
    }

    /// Doubles the precision, and the memory. `exact` is as it was for [`Self::new`].
    pub fn keep_full_precision(&mut self, exact: impl Fn(usize) -> Vec3) {
        let correction = |(index, offset): (usize, &[f32; 3])| {
            narrow(exact(index) - self.origin - widen(*offset))
        };
        self.worst_error *= f64::from(f32::EPSILON);
        self.corrections = self.offsets.iter().enumerate().map(correction).collect();
    }

    /// Makes [`Self::stated`] exact. `exact` is as it was for [`Self::new`].
    pub(super) fn remember(&mut self, exact: impl Fn(usize) -> Vec3) {
        let mut remainders = Remainders::with_room_for(self.len());
        for index in 0..self.len() {
            remainders.set(index, &exact(index), self.nearest_floats(index));
        }
        self.remember_by(remainders);
    }

    /// Makes [`Self::stated`] exact after [`Self::taking`], given the remainders of the positions
    /// that it took.
    pub(super) fn remember_by(&mut self, remainders: Remainders) {
        self.remainders = (!remainders.is_empty()).then(|| Box::new(remainders));
    }

    /// Returns a position as the input has it, if that was remembered, and otherwise as it is
    /// drawn.
    #[inline]
    pub fn stated(&self, index: usize) -> Point<Local> {
        match &self.remainders {
            Some(remainders) => Point::new(remainders.restore(index, self.nearest_floats(index))),
            None => self.get(index),
        }
    }

    #[inline]
    fn nearest_floats(&self, index: usize) -> [f32; 3] {
        narrow(self.origin + widen(self.offsets[index]))
    }

    pub fn has_full_precision(&self) -> bool {
        !self.corrections.is_empty()
    }

    /// Returns the farthest that any position was moved by rounding it to an offset.
    pub fn worst_error(&self) -> f64 {
        self.worst_error
    }

    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn bytes(&self) -> usize {
        let of_remainders = self.remainders.as_ref().map_or(0, |remainders| remainders.bytes());
        size_of_val(&self.offsets[..]) + size_of_val(&self.corrections[..]) + of_remainders
    }

    /// Returns the box around the positions as they were stated, before any rounding.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Returns a box that is sure to hold every rounded position.
    pub fn outer_bounds(&self) -> Bounds {
        self.bounds.grown(self.worst_error)
    }

    pub fn to_local(&self) -> Transform<Offset, Local> {
        Transform::new(Affine::translation(self.origin))
    }

    #[inline(always)]
    pub fn offset(&self, index: usize) -> Point<Offset> {
        let rounded = widen(self.offsets[index]);
        Point::new(match self.corrections.get(index) {
            Some(correction) => rounded + widen(*correction),
            None => rounded,
        })
    }

    #[inline]
    pub fn get(&self, index: usize) -> Point<Local> {
        Point::new(self.origin + *self.offset(index))
    }

    /// Returns the most that two positions differ on any axis, once they are rounded.
    #[inline(always)]
    pub fn rough_distance(&self, first: usize, second: usize) -> f32 {
        let [x, y, z] = self.offsets[first];
        let [other_x, other_y, other_z] = self.offsets[second];
        // These are plain comparisons, because `f32::max` pays for its NaN rules.
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        greater(greater((x - other_x).abs(), (y - other_y).abs()), (z - other_z).abs())
    }

    /// Returns the greatest value of direction·P.
    pub fn reach(&self, direction: &Vec3) -> f64 {
        let greatest = if self.has_full_precision() {
            let along = (0..self.len()).map(|index| self.offset(index).dot(direction));
            along.fold(f64::NEG_INFINITY, f64::max)
        } else if self.len() <= POSITIONS_A_THREAD {
            reach_of(&self.offsets, direction)
        } else {
            let blocks = self.offsets.par_chunks(POSITIONS_A_THREAD);
            blocks.map(|block| reach_of(block, direction)).reduce(|| f64::NEG_INFINITY, f64::max)
        };
        greatest + self.origin.dot(direction)
    }
}

fn reach_of(offsets: &[[f32; 3]], direction: &Vec3) -> f64 {
    /// The number of maxima that are kept. With several, no comparison waits for the one before.
    const LANES: usize = 4;
    let mut greatest = [f64::NEG_INFINITY; LANES];
    let mut include = |lane: usize, [x, y, z]: [f32; 3]| {
        let along =
            f64::from(x) * direction.x + f64::from(y) * direction.y + f64::from(z) * direction.z;
        greatest[lane] = if along > greatest[lane] { along } else { greatest[lane] };
    };
    let (groups, rest) = offsets.as_chunks::<LANES>();
    for group in groups {
        for (lane, offset) in group.iter().enumerate() {
            include(lane, *offset);
        }
    }
    for offset in rest {
        include(0, *offset);
    }
    greatest.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

/// The bounds and the error that are found while positions are rounded to offsets.
#[derive(Default)]
struct Rounded {
    bounds: Bounds,
    worst_error: f64,
}

impl Rounded {
    #[inline]
    fn include(&mut self, position: &Vec3, error: Vec3) {
        self.bounds.include(position);
        let error = error.x.abs() + error.y.abs() + error.z.abs();
        if error > self.worst_error {
            self.worst_error = error;
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            worst_error: self.worst_error.max(other.worst_error),
        }
    }
}

fn choose_origin(count: usize, exact: impl Fn(usize) -> Vec3) -> Vec3 {
    let sample: [Vec3; ORIGIN_SAMPLE] =
        std::array::from_fn(|place| exact(place * count / ORIGIN_SAMPLE));
    let middle = Vec3::from_fn(|axis, _| median(&mut sample.map(|position| position[axis])));
    let mut distances = sample.map(|position| (position - middle).amax());
    // Most of the sample may be one position, if there are few.
    let nearest =
        distances.into_iter().filter(|distance| *distance > 0.0).fold(f64::INFINITY, f64::min);
    let spread = median(&mut distances).max(nearest);
    // A power of two keeps round coordinates exact.
    let step = spread.log2().ceil().exp2();
    if !step.is_normal() {
        return middle;
    }
    let steps = middle / step;
    if steps.amax() < NEAR_ZERO {
        return Vec3::zeros();
    }
    steps.map(|steps| if steps.abs() < NEAR_ZERO_ON_AN_AXIS { 0.0 } else { steps.round() * step })
}
