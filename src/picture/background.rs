//! What the colours must stand out from.

use crate::scene::{Rgb, mix};
use crate::text::named;

/// The background that the colours must stand out from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// A background that is black, or near it.
    #[default]
    Dark,
    /// A background that is white, or near it.
    Light,
}
named!(Background { "dark" => Dark, "light" => Light });

/// Returns a colour's luma, from 0 to 1, by the weights of ITU-R BT.601.
#[inline]
pub(super) fn luma([red, green, blue]: Rgb) -> f32 {
    (0.299 * f32::from(red) + 0.587 * f32::from(green) + 0.114 * f32::from(blue)) / 255.0
}

impl Background {
    /// Returns the kind of background that a terminal's background colour is.
    pub(crate) fn behind(color: Rgb) -> Self {
        if luma(color) > 0.5 { Self::Light } else { Self::Dark }
    }

    /// Returns a colour that stands in for the terminal's own background where a real colour is
    /// needed.
    pub(crate) fn color(self) -> Rgb {
        match self {
            Self::Dark => [16, 16, 20],
            Self::Light => [255; 3],
        }
    }

    /// Returns a colour that stands in for the terminal's own foreground where a real colour is
    /// needed.
    pub(crate) fn foreground(self) -> Rgb {
        match self {
            Self::Dark => [224; 3],
            Self::Light => [24; 3],
        }
    }

    /// Returns how much ink shows a brightness: ink is light on a dark background, and shadow on a
    /// light one.
    pub(crate) fn ink_for(self, brightness: f32) -> f32 {
        match self {
            Self::Dark => brightness,
            Self::Light => 1.0 - brightness,
        }
    }

    /// Moves a colour away from the background until it differs in luma by `least`.
    #[inline]
    pub(super) fn readable(self, color: Rgb, least: f32) -> Rgb {
        let contrast = self.ink_for(luma(color));
        if contrast >= least {
            return color;
        }
        let farthest = match self {
            Self::Dark => [255; 3],
            Self::Light => [0; 3],
        };
        mix(color, farthest, (least - contrast) / (1.0 - contrast))
    }

    /// Returns the colour that just the left eye, just the right, or both will see. The red lens is
    /// on the left: it passes red light, and so hides red ink on white.
    pub(crate) fn anaglyph(self, [left, right]: [bool; 2]) -> Rgb {
        let level = |is_seen: bool| if is_seen == (self == Self::Dark) { 255 } else { 0 };
        [level(left), level(right), level(right)]
    }
}
