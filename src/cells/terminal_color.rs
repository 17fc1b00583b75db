//! Fitting a colour to what the terminal can show.

use crate::picture::Background;
use crate::scene::{Rgb, distance};
use crate::text::named;
use ratatui::style::Color;

/// The colours that the terminal has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colors {
    /// Any colour of 24 bits.
    #[default]
    True,
    /// xterm's palette of 256.
    Indexed256,
    /// The sixteen colours that have names.
    Ansi16,
    /// Only the terminal's foreground.
    Never,
}
named!(Colors { "truecolor" => True, "256" => Indexed256, "16" => Ansi16, "never" => Never });

impl Colors {
    pub(crate) fn show(self, color: Option<Rgb>, background: Background) -> Color {
        match (self, color) {
            (Self::Never, _) | (_, None) => Color::Reset,
            (Self::True, Some([red, green, blue])) => Color::Rgb(red, green, blue),
            (Self::Indexed256, Some(rgb)) => Color::Indexed(nearest_of_256(rgb)),
            (Self::Ansi16, Some(rgb)) => by_hue(rgb, background),
        }
    }

    /// Returns whether there are enough colours for a lit surface.
    pub(crate) fn can_show_tone(self) -> bool {
        matches!(self, Self::True | Self::Indexed256)
    }

    /// Returns the terminal's colour for the tone of a surface.
    #[inline]
    pub(super) fn show_tone(self, [red, green, blue]: Rgb) -> Color {
        match self {
            Self::True => Color::Rgb(red, green, blue),
            _ => Color::Indexed(tone_of_256([red, green, blue])),
        }
    }

    /// Returns the terminal's colour for one of an anaglyph's four, which must not be traded for
    /// more readable ones.
    pub(super) fn show_pure(self, rgb: Rgb) -> Color {
        match (self, rgb) {
            (Self::Ansi16, [255, 0, 0]) => Color::LightRed,
            (Self::Ansi16, [0, 255, 255]) => Color::LightCyan,
            (Self::Ansi16, [0, 0, 0]) => Color::Black,
            (Self::Ansi16, _) => Color::White,
            _ => self.show(Some(rgb), Background::Dark),
        }
    }
}

/// xterm's palette has a 6×6×6 cube of these levels, and then a ramp of greys.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
const FIRST_OF_CUBE: u8 = 16;
const FIRST_GREY: u8 = 232;
const GREYS: u8 = 24;
/// A colour whose channels are all this close to their mean has no hue worth keeping.
const GREYISH: u16 = 18;
/// A colour whose channels are this far apart is never shown as grey.
const PLAIN_HUE: u8 = 52;
/// In 16 colours, a colour that is less saturated than this has no hue.
const LEAST_SATURATION: f32 = 0.2;
/// In 16 colours, a colour whose brightest channel is below this has no hue.
const DARKEST_HUE: u8 = 32;

fn grey_level(step: u8) -> u8 {
    8 + 10 * step
}

/// Returns a colour of the cube or of the greys. The first sixteen are the user's, and unknown.
pub(super) fn rgb_of_256(index: u8) -> Rgb {
    let level = |unit: u8| CUBE_LEVELS[usize::from((index - FIRST_OF_CUBE) / unit % 6)];
    match index.checked_sub(FIRST_GREY) {
        Some(step) => [grey_level(step); 3],
        None => [36, 6, 1].map(level),
    }
}

fn nearest_of_256(rgb: Rgb) -> u8 {
    let nearest_step = |value: u8| {
        (0..6u8).min_by_key(|step| CUBE_LEVELS[usize::from(*step)].abs_diff(value)).unwrap_or(0)
    };
    let steps = rgb.map(nearest_step);
    let in_cube = steps.map(|step| CUBE_LEVELS[usize::from(step)]);
    let mean = rgb.iter().map(|value| u16::from(*value)).sum::<u16>() / 3;
    let grey = ((mean.saturating_sub(3) / 10) as u8).min(GREYS - 1);
    // The cube has few dark colours, but a grey in their place would lose the hue.
    let is_greyish = rgb.iter().all(|value| u16::from(*value).abs_diff(mean) < GREYISH);
    if is_greyish && distance(rgb, [grey_level(grey); 3]) < distance(rgb, in_cube) {
        FIRST_GREY + grey
    } else {
        FIRST_OF_CUBE + 36 * steps[0] + 6 * steps[1] + steps[2]
    }
}

