//! Reading the values of options.

use crate::camera::{Projection, Window};
use crate::formats::Format;
use crate::space::{MAX_COORDINATE, Vec3};
use crate::survey::Scaling;
use crate::text::Named;
use crate::viewer::{LARGEST_FRAME, Section};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ratatui::layout::Size;
use std::ops::RangeInclusive;

type Parsed<T> = Result<T, String>;

pub fn choice<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::names()).try_map(|name| T::from_name(&name).ok_or("not a choice"))
}

pub fn format() -> impl TypedValueParser<Value = &'static Format> {
    PossibleValuesParser::new(Format::all_names())
        .try_map(|name| Format::named(&name).ok_or("not a format"))
}

/// A choice that may be left to the environment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Auto<T> {
    Detected,
    /// `--color always`: detected, but on even in a pipe.
    Always,
    Chosen(T),
}

/// `extras` is `auto`, and perhaps `always`.
pub fn auto_or<T: Named + Send + Sync>(
    extras: &'static [&'static str],
) -> impl TypedValueParser<Value = Auto<T>> {
    PossibleValuesParser::new(extras.iter().copied().chain(T::names())).map(|name| {
        match T::from_name(&name) {
            Some(chosen) => Auto::Chosen(chosen),
            None if name == "always" => Auto::Always,
            None => Auto::Detected,
        }
    })
}

fn numbers<const N: usize>(text: &str, form: &str) -> Parsed<[f64; N]> {
    let parse =
        |word: &str| word.trim().parse().ok().filter(|number: &f64| number.abs() <= MAX_COORDINATE);
    let numbers: Option<Vec<f64>> = text.split(',').map(parse).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or_else(|| format!("expected {form}, within ±1e30"))
}

pub fn number(text: &str) -> Parsed<f64> {
    numbers(text, "a number").map(|[number]| number)
}

pub fn positive(text: &str) -> Parsed<f64> {
    number(text)
        .ok()
        .filter(|number| *number >= 1.0 / MAX_COORDINATE)
        .ok_or_else(|| "expected a number above zero, from 1e-30 to 1e30".into())
}

pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Parsed<f64> + Clone {
    move |text| {
        number(text)
            .ok()
            .filter(|number| range.contains(number))
            .ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

pub fn range(text: &str) -> Parsed<[f64; 2]> {
    match numbers(text, "two numbers, as LOW,HIGH")? {
        [low, high] if low < high => Ok([low, high]),
        _ => Err("LOW must be less than HIGH".into()),
    }
}

pub fn scaling(text: &str) -> Parsed<Scaling> {
    match text {
        "auto" => Ok(Scaling::Auto),
        "fit" => Ok(Scaling::Fit),
        "none" => Ok(Scaling::NONE),
        _ => vector(text)
            .ok()
            .filter(|factors| factors.amin() >= 1.0 / MAX_COORDINATE)
            .map(Scaling::Times)
            .ok_or_else(|| {
                "expected fit, none, auto, or three numbers other than zero, as X,Y,Z".into()
            }),
    }
}

pub fn vector(text: &str) -> Parsed<Vec3> {
    numbers::<3>(text, "three numbers, as X,Y,Z").map(Vec3::from)
}

pub fn direction(text: &str) -> Parsed<Vec3> {
    axis_or_vector(text).map(|direction| direction.normalize())
}

pub fn section(text: &str) -> Parsed<Section> {
    let (axis, value) = text.split_once('=').map_or((text, None), |(axis, it)| (axis, Some(it)));
    let direction = axis_or_vector(axis)?;
    // After an axis's name comes a coordinate, whichever side is removed.
    let sign = if axis.contains(',') { 1.0 } else { direction.sum() };
    let limit = value.map(number).transpose()?.map(|value| value * sign);
    Ok(Section { direction, limit })
}

/// It has a length.
fn axis_or_vector(text: &str) -> Parsed<Vec3> {
    let (sign, name) =
        text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |name| (-1.0, name));
    match ["x", "y", "z"].iter().position(|axis| axis.eq_ignore_ascii_case(name)) {
        Some(axis) => Ok(Vec3::ith(axis, sign)),
        None => Some(Vec3::from(numbers::<3>(text, "x, y, z, -x, -y, -z or X,Y,Z")?))
            .filter(|direction| direction.norm() > 0.0)
            .ok_or_else(|| "it has no length".into()),
    }
}

pub fn oblique(text: &str) -> Parsed<Projection> {
    match numbers(text, "FACTOR,DEG")? {
        [factor, degrees] if factor.abs() <= 100.0 => Ok(Projection::Oblique { factor, degrees }),
        _ => Err("FACTOR must be from -100 to 100".into()),
    }
}

pub fn window(text: &str) -> Parsed<Window> {
    match numbers(text, "four numbers, as L,R,B,T")? {
        [left, right, bottom, top] if (right - left).min(top - bottom) >= 1.0 / MAX_COORDINATE => {
            Ok(Window { left, right, bottom, top })
        }
        _ => Err("L must be less than R, and B less than T".into()),
    }
}

fn dimensions(text: &str, most: Size, form: &str) -> Parsed<Size> {
    let side =
        |digits: &str, most: u16| digits.parse().ok().filter(|side| (1..=most).contains(side));
    let size = text.split_once(['x', 'X']).and_then(|(width, height)| {
        Some(Size::new(side(width, most.width)?, side(height, most.height)?))
    });
    size.ok_or_else(|| format!("expected {form}, from 1x1 to {most}"))
}

pub fn cells(text: &str) -> Parsed<Size> {
    dimensions(text, LARGEST_FRAME, "COLSxROWS")
}

pub fn pixels(text: &str) -> Parsed<Size> {
    dimensions(text, Size::new(8000, 8000), "WIDTHxHEIGHT")
}
