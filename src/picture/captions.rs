//! The words at the top of each pane: its name, and what has been derived. They are in the
//! picture, so that an export of a warp does not pass for the true shape.

use super::{Area, Heading, Picture, Plot, Text};
use crate::scene::Rgb;
use crate::text::fitted;

/// Captions take no more than one row in this many.
const ROWS_A_CAPTION: usize = 5;

const RULE_COLOR: Rgb = [128; 3];

pub fn add(picture: &mut Picture) {
    if picture.eyes.is_empty() {
        return;
    }
    let lettering = picture.medium.lettering;
    let [character_width, height] = lettering.character;
    for Heading { area, name, captions } in picture.look.headings {
        let most = (area.height / height / ROWS_A_CAPTION).max(usize::from(area.height > height));
        let captions = captions.iter().take(most).map(|caption| (caption, false));
        let rows = name.iter().map(|name| (name, true)).chain(captions);
        for (row, (words, is_centred)) in rows.enumerate() {
            let columns = area.width / character_width;
            let text = fitted(&lettering.spell(&format!(" {words} ")), columns);
            let width = lettering.width_of(&text);
            let indent = if is_centred {
                (area.width - width) / 2 / lettering.step[0] * lettering.step[0]
            } else {
                0
            };
            let area =
                Area { left: area.left + indent, top: area.top + row * height, width, height };
            picture.texts.push(Text { area, text, color: None, is_of_the_legend: true });
        }
        if area.left > 0 {
            let x = area.left as f32 - character_width as f32 / 2.0;
            let points = vec![[x, area.top as f32 + 0.5], [x, area.bottom() as f32 - 0.5]];
            picture.plots.push(Plot { points, color: Some(RULE_COLOR) });
        }
    }
}
