//! What a mark carries from the geometry to the picture: a colour or a value. Either is
//! interpolated wherever a position is.

use crate::scene::{Rgb, mix};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    Unstated,
    Color(Rgb),
    /// A value, which is 0 at the low end of the [`super::ValueScale`] and 1 at the high end. It is NaN
    /// where there is no value.
    Value(f32),
    /// A place among the scale's classes.
    Class(u16),
}

impl Paint {
    pub const MISSING: Self = Self::Value(f32::NAN);

    /// Returns the paint that is a `share` of the way from this one to `other`.
    #[inline]
    pub fn mixed(self, other: Self, share: f32) -> Self {
        match (self, other) {
            (Self::Color(from), Self::Color(to)) if from != to => Self::Color(mix(from, to, share)),
            (Self::Value(from), Self::Value(to)) => Self::Value(from + (to - from) * share),
            (Self::Unstated, _) => other,
            // There is nothing between two classes.
            (Self::Class(_), _) | (_, Self::Class(_)) if share > 0.5 => other,
            _ => self,
        }
    }

    /// Returns a key that orders paints, for settling ties in depth.
    #[inline]
    pub fn rank(self) -> (u8, u32) {
        match self {
            Self::Unstated => (0, 0),
            Self::Color([red, green, blue]) => (1, u32::from_be_bytes([0, red, green, blue])),
            Self::Value(value) => (2, value.to_bits()),
            Self::Class(place) => (3, place.into()),
        }
    }
}

/// Returns how far along a line in space the point is that lies `share` of the way along its image,
/// given the nearness of its ends. In perspective the far half of a line takes less than half its
/// image.
#[inline]
pub fn share_in_space(share: f32, [from, to]: [f32; 2], is_perspective: bool) -> f32 {
    if is_perspective { share * to / (from + (to - from) * share) } else { share }
}
