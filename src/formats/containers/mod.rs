//! HDF5 and NetCDF, the files of named arrays that several formats are laid out in.
//!
//! A file is read a range at a time and never mapped, so one that shrinks gives an error and not a
//! signal. Nothing is locked, and no link to another file is followed.

mod hdf5;
mod netcdf;

pub use hdf5::{Array, Group, Hdf5};
pub use netcdf::{NetCdf, Variable};

use super::guard::guarded;
use super::whole::read_to_end;
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::seekable::Seekable;
use crate::input::source::{Source, check_plain};
use crate::limits::check_claim;
use crate::sink::Sink;
use crate::text::excerpt;
use hdf5_reader::storage::{BytesStorage, DynStorage, RangeRequestStorage};
use std::fmt::Display;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

pub const HDF5_MAGIC: &[u8] = b"\x89HDF\r\n\x1a\n";
pub const NETCDF_MAGIC: &[u8] = b"CDF";

/// The most numbers in an array that is read outside the budget, such as a list of times.
const MOST_LISTED: u64 = 1 << 22;
const LONGEST_QUOTED_FAULT: usize = 160;

/// Returns whether the magic of classic NetCDF is followed by one of its versions.
pub fn is_classic(head: &[u8]) -> bool {
    matches!(head.strip_prefix(NETCDF_MAGIC), Some([1 | 2 | 5, ..]))
}

/// The bytes of a file of either kind.
#[derive(Clone)]
pub struct Store(DynStorage);

impl Store {
    pub fn of_path(path: &Path) -> Result<Self> {
        check_plain(path)?;
        let file = Seekable::open(&Source::File(path.into()));
        file.map(Self::of_file).ok_or_else(|| Error::new("it cannot be opened"))
    }

    pub fn of_input(input: &mut Input, sink: &Sink) -> Result<Self> {
        match sink.seekable(input) {
            Some(file) => Ok(Self::of_file(file)),
            None => Ok(Self(Arc::new(BytesStorage::new(read_to_end(input, sink)?.into())))),
        }
    }

    fn of_file(file: Seekable) -> Self {
        let length = file.length;
        let file = Mutex::new(file);
        let read = move |offset: u64, count: usize| {
            let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
            let bytes = file.bytes(offset, count as u64).ok().filter(|it| it.len() == count);
            Ok(bytes.ok_or_else(|| std::io::Error::from(std::io::ErrorKind::UnexpectedEof))?)
        };
        Self(Arc::new(RangeRequestStorage::new(length, read)))
    }

    /// Returns a classic NetCDF file as if its header left its length to tell the number of records,
    /// so that the whole ones can be read from a file that ends within the last.
    fn with_uncounted_records(&self) -> Option<Self> {
        const COUNT: std::ops::Range<u64> = 4..8;
        let bytes = self.0.clone();
        let read = move |offset: u64, count: usize| {
            let mut range = bytes.read_range(offset, count)?.to_vec();
            let places = (offset..COUNT.end).zip(&mut range);
            places.filter(|(at, _)| COUNT.contains(at)).for_each(|(_, byte)| *byte = u8::MAX);
            Ok(range)
        };
        (self.starts_with(b"CDF\x01") || self.starts_with(b"CDF\x02"))
            .then(|| Self(Arc::new(RangeRequestStorage::new(self.0.len(), read))))
    }

    fn starts_with(&self, magic: &[u8]) -> bool {
        self.0.read_range(0, magic.len()).is_ok_and(|start| *start == *magic)
    }

    pub fn is_hdf5(&self) -> bool {
        self.starts_with(HDF5_MAGIC)
    }

    pub fn is_of_either_kind(&self) -> bool {
        self.is_hdf5() || self.starts_with(NETCDF_MAGIC)
    }

    /// Counts the file as read, so that its arrays may unpack to a plausible multiple of it.
    pub fn note_read(&self, sink: &Sink) {
        sink.expansion().note_read(self.0.len() as usize);
    }
}

/// Runs a call to a decoder. A file that it fails on may be one that a solver is writing.
fn decoded<T, E: Display>(decode: impl FnOnce() -> std::result::Result<T, E>) -> Result<T> {
    let fault = match guarded(decode) {
        Some(Ok(result)) => return Ok(result),
        Some(Err(fault)) => excerpt(fault.to_string().as_bytes(), LONGEST_QUOTED_FAULT),
        None => "its structure makes no sense".into(),
    };
    Err(Error::new(format!("it is cut short, damaged or of a kind that is not read ({fault})"))
        .unfinished())
}

/// Checks that there is room for an array of this shape, before it is read. Without a sink, there
/// is room only for a short list.
fn reserve(shape: &[u64], element_bytes: usize, sink: Option<&Sink>) -> Result<()> {
    let count = check_claim(shape.iter().copied().fold(1, u64::saturating_mul), "value")?;
    let Some(sink) = sink else {
        let too_long = || Error::new(format!("a list of {count} values is too long"));
        return (count <= MOST_LISTED).then_some(()).ok_or_else(too_long);
    };
    let bytes = count.saturating_mul(element_bytes as u64);
    sink.check_bytes(bytes as usize)?;
    sink.expansion().add(bytes)
}
