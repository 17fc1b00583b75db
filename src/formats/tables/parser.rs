//! The parsers that turn a row's text into a point.

use super::cells::{Separator, is_missing};
use super::colors::Coloring;
use super::decimal;
use super::fields::label_number;
use super::layout::Layout;
use crate::error::{Error, Result};
use crate::input::color::color;
use crate::input::number::{Decimal, not_a_number, number_at};
use crate::scene::{Color, ColorRange};
use crate::space::Vec3;

#[derive(Clone, Copy)]
pub struct Point {
    pub position: Vec3,
    pub color: Option<Color>,
}

#[derive(Clone, Copy, PartialEq)]
enum ColumnUse {
    Unused,
    Axis(usize),
    Channel(usize),
    Field(usize),
    /// A column past the last that the table may have.
    Empty,
}

/// The fast parser, for a row that has every cell, and plain numbers wherever one is wanted. It
/// parses each number where it stands, without cutting out its cell first.
pub struct PlainParser {
    separator: Separator,
    /// The use of each column.
    roles: Vec<ColumnUse>,
    has_channels: bool,
}

impl PlainParser {
    /// Makes a parser, or returns `None` if no row of such a table can be read in this way.
    pub fn new(layout: &Layout) -> Option<Self> {
        let channels: &[usize] = match &layout.coloring {
            Coloring::None => &[],
            Coloring::Channels(columns) => columns,
            Coloring::Css(_) => return None,
        };
        let fields = &layout.fields;
        let has_labels = (0..fields.columns.len()).any(|place| fields.labels(place).is_some());
        if layout.decimal == Some(Decimal::Comma) || layout.factor != 1.0 || has_labels {
            return None;
        }
        let role_of = |place: &Option<usize>| place.map_or(ColumnUse::Unused, ColumnUse::Field);
        let mut roles: Vec<ColumnUse> = fields.places.iter().map(role_of).collect();
        for role in roles.iter_mut().skip(layout.most_cells) {
            *role = ColumnUse::Empty;
        }
        let axes = layout.axes.iter().zip((0..).map(ColumnUse::Axis));
        for (column, role) in axes.chain(channels.iter().zip((0..).map(ColumnUse::Channel))) {
            *roles.get_mut(*column).filter(|role| **role == ColumnUse::Unused)? = role;
        }
        Some(Self { separator: layout.separator, roles, has_channels: !channels.is_empty() })
    }

    /// Parses a row, and puts its fields in `values`. Returns `None` for a line that needs the
    /// general [`parse`].
    #[inline(always)]
    pub fn parse(&self, line: &[u8], values: &mut [f64]) -> Option<Point> {
        let mut rest = self.separator.skip_padding(line);
        if !matches!(rest, [b'0'..=b'9' | b'-' | b'+' | b'.', ..]) {
            return None;
        }
        let mut position = Vec3::zeros();
        let mut channels = [0.0; 3];
        for (column, role) in self.roles.iter().enumerate() {
            if column > 0 {
                rest = self.skip_separator(rest)?;
            }
            match *role {
                ColumnUse::Axis(axis) => position[axis] = take_number(line, &mut rest)?,
                ColumnUse::Channel(channel) => channels[channel] = take_number(line, &mut rest)?,
                ColumnUse::Field(place) => values[place] = take_number(line, &mut rest)?,
                ColumnUse::Unused => rest = self.skip_cell(rest)?,
                ColumnUse::Empty => {}
            }
        }
        if !self.separator.skip_padding(rest).is_empty() {
            return None;
        }
        let color = if self.has_channels { channel_color(channels) } else { None };
        Some(Point { position, color })
    }

    #[inline]
    fn skip_separator<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        let rest = self.separator.skip_padding(text);
        match self.separator {
            Separator::Blanks => (rest.len() < text.len() && !rest.is_empty()).then_some(rest),
            Separator::Byte(byte) => Some(self.separator.skip_padding(rest.strip_prefix(&[byte])?)),
        }
    }

    #[inline]
    fn skip_cell<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        if matches!(text, [b'"' | b'#', ..]) {
            return None;
        }
        Some(self.separator.split_cell(text).1)
    }
}

/// `rest` is the end of `line`.
#[inline(always)]
fn take_number<'a>(line: &'a [u8], rest: &mut &'a [u8]) -> Option<f64> {
    let (value, end) = number_at(line, line.len() - rest.len())?;
    *rest = &line[end..];
    Some(value)
}

#[inline]
fn channel_color(channels: [f64; 3]) -> Option<Color> {
    Color::in_open_range(channels, ColorRange::Fractions)
}

/// Reads any row. A missing coordinate is NaN, as is a field in `values` that is not a number.
pub fn parse<'a>(
    layout: &Layout,
    cells: impl Iterator<Item = &'a [u8]>,
    values: &mut [f64],
) -> Result<Point> {
    let decimal = layout.decimal.unwrap_or(Decimal::Point);
    let read = |cell: &[u8]| Some(decimal::read(cell, decimal)? * layout.factor);
    let mut point = Point { position: Vec3::zeros(), color: None };
    let mut channels = [f64::NAN; 3];
    let mut count = 0;
    values.fill(f64::NAN);
    for (column, cell) in cells.enumerate() {
        for (axis, _) in layout.axes.iter().enumerate().filter(|(_, own)| **own == column) {
            point.position[axis] = match read(cell) {
                Some(value) => value,
                None if is_missing(cell) => f64::NAN,
                None => return Err(not_a_number(cell)),
            };
        }
        match layout.coloring {
            Coloring::Channels(columns) => {
                if let Some(channel) = columns.iter().position(|own| *own == column) {
                    channels[channel] = read(cell).unwrap_or(f64::NAN);
                }
            }
            Coloring::Css(own) if own == column => point.color = color(cell),
            Coloring::Css(_) | Coloring::None => {}
        }
        if let Some(Some(place)) = layout.fields.places.get(column) {
            values[*place] = match layout.fields.labels(*place) {
                Some(labels) => label_number(labels, cell),
                None => read_field(cell, layout),
            };
        }
        if column >= layout.most_cells && !cell.is_empty() {
            return Err(too_many_cells(layout.most_cells));
        }
        count += 1;
    }
    let needed = layout.axes.iter().max().map_or(0, |last| last + 1);
    if count < needed {
        let cause = format!("this row has fewer than the {needed} columns needed");
        return Err(Error::new(cause).unfinished());
    }
    if matches!(layout.coloring, Coloring::Channels(_)) {
        point.color = channel_color(channels);
    }
    Ok(point)
}

/// Reads a field's number. Where the coordinates have all been whole, a field may be the first to
/// show the decimal mark.
fn read_field(cell: &[u8], layout: &Layout) -> f64 {
    let value = match layout.decimal {
        Some(mark) => decimal::read(cell, mark),
        None => decimal::read(cell, Decimal::Point).or_else(|| decimal::read(cell, Decimal::Comma)),
    };
    value.map_or(f64::NAN, |value| value * layout.factor)
}

fn too_many_cells(most: usize) -> Error {
    Error::new(format!("this row has more than the table's {most} columns")).hint(
        "if the commas are decimal, save it with semicolons between cells; otherwise choose with --columns",
    )
}
