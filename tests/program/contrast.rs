//! How well a terminal's colours show on a background, by the measure in WCAG 2.

use vt100::Color;

type Rgb = [u8; 3];

pub const BLACK: Rgb = [0; 3];
pub const WHITE: Rgb = [255; 3];
/// Above yellow and cyan on white, even xterm's dim ones (1.70 and 1.98), and navy on black (1.31).
/// WCAG asks 3 of graphics, which xterm's own green on white does not reach (2.16).
pub const LEAST_RATIO: f64 = 2.0;

/// xterm's defaults for the first 16 colours.
const ANSI: [Rgb; 16] = [
    [0, 0, 0],
    [205, 0, 0],
    [0, 205, 0],
    [205, 205, 0],
    [0, 0, 238],
    [205, 0, 205],
    [0, 205, 205],
    [229, 229, 229],
    [127, 127, 127],
    [255, 0, 0],
    [0, 255, 0],
    [255, 255, 0],
    [92, 92, 255],
    [255, 0, 255],
    [0, 255, 255],
    [255, 255, 255],
];
/// The steps of each channel in xterm's 6×6×6 cube.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

/// What xterm shows for a colour. `None` is the foreground, which the user has chosen.
pub fn xterm_rgb(color: Color) -> Option<Rgb> {
    match color {
        Color::Default => None,
        Color::Rgb(red, green, blue) => Some([red, green, blue]),
        Color::Idx(index @ ..16) => Some(ANSI[usize::from(index)]),
        Color::Idx(index @ 16..232) => {
            Some([36, 6, 1].map(|stride| CUBE_LEVELS[usize::from((index - 16) / stride % 6)]))
        }
        Color::Idx(index @ 232..) => Some([8 + 10 * (index - 232); 3]),
    }
}

fn relative_luminance(rgb: Rgb) -> f64 {
    let [red, green, blue] = rgb.map(|channel| {
        let value = f64::from(channel) / 255.0;
        if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
    });
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

/// The contrast ratio: 1 for equal colours, and 21 for black and white.
pub fn ratio(one: Rgb, other: Rgb) -> f64 {
    let quotient = (relative_luminance(one) + 0.05) / (relative_luminance(other) + 0.05);
    quotient.max(quotient.recip())
}
