//! What the formats of scanners share: a block of samples, and where it lies.

use super::bare::FIELD;
use crate::error::{Error, Result};
use crate::formats::dataset::coarse::{Plan, read_rows};
use crate::formats::dataset::draft::{self, Array, ArrayRole};
use crate::formats::whole::{read_in_order, read_to_end};
use crate::input::buffer::Input;
use crate::input::number::{not_a_number, numeral};
use crate::input::scalar::{ByteOrder, Scalar};
use crate::input::source::Source;
use crate::limits::check_claim;
use crate::scene::{Location, Values};
use crate::sink::Sink;
use crate::space::Affine;
use crate::text::counted;
use flate2::read::{MultiGzDecoder, ZlibDecoder};
use std::io::{self, ErrorKind, Read};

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
    /// Whether each component is a block of its own.
    pub are_components_apart: bool,
    /// The number of such blocks in the file, of which the first is read.
    pub blocks: f64,
    /// The map from a sample's indices to its position.
    pub placing: Affine,
    pub scalar: Scalar,
    pub order: ByteOrder,
    pub encoding: Encoding,
    pub skipped_lines: usize,
    pub skip: Skip,
    /// The slope and the intercept that make a value of a sample.
    pub scaling: Option<[f64; 2]>,
}

/// Parses the numbers in a header's value, whatever brackets and commas part them.
pub fn numbers(text: &str) -> Result<Vec<f64>> {
    let words = text.split([' ', '\t', ',', '(', ')']).filter(|word| !word.is_empty());
    words
        .map(|word| numeral(word.as_bytes()).ok_or_else(|| not_a_number(word.as_bytes())))
        .collect()
}

impl Volume {
    /// Reads the samples from the rest of the input, or else from the file that has this name.
    pub fn read(&self, input: &mut Input, name: Option<&str>, sink: &mut Sink) -> Result<()> {
        let plan = self.plan(sink)?;
        let values = match name {
            None => self.values(&plan, input, sink)?,
            Some(name)
                if name.split_whitespace().next() == Some("LIST")
                    || name.contains('%') && name.contains(' ') =>
            {
                return Err(Error::new("its samples are in a list of files, which is not read")
                    .hint("save the volume as one file"));
            }
            Some(name) => {
                let path = sink.neighbour(name)?;
                let values = self.values(&plan, &mut sink.open(&path, true)?, sink);
                values.map_err(|error| error.in_source(&Source::File(path).name()))?
            }
        };
        self.add(&plan, values, sink)
    }

    fn plan(&self, sink: &Sink) -> Result<Plan> {
        let counts = self.size.into_iter().chain([self.components, self.blocks]);
        if let Some(count) = counts.into_iter().find(|it| *it < 1.0 || it.fract() != 0.0) {
            return Err(Error::new(format!("{count} is not the size of an axis")));
        }
        check_claim(self.components as u64, "component")?;
        let value_bytes =
            if self.scaling.is_some() { size_of::<f64>() } else { self.scalar.size() };
        let copies = if self.are_components_apart { 2.0 } else { 1.0 };
        Plan::new(self.size, copies * self.components * value_bytes as f64, self.placing, sink)
    }

    /// Reads the samples of the first block.
    fn values(&self, plan: &Plan, input: &mut Input, sink: &Sink) -> Result<Values> {
        for _ in 0..self.skipped_lines {
            if input.line()?.is_none() {
                break;
            }
        }
        let count = (self.size.iter().product::<f64>() * self.components) as usize;
        let length = count.saturating_mul(self.scalar.size());
        let start = match self.skip {
            Skip::Bytes(count) => count,
            Skip::AllBefore if self.encoding != Encoding::Raw => 0,
            Skip::AllBefore => {
                let wanted = length.saturating_mul(self.blocks as usize);
                read_to_end(input, sink)?.len().saturating_sub(wanted)
            }
        };
        match self.encoding {
            Encoding::Raw => self.binary_values(plan, start, input, sink),
            Encoding::Deflated => {
                sink.expansion().add(start.saturating_add(length) as u64)?;
                let decoder: Box<dyn Read> = match input.starts_with(GZIP_MAGIC)? {
                    true => Box::new(MultiGzDecoder::new(Rest(input))),
                    false => Box::new(ZlibDecoder::new(Rest(input))),
                };
                let inflated = &mut Input::verbatim(Box::new(Inflated(decoder)));
                let values = self.binary_values(plan, start, inflated, sink)?;
                // The checksum is tested by a read at the end.
                if self.blocks == 1.0 {
                    inflated.peek(1)?;
                }
                Ok(values)
            }
            Encoding::Text => {
                input.skip(start as u64)?;
                let mut picker = plan.picker().for_components(self.components as usize);
                read_in_order(input, sink, |cursor| {
                    cursor.picked_values(self.scalar, count, &mut |run| picker.pick(run))
                })
            }
        }
    }

    fn binary_values(
        &self,
        plan: &Plan,
        start: usize,
        input: &mut Input,
        sink: &Sink,
    ) -> Result<Values> {
        input.skip(start as u64)?;
        let components = self.components as usize;
        let planes = if self.are_components_apart { components } else { 1 };
        let scaled = |values: Values| match self.scaling {
            Some([slope, intercept]) => {
                Values::F64(values.iter().map(|it| it * slope + intercept).collect())
            }
            None => values,
        };
        let mut values = scaled(self.scalar.no_values());
        for _ in 0..planes {
            let add = |row: &[u8]| {
                values.extend(values.len(), &scaled(self.scalar.values(row, self.order)))
            };
            read_rows(
                plan.axes.each_ref(),
                [self.scalar.size(), components / planes],
                input,
                sink,
                add,
            )?;
        }
        if planes > 1 {
            let nodes = values.len() / planes;
            values = values.select((0..values.len()).map(|at| at % planes * nodes + at / planes));
        }
        Ok(values)
    }

    fn add(&self, plan: &Plan, values: Values, sink: &mut Sink) -> Result<()> {
        if !self.placing.is_drawable() || self.placing.inverse().is_none() {
            return Err(Error::new("its spacing or its directions leave it no volume"));
        }
        if self.blocks > 1.0 {
            let volumes = counted(self.blocks as u64, "volume");
            sink.warn(Error::new(format!("only the first of {volumes} is read")));
        }
        let mut draft = plan.draft(sink)?;
        let components = self.components as usize;
        let array = Array { name: FIELD.into(), components, values, usage: ArrayRole::Active };
        draft::add_array(&mut draft.dataset, Location::Points, array)?;
        draft::add_to(draft, sink)
    }
}

/// The rest of an input, for a decoder.
struct Rest<'a, 'b>(&'a mut Input<'b>);

impl Read for Rest<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut arrived = self.0.peek(1).map_err(|error| io::Error::other(error.summary()))?;
        let count = arrived.read(buffer)?;
        self.0.consume(count);
        Ok(count)
    }
}

/// A decoder whose errors are in plain words.
struct Inflated<'a>(Box<dyn Read + 'a>);

impl Read for Inflated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                io::Error::other("its compressed data is damaged")
            }
            _ => error,
        })
    }
}
