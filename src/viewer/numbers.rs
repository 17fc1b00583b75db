//! Probes, the extremes, the profile and the history, as facts and as JSON.

use super::Viewer;
use super::readings::{components, values_at};
use super::reports::Fact;
use crate::filter::Extremes;
use crate::picture::spell_value;
use crate::scene::{Component, FieldInfo, Meaning, Selection, spell_field};
use crate::space::Vec3;
use crate::stage::answers::Probe;
use crate::stage::{Derived, History, Record};
use crate::state::print_numbers;
use serde_json::{Map, Value, json};
use std::sync::Arc;

pub fn position_as_json(position: &Vec3) -> [f64; 3] {
    // Adding zero turns −0 into 0.
    position.add_scalar(0.0).into()
}

/// Adds the places of a field's extremes to its description.
pub fn add_places(field: &mut Value, extremes: &Extremes) {
    let Extremes { lowest, highest, not_finite, .. } = extremes;
    for (key, peak) in [("min_at", lowest), ("max_at", highest), ("not_finite_at", not_finite)] {
        field[key] = json!(peak.map(|peak| position_as_json(&peak.position)));
    }
}

/// Adds a key for each kind of number that is asked for.
pub fn add_to_json(viewer: &Viewer, facts: &mut Value) {
    let Derived { answers, named, inputs, .. } = viewer.derived();
    if !inputs.is_empty() {
        let pane = |(name, derived): &(String, Derived)| {
            let probes =
                derived.answers.probes.iter().map(|it| probe_as_json(it, named.all_field_infos()));
            json!({"name": name, "probes": probes.collect::<Value>()})
        };
        facts["panes"] = inputs.iter().map(pane).collect();
    }
    if !answers.probes.is_empty() {
        let fields = named.all_field_infos();
        facts["probes"] = answers.probes.iter().map(|it| probe_as_json(it, fields)).collect();
    }
    if let Some(profile) = &answers.profile {
        let name = answers.field.as_ref().map(Selection::name);
        facts["profile"] =
            json!({"field": name, "distance": profile.distances, "values": profile.values});
    }
    if let Some(history) = viewer.history() {
        facts["history"] = history_as_json(history);
    }
}

fn probe_as_json(Probe { position, reading }: &Probe, fields: &[Arc<FieldInfo>]) -> Value {
    let entry = |info: &Arc<FieldInfo>| {
        let field = reading.as_ref().and_then(|reading| reading.fields.find(info));
        let value =
            field.map_or(Value::Null, |field| match (&info.meaning, &components(field)[..]) {
                (Meaning::Labels(_), [only]) if only.is_finite() => spell_value(info, *only).into(),
                (_, [only]) => json!(only),
                (_, all) => json!(all),
            });
        (whole_name(info, fields), value)
    };
    json!({
        "position": position_as_json(position),
        "found_at": reading.as_ref().map(|reading| position_as_json(&reading.position)),
        "values": fields.iter().map(entry).collect::<Map<_, _>>(),
    })
}

fn history_as_json(history: &History) -> Value {
    let no_probes = vec![f64::NAN; history.question.probes.len()];
    let entry = |(step, (time, record)): (usize, (Option<f64>, Option<&Record>))| {
        json!({
            "step": step,
            "time": time,
            "min": record.map(|it| it.least),
            "mean": record.map(|it| it.mean),
            "max": record.map(|it| it.greatest),
            "not_finite": record.map(|it| it.not_finite),
            "probes": record.map_or(&no_probes, |it| &it.probes),
        })
    };
    (1..).zip(history.times().zip(history.records())).map(entry).collect()
}

/// Returns the name of all of a field, with its place if another field has the same name.
fn whole_name(info: &Arc<FieldInfo>, fields: &[Arc<FieldInfo>]) -> String {
    let first = Selection { info: info.clone(), component: Component::Only(0) };
    let spelled = spell_field(&first, fields);
    spelled.rsplit_once(':').map_or(&spelled[..], |(name, _)| name).into()
}

/// Returns the facts about the probes and the history.
pub fn about_numbers(viewer: &Viewer) -> Vec<Fact> {
    let answers = &viewer.derived().answers;
    let about = |(number, probe): (usize, &Probe)| {
        let values = values_at(probe, answers.field.as_ref()).unwrap_or("outside the model".into());
        let position = print_numbers(probe.position.as_slice());
        ("probe", format!("{number} at {position}: {values}").trim_end_matches([':', ' ']).into())
    };
    let mut facts = Vec::from_iter((1..).zip(&answers.probes).map(about));
    facts.extend(viewer.history().and_then(about_history));
    facts
}

fn about_history(history: &History) -> Option<Fact> {
    let field = &history.question.field;
    let peaks = (1..).zip(history.records()).filter_map(|(step, it)| Some((step, it?.greatest)));
    let finite = peaks.filter(|(_, value)| value.is_finite());
    let (step, value): (usize, f64) = finite.reduce(|a, b| if b.1 > a.1 { b } else { a })?;
    let value = spell_value(&field.info, value);
    let mut text = format!("{} is highest in step {step}, at {value}", field.name());
    if let Some(place) = history.first_not_finite() {
        text += &format!(", and first not finite in step {}", place + 1);
    }
    Some(("history", text))
}
