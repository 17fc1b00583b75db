//! The colour of a lit surface.

use super::Background;
use super::background::luma;
use crate::scene::{Rgb, distance, mix};

/// The colour of a surface that states none.
pub const PLAIN_SURFACE: Rgb = [222, 220, 214];
/// The least difference in luma between a surface and the background.
const SURFACE_CONTRAST: f32 = 0.13;
/// The difference in luma that a mark needs from the surface behind it, unless their colours are
/// distinct.
const MARK_CONTRAST: f32 = 0.35;
/// The squared distance at which two colours are distinct, whatever their luma.
const DISTINCT: u32 = 160 * 160;
/// The levels that a dark scan's median and its highlights are brightened to.
const EXPOSED_LEVELS: [f32; 2] = [150.0, 225.0];
/// The greatest gain of a dark scan. With more, its noise would be all that shows.
const GREATEST_GAIN: f32 = 8.0;
/// The least gamma of a dark scan, which limits the brightening for the same reason.
const LEAST_GAMMA: f32 = 0.5;

/// The share of a colour that is left in full shadow, and in full light.
#[derive(Clone, Copy)]
pub struct Lighting([f32; 2]);

impl Lighting {
    /// The lighting for where light is all that shows the shape.
    pub const STRONG: Self = Self([0.2, 1.05]);
    /// The lighting for where light is all that shows the shape on a colour map, whose low end is
    /// dark already.
    pub const LIFTED: Self = Self([0.27, 1.38]);
    /// The lighting for colours that have shading of their own.
    pub const SOFT: Self = Self([0.45, 1.2]);
    /// The lighting for a colour that must not pass for another value.
    pub const GENTLE: Self = Self([0.8, 1.04]);
    /// The lighting for a field's colours on a cloud, which has no other way to show its shape.
    pub const MILD: Self = Self([0.6, 1.12]);
    /// The lighting for where lightness is all that tells the values apart.
    pub const FAINT: Self = Self([0.95, 1.01]);
    pub const NONE: Self = Self([1.0; 2]);

    /// Returns a colour as it looks at a `brightness` from 0 to 1.
    #[inline]
    pub fn apply(self, color: Rgb, brightness: f32, background: Background) -> Rgb {
        let [in_shadow, in_light] = self.0;
        let factor = in_shadow + (in_light - in_shadow) * brightness;
        background.readable(scaled(color, factor), SURFACE_CONTRAST)
    }
}

/// Adds a little white to a colour, by its brightness. Dimming shows nothing on the dark end of a
/// colour map. White does, and cannot pass for another value.
#[inline]
pub fn with_sheen(color: Rgb, brightness: f32) -> Rgb {
    const SHEEN: f32 = 0.16;
    mix(color, [255; 3], SHEEN * brightness * brightness * (1.0 - luma(color)))
}

/// Multiplies a colour by a factor. The factor is limited so that no channel overflows, which keeps
/// the hue.
#[inline]
fn scaled([red, green, blue]: Rgb, factor: f32) -> Rgb {
    let factor = factor.min(255.0 / f32::from(red.max(green).max(blue)));
    let channel = |value: u8| (f32::from(value) * factor + 0.5) as u8;
    [channel(red), channel(green), channel(blue)]
}

/// A curve that brightens a dark scan. It is fixed for the scene, so that turning changes nothing.
#[derive(Clone, Debug, Default)]
pub struct Exposure {
    /// The factor for each level of a colour's brightest channel. The list is empty if the scene's
    /// colours are only those of materials.
    factors: Vec<f32>,
}

impl Exposure {
    /// Creates the curve for a scan, given the `levels` of its median colour and of its highlights.
    pub fn for_levels(levels: Option<[u8; 2]>) -> Self {
        let Some(levels) = levels else { return Self::default() };
        let [median, highlight] = levels.map(|level| f32::from(level.max(1)));
        let gain = (EXPOSED_LEVELS[1] / highlight).clamp(1.0, GREATEST_GAIN);
        let share = |level: f32| (level / 255.0).min(0.999);
        let gamma =
            (share(EXPOSED_LEVELS[0]).ln() / share(median * gain).ln()).clamp(LEAST_GAMMA, 1.0);
        let factor = |level: usize| {
            let level = level.max(1) as f32;
            255.0 * (level * gain / 255.0).powf(gamma) / level
        };
        Self { factors: (0..=usize::from(u8::MAX)).map(factor).collect() }
    }

    /// Returns the brightened colour, or `None` if the scene's colours are only those of materials.
    #[inline]
    pub fn apply(&self, color: Rgb) -> Option<Rgb> {
        let factor = self.factors.get(usize::from(color[0].max(color[1]).max(color[2])))?;
        Some(scaled(color, *factor))
    }
}

/// Returns a wire's or a label's colour, changed as little as lets it be read on a surface.
pub fn standing_out(color: Rgb, behind: Rgb) -> Rgb {
    let own = luma(color);
    let other = luma(behind);
    if (own - other).abs() >= MARK_CONTRAST || distance(color, behind) >= DISTINCT {
        color
    } else if other > 0.5 {
        mix(color, [0; 3], 1.0 - (other - MARK_CONTRAST) / own)
    } else {
        mix(color, [255; 3], (other + MARK_CONTRAST - own) / (1.0 - own))
    }
}
