//! Probes and extremes in a few words.

use super::reports::Fact;
use crate::filter::{Extremes, Peak};
use crate::picture::spell_value;
use crate::scene::{Component, Field, Selection};
use crate::space::Vec3;
use crate::stage::answers::Probe;
use crate::stage::{Content, Derived};
use crate::text::{grouped, rounded_by_axis};

/// A place is given to this many digits of the model's size, which is taken as at least this share
/// of its coordinates.
const PLACE_DIGITS: i32 = 6;
const LEAST_PLACE_SCALE: f64 = 1e-8;
/// The picture has captions for no more probes than the last few.
const MOST_CAPTIONED: usize = 2;

pub fn components(field: &Field) -> Vec<f64> {
    (0..field.info.components).map(|place| field.number(0, Component::Only(place))).collect()
}

/// Spells every field at a probe, beginning with the one that is shown.
pub fn values_at(probe: &Probe, shown: Option<&Selection>) -> Option<String> {
    let mut fields = Vec::from_iter(&probe.reading.as_ref()?.fields.list);
    fields.sort_by_key(|field| shown.is_none_or(|shown| !shown.info.matches(&field.info)));
    let spell = |field: &&Field| {
        let numbers = components(field).into_iter().map(|it| spell_value(&field.info, it));
        match Vec::from_iter(numbers).join(", ") {
            only if field.info.components == 1 => format!("{} {only}", field.info.name),
            all => format!("{} ({all})", field.info.name),
        }
    };
    Some(Vec::from_iter(fields.iter().map(spell)).join(", "))
}

fn spelled_place(position: &Vec3, content: &Content) -> String {
    let size = content.stretch().stated_lengths(content.file().bulk_bounds().size().max());
    let scales = size.sup(&(position.abs() * LEAST_PLACE_SCALE));
    format!("({})", rounded_by_axis(position, &scales, PLACE_DIGITS, ", "))
}

pub fn about_extremes(field: &Selection, extremes: &Extremes, content: &Content) -> Vec<Fact> {
    let Extremes { lowest, highest, not_finite, count_not_finite } = extremes;
    let about = |(heading, peak): (&'static str, &Option<Peak>)| {
        let Peak { value, position } = peak.as_ref()?;
        let place = spelled_place(position, content);
        let mut text = format!("{} {} at {place}", field.name(), spell_value(&field.info, *value));
        if !value.is_finite() && *count_not_finite > 1 {
            text += &format!(", and {} more", grouped(count_not_finite - 1));
        }
        Some((heading, text))
    };
    let all = [("highest", highest), ("invalid", not_finite), ("lowest", lowest)];
    all.into_iter().filter_map(about).collect()
}

/// Returns the captions for the extremes and the last probes.
pub fn captions(derived: &Derived) -> Vec<String> {
    let answers = &derived.answers;
    let mut captions = Vec::new();
    if let Some((field, extremes)) = answers.field.as_ref().zip(answers.extremes.as_ref()) {
        let facts = about_extremes(field, extremes, &derived.content);
        captions.extend(facts.into_iter().map(|(heading, text)| format!("{heading}: {text}")));
    }
    let skipped = answers.probes.len().saturating_sub(MOST_CAPTIONED);
    for (number, probe) in (1..).zip(&answers.probes).skip(skipped) {
        let values = values_at(probe, answers.field.as_ref()).filter(|it| !it.is_empty());
        captions.extend(values.map(|values| format!("{number}: {values}")));
    }
    captions
}
