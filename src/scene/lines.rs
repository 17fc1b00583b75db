//! Line segments stated as such.

use super::Fields;
use crate::space::{Bounds, Local, Point, Vec3};

#[derive(Debug)]
pub struct Lines {
    /// The ends keep full precision: a ray to a far horizon must still pass through its near end.
    segments: Vec<[Vec3; 2]>,
    /// Rows 2i and 2i + 1 are for the ends of segment i.
    pub fields: Fields,
    pub bounds: Bounds,
}

impl Lines {
    pub fn new(mut segments: Vec<[Vec3; 2]>, fields: Fields) -> Self {
        segments.shrink_to_fit();
        let bounds = segments.as_flattened().iter().copied().collect();
        Self { segments, fields, bounds }
    }

    pub(super) fn with_fields(&self, fields: Fields) -> Self {
        Self { segments: self.segments.clone(), fields, ..*self }
    }

    pub fn len(&self) -> usize {
        self.segments.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.segments[..]) + self.fields.bytes()
    }

    /// Returns the end that has this row of the fields.
    #[inline]
    pub fn end(&self, row: usize) -> Point<Local> {
        Point::new(self.segments.as_flattened()[row])
    }

    pub fn ends(&self) -> impl Iterator<Item = Point<Local>> {
        self.segments.as_flattened().iter().copied().map(Point::new)
    }
}
