//! Placing labels. Each is centred on its anchor and kept within its eye's frame. One that would
//! touch a nearer label, or the legend, is left out.

use super::{Alignment, Area, Eye, Lettering, Picture, Role, Text};
use crate::render::Anchor;
use crate::scene::Origin;

/// The values on contour lines are at least this many characters apart, and two that are the same
/// this many. They would otherwise hide their lines.
const LEVEL_DISTANCE: usize = 6;
const REPEAT_DISTANCE: usize = 50;
/// The rows by which a callout's name may move out of another's way: above it, or below its ring.
const CALLOUT_SHIFTS: [isize; 4] = [0, -1, 3, 4];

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
        let rows = eye.top..=eye.top + eye.frame.viewport().height * eye.coarseness;
        let mut taken = legend.clone();
        let mut levels: Vec<(&str, Area)> = Vec::new();
        for anchor in eye.frame.anchors {
            let text = lettering.spell(&anchor.text);
            let area = area_for(anchor, lettering.width_of(&text), eye, &lettering);
            let is_a_level =
                eye.frame.part(&anchor.dot).is_some_and(|it| it.origin == Origin::Contour);
            let repeats = |(own, other): &(&str, Area)| {
                *own == &*anchor.text && is_within(&area, other, REPEAT_DISTANCE, &lettering)
            };
            let crowds =
                |(_, other): &(&str, Area)| is_within(&area, other, LEVEL_DISTANCE, &lettering);
            if is_a_level && levels.iter().any(|other| repeats(other) || crowds(other)) {
                continue;
            }
            let shifts = if anchor.is_of_a_callout() { &CALLOUT_SHIFTS[..] } else { &[0] };
            let shifted = |shift: &isize| {
                let top = area.top.checked_add_signed(shift * area.height as isize)?;
                Some(Area { top, ..area })
                    .filter(|it| rows.contains(&it.top) && rows.contains(&it.bottom()))
            };
            let is_free = |area: &Area| taken.iter().all(|other| !touches(area, other, &lettering));
            let Some(area) = shifts.iter().filter_map(shifted).find(is_free) else { continue };
            taken.push(area);
            levels.extend(is_a_level.then_some((&*anchor.text, area)));
            let color = eye.palette.color(&anchor.dot, Role::Plain).filter(|_| !is_anaglyph);
            picture.texts.push(Text {
                area,
                text: text.into_owned(),
                color,
                is_of_the_legend: false,
                alignment: Alignment::Centre,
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
        top: eye.top + start(1, height, frame_height),
        width,
        height,
    }
}

/// Returns whether the middles of two areas are within this many characters.
fn is_within(a: &Area, b: &Area, characters: usize, lettering: &Lettering) -> bool {
    let across = (a.left + a.width / 2).abs_diff(b.left + b.width / 2);
    across.pow(2) + a.top.abs_diff(b.top).pow(2) < (characters * lettering.character[0]).pow(2)
}

/// Returns whether two areas overlap, or are side by side without a space between them.
fn touches(a: &Area, b: &Area, lettering: &Lettering) -> bool {
    let space = lettering.character[0];
    let is_level = a.top < b.bottom() && b.top < a.bottom();
    is_level && a.left < b.right() + space && b.left < a.right() + space
}
