//! Fitting a colour to what the terminal can show.

use super::Background;
use crate::scene::Rgb;
use crate::text::named;
use ratatui::style::Color;

/// How many colours the terminal has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colors {
    #[default]
    True,
    Indexed256,
    Ansi16,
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

    /// For an anaglyph's four colours, which must not be traded for more readable ones.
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

/// xterm's palette has a 6×6×6 cube from 16, and 24 greys from 232.
fn nearest_of_256(rgb: Rgb) -> u8 {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let error = |other| crate::scene::distance(rgb, other);
    let steps = rgb.map(|value| {
        (0..6u8).min_by_key(|step| LEVELS[usize::from(*step)].abs_diff(value)).unwrap_or(0)
    });
    let mean = rgb.iter().map(|value| u16::from(*value)).sum::<u16>() / 3;
    let grey = (mean.saturating_sub(3) / 10).min(23) as u8;
    // The cube has few dark colours, but a grey in their place would lose the hue.
    let is_greyish = rgb.iter().all(|value| u16::from(*value).abs_diff(mean) < 18);
    if is_greyish && error([8 + 10 * grey; 3]) < error(steps.map(|step| LEVELS[usize::from(step)]))
    {
        232 + grey
    } else {
        16 + 36 * steps[0] + 6 * steps[1] + steps[2]
    }
}

/// Themes differ too much for distances to mean anything, but they keep the hues. Greys take the
/// foreground, which is the one colour sure to be readable.
fn by_hue(rgb: Rgb, background: Background) -> Color {
    let (least, most) = (rgb[0].min(rgb[1]).min(rgb[2]), rgb[0].max(rgb[1]).max(rgb[2]));
    if u16::from(most - least) * 5 <= u16::from(most) || most < 32 {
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
