//! The unwrapping of input: compression, byte-order marks and UTF-16. What comes out is read as
//! bytes, so UTF-8 and Latin-1 need no conversion until a name or a label is shown.

use super::buffer::{Input, UTF8_MARK, first_bytes};
use super::compression::{Compression, OtherBytes};
use super::expansion::Expansion;
use super::source::Source;
use crate::error::Result;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most layers of compression. A compressed file is easily compressed again in transit.
const MOST_LAYERS: usize = 2;
/// The fewest bytes that tell UTF-16 with no mark, which are two characters.
const LEAST_UTF16_BYTES: usize = 4;
/// The most bytes that are tested for UTF-16 with no mark, which are a line or two.
const MOST_UTF16_BYTES: usize = 200;
/// The least share of plain characters in UTF-16 with no mark. A title may hold some accents, but
/// geometry is written in ASCII.
const LEAST_ASCII_PERCENT: usize = 90;

/// Opens an input, and unwraps any compression and encoding. `progress` counts the bytes that
/// `reader` has given.
pub fn open<'a>(reader: Box<dyn Read + 'a>, progress: &'a AtomicU64) -> Result<Input<'a>> {
    open_within(reader, progress, &Arc::default())
}

/// Opens an input as [`open`] does, and holds it to a limit that it shares with other decoders.
pub fn open_within<'a>(
    reader: Box<dyn Read + 'a>,
    progress: &'a AtomicU64,
    expansion: &Arc<Expansion>,
) -> Result<Input<'a>> {
    let mut input = open_raw(reader, progress, expansion)?;
    for _ in 0..MOST_LAYERS {
        if let Some(compression) = find_compression(&mut input)? {
            let reader = compression.decoder(input.into_reader());
            input = Input::new(Box::new(Inflated {
                reader,
                compression,
                expansion: expansion.clone(),
                failure: None,
            }));
        }
    }
    if let Some(encoding) = utf16_encoding(input.peek(LEAST_UTF16_BYTES)?) {
        let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        let reader = builder.encoding(Some(encoding)).build(input.into_reader());
        input = Input::new(Box::new(reader));
    }
    if input.peek(UTF8_MARK.len())?.starts_with(UTF8_MARK) {
        input.consume(UTF8_MARK.len());
    }
    Ok(input)
}

/// Opens an input of bare numbers, whose first bytes could pass for any signature.
pub fn open_raw<'a>(
    reader: Box<dyn Read + 'a>,
    progress: &'a AtomicU64,
    expansion: &Arc<Expansion>,
) -> Result<Input<'a>> {
    Ok(Input::verbatim(Box::new(Counted { reader, progress, expansion: expansion.clone() })))
}

fn find_compression(input: &mut Input) -> Result<Option<Compression>> {
    for (magic, compression) in Compression::MAGICS {
        if input.starts_with(magic)? {
            return Ok(Some(compression));
        }
    }
    Ok(None)
}

/// Reads a whole text file, such as a flight.
pub fn read_text(source: &Source) -> Result<String> {
    read_lines(source).map_err(|error| error.in_source(&source.name()))
}

fn read_lines(source: &Source) -> Result<String> {
    let progress = AtomicU64::new(0);
    let mut input = open(source.open()?, &progress)?;
    let mut text = Vec::new();
    while let Some(line) = input.line()? {
        text.extend(line.text);
        if line.is_ended {
            text.push(b'\n');
        }
    }
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// Detects UTF-16 by its byte-order mark, or else by ASCII text's zero in every other byte.
fn utf16_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] => Some(UTF_16BE),
        _ if is_utf16_text(head, u16::from_le_bytes) => Some(UTF_16LE),
        _ if is_utf16_text(head, u16::from_be_bytes) => Some(UTF_16BE),
        _ => None,
    }
}

fn is_utf16_text(head: &[u8], code_unit: fn([u8; 2]) -> u16) -> bool {
    let (pairs, _) = first_bytes(head, MOST_UTF16_BYTES).as_chunks::<2>();
    let is_plain = |unit: &u16| matches!(u8::try_from(*unit), Ok(b'\t'..=b'\r' | b' '..));
    let plain = pairs.iter().copied().map(code_unit).filter(is_plain).count();
    head.len() >= LEAST_UTF16_BYTES && plain * 100 >= pairs.len() * LEAST_ASCII_PERCENT
}

struct Counted<'a> {
    reader: Box<dyn Read + 'a>,
    progress: &'a AtomicU64,
    expansion: Arc<Expansion>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.progress.fetch_add(count as u64, Ordering::Relaxed);
        self.expansion.note_read(count);
        Ok(count)
    }
}

struct Inflated<R> {
    reader: R,
    compression: Compression,
    expansion: Arc<Expansion>,
    /// The error that the decoder failed with. It is then in no state to go on, and may panic if it
    /// is asked to.
    failure: Option<(io::ErrorKind, String)>,
}

impl<R: Read> Read for Inflated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some((kind, cause)) = &self.failure {
            return Err(io::Error::new(*kind, cause.clone()));
        }
        let outcome = self.inflate(buffer);
        let is_failure =
            |it: &&io::Error| it.kind() != io::ErrorKind::Interrupted && !OtherBytes::is(it);
        let failure = outcome.as_ref().err().filter(is_failure);
        self.failure = failure.map(|error| (error.kind(), error.to_string()));
        outcome
    }
}

impl<R: Read> Inflated<R> {
    fn inflate(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => io::Error::other(format!(
                "the {} data is damaged: {error}",
                self.compression.name()
            )),
            _ => error,
        })?;
        self.expansion.add(count as u64).map_err(|error| io::Error::other(error.brief()))?;
        Ok(count)
    }
}
