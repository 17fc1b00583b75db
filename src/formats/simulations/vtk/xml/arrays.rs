//! The decoding of a `DataArray` element into its numbers.

use super::binary::{Encoded, Storage, Stored};
use super::compressor::Compressor;
use super::contents::{Contents, Text};
use crate::error::{Error, Result};
use crate::formats::dataset::draft::{too_long, unpack_bits};
use crate::formats::dataset::planes::Picker;
use crate::formats::xml::{Element, parse};
use crate::input::cursor::Cursor;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::scene::Values;
use crate::sink::Sink;
use crate::text::quoted;

const BIT: &str = "Bit";

/// The purpose that an array is read for, and the number of values that this needs. No more than
/// those are unpacked or returned.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// Indices, which may be returned in another width than is stated.
    Indices(usize),
    Values(usize),
}

impl Wanted {
    fn count(self) -> usize {
        let (Self::Indices(count) | Self::Values(count)) = self;
        count
    }

    /// Returns indices in the width that they are kept in, if they are all indices.
    fn narrowed(self, values: Values) -> Values {
        match self {
            Self::Indices(_) => values.clone().into_indices().map_or(values, Values::from),
            Self::Values(_) => values,
        }
    }
}

pub struct Arrays<'a> {
    storage: Storage,
    contents: &'a Contents<'a>,
    appended_at: u64,
    is_appended_raw: bool,
}

impl<'a> Arrays<'a> {
    pub fn of(file: &Element, contents: &'a Contents<'a>, appended_at: u64) -> Result<Self> {
        let is = |name: &str, value: &str| {
            Ok::<_, Error>(file.tag.attribute(name)?.is_some_and(|it| it == value))
        };
        let storage = Storage {
            order: if is("byte_order", "BigEndian")? { ByteOrder::Big } else { ByteOrder::Little },
            size_type: if is("header_type", "UInt64")? { Scalar::U64 } else { Scalar::U32 },
            compressor: Compressor::named(&file.tag.attribute("compressor")?.unwrap_or_default())?,
        };
        let encoding = file.child("AppendedData").map(|element| element.tag.attribute("encoding"));
        let is_appended_raw = encoding.transpose()?.flatten().is_none_or(|name| name != "base64");
        Ok(Self { storage, contents, appended_at, is_appended_raw })
    }

    /// Reads an array that the geometry needs, and which must therefore be of numbers.
    pub fn numbers(&self, array: &Element, wanted: Wanted, sink: &Sink) -> Result<Values> {
        let values = self.values(array, wanted, Picker::default(), sink)?;
        values.ok_or_else(|| array.place(Error::new("this array must be of numbers")))
    }

    /// Reads an array. Returns `None` if it is not of numbers.
    pub fn values(
        &self,
        array: &Element,
        wanted: Wanted,
        picker: Picker,
        sink: &Sink,
    ) -> Result<Option<Values>> {
        let placed = |error: Error| {
            let name = array.tag.attribute("Name").ok().flatten().unwrap_or_default();
            array.place(error.within(format_args!("the array {}", quoted(name.as_bytes()))))
        };
        let Some(scalar) = scalar_of(array).map_err(placed)? else { return Ok(None) };
        let (values, has_more) =
            self.decode(array, scalar, wanted, picker, sink).map_err(placed)?;
        if has_more && let Wanted::Values(count) = wanted {
            sink.warn(placed(too_long(count)));
        }
        Ok(Some(values))
    }

    /// Returns the number of bytes that `count` values of an array will be unpacked into.
    pub fn expansion_of(&self, array: &Element, count: usize) -> u64 {
        let has = |name: &str, value: &str| {
            array.tag.attribute(name).is_ok_and(|it| it.is_some_and(|it| it == value))
        };
        let is_packed = has("format", "appended")
            || has("format", "binary") && self.storage.compressor.is_some();
        let scalar = scalar_of(array).ok().flatten().filter(|_| is_packed && !has("type", BIT));
        scalar.map_or(0, |scalar| count.saturating_mul(scalar.size()) as u64)
    }

