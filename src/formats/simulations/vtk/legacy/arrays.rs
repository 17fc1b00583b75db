//! One array of a legacy file, from the name of its type to the end of its metadata.

use crate::error::{Error, Result};
use crate::formats::dataset::draft::unpack_bits;
use crate::formats::dataset::planes::Picker;
use crate::input::buffer::first_word_is;
use crate::input::cursor::Cursor;
use crate::input::scalar::Scalar;
use crate::scene::Values;
use crate::text::quoted;

#[derive(Clone, Copy)]
pub enum Type {
    Number(Scalar),
    Bit,
    Text,
    Variant,
}

impl Type {
    pub fn read(cursor: &mut Cursor) -> Result<Self> {
        let word = cursor.needed_word("the name of a type")?;
        let scalar = match &word.to_ascii_lowercase()[..] {
            b"bit" => return Ok(Self::Bit),
            b"string" | b"utf8_string" => return Ok(Self::Text),
            b"variant" => return Ok(Self::Variant),
            b"char" | b"signed_char" | b"vtktypeint8" => Scalar::I8,
            b"unsigned_char" | b"vtktypeuint8" => Scalar::U8,
            b"short" | b"vtktypeint16" => Scalar::I16,
            b"unsigned_short" | b"vtktypeuint16" => Scalar::U16,
            // Ids are written in 32 bits, however they are held.
            b"int" | b"integer" | b"vtkidtype" | b"vtktypeint32" => Scalar::I32,
            b"unsigned_int" | b"vtktypeuint32" => Scalar::U32,
            b"long" | b"vtktypeint64" => Scalar::I64,
            b"unsigned_long" | b"vtktypeuint64" => Scalar::U64,
            b"float" | b"vtktypefloat32" => Scalar::F32,
            b"double" | b"vtktypefloat64" => Scalar::F64,
            _ => return Err(Error::new(format!("{} is not a VTK type", quoted(word)))),
        };
        Ok(Self::Number(scalar))
    }

    /// Reads an array of this type. Returns `None` if it is not of numbers.
    pub fn values(
        self,
        tuples: usize,
        components: usize,
        picker: &Picker,
        cursor: &mut Cursor,
    ) -> Result<Option<Values>> {
        let mut picker = picker.for_components(components);
        let pick = &mut |run| picker.pick(run);
        let count = tuples.saturating_mul(components);
        cursor.begin_array();
        let values = match (self, cursor.order) {
            (Self::Number(scalar), _) => Some(cursor.picked_values(scalar, count, pick)?),
            (Self::Bit, None) => Some(cursor.picked_values(Scalar::U8, count, pick)?),
            (Self::Bit, Some(_)) => Some(pick(unpack_bits(cursor.take(count.div_ceil(8))?, count))),
            (Self::Text, Some(_)) => {
                (0..count).try_for_each(|_| skip_binary_string(cursor)).and(Ok(None))?
            }
            (Self::Text | Self::Variant, order) => {
                // In text, the line of the heading has yet to be ended.
                skip_lines(cursor, count.saturating_add(order.is_none().into()));
                None
            }
        };
        skip_metadata(cursor, components);
        Ok(values)
    }
}

/// Reads a type, and then an array of it, which must be of numbers.
pub fn numbers(tuples: usize, components: usize, cursor: &mut Cursor) -> Result<Values> {
    let values = Type::read(cursor)?.values(tuples, components, &Picker::default(), cursor)?;
    values.ok_or_else(|| Error::new("this array must be of numbers"))
}

/// Reads an array of integers, whose type is not stated.
pub fn integers(count: usize, cursor: &mut Cursor) -> Result<Values> {
    cursor.begin_array();
    cursor.values(Scalar::I32, count)
}

/// Reads the channels of colours as bytes. They are bytes in binary, and from 0 to 1 in text.
pub fn colors(count: usize, mut picker: Picker, cursor: &mut Cursor) -> Result<Values> {
    cursor.begin_array();
    let scalar = if cursor.order.is_some() { Scalar::U8 } else { Scalar::F32 };
    let channels = cursor.picked_values(scalar, count, &mut |run| picker.pick(run))?;
    let full = if cursor.order.is_some() { 1.0 } else { f64::from(u8::MAX) };
    skip_metadata(cursor, 0);
    Ok(Values::U8(channels.iter().map(|channel| (channel * full).round() as u8).collect()))
}

/// Skips a string. The top two bits of its length say how many bytes the length has.
fn skip_binary_string(cursor: &mut Cursor) -> Result<()> {
    const LENGTH_BYTES: [usize; 4] = [8, 4, 2, 1];
    let first = cursor.take(1)?[0];
    let others = cursor.take(LENGTH_BYTES[usize::from(first >> 6)] - 1)?;
    let length =
        others.iter().fold(u64::from(first & 0x3f), |high, low| high << 8 | u64::from(*low));
    cursor.take(usize::try_from(length).unwrap_or(usize::MAX)).map(drop)
}

fn skip_lines(cursor: &mut Cursor, count: usize) {
    std::iter::from_fn(|| cursor.line().map(drop)).take(count).for_each(drop);
}

/// Skips any metadata. That ends at a blank line, but a component's name may be blank too.
fn skip_metadata(cursor: &mut Cursor, components: usize) {
    if !cursor.keyword("METADATA") {
        return;
    }
    cursor.line();
    while let Some(line) = cursor.line().filter(|line| !line.trim_ascii().is_empty()) {
        if first_word_is(line, "component_names") {
            skip_lines(cursor, components);
        }
    }
}
