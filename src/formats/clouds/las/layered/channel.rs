//! The points of one scanner channel, each of which is coded by how it differs from the last. The
//! counts of symbols and of contexts are those of the LAZ specification.

use super::coding::{Layer, Median, Symbols, integers};
use super::times::Times;
use crate::input::scalar::{u16_at, u32_at, u64_at};
use laz::decompressors::IntegerDecompressor;
use std::io;

// These are the bits of a point's first symbol, which says what has changed.
const RETURN_NUMBER: u32 = 0b11;
const RETURN_COUNT: u32 = 1 << 2;
const TIME: u32 = 1 << 4;
const CHANNEL: u32 = 1 << 6;

/// The number of values that a return's number, or a count of returns, may have.
const RETURNS: u8 = 16;
const HEIGHT_LEVELS: usize = 8;
/// The group, as a digit, whose steps in x and y predict a point's, by its count of returns and then
/// its return's number.
#[rustfmt::skip]
const STEP_GROUPS: [&[u8; RETURNS as usize]; RETURNS as usize] = [
    b"0123453445555555", b"1013333333333333", b"2124444444433333", b"3345444444444444",
    b"4344544444444444", b"5344454444444444", b"3344445444444444", b"4344444544444444",
    b"4344444454444444", b"5344444445444444", b"5344444444544444", b"5334444444455444",
    b"5334444444455544", b"5334444444445554", b"5334444444444555", b"5334444444444455",
];
const STEP_GROUP_COUNT: usize = 6;
/// The greatest context that the size of the steps before gives to y and to z.
const LAST_Y_CONTEXT: u32 = 20;
const LAST_Z_CONTEXT: u32 = 18;

/// The layers that are decoded.
pub struct Layers {
    pub returns_and_xy: Layer,
    pub z: Option<Layer>,
    pub class: Option<Layer>,
    pub flags: Option<Layer>,
    pub intensity: Option<Layer>,
    pub time: Option<Layer>,
}

#[derive(Clone, Copy)]
pub struct Point {
    position: [i32; 3],
    intensity: u16,
    return_number: u8,
    return_count: u8,
    /// The class's four flags, the channel in two bits, and two more flags.
    flags: u8,
    class: u8,
    time: u64,
}

impl Point {
    pub const BYTES: usize = 30;
    const INTENSITY_AT: usize = 12;
    const RETURNS_AT: usize = 14;
    const FLAGS_AT: usize = 15;
    const CLASS_AT: usize = 16;
    const TIME_AT: usize = 22;

    pub fn of(record: &[u8]) -> Self {
        Self {
            position: [0, 1, 2].map(|axis| u32_at(record, axis * size_of::<i32>()).cast_signed()),
            intensity: u16_at(record, Self::INTENSITY_AT),
            return_number: record[Self::RETURNS_AT] % RETURNS,
            return_count: record[Self::RETURNS_AT] / RETURNS,
            flags: record[Self::FLAGS_AT],
            class: record[Self::CLASS_AT],
            time: u64_at(record, Self::TIME_AT),
        }
    }

    pub fn channel(&self) -> usize {
        usize::from(self.flags >> 4 & 0b11)
    }

    #[inline]
    pub fn write(&self, record: &mut [u8]) {
        record[..Self::INTENSITY_AT]
            .copy_from_slice(self.position.map(i32::to_le_bytes).as_flattened());
        record[Self::INTENSITY_AT..Self::RETURNS_AT].copy_from_slice(&self.intensity.to_le_bytes());
        record[Self::RETURNS_AT] = self.return_count * RETURNS + self.return_number;
        record[Self::FLAGS_AT] = self.flags;
        record[Self::CLASS_AT] = self.class;
        record[Self::TIME_AT..].copy_from_slice(&self.time.to_le_bytes());
    }

    fn is_first_return(&self) -> bool {
        self.return_number == 1
    }

    fn is_last_return(&self) -> bool {
        self.return_number >= self.return_count
    }
}

pub struct Channel {
    /// The last point. Its channel, which becomes no field, is not kept up.
    pub point: Point,
    has_new_time: bool,
    /// The medians of the steps in x and y, by their group and by whether the time is new.
    steps: [[[Median; 2]; 2]; STEP_GROUP_COUNT],
    heights: [i32; HEIGHT_LEVELS],
    /// The last intensities, by the kind of return and by whether the time is new.
    intensities: [[u16; 2]; 4],
    changes: Symbols,
    channel: Symbols,
    return_count: Symbols,
    return_number: Symbols,
    return_jump: Symbols,
    class: Symbols,
    flags: Symbols,
    x: IntegerDecompressor,
    y: IntegerDecompressor,
    z: IntegerDecompressor,
    intensity: IntegerDecompressor,
    times: Times,
}

