//! The conversion of point records into points, whether or not they were compressed.

use super::attributes::Attributes;
use super::header::Header;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::input::scalar::Scalar;
use crate::scene::{Color, ColorRange};
use crate::sink::Batch;
use crate::space::Vec3;

pub fn skip_to_points(header: &Header, input: &mut Input) -> Result<()> {
    input.skip(header.points_start.saturating_sub(input.offset()))?;
    Ok(())
}

/// A converter of records into points.
#[derive(Clone, Copy)]
pub struct PointReader<'a> {
    pub header: &'a Header,
    pub attributes: &'a Attributes,
}

impl PointReader<'_> {
    pub fn batch(&self, records: &[u8]) -> Batch {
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
