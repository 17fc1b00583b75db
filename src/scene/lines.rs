//! Line segments stated as such.

use super::Ink;
use crate::space::{Bounds, Vec3};

/// The ends keep full precision: a ray to a far horizon must still pass through its near end.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub ends: [Vec3; 2],
    pub ink: Ink,
}

#[derive(Debug)]
pub struct Lines {
    pub segments: Vec<Segment>,
    pub bounds: Bounds,
}

impl Lines {
    pub fn new(mut segments: Vec<Segment>) -> Self {
        segments.shrink_to_fit();
        let bounds = segments.iter().flat_map(|segment| segment.ends).collect();
        Self { segments, bounds }
    }
}
