//! Compact positions: `f32` offsets from an `f64` origin, so that map coordinates in the millions
//! keep their millimetres.

use super::{Ink, Inks};
use crate::space::{Bounds, Vec3, is_drawable, narrow, widen};

/// The origin is the median of this many first vertices, so a stray one at zero does not set it.
const ORIGIN_SAMPLE: usize = 63;

#[derive(Clone, Debug, Default)]
pub struct Vertices {
    pub origin: Vec3,
    /// A position that cannot be drawn keeps its place, as NaN.
    pub offsets: Vec<[f32; 3]>,
    pub inks: Inks,
    /// In full precision.
    pub bounds: Bounds,
    pub undrawable: u64,
    /// Held in full until there are enough to choose the origin.
    first: Vec<Vec3>,
}

impl Vertices {
    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.offsets[..]) + self.inks.bytes()
    }

    #[inline]
    pub fn push(&mut self, position: Vec3, ink: Ink) {
        self.inks.set(self.len(), ink);
        if !is_drawable(&position) {
            self.undrawable += 1;
            return self.offsets.push([f32::NAN; 3]);
        }
        self.bounds.include(&position);
        self.offsets.push(narrow(position - self.origin));
        if self.first.len() < ORIGIN_SAMPLE {
            self.first.push(position);
            // Each choice rewrites every offset, so it is made only as the count doubles.
            if (self.first.len() + 1).is_power_of_two() {
                self.choose_origin();
            }
        }
    }

    fn choose_origin(&mut self) {
        let middle = median(self.first.iter().copied());
        // A round origin, which is zero for most models, keeps round coordinates exact and does not
        // depend on which vertices came first.
        let spread =
            median(self.first.iter().map(|position| Vec3::repeat((position - middle).amax()))).x;
        let step = (spread * 64.0).log2().ceil().exp2();
        self.origin = if step.is_normal() {
            middle.map(|value| (value / step).round() * step)
        } else {
            middle
        };
        let drawable = self.offsets.iter_mut().filter(|offset| !offset[0].is_nan());
        for (offset, position) in drawable.zip(&self.first) {
            *offset = narrow(position - self.origin);
        }
    }

    /// A position. Coordinates on the bounding box come back with the precision they came with.
    pub fn get(&self, index: usize) -> Vec3 {
        self.position(self.offsets[index])
    }

    fn position(&self, offset: [f32; 3]) -> Vec3 {
        let mut position = self.origin + widen(offset);
        for axis in 0..3 {
            for exact in [self.bounds.min[axis], self.bounds.max[axis]] {
                if (exact - self.origin[axis]) as f32 == offset[axis] {
                    position[axis] = exact;
                }
            }
        }
        position
    }

    /// The same origin with other offsets, which must all be drawable.
    pub(super) fn with(&self, offsets: Vec<[f32; 3]>, inks: Inks) -> Self {
        let (origin, bounds) = (self.origin, self.bounds);
        let mut chosen = Self { origin, offsets, inks, bounds, ..Self::default() };
        let Bounds { min, max } = chosen.offsets.iter().map(|offset| widen(*offset)).collect();
        if chosen.len() > 0 {
            chosen.bounds =
                Bounds { min: self.position(narrow(min)), max: self.position(narrow(max)) };
        }
        chosen
    }
}

/// The median on each axis of a few positions, at least one.
pub(super) fn median(positions: impl Iterator<Item = Vec3> + Clone) -> Vec3 {
    Vec3::from_fn(|axis, _| {
        let mut values: Vec<f64> = positions.clone().map(|position| position[axis]).collect();
        let middle = values.len() / 2;
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    })
}
