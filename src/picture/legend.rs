//! The colour ramp, in the bottom right corner, between the values at its ends. An end with
//! outliers beyond it is marked `<` or `>`.

use super::{Area, Picture, Swatch, Text};
use crate::survey::ValueRange;
use crate::text::rounded;

/// Each is one character wide.
const SWATCHES: usize = 12;
/// In a picture with fewer rows of text, the legend would cover too much.
const FEWEST_ROWS: usize = 4;
const SIGNIFICANT_DIGITS: i32 = 3;

pub fn add(picture: &mut Picture) {
    let look = picture.look;
    let Some(scale) = look.scale.filter(|_| !look.is_monochrome && !look.is_anaglyph) else {
        return;
    };
    let viewport = picture.medium.viewport;
    let lettering = picture.medium.lettering;
    let [character_width, height] = lettering.character;
    let ValueRange { ends, is_exceeded } = scale.range;
    let spell = |end: usize, sign: &str| {
        let number = rounded(ends[end], ends[1] - ends[0], SIGNIFICANT_DIGITS);
        format!(" {}{number} ", if is_exceeded[end] { sign } else { "" })
    };
    let low = spell(0, "<");
    let high = spell(1, ">");
    let width = lettering.width_of(&low) + SWATCHES * character_width + lettering.width_of(&high);
    if width > viewport.width || viewport.height < FEWEST_ROWS * height {
        return;
    }

    let mut left = viewport.width - width;
    let mut next_area = |width: usize| {
        let area = Area { left, top: viewport.height - height, width, height };
        left += width;
        area
    };
    picture.texts.push(Text { area: next_area(lettering.width_of(&low)), text: low, color: None });
    for step in 0..SWATCHES {
        let color = look.background.ramp(step as f32 / (SWATCHES - 1) as f32);
        picture.swatches.push(Swatch { area: next_area(character_width), color });
    }
    picture.texts.push(Text {
        area: next_area(lettering.width_of(&high)),
        text: high,
        color: None,
    });
}
