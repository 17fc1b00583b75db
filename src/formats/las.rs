//! LAS and LAZ. The header and records are read by hand because the `las` crate must seek, which a
//! pipe cannot, and refuses a file that is still being written. The `laz` crate decompresses.

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::scalar::Scalar::{F64, I32, U8, U16, U32, U64};
use crate::limits::check_claim;
use crate::scene::{Color, ColorRange};
use crate::sink::Sink;
use crate::space::Vec3;
use laz::{LasZipDecompressor, LazItemType, LazVlr};
use std::cell::Cell;
use std::io::{self, Read, Seek};

/// For each point format: its least length, and where its colour is.
const FORMATS: [(usize, Option<usize>); 11] = [
    (20, None),
    (28, None),
    (26, Some(20)),
    (34, Some(28)),
    (57, None),
    (63, Some(28)),
    (30, None),
    (36, Some(30)),
    (38, Some(30)),
    (59, None),
    (67, Some(30)),
];
const SHORTEST_HEADER: usize = 227;
const RECORD_HEADER: usize = 54;

struct Points {
    /// Zero where the writer has yet to fill it in.
    stated: u64,
    length: usize,
    color_at: Option<usize>,
    scale: Vec3,
    offset: Vec3,
    whole: u64,
}

impl Points {
    #[inline]
    fn add(&mut self, record: &[u8], sink: &mut Sink) -> Result<()> {
        // Formats with room for a colour hold zeros when there is none.
        let color = self
            .color_at
            .map(|place| U16.three_at(record, place))
            .filter(|color| *color != [0.0; 3]);
        let color = color.and_then(|color| Color::in_open_range(color, ColorRange::Bytes));
        self.whole += 1;
        sink.point(
            Vec3::from(I32.three_at(record, 0)).component_mul(&self.scale) + self.offset,
            color,
        )
    }
}

pub fn is_compressed(head: &[u8]) -> bool {
    head.get(104).is_some_and(|format| format & 0x80 != 0)
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let fault = |offset: u64, cause: &str| Error::new(cause).at_byte(offset);
    let head = input.peek(375)?;
    if head.len() < SHORTEST_HEADER || !head.starts_with(b"LASF") {
        return Err(fault(0, "there is no whole LAS header"));
    }
    let (header_size, data_start, records) =
        (U16.at(head, 94) as u64, U32.at(head, 96) as u64, U32.at(head, 100) as u32);
    let (format, length) = (U8.at(head, 104) as usize, U16.at(head, 105) as usize);
    let (least, color_at) = *FORMATS
        .get(format & 0x3f)
        .ok_or_else(|| fault(104, "the point format is not one of 0 to 10"))?;
    if length < least {
        return Err(fault(105, "the points are too short for their format"));
    }
    if header_size < SHORTEST_HEADER as u64 || data_start < header_size {
        return Err(fault(94, "the points would begin inside the header"));
    }
    let wide_count = if header_size >= 375 && head.len() >= 375 && head[25] >= 4 {
        U64.at(head, 247)
    } else {
        0.0
    };
    let stated = check_claim(wide_count.max(U32.at(head, 107)) as u64, "point")
        .map_err(|error| error.at_byte(107))?;
    let [scale, offset] = [131, 155].map(|place| Vec3::from(F64.three_at(head, place)));
    let mut points = Points { stated, length, color_at, scale, offset, whole: 0 };

    input.skip(header_size)?;
    let compression =
        if format & 0x80 != 0 { Some(compression_record(input, records)?) } else { None };
    input.skip(data_start.saturating_sub(input.offset()))?;
    if let Some(compression) = compression {
        while input.read_more()? {
            sink.check_bytes(input.buffered().len())?;
        }
        guarded(|| decompress(input.buffered(), &compression, &mut points, sink))
            .map_err(|error| error.at_byte(data_start))?;
    } else {
        while points.whole < stated || stated == 0 {
            let Some(record) = input.take(length)? else { break };
            points.add(record, sink)?;
        }
    }
    if points.whole < stated {
        sink.warn_cut_short(points.whole, stated, "point");
    } else if points.whole > stated {
        sink.warn(Error::new("the header counts no points, so the file may be unfinished"));
    }
    Ok(())
}

