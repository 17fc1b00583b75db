//! The choice of an array's columns for the position, the colour and the fields.

use super::array::{Array, Column};
use crate::error::{Error, Result};
use crate::scene::{Color, ColorRange, Field, FieldInfo, Location, Units};
use crate::sink::Sink;
use crate::space::{AXIS_NAMES, Vec3};

/// The most columns that plausibly describe one point. Two or three longer rows are the x's, y's
/// and z's of many points. More such rows are likelier a picture or a grid of heights.
const MOST_PLAUSIBLE_COLUMNS: usize = 32;
/// The number of rows that decide whether three columns are a colour.
pub const SAMPLE_ROWS: usize = 200;
/// The most by which a normal's squared length differs from 1.
const UNIT_TOLERANCE: f64 = 0.02;
const CHANNEL_NAMES: [[&str; 3]; 2] = [["red", "green", "blue"], ["r", "g", "b"]];

pub struct Points {
    pub array: Array,
    axes: Vec<Column>,
    channels: Option<[Column; 3]>,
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
        let axes = find_axes(&array, &sink.options.columns)?;
        sink.hints.axes.units = if axes.len() == 2 { Units::Quantities } else { Units::Unknown };
        let channels = CHANNEL_NAMES.iter().find_map(|names| {
            let [red, green, blue] = names.map(|name| named(&array, name));
            Some([red?, green?, blue?])
        });
        let is_free =
            |place: &usize| !axes.contains(place) && !channels.is_some_and(|it| it.contains(place));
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
        (Vec3::from_fn(|axis, _| self.axes.get(axis).map_or(0.0, value)), color)
    }
}

fn named(array: &Array, name: &str) -> Option<usize> {
    let has_it = |column: &Column| {
        column.name.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name.as_bytes()))
    };
    array.columns.iter().position(has_it)
}

/// Returns the columns of x, y and perhaps z. `chosen` is the value of `--columns`.
fn find_axes(array: &Array, chosen: &[String]) -> Result<Vec<usize>> {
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
    let by_name: Vec<usize> = AXIS_NAMES.iter().map_while(|name| named(array, name)).collect();
    match chosen {
        [] if by_name.len() > 1 => Ok(by_name),
        [] => Ok((0..width.min(3)).collect()),
        _ => chosen.iter().map(find).collect(),
    }
}
