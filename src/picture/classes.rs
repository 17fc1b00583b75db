//! The colours and names of classes.

use crate::render::ValueScale;
use crate::scene::{DISTINCT_COLORS, FieldInfo, Meaning, Quantity, Rgb, distinct_color};
use crate::survey::Class;

/// The name and the colour of each class of LAS 1.4. Classes 8 and 12, which it reserves, have the
/// names of LAS 1.2.
#[rustfmt::skip]
const LAS_CLASSES: [(&str, Rgb); 23] = [
    ("never classified", [150, 160, 185]), ("unclassified", [200, 205, 215]), ("ground", [176, 122, 62]),
    ("low vegetation", [176, 220, 100]), ("medium vegetation", [92, 184, 72]), ("high vegetation", [30, 130, 60]),
    ("building", [226, 76, 60]), ("low noise", [230, 70, 220]), ("model key point", [250, 170, 40]),
    ("water", [56, 120, 230]), ("rail", [140, 80, 170]), ("road surface", [96, 100, 124]),
    ("overlap", [236, 226, 130]), ("wire guard", [70, 220, 220]), ("wire conductor", [250, 230, 30]),
    ("transmission tower", [250, 130, 30]), ("wire connector", [170, 240, 210]), ("bridge deck", [40, 160, 170]),
    ("high noise", [250, 150, 200]), ("overhead structure", [180, 150, 240]), ("ignored ground", [120, 84, 48]),
    ("snow", [226, 240, 255]), ("temporal exclusion", [150, 40, 80]),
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
    let color = |(place, class): (usize, &Class)| match las_class(&selection.info, class.value) {
        Some((_, color)) => color,
        None if are_small => numbered_color(class.value as usize),
        None => numbered_color(place),
    };
    classes.iter().enumerate().map(color).collect()
}

/// Returns a class's label if it has one, and otherwise its number and any usual name.
pub fn class_name(info: &FieldInfo, class: &Class) -> String {
    match (&class.label, las_class(info, class.value)) {
        (Some(label), _) => label.to_string(),
        (None, Some((name, _))) => format!("{} {name}", class.value),
        (None, None) => class.value.to_string(),
    }
}

fn las_class(info: &FieldInfo, value: f64) -> Option<(&'static str, Rgb)> {
    let is_las = matches!(info.meaning, Meaning::LasClasses);
    LAS_CLASSES.get(value as usize).copied().filter(|_| is_las)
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
