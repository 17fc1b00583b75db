//! The colour of a mark on the frame.

use crate::scene::{AXIS_COLORS, Color, ColorRange, Rgb, distinct_color, mix};

/// A colour, or none: then the enclosing group's is used, and at last the terminal's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ink(u32);

impl From<Rgb> for Ink {
    fn from([red, green, blue]: Rgb) -> Self {
        Self(u32::from_be_bytes([1, red, green, blue]))
    }
}

impl Ink {
    pub const NONE: Self = Self(0);

    /// Red, green and blue for x, y and z.
    pub fn of_axis(axis: usize) -> Self {
        AXIS_COLORS[axis].into()
    }

    /// One of a series of colours that are easy to tell apart.
    pub fn distinct(number: usize) -> Self {
        distinct_color(number).into()
    }

    pub fn of(color: Option<Color>, range: ColorRange) -> Self {
        color.map_or(Self::NONE, |color| color.within(range).into())
    }

    pub fn rgb(self) -> Option<Rgb> {
        let [stated, rgb @ ..] = self.0.to_be_bytes();
        (stated != 0).then_some(rgb)
    }

    /// This ink, a `share` of the way to `other`.
    #[inline]
    pub fn mixed(self, other: Self, share: f32) -> Self {
        match (self.rgb(), other.rgb()) {
            (Some(from), Some(to)) if from != to => mix(from, to, share).into(),
            _ => self.or(other),
        }
    }

    #[inline]
    pub fn or(self, fallback: Self) -> Self {
        if self == Self::NONE { fallback } else { self }
    }
}
