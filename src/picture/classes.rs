//! The colours and names of classes.

use crate::render::ValueScale;
use crate::scene::{DISTINCT_COLORS, FieldInfo, Meaning, Quantity, Rgb, distinct_color};
use crate::survey::Class;
use crate::text::abridged;

/// The colour of each class of LAS, in the order of their numbers.
#[rustfmt::skip]
const LAS_COLORS: [Rgb; 23] = [
    [150, 160, 185], [200, 205, 215], [176, 122, 62], [176, 220, 100], [92, 184, 72], [30, 130, 60],
    [226, 76, 60], [230, 70, 220], [250, 170, 40], [56, 120, 230], [140, 80, 170], [96, 100, 124],
    [236, 226, 130], [70, 220, 220], [250, 230, 30], [250, 130, 30], [170, 240, 210], [40, 160, 170],
    [250, 150, 200], [180, 150, 240], [120, 84, 48], [226, 240, 255], [150, 40, 80],
];
/// Turning by this share of the circle each time keeps any run of hues well apart.
const GOLDEN_TURN: f32 = 0.381_966;
const LIGHTNESSES: [f32; 3] = [0.72, 0.4, 0.56];
const SATURATION: f32 = 0.7;

/// Returns a colour for each of the scale's classes.
pub fn colors(scale: &ValueScale) -> Vec<Rgb> {
    let Quantity::Stored(selection) = &scale.quantity else { return Vec::new() };
    let classes = scale.classes();
    // Small numbers keep their colours from file to file, and while a stream adds others.
    let are_small =
        classes.iter().all(|class| (0.0..DISTINCT_COLORS as f64).contains(&class.value));
    let color = |(place, class): (usize, &Class)| match selection.info.las_class_name(class.value) {
        Some(_) => LAS_COLORS[class.value as usize],
        None if are_small => numbered_color(class.value as usize),
        None => numbered_color(place),
    };
    classes.iter().enumerate().map(color).collect()
}

/// Returns a class's label if it has one, and otherwise its number and any usual name.
pub fn class_name(info: &FieldInfo, class: &Class) -> String {
    match (&class.label, info.las_class_name(class.value)) {
        (Some(label), _) => label.to_string(),
        (None, Some(name)) => format!("{} {name}", class.value),
        (None, None) => class.value.to_string(),
    }
}

/// Spells one of a field's values for a label: its class's word, or a few digits.
pub fn spell_value(info: &FieldInfo, value: f64) -> String {
    const DIGITS: i32 = 5;
    let class = || info.named_classes().into_iter().find(|(_, number)| *number == value);
    match info.meaning {
        Meaning::Labels(_) if let Some((word, _)) = class() => word,
        _ => abridged(value, value.abs(), DIGITS),
    }
}

fn numbered_color(number: usize) -> Rgb {
    /// The colour that replaces the series' grey, which would pass for a missing value.
    const GOLD: Rgb = [250, 226, 110];
    if number < DISTINCT_COLORS {
        let color @ [red, green, blue] = distinct_color(number);
        return if red == green && green == blue { GOLD } else { color };
    }
    let hue = (number as f32 * GOLDEN_TURN).fract() * 360.0;
    let lightness = LIGHTNESSES[number % LIGHTNESSES.len()];
    let [red, green, blue, _] =
        csscolorparser::Color::from_hsla(hue, SATURATION, lightness, 1.0).to_rgba8();
    [red, green, blue]
}
