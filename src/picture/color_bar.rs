//! A figure's legend for a range of values, in the middle of its bottom margin.
//!
//! ```text
//!                 U (magnitude)
//! 0.013 ▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓▓ 1.62
//!           0.5       1       1.5
//! ```

use super::{Alignment, Area, Picture, Plot, Swatch, Text, ticks};
use crate::render::{Paint, ValueScale};
use crate::scene::Component;
use crate::text::fitted;

/// The bar's length, in twentieths of the picture's width.
const LENGTH_TWENTIETHS: usize = 11;
const MOST_SWATCHES: usize = 128;
const GAP_LABEL: &str = " NaN";

pub fn add(picture: &mut Picture, scale: &ValueScale) {
    let lettering = picture.medium.lettering;
    let [character_width, row_height] = lettering.character;
    let viewport = picture.scene_viewport();
    let top = viewport.height - picture.look.margins.bottom * row_height + row_height / 4;
    let width = viewport.width * LENGTH_TWENTIETHS / 20;
    let bar = Area {
        left: (viewport.width - width) / 2,
        top: top + row_height * 9 / 8,
        width,
        height: row_height,
    };

    let swatches = MOST_SWATCHES.min(width);
    for step in 0..swatches {
        let [left, right] = [step, step + 1].map(|step| bar.left + width * step / swatches);
        let paint = scale.paint(scale.value_at((step as f64 + 0.5) / swatches as f64));
        add_swatch(picture, Area { left, width: right - left, ..bar }, paint);
    }

    let name = fitted(&name_of(scale), viewport.width / character_width);
    add_text(picture, name, [viewport.width / 2, top], Alignment::Centre);
    let [low, high] = ticks::ends(scale);
    let after_the_end = bar.right() + lettering.width_of(&high) + 3 * character_width;
    add_text(picture, low, [bar.left.saturating_sub(character_width), bar.top], Alignment::Right);
    add_text(picture, high, [bar.right() + character_width, bar.top], Alignment::Left);
    if scale.has_gaps && after_the_end + row_height <= viewport.width {
        add_swatch(picture, Area { left: after_the_end, width: row_height, ..bar }, Paint::MISSING);
        add_text(picture, GAP_LABEL.into(), [after_the_end + row_height, bar.top], Alignment::Left);
    }

    let tick_length = row_height / 4;
    for (place, text) in ticks::round(scale, width / character_width) {
        let x = bar.left as f32 + place * width as f32;
        let points = vec![[x, bar.bottom() as f32], [x, (bar.bottom() + tick_length) as f32]];
        picture.plots.push(Plot { points, color: None });
        add_text(picture, text, [x as usize, bar.bottom() + tick_length + 1], Alignment::Centre);
    }
}

/// Returns the field's name, and which of its numbers is shown.
fn name_of(scale: &ValueScale) -> String {
    let name = scale.quantity.name();
    let Some(field) = scale.quantity.field() else { return name };
    let component = match field.component {
        Component::Whole if field.info.components == 1 => return name,
        Component::Whole => "magnitude",
        Component::Mises => "von Mises",
        Component::Only(_) | Component::Principal(_) => name.rsplit(':').next().unwrap_or_default(),
    };
    format!("{} ({component})", field.info.name)
}

fn add_swatch(picture: &mut Picture, area: Area, paint: Paint) {
    let color = picture.eyes[0].palette.swatch(paint);
    picture.swatches.push(Swatch { area, color, paint });
}

/// Adds a text whose start, middle or end is at `x`, if it fits the picture.
fn add_text(picture: &mut Picture, text: String, [x, top]: [usize; 2], alignment: Alignment) {
    let lettering = picture.medium.lettering;
    let width = lettering.width_of(&text);
    let left = x.checked_sub((width as f32 * alignment.share()) as usize);
    if let Some(left) = left.filter(|left| left + width <= picture.medium.viewport.width) {
        let area = Area { left, top, width, height: lettering.character[1] };
        picture.texts.push(Text::plain(area, text, alignment));
    }
}