/// Returns the best of the cube's corners around a colour, and of the nearest grey. Lightness shows
/// the shape, and so counts for more than saturation does.
fn tone_of_256(rgb: Rgb) -> u8 {
    let wanted = OpponentColor::of(rgb);
    let below = rgb.map(|value| CUBE_LEVELS[1..5].partition_point(|level| *level <= value));
    let corner = |number: usize| {
        let steps = [0, 1, 2].map(|channel| below[channel] + (number >> channel & 1));
        let index = FIRST_OF_CUBE + (36 * steps[0] + 6 * steps[1] + steps[2]) as u8;
        (index, steps.map(|step| CUBE_LEVELS[step]))
    };
    let step = (((wanted.lightness - 3.0) / 10.0) as u8).min(GREYS - 1);
    let grey = (FIRST_GREY + step, [grey_level(step); 3]);
    // On a colour map, a grey would pass for a missing value.
    let [red, green, blue] = rgb;
    let has_hue = red.max(green).max(blue) - red.min(green).min(blue) >= PLAIN_HUE;
    let candidates =
        (0..8).map(corner).chain([grey]).filter(|(_, [r, g, b])| !has_hue || r != g || g != b);
    let errors = candidates.map(|(index, rgb)| (index, wanted.error(rgb)));
    errors.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(grey.0, |(index, _)| index)
}

/// A colour as lightness, and as a vector whose angle is its hue.
struct OpponentColor {
    lightness: f32,
    chroma: [f32; 2],
}

impl OpponentColor {
    const LIGHTNESS_WEIGHT: f32 = 2.0;
    /// An error across the hue counts this much extra: brown may go to grey, but not to a mottle
    /// of pink and olive.
    const HUE_WEIGHT: f32 = 1.2;
    /// The factor by which a colour's chroma is raised before it is matched. The cube's colours are
    /// all strong, so muted ones would otherwise all go to grey.
    const CHROMA_BOOST: f32 = 1.4;

    fn of(rgb: Rgb) -> Self {
        let [red, green, blue] = rgb.map(f32::from);
        Self {
            lightness: 0.299 * red + 0.587 * green + 0.114 * blue,
            chroma: [(red - green) * 0.7, ((red + green) / 2.0 - blue) * 0.55],
        }
    }

    fn error(&self, shown: Rgb) -> f32 {
        let shown = Self::of(shown);
        let [x, y] = self.chroma;
        let [shown_x, shown_y] = shown.chroma;
        let across = (shown_x * y - shown_y * x).powi(2) / (x * x + y * y).max(1.0);
        Self::LIGHTNESS_WEIGHT * (self.lightness - shown.lightness).powi(2)
            + (x * Self::CHROMA_BOOST - shown_x).powi(2)
            + (y * Self::CHROMA_BOOST - shown_y).powi(2)
            + Self::HUE_WEIGHT * across
    }
}

/// Returns the named colour that has the nearest hue. Themes differ too much for distances to mean
/// anything, but they keep the hues. Greys take the foreground, which is the one colour sure to be
/// readable.
fn by_hue(rgb: Rgb, background: Background) -> Color {
    let least = rgb[0].min(rgb[1]).min(rgb[2]);
    let most = rgb[0].max(rgb[1]).max(rgb[2]);
    if f32::from(most - least) <= f32::from(most) * LEAST_SATURATION || most < DARKEST_HUE {
        return Color::Reset;
    }
    let [on_dark, on_light] = match rgb.map(|value| value - least > (most - least) / 2) {
        [true, false, false] => [Color::LightRed, Color::Red],
        // Yellow and cyan cannot be read on white, so they go to a neighbouring hue.
        [true, true, false] if rgb[0] > rgb[1] => [Color::LightYellow, Color::Red],
        [true, true, false] => [Color::LightYellow, Color::Green],
        [false, true, false] => [Color::LightGreen, Color::Green],
        [false, true, true] => [Color::LightCyan, Color::Blue],
        [false, false, true] => [Color::LightBlue, Color::Blue],
        _ => [Color::LightMagenta, Color::Magenta],
    };
    if background == Background::Dark { on_dark } else { on_light }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn xterms_own_colours_keep_their_numbers() {
        assert_eq!(nearest_of_256([255, 0, 0]), 196);
        assert_eq!(nearest_of_256([95, 135, 175]), 67);
        assert_eq!(nearest_of_256([128, 128, 128]), 244);
        assert_eq!(nearest_of_256([255, 255, 255]), 231);
    }
}
