//! The groups, arrays and attributes of an HDF5 file.

use super::{Store, decoded, reserve};
use crate::error::{Error, Result};
use crate::scene::Values;
use crate::sink::Sink;
use crate::text::quoted;
use hdf5_reader::{Attribute, Datatype, Hdf5File, SliceInfo, SliceInfoElem};
use std::ops::Range;

pub struct Hdf5(Hdf5File);

pub struct Group(hdf5_reader::group::Group);

pub struct Array(hdf5_reader::Dataset);

impl Hdf5 {
    pub fn open(store: &Store) -> Result<Self> {
        decoded(|| Hdf5File::from_storage(store.0.clone())).map(Self)
    }

    pub fn root(&self) -> Result<Group> {
        decoded(|| self.0.root_group()).map(Group)
    }

    pub fn group(&self, path: &str) -> Option<Group> {
        decoded(|| self.0.group(path)).map(Group).ok()
    }

    pub fn array(&self, path: &str) -> Result<Array> {
        let found = decoded(|| self.0.dataset(path)).map(Array);
        found.map_err(|error| error.within(format_args!("the array {}", quoted(path.as_bytes()))))
    }
}

impl Group {
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// Returns what tells this group from others. Links can give one group many names.
    pub fn identity(&self) -> u64 {
        self.0.address()
    }

    pub fn members(&self) -> Result<(Vec<Group>, Vec<Array>)> {
        let (groups, arrays) = decoded(|| self.0.members())?;
        Ok((groups.into_iter().map(Group).collect(), arrays.into_iter().map(Array).collect()))
    }

    pub fn group(&self, name: &str) -> Option<Group> {
        decoded(|| self.0.group(name)).map(Group).ok()
    }

    pub fn array(&self, name: &str) -> Result<Array> {
        let found = decoded(|| self.0.dataset(name)).map(Array);
        found.map_err(|error| error.within(format_args!("the array {}", quoted(name.as_bytes()))))
    }

    fn attribute(&self, name: &str) -> Option<Attribute> {
        decoded(|| self.0.attribute(name)).ok()
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.attribute(name).is_some()
    }

    pub fn text(&self, name: &str) -> Option<String> {
        let attribute = self.attribute(name)?;
        decoded(|| attribute.read_string()).ok()
    }

    pub fn numbers<const COUNT: usize>(&self, name: &str) -> Option<[f64; COUNT]> {
        let attribute = self.attribute(name)?;
        let bytes = attribute.raw_data.len() / COUNT;
        let mut numbers = [0.0; COUNT];
        for (place, number) in numbers.iter_mut().enumerate() {
            let raw_data = attribute.raw_data[place * bytes..][..bytes].into();
            let one = Attribute { raw_data, shape: Vec::new(), ..attribute.clone() };
            *number = decoded(|| one.read_as_f64()).ok()?;
        }
        (attribute.num_elements().ok()? == COUNT as u64).then_some(numbers)
    }
}

impl Array {
    pub fn name(&self) -> &str {
        self.0.name()
    }

    pub fn shape(&self) -> &[u64] {
        self.0.shape()
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        decoded(|| self.0.attribute(name)).is_ok()
    }

    pub fn is_of_numbers(&self) -> bool {
        matches!(
            self.0.dtype(),
            Datatype::FixedPoint { .. } | Datatype::FloatingPoint { size: 4 | 8, .. }
        )
    }

    pub fn all(&self, sink: Option<&Sink>) -> Result<Values> {
        self.rows(0..self.shape().first().copied().unwrap_or(1), sink)
    }

    /// Reads a range of the first axis.
    pub fn rows(&self, rows: Range<u64>, sink: Option<&Sink>) -> Result<Values> {
        self.block(&[rows], sink)
    }

    /// Returns the number of values, or of those at one index of the first axis if `is_of_a_step`.
    pub fn count(&self, is_of_a_step: bool) -> u64 {
        self.shape().iter().skip(is_of_a_step.into()).copied().fold(1, u64::saturating_mul)
    }

    /// Returns the memory that one value takes.
    pub fn value_bytes(&self) -> usize {
        match *self.0.dtype() {
            Datatype::FixedPoint { size, .. } | Datatype::FloatingPoint { size, .. } => {
                size as usize
            }
            _ => 0,
        }
    }

    /// Reads a range of each of the first axes.
    pub fn block(&self, ranges: &[Range<u64>], sink: Option<&Sink>) -> Result<Values> {
        let name = quoted(self.name().as_bytes());
        self.read(ranges, sink).map_err(|error| error.within(format_args!("the array {name}")))
    }

    fn read(&self, ranges: &[Range<u64>], sink: Option<&Sink>) -> Result<Values> {
        let mut shape = self.shape().to_vec();
        let mut selection = SliceInfo::all(shape.len());
        for (axis, rows) in ranges.iter().enumerate() {
            let length = shape.get(axis).copied().unwrap_or(1);
            if rows.end > length {
                let cause = format!("it has {length} of the {} rows that are needed", rows.end);
                return Err(Error::new(cause).unfinished());
            }
            if let Some(size) = shape.get_mut(axis) {
                *size = rows.end.saturating_sub(rows.start);
                selection.selections[axis] =
                    SliceInfoElem::Slice { start: rows.start, end: rows.end, step: 1 };
            }
        }
        let is_whole = shape == self.shape();
        macro_rules! read_as {
            ($variant:ident, $type:ty) => {{
                reserve(&shape, size_of::<$type>(), sink)?;
                if shape.contains(&0) {
                    return Ok(Values::$variant(Vec::new()));
                }
                if is_whole {
                    // Reading bytes is compiled once, and reading an array once for each type.
                    let mut numbers = vec![<$type>::default(); self.count(false) as usize];
                    decoded(|| {
                        self.0.read_native_bytes_into(bytemuck::cast_slice_mut(&mut numbers))
                    })?;
                    return Ok(Values::$variant(numbers));
                }
                let array = decoded(|| self.0.read_slice::<$type>(&selection))?;
                Ok(Values::$variant(array.into_raw_vec_and_offset().0))
            }};
        }
        match *self.0.dtype() {
            Datatype::FloatingPoint { size: 4, .. } => read_as!(F32, f32),
            Datatype::FloatingPoint { size: 8, .. } => read_as!(F64, f64),
            Datatype::FixedPoint { size: 1, signed: true, .. } => read_as!(I8, i8),
            Datatype::FixedPoint { size: 1, signed: false, .. } => read_as!(U8, u8),
            Datatype::FixedPoint { size: 2, signed: true, .. } => read_as!(I16, i16),
            Datatype::FixedPoint { size: 2, signed: false, .. } => read_as!(U16, u16),
            Datatype::FixedPoint { size: 4, signed: true, .. } => read_as!(I32, i32),
            Datatype::FixedPoint { size: 4, signed: false, .. } => read_as!(U32, u32),
            Datatype::FixedPoint { size: 8, signed: true, .. } => read_as!(I64, i64),
            Datatype::FixedPoint { size: 8, signed: false, .. } => read_as!(U64, u64),
            _ => Err(Error::new("its type of element is not read")),
        }
    }
}
