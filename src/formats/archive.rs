//! A ZIP archive in memory, whose members are unpacked within the budget and the limit on
//! expansion.

use crate::error::{Error, Result};
use crate::input::buffer::first_bytes;
use crate::input::scalar::u16_at;
use crate::sink::Sink;
use crate::text::{excerpt, quoted};
use memchr::memmem;
use std::io::{Cursor, Read};

pub const MAGIC: &[u8] = b"PK\x03\x04";
const BYTES_BETWEEN_CHECKS: u64 = 1 << 20;
/// The most characters of the `zip` crate's message that an error quotes.
const LONGEST_CAUSE: usize = 120;

/// Returns the names of the members that begin in these bytes, which may be only the start of an
/// archive.
pub fn names_so_far(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    const NAME_LENGTH_AT: usize = 26;
    const NAME_AT: usize = 30;
    let bytes = if bytes.starts_with(MAGIC) { bytes } else { &[] };
    memmem::find_iter(bytes, MAGIC).filter_map(|start| {
        let (header, rest) = bytes[start..].split_at_checked(NAME_AT)?;
        Some(first_bytes(rest, u16_at(header, NAME_LENGTH_AT).into()))
    })
}

pub struct Archive<'a> {
    zip: zip::ZipArchive<Cursor<&'a [u8]>>,
    /// The size of the archive itself, and of every member that has been unpacked.
    bytes: usize,
}

impl<'a> Archive<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        match zip::ZipArchive::new(Cursor::new(bytes)) {
            Ok(zip) => Ok(Self { zip, bytes: bytes.len() }),
            Err(error) => Err(fault("the ZIP archive is cut short or damaged", error)),
        }
    }

    /// Returns the names of the members, in order.
    pub fn names(&self) -> Vec<Vec<u8>> {
        self.zip.file_names_raw().map(Vec::from).collect()
    }

    /// Returns the contents of a member. `name` must be one of [`Self::names`].
    pub fn unpack(&mut self, name: &[u8], sink: &Sink) -> Result<Vec<u8>> {
        let cause = format!("{} cannot be unpacked", quoted(name));
        let mut member = self.zip.get_by_raw_name(name).map_err(|error| fault(&cause, error))?;
        let within = |error: Error| error.within(quoted(name));
        sink.expansion().check(member.size()).map_err(within)?;
        let mut unpacked = Vec::new();
        loop {
            let read = member.by_ref().take(BYTES_BETWEEN_CHECKS).read_to_end(&mut unpacked);
            let count = read.map_err(|error| fault(&cause, error))?;
            if count == 0 {
                return Ok(unpacked);
            }
            self.bytes += count;
            sink.expansion().add(count as u64).map_err(within)?;
            sink.check_bytes(self.bytes)?;
        }
    }
}

pub fn fault(cause: &str, error: impl ToString) -> Error {
    Error::new(format!("{cause}: {}", excerpt(error.to_string().as_bytes(), LONGEST_CAUSE)))
}
