//! The dimensions, variables and attributes of a NetCDF file, classic or 4.

use super::{Store, decoded, reserve};
use crate::error::{Error, Result};
use crate::scene::Values;
use crate::sink::Sink;
use crate::text::quoted;
use netcdf_reader::{NcDimension, NcFile, NcSliceInfo, NcSliceInfoElem, NcType, NcVariable};
use std::ops::Range;

pub struct NetCdf {
    file: NcFile,
    pub store: Store,
}

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    file: &'a NcFile,
    about: &'a NcVariable,
}

impl NetCdf {
    pub fn open(store: &Store) -> Result<Self> {
        let open = |store: &Store| decoded(|| NcFile::from_storage(store.0.clone()));
        let file = open(store).or_else(|error| {
            store.with_uncounted_records().and_then(|store| open(&store).ok()).ok_or(error)
        })?;
        decoded(|| file.variables().map(drop))?;
        Ok(Self { file, store: store.clone() })
    }

    pub fn dimension(&self, name: &str) -> Option<u64> {
        Some(self.file.root_group().ok()?.dimension(name)?.size)
    }

    /// Returns the variables that are in no group.
    pub fn variables(&self) -> impl Iterator<Item = Variable<'_>> + Clone {
        let all = self.file.variables().unwrap_or_default();
        all.iter().map(|about| Variable { file: &self.file, about })
    }

    pub fn variable(&self, name: &str) -> Option<Variable<'_>> {
        self.variables().find(|variable| variable.name() == name)
    }

    pub fn needed(&self, name: &str) -> Result<Variable<'_>> {
        self.variable(name).ok_or_else(|| Error::new(format!("it lacks the variable `{name}`")))
    }
}

impl<'a> Variable<'a> {
    pub fn name(&self) -> &'a str {
        &self.about.name
    }

    pub fn dimensions(&self) -> &'a [NcDimension] {
        &self.about.dimensions
    }

    pub fn is_of_numbers(&self) -> bool {
        self.about.dtype.is_primitive()
            && !matches!(self.about.dtype, NcType::Char | NcType::String)
    }

    pub fn text(&self, attribute: &str) -> Option<String> {
        Some(self.about.attribute(attribute)?.value.as_string()?.trim_end_matches('\0').into())
    }

    /// Returns the numbers in an attribute, or none if there is no such attribute.
    pub fn numbers(&self, attribute: &str) -> Vec<f64> {
        self.about.attribute(attribute).and_then(|it| it.value.as_f64_vec()).unwrap_or_default()
    }

    /// Reads a list of names.
    pub fn strings(&self) -> Result<Vec<String>> {
        reserve(&self.about.shape(), 1, None)?;
        let strings = decoded(|| self.file.read_variable_as_strings(self.name()))?;
        let up_to_the_end = |text: &String| text.split('\0').next().unwrap_or("").trim().into();
        Ok(strings.iter().map(up_to_the_end).collect())
    }

    pub fn all(&self, sink: Option<&Sink>) -> Result<Values> {
        self.at(&[], sink)
    }

    /// Reads the last value of a record, which is there only if all of the record has been written.
    pub fn end_of(&self, record: usize) -> Result<f64> {
        let ends = self.dimensions().iter().skip(1).map(|it| it.size.saturating_sub(1));
        let indices = Vec::from_iter([record as u64].into_iter().chain(ends).map(Some));
        Ok(self.at(&indices, None)?.get(0))
    }

    /// Reads the values that have these indices along the first dimensions. `None` takes all of one.
    pub fn at(&self, indices: &[Option<u64>], sink: Option<&Sink>) -> Result<Values> {
        self.block(&Vec::from_iter(indices.iter().map(|index| index.map(|it| it..it + 1))), sink)
    }

    /// Returns the memory that one value takes once it is unpacked, at most.
    pub fn value_bytes(&self) -> usize {
        if self.about.dtype == NcType::Float { size_of::<f32>() } else { size_of::<f64>() }
    }

    /// Reads a range of each of the first dimensions. `None` takes all of one.
    pub fn block(&self, ranges: &[Option<Range<u64>>], sink: Option<&Sink>) -> Result<Values> {
        let name = quoted(self.name().as_bytes());
        self.read(ranges, sink).map_err(|error| error.within(format_args!("the variable {name}")))
    }

    fn read(&self, ranges: &[Option<Range<u64>>], sink: Option<&Sink>) -> Result<Values> {
        let mut shape = self.about.shape();
        let mut selection = NcSliceInfo::all(shape.len());
        for ((range, size), along) in ranges.iter().zip(&mut shape).zip(&mut selection.selections) {
            if let Some(Range { start, end }) = *range {
                *size = end - start;
                *along = match *size {
                    1 => NcSliceInfoElem::Index(start),
                    _ => NcSliceInfoElem::Slice { start, end, step: 1 },
                };
            }
        }
        macro_rules! read_as {
            ($variant:ident, $type:ty) => {{
                reserve(&shape, size_of::<$type>(), sink)?;
                if shape.contains(&0) {
                    return Ok(Values::$variant(Vec::new()));
                }
                let is_whole = shape == self.about.shape();
                let classic = self.file.as_classic();
                if is_whole && classic.is_none() {
                    // Reading bytes is compiled once, and reading an array once for each type.
                    let mut numbers =
                        vec![<$type>::default(); shape.iter().product::<u64>() as usize];
                    let bytes = bytemuck::cast_slice_mut(&mut numbers);
                    decoded(|| self.file.read_variable_native_bytes_into(self.name(), bytes))?;
                    return Ok(Values::$variant(numbers));
                }
                let array = decoded(|| match classic.filter(|_| is_whole) {
                    Some(classic) => classic.read_variable::<$type>(self.name()),
                    None => self.file.read_variable_slice::<$type>(self.name(), &selection),
                })?;
                Ok(Values::$variant(array.into_raw_vec_and_offset().0))
            }};
        }
        match self.about.dtype {
            NcType::Float => read_as!(F32, f32),
            NcType::Double => read_as!(F64, f64),
            NcType::Byte => read_as!(I8, i8),
            NcType::UByte => read_as!(U8, u8),
            NcType::Short => read_as!(I16, i16),
            NcType::UShort => read_as!(U16, u16),
            NcType::Int => read_as!(I32, i32),
            NcType::UInt => read_as!(U32, u32),
            NcType::Int64 => read_as!(I64, i64),
            NcType::UInt64 => read_as!(U64, u64),
            _ => Err(Error::new("its type of element is not read")),
        }
    }
}
