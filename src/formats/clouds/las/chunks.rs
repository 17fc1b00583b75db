//! The places of a LAZ file's chunks. They are found here and not by the `laz` crate, which
//! allocates whatever a table or a chunk claims.

use super::header::Header;
use super::layered::LAYERS;
use crate::formats::guard::guarded;
use crate::input::scalar::{u32_at, u64_at};
use laz::laszip::ChunkTable;
use laz::{LazItem, LazItemType, LazVlr};
use std::borrow::Cow;
use std::io::Cursor;
use std::ops::Range;

/// The size of the table's offset, which comes before the chunks.
pub const TABLE_OFFSET_BYTES: usize = size_of::<u64>();
/// The offset of the number of chunks in the table, after its version.
const TABLE_COUNT_AT: usize = 4;
const TABLE_HEADER_BYTES: usize = 8;
/// The most of a table that is fetched. It is enough for millions of chunks, and spares fetching
/// what follows the table.
const MOST_TABLE_BYTES: u64 = 16 << 20;
/// The allowance for empty chunks. A chunk holds at least one whole record, but writers leave a few
/// that are empty.
const MOST_EMPTY_CHUNKS: u64 = 1 << 16;
const WORD_BYTES: usize = size_of::<u32>();

/// A table of chunks whose lengths add up to just the bytes that come before it.
pub struct Table {
    pub entries: Vec<Entry>,
    /// The offset of the table from the start of the points, which is where the chunks end.
    pub start: u64,
}

#[derive(Clone)]
pub struct Entry {
    /// The chunk's bytes, counted from the start of the points.
    pub bytes: Range<u64>,
    /// The chunk's number of points, or zero unless chunks vary in size.
    pub points: u64,
}

impl Table {
    /// Finds and reads the table. `length` counts the bytes from where the points start, and
    /// `fetch` gives some of them.
    pub fn find<'a>(
        header: &Header,
        vlr: &LazVlr,
        length: u64,
        mut fetch: impl FnMut(Range<u64>) -> Option<Cow<'a, [u8]>>,
    ) -> Option<Self> {
        let offset_bytes = TABLE_OFFSET_BYTES as u64;
        // A writer that cannot seek puts the table's offset at the very end instead.
        [0, length.checked_sub(offset_bytes)?].into_iter().find_map(|at| {
            let offset =
                fetch(at..at + offset_bytes).filter(|bytes| bytes.len() == TABLE_OFFSET_BYTES)?;
            let start = u64_at(&offset, 0)
                .checked_sub(header.points_start)
                .filter(|start| *start < length)?;
            Self::parse(&fetch(start..length.min(start + MOST_TABLE_BYTES))?, start, vlr)
        })
    }

    fn parse(table: &[u8], start: u64, vlr: &LazVlr) -> Option<Self> {
        let count = u64::from(u32_at(table.get(..TABLE_HEADER_BYTES)?, TABLE_COUNT_AT));
        if count > start / vlr.items_size() + MOST_EMPTY_CHUNKS {
            return None;
        }
        let read = || ChunkTable::read(&mut Cursor::new(table), vlr.uses_variable_size_chunks());
        let mut end = TABLE_OFFSET_BYTES as u64;
        let mut entries = Vec::new();
        for stated in guarded(read)?.ok()?.as_ref() {
            let bytes = end..end.checked_add(stated.byte_count)?;
            end = bytes.end;
            entries.push(Entry { bytes, points: stated.point_count });
        }
        (end == start).then_some(Self { entries, start })
    }

    pub fn points(&self) -> u64 {
        self.entries.iter().map(|entry| entry.points).fold(0, u64::saturating_add)
    }
}

/// Returns whether an item states the size that its type has. The crate reads the true size
/// whatever is stated, and would then take the layers' sizes from other bytes than those that were
/// checked.
pub fn has_its_size(item: &LazItem) -> bool {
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

/// Returns how many layers an item of formats 6 to 10 is compressed in. The older items have none.
pub fn layer_count(item: &LazItem) -> Option<usize> {
    match item.item_type() {
        LazItemType::Point14 => Some(LAYERS),
        LazItemType::RGB14 | LazItemType::WavePacket14 => Some(1),
        LazItemType::RGBNIR14 => Some(2),
        LazItemType::Byte14(count) => Some(usize::from(count)),
        _ => None,
    }
}

/// A chunk of formats 6 to 10 that is all there.
pub struct LayeredChunk<'a> {
    pub bytes: &'a [u8],
    pub points: u64,
}

impl<'a> LayeredChunk<'a> {
    /// Returns the chunk at the start of `data`. A chunk is its first point, its count, the size of
    /// each layer, and then the layers.
    pub fn first_in(data: &'a [u8], record_length: usize, layers: usize) -> Option<Self> {
        let sizes_at = record_length + WORD_BYTES;
        let layers_at = sizes_at + layers * WORD_BYTES;
        let sizes = data.get(sizes_at..layers_at)?.chunks(WORD_BYTES);
        let sizes = sizes.map(|size| u32_at(size, 0) as usize);
        let bytes = data.get(..sizes.fold(layers_at, usize::saturating_add))?;
        let points = u64::from(u32_at(data, record_length));
        (points > 0).then_some(Self { bytes, points })
    }
}
