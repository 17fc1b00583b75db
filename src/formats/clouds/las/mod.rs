//! LAS and LAZ. The header and records are read by hand because the `las` crate must seek, which a
//! pipe cannot, and refuses a file that is still being written. The `laz` crate decompresses.

mod attributes;
mod chunks;
mod compressed;
mod header;
mod records;
mod recursion;

pub use header::is_compressed;

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::Scalar;
use crate::scene::{Color, ColorRange, Units};
use crate::sink::{Batch, Sink, Threads, rows_a_piece, sample_size};
use crate::space::Vec3;
use attributes::Attributes;
use header::{EVLR_USER, Header, is_extended_record};
use records::Records;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let header = Header::read(input)?;
    let records = Records::read(&header, input)?;
    if records.is_geographic {
        sink.hints.axes.units = Units::Degrees;
    }
    let attributes = Attributes::of(&header, &records.extra_bytes);
    let points = PointReader { header: &header, attributes: &attributes };
    let whole = if header.is_compressed {
        compressed::read(points, records, input, sink)?
    } else {
        read_points(points, input, sink)?
    };
    match header.count {
        Some(stated) if whole < stated => sink.warn_cut_short(whole, stated, "point"),
        None if whole > 0 => {
            sink.warn(Error::new("the header counts no points, so the file may be unfinished"));
        }
        _ => {}
    }
    Ok(())
}

/// Returns how many were whole.
fn read_points(points: PointReader, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let header = points.header;
    let length = header.record_length;
    skip_to_points(header, input)?;
    let most = header.count.unwrap_or(u64::MAX);
    if let Some(wanted) = header.count.and_then(sample_size) {
        sink.sample(input, |file, sink| {
            sink.add_batch(points.batch(&file.rows(input.offset(), length, most, wanted)?))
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
            input.take_rows(length, (end - whole).min(rows_a_piece(length) as u64) as usize)?;
        whole += records.as_ref().map_or(0, |records| records.len() / length) as u64;
        Ok(records)
    };
    sink.add_batches(Threads::for_rows(header.count.unwrap_or(0)), next, |records| {
        Ok(points.batch(&records))
    })?;
    Ok(whole)
}

/// Whether the points end here, where the header leaves no room for another.
#[cold]
fn is_at_extended_records(header: &Header, input: &mut Input) -> Result<bool> {
    if header.count.is_none() {
        return Ok(true);
    }
    let padding = (header.points_room.unwrap_or(0) % header.record_length as u64) as usize;
    let rest = input.peek(padding + EVLR_USER.end)?;
    Ok(rest.get(padding..).is_some_and(is_extended_record))
}

fn skip_to_points(header: &Header, input: &mut Input) -> Result<()> {
    input.skip(header.points_start.saturating_sub(input.offset()))?;
    Ok(())
}

/// Turns records into points.
#[derive(Clone, Copy)]
struct PointReader<'a> {
    header: &'a Header,
    attributes: &'a Attributes,
}

impl PointReader<'_> {
    fn batch(&self, records: &[u8]) -> Batch {
        let header = self.header;
        let records = records.chunks_exact(header.record_length);
        let mut batch = Batch::with_room_for(records.len());
        batch.fields = self.attributes.fields(records.clone()).into();
        for record in records {
            let steps = Vec3::from(Scalar::I32.three_at(record, 0));
            let row = batch.push(steps.component_mul(&header.scale) + header.offset);
            batch
                .fields
                .set_color(row, header.format.color_at.and_then(|offset| color(record, offset)));
        }
        batch
    }
}

#[inline]
fn color(record: &[u8], offset: usize) -> Option<Color> {
    let channels = Scalar::U16.three_at(record, offset);
    // Formats with room for a colour hold zeros when there is none.
    if channels == [0.0; 3] {
        return None;
    }
    Color::in_open_range(channels, ColorRange::Bytes)
}
