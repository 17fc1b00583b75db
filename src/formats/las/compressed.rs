//! LAZ: points that are compressed in chunks, each of which can be decoded alone. The chunks are
//! found here and not by the `laz` crate, which allocates whatever a table or a chunk claims.

use super::header::{Header, is_extended_record};
use super::records::Records;
use super::recursion::{Shallow, switches_endlessly};
use super::{PointReader, skip_to_points};
use crate::error::{Error, Result};
use crate::formats::guard::guarded;
use crate::formats::read_to_end;
use crate::input::buffer::Input;
use crate::input::scalar::{u16_at, u32_at, u64_at};
use crate::limits::ELEMENTS;
use crate::sink::Sink;
use laz::laszip::{ChunkTable, CompressorType};
use laz::record::{
    LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor,
};
use laz::{DecompressionSelection, LazItem, LazItemType, LazVlr};
use std::io::Cursor;

/// The chunks come after the offset of the table that lists them.
const TABLE_OFFSET_BYTES: usize = size_of::<u64>();
/// The table begins with its version and its number of chunks.
const TABLE_COUNT_AT: usize = 4;
const TABLE_HEADER_BYTES: usize = 8;
/// A chunk holds at least one whole record, but writers leave a few that are empty.
const MOST_EMPTY_CHUNKS: usize = 1 << 16;
/// Of a point's nine layers, the last.
const TIME_LAYER: usize = 8;
const WORD_BYTES: usize = size_of::<u32>();

/// Returns how many points were whole.
pub fn read(
    points: PointReader,
    records: Records,
    input: &mut Input,
    sink: &mut Sink,
) -> Result<u64> {
    let header = points.header;
    let Some(record) = records.laszip else {
        let cause = "the points are compressed, but no record says how";
        return Err(Error::new(cause).at_byte(input.offset()));
    };
    skip_to_points(header, input)?;
    let data = read_to_end(input, sink)?;
    let result = guarded(|| decompress(points, &record, data, sink));
    result.unwrap_or_else(|| Err(damaged())).map_err(|error| error.at_byte(header.points_start))
}

/// `data` is all of the file from where the points start.
fn decompress(
    points: PointReader,
    laszip_record: &[u8],
    data: &[u8],
    sink: &mut Sink,
) -> Result<u64> {
    let header = points.header;
    let vlr = LazVlr::from_buffer(laszip_record).map_err(refused)?;
    let item_bytes: usize = vlr.items().iter().map(|item| usize::from(item.size())).sum();
    if item_bytes != header.record_length || !vlr.items().iter().all(has_its_size) {
        return Err(Error::new("the compression record does not match the length of the points"));
    }
    let record = vec![0; header.record_length];
    let mut decoder = Decoder { header, points, vlr: &vlr, sink, record, whole: 0 };
    let layers: Option<usize> = vlr.items().iter().map(layer_count).sum();

    // The first LASzip wrote one run of points, with no chunks and no table.
    let is_one_run = u16_at(laszip_record, 0) == CompressorType::PointWise as u16;
    if is_one_run {
        decoder.pointwise(&mut before_extended_records(header, data), ELEMENTS)?;
        return Ok(decoder.whole);
    }
    let table = Table::find(header, &vlr, data);
    let chunks = match &table {
        Some(table) => table.chunks,
        None => before_extended_records(header, data).get(TABLE_OFFSET_BYTES..).unwrap_or_default(),
    };
    match (table, layers) {
        (Some(table), _) if vlr.uses_variable_size_chunks() => decoder.listed(&table, layers)?,
        (_, Some(layers)) => decoder.layered_in_turn(chunks, layers)?,
        (None, None) if vlr.uses_variable_size_chunks() => {
            let cause =
                "the table of chunks is missing or damaged, and no point can be found without it";
            return Err(Error::new(cause).hint("the file may be cut short"));
        }
        // In a finished file only the header says where the last chunk ends.
        (Some(_), None) if header.count.is_none() => {}
        (_, None) => decoder.pointwise_in_turn(chunks)?,
    }
    Ok(decoder.whole)
}

fn refused(error: laz::LasZipError) -> Error {
    Error::new(format!("cannot decompress the points: {error}"))
}

fn damaged() -> Error {
    Error::new("the compressed points are damaged")
}

fn before_extended_records<'a>(header: &Header, data: &'a [u8]) -> &'a [u8] {
    let split = header.points_room.and_then(|room| data.split_at_checked(room as usize));
    match split {
        Some((points, rest)) if is_extended_record(rest) => points,
        _ => data,
    }
}

/// A table of chunks whose lengths add up to just the bytes that come before it.
struct Table<'a> {
    entries: ChunkTable,
    chunks: &'a [u8],
}

impl<'a> Table<'a> {
    fn find(header: &Header, vlr: &LazVlr, data: &'a [u8]) -> Option<Self> {
        // A writer that cannot seek puts the table's offset at the very end instead.
        let offsets = [data.first_chunk::<TABLE_OFFSET_BYTES>()?, data.last_chunk()?];
        offsets.into_iter().find_map(|offset| {
            let start = u64_at(offset, 0).checked_sub(header.points_start)?;
            let (before, table) = data.split_at_checked(usize::try_from(start).ok()?)?;
            Self::parse(table, before.get(TABLE_OFFSET_BYTES..)?, vlr)
        })
    }

    fn parse(table: &[u8], chunks: &'a [u8], vlr: &LazVlr) -> Option<Self> {
        let count = u32_at(table.get(..TABLE_HEADER_BYTES)?, TABLE_COUNT_AT) as usize;
        if count > chunks.len() / vlr.items_size() as usize + MOST_EMPTY_CHUNKS {
            return None;
        }
        let read = || ChunkTable::read(&mut Cursor::new(table), vlr.uses_variable_size_chunks());
        let entries = guarded(read)?.ok()?;
        let lengths = entries.as_ref().iter().map(|entry| entry.byte_count);
        (lengths.fold(0, u64::saturating_add) == chunks.len() as u64)
            .then_some(Self { entries, chunks })
    }

