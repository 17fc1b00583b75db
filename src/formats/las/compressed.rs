//! LAZ: points that are compressed in chunks, each of which can be decoded alone.

use super::header::Header;
use super::{add_point, skip_to_points};
use crate::error::{Error, Result};
use crate::formats::read_to_end;
use crate::input::buffer::Input;
use crate::input::scalar::{u16_at, u32_at};
use crate::sink::Sink;
use laz::{LasZipDecompressor, LazItem, LazItemType, LazVlr};
use std::cell::Cell;
use std::io::{self, Read, Seek};

// The header of a variable-length record.
const VLR_HEADER_BYTES: usize = 54;
const VLR_USER_AT: usize = 2;
const VLR_LENGTH_AT: usize = 20;

/// The chunks come after the offset of the table that lists them.
const TABLE_OFFSET_BYTES: usize = 8;
const WORD_BYTES: usize = size_of::<u32>();

/// Returns how many points were whole.
pub fn read(header: &Header, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let record = find_laszip_record(header, input)?;
    skip_to_points(header, input)?;
    let data = read_to_end(input, sink)?;
    guarded(|| decompress(header, &record, data, sink))
        .map_err(|error| error.at_byte(header.points_start))
}

/// The variable-length record that says how the points are compressed.
fn find_laszip_record(header: &Header, input: &mut Input) -> Result<Vec<u8>> {
    for _ in 0..header.vlr_count {
        let Some(vlr_header) = input.take(VLR_HEADER_BYTES)? else { break };
        let is_wanted = vlr_header[VLR_USER_AT..].starts_with(LazVlr::USER_ID.as_bytes());
        let length = usize::from(u16_at(vlr_header, VLR_LENGTH_AT));
        if let Some(record) = input.take(length)?
            && is_wanted
        {
            return Ok(record.to_vec());
        }
    }
    Err(Error::new("the points are compressed, but no record says how").at_byte(input.offset()))
}

fn decompress(header: &Header, record: &[u8], data: &[u8], sink: &mut Sink) -> Result<u64> {
    let vlr = LazVlr::from_buffer(record).map_err(refused)?;
    let item_bytes: usize = vlr.items().iter().map(|item| usize::from(item.size())).sum();
    if item_bytes != header.record_length {
        return Err(Error::new("the compression record does not match the length of the points"));
    }
    let most = whole_in_layers(data, &vlr).unwrap_or(u64::MAX).min(header.count.unwrap_or(0));
    let mut decompressor = LasZipDecompressor::new(Unseekable(data), vlr).map_err(refused)?;
    let mut record = vec![0; header.record_length];
    let mut whole = 0;
    while whole < most && decompressor.decompress_one(&mut record).is_ok() {
        add_point(header, &record, sink)?;
        whole += 1;
    }
    Ok(whole)
}

fn refused(error: laz::LasZipError) -> Error {
    Error::new(format!("cannot decompress the points: {error}"))
}

/// How many layers an item of formats 6 to 10 is compressed in. The older items have none.
fn layer_count(item: &LazItem) -> Option<usize> {
    match item.item_type() {
        LazItemType::Point14 => Some(9),
        LazItemType::RGB14 | LazItemType::WavePacket14 => Some(1),
        LazItemType::RGBNIR14 => Some(2),
        LazItemType::Byte14(count) => Some(usize::from(count)),
        _ => None,
    }
}

/// For the layered compression of formats 6 to 10, how many points lie in chunks that are really
/// there. The decompressor allocates whatever a chunk claims, so it is shown no others.
fn whole_in_layers(data: &[u8], vlr: &LazVlr) -> Option<u64> {
    let layers = vlr.items().iter().map(layer_count).sum::<Option<usize>>()?;
    // A chunk is its first point, its count, the size of each layer, and then the layers.
    let count_at = vlr.items_size() as usize;
    let sizes_at = count_at + WORD_BYTES;
    let layers_at = sizes_at + layers * WORD_BYTES;
    let mut start = TABLE_OFFSET_BYTES;
    let mut whole = 0;
    while let Some(head) = data.get(start..start + layers_at) {
        let sizes = head[sizes_at..].chunks(WORD_BYTES).map(|size| u32_at(size, 0) as usize);
        start += layers_at + sizes.sum::<usize>();
        let count = u32_at(head, count_at);
        if start > data.len() || count == 0 {
            break;
        }
        whole += u64::from(count.min(vlr.chunk_size()));
        if count != vlr.chunk_size() && !vlr.uses_variable_size_chunks() {
            break;
        }
    }
    Some(whole)
}

/// Without seeking, the decompressor does without the chunk table, whose size it would trust.
struct Unseekable<'a>(&'a [u8]);

impl Read for Unseekable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Unseekable<'_> {
    fn seek(&mut self, _: io::SeekFrom) -> io::Result<u64> {
        Err(io::Error::other("chunks of varying size are supported only for point formats 6 to 10"))
    }
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread will be turned into an error, and so should not be reported.
pub fn is_guarded_panic() -> bool {
    IS_GUARDED.get()
}

/// The decompressor indexes its tables by what it decodes, and panics on some damaged data.
fn guarded<T>(decompress: impl FnOnce() -> Result<T>) -> Result<T> {
    IS_GUARDED.set(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decompress));
    IS_GUARDED.set(false);
    result.unwrap_or_else(|_| Err(Error::new("the compressed points are damaged")))
}
