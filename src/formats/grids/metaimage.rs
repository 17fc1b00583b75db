//! ITK's MetaImage: `.mha`, with its samples after its header, and `.mhd`, with them beside it.

use super::volume::{Encoding, Skip, Volume, numbers};
use crate::error::{Error, Result};
use crate::input::buffer::{Input, lines};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{decode, quoted};
use rustc_hash::FxHashMap;

/// The last key of a header.
const DATA_FILE: &str = "elementdatafile";

/// The values, by their keys in lower case.
struct Header(FxHashMap<String, String>);

fn pair(line: &[u8]) -> Option<(String, String)> {
    let text = decode(line);
    let (key, value) = text.split_once('=')?;
    Some((key.trim().to_ascii_lowercase(), value.trim().into()))
}

pub fn is_head(head: &[u8]) -> bool {
    let lines = lines(head).filter(|line| !line.trim_ascii().is_empty());
    lines.map_while(pair).any(|(key, _)| key == "ndims")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut header = Header(FxHashMap::default());
    input.begin_header()?;
    while !header.0.contains_key(DATA_FILE) {
        let line = input.line()?.ok_or_else(|| Error::new("it has no `ElementDataFile`"))?;
        header.0.extend(pair(line.text));
        sink.check_bytes(input.offset() as usize)?;
    }
    let volume = header.volume()?;
    let name = header.get(&[DATA_FILE]).filter(|name| !name.eq_ignore_ascii_case("LOCAL"));
    volume.read(input, name, sink)
}

impl Header {
    /// Returns the value of the first of these keys that is there.
    fn get(&self, keys: &[&str]) -> Option<&str> {
        keys.iter().find_map(|key| self.0.get(&key.to_ascii_lowercase())).map(String::as_str)
    }

    fn numbers(&self, keys: &[&str]) -> Result<Vec<f64>> {
        let stated = numbers(self.get(keys).unwrap_or_default());
        stated.map_err(|error| error.within(format_args!("`{}`", keys[0])))
    }

    fn flag(&self, keys: &[&str]) -> Option<bool> {
        self.get(keys).map(|value| value.starts_with(['T', 't', '1']))
    }

    fn volume(&self) -> Result<Volume> {
        let sizes = self.numbers(&["DimSize"])?;
        let axes = sizes.len();
        if axes < 2 {
            return Err(Error::new("its `DimSize` must be of two axes, or more"));
        }
        let spacings = self.numbers(&["ElementSpacing", "ElementSize"])?;
        let origin = self.numbers(&["Offset", "Origin", "Position"])?;
        // The direction of each axis comes in turn.
        let directions = self.numbers(&["TransformMatrix", "Orientation", "Rotation"])?;
        let step = |along: usize, axis: usize| {
            let stated = directions.get(axis * axes + along).filter(|_| axis.max(along) < axes);
            stated.copied().unwrap_or(f64::from(along == axis)) * spacings.get(axis).unwrap_or(&1.0)
        };
        let shift = Vec3::from_fn(|axis, _| origin.get(axis).copied().unwrap_or(0.0));
        let is_big_endian = self.flag(&["BinaryDataByteOrderMSB", "ElementByteOrderMSB"]);
        Ok(Volume {
            size: [0, 1, 2].map(|axis| sizes.get(axis).copied().unwrap_or(1.0)),
            components: self.numbers(&["ElementNumberOfChannels"])?.first().copied().unwrap_or(1.0),
            blocks: sizes.iter().skip(3).product(),
            placing: Affine { linear: Mat3::from_fn(step), shift },
            scalar: scalar_of(self.get(&["ElementType"]).unwrap_or_default())?,
            order: if is_big_endian == Some(true) { ByteOrder::Big } else { ByteOrder::Little },
            encoding: match (self.flag(&["BinaryData"]), self.flag(&["CompressedData"])) {
                (_, Some(true)) => Encoding::Deflated,
                (Some(false), _) => Encoding::Text,
                _ => Encoding::Raw,
            },
            are_components_apart: false,
            scaling: None,
            skipped_lines: 0,
            skip: Skip::of(self.numbers(&["HeaderSize"])?.first().copied().unwrap_or(0.0)),
        })
    }
}

fn scalar_of(name: &str) -> Result<Scalar> {
    Ok(match name.to_ascii_uppercase().trim_end_matches("_ARRAY") {
        "MET_CHAR" => Scalar::I8,
        "MET_UCHAR" => Scalar::U8,
        "MET_SHORT" => Scalar::I16,
        "MET_USHORT" => Scalar::U16,
        "MET_INT" | "MET_LONG" => Scalar::I32,
        "MET_UINT" | "MET_ULONG" => Scalar::U32,
        "MET_LONG_LONG" => Scalar::I64,
        "MET_ULONG_LONG" => Scalar::U64,
        "MET_FLOAT" => Scalar::F32,
        "MET_DOUBLE" => Scalar::F64,
        _ => {
            return Err(Error::new(format!(
                "samples of type {} are not read",
                quoted(name.as_bytes())
            )));
        }
    })
}
