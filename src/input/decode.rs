//! Unwrapping input: gzip, byte-order marks and UTF-16. What comes out is read as bytes, so UTF-8
//! and Latin-1 need no conversion until a name or a label is shown.

use super::source::Source;
use crate::error::Error;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::limits::{DECOMPRESSED_BYTES, DECOMPRESSION_GRACE, DECOMPRESSION_RATIO};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};

pub fn open<'a>(reader: Box<dyn Read + 'a>, progress: &'a AtomicU64) -> Result<Input<'a>> {
    let mut input = Input::new(Box::new(Counted { reader, progress }));
    // Twice, because a `.gz` is easily compressed again in transit.
    for _ in 0..2 {
        if input.peek(2)?.starts_with(&[0x1f, 0x8b]) {
            let reader = flate2::read::MultiGzDecoder::new(input.into_reader());
            input = Input::new(Box::new(Inflated { reader, compressed: progress, total: 0 }));
        }
    }
    if let Some(encoding) = utf16(input.peek(4)?) {
        let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        input = Input::new(Box::new(builder.encoding(Some(encoding)).build(input.into_reader())));
    }
    if input.peek(3)?.starts_with(b"\xef\xbb\xbf") {
        input.consume(3);
    }
    Ok(input)
}

/// A whole text file, such as a flight.
pub fn read_text(source: &Source) -> Result<String> {
    let read = || {
        let progress = AtomicU64::new(0);
        let mut input = open(source.open()?, &progress)?;
        let mut text = Vec::new();
        while let Some(line) = input.line()? {
            text.extend(line.text);
            text.extend(line.is_ended.then_some(b'\n'));
        }
        Ok(String::from_utf8_lossy(&text).into_owned())
    };
    read().map_err(|error: Error| error.in_source(&source.name()))
}

/// By the mark, or else by ASCII text's zero in every other byte.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let pairs = head[..head.len().min(200)].as_chunks::<2>().0;
    let is_text = |low: usize| {
        let ascii =
            pairs.iter().filter(|pair| pair[1 - low] == 0 && matches!(pair[low], 9..=13 | 32..));
        pairs.len() >= 2 && ascii.count() * 10 >= pairs.len() * 9
    };
    match head {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if is_text(0) => Some(UTF_16LE),
        _ => is_text(1).then_some(UTF_16BE),
    }
}

struct Counted<'a> {
    reader: Box<dyn Read + 'a>,
    progress: &'a AtomicU64,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.progress.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

struct Inflated<'a, R> {
    reader: R,
    compressed: &'a AtomicU64,
    total: u64,
}

impl<R: Read> Read for Inflated<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged: {error}"))
            }
            _ => error,
        })?;
        self.total += count as u64;
        let plausible =
            DECOMPRESSION_GRACE.max(self.compressed.load(Ordering::Relaxed) * DECOMPRESSION_RATIO);
        if self.total > plausible.min(DECOMPRESSED_BYTES) {
            return Err(io::Error::other(format!(
                "over the limit on decompressed size: {} GiB, or {DECOMPRESSION_RATIO} times the compressed size; unpack it with zcat if it is real",
                DECOMPRESSED_BYTES >> 30
            )));
        }
        Ok(count)
    }
}
