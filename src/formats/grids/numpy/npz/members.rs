//! The arrays of an archive, which are unpacked a few rows at a time. A plain file is read where it
//! lies, so that neither the archive nor a cloud's array is ever held whole.

use super::super::array::Array;
use crate::error::{Error, Result};
use crate::formats::archive::fault;
use crate::input::buffer::Input;
use crate::input::seekable::Seekable;
use crate::sink::Sink;
use crate::text::{decode, quoted};
use std::cell::RefCell;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use zip::ZipArchive;
use zip::read::ZipFile;

pub const EXTENSION: &[u8] = b".npy";
const BYTES_BETWEEN_CHECKS: usize = 1 << 20;

pub enum Store<'a> {
    File(RefCell<Seekable>),
    Held(&'a [u8]),
}

impl Store<'_> {
    fn length(&self) -> u64 {
        match self {
            Self::File(file) => file.borrow().length,
            Self::Held(bytes) => bytes.len() as u64,
        }
    }

    pub fn held_bytes(&self) -> usize {
        match self {
            Self::File(_) => 0,
            Self::Held(bytes) => bytes.len(),
        }
    }
}

/// A place in a store. Each member that is being read has its own.
#[derive(Clone)]
struct Cursor<'a> {
    store: &'a Store<'a>,
    offset: u64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.store {
            Store::File(file) => file.borrow_mut().read_at(self.offset, buffer)?,
            Store::Held(bytes) => bytes.get(self.offset as usize..).unwrap_or(&[]).read(buffer)?,
        };
        self.offset += count as u64;
        Ok(count)
    }
}

impl Seek for Cursor<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let offset = match target {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(step) => self.offset.checked_add_signed(step),
            SeekFrom::End(step) => self.store.length().checked_add_signed(step),
        };
        self.offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.offset)
    }
}

pub struct Member<'a> {
    pub name: String,
    pub array: Array,
    /// Whether the archive states that the array is a field, so that its name means nothing else.
    pub is_a_result: bool,
    zip: ZipArchive<Cursor<'a>>,
    index: usize,
    header_bytes: u64,
    /// The size of the archive, if that is in memory.
    held_bytes: usize,
}

/// Returns the arrays that can be read, and what is wrong with the others.
pub fn list<'a>(store: &'a Store<'a>, sink: &Sink) -> Result<(Vec<Member<'a>>, Vec<Error>)> {
    // An archive that is held was counted as it was read.
    if let Store::File(_) = store {
        sink.expansion().note_read(store.length() as usize);
    }
    let mut zip = ZipArchive::new(Cursor { store, offset: 0 })
        .map_err(|error| fault("the ZIP archive is cut short or damaged", error))?;
    let files: Vec<Vec<u8>> = zip.file_names_raw().map(Vec::from).collect();
    let mut members = Vec::new();
    let mut faults = Vec::new();
    for (index, file) in files.iter().enumerate() {
        let Some(name) = file.strip_suffix(EXTENSION) else { continue };
        let within = |error: Error| error.within(format_args!("the array {}", quoted(name)));
        let entry = zip.by_index(index).map_err(|error| within(damaged(error)))?;
        let size = entry.size();
        let mut input = Input::new(Box::new(entry));
        let header = Array::read_header(&mut input);
        let header_bytes = input.offset();
        drop(input);
        sink.expansion().add(size).map_err(within)?;
        match header {
            Ok(array) if array.bytes as u64 <= size.saturating_sub(header_bytes) => {
                let (name, held_bytes) = (decode(name), store.held_bytes());
                let zip = zip.clone();
                members.push(Member {
                    name,
                    array,
                    is_a_result: false,
                    zip,
                    index,
                    header_bytes,
                    held_bytes,
                });
            }
            Ok(_) => return Err(within(too_short())),
            Err(error) if error.is_fatal() => return Err(within(error)),
            Err(error) => faults.push(within(error)),
        }
    }
    Ok((members, faults))
}

