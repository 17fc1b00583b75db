//! Colour maps, and the stretch of each that shows on a background.

use super::Background;
use crate::scene::{Rgb, mix};
use crate::text::named;

/// The number of colours in a ramp, which is enough for a surface to show no bands.
const SMOOTH_COLORS: usize = 256;
/// The number of colours that lines and dots use. Few shades mean few colour codes, which matters
/// on a slow link.
const STEPPED_COLORS: usize = 16;
/// Colours that are evenly spaced along Kenneth Moreland's diverging map.
#[rustfmt::skip]
const COOL_TO_WARM: [Rgb; 9] = [
    [59, 76, 192], [98, 130, 234], [141, 176, 254], [184, 208, 249], [221, 221, 221],
    [245, 196, 173], [244, 154, 123], [222, 96, 77], [180, 4, 38],
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColorMap {
    #[default]
    Viridis,
    Turbo,
    Inferno,
    Coolwarm,
    Gray,
}
named!(ColorMap {
    "viridis" => Viridis, "turbo" => Turbo, "inferno" => Inferno, "coolwarm" => Coolwarm, "gray" => Gray,
});

/// The amount of the picture that a colour will cover, which decides how far it must stand out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    Marks,
    Surfaces,
}

impl ColorMap {
    fn color(self, share: f64) -> Rgb {
        match self {
            Self::Viridis => colorous::VIRIDIS.eval_continuous(share).into_array(),
            Self::Turbo => colorous::TURBO.eval_continuous(share).into_array(),
            Self::Inferno => colorous::INFERNO.eval_continuous(share).into_array(),
            Self::Gray => mix([0; 3], [255; 3], share as f32),
            Self::Coolwarm => {
                let steps = share * (COOL_TO_WARM.len() - 1) as f64;
                let before = (steps as usize).min(COOL_TO_WARM.len() - 2);
                mix(COOL_TO_WARM[before], COOL_TO_WARM[before + 1], (steps - before as f64) as f32)
            }
        }
    }

    /// Returns the stretch of the map to use, without the end that would sink into the background.
    fn span(self, background: Background, coverage: Coverage) -> [f64; 2] {
        match (self, background, coverage) {
            (Self::Viridis | Self::Inferno | Self::Gray, Background::Dark, Coverage::Marks) => {
                [0.28, 1.0]
            }
            (Self::Viridis | Self::Inferno | Self::Gray, Background::Light, Coverage::Marks) => {
                [0.0, 0.72]
            }
            (Self::Inferno | Self::Gray, Background::Dark, Coverage::Surfaces) => [0.15, 1.0],
            (Self::Inferno | Self::Gray, Background::Light, Coverage::Surfaces) => [0.0, 0.86],
            (Self::Turbo, Background::Dark, Coverage::Marks) => [0.07, 0.95],
            _ => [0.0, 1.0],
        }
    }
}

/// A colour map as one picture shows it. Places on it are from 0 to 1.
pub struct Ramp {
    pub map: ColorMap,
    colors: [Rgb; SMOOTH_COLORS],
}

impl Ramp {
    pub fn new(map: ColorMap, background: Background, coverage: Coverage) -> Self {
        let [start, end] = map.span(background, coverage);
        let color = |step: usize| {
            map.color(start + (end - start) * step as f64 / (SMOOTH_COLORS - 1) as f64)
        };
        Self { map, colors: std::array::from_fn(color) }
    }

    #[inline]
    pub fn smooth(&self, place: f32) -> Rgb {
        self.colors[usize::from((place * (SMOOTH_COLORS - 1) as f32 + 0.5) as u8)]
    }

    pub fn stepped(&self, place: f32) -> Rgb {
        let steps = (STEPPED_COLORS - 1) as f32;
        self.smooth((place * steps).round() / steps)
    }
}
