//! The words at the top of each pane: its name, and what has been derived. They are in the
//! picture, so that an export of a warp does not pass for the true shape.

use super::{Alignment, Area, Heading, Picture, Plot, Text};
use crate::scene::Rgb;
use crate::text::{abridged, fitted, printable};

/// Captions take no more than one row in this many.
const ROWS_A_CAPTION: usize = 5;

const RULE_COLOR: Rgb = [128; 3];

pub fn add(picture: &mut Picture) {
    if picture.eyes.is_empty() {
        return;
    }
    let lettering = picture.medium.lettering;
    let [character_width, height] = lettering.character;
    add_title(picture);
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
            picture.texts.push(Text::plain(
                area,
                text,
                if is_centred { Alignment::Centre } else { Alignment::Left },
            ));
        }
        if area.left > 0 {
            let x = area.left as f32 - character_width as f32 / 2.0;
            let points = vec![[x, area.top as f32 + 0.5], [x, area.bottom() as f32 - 0.5]];
            picture.plots.push(Plot { points, color: Some(RULE_COLOR) });
        }
    }
}

/// Writes the title in the top margin, and a figure's time in the corner under it.
fn add_title(picture: &mut Picture) {
    /// A figure's title is this many quarters as large as other text.
    const TITLE_QUARTERS: usize = 5;
    const TIME_DIGITS: i32 = 6;

    let lettering = picture.medium.lettering;
    let [character_width, row_height] = lettering.character;
    let viewport = picture.scene_viewport();
    let margin = picture.look.margins.top * row_height;
    if let Some(title) = picture.look.title.filter(|_| margin > 0) {
        let quarters = if lettering.is_of_a_figure() { TITLE_QUARTERS } else { 4 };
        let text = fitted(&lettering.spell(&printable(title)), viewport.width / character_width);
        let width = (lettering.width_of(&text) * quarters / 4).min(viewport.width);
        let height = row_height * quarters / 4;
        let left = (viewport.width - width) / 2 / lettering.step[0] * lettering.step[0];
        let area = Area { left, top: (margin - height) * 2 / 3, width, height };
        picture.texts.push(Text::plain(area, text, Alignment::Centre));
    }
    if let Some(time) = picture.look.time.filter(|_| lettering.is_of_a_figure()) {
        let text = format!("t = {} ", abridged(time, time.abs(), TIME_DIGITS));
        let width = lettering.width_of(&text);
        if let Some(left) = viewport.width.checked_sub(width) {
            let area = Area { left, top: margin + row_height / 2, width, height: row_height };
            picture.texts.push(Text::plain(area, text, Alignment::Right));
        }
    }
}
