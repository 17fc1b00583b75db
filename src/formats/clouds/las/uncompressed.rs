//! LAS: point records of one length, one after another.

use super::header::{EVLR_USER, Header, is_extended_record};
use super::points::{PointReader, skip_to_points};
use crate::error::Result;
use crate::input::buffer::Input;
use crate::sink::{Sink, Threads, rows_per_piece, sample_size};

/// Reads the points, and returns how many were whole.
pub fn read(points: PointReader, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let header = points.header;
    let length = header.record_length;
    skip_to_points(header, input)?;
    let most = header.count.unwrap_or(u64::MAX);
    if let Some(wanted) = header.count.and_then(sample_size) {
        sink.sample(input, |file, sink| {
            sink.add_batch(points.sample(&file.rows(input.offset(), length, most, wanted)?))
        });
    }
    let with_room = header.points_room.map_or(u64::MAX, |room| room / length as u64);
    let mut whole = 0;
    let next = |_: &Sink| {
        if whole == with_room && is_at_extended_records(header, input)? {
            return Ok(None);
        }
        let end = if whole < with_room { most.min(with_room) } else { most };
        let records =
            input.take_rows(length, (end - whole).min(rows_per_piece(length) as u64) as usize)?;
        whole += records.as_ref().map_or(0, |records| records.len() / length) as u64;
        Ok(records)
    };
    sink.add_batches(Threads::for_rows(header.count.unwrap_or(0)), next, |records| {
        Ok(points.batch(&records))
    })?;
    Ok(whole)
}

/// Returns whether the points end here, where the header leaves no room for another.
#[cold]
fn is_at_extended_records(header: &Header, input: &mut Input) -> Result<bool> {
    if header.count.is_none() {
        return Ok(true);
    }
    let padding = (header.points_room.unwrap_or(0) % header.record_length as u64) as usize;
    let rest = input.peek(padding + EVLR_USER.end)?;
    Ok(rest.get(padding..).is_some_and(is_extended_record))
}
