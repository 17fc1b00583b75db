//! The conversion of point records into points, whether or not they were compressed.

use super::attributes::Attributes;
use super::header::Header;
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::Scalar;
use crate::scene::{Color, ColorRange};
use crate::sink::{Batch, Sink};
use crate::space::Vec3;
use crate::text::counted;
use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The offset of the byte that has the flag for a point that is withheld, which means deleted.
const FLAGS_AT: usize = 15;
const WITHHELD: u8 = 1 << 7;
const EXTENDED_WITHHELD: u8 = 1 << 2;

pub fn skip_to_points(header: &Header, input: &mut Input) -> Result<()> {
    input.skip(header.points_start.saturating_sub(input.offset()))?;
    Ok(())
}

/// What the pieces of a file add up to, on whichever threads they are read.
#[derive(Default)]
pub struct Tally {
    withheld: AtomicU64,
    has_colors: AtomicBool,
    has_zeros_for_color: AtomicBool,
}

impl Tally {
    /// Does what must wait until all the points are in the sink.
    pub fn finish(self, sink: &mut Sink) {
        let withheld = self.withheld.into_inner();
        if withheld > 0 {
            let points = counted(withheld, "point");
            sink.warn(Error::new(format!("left out {points} that the file marks as withheld")));
        }
        // Formats with room for a colour hold zeros when there is none. Beside colours, zeros are black.
        if self.has_colors.into_inner() && self.has_zeros_for_color.into_inner() {
            let cloud = std::mem::take(&mut sink.geometry).finish();
            sink.geometry.add(cloud.colored(Some([0; 3].into())));
        }
    }
}

/// A converter of records into points.
#[derive(Clone, Copy)]
pub struct PointReader<'a> {
    pub header: &'a Header,
    pub attributes: &'a Attributes,
    pub tally: &'a Tally,
}

impl PointReader<'_> {
    pub fn batch(&self, records: &[u8]) -> Batch {
        let header = self.header;
        let records = self.without_withheld(records);
        let records = records.chunks_exact(header.record_length);
        let count = records.len();
        let mut batch = Batch::with_room_for(count);
        batch.fields = self.attributes.fields(records.clone()).into();
        let mut colored = 0;
        for record in records {
            let steps = Vec3::from(Scalar::I32.three_at(record, 0));
            let row = batch.push(steps.component_mul(&header.scale) + header.offset);
            let color = header.format.color_at.and_then(|offset| color(record, offset));
            colored += usize::from(color.is_some());
            batch.fields.set_color(row, color);
        }
        self.tally.has_colors.fetch_or(colored > 0, Relaxed);
        self.tally.has_zeros_for_color.fetch_or(colored < count, Relaxed);
        batch
    }

    /// Converts the records of a sample. They will be read again, and so are not tallied.
    pub fn sample(&self, records: &[u8]) -> Batch {
        PointReader { tally: &Tally::default(), ..*self }.batch(records)
    }

    fn without_withheld<'r>(&self, records: &'r [u8]) -> Cow<'r, [u8]> {
        let header = self.header;
        let flag = if header.format.is_extended { EXTENDED_WITHHELD } else { WITHHELD };
        let is_withheld = |record: &&[u8]| header.has_flags && record[FLAGS_AT] & flag != 0;
        let each = records.chunks_exact(header.record_length);
        let withheld = each.clone().filter(is_withheld).count();
        if withheld == 0 {
            return records.into();
        }
        self.tally.withheld.fetch_add(withheld as u64, Relaxed);
        each.filter(|record| !is_withheld(record)).collect::<Vec<_>>().concat().into()
    }
}

#[inline]
fn color(record: &[u8], offset: usize) -> Option<Color> {
    let channels = Scalar::U16.three_at(record, offset);
    if channels == [0.0; 3] {
        return None;
    }
    Color::in_open_range(channels, ColorRange::Bytes)
}
