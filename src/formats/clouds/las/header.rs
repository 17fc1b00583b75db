//! The public header block of LAS 1.0 to 1.4.

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::{Scalar, u16_at, u32_at, u64_at};
use crate::limits::check_claim;
use crate::space::Vec3;
use std::ops::Range;

// These offsets are in bytes from the start of the file.
const MINOR_VERSION_AT: usize = 25;
const HEADER_SIZE_AT: usize = 94;
const POINTS_START_AT: usize = 96;
const VLR_COUNT_AT: usize = 100;
const POINT_FORMAT_AT: usize = 104;
const RECORD_LENGTH_AT: usize = 105;
const LEGACY_COUNT_AT: usize = 107;
const SCALE_AT: usize = 131;
const OFFSET_AT: usize = 155;
const WAVEFORMS_START_AT: usize = 227;
const EVLRS_START_AT: usize = 235;
const EVLR_COUNT_AT: usize = 243;
const WIDE_COUNT_AT: usize = 247;

// Later versions add fields to the end of the header.
const VERSION_1_0_BYTES: usize = 227;
const VERSION_1_3_BYTES: usize = 235;
const VERSION_1_4_BYTES: usize = 375;

/// The bytes in which an extended variable-length record names its owner. Waveforms are in such a
/// record too.
pub const EVLR_USER: Range<usize> = 2..18;

/// The bit of the point format that marks compression. LASzip keeps the top two bits for itself.
const COMPRESSED_BIT: u8 = 0x80;
const FORMAT_BITS: u8 = 0x3f;

#[derive(Clone, Copy)]
pub struct PointFormat {
    /// The least length of a record. A file may add bytes of its own to each.
    pub least_length: usize,
    pub time_at: Option<usize>,
    pub color_at: Option<usize>,
    /// Whether the format has room for more classes and returns.
    pub is_extended: bool,
}

const fn original(
    least_length: usize,
    time_at: Option<usize>,
    color_at: Option<usize>,
) -> PointFormat {
    PointFormat { least_length, time_at, color_at, is_extended: false }
}

const fn extended(least_length: usize, color_at: Option<usize>) -> PointFormat {
    PointFormat { least_length, time_at: Some(22), color_at, is_extended: true }
}

const POINT_FORMATS: [PointFormat; 11] = [
    original(20, None, None),
    original(28, Some(20), None),
    original(26, None, Some(20)),
    original(34, Some(20), Some(28)),
    original(57, Some(20), None),
    original(63, Some(20), Some(28)),
    extended(30, None),
    extended(36, Some(30)),
    extended(38, Some(30)),
    extended(59, None),
    extended(67, Some(30)),
];

pub struct Header {
    /// The number of variable-length records between the header and the points.
    pub vlr_count: u32,
    /// The offset and the number of the extended records, which follow the points.
    pub evlrs: Option<(u64, u32)>,
    pub points_start: u64,
    /// The number of bytes from `points_start` to the first extended record, if the header states
    /// one.
    pub points_room: Option<u64>,
    /// The number of points, or `None` if the header says zero, as it does until the writer fills
    /// it in.
    pub count: Option<u64>,
    pub is_compressed: bool,
    /// Whether points have flags beside their class. In version 1.0 the class takes the whole byte.
    pub has_flags: bool,
    pub record_length: usize,
    pub format: PointFormat,
    pub scale: Vec3,
    pub offset: Vec3,
}

pub fn is_compressed(head: &[u8]) -> bool {
    head.get(POINT_FORMAT_AT).is_some_and(|format| format & COMPRESSED_BIT != 0)
}

impl Header {
    /// Reads the header, and leaves `input` at the first variable-length record.
    pub fn read(input: &mut Input) -> Result<Self> {
        let head = input.peek(VERSION_1_4_BYTES)?;
        if head.len() < VERSION_1_0_BYTES || !head.starts_with(b"LASF") {
            return Err(fault(0, "there is no whole LAS header"));
        }
        let size = usize::from(u16_at(head, HEADER_SIZE_AT));
        let header = Self::parse(head, size)?;
        input.skip(size as u64)?;
        Ok(header)
    }

    fn parse(head: &[u8], size: usize) -> Result<Self> {
        let Some(format) = POINT_FORMATS.get(usize::from(head[POINT_FORMAT_AT] & FORMAT_BITS))
        else {
            return Err(fault(POINT_FORMAT_AT, "the point format is not one of 0 to 10"));
        };
        let record_length = usize::from(u16_at(head, RECORD_LENGTH_AT));
        if record_length < format.least_length {
            return Err(fault(RECORD_LENGTH_AT, "the points are too short for their format"));
        }
        let points_start = u64::from(u32_at(head, POINTS_START_AT));
        if size < VERSION_1_0_BYTES || points_start < size as u64 {
            return Err(fault(HEADER_SIZE_AT, "the points would begin inside the header"));
        }
        let block = &head[..size.min(head.len())];
        Ok(Self {
            vlr_count: u32_at(block, VLR_COUNT_AT),
            evlrs: is_version_1_4(block)
                .then(|| (u64_at(block, EVLRS_START_AT), u32_at(block, EVLR_COUNT_AT))),
            points_start,
            points_room: points_room(block, points_start),
            count: point_count(block)?,
            is_compressed: is_compressed(block),
            has_flags: block[MINOR_VERSION_AT] > 0,
            record_length,
            format: *format,
            scale: Scalar::F64.three_at(block, SCALE_AT).into(),
            offset: Scalar::F64.three_at(block, OFFSET_AT).into(),
        })
    }
}

/// Returns whether `bytes` begin as an extended record does, with a name that is padded with zeros.
/// Programs that add points or compress them sometimes leave the header's offset of it out of date.
pub fn is_extended_record(bytes: &[u8]) -> bool {
    let Some(user) = bytes.get(EVLR_USER) else { return false };
    let name_length = user.iter().take_while(|byte| matches!(byte, b' '..=b'~')).count();
    user[name_length..].iter().all(|byte| *byte == 0)
}

fn points_room(block: &[u8], points_start: u64) -> Option<u64> {
    let waveforms = is_version_1_3(block).then(|| u64_at(block, WAVEFORMS_START_AT));
    let evlrs = is_version_1_4(block).then(|| u64_at(block, EVLRS_START_AT));
    // The offset of records that the file does not have is zero.
    [waveforms, evlrs].into_iter().filter_map(|start| start?.checked_sub(points_start)).min()
}

fn is_version_1_3(block: &[u8]) -> bool {
    block[MINOR_VERSION_AT] >= 3 && block.len() >= VERSION_1_3_BYTES
}

fn is_version_1_4(block: &[u8]) -> bool {
    block[MINOR_VERSION_AT] >= 4 && block.len() >= VERSION_1_4_BYTES
}

fn point_count(block: &[u8]) -> Result<Option<u64>> {
    let legacy = u64::from(u32_at(block, LEGACY_COUNT_AT));
    let wide = if is_version_1_4(block) { u64_at(block, WIDE_COUNT_AT) } else { 0 };
    let count = legacy.max(wide);
    check_claim(count, "point").map_err(|error| error.at_byte(LEGACY_COUNT_AT as u64))?;
    Ok((count > 0).then_some(count))
}

fn fault(offset: usize, cause: &str) -> Error {
    Error::new(cause).at_byte(offset as u64)
}
