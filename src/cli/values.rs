//! Parsers for the values of options that are not settings of the view.

use crate::formats::Format;
use crate::state::parse_within;
use crate::text::Named;
use crate::viewer::LARGEST_FRAME;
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

pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Parsed<f64> + Clone {
    move |text| parse_within(text, &range)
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
