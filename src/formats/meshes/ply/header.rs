//! A PLY header, reduced to where each wanted value stands in a row.

use crate::error::{Error, Result};
use crate::formats::advice::{EXPORT_SPLATS, not_read};
use crate::input::buffer::{Input, words};
use crate::input::number::count;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::limits::{FIELDS, check_claim};
use crate::scene::{Field, FieldInfo, Location};
use crate::space::{AXIS_NAMES, Vec3};
use crate::text::{decode, quoted};

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// The up axis, if a comment states it.
    pub up: Option<Vec3>,
    /// The names of the images.
    pub texture_files: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Text,
    Binary(ByteOrder),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Vertex,
    Face,
    Strips,
    Edge,
    Other,
}

/// A single value that is wanted from a row.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    X,
    Y,
    Z,
    Red,
    Green,
    Blue,
    SplatRed,
    SplatGreen,
    SplatBlue,
    Opacity,
    EdgeStart,
    EdgeEnd,
}

impl Slot {
    pub const COUNT: usize = Self::EdgeEnd as usize + 1;
    pub const POSITION: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub const COLOR: [Self; 3] = [Self::Red, Self::Green, Self::Blue];
    pub const SPLAT_COLOR: [Self; 3] = [Self::SplatRed, Self::SplatGreen, Self::SplatBlue];
    pub const EDGE_ENDS: [Self; 2] = [Self::EdgeStart, Self::EdgeEnd];

    fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"x" => Self::X,
            b"y" => Self::Y,
            b"z" => Self::Z,
            b"red" | b"r" | b"diffuse_red" => Self::Red,
            b"green" | b"g" | b"diffuse_green" => Self::Green,
            b"blue" | b"b" | b"diffuse_blue" => Self::Blue,
            b"f_dc_0" => Self::SplatRed,
            b"f_dc_1" => Self::SplatGreen,
            b"f_dc_2" => Self::SplatBlue,
            b"opacity" => Self::Opacity,
            b"vertex1" | b"v1" => Self::EdgeStart,
            b"vertex2" | b"v2" => Self::EdgeEnd,
            _ => return None,
        })
    }
}

/// The purpose that a property is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum PropertyUse {
    Value(Slot),
    /// A list of vertex indices.
    Indices,
    /// The places of a face's corners on its texture.
    TextureCoordinates,
    /// A place among the element's columns.
    Field(usize),
    Unused,
}

pub struct Property {
    pub scalar: Scalar,
    /// The type of the list's length, if the property is a list.
    pub list: Option<Scalar>,
    pub role: PropertyUse,
    /// The property's name, as the header spells it.
    name: Vec<u8>,
}

pub struct Element {
    pub kind: Kind,
    /// The element's name in backticks, for messages.
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
    /// The properties that are kept as fields.
    pub columns: Vec<Field>,
}

impl Element {
    pub fn property(&self, role: PropertyUse) -> Option<&Property> {
        self.properties.iter().find(|property| property.role == role)
    }

    pub fn has_all(&self, slots: &[Slot]) -> bool {
        slots.iter().all(|slot| self.property(PropertyUse::Value(*slot)).is_some())
    }

    pub fn has_indices(&self) -> bool {
        self.property(PropertyUse::Indices).is_some()
    }

    /// Makes a field of each single value that has no other use.
    fn keep_fields(&mut self) {
        let location = if self.kind == Kind::Vertex { Location::Points } else { Location::Cells };
        let sets: &[&[Slot]] = match self.kind {
            Kind::Other => return,
            Kind::Vertex => &[&[Slot::X], &[Slot::Y], &[Slot::Z], &Slot::COLOR, &Slot::SPLAT_COLOR],
            Kind::Edge => &[&Slot::EDGE_ENDS, &Slot::COLOR],
            Kind::Face | Kind::Strips => &[&Slot::COLOR],
        };
        let mut in_use: Vec<Slot> =
            sets.iter().filter(|set| self.has_all(set)).flat_map(|set| set.to_vec()).collect();
        let has_splats = self.has_all(&Slot::SPLAT_COLOR);
        in_use.extend(has_splats.then_some(Slot::Opacity));
        for property in self.properties.iter_mut().filter(|property| property.list.is_none()) {
            let is_in_use =
                matches!(property.role, PropertyUse::Value(slot) if in_use.contains(&slot));
            // A splat's 45 further terms of colour would take most of the memory, and mean nothing alone.
            let is_a_harmonic = has_splats && property.name.starts_with(b"f_rest_");
            if !is_in_use && !is_a_harmonic && self.columns.len() < FIELDS {
                property.role = PropertyUse::Field(self.columns.len());
                let info = FieldInfo::new(&property.name, location);
                self.columns.push(Field::new(info, property.scalar.no_values()));
            }
        }
    }

    fn check(&self) -> Result<()> {
        if self.count == 0 {
            return Ok(());
        }
        let lacks = match self.kind {
            Kind::Vertex if !self.has_all(&[Slot::X, Slot::Y]) => "x and y",
            Kind::Face | Kind::Strips if !self.has_indices() => "a list called vertex_indices",
            Kind::Edge if !self.has_indices() && !self.has_all(&Slot::EDGE_ENDS) => {
                "vertex1 and vertex2"
            }
            _ => return Ok(()),
        };
        Err(Error::new(format!("the {} element lacks {lacks}", self.name)))
    }
}

