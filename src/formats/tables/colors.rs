//! The choice of a table's columns for the colour.

use super::cells::{is_whole, value};
use super::names::{self, Name};
use super::sample::Sample;
use crate::space::Vec3;

/// The most by which a normal's squared length differs from 1, if it is rounded to two decimals.
const UNIT_TOLERANCE: f64 = 0.02;
const GREATEST_CHANNEL: f64 = u16::MAX as f64;
/// The column where a colour begins, counted from x, if it follows z. The next two constants are
/// for one that follows an intensity or a normal.
const AFTER_POSITION: usize = 3;
const AFTER_INTENSITY: usize = 4;
const AFTER_NORMAL: usize = 6;

#[derive(Clone, Copy)]
pub enum Coloring {
    None,
    Channels([usize; 3]),
    /// One column of CSS colours.
    Css(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Triple {
    Color,
    Normal,
    Neither,
}

pub fn by_names(names: &[Name]) -> Coloring {
    match names::channels(names) {
        Some(channels) => Coloring::Channels(channels),
        None => names.iter().position(Name::is_color).map_or(Coloring::None, Coloring::Css),
    }
}

/// Looks for three columns that hold a colour. `numeric` are the columns of numbers from x on.
pub fn by_values(sample: &Sample, numeric: &[usize]) -> Coloring {
    let starts = if has_intensity(sample, numeric) {
        [AFTER_INTENSITY, AFTER_POSITION, AFTER_NORMAL]
    } else {
        [AFTER_POSITION, AFTER_INTENSITY, AFTER_NORMAL]
    };
    let mut first_free = 0;
    for start in starts {
        let Some(&columns) = numeric.get(start..).and_then(<[usize]>::first_chunk) else {
            continue;
        };
        match classify(sample, columns) {
            Triple::Color if start >= first_free => return Coloring::Channels(columns),
            Triple::Normal => first_free = start + columns.len(),
            Triple::Color | Triple::Neither => {}
        }
    }
    Coloring::None
}

/// Returns whether the first of four columns after the position is an intensity. PTS has an
/// intensity first, and other formats an opacity last.
fn has_intensity(sample: &Sample, numeric: &[usize]) -> bool {
    let &[_x, _y, _z, first, second, _, last] = numeric else { return false };
    let is_opaque = |value: &f64| *value == 255.0 || *value == 1.0;
    let is_written_apart = sample.cells(first).all(is_whole) && !sample.cells(second).any(is_whole);
    is_written_apart || !sample.values(last).iter().all(is_opaque)
}

pub fn is_color_or_normal(sample: &Sample, columns: [usize; 3]) -> bool {
    classify(sample, columns) != Triple::Neither
}

fn classify(sample: &Sample, columns: [usize; 3]) -> Triple {
    let vectors = vectors(sample, columns);
    let channels = || vectors.iter().flatten();
    let are_integers =
        channels().all(|value| value.fract() == 0.0 && (0.0..=GREATEST_CHANNEL).contains(value));
    let are_fractions = channels().all(|value| (0.0..=1.0).contains(value));

    // A normal that could not be estimated is left as zero.
    let mut directions = vectors.iter().filter(|vector| **vector != Vec3::zeros()).peekable();
    let are_units = directions.peek().is_some()
        && directions.all(|vector| (vector.norm_squared() - 1.0).abs() < UNIT_TOLERANCE);
    // `1 0 0` is red as people type it. Programs write a normal's decimals, and flat ground is `0 0 1`.
    let are_typed = columns.iter().all(|column| sample.cells(*column).all(is_whole));
    let is_flat_ground = vectors.iter().all(|vector| *vector == Vec3::z());
    if are_units && (!are_typed || is_flat_ground) {
        Triple::Normal
    } else if are_integers || are_fractions {
        Triple::Color
    } else {
        Triple::Neither
    }
}

/// Returns the values in these columns, of the rows that have all three.
fn vectors(sample: &Sample, columns: [usize; 3]) -> Vec<Vec3> {
    let vector = |cells: &[&[u8]]| {
        let [x, y, z] = columns.map(|column| value(cells.get(column)?).filter(|v| v.is_finite()));
        Some(Vec3::new(x?, y?, z?))
    };
    sample.rows.iter().filter_map(|row| vector(&row.cells)).collect()
}
