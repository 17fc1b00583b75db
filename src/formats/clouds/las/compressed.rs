//! LAZ: points that are compressed in chunks, each of which can be decoded alone.

use super::chunks::{Entry, LayeredChunk, TABLE_OFFSET_BYTES, Table, has_its_size, layer_count};
use super::header::{Header, is_extended_record};
use super::layered::PointDecoder;
use super::octree::{Node, top_nodes};
use super::points::{PointReader, skip_to_points};
use super::records::Records;
use super::recursion::DepthLimitedReader;
use crate::error::{Error, Result};
use crate::formats::guard::guarded;
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::scalar::u16_at;
use crate::input::seekable::Seekable;
use crate::limits::ELEMENTS;
use crate::sink::{Batch, Sink, Threads, rows_per_piece, sample_size};
use laz::laszip::CompressorType;
use laz::record::{
    LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor,
};
use laz::{DecompressionSelection, LazItem, LazItemType, LazVlr};
use rayon::prelude::*;
use std::io::Cursor;
use std::ops::Range;

/// The rough share of a load that goes to taking in the bytes, for the report of progress.
const READING_SHARE: f64 = 0.1;
/// The most chunks whose first points go into a sample.
const MOST_SAMPLED_CHUNKS: usize = 200;
/// The most points in a sample of an octree, unless its root has more.
const MOST_IN_AN_OCTREES_SAMPLE: u64 = 100_000;

/// The size, in pieces, of the largest chunk that is held whole. A larger one is decoded on the
/// reader's thread.
const MOST_PIECES_PER_CHUNK: usize = 8;

/// Reads the compressed points, and returns how many were whole.
pub fn read(
    points: PointReader,
    records: &Records,
    input: &mut Input,
    sink: &mut Sink,
) -> Result<u64> {
    let header = points.header;
    let Some(record) = &records.laszip else {
        let cause = "the points are compressed, but no record says how";
        return Err(Error::new(cause).at_byte(input.offset()));
    };
    let placed = |error: Error| error.at_byte(header.points_start);
    let decoder = guarded(|| Decoder::new(points, record))
        .unwrap_or_else(|| Err(damaged()))
        .map_err(placed)?;
    skip_to_points(header, input)?;
    if let Some(wanted) = header.count.and_then(sample_size) {
        sink.sample(input, |file, sink| {
            // The top of a small file's octree would be so much of it that it took longer to show.
            sink.add_batch(
                match records.copc.as_ref().filter(|_| wanted >= MOST_IN_AN_OCTREES_SAMPLE) {
                    Some(copc) => decoder.sample_of_octree(copc, file)?,
                    None => decoder.sample(file, wanted)?,
                },
            )
        });
    }
    let table = sink.seekable(input).and_then(|mut file| decoder.table_of(&mut file));
    if let Some(table) = table.filter(|table| decoder.can_stream(table)) {
        return decoder.stream(&table, input, sink).map_err(placed);
    }
    sink.note_share_done(READING_SHARE);
    let data = read_to_end(input, sink)?;
    decoder.read(data, sink).map_err(placed)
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

fn part_of(data: &[u8], range: Range<u64>) -> Option<&[u8]> {
    data.get(usize::try_from(range.start).ok()?..usize::try_from(range.end).ok()?)
}

/// A chunk whose extent is known, and how many of its points to take.
#[derive(Clone, Copy)]
struct Chunk<'a> {
    bytes: &'a [u8],
    points: u64,
}

struct Decoder<'a> {
    points: PointReader<'a>,
    vlr: LazVlr,
    /// The number of layers, or `None` for formats 0 to 5, which are compressed point by point.
    layers: Option<usize>,
    /// Whether the points are one run with no chunks and no table, as the first LASzip wrote them.
    is_one_run: bool,
}

impl<'a> Decoder<'a> {
    fn new(points: PointReader<'a>, laszip_record: &[u8]) -> Result<Self> {
        let vlr = LazVlr::from_buffer(laszip_record).map_err(refused)?;
        let item_bytes: usize = vlr.items().iter().map(|item| usize::from(item.size())).sum();
        if item_bytes != points.header.record_length || !vlr.items().iter().all(has_its_size) {
            return Err(Error::new(
                "the compression record does not match the length of the points",
            ));
        }
        let layers = vlr.items().iter().map(layer_count).sum();
        let is_one_run = u16_at(laszip_record, 0) == CompressorType::PointWise as u16;
        Ok(Self { points, vlr, layers, is_one_run })
    }

