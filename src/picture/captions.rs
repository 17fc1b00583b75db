//! The words in the top left corner, which say what has been derived. They are in the picture, so
//! that an export of a warp does not pass for the true shape.

use super::{Area, Picture, Text};
use crate::text::fitted;

/// Captions take no more than one row in this many.
const ROWS_A_CAPTION: usize = 5;

pub fn add(picture: &mut Picture) {
    let lettering = picture.medium.lettering;
    let viewport = picture.scene_viewport();
    let [character_width, height] = lettering.character;
    let rows = if picture.eyes.is_empty() { 0 } else { viewport.height / height / ROWS_A_CAPTION };
    for (row, caption) in picture.look.captions.iter().take(rows).enumerate() {
        let text =
            fitted(&lettering.spell(&format!(" {caption} ")), viewport.width / character_width);
        let area = Area { left: 0, top: row * height, width: lettering.width_of(&text), height };
        picture.texts.push(Text { area, text, color: None, is_of_the_legend: true });
    }
}
