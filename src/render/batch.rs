//! Projecting and culling many positions at a time, with the widest vector instructions that this
//! machine has.
//!
//! Each loop is simple enough for the compiler to vectorise, and is compiled once for each set of
//! instructions. The arithmetic is that of the plain path in the same order, so every machine gets the
//! same bits.

use super::clip::{ClipVolume, PlaneSet};
use crate::camera::Projector;
use crate::scene::Positions;
use crate::space::{Clip, Offset, Point, ScreenPoint, Transform, Vec3, widen};
use fearless_simd::{Level, dispatch};
use std::ops::Range;

/// The number of positions in a batch. A batch of this length stays in the nearest cache.
const BATCH_LENGTH: usize = 128;

#[derive(Clone, Copy)]
pub struct BatchProjector<'a> {
    pub to_clip: Transform<Offset, Clip>,
    pub projector: &'a Projector,
    pub volume: &'a ClipVolume,
    /// The planes of the volume that each position is tested against.
    pub planes: PlaneSet,
    pub level: Level,
}

/// A batch of positions, stored coordinate by coordinate as vector instructions need.
struct Batch {
    x: [f64; BATCH_LENGTH],
    y: [f64; BATCH_LENGTH],
    z: [f64; BATCH_LENGTH],
    outcodes: [u8; BATCH_LENGTH],
}

impl Batch {
    #[inline(always)]
    fn get(&self, place: usize) -> Vec3 {
        Vec3::new(self.x[place], self.y[place], self.z[place])
    }

    #[inline(always)]
    fn set(&mut self, place: usize, value: Vec3) {
        self.x[place] = value.x;
        self.y[place] = value.y;
        self.z[place] = value.z;
    }
}

impl BatchProjector<'_> {
    /// Visits each position's index, its outcode and its place on the frame. The place means nothing
    /// unless the outcode is empty.
    #[inline(always)]
    pub fn for_each(
        &self,
        positions: &Positions,
        range: Range<usize>,
        mut visit: impl FnMut(usize, PlaneSet, ScreenPoint),
    ) {
        let zeros = [0.0; BATCH_LENGTH];
        let mut batch = Batch { x: zeros, y: zeros, z: zeros, outcodes: [0; BATCH_LENGTH] };
        for start in range.clone().step_by(BATCH_LENGTH) {
            let indices = start..range.end.min(start + BATCH_LENGTH);
            self.project(positions, indices.clone(), &mut batch);
            for (place, index) in indices.enumerate() {
                let [x, y, nearness] = batch.get(place).into();
                visit(index, PlaneSet(batch.outcodes[place]), ScreenPoint { x, y, nearness });
            }
        }
    }

    /// Projects the positions at `indices` into `batch`, and leaves each one's nearness in `z`.
    fn project(&self, positions: &Positions, indices: Range<usize>, batch: &mut Batch) {
        dispatch!(self.level, _simd => self.project_inline(positions, indices, batch));
    }

    #[inline(always)]
    fn project_inline(&self, positions: &Positions, indices: Range<usize>, batch: &mut Batch) {
        let count = indices.len().min(BATCH_LENGTH);
        let to_clip = self.to_clip;
        if positions.has_full_precision() {
            for (place, index) in indices.enumerate() {
                batch.set(place, *to_clip.apply(positions.offset(index)));
            }
        } else {
            for (place, offset) in positions.rounded()[indices][..count].iter().enumerate() {
                batch.set(place, *to_clip.apply(Point::new(widen(*offset))));
            }
        }
        batch.outcodes.fill(0);
        for (bit, plane) in self.volume.planes_among(self.planes) {
            for place in 0..count {
                let is_outside = plane.clearance(Point::new(batch.get(place))) < 0.0;
                batch.outcodes[place] |= if is_outside { bit.0 } else { 0 };
            }
        }
        let projector = *self.projector;
        for place in 0..count {
            let ScreenPoint { x, y, nearness } = projector.divide(Point::new(batch.get(place)));
            batch.set(place, Vec3::new(x, y, nearness));
        }
    }
}