    /// Reads the points, and returns how many were whole. `data` is all of the file from where they
    /// start.
    fn read(&self, data: &[u8], sink: &mut Sink) -> Result<u64> {
        let header = self.points.header;
        if self.is_one_run {
            return self.read_sequentially(before_extended_records(header, data), ELEMENTS, sink);
        }
        let table = Table::find(header, &self.vlr, data.len() as u64, |it| {
            part_of(data, it).map(Into::into)
        });
        let end = table
            .as_ref()
            .map_or(before_extended_records(header, data).len(), |it| it.start as usize);
        let all_chunks = data.get(TABLE_OFFSET_BYTES..end).unwrap_or_default();
        let do_sizes_vary = self.vlr.uses_variable_size_chunks();
        let chunks = match (table, self.layers) {
            (Some(table), _) if do_sizes_vary => self.listed(&table, data)?,
            (_, Some(layers)) => self.scan_layered_chunks(all_chunks, layers),
            (None, None) if do_sizes_vary => {
                let cause = "the table of chunks is missing or damaged, and no point can be found without it";
                return Err(Error::new(cause).hint("the file may be cut short"));
            }
            // In a finished file only the header says where the last chunk ends.
            (Some(_), None) if header.count.is_none() => Vec::new(),
            (Some(table), None) if self.agrees_with(&table) => self.listed(&table, data)?,
            (_, None) => {
                return self.read_sequentially(all_chunks, self.vlr.chunk_size().into(), sink);
            }
        };
        self.read_chunks(chunks, sink)
    }

    fn table_of(&self, file: &mut Seekable) -> Option<Table> {
        let start = self.points.header.points_start;
        let length = file.length.saturating_sub(start);
        let fetch = |range: Range<u64>| {
            file.bytes(start + range.start, range.end - range.start).ok().map(Into::into)
        };
        Table::find(self.points.header, &self.vlr, length, fetch)
    }

    /// Returns whether the table is sound, and lists only chunks that can be held.
    fn can_stream(&self, table: &Table) -> bool {
        let (is_sound, largest) = match self.vlr.uses_variable_size_chunks() {
            true => {
                let largest = table.entries.iter().map(|entry| entry.points).max();
                (self.points.header.count == Some(table.points()), largest.unwrap_or(0))
            }
            false => (self.agrees_with(table), self.vlr.chunk_size().into()),
        };
        !self.is_one_run && is_sound && largest <= self.most_held()
    }

    fn most_held(&self) -> u64 {
        (MOST_PIECES_PER_CHUNK * self.piece_length()) as u64
    }

    /// Reads the chunks as they come, so that the file is never held. Returns the number of points.
    fn stream(&self, table: &Table, input: &mut Input, sink: &mut Sink) -> Result<u64> {
        input.skip(TABLE_OFFSET_BYTES as u64)?;
        let most = self.points.header.count.unwrap_or(ELEMENTS);
        let mut total = 0;
        let mut entries = table.entries.iter();
        let next = |sink: &Sink| {
            for entry in entries.by_ref() {
                let length = (entry.bytes.end - entry.bytes.start) as usize;
                sink.check_bytes(length)?;
                let bytes = input.take(length)?.ok_or_else(damaged)?;
                if entry.points > 0 || !self.vlr.uses_variable_size_chunks() {
                    let points =
                        self.chunk(bytes, entry).ok_or_else(damaged)?.points.min(most - total);
                    total += points;
                    return Ok(Some((bytes.to_vec(), points)));
                }
            }
            Ok(None)
        };
        let decode = |(bytes, points): (Vec<u8>, u64)| {
            Ok(self.points.batch(&self.records(Chunk { bytes: &bytes, points })?))
        };
        sink.add_batches(
            if table.entries.len() > 1 { Threads::All } else { Threads::Own },
            next,
            decode,
        )?;
        Ok(total)
    }

    fn sample_of_octree(&self, record: &[u8], file: &mut Seekable) -> Result<Batch> {
        let mut chunks = Vec::new();
        for Node { bytes, points } in top_nodes(record, file, MOST_IN_AN_OCTREES_SAMPLE)? {
            chunks.push((
                file.bytes(bytes.start, bytes.end - bytes.start)?,
                points.min(self.most_held()),
            ));
        }
        let decode =
            |(bytes, points): &(Vec<u8>, u64)| self.records(Chunk { bytes, points: *points });
        Ok(self.points.sample(&chunks.par_iter().map(decode).collect::<Result<Vec<_>>>()?.concat()))
    }

    /// Returns whether a table lists as many chunks of the usual size as the header's points fill.
    fn agrees_with(&self, table: &Table) -> bool {
        let size = u64::from(self.vlr.chunk_size());
        let filled =
            self.points.header.count.filter(|_| size > 0).map(|count| count.div_ceil(size));
        filled == Some(table.entries.len() as u64)
    }

