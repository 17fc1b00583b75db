//! What the formats of scanners share: a block of samples, and where it lies.

use super::bare::FIELD;
use crate::error::{Error, Result};
use crate::formats::simulations::vtk::data::{self, Array, ArrayRole};
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::cursor::Cursor;
use crate::input::number::{not_a_number, numeral};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::input::source::Source;
use crate::limits::check_claim;
use crate::scene::{Grid, Location, Values};
use crate::sink::Sink;
use crate::space::{Affine, Vec3};
use crate::text::counted;
use flate2::read::{MultiGzDecoder, ZlibDecoder};
use std::borrow::Cow;
use std::io::Read;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Raw,
    Text,
    /// The samples are in gzip or zlib.
    Deflated,
}

/// The bytes before the samples.
#[derive(Clone, Copy)]
pub enum Skip {
    Bytes(usize),
    /// The samples end where the file does.
    AllBefore,
}

impl Skip {
    pub fn of(stated: f64) -> Self {
        if stated < 0.0 { Self::AllBefore } else { Self::Bytes(stated as usize) }
    }
}

pub struct Volume {
    pub size: [f64; 3],
    pub components: f64,
    /// The number of such blocks in the file, of which the first is read.
    pub blocks: f64,
    /// The map from a sample's indices to its position.
    pub placing: Affine,
    pub scalar: Scalar,
    pub order: ByteOrder,
    pub encoding: Encoding,
    pub skip: Skip,
}

/// Parses the numbers in a header's value, whatever brackets and commas part them.
pub fn numbers(text: &str) -> Result<Vec<f64>> {
    let words = text.split([' ', '\t', ',', '(', ')']).filter(|word| !word.is_empty());
    words
        .map(|word| numeral(word.as_bytes()).ok_or_else(|| not_a_number(word.as_bytes())))
        .collect()
}

/// Hands `read` the rest of the input, or else all of the file that has this name.
pub fn with_data(
    input: &mut Input,
    name: Option<&str>,
    sink: &Sink,
    read: impl FnOnce(&[u8]) -> Result<Values>,
) -> Result<Values> {
    let Some(name) = name else { return read(read_to_end(input, sink)?) };
    if name.starts_with("LIST") || name.contains('%') && name.contains(' ') {
        return Err(Error::new("its samples are in a list of files, which is not read")
            .hint("save the volume as one file"));
    }
    let path = sink.neighbour(name)?;
    let values = read(read_to_end(&mut sink.open(&path, true)?, sink)?);
    values.map_err(|error| error.in_source(&Source::File(path).name()))
}

impl Volume {
    fn grid(&self, sink: &Sink) -> Result<Grid> {
        let counts = self.size.into_iter().chain([self.components, self.blocks]);
        if let Some(count) = counts.into_iter().find(|it| *it < 1.0 || it.fract() != 0.0) {
            return Err(Error::new(format!("{count} is not the size of an axis")));
        }
        data::grid(self.size, sink)
    }

    /// Reads the samples of the first block.
    pub fn values(&self, bytes: &[u8], sink: &Sink) -> Result<Values> {
        let nodes: usize = self.grid(sink)?.nodes.iter().product();
        let count =
            nodes.saturating_mul(check_claim(self.components as u64, "component")? as usize);
        let length = count.saturating_mul(self.scalar.size());
        sink.check_bytes(length.saturating_add(bytes.len()))?;
        let start = match self.skip {
            Skip::Bytes(count) => count,
            Skip::AllBefore if self.encoding != Encoding::Raw => 0,
            Skip::AllBefore => {
                bytes.len().saturating_sub(length.saturating_mul(self.blocks as usize))
            }
        };
        let bytes = match self.encoding {
            Encoding::Raw => bytes.into(),
            Encoding::Deflated => Cow::Owned(inflated(bytes, start.saturating_add(length), sink)?),
            Encoding::Text => {
                let mut cursor = Cursor::new(bytes.get(start..).unwrap_or_default());
                return cursor.values(self.scalar, count);
            }
        };
        let samples = bytes.get(start..).unwrap_or_default();
        let samples = samples.get(..length).ok_or_else(|| {
            let whole = samples.len() / self.scalar.size();
            Error::new(format!("cut short after {whole} of {}", counted(count as u64, "value")))
                .unfinished()
        })?;
        Ok(self.scalar.values(samples, self.order))
    }

    pub fn add(&self, values: Values, sink: &mut Sink) -> Result<()> {
        if !self.placing.is_drawable() || self.placing.inverse().is_none() {
            return Err(Error::new("its spacing or its directions leave it no volume"));
        }
        if self.blocks > 1.0 {
            let volumes = counted(self.blocks as u64, "volume");
            sink.warn(Error::new(format!("only the first of {volumes} is read")));
        }
        let mut draft = data::image(Vec3::zeros(), self.placing, self.grid(sink)?);
        let components = self.components as usize;
        let array = Array { name: FIELD.into(), components, values, usage: ArrayRole::Active };
        data::add_array(&mut draft.dataset, Location::Points, array)?;
        data::add_to(draft, sink)
    }
}

/// Returns the first `length` bytes, or as many as there are.
fn inflated(packed: &[u8], length: usize, sink: &Sink) -> Result<Vec<u8>> {
    sink.check_bytes(length)?;
    sink.expansion().add(length as u64)?;
    let decoder: Box<dyn Read> = match packed.starts_with(GZIP_MAGIC) {
        true => Box::new(MultiGzDecoder::new(packed)),
        false => Box::new(ZlibDecoder::new(packed)),
    };
    let mut bytes = Vec::new();
    match decoder.take(length as u64).read_to_end(&mut bytes) {
        Err(error) if error.kind() != std::io::ErrorKind::UnexpectedEof => {
            Err(Error::new("its compressed data is damaged"))
        }
        _ => Ok(bytes),
    }
}
