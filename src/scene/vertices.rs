//! Vertices as a reader finds them, in full precision. Each mesh then takes those that it uses.
//!
//! They are kept as the nearest `f32`s and what those lack. Most meshes need only the former, and
//! can take them over without a copy.

use super::{Color, Fields};
use crate::space::{Vec3, is_drawable, narrow, widen};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default)]
pub struct Vertices {
    /// The nearest `f32`s to each vertex. A vertex that cannot be drawn keeps its place, since
    /// others are found by number.
    pub(super) rounded: Vec<[f32; 3]>,
    pub(super) remainders: Remainders,
    pub fields: Fields,
    undrawable: u64,
}

/// The marker that replaces a remainder that is out of range. No true remainder is so large, with
/// only 2^29 `f64`s between two `f32`s.
const OUT_OF_RANGE: i32 = i32::MIN;

#[derive(Clone, Debug, Default)]
pub(super) struct Remainders {
    /// For each coordinate, the number of `f64`s that it lies beyond its `f32`. The list ends at
    /// the last entry that is not zero, so a file of `f32`s has none.
    steps: Vec<[i32; 3]>,
    /// The positions with a coordinate that is too large or too small for an `f32`.
    out_of_range: FxHashMap<usize, Vec3>,
}

impl Remainders {
    pub fn with_room_for(count: usize) -> Self {
        Self { steps: Vec::with_capacity(count), ..Self::default() }
    }

    /// Returns whether every position is its `f32`s.
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// Records what a position's `rounded` coordinates lack. Indices must come in rising order.
    #[inline]
    pub fn set(&mut self, index: usize, position: &Vec3, rounded: [f32; 3]) {
        let steps_on = |axis: usize| {
            let beyond = position[axis].to_bits().wrapping_sub(f64::from(rounded[axis]).to_bits());
            i32::try_from(beyond.cast_signed()).unwrap_or(OUT_OF_RANGE)
        };
        let mut steps = [steps_on(0), steps_on(1), steps_on(2)];
        if steps == [0; 3] {
            return;
        }
        if steps.into_iter().any(|step| step == OUT_OF_RANGE) {
            self.out_of_range.insert(index, *position);
            steps = [OUT_OF_RANGE; 3];
        }
        if self.steps.len() != index {
            self.steps.resize(index, [0; 3]);
        }
        self.steps.push(steps);
    }

    #[inline]
    pub fn restore(&self, index: usize, rounded: [f32; 3]) -> Vec3 {
        let steps = self.steps.get(index).copied().unwrap_or_default();
        if steps[0] == OUT_OF_RANGE {
            return self.out_of_range[&index];
        }
        let exact = |axis: usize| {
            let bits = f64::from(rounded[axis]).to_bits();
            f64::from_bits(bits.wrapping_add_signed(steps[axis].into()))
        };
        Vec3::new(exact(0), exact(1), exact(2))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + self.out_of_range.capacity() * size_of::<(usize, Vec3)>()
    }
}

impl From<Vec<[f32; 3]>> for Vertices {
    fn from(rounded: Vec<[f32; 3]>) -> Self {
        let undrawable = rounded.iter().filter(|position| !is_drawable(&widen(**position))).count();
        Self { rounded, undrawable: undrawable as u64, ..Self::default() }
    }
}

impl Vertices {
    #[inline]
    pub fn push(&mut self, position: Vec3, color: Option<Color>) {
        let rounded = narrow(position);
        self.fields.set_color(self.len(), color);
        self.undrawable += u64::from(!is_drawable(&position));
        self.remainders.set(self.len(), &position, rounded);
        self.rounded.push(rounded);
    }

    pub fn len(&self) -> usize {
        self.rounded.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rounded[..]) + self.remainders.bytes() + self.fields.bytes()
    }

    /// Returns the number of vertices that are not finite, or are out of range.
    pub fn undrawable(&self) -> u64 {
        self.undrawable
    }

    #[inline]
    pub fn position(&self, index: u32) -> Vec3 {
        self.remainders.restore(index as usize, self.rounded[index as usize])
    }

    #[inline]
    pub fn color(&self, index: u32) -> Option<Color> {
        self.fields.colors().get(index as usize)
    }

    #[inline]
    pub fn is_drawable(&self, index: u32) -> bool {
        is_drawable(&self.position(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_come_back_to_the_last_bit() {
        let positions = [
            [0.5, -2.0, 0.0],
            [0.1, -5_400_000.123, 1e30],
            [1.0; 3],
            [0.3, 1e-300, -1e300],
            [1.0 - 1e-16, -1e-37, 2.0 / 3.0],
        ];
        let mut vertices = Vertices::default();
        for position in positions {
            vertices.push(position.into(), None);
        }
        for (index, position) in (0..).zip(positions) {
            assert_eq!(vertices.position(index), Vec3::from(position));
        }
    }
}
