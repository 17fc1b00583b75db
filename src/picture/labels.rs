//! Placing labels. Each is centred on its anchor and kept within its eye's frame. One that would
//! touch a nearer label, or the legend, is left out.

use super::{Area, Eye, Lettering, Picture, Role, Text};
use crate::render::Anchor;

pub fn add(picture: &mut Picture) {
    let lettering = picture.medium.lettering;
    let is_anaglyph = picture.look.is_anaglyph;
    let legend_texts = picture.texts.iter().map(|text| text.area);
    let legend: Vec<Area> =
        legend_texts.chain(picture.swatches.iter().map(|swatch| swatch.area)).collect();
    // Two copies of a label over each other could not be read. So an anaglyph has one, in the
    // foreground colour, which both lenses pass.
    let eyes = if is_anaglyph { 1 } else { picture.eyes.len() };
    for eye in picture.eyes.iter().take(eyes) {
        let mut taken = legend.clone();
        for anchor in eye.frame.anchors {
            let text = lettering.spell(&anchor.text);
            let area = area_for(anchor, lettering.width_of(&text), eye, &lettering);
            if taken.iter().any(|other| touches(&area, other, &lettering)) {
                continue;
            }
            taken.push(area);
            let color = eye.palette.color(&anchor.dot, Role::Plain).filter(|_| !is_anaglyph);
            picture.texts.push(Text {
                area,
                text: text.into_owned(),
                color,
                is_of_the_legend: false,
            });
        }
    }
}

fn area_for(anchor: &Anchor, width: usize, eye: &Eye, lettering: &Lettering) -> Area {
    let viewport = eye.frame.viewport();
    let [frame_width, frame_height] =
        [viewport.width, viewport.height].map(|side| side * eye.coarseness);
    let position = eye.enlarged(anchor.position);
    let width = width.min(frame_width);
    let height = lettering.character[1].min(frame_height);
    let start = |axis: usize, length: usize, limit: usize| {
        let step = lettering.step[axis];
        let centred = (position[axis] as usize / step).saturating_sub(length / step / 2) * step;
        centred.min(limit - length)
    };
    Area {
        left: eye.left + start(0, width, frame_width),
        top: start(1, height, frame_height),
        width,
        height,
    }
}

/// Returns whether two areas overlap, or are side by side without a space between them.
fn touches(a: &Area, b: &Area, lettering: &Lettering) -> bool {
    let space = lettering.character[0];
    let is_level = a.top < b.bottom() && b.top < a.bottom();
    is_level && a.left < b.right() + space && b.left < a.right() + space
}
