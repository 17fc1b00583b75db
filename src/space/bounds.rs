//! Axis-aligned boxes.

use super::{Affine, Vec3};

/// An axis-aligned box. It starts empty, with `min` above `max`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Vec3,
    pub max: Vec3,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { min: Vec3::repeat(f64::INFINITY), max: Vec3::repeat(f64::NEG_INFINITY) }
    }
}

impl FromIterator<Vec3> for Bounds {
    fn from_iter<I: IntoIterator<Item = Vec3>>(positions: I) -> Self {
        let mut bounds = Self::default();
        for position in positions {
            bounds.include(&position);
        }
        bounds
    }
}

impl Bounds {
    #[inline]
    pub fn include(&mut self, position: &Vec3) {
        // These are plain comparisons, because `f64::min` pays for its NaN rules in the loaders'
        // inner loops.
        for axis in 0..3 {
            let value = position[axis];
            self.min[axis] = if value < self.min[axis] { value } else { self.min[axis] };
            self.max[axis] = if value > self.max[axis] { value } else { self.max[axis] };
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    /// Returns the box with each coordinate multiplied by its factor.
    pub fn scaled(self, factors: &Vec3) -> Self {
        let ends = [self.min, self.max].map(|end| end.component_mul(factors));
        if self.is_empty() { self } else { ends.into_iter().collect() }
    }

    /// Returns the axis-aligned box around this one's image under `map`.
    pub fn transformed(self, map: &Affine) -> Self {
        let centre = map.apply(&self.centre());
        let half = map.linear.abs() * self.size() / 2.0;
        Self { min: centre - half, max: centre + half }
    }

    pub fn corners(&self) -> impl Iterator<Item = Vec3> {
        (0..8).map(|bits: usize| {
            let side =
                |axis: usize| if bits >> axis & 1 == 0 { self.min[axis] } else { self.max[axis] };
            Vec3::new(side(0), side(1), side(2))
        })
    }

    /// Returns the twelve edges, or none for an empty box.
    pub fn edges(&self) -> Vec<[Vec3; 2]> {
        let corners: Vec<Vec3> = self.corners().filter(|_| !self.is_empty()).collect();
        let mut edges = Vec::new();
        // Each bit of a corner's number is its side on one axis.
        for corner in 0..corners.len() {
            let others = (0..3).map(|axis| corner | 1 << axis).filter(|other| *other != corner);
            edges.extend(others.map(|other| [corners[corner], corners[other]]));
        }
        edges
    }

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    #[inline]
    pub fn holds(&self, position: &Vec3) -> bool {
        (0..3).all(|axis| (self.min[axis]..=self.max[axis]).contains(&position[axis]))
    }

    pub fn encloses(&self, other: &Self) -> bool {
        self.holds(&other.min) && self.holds(&other.max)
    }

    pub fn centre(&self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    pub fn radius(&self) -> f64 {
        self.size().norm() / 2.0
    }

    /// Returns the greatest value of direction·P in the box.
    pub fn reach(&self, direction: &Vec3) -> f64 {
        let along = |axis: usize| {
            direction[axis] * if direction[axis] > 0.0 { self.max[axis] } else { self.min[axis] }
        };
        along(0) + along(1) + along(2)
    }
}
