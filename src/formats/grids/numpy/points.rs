//! The choice of an array's columns for the position, the colour and the fields.

use super::array::{Array, Column};
use super::names::Claim;
use crate::error::{Error, Result};
use crate::formats::grids::bare::MOST_PLAUSIBLE_COLUMNS;
use crate::scene::{Color, ColorRange, Field, FieldInfo, Location, Units};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::{decode, quoted};

/// The number of rows that decide whether three columns are a colour.
pub const SAMPLE_ROWS: usize = 200;
/// The most by which a normal's squared length differs from 1.
const UNIT_TOLERANCE: f64 = 0.02;
#[rustfmt::skip]
const CHANNEL_NAMES: [[&str; 3]; 6] = [
    ["red", "green", "blue"], ["r", "g", "b"], ["rgb_1", "rgb_2", "rgb_3"], ["rgba_1", "rgba_2", "rgba_3"],
    ["color_1", "color_2", "color_3"], ["colour_1", "colour_2", "colour_3"],
];
/// The endings of the names of a vector's columns. A field with a shape gets the second.
const COMPONENT_ENDINGS: [[&str; 3]; 2] = [["x", "y", "z"], ["_1", "_2", "_3"]];

pub struct Points {
    pub array: Array,
    axes: Vec<Column>,
    channels: Option<[Column; 3]>,
    packed_color: Option<Column>,
    others: Vec<Column>,
    /// An empty field for each of `others`.
    pub fields: Vec<Field>,
}

impl Points {
    pub fn of(mut array: Array, sink: &mut Sink) -> Result<Self> {
        let shape = array.spelled_shape();
        if array.columns.iter().any(|column| column.element.scalar().is_none()) {
            return Err(Error::new("the array is not of real numbers"));
        }
        if array.width < 2 || array.shape.len() > 2 && array.width > MOST_PLAUSIBLE_COLUMNS {
            return Err(Error::new(format!("an array of shape {shape} holds no points"))
                .hint("its last axis must be x, y and perhaps z, and then any other values"));
        }
        if array.width > MOST_PLAUSIBLE_COLUMNS && array.columns[0].name.is_none() {
            let is_sideways = (2..=3).contains(&array.rows);
            let taken = if is_sideways { "each column" } else { "each row" };
            sink.warn(Error::new(format!(
                "the array has shape {shape}, and {taken} is taken for a point"
            )));
            array = if is_sideways { array.transposed() } else { array };
        }
        let axes = find_axes(&array, sink)?;
        sink.hints.axes.units = if axes.len() == 2 { Units::Quantities } else { Units::Unknown };
        let channels = CHANNEL_NAMES.iter().find_map(|names| {
            let [red, green, blue] = names.map(|name| named(&array, name));
            Some([red?, green?, blue?])
        });
        let packed_color = (named(&array, "rgb").or_else(|| named(&array, "rgba")))
            .filter(|place| array.columns[*place].element.may_pack_a_color());
        let is_free = |place: &usize| {
            let is_color =
                packed_color.iter().chain(channels.iter().flatten()).any(|it| it == place);
            !axes.contains(place) && !is_color
        };
        let others: Vec<usize> = (0..array.columns.len()).filter(is_free).collect();
        let field = |place: &usize| {
            let Column { name, element, .. } = &array.columns[*place];
            let name = name.clone().unwrap_or_else(|| format!("column{}", place + 1).into());
            Some(Field::new(FieldInfo::new(&name, Location::Points), element.scalar()?.no_values()))
        };
        let column = |place: usize| array.columns[place].clone();
        Ok(Self {
            fields: others.iter().filter_map(field).collect(),
            axes: axes.iter().copied().map(column).collect(),
            channels: channels.map(|places| places.map(column)),
            packed_color: packed_color.map(column),
            others: others.into_iter().map(column).collect(),
            array,
        })
    }

