//! The result of a search.

use crate::space::Vec3;

/// A place in a cell. Positions and lengths are in world space.
#[derive(Default)]
pub struct Spot {
    /// The index among the domain's data sets.
    pub dataset: usize,
    pub cell: usize,
    /// The cell's nodes, each with its weight.
    pub weights: Vec<(u32, f64)>,
    /// The position that was sought, or on a face the nearest to it.
    pub position: Vec3,
    /// The sides of the cell's box.
    pub size: Vec3,
    /// A face's unit normal. It is zero in a solid.
    pub normal: Vec3,
}

impl Spot {
    #[inline]
    pub fn interpolate(&self, at_node: impl Fn(u32) -> f64) -> f64 {
        // A node that counts for nothing may have no value.
        let counted = self.weights.iter().filter(|(_, weight)| *weight != 0.0);
        counted.map(|(node, weight)| at_node(*node) * weight).sum()
    }
}
