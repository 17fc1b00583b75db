//! A plane that takes away one side of the world.

use super::{Point, Vec3, World};

/// A cut that removes the points P where normal·P is above `limit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    pub normal: Vec3,
    pub limit: f64,
}

impl Cut {
    pub fn removes(&self, point: Point<World>) -> bool {
        self.normal.dot(&point) > self.limit
    }
}
