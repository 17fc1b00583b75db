//! The numbers of a view as CSV: the profile, else the history, else the probes.

use crate::error::{Error, Result};
use crate::picture::spell_value;
use crate::scene::{FieldInfo, Meaning, Selection, spell_field};
use crate::space::AXIS_NAMES;
use crate::stage::History;
use crate::stage::answers::{Probe, Profile};
use crate::state::print_numbers;
use crate::viewer::Viewer;
use std::sync::Arc;

/// A spreadsheet takes a cell that begins with one of these for a formula.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

type Row = Vec<String>;

pub fn csv(viewer: &Viewer) -> Result<String> {
    let answers = &viewer.derived().answers;
    let rows = match (answers.profile.as_ref().zip(answers.field.as_ref()), viewer.history()) {
        (Some((profile, field)), _) => of_profile(profile, field),
        (_, Some(history)) => of_history(history),
        _ if viewer.state().numbers.has_charts() => {
            return Err(Error::new("there is no field to write a table of"));
        }
        _ if answers.probes.is_empty() => {
            let error = Error::new("there is no table to write");
            return Err(error.hint("ask for a profile, a history or a probe"));
        }
        _ => of_probes(&answers.probes, viewer.derived().named.all_field_infos()),
    };
    Ok(rows.iter().map(|row| row.join(",") + "\n").collect())
}

fn of_profile(Profile { positions, distances, values }: &Profile, field: &Selection) -> Vec<Row> {
    let name = field.name();
    let mut rows = vec![Vec::from_iter(["distance", "x", "y", "z", &name].map(text))];
    for ((position, distance), value) in positions.iter().zip(distances).zip(values) {
        let mut row = Vec::from_iter([*distance, position.x, position.y, position.z].map(number));
        row.push(cell(&field.info, *value));
        rows.push(row);
    }
    rows
}

/// The first column is what a spreadsheet should chart the others against.
fn of_history(history: &History) -> Vec<Row> {
    let field = &history.question.field;
    let has_times = history.times().any(|time| time.is_some());
    let in_order = |time: String, step: String, values: Row| match has_times {
        true => [vec![time], values, vec![step]].concat(),
        false => [vec![step], values].concat(),
    };
    let mut names = Vec::from_iter(["min", "mean", "max", "not_finite"].map(text));
    for position in &history.question.probes {
        let position = print_numbers(position.as_slice()).replace(',', " ");
        names.push(text(&format!("{} at {position}", field.name())));
    }
    let mut rows = vec![in_order("time".into(), "step".into(), names.clone())];
    for (place, (time, record)) in history.times().zip(history.records()).enumerate() {
        let values = record.map_or(vec![String::new(); names.len()], |it| {
            let of_all = [it.least, it.mean, it.greatest, it.not_finite as f64].map(number);
            of_all.into_iter().chain(it.probes.iter().map(|it| cell(&field.info, *it))).collect()
        });
        rows.push(in_order(number(time.unwrap_or(f64::NAN)), (place + 1).to_string(), values));
    }
    rows
}

fn of_probes(probes: &[Probe], fields: &[Arc<FieldInfo>]) -> Vec<Row> {
    let of_field = |info: &Arc<FieldInfo>| match info.components {
        1 => vec![Selection::whole(info)],
        count => Selection::components(info).take(count).collect(),
    };
    let columns = Vec::from_iter(fields.iter().flat_map(of_field));
    let names = columns.iter().map(|column| text(&spell_field(column, fields)));
    let mut rows = vec![AXIS_NAMES.map(text).into_iter().chain(names).collect()];
    for Probe { position, reading } in probes {
        let value = |column: &Selection| {
            cell(&column.info, reading.as_ref().map_or(f64::NAN, |it| it.number(column)))
        };
        rows.push(position.iter().copied().map(number).chain(columns.iter().map(value)).collect());
    }
    rows
}

fn cell(info: &FieldInfo, value: f64) -> String {
    match info.meaning {
        Meaning::Labels(_) if value.is_finite() => text(&spell_value(info, value)),
        _ => number(value),
    }
}

fn number(value: f64) -> String {
    if value.is_finite() { print_numbers(&[value]) } else { String::new() }
}

/// Spells text so that it stays text. Some spreadsheets part cells at a semicolon, quoted or not.
fn text(text: &str) -> String {
    let guarded = |piece: &str| {
        let is_a_formula = piece.trim_start_matches([' ', '"']).starts_with(FORMULA_SIGNS);
        if is_a_formula { format!("'{piece}") } else { piece.into() }
    };
    let text = Vec::from_iter(text.split(';').map(guarded)).join(";");
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
