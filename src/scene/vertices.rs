//! Vertices as a reader finds them, in full precision. Each mesh then takes those that it uses.

use super::{Color, Fields};
use crate::space::{Vec3, is_drawable};

#[derive(Clone, Debug, Default)]
pub struct Vertices {
    /// One that cannot be drawn keeps its place, since others are found by number.
    positions: Vec<Vec3>,
    pub fields: Fields,
    undrawable: u64,
}

impl Vertices {
    #[inline]
    pub fn push(&mut self, position: Vec3, color: Option<Color>) {
        self.fields.set_color(self.len(), color);
        self.undrawable += u64::from(!is_drawable(&position));
        self.positions.push(position);
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.positions[..]) + self.fields.bytes()
    }

    /// How many are not finite, or are out of range.
    pub fn undrawable(&self) -> u64 {
        self.undrawable
    }

    #[inline]
    pub fn position(&self, index: u32) -> Vec3 {
        self.positions[index as usize]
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