fn damaged(error: impl ToString) -> Error {
    fault("it cannot be unpacked", error)
}

fn too_short() -> Error {
    Error::new("it is shorter than its header says")
}

/// Removes and returns the member that `suits` and has the earliest of these names.
pub fn take_named<'a>(
    members: &mut Vec<Member<'a>>,
    names: &[&str],
    suits: impl Fn(&Array) -> bool,
) -> Option<Member<'a>> {
    let find = |name: &&str| members.iter().position(|it| it.is_named(name) && suits(&it.array));
    names.iter().find_map(find).map(|place| members.remove(place))
}

impl<'a> Member<'a> {
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn open(&mut self) -> Result<Rows<'_, 'a>> {
        let name = quoted(self.name.as_bytes());
        let within = |error: Error| error.within(format_args!("the array {name}"));
        let mut entry = self.zip.by_index(self.index).map_err(|error| within(damaged(error)))?;
        io::copy(&mut entry.by_ref().take(self.header_bytes), &mut io::sink())
            .map_err(|error| within(damaged(error)))?;
        Ok(Rows {
            array: &self.array,
            entry,
            data: Vec::new(),
            first: 0,
            unread_bytes: self.array.bytes,
            held_bytes: self.held_bytes,
            name,
        })
    }

    /// Hands `read` the array, and its data as it is unpacked.
    pub fn read<T>(&mut self, read: impl FnOnce(&Array, &mut Input) -> Result<T>) -> Result<T> {
        let Rows { array, entry, name, .. } = self.open()?;
        let input = &mut Input::new(Box::new(entry));
        // The checksum is tested by a read at the end.
        let outcome = read(array, input).and_then(|outcome| input.peek(1).and(Ok(outcome)));
        outcome.map_err(|error| error.within(format_args!("the array {name}")))
    }

    /// Returns all of the array's data.
    pub fn unpack(&mut self, sink: &Sink) -> Result<Vec<u8>> {
        let count = self.array.rows;
        let mut rows = self.open()?;
        rows.advance_to(0..count, 0, sink)?;
        Ok(rows.data)
    }
}

/// A member that is being read.
pub struct Rows<'m, 'a> {
    pub array: &'m Array,
    /// The rows from number `first` on.
    pub data: Vec<u8>,
    pub first: usize,
    entry: ZipFile<'m, Cursor<'a>>,
    unread_bytes: usize,
    held_bytes: usize,
    name: String,
}

impl Rows<'_, '_> {
    /// Unpacks the next rows in place of the last. An array that is kept column by column is
    /// unpacked whole. `held` is the memory that the caller holds.
    pub fn advance_to(&mut self, rows: Range<usize>, held: usize, sink: &Sink) -> Result<()> {
        let mut wanted = self.unread_bytes;
        if self.array.is_in_rows() {
            self.data.clear();
            self.first = rows.start;
            wanted = rows.len() * self.array.row_bytes();
        }
        while wanted > 0 {
            let step = wanted.min(BYTES_BETWEEN_CHECKS);
            self.unpack(step).map_err(|it| it.within(format_args!("the array {}", self.name)))?;
            wanted -= step;
            sink.check_bytes(held + self.held_bytes + self.data.len())?;
        }
        Ok(())
    }

    fn unpack(&mut self, count: usize) -> Result<()> {
        let read = self.entry.by_ref().take(count as u64).read_to_end(&mut self.data);
        if read.map_err(damaged)? < count {
            return Err(too_short());
        }
        self.unread_bytes -= count;
        // The checksum is tested by a read at the end.
        if self.unread_bytes == 0 {
            self.entry.read(&mut [0]).map_err(damaged)?;
        }
        Ok(())
    }

    /// Returns a value from the rows that were last unpacked.
    #[inline]
    pub fn value(&self, row: usize, column: usize) -> f64 {
        self.array.value(&self.data, row - self.first, &self.array.columns[column])
    }
}