impl Header {
    pub fn read(input: &mut Input) -> Result<Self> {
        let mut parser = Parser::default();
        input.begin_header()?;
        while let Some(line) = input.line()? {
            let lowered = line.text.to_ascii_lowercase();
            let spelled: Vec<&[u8]> = words(line.text).collect();
            let words: Vec<&[u8]> = words(&lowered).collect();
            if let [b"end_header", ..] = words[..] {
                return parser.finish().map_err(|error| line.place(error));
            }
            parser.statement(&words, &spelled).map_err(|error| line.place(error))?;
        }
        Err(Error::new("the PLY header has no `end_header`"))
    }
}

#[derive(Default)]
struct Parser {
    encoding: Option<Encoding>,
    up: Option<Vec3>,
    elements: Vec<Element>,
    texture_files: Vec<String>,
}

impl Parser {
    /// Parses one line of the header. `words` are in lower case, and `spelled` are the same words
    /// in the file's case.
    fn statement(&mut self, words: &[&[u8]], spelled: &[&[u8]]) -> Result<()> {
        match *words {
            // These mark PlayCanvas's packed splats, and Inria's quantised ones.
            [b"property", _, b"packed_position", ..] | [b"element", b"codebook_centers", ..] => {
                return Err(not_read("a PLY of compressed splats", EXPORT_SPLATS));
            }
            [b"format", name, ..] => self.encoding = Some(parse_encoding(name)?),
            [b"element", name, stated, ..] => self.elements.push(parse_element(name, stated)?),
            [b"property", b"list", length, item, name, ..] => {
                self.add_property(Some(length), item, name)?;
            }
            [b"property", scalar, _, ..] => self.add_property(None, scalar, spelled[2])?,
            [b"format" | b"element" | b"property", ..] => {
                return Err(Error::new("this header line is incomplete"));
            }
            [b"comment", b"texturefile", _, ..] => {
                self.texture_files.push(decode(&spelled[2..].join(&b' ')))
            }
            [b"comment" | b"obj_info", ref text @ ..] => self.up = parse_up(text).or(self.up),
            // Writers put comments under many keywords, and under none.
            _ => {}
        }
        Ok(())
    }

    fn add_property(&mut self, length: Option<&[u8]>, scalar: &[u8], name: &[u8]) -> Result<()> {
        let Some(element) = self.elements.last_mut() else {
            return Err(Error::new("a property comes before any element"));
        };
        let scalar = parse_scalar(scalar)?;
        let list = length.map(parse_scalar).transpose()?;
        let role = match (list, name) {
            (Some(_), b"vertex_indices" | b"vertex_index") => PropertyUse::Indices,
            (Some(_), b"texcoord") => PropertyUse::TextureCoordinates,
            (Some(_), _) => PropertyUse::Unused,
            (None, _) => Slot::named(&name.to_ascii_lowercase())
                .map_or(PropertyUse::Unused, PropertyUse::Value),
        };
        let is_taken = role != PropertyUse::Unused && element.property(role).is_some();
        let role = if is_taken { PropertyUse::Unused } else { role };
        element.properties.push(Property { scalar, list, role, name: name.into() });
        Ok(())
    }

    fn finish(mut self) -> Result<Header> {
        for element in &mut self.elements {
            element.check()?;
            element.keep_fields();
        }
        let encoding = self.encoding.ok_or_else(|| Error::new("the PLY header has no `format`"))?;
        Ok(Header {
            encoding,
            elements: self.elements,
            up: self.up,
            texture_files: self.texture_files,
        })
    }
}

/// Returns the up axis from a comment such as `vertical axis: z`, `up_axis = -y` or `z-up`.
fn parse_up(comment: &[&[u8]]) -> Option<Vec3> {
    let mut text = comment.concat();
    text.retain(|byte| !b":=_+".contains(byte));
    let text = str::from_utf8(&text).ok()?;
    let after_heading =
        ["verticalaxis", "upaxis", "up"].into_iter().find_map(|heading| text.strip_prefix(heading));
    let axis = after_heading.or(text.strip_suffix("-up")).or(text.strip_suffix("up"))?;
    let sign = if axis.starts_with('-') { -1.0 } else { 1.0 };
    let place = AXIS_NAMES.iter().position(|name| *name == axis.trim_start_matches('-'))?;
    Some(Vec3::ith(place, sign))
}

fn parse_encoding(name: &[u8]) -> Result<Encoding> {
    match name {
        b"ascii" => Ok(Encoding::Text),
        b"binary_little_endian" => Ok(Encoding::Binary(ByteOrder::Little)),
        b"binary_big_endian" => Ok(Encoding::Binary(ByteOrder::Big)),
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
    let count = check_claim(count(stated)?, "element")?;
    Ok(Element { kind, name: quoted(name), count, properties: Vec::new(), columns: Vec::new() })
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
