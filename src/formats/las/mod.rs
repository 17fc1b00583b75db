//! LAS and LAZ. The header and records are read by hand because the `las` crate must seek, which a
//! pipe cannot, and refuses a file that is still being written. The `laz` crate decompresses.

mod attributes;
mod compressed;
mod header;
mod records;
mod recursion;

pub use header::is_compressed;

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::Scalar;
use crate::scene::{Color, ColorRange, Numbers, Units};
use crate::sink::Sink;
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
    let points = PointReader { header: &header, attributes: &attributes, values: Vec::new() };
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
fn read_points(mut points: PointReader, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let header = points.header;
    skip_to_points(header, input)?;
    let most = header.count.unwrap_or(u64::MAX);
    let length = header.record_length as u64;
    let with_room = header.points_room.map(|room| room / length);
    for whole in 0..most {
        if Some(whole) == with_room && is_at_extended_records(header, input)? {
            return Ok(whole);
        }
        let Some(record) = input.take(header.record_length)? else { return Ok(whole) };
        points.add(record, sink)?;
    }
    Ok(most)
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
struct PointReader<'a> {
    header: &'a Header,
    attributes: &'a Attributes,
    /// Only memory to work in.
    values: Vec<f64>,
}

impl PointReader<'_> {
    #[inline]
    fn add(&mut self, record: &[u8], sink: &mut Sink) -> Result<()> {
        let header = self.header;
        let steps = Vec3::from(Scalar::I32.three_at(record, 0));
        let position = steps.component_mul(&header.scale) + header.offset;
        let color = header.format.color_at.and_then(|offset| color(record, offset));
        self.attributes.read(record, &mut self.values);
        let numbers = Numbers { columns: &self.attributes.columns, values: &self.values };
        sink.point_with(position, color, numbers)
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
