//! The function whose zero is sought.

use crate::filter::average::AtNodes;
use crate::filter::planar::Plane;
use crate::scene::Dataset;

#[derive(Clone, Copy)]
pub enum Function<'a> {
    Plane(&'a Plane),
    /// A field less a level.
    Field(&'a AtNodes<'a>, f64),
}

impl<'a> Function<'a> {
    #[inline]
    pub fn height(self, dataset: &Dataset, node: u32) -> f64 {
        match self {
            Self::Plane(plane) => plane.height(&dataset.nodes.position(node)),
            Self::Field(values, level) => values.get(node) - level,
        }
    }

    /// Returns the height above which a node is beyond the surface.
    #[inline]
    pub fn threshold(self) -> f64 {
        self.plane().map_or(0.0, Plane::slack)
    }

    #[inline]
    pub fn plane(self) -> Option<&'a Plane> {
        match self {
            Self::Plane(plane) => Some(plane),
            Self::Field(..) => None,
        }
    }

    /// Returns whether a cell is left out, though its nodes have values.
    #[inline]
    pub fn leaves_out(self, dataset: &Dataset, cell: usize) -> bool {
        dataset.hides(cell) || matches!(self, Self::Field(values, _) if values.lacks(cell))
    }

    /// Returns the same function on refined cells, whose nodes have these heights.
    pub(super) fn on_refined(self, heights: &'a AtNodes<'a>) -> Self {
        self.plane().map_or(Self::Field(heights, 0.0), Self::Plane)
    }
}