    /// Returns the chunks that a table lists.
    fn listed<'d>(&self, table: &Table, data: &'d [u8]) -> Result<Vec<Chunk<'d>>> {
        let do_sizes_vary = self.vlr.uses_variable_size_chunks();
        // Layered chunks count their own points. For the others the header is the only check.
        let is_miscounted = self.points.header.count.is_some_and(|count| count != table.points());
        if do_sizes_vary && self.layers.is_none() && is_miscounted {
            return Err(Error::new(
                "the table of chunks and the header count different numbers of points",
            ));
        }
        let chunk = |entry: &Entry| self.chunk(part_of(data, entry.bytes.clone())?, entry);
        let filled = table.entries.iter().filter(|entry| !do_sizes_vary || entry.points > 0);
        filled.map(|entry| chunk(entry).ok_or_else(damaged)).collect()
    }

    fn chunk<'d>(&self, bytes: &'d [u8], entry: &Entry) -> Option<Chunk<'d>> {
        let usual = u64::from(self.vlr.chunk_size());
        let points = match self.layers {
            Some(layers) => {
                LayeredChunk::first_in(bytes, self.points.header.record_length, layers)?.points
            }
            None if self.vlr.uses_variable_size_chunks() => entry.points,
            None => usual,
        };
        Some(Chunk { bytes, points: points.min(usual) })
    }

    /// Finds the chunks of formats 6 to 10 without a table, since each says where it ends.
    fn scan_layered_chunks<'d>(&self, mut rest: &'d [u8], layers: usize) -> Vec<Chunk<'d>> {
        let usual = u64::from(self.vlr.chunk_size());
        let mut chunks = Vec::new();
        while let Some(chunk) =
            LayeredChunk::first_in(rest, self.points.header.record_length, layers)
        {
            chunks.push(Chunk { bytes: chunk.bytes, points: chunk.points.min(usual) });
            rest = &rest[chunk.bytes.len()..];
            let is_last = chunk.points != usual && !self.vlr.uses_variable_size_chunks();
            if is_last {
                break;
            }
        }
        chunks
    }

    /// Decodes the chunks, up to as many points as the header counts, and returns the number of
    /// points.
    fn read_chunks(&self, mut chunks: Vec<Chunk>, sink: &mut Sink) -> Result<u64> {
        let most = self.points.header.count.unwrap_or(ELEMENTS);
        let mut total = 0;
        for chunk in &mut chunks {
            chunk.points = chunk.points.min(most - total);
            total += chunk.points;
        }
        chunks.retain(|chunk| chunk.points > 0);
        if chunks.iter().any(|chunk| chunk.points > self.most_held()) {
            for chunk in chunks {
                self.decode(chunk, |records| sink.add_batch(self.points.batch(records)))?;
            }
            return Ok(total);
        }
        let threads = if chunks.len() > 1 { Threads::All } else { Threads::Own };
        let mut waiting = chunks.into_iter();
        let mut begun = 0;
        let next = |sink: &Sink| {
            sink.note_share_done(
                READING_SHARE + (1.0 - READING_SHARE) * begun as f64 / total.max(1) as f64,
            );
            Ok(waiting.next().inspect(|chunk| begun += chunk.points))
        };
        sink.add_batches(threads, next, |chunk| Ok(self.points.batch(&self.records(chunk)?)))?;
        Ok(total)
    }

    /// Returns the first few points of chunks from across the file.
    fn sample(&self, file: &mut Seekable, wanted: u64) -> Result<Batch> {
        let header = self.points.header;
        let entries = self.table_of(file).ok_or_else(damaged)?.entries;
        let mut fetch = |range: Range<u64>| {
            file.bytes(header.points_start + range.start, range.end - range.start)
        };

        let count = entries.len().min(MOST_SAMPLED_CHUNKS);
        let each = wanted / count.max(1) as u64;
        let mut chosen = Vec::new();
        for entry in
            (0..count).map(|place| &entries[place * (entries.len() - 1) / (count - 1).max(1)])
        {
            let Range { start, end } = entry.bytes;
            // In a chunk that is compressed point by point, the first points are in the first
            // bytes.
            let enough = if self.layers.is_some() {
                end
            } else {
                start + each * header.record_length as u64
            };
            chosen.push((fetch(start..end.min(enough))?, entry));
        }
        // A chunk that fails is most likely the last, which may have fewer points.
        let first_records = |(bytes, entry): &(Vec<u8>, &Entry)| {
            let chunk = self.chunk(bytes, entry)?;
            self.records(Chunk { points: chunk.points.min(each), ..chunk }).ok()
        };
        Ok(self
            .points
            .sample(&chosen.par_iter().filter_map(first_records).collect::<Vec<_>>().concat()))
    }

    /// Reads chunks of formats 0 to 5, each of which has `points_each` and begins where the last
    /// ends. Returns how many points were whole.
    fn read_sequentially(&self, mut rest: &[u8], points_each: u64, sink: &mut Sink) -> Result<u64> {
        let most = self.points.header.count.unwrap_or(ELEMENTS);
        let mut whole = 0;
        loop {
            let wanted = points_each.min(most - whole);
            let decompressor =
                SequentialPointRecordDecompressor::new(DepthLimitedReader::new(&mut rest));
            let found = self.run(decompressor, self.vlr.items(), wanted, |records| {
                sink.add_batch(self.points.batch(records))
            })?;
            whole += found;
            sink.note_share_done(READING_SHARE.max(whole as f64 / most as f64));
            if found < wanted || wanted == 0 {
                return Ok(whole);
            }
        }
    }

    fn records(&self, chunk: Chunk) -> Result<Vec<u8>> {
        let mut all = Vec::new();
        self.decode(chunk, |records| {
            all.extend(records);
            Ok(())
        })?;
        Ok(all)
    }

    /// Gives `take` the records, a piece at a time. Fails unless they are all there.
    fn decode(&self, chunk: Chunk, take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let found = match self.layers {
            Some(layers) => {
                let layered =
                    LayeredChunk::first_in(chunk.bytes, self.points.header.record_length, layers);
                let bytes = layered.ok_or_else(damaged)?.bytes;
                let mut decompressor = LayeredPointRecordDecompressor::new(Cursor::new(bytes));
                let (point, other_items) = self.layered_items()?;
                decompressor.add_field_decompressor(point);
                self.run(decompressor, other_items, chunk.points, take)?
            }
            None => {
                let mut bytes = chunk.bytes;
                self.run(
                    SequentialPointRecordDecompressor::new(DepthLimitedReader::new(&mut bytes)),
                    self.vlr.items(),
                    chunk.points,
                    take,
                )?
            }
        };
        if found == chunk.points { Ok(()) } else { Err(damaged()) }
    }

    /// Returns the decoder of the first item of formats 6 to 10, and the items that follow it.
    fn layered_items(&self) -> Result<(PointDecoder, &[LazItem])> {
        let is_point = |item: &LazItem| matches!(item.item_type(), LazItemType::Point14);
        let items = self.vlr.items().split_first();
        let items = items.filter(|(first, others)| is_point(first) && !others.iter().any(is_point));
        let known = items
            .and_then(|(first, others)| Some((PointDecoder::of_version(first.version())?, others)));
        known.ok_or_else(|| Error::new("the points are compressed in a way that is not known"))
    }

    /// Adds `items` to the decompressor, and decompresses `wanted` records for `take`. Returns how many
    /// there were, which is fewer if the data ends first.
    fn run<R>(
        &self,
        mut decompressor: impl RecordDecompressor<R>,
        items: &[LazItem],
        wanted: u64,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<u64> {
        let length = self.points.header.record_length;
        let set_up = guarded(|| decompressor.set_fields_from(&items.to_vec()));
        set_up.ok_or_else(damaged)?.map_err(refused)?;
        // Formats 6 to 10 keep these attributes in layers of their own, so they need not be decoded.
        let mut unused = DecompressionSelection::NIR | DecompressionSelection::WAVEPACKET;
        if self.points.attributes.is_empty() {
            unused |= DecompressionSelection::CLASSIFICATION
                | DecompressionSelection::INTENSITY
                | DecompressionSelection::GPS_TIME
                | DecompressionSelection::ALL_EXTRA_BYTES;
        }
        decompressor.set_selection(DecompressionSelection(DecompressionSelection::ALL & !unused));
        let mut records = Vec::new();
        let mut found = 0;
        while found < wanted {
            let piece = (wanted - found).min(self.piece_length() as u64) as usize;
            records.resize(piece * length, 0);
            let decode_piece = || {
                let each = records.chunks_exact_mut(length);
                each.map_while(|record| decompressor.decompress_next(record).ok()).count()
            };
            let whole = guarded(decode_piece).ok_or_else(damaged)?;
            take(&records[..whole * length])?;
            found += whole as u64;
            if whole < piece {
                break;
            }
        }
        Ok(found)
    }

    fn piece_length(&self) -> usize {
        rows_per_piece(self.points.header.record_length)
    }
}
