//! The weight of a statement's geometry, for refusing it before it is built.

use crate::limits::Weight;

/// The size of a segment: two ends in full precision.
pub const SEGMENT_BYTES: u64 = 48;
/// The size of a triangle: three indices, a mask and half a vertex.
pub const TRIANGLE_BYTES: u64 = 19;

/// Returns the weight of one piece of geometry.
pub fn weight_of(elements: u64, bytes_each: u64) -> Weight {
    Weight { nodes: 1, elements, bytes: elements * bytes_each }
}