impl Channel {
    /// Begins a channel whose first point is predicted from `point`.
    #[cold]
    pub fn after(point: Point) -> Box<Self> {
        Box::new(Self {
            point,
            has_new_time: false,
            steps: Default::default(),
            heights: [point.position[2]; HEIGHT_LEVELS],
            intensities: [[point.intensity; 2]; 4],
            changes: Symbols::new(128, 8),
            channel: Symbols::new(3, 1),
            return_count: Symbols::new(RETURNS.into(), RETURNS.into()),
            return_number: Symbols::new(RETURNS.into(), RETURNS.into()),
            return_jump: Symbols::new(13, 1),
            class: Symbols::new(256, 64),
            flags: Symbols::new(64, 64),
            x: integers(u32::BITS, 2),
            y: integers(u32::BITS, LAST_Y_CONTEXT + 2),
            z: integers(u32::BITS, LAST_Z_CONTEXT + 2),
            intensity: integers(u16::BITS, 4),
            times: Times::after(point.time),
        })
    }

    /// Reads what changes in the next point, and how many channels further on it is.
    #[inline]
    pub fn read_changes(&mut self, layer: &mut Layer) -> io::Result<(u32, usize)> {
        let context = u8::from(self.point.is_first_return())
            | u8::from(self.point.is_last_return()) << 1
            | u8::from(self.has_new_time) << 2;
        let changes = self.changes.read(layer, context)?;
        let channels_on = if changes & CHANNEL != 0 { self.channel.read(layer, 0)? + 1 } else { 0 };
        Ok((changes, channels_on as usize))
    }

    #[inline]
    pub fn read_point(&mut self, changes: u32, layers: &mut Layers) -> io::Result<()> {
        self.has_new_time = changes & TIME != 0;
        self.read_returns(changes, &mut layers.returns_and_xy)?;
        self.read_position(layers)?;
        let point = &mut self.point;
        let (is_first, is_last) = (point.is_first_return(), point.is_last_return());
        if let Some(layer) = &mut layers.class {
            let context = (point.class & 0x1f) << 1 | u8::from(is_first && is_last);
            point.class = self.class.read(layer, context)? as u8;
        }
        if let Some(layer) = &mut layers.flags {
            // The symbol is the flags without the channel between them.
            let flags = self.flags.read(layer, point.flags >> 6 << 4 | point.flags & 0xf)? as u8;
            point.flags = flags >> 4 << 6 | flags & 0xf;
        }
        if let Some(layer) = &mut layers.intensity {
            let kind = u32::from(is_first) << 1 | u32::from(is_last);
            let last = &mut self.intensities[kind as usize][usize::from(self.has_new_time)];
            *last = self.intensity.decompress(layer, (*last).into(), kind)? as u16;
            point.intensity = *last;
        }
        if let Some(layer) = layers.time.as_mut().filter(|_| self.has_new_time) {
            point.time = self.times.read(layer)?;
        }
        Ok(())
    }

    #[inline]
    fn read_returns(&mut self, changes: u32, layer: &mut Layer) -> io::Result<()> {
        let point = &mut self.point;
        if changes & RETURN_COUNT != 0 {
            point.return_count = self.return_count.read(layer, point.return_count)? as u8;
        }
        let last = point.return_number;
        let number = match changes & RETURN_NUMBER {
            0 => last,
            1 => last + 1,
            2 => last + RETURNS - 1,
            _ if self.has_new_time => self.return_number.read(layer, last)? as u8,
            _ => last + 2 + self.return_jump.read(layer, 0)? as u8,
        };
        point.return_number = number % RETURNS;
        Ok(())
    }

    #[inline]
    fn read_position(&mut self, layers: &mut Layers) -> io::Result<()> {
        let count = usize::from(self.point.return_count);
        let number = usize::from(self.point.return_number);
        let [x, y, z] = &mut self.point.position;
        let group = usize::from(STEP_GROUPS[count][number] - b'0');
        let [x_steps, y_steps] = &mut self.steps[group][usize::from(self.has_new_time)];
        // A context is the bits that the steps before took, made even, plus 1 for a lone return.
        let context = |bits: u32, last: u32| (bits & !1).min(last) + u32::from(count == 1);
        let layer = &mut layers.returns_and_xy;

        let step = self.x.decompress(layer, x_steps.get(), context(0, 0))?;
        x_steps.add(step);
        *x = x.wrapping_add(step);

        let step = self.y.decompress(layer, y_steps.get(), context(self.x.k(), LAST_Y_CONTEXT))?;
        y_steps.add(step);
        *y = y.wrapping_add(step);

        if let Some(layer) = &mut layers.z {
            let last = &mut self.heights[count.abs_diff(number).min(HEIGHT_LEVELS - 1)];
            let bits = (self.x.k() + self.y.k()) / 2;
            *last = self.z.decompress(layer, *last, context(bits, LAST_Z_CONTEXT))?;
            *z = *last;
        }
        Ok(())
    }
}
