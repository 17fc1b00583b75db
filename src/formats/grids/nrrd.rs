//! NRRD, with its samples after its header or in a file beside it.

use super::volume::{Encoding, Skip, Volume, numbers};
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::sink::Sink;
use crate::space::{Affine, Mat3, Vec3};
use crate::text::{decode, quoted};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub const MAGIC: &[u8] = b"NRRD000";
/// An axis of any other kind runs through the components of one sample.
const KINDS_OF_PLACES: [&str; 5] = ["domain", "space", "time", "none", "???"];

/// The fields, by their names in lower case and without blanks.
struct Header(FxHashMap<String, String>);

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let header = Header::read(input, sink)?;
    header.volume()?.read(input, header.get("datafile"), sink)
}

impl Header {
    fn read(input: &mut Input, sink: &Sink) -> Result<Self> {
        let mut fields = FxHashMap::default();
        input.begin_header()?;
        while let Some(line) = input.line()?.filter(|line| !line.text.trim_ascii().is_empty()) {
            let text = decode(line.text);
            if let Some((name, value)) = text.split_once(':').filter(|(_, it)| !it.starts_with('='))
            {
                fields.insert(name.replace(' ', "").to_ascii_lowercase(), value.trim().to_string());
            }
            sink.check_bytes(input.offset() as usize)?;
        }
        Ok(Self(fields))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        numbers(self.get(name).unwrap_or_default())
            .map_err(|error| error.within(format_args!("`{name}`")))
    }

    fn choice(&self, name: &str) -> String {
        self.get(name).unwrap_or_default().to_ascii_lowercase()
    }

    /// Returns each axis's step in space, which is `none` for one that does not lie there.
    fn directions(&self) -> Result<Vec<Option<Vec3>>> {
        let stated = self.choice("spacedirections").replace("none", "()");
        let direction = |text: &str| {
            let numbers = numbers(text)?;
            Ok((!numbers.is_empty()).then(|| vector(&numbers)))
        };
        stated.split_terminator(')').map(direction).collect()
    }

    /// Returns the axes that lie in space, which must be next to each other.
    fn axes_in_space(&self, count: usize) -> Result<Range<usize>> {
        let directions = self.directions()?;
        let spacings = self.numbers("spacings")?;
        let kinds = self.choice("kinds");
        let has_spacings = spacings.iter().any(|it| it.is_finite());
        let is_in_space =
            |axis: &usize| match (directions.get(*axis), kinds.split_whitespace().nth(*axis)) {
                (Some(direction), _) => direction.is_some(),
                (_, Some(kind)) => KINDS_OF_PLACES.contains(&kind),
                _ => !(has_spacings && spacings.get(*axis).is_some_and(|it| it.is_nan())),
            };
        match Vec::from_iter((0..count).filter(is_in_space).take(3))[..] {
            [first @ (0 | 1), second] if second == first + 1 => Ok(first..first + 2),
            [first @ (0 | 1), _, third] if third == first + 2 => Ok(first..first + 3),
            _ => Err(Error::new("it needs two or three axes in space, next to each other")
                .hint("put any other axis first or last, as `unu permute` can")),
        }
    }

    /// Returns the position of an axis's first sample, and its spacing, for an axis with no direction.
    fn start_and_spacing(&self, axis: usize, size: f64) -> Result<(f64, f64)> {
        let stated = |name: &str| -> Result<Option<f64>> {
            Ok(self.numbers(name)?.get(axis).copied().filter(|it| it.is_finite()))
        };
        let centers = self.choice("centers") + &self.choice("centerings");
        let is_of_cells = centers.split_whitespace().nth(axis) == Some("cell");
        let least = stated("axismins")?;
        let gaps = if is_of_cells { size } else { (size - 1.0).max(1.0) };
        let spread = least.zip(stated("axismaxs")?).map(|(least, most)| (most - least) / gaps);
        let spacing = stated("spacings")?.or(spread).unwrap_or(1.0);
        let inset = if is_of_cells { spacing / 2.0 } else { 0.0 };
        Ok((least.map_or(0.0, |least| least + inset), spacing))
    }

    fn volume(&self) -> Result<Volume> {
        let sizes = self.numbers("sizes")?;
        let directions = self.directions()?;
        let axes = self.axes_in_space(sizes.len())?;
        let mut size = [1.0; 3];
        let mut origin = vector(&self.numbers("spaceorigin")?);
        let mut steps = Mat3::identity();
        for (place, axis) in axes.clone().enumerate() {
            size[place] = sizes[axis];
            let (start, spacing) = self.start_and_spacing(axis, sizes[axis])?;
            let stated = directions.get(axis).copied().flatten();
            steps.set_column(place, &stated.unwrap_or(Vec3::ith(place, spacing)));
            origin[place] += start;
        }
        // A slice lies in a plane of its own, and needs some third axis.
        if axes.len() == 2 {
            steps.set_column(2, &steps.column(0).cross(&steps.column(1)).normalize());
        }
        Ok(Volume {
            size,
            components: sizes[..axes.start].iter().product(),
            blocks: sizes[axes.end..].iter().product(),
            placing: Affine { linear: steps, shift: origin },
            scalar: scalar_of(&self.choice("type"))?,
            order: if self.choice("endian") == "big" { ByteOrder::Big } else { ByteOrder::Little },
            encoding: match &self.choice("encoding")[..] {
                "raw" => Encoding::Raw,
                "txt" | "text" | "ascii" => Encoding::Text,
                "gz" | "gzip" => Encoding::Deflated,
                other => {
                    let cause = format!("the encoding {} is not read", quoted(other.as_bytes()));
                    return Err(Error::new(cause).hint("save it as raw or gzip"));
                }
            },
            are_components_apart: false,
            scaling: None,
            skipped_lines: self.numbers("lineskip")?.first().map_or(0, |count| *count as usize),
            skip: Skip::of(self.numbers("byteskip")?.first().copied().unwrap_or(0.0)),
        })
    }
}

fn vector(numbers: &[f64]) -> Vec3 {
    Vec3::from_fn(|axis, _| numbers.get(axis).copied().unwrap_or(0.0))
}

/// A type has many names, such as `uchar`, `unsigned char` and `uint8_t`.
fn scalar_of(name: &str) -> Result<Scalar> {
    let is_unsigned = name.starts_with('u');
    let bare = name.replace("unsigned", "").replace("signed", "").replace("_t", "");
    let [signed, unsigned] = match bare.trim().trim_start_matches('u') {
        "float" => [Scalar::F32; 2],
        "double" => [Scalar::F64; 2],
        "char" | "int8" => [Scalar::I8, Scalar::U8],
        "short" | "short int" | "int16" => [Scalar::I16, Scalar::U16],
        "int" | "int32" => [Scalar::I32, Scalar::U32],
        "longlong" | "long long" | "long long int" | "int64" => [Scalar::I64, Scalar::U64],
        _ => {
            return Err(Error::new(format!(
                "samples of type {} are not read",
                quoted(name.as_bytes())
            )));
        }
    };
    Ok(if is_unsigned { unsigned } else { signed })
}
