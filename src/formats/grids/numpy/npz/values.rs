//! The arrays that are colours or fields, on the points or on the cells.

use super::super::array::Array;
use super::members::{Member, Rows};
use crate::error::Result;
use crate::input::number::is_one_of;
use crate::scene::{Color, ColorRange, Field, FieldInfo, Fields, Location};
use crate::sink::Sink;
use std::ops::Range;

#[rustfmt::skip]
const COLOR_NAMES: &[&str] = &[
    "colors", "colours", "color", "colour", "rgb", "rgba", "vertex_colors", "point_colors", "face_colors",
];
/// The names under which one number is a packed colour. Under `color` it is as likely a class.
const PACKED_NAMES: &[&str] = &["rgb", "rgba"];

/// Arranges an array to have a row for each item of `shape`. Returns whether that can be done.
pub fn fit(array: &mut Array, shape: &[usize]) -> bool {
    let count = shape.iter().copied().fold(1, usize::saturating_mul);
    if !array.is_of_numbers() {
        return false;
    }
    if array.is_plain() && array.has_one_for_each(shape) {
        array.flatten();
    } else if array.is_plain()
        && matches!(array.shape[..], [2 | 3, width] if width == count && array.rows != count)
    {
        *array = array.clone().transposed();
    }
    array.rows == count && array.columns.len() == array.width
}

enum Role {
    Channels,
    PackedColor,
    /// A field, which is empty and lends its description to each batch of rows.
    Field(Field),
}

pub struct ValueReader<'m, 'a> {
    rows: Rows<'m, 'a>,
    role: Role,
}

impl<'m, 'a> ValueReader<'m, 'a> {
    /// Opens a member that has passed [`fit`].
    pub fn new(member: &'m mut Member<'a>, location: Location) -> Result<Self> {
        let name = member.name.as_bytes();
        let Array { columns, width, .. } = &member.array;
        let element = columns[0].element;
        let may_be_a_color = !member.is_a_result;
        let role = if may_be_a_color && is_one_of(name, COLOR_NAMES) && matches!(width, 3 | 4) {
            Role::Channels
        } else if may_be_a_color
            && is_one_of(name, PACKED_NAMES)
            && *width == 1
            && element.may_pack_a_color()
        {
            Role::PackedColor
        } else {
            let is_uniform = columns.iter().all(|it| it.element.scalar() == element.scalar());
            let scalar = element.scalar().filter(|_| is_uniform);
            let values = scalar.map_or(Vec::<f64>::new().into(), |scalar| scalar.no_values());
            let info = match member.is_a_result {
                true => FieldInfo::of_result(name, location, *width),
                false => FieldInfo { components: *width, ..FieldInfo::new(name, location) },
            };
            Role::Field(Field::new(info, values))
        };
        Ok(Self { rows: member.open()?, role })
    }

    /// Reads members that have passed [`fit`], each from end to end.
    pub fn read_all(
        members: &'m mut [Member<'a>],
        location: Location,
        fields: &mut Fields,
        sink: &Sink,
    ) -> Result<()> {
        for member in members {
            let rows = 0..member.array.rows;
            Self::new(member, location)?.read(rows, fields, sink)?;
        }
        Ok(())
    }

    /// Reads the next rows, and adds them to `fields` as a field or as its colours.
    pub fn read(&mut self, range: Range<usize>, fields: &mut Fields, sink: &Sink) -> Result<()> {
        self.rows.advance_to(range.clone(), fields.bytes(), sink)?;
        let rows = &self.rows;
        let color = |row: usize| match self.role {
            Role::PackedColor => {
                Some(rows.array.packed_color(&rows.data, row - rows.first, &rows.array.columns[0]))
            }
            _ => {
                let channels = [0, 1, 2].map(|channel| rows.value(row, channel));
                Color::in_open_range(channels, ColorRange::Fractions)
            }
        };
        let Role::Field(empty) = &self.role else {
            *fields = std::mem::take(fields).colored(range.map(color));
            return Ok(());
        };
        let mut field = empty.clone();
        for row in range {
            for column in 0..rows.array.width {
                field.values.push(rows.value(row, column));
            }
        }
        fields.list.push(field);
        Ok(())
    }
}
