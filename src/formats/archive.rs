//! A ZIP archive in memory, whose members are unpacked within the budget and the limit on
//! expansion.

use crate::error::{Error, Result};
use crate::input::buffer::{Input, first_bytes};
use crate::input::scalar::{u16_at, u32_at};
use crate::sink::Sink;
use crate::text::{excerpt, quoted};
use memchr::memmem;
use std::io::{Cursor, Read};

pub const MAGIC: &[u8] = b"PK\x03\x04";
/// The start and the length of the record that ends an archive.
const END_MAGIC: &[u8] = b"PK\x05\x06";
const END_BYTES: usize = 22;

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

/// Waits until a whole archive has arrived, and returns its length. One that has no end is as
/// long as the input.
pub fn wait_for_end(input: &mut Input, sink: &Sink) -> Result<usize> {
    let mut searched = 0;
    loop {
        let bytes = input.buffered();
        let mut places = memmem::find_iter(&bytes[searched..], END_MAGIC).map(|it| searched + it);
        if let Some(length) = places.find_map(|place| length_if_ended_at(bytes, place)) {
            return Ok(input.peek(length)?.len().min(length));
        }
        searched = bytes.len().saturating_sub(END_BYTES);
        sink.check_bytes(bytes.len())?;
        if !input.read_more()? {
            return Ok(input.buffered().len());
        }
    }
}

/// Returns the archive's length, if its last record is at this place. A member's data may hold the
/// same four bytes by chance, but not just after a directory.
fn length_if_ended_at(bytes: &[u8], place: usize) -> Option<usize> {
    const DIRECTORY_BYTES_AT: usize = 12;
    const COMMENT_BYTES_AT: usize = 20;
    const ZIP64_LOCATOR_BYTES: usize = 20;

    let record = bytes[place..].get(..END_BYTES)?;
    let comes_before = |distance: usize, magic: &[u8]| {
        place.checked_sub(distance).is_some_and(|start| bytes[start..].starts_with(magic))
    };
    let is_the_end = comes_before(u32_at(record, DIRECTORY_BYTES_AT) as usize, b"PK\x01\x02")
        || comes_before(ZIP64_LOCATOR_BYTES, b"PK\x06\x07");
    is_the_end.then(|| place + END_BYTES + usize::from(u16_at(record, COMMENT_BYTES_AT)))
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
