//! A PLY header, reduced to where each wanted value stands in a row.

use crate::error::{Error, Result};
use crate::input::buffer::{Input, words};
use crate::input::number::count;
use crate::input::scalar::Scalar;
use crate::limits::check_claim;
use crate::text::quoted;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    Binary { big_endian: bool },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Vertex,
    Face,
    Strips,
    Edge,
    Other,
}

/// Where a row's values go: x y z, red green blue, a splat's three colour terms, an edge's ends.
pub const SLOTS: usize = 12;
pub const COLOR: usize = 3;
pub const SPLAT: usize = 6;
pub const ENDS: usize = 9;
/// Also the slot of a list of vertex indices.
pub const INDICES: usize = 11;

pub struct Property {
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub list: Option<Scalar>,
    pub slot: Option<usize>,
}

pub struct Element {
    pub kind: Kind,
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

impl Element {
    pub fn scalar(&self, slot: usize) -> Option<Scalar> {
        self.properties
            .iter()
            .find(|property| property.slot == Some(slot))
            .map(|property| property.scalar)
    }

    fn check(&self) -> Result<()> {
        let has = |slot| self.scalar(slot).is_some();
        let lacks = match self.kind {
            _ if self.count == 0 => return Ok(()),
            Kind::Vertex if !has(0) || !has(1) => "x and y",
            Kind::Face | Kind::Strips if !has(INDICES) => "a list called vertex_indices",
            Kind::Edge if !(has(INDICES) || has(ENDS) && has(ENDS + 1)) => "vertex1 and vertex2",
            _ => return Ok(()),
        };
        Err(Error::new(format!("the {} element lacks {lacks}", self.name)))
    }
}

pub fn read(input: &mut Input) -> Result<(Encoding, Vec<Element>)> {
    let (mut encoding, mut elements) = (None, Vec::<Element>::new());
    loop {
        let line = input.line()?.ok_or_else(|| Error::new("the PLY header has no `end_header`"))?;
        let lowered = line.text.to_ascii_lowercase();
        let result = match words(&lowered).collect::<Vec<_>>()[..] {
            [b"end_header", ..] => {
                elements.iter().try_for_each(Element::check).map_err(|error| line.place(error))?;
                return Ok((
                    encoding
                        .ok_or_else(|| line.place(Error::new("the PLY header has no `format`")))?,
                    elements,
                ));
            }
            [b"format", name, ..] => parse_encoding(name).map(|found| encoding = Some(found)),
            [b"element", name, stated, ..] => {
                parse_element(name, stated).map(|element| elements.push(element))
            }
            [b"property", b"list", length, item, name, ..] => {
                add_property(&mut elements, Some(length), item, name)
            }
            [b"property", scalar, name, ..] => add_property(&mut elements, None, scalar, name),
            [b"format" | b"element" | b"property", ..] => {
                Err(Error::new("this header line is incomplete"))
            }
            // Writers put comments under many keywords, and under none.
            _ => Ok(()),
        };
        result.map_err(|error| line.place(error))?;
    }
}

fn parse_encoding(name: &[u8]) -> Result<Encoding> {
    match name {
        b"ascii" => Ok(Encoding::Text),
        b"binary_little_endian" => Ok(Encoding::Binary { big_endian: false }),
        b"binary_big_endian" => Ok(Encoding::Binary { big_endian: true }),
        _ => Err(Error::new(format!("{} is not a PLY format", quoted(name)))),
    }
}

fn parse_element(name: &[u8], stated: &[u8]) -> Result<Element> {
    let kind = match name {
        b"vertex" => Kind::Vertex,
        b"face" => Kind::Face,
        b"tristrips" => Kind::Strips,
        b"edge" => Kind::Edge,
        _ => Kind::Other,
    };
    Ok(Element {
        kind,
        name: quoted(name),
        count: check_claim(count(stated)?, "element")?,
        properties: Vec::new(),
    })
}

fn add_property(
    elements: &mut [Element],
    length: Option<&[u8]>,
    scalar: &[u8],
    name: &[u8],
) -> Result<()> {
    let element =
        elements.last_mut().ok_or_else(|| Error::new("a property comes before any element"))?;
    let names: [&[&str]; SLOTS] = [
        &["x"],
        &["y"],
        &["z"],
        &["red", "r", "diffuse_red"],
        &["green", "g", "diffuse_green"],
        &["blue", "b", "diffuse_blue"],
        &["f_dc_0"],
        &["f_dc_1"],
        &["f_dc_2"],
        &["vertex1", "v1"],
        &["vertex2", "v2"],
        &["vertex_indices", "vertex_index"],
    ];
    let slot = names.iter().position(|names| names.iter().any(|known| known.as_bytes() == name));
    let slot = slot
        .filter(|slot| (*slot == INDICES) == length.is_some() && element.scalar(*slot).is_none());
    element.properties.push(Property {
        scalar: parse_scalar(scalar)?,
        list: length.map(parse_scalar).transpose()?,
        slot,
    });
    Ok(())
}

fn parse_scalar(name: &[u8]) -> Result<Scalar> {
    Ok(match name {
        b"char" | b"int8" => Scalar::I8,
        b"uchar" | b"uint8" => Scalar::U8,
        b"short" | b"int16" => Scalar::I16,
        b"ushort" | b"uint16" => Scalar::U16,
        b"int" | b"int32" => Scalar::I32,
        b"uint" | b"uint32" => Scalar::U32,
        b"int64" => Scalar::I64,
        b"uint64" => Scalar::U64,
        b"float" | b"float32" => Scalar::F32,
        b"double" | b"float64" => Scalar::F64,
        _ => return Err(Error::new(format!("{} is not a PLY type", quoted(name)))),
    })
}
