//! The attributes that a point's record holds beside its position and its colour.

use super::header::Header;
use crate::input::scalar::Scalar;
use crate::limits::FIELDS;
use crate::scene::{Field, FieldInfo, Location, Meaning, Values};
use std::slice::ChunksExact;
use std::sync::Arc;

// These offsets are in bytes from the start of a record. Formats 6 to 10 are the extended ones.
const INTENSITY_AT: usize = 12;
const RETURNS_AT: usize = 14;
const CLASS_AT: usize = 15;
const EXTENDED_CLASS_AT: usize = 16;
const CLASS_BITS: u32 = 5;
const RETURN_BITS: u32 = 3;
const EXTENDED_RETURN_BITS: u32 = 4;

// A descriptor describes one extra attribute. Its last three parts have 8 bytes for each component.
const DESCRIPTOR_BYTES: usize = 192;
const TYPE_AT: usize = 2;
const OPTIONS_AT: usize = 3;
const NAME: std::ops::Range<usize> = 4..36;
const NO_DATA_AT: usize = 40;
const SCALE_AT: usize = 112;
const OFFSET_AT: usize = 136;
const HAS_NO_DATA: u8 = 1;
const HAS_SCALE: u8 = 1 << 3;
const HAS_OFFSET: u8 = 1 << 4;
/// The extra attributes' types 1 to 10. The next ten are pairs of these, and the ten after those
/// are triples.
#[rustfmt::skip]
const EXTRA_TYPES: [Scalar; 10] = [
    Scalar::U8, Scalar::I8, Scalar::U16, Scalar::I16, Scalar::U32,
    Scalar::I32, Scalar::U64, Scalar::I64, Scalar::F32, Scalar::F64,
];
const MOST_COMPONENTS: usize = 3;

/// The place of a number in a record, and its encoding.
#[derive(Clone, Copy)]
enum Place {
    Bits { byte: usize, lowest: u32, count: u32 },
    Plain { offset: usize, scalar: Scalar },
    Scaled { offset: usize, scalar: Scalar, no_data: Option<f64>, factor: f64, shift: f64 },
}

impl Place {
    fn values(self, records: ChunksExact<u8>) -> Values {
        match self {
            Self::Bits { byte, lowest, count } => {
                let mask = u8::MAX >> (u8::BITS - count);
                Values::U8(records.map(|record| record[byte] >> lowest & mask).collect())
            }
            Self::Plain { offset, scalar } => scalar.column(records, offset),
            Self::Scaled { offset, scalar, no_data, factor, shift } => {
                let scaled =
                    |raw: f64| if Some(raw) == no_data { f64::NAN } else { raw * factor + shift };
                Values::F64(records.map(|record| scaled(scalar.at(record, offset))).collect())
            }
        }
    }
}

#[derive(Default)]
pub struct Attributes {
    columns: Vec<(Arc<FieldInfo>, Place)>,
}

impl Attributes {
    /// Lists the attributes of a file's points. `extra_bytes` is the record that describes what a
    /// file adds to its point format.
    pub fn of(header: &Header, extra_bytes: &[u8]) -> Self {
        let format = header.format;
        let info = |name: &str| FieldInfo::new(name.as_bytes(), Location::Points);
        let bits = |byte, lowest, count| Place::Bits { byte, lowest, count };
        let return_bits = if format.is_extended { EXTENDED_RETURN_BITS } else { RETURN_BITS };
        let class = match format.is_extended {
            true => bits(EXTENDED_CLASS_AT, 0, u8::BITS),
            false => bits(CLASS_AT, 0, if header.has_flags { CLASS_BITS } else { u8::BITS }),
        };
        let mut attributes = Self::default();
        attributes
            .add(info("intensity"), Place::Plain { offset: INTENSITY_AT, scalar: Scalar::U16 });
        attributes.add(FieldInfo { meaning: Meaning::LasClasses, ..info("classification") }, class);
        attributes.add(info("return_number"), bits(RETURNS_AT, 0, return_bits));
        attributes.add(info("number_of_returns"), bits(RETURNS_AT, return_bits, return_bits));
        if let Some(offset) = format.time_at {
            attributes.add(info("gps_time"), Place::Plain { offset, scalar: Scalar::F64 });
        }
        attributes.add_extra(header, extra_bytes);
        attributes
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// Returns the attributes as fields, with a row for each record.
    pub fn fields(&self, records: ChunksExact<u8>) -> Vec<Field> {
        let field = |(info, place): &(Arc<FieldInfo>, Place)| Field {
            info: info.clone(),
            values: place.values(records.clone()).into(),
        };
        self.columns.iter().map(field).collect()
    }

    fn add(&mut self, info: FieldInfo, place: Place) {
        self.columns.push((info.into(), place));
    }

    /// Adds the extra attributes, up to the first that is of no known type or that the records have
    /// no room for.
    fn add_extra(&mut self, header: &Header, extra_bytes: &[u8]) {
        let mut offset = header.format.least_length;
        for descriptor in extra_bytes.chunks_exact(DESCRIPTOR_BYTES).take(FIELDS) {
            let Some(code) = usize::from(descriptor[TYPE_AT]).checked_sub(1) else {
                // Type 0 is bytes with no meaning, and their count stands in place of the options.
                offset += usize::from(descriptor[OPTIONS_AT]);
                continue;
            };
            let scalar = EXTRA_TYPES[code % EXTRA_TYPES.len()];
            let components = code / EXTRA_TYPES.len() + 1;
            if components > MOST_COMPONENTS
                || offset + components * scalar.size() > header.record_length
            {
                return;
            }
            let name = descriptor[NAME].split(|byte| *byte == 0).next().unwrap_or_default();
            for component in 0..components {
                let suffix =
                    if components > 1 { format!("_{}", component + 1) } else { String::new() };
                let info = FieldInfo::new(&[name, suffix.as_bytes()].concat(), Location::Points);
                self.add(info, extra_place(descriptor, component, offset, scalar));
                offset += scalar.size();
            }
        }
    }
}

fn extra_place(descriptor: &[u8], component: usize, offset: usize, scalar: Scalar) -> Place {
    let options = descriptor[OPTIONS_AT];
    if options & (HAS_NO_DATA | HAS_SCALE | HAS_OFFSET) == 0 {
        return Place::Plain { offset, scalar };
    }
    let stated = |option: u8, at: usize, scalar: Scalar| {
        (options & option != 0).then(|| scalar.at(descriptor, at + component * scalar.size()))
    };
    let widened = match scalar {
        Scalar::F32 | Scalar::F64 => Scalar::F64,
        Scalar::U8 | Scalar::U16 | Scalar::U32 | Scalar::U64 => Scalar::U64,
        Scalar::I8 | Scalar::I16 | Scalar::I32 | Scalar::I64 => Scalar::I64,
    };
    // The descriptor has a double, which a record of floats holds rounded.
    let as_stored =
        |value: f64| if matches!(scalar, Scalar::F32) { f64::from(value as f32) } else { value };
    Place::Scaled {
        offset,
        scalar,
        no_data: stated(HAS_NO_DATA, NO_DATA_AT, widened).map(as_stored),
        factor: stated(HAS_SCALE, SCALE_AT, Scalar::F64).unwrap_or(1.0),
        shift: stated(HAS_OFFSET, OFFSET_AT, Scalar::F64).unwrap_or(0.0),
    }
}
