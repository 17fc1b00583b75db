//! A cutting plane in one part's own space, and where edges cross it.

use crate::space::{Bounds, Cut, Local, Transform, Vec3, World, perpendicular};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub struct Plane {
    cut: Cut,
    slack: f64,
}

impl Plane {
    pub fn new(cut: &Cut, slack: f64, to_world: &Transform<Local, World>) -> Self {
        let to_world = to_world.affine();
        let normal = to_world.linear.tr_mul(&cut.normal);
        Self { cut: Cut { normal, limit: cut.limit - cut.normal.dot(&to_world.shift) }, slack }
    }

    #[inline]
    pub fn is_beyond(&self, position: &Vec3) -> bool {
        self.height(position) > self.slack
    }

    #[inline]
    pub fn slack(&self) -> f64 {
        self.slack
    }

    pub fn passes_through(&self, bounds: &Bounds) -> bool {
        let limit = self.cut.limit + self.slack;
        bounds.reach(&self.cut.normal) > limit && -bounds.reach(&-self.cut.normal) <= limit
    }

    /// Returns the share of the way from a kept position to a removed one at which the plane lies.
    #[inline]
    pub fn share(&self, [kept, removed]: &[Vec3; 2]) -> f64 {
        let start = self.height(kept);
        (start / (start - self.height(removed))).max(0.0)
    }

    /// Returns two directions in the plane, at right angles.
    pub fn axes(&self) -> [Vec3; 2] {
        let across = perpendicular(&self.cut.normal);
        [across, self.cut.normal.normalize().cross(&across)]
    }

    #[inline]
    pub fn height(&self, position: &Vec3) -> f64 {
        self.cut.normal.dot(position) - self.cut.limit
    }
}

/// The edges that cross a plane, each as its kept vertex and its removed one. Their places here are
/// the numbers of the cut's corners.
#[derive(Default)]
pub struct Crossings(pub IndexSet<[u32; 2], FxBuildHasher>);

impl Crossings {
    /// Adds a segment across a polygon for each stretch of its outline that is removed. It runs from
    /// where the stretch begins to where it ends.
    #[inline]
    pub fn cross(
        &mut self,
        outline: &[u32],
        is_beyond: impl Fn(u32) -> bool,
        segments: &mut Vec<[u32; 2]>,
    ) {
        let Some(start) = outline.iter().position(|vertex| !is_beyond(*vertex)) else {
            return;
        };
        let mut number = |edge: [u32; 2]| self.0.insert_full(edge).0 as u32;
        let mut left_at = 0;
        for place in start..start + outline.len() {
            let [from, to] = [place, place + 1].map(|place| outline[place % outline.len()]);
            match [from, to].map(&is_beyond) {
                [false, true] => left_at = number([from, to]),
                [true, false] => segments.push([left_at, number([to, from])]),
                _ => {}
            }
        }
    }
}