    fn points(&self) -> u64 {
        self.entries.as_ref().iter().map(|entry| entry.point_count).fold(0, u64::saturating_add)
    }
}

/// The crate reads an item's true size whatever is stated, and would then take other bytes for the
/// sizes of the layers than those that were checked.
fn has_its_size(item: &LazItem) -> bool {
    let size = match item.item_type() {
        LazItemType::Point10 => 20,
        LazItemType::Point14 => 30,
        LazItemType::GpsTime | LazItemType::RGBNIR14 => 8,
        LazItemType::RGB12 | LazItemType::RGB14 => 6,
        LazItemType::WavePacket13 | LazItemType::WavePacket14 => 29,
        LazItemType::Byte(count) | LazItemType::Byte14(count) => count,
    };
    item.size() == size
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

/// A chunk of formats 6 to 10 that is all there.
struct LayeredChunk<'a> {
    bytes: &'a [u8],
    times: &'a [u8],
    points: u64,
}

impl<'a> LayeredChunk<'a> {
    /// A chunk is its first point, its count, the size of each layer, and then the layers.
    fn first_in(data: &'a [u8], record_length: usize, layers: usize) -> Option<Self> {
        let sizes_at = record_length + WORD_BYTES;
        let layers_at = sizes_at + layers * WORD_BYTES;
        let sizes = data.get(sizes_at..layers_at)?.chunks(WORD_BYTES);
        let start_of = |layer: usize| {
            let before = sizes.clone().take(layer).map(|size| u32_at(size, 0) as usize);
            before.fold(layers_at, usize::saturating_add)
        };
        let bytes = data.get(..start_of(layers))?;
        let times = &bytes[start_of(TIME_LAYER)..start_of(TIME_LAYER + 1)];
        let points = u64::from(u32_at(data, record_length));
        (points > 0).then_some(Self { bytes, times, points })
    }
}

struct Decoder<'a, 'b> {
    header: &'a Header,
    points: PointReader<'a>,
    vlr: &'a LazVlr,
    sink: &'a mut Sink<'b>,
    record: Vec<u8>,
    whole: u64,
}

impl Decoder<'_, '_> {
    fn points_left(&self) -> u64 {
        self.header.count.unwrap_or(ELEMENTS) - self.whole
    }

    /// Chunks of varying size, as their table lists them.
    fn listed(&mut self, table: &Table, layers: Option<usize>) -> Result<()> {
        // Layered chunks count their own points. For the others the header is the only check.
        if layers.is_none() && self.header.count.is_some_and(|count| count != table.points()) {
            return Err(Error::new(
                "the table of chunks and the header count different numbers of points",
            ));
        }
        let mut rest = table.chunks;
        for entry in table.entries.as_ref() {
            let mut bytes = rest.split_off(..entry.byte_count as usize).ok_or_else(damaged)?;
            if entry.point_count == 0 {
                continue;
            }
            if let Some(layers) = layers {
                let chunk = LayeredChunk::first_in(bytes, self.header.record_length, layers);
                self.layered(&chunk.ok_or_else(damaged)?)?;
            } else if !self.pointwise(&mut bytes, entry.point_count)? {
                return Err(damaged());
            }
        }
        Ok(())
    }

    /// Chunks of formats 6 to 10, each of which says where it ends.
    fn layered_in_turn(&mut self, mut rest: &[u8], layers: usize) -> Result<()> {
        let usual_points = u64::from(self.vlr.chunk_size());
        while self.points_left() > 0
            && let Some(chunk) = LayeredChunk::first_in(rest, self.header.record_length, layers)
        {
            self.layered(&chunk)?;
            rest = &rest[chunk.bytes.len()..];
            let is_last = chunk.points != usual_points && !self.vlr.uses_variable_size_chunks();
            if is_last {
                break;
            }
        }
        Ok(())
    }

    /// Chunks of formats 0 to 5 that are all of one size, each beginning where the last ends.
    fn pointwise_in_turn(&mut self, mut rest: &[u8]) -> Result<()> {
        let points = u64::from(self.vlr.chunk_size());
        while self.points_left() > 0 && self.pointwise(&mut rest, points)? {}
        Ok(())
    }

    fn layered(&mut self, chunk: &LayeredChunk) -> Result<()> {
        if switches_endlessly(chunk.times) {
            return Err(damaged());
        }
        let decompressor = LayeredPointRecordDecompressor::new(Cursor::new(chunk.bytes));
        let points = chunk.points.min(self.vlr.chunk_size().into());
        if self.decode(decompressor, points)? { Ok(()) } else { Err(damaged()) }
    }

    /// Moves `bytes` past the chunk. False if they end first.
    fn pointwise(&mut self, bytes: &mut &[u8], points: u64) -> Result<bool> {
        self.decode(SequentialPointRecordDecompressor::new(Shallow::new(bytes)), points)
    }

    /// False if the data ends first.
    fn decode<R>(
        &mut self,
        mut decompressor: impl RecordDecompressor<R>,
        points: u64,
    ) -> Result<bool> {
        decompressor.set_fields_from(self.vlr.items()).map_err(refused)?;
        decompressor.set_selection(DecompressionSelection::all());
        for _ in 0..points.min(self.points_left()) {
            if decompressor.decompress_next(&mut self.record).is_err() {
                return Ok(false);
            }
            self.points.add(&self.record, self.sink)?;
            self.whole += 1;
        }
        Ok(true)
    }
}
