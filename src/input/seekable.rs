//! Bytes from places that are spread across a file.

use super::source::Source;
use crate::error::Result;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

/// The number of places that a sample is taken from. It is enough to show a scan's whole extent,
/// and few enough seeks for a disk that spins.
const PLACES: u64 = 512;

const BUFFER_BYTES: usize = 1 << 16;

/// A reader that keeps its buffer when it seeks to a place within it.
struct Buffered {
    reader: BufReader<File>,
    position: u64,
}

impl Read for Buffered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|count| self.position += *count as u64)
    }
}

impl Seek for Buffered {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(place) => {
                self.reader.seek_relative(place.wrapping_sub(self.position).cast_signed())?;
                place
            }
            _ => self.reader.seek(to)?,
        };
        Ok(self.position)
    }
}

pub struct Seekable {
    file: File,
    pub length: u64,
}

impl Seekable {
    /// Opens the source, or returns `None` if it is not a plain file.
    pub fn open(source: &Source) -> Option<Self> {
        let length = source.length()?;
        Some(Self { file: File::open(source.path()?).ok()?, length })
    }

    /// Reads `count` bytes from `start` on, or fewer if the file ends first.
    pub fn bytes(&mut self, start: u64, count: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count.min(self.length.saturating_sub(start)) as usize);
        self.file.seek(SeekFrom::Start(start))?;
        self.file.by_ref().take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Returns a reader from the start of the file.
    pub fn rewound(&mut self) -> Result<impl Read> {
        self.file.rewind()?;
        Ok(&self.file)
    }

    /// Returns a reader for whoever seeks before every small read.
    pub fn buffered(mut self) -> Result<impl Read + Seek> {
        self.file.rewind()?;
        Ok(Buffered { reader: BufReader::with_capacity(BUFFER_BYTES, self.file), position: 0 })
    }

    /// Reads some bytes from `start` on, as [`Read::read`] does.
    pub fn read_at(&mut self, start: u64, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.file.seek(SeekFrom::Start(start))?;
        self.file.read(buffer)
    }

    /// Reads about `wanted` of the `count` rows that begin at `start`, or of as many as there are.
    pub fn rows(
        &mut self,
        start: u64,
        row_bytes: usize,
        count: u64,
        wanted: u64,
    ) -> Result<Vec<u8>> {
        let row_bytes = row_bytes as u64;
        let count = count.min(self.length.saturating_sub(start) / row_bytes);
        let run = wanted.min(count) / PLACES;
        let mut rows = Vec::new();
        for first in places(count - run) {
            rows.extend(self.bytes(start + first * row_bytes, run * row_bytes)?);
        }
        rows.truncate(rows.len() - rows.len() % row_bytes as usize);
        Ok(rows)
    }

    /// Reads the whole lines in about `wanted` of the bytes from `start` on. A line must begin at
    /// `start`.
    pub fn lines(&mut self, start: u64, wanted: u64) -> Result<Vec<u8>> {
        let run = wanted / PLACES;
        let mut lines = Vec::new();
        for offset in places(self.length.saturating_sub(start + run)) {
            let bytes = self.bytes(start + offset, run)?;
            let after = |ending: Option<usize>| ending.map_or(0, |at| at + 1);
            let first = if offset == 0 { 0 } else { after(memchr::memchr(b'\n', &bytes)) };
            lines.extend(&bytes[first..after(memchr::memrchr(b'\n', &bytes))]);
        }
        Ok(lines)
    }
}

/// Returns places from 0 to `last`. Each but the ends is moved by an irrational share of a step, so
/// that they do not fall in step with a scanner's sweeps.
fn places(last: u64) -> impl Iterator<Item = u64> {
    const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;
    let steps = |place: u64| place as f64 + (place as f64 * GOLDEN_SECTION).fract() / 2.0;
    (0..PLACES)
        .map(move |place| ((steps(place) / (PLACES - 1) as f64 * last as f64) as u64).min(last))
}
