//! The meaning of a table's coordinates, as far as its header tells.

use super::names::{Name, System, positions};
use super::sample::Sample;
use crate::scene::{Axes, Units};
use crate::space::{MOST_LATITUDE, MOST_LONGITUDE};
use crate::text::excerpt;

/// The most characters in an axis's name. A longer name would crowd the numbered box.
const LONGEST_NAME: usize = 20;

/// Returns the names and units of the axes. `columns` are those of x, y and perhaps z.
pub fn axes(sample: &Sample, names: &[Name], columns: &[usize]) -> Axes {
    let mut axes = Axes::default();
    let is_named = sample.is_named && columns.iter().all(|column| *column < names.len());
    let own_names: Vec<&Name> =
        columns.iter().filter(|_| is_named).map(|column| &names[*column]).collect();
    for (name, column) in axes.names.iter_mut().zip(columns).filter(|_| is_named) {
        let heading = excerpt(sample.headings[*column].as_bytes(), LONGEST_NAME);
        *name = (!heading.is_empty()).then(|| heading.into());
    }

    let mut systems =
        positions(names).into_iter().filter(|position| position.columns[..2] == columns[..2]);
    let system = systems.next().filter(|_| is_named).map(|position| position.system);
    let is_within = |column: usize, most: f64| {
        !sample.values(column).iter().any(|value| value.is_finite() && value.abs() > most)
    };
    let are_degrees = matches!(own_names[..], [x, y, ..] if x.is_longitude() && y.is_latitude())
        && is_within(columns[0], MOST_LONGITUDE)
        && is_within(columns[1], MOST_LATITUDE);
    let height = own_names.get(2);
    axes.units = match system {
        _ if are_degrees => Units::Degrees,
        Some(System::Map) => Units::Lengths,
        _ if columns.len() == 2 => Units::Quantities,
        None if own_names.iter().any(|name| name.names_a_quantity()) => Units::Quantities,
        _ => Units::Unknown,
    };
    axes.metres_a_height = height.and_then(|name| name.metres_per_unit());
    // Some programs write depths as negative heights.
    axes.is_depth = matches!(axes.units, Units::Degrees | Units::Lengths)
        && height.is_some_and(|name| name.is_depth())
        && sample.values(columns[2]).iter().filter(|value| value.is_finite()).sum::<f64>() > 0.0;
    axes
}