    /// Returns the values that are wanted, and whether the array has more.
    fn decode(
        &self,
        array: &Element,
        scalar: Scalar,
        wanted: Wanted,
        mut picker: Picker,
        sink: &Sink,
    ) -> Result<(Values, bool)> {
        let count = wanted.count();
        let mut joined = Vec::new();
        let text = self.contents.text(&array.text, &mut joined, sink)?;
        let format = array.tag.attribute("format")?.unwrap_or_default().to_ascii_lowercase();
        let encoded = match &*format {
            "appended" => {
                let start = self.appended_at.saturating_add(array.tag.needed("offset")?);
                let rest = self.contents.within(start..u64::MAX);
                if self.is_appended_raw {
                    Encoded::Raw(rest)
                } else {
                    Encoded::Base64(rest, Vec::new())
                }
            }
            "binary" if text.len() > 0 => Encoded::Base64(text, Vec::new()),
            _ => {
                return Cursor::run(&mut Text(text, sink), |cursor| {
                    let values =
                        cursor.remaining_values(scalar, count, &mut |run| picker.pick(run))?;
                    Ok((values, cursor.word().is_some()))
                });
            }
        };
        let are_bits = array.tag.needed::<String>("type")? == BIT;
        let most = if are_bits {
            count.div_ceil(u8::BITS as usize)
        } else {
            count.saturating_mul(scalar.size())
        };
        let (stored, has_more) = self.storage.open(encoded, most, sink)?;
        if !are_bits
            && picker.keeps_all()
            && let Some(values) = self.decode_fast(&stored, scalar, wanted, sink)
        {
            return Ok((values, has_more));
        }
        let mut values = scalar.no_values();
        // A batch may end within a number.
        let mut bytes = Vec::new();
        let mut bits_left = count;
        stored.read(sink, &mut |batch| {
            bytes.extend(batch);
            let run = if are_bits {
                let run = unpack_bits(&bytes, bits_left);
                bits_left -= run.len();
                // Each bit becomes a byte.
                sink.expansion().add(run.len() as u64)?;
                run
            } else {
                wanted.narrowed(scalar.values(&bytes, self.storage.order))
            };
            bytes.drain(..bytes.len() / scalar.size() * scalar.size());
            values.append(picker.pick(run));
            sink.check_bytes(values.bytes())
        })?;
        Ok((values, has_more && !are_bits))
    }

    /// Decodes the kinds of array that take most of a load's time. Returns `None` if the general
    /// way is needed.
    fn decode_fast(
        &self,
        stored: &Stored,
        scalar: Scalar,
        wanted: Wanted,
        sink: &Sink,
    ) -> Option<Values> {
        let order = self.storage.order;
        macro_rules! as_stated {
            ($variant:ident) => {{
                let unwrap =
                    |values| if let Values::$variant(list) = values { Some(list) } else { None };
                stored.converted(scalar, order, sink, unwrap).map(Values::from)
            }};
        }
        match (wanted, scalar) {
            (Wanted::Indices(_), _) => {
                stored.converted(scalar, order, sink, |it| it.into_indices().ok()).map(Values::from)
            }
            (_, Scalar::F32) => as_stated!(F32),
            (_, Scalar::F64) => as_stated!(F64),
            _ => None,
        }
    }
}

/// Returns the type of an array's numbers, or `None` if it is of strings.
fn scalar_of(array: &Element) -> Result<Option<Scalar>> {
    let name: String = array.tag.needed("type")?;
    Ok(Some(match name.as_str() {
        "Int8" | "Char" => Scalar::I8,
        "UInt8" | BIT => Scalar::U8,
        "Int16" => Scalar::I16,
        "UInt16" => Scalar::U16,
        "Int32" => Scalar::I32,
        "UInt32" => Scalar::U32,
        "Int64" => Scalar::I64,
        "UInt64" => Scalar::U64,
        "Float32" => Scalar::F32,
        "Float64" => Scalar::F64,
        "String" => return Ok(None),
        _ => return Err(Error::new(format!("{} is not a VTK type", quoted(name.as_bytes())))),
    }))
}

/// Returns the memory that one tuple of an array takes, or none if it is not of numbers.
pub fn tuple_bytes(array: &Element) -> usize {
    let components = components_of(array).ok().flatten().unwrap_or(1);
    scalar_of(array).ok().flatten().map_or(0, Scalar::size).saturating_mul(components)
}

/// Returns an array's number of components, if it is stated. Zero, or nothing, stands for the usual
/// number.
pub fn components_of(array: &Element) -> Result<Option<usize>> {
    const NAME: &str = "NumberOfComponents";
    let stated = array.tag.attribute(NAME)?.filter(|text| !text.trim().is_empty());
    Ok(stated.map(|text| parse(NAME, &text)).transpose()?.filter(|count| *count > 0))
}

/// Returns the arrays in `parent` that hold at its first time. An array may list the times that it
/// is for, and otherwise is for all.
pub fn at_first_time<'e, 'a>(parent: &'e Element<'a>, sink: &Sink) -> Vec<&'e Element<'a>> {
    let first_time = |array: &Element| {
        let times = array.tag.attribute("TimeStep").ok()??;
        times.split_ascii_whitespace().filter_map(|time| time.parse::<u64>().ok()).min()
    };
    let arrays = parent.children.iter().filter(|it| matches!(it.tag.name(), "DataArray" | "Array"));
    let first = arrays.clone().filter_map(first_time).min();
    let (kept, later): (Vec<_>, Vec<_>) = arrays.partition(|array| first_time(array) <= first);
    if !later.is_empty() {
        let warning = Error::new("its arrays are for several times, and only the first is read");
        sink.warn(warning.hint("save a file for each time to page through them"));
    }
    kept
}
