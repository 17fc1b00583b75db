//! The colour of a row.

use super::header::{Element, PropertyUse, Slot};
use super::row::Row;
use super::splats;
use crate::input::scalar::Scalar;
use crate::scene::{Color, ColorRange};

/// The way in which an element states its colours.
#[derive(Clone, Copy)]
pub enum Coloring {
    None,
    Splat,
    Bytes,
    /// Channels that are in this range or a wider one.
    Open(ColorRange),
}

impl Coloring {
    pub fn of(element: &Element) -> Self {
        if element.has_all(&Slot::SPLAT_COLOR) {
            return Self::Splat;
        }
        if !element.has_all(&Slot::COLOR) {
            return Self::None;
        }
        match element.property(PropertyUse::Value(Slot::Red)).map(|red| red.scalar) {
            Some(Scalar::F32 | Scalar::F64) => Self::Open(ColorRange::Fractions),
            // Some writers put values up to 255 in 16 bits.
            Some(Scalar::U16) => Self::Open(ColorRange::Bytes),
            _ => Self::Bytes,
        }
    }

    #[inline]
    pub fn color(self, row: &Row) -> Option<Color> {
        match self {
            Self::None => None,
            Self::Splat => splats::color(row.get(Slot::SPLAT_COLOR)),
            Self::Bytes => Color::scaled(row.get(Slot::COLOR), u8::MAX.into()),
            Self::Open(range) => Color::in_open_range(row.get(Slot::COLOR), range),
        }
    }
}
