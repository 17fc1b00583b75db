//! The decoding of a `DataArray` element into its numbers.

use super::binary::{Compressor, Encoded, Storage};
use crate::error::{Error, Result};
use crate::formats::simulations::vtk::data::unpack_bits;
use crate::formats::xml::Element;
use crate::input::cursor::Cursor;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::scene::Values;
use crate::sink::Sink;
use crate::text::quoted;
use std::borrow::Cow;

/// The purpose that an array is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Coordinates,
    /// Indices, which may be returned in another width than is stated.
    Indices,
    /// A field's values, with their number, since an array of bits does not say how many it has.
    Values(usize),
}

pub struct Arrays<'a> {
    storage: Storage,
    /// The bytes that follow the underscore in `AppendedData`.
    appended: &'a [u8],
    is_appended_raw: bool,
}

impl<'a> Arrays<'a> {
    pub fn of(file: &Element, appended: &'a [u8]) -> Result<Self> {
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
        Ok(Self { storage, appended, is_appended_raw })
    }

    /// Reads an array that the geometry needs, and which must therefore be of numbers.
    pub fn numbers(&self, array: &Element, wanted: Wanted, sink: &Sink) -> Result<Values> {
        let values = self.values(array, wanted, sink)?;
        values.ok_or_else(|| array.place(Error::new("this array must be of numbers")))
    }

    /// Reads an array. Returns `None` if it is not of numbers.
    pub fn values(&self, array: &Element, wanted: Wanted, sink: &Sink) -> Result<Option<Values>> {
        self.decode(array, wanted, sink).map_err(|error| {
            let name = array.tag.attribute("Name").ok().flatten().unwrap_or_default();
            array.place(error.within(format_args!("the array {}", quoted(name.as_bytes()))))
        })
    }

    fn decode(&self, array: &Element, wanted: Wanted, sink: &Sink) -> Result<Option<Values>> {
        let type_name: String = array.tag.needed("type")?;
        let scalar = match type_name.as_str() {
            "Int8" | "Char" => Scalar::I8,
            "UInt8" | "Bit" => Scalar::U8,
            "Int16" => Scalar::I16,
            "UInt16" => Scalar::U16,
            "Int32" => Scalar::I32,
            "UInt32" => Scalar::U32,
            "Int64" => Scalar::I64,
            "UInt64" => Scalar::U64,
            "Float32" => Scalar::F32,
            "Float64" => Scalar::F64,
            "String" => return Ok(None),
            _ => {
                return Err(Error::new(format!(
                    "{} is not a VTK type",
                    quoted(type_name.as_bytes())
                )));
            }
        };
        let text = array.text.as_bytes().trim_ascii();
        let unbroken;
        let encoded =
            match array.tag.attribute("format")?.map(|it| it.to_ascii_lowercase()).as_deref() {
                Some("appended") => {
                    let rest = self.appended.get(array.tag.needed("offset")?..).unwrap_or_default();
                    if self.is_appended_raw {
                        Encoded::Raw(rest)
                    } else {
                        Encoded::Base64(rest, Vec::new())
                    }
                }
                Some("binary") if !text.is_empty() => {
                    unbroken = without_blanks(text);
                    Encoded::Base64(&unbroken, Vec::new())
                }
                _ => return Cursor::new(text).remaining_values(scalar).map(Some),
            };
        let are_bits = type_name == "Bit";
        if !are_bits && let Some(values) = self.decode_fast(encoded.clone(), scalar, wanted, sink) {
            return Ok(Some(values));
        }
        let bytes = self.storage.bytes(encoded, sink)?;
        Ok(Some(match wanted {
            _ if !are_bits => scalar.values(&bytes, self.storage.order),
            Wanted::Values(count) => unpack_bits(&bytes, count),
            Wanted::Coordinates | Wanted::Indices => unpack_bits(&bytes, 0),
        }))
    }

    /// Decodes the kinds of array that take most of a load's time. Returns `None` if the general
    /// way is needed.
    fn decode_fast(
        &self,
        encoded: Encoded,
        scalar: Scalar,
        wanted: Wanted,
        sink: &Sink,
    ) -> Option<Values> {
        macro_rules! as_stated {
            ($variant:ident) => {{
                let unwrap =
                    |values| if let Values::$variant(list) = values { Some(list) } else { None };
                self.storage.converted(encoded, scalar, sink, unwrap).map(Values::from)
            }};
        }
        match (wanted, scalar) {
            (Wanted::Indices, _) => self
                .storage
                .converted(encoded, scalar, sink, |it| it.into_indices().ok())
                .map(Values::from),
            (_, Scalar::F32) => as_stated!(F32),
            (_, Scalar::F64) => as_stated!(F64),
            _ => None,
        }
    }
}

fn without_blanks(text: &[u8]) -> Cow<'_, [u8]> {
    match memchr::memchr3(b' ', b'\n', b'\r', text) {
        Some(_) => text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect(),
        None => text.into(),
    }
}