    /// Takes the three columns after the position for a colour, if they are bytes, or fractions
    /// that are not normals. They stay fields too, in case the guess is wrong. `data` has `rows`
    /// whole rows.
    pub fn guess_color(&mut self, data: &[u8], rows: usize) {
        let Some(columns @ [Column { name: None, .. }, ..]) = self.others.first_chunk::<3>() else {
            return;
        };
        let triple = |row| Vec3::from_fn(|place, _| self.array.value(data, row, &columns[place]));
        let sample: Vec<Vec3> = (0..rows.min(SAMPLE_ROWS)).map(triple).collect();
        let all = |test: fn(f64) -> bool| sample.iter().flatten().copied().all(test);
        let are_bytes = all(|value| f64::from(value as u8) == value);
        let are_fractions = all(|value| (0.0..=1.0).contains(&value));
        let are_normals = sample
            .iter()
            .all(|it| (it.norm_squared() - 1.0).abs() < UNIT_TOLERANCE || *it == Vec3::zeros());
        if (are_bytes || are_fractions) && !are_normals {
            self.channels = Some(columns.clone());
        }
    }

    /// Returns a row's position and colour, and replaces `values` with the values of its fields.
    #[inline]
    pub fn read(&self, data: &[u8], row: usize, values: &mut Vec<f64>) -> (Vec3, Option<Color>) {
        let value = |column: &Column| self.array.value(data, row, column);
        values.clear();
        values.extend(self.others.iter().map(value));
        let channels = self.channels.as_ref().map(|columns| columns.each_ref().map(value));
        let color = channels.and_then(|it| Color::in_open_range(it, ColorRange::Fractions));
        let packed = |column| self.array.packed_color(data, row, column);
        let color = color.or_else(|| self.packed_color.as_ref().map(packed));
        (Vec3::from_fn(|axis, _| self.axes.get(axis).map_or(0.0, value)), color)
    }
}

fn named(array: &Array, name: &str) -> Option<usize> {
    let has_it = |column: &Column| {
        column.name.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name.as_bytes()))
    };
    array.columns.iter().position(has_it)
}

/// Returns the strongest claim of a record's fields to hold its position.
pub fn position_claim(array: &Array) -> Claim {
    best_vector(array).map_or(Claim::None, |(claim, _)| claim)
}

/// Returns the columns of the vector in a record that is likeliest its position.
fn best_vector(array: &Array) -> Option<(Claim, Vec<usize>)> {
    let vector = |(column, endings): (&Column, [&str; 3])| {
        let name = decode(column.name.as_ref()?).to_ascii_lowercase();
        let stem = name.strip_suffix(endings[0])?;
        let places = endings.iter().map_while(|ending| named(array, &format!("{stem}{ending}")));
        let places: Vec<usize> = places.collect();
        let claim =
            if stem.is_empty() { Claim::STRONGEST } else { Claim::of(stem.trim_end_matches('_')) };
        (places.len() > 1).then_some((claim, places))
    };
    let starts = array.columns.iter().flat_map(|column| COMPONENT_ENDINGS.map(|it| (column, it)));
    starts.filter_map(vector).rev().max_by_key(|(claim, places)| (*claim, places.len()))
}

/// Returns the columns of x, y and perhaps z, where the user has not chosen them.
fn guess_axes(array: &Array, sink: &Sink) -> Vec<usize> {
    let all = 0..array.columns.len();
    match best_vector(array) {
        Some((claim, places)) if claim > Claim::OtherVector => return places,
        _ if array.is_plain() || all.len() <= 3 => return all.take(3).collect(),
        _ => {}
    }
    // Whole numbers beside real ones are likelier an id or a class.
    let real: Vec<usize> =
        all.clone().filter(|it| !array.columns[*it].element.is_whole()).collect();
    let axes = if real.len() >= 3 { real[..3].to_vec() } else { all.take(3).collect() };
    let names = axes.iter().filter_map(|place| array.columns[*place].name.as_deref());
    let names: Vec<String> = names.map(quoted).collect();
    let cause = format!("no fields are named x, y and z, so showing {}", names.join(", "));
    sink.warn(Error::new(cause).hint("choose the columns with --columns"));
    axes
}

/// Returns the columns of x, y and perhaps z.
fn find_axes(array: &Array, sink: &Sink) -> Result<Vec<usize>> {
    let width = array.columns.len();
    let find = |choice: &String| {
        let by_number =
            choice.trim().parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        by_number.map(|number| number - 1).or_else(|| named(array, choice.trim())).ok_or_else(
            || {
                Error::new(format!(
                    "--columns names `{choice}`, which is not one of the {width} columns"
                ))
            },
        )
    };
    match &sink.options.columns[..] {
        [] => Ok(guess_axes(array, sink)),
        chosen => chosen.iter().map(find).collect(),
    }
}
