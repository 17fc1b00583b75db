//! What each dimension of a variable is, by the CF conventions.

use crate::formats::containers::{NetCdf, Variable};
use crate::input::number::is_one_of;

#[rustfmt::skip]
const NAMES: [&[&str]; 3] = [
    &["x", "lon", "longitude", "rlon", "west_east", "easting"],
    &["y", "lat", "latitude", "rlat", "south_north", "northing"],
    &["z", "lev", "level", "plev", "depth", "height", "altitude", "bottom_top"],
];
const PRESSURE_UNITS: &[&str] = &["Pa", "hPa", "mbar", "millibar", "millibars", "dbar"];

/// A variable's dimensions, each as its place among them.
#[derive(Clone, PartialEq)]
pub struct Axes {
    pub time: Option<usize>,
    /// Those of x, y and perhaps z. The first index of any other dimension is shown.
    pub space: Vec<usize>,
}

/// Returns the variable that has the positions along a dimension.
pub fn coordinate<'a>(file: &'a NetCdf, dimension: &str) -> Option<Variable<'a>> {
    let is_along = |it: &Variable| matches!(it.dimensions(), [only] if only.name == dimension);
    file.variable(dimension).filter(|it| it.is_of_numbers() && is_along(it))
}

fn attribute(file: &NetCdf, dimension: &str, name: &str) -> String {
    coordinate(file, dimension).and_then(|it| it.text(name)).unwrap_or_default()
}

/// Returns 0 for a longitude and 1 for a latitude, by its units.
pub fn axis_on_the_globe(variable: Variable) -> Option<usize> {
    let units = variable.text("units")?.to_lowercase();
    let direction = units.strip_prefix("degree")?.trim_start_matches(['s', '_']);
    ["east", "north"].iter().position(|word| !direction.is_empty() && word.starts_with(direction))
}

/// Returns whether the values along a dimension grow downward, as depths and pressures do.
pub fn points_down(file: &NetCdf, dimension: &str) -> bool {
    match &*attribute(file, dimension, "positive").to_lowercase() {
        "" if dimension.to_lowercase().starts_with("depth") => true,
        "" => is_one_of(attribute(file, dimension, "units").as_bytes(), PRESSURE_UNITS),
        direction => direction == "down",
    }
}

fn is_of_time(file: &NetCdf, dimension: &str) -> bool {
    attribute(file, dimension, "axis") == "T"
        || attribute(file, dimension, "units").contains(" since ")
        || attribute(file, dimension, "standard_name") == "time"
        || is_one_of(dimension.as_bytes(), &["time", "t"])
}

fn axis_in_space(file: &NetCdf, dimension: &str) -> Option<usize> {
    let stated = attribute(file, dimension, "axis");
    (["X", "Y", "Z"].iter().position(|axis| *axis == stated))
        .or_else(|| axis_on_the_globe(coordinate(file, dimension)?))
        .or_else(|| NAMES.iter().position(|names| is_one_of(dimension.as_bytes(), names)))
}

impl Axes {
    pub fn of(file: &NetCdf, variable: Variable) -> Self {
        let dimensions = variable.dimensions();
        let axis_of = |place: usize| axis_in_space(file, &dimensions[place].name);
        let is_of_records = |place: &usize| {
            dimensions.len() > 2 && dimensions[*place].is_unlimited && axis_of(*place).is_none()
        };
        let time = (dimensions.iter().position(|it| is_of_time(file, &it.name)))
            .or(Some(0).filter(is_of_records));
        // Those that do not say what they are fill the gaps, with the last as x.
        let mut free = Vec::from_iter((0..dimensions.len()).filter(|place| Some(*place) != time));
        let stated = [0, 1, 2].map(|axis| {
            let found = free.iter().position(|place| axis_of(*place) == Some(axis))?;
            Some(free.remove(found))
        });
        let space = stated.into_iter().filter_map(|place| place.or_else(|| free.pop())).collect();
        Self { time, space }
    }
}