fn compression_record(input: &mut Input, records: u32) -> Result<Vec<u8>> {
    for _ in 0..records {
        let Some(header) = input.take(RECORD_HEADER)? else { break };
        let (is_wanted, length) =
            (header[2..].starts_with(b"laszip encoded"), U16.at(header, 20) as usize);
        if let Some(record) = input.take(length)?.filter(|_| is_wanted) {
            return Ok(record.to_vec());
        }
    }
    Err(Error::new("the points are compressed, but no record says how").at_byte(input.offset()))
}

fn decompress(data: &[u8], compression: &[u8], points: &mut Points, sink: &mut Sink) -> Result<()> {
    let refused =
        |error: laz::LasZipError| Error::new(format!("cannot decompress the points: {error}"));
    let description = LazVlr::from_buffer(compression).map_err(refused)?;
    if description.items().iter().map(|item| usize::from(item.size())).sum::<usize>()
        != points.length
    {
        return Err(Error::new("the compression record does not match the length of the points"));
    }
    let most = whole_in_layers(data, &description).unwrap_or(u64::MAX).min(points.stated);
    let mut decompressor =
        LasZipDecompressor::new(Unseekable(data), description).map_err(refused)?;
    let mut record = vec![0; points.length];
    while points.whole < most && decompressor.decompress_one(&mut record).is_ok() {
        points.add(&record, sink)?;
    }
    Ok(())
}

/// For the layered compression of formats 6 to 10, how many points lie in chunks that are really
/// there. The decompressor allocates whatever a chunk claims, so it is shown no others.
fn whole_in_layers(data: &[u8], description: &LazVlr) -> Option<u64> {
    let layers_of = |item: &laz::LazItem| match item.item_type() {
        LazItemType::Point14 => Some(9),
        LazItemType::RGB14 | LazItemType::WavePacket14 => Some(1),
        LazItemType::RGBNIR14 => Some(2),
        LazItemType::Byte14(count) => Some(usize::from(count)),
        _ => None,
    };
    let layers = description.items().iter().map(layers_of).sum::<Option<usize>>()?;
    // A chunk is its first point, its count, the size of each layer, and then the layers.
    let (first_point, mut start, mut whole) = (description.items_size() as usize, 8, 0);
    while let Some(sizes) = data.get(start + first_point..start + first_point + 4 + 4 * layers) {
        start += first_point
            + sizes.len()
            + (1..=layers).map(|layer| U32.at(sizes, 4 * layer) as usize).sum::<usize>();
        let (count, usual) = (U32.at(sizes, 0) as u64, u64::from(description.chunk_size()));
        if start > data.len() || count == 0 {
            break;
        }
        whole += count.min(usual);
        if count != usual && !description.uses_variable_size_chunks() {
            break;
        }
    }
    Some(whole)
}

/// Without seeking, the decompressor does without the chunk table, whose size it would trust.
struct Unseekable<'a>(&'a [u8]);

impl Read for Unseekable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Seek for Unseekable<'_> {
    fn seek(&mut self, _: io::SeekFrom) -> io::Result<u64> {
        Err(io::Error::other("chunks of varying size are supported only for point formats 6 to 10"))
    }
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread will be turned into an error, and so should not be reported.
pub fn is_guarded_panic() -> bool {
    IS_GUARDED.get()
}

/// The decompressor indexes its tables by what it decodes, and panics on some damaged data.
fn guarded(decompress: impl FnOnce() -> Result<()>) -> Result<()> {
    IS_GUARDED.set(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decompress));
    IS_GUARDED.set(false);
    result.unwrap_or_else(|_| Err(Error::new("the compressed points are damaged")))
}
