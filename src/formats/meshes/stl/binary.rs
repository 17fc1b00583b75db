//! Binary STL: a title, a count, and a record for each triangle.

use crate::error::{Error, Result};
use crate::formats::model::add_model;
use crate::input::buffer::{Input, first_bytes};
use crate::input::scalar::{Scalar, u32_at};
use crate::limits::check_claim;
use crate::scene::{Piece, Welder};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::Vec3;
use std::ops::Range;

pub const COUNT_AT: usize = 80;
pub const HEADER_BYTES: usize = 84;
/// The size of a record: a normal, three corners, and two spare bytes.
const RECORD_BYTES: usize = 50;
const CORNERS_AT: [usize; 3] = [12, 24, 36];

/// The number of records that are looked at to tell triangles from other bytes, since the format
/// has no signature.
const SAMPLE_RECORDS: usize = 8;
/// The sizes of real coordinates. Other bytes, read as floats, are mostly far outside.
const PLAUSIBLE_SIZES: Range<f64> = 1e-20..1e12;
/// The number of coordinates for each one that may be implausible, which allows one in each
/// triangle.
const COORDINATES_PER_OUTLIER: usize = 9;
/// The most bytes outside ASCII text in a record that is really text. Letters read as plausible
/// floats too, but a line of text has at most an accent or two.
const MOST_ODD_BYTES_IN_TEXT: usize = 2;
/// The most by which a normal's length differs from 1. Some writers round their normals to two or
/// three places.
const NORMAL_TOLERANCE: f64 = 0.02;

/// The most bytes after the last record of a file that has its stated size, which is a line ending.
const MOST_SPARE_BYTES: usize = 2;

/// The size of the input, beside that which its header implies.
#[derive(PartialEq)]
pub enum Size {
    AsStated,
    Other,
}

/// Whether the header ends in a count, and not in text. A count below 16 million ends in a zero
/// byte.
pub fn has_count(head: &[u8]) -> bool {
    head.len() >= HEADER_BYTES && head[HEADER_BYTES - 1] == 0
}

/// Returns whether the first records after the header look like triangles.
pub fn has_triangles(head: &[u8]) -> bool {
    let Some(body) = head.get(HEADER_BYTES..) else { return false };
    let stated = u32_at(head, COUNT_AT) as usize;
    let count = if stated == 0 { SAMPLE_RECORDS } else { stated.min(SAMPLE_RECORDS) };
    let records = first_bytes(body, count * RECORD_BYTES);
    // Triangles may happen to be all letters, but text does not come after a small count.
    let is_counted = (1..=usize::from(u16::MAX)).contains(&stated);
    if is_counted { has_coordinates(records) } else { looks_like_triangles(records) }
}

/// Returns whether most of the records that begin in `start` are beyond doubt triangles. Each has
/// an area, and a normal or the zeros that most writers leave in its spare bytes.
pub fn has_sound_records(start: &[u8]) -> bool {
    let stated = u32_at(start, COUNT_AT) as usize;
    let records = start[HEADER_BYTES..].chunks_exact(RECORD_BYTES);
    let records = records.take(if stated == 0 { usize::MAX } else { stated });
    let filled = records.filter(|record| record.iter().any(|byte| *byte != 0));
    let is_sound = |record: &&[u8]| {
        let [a, b, c] = corners(record).map(Vec3::from);
        let has_area = (b - a).cross(&(c - a)) != Vec3::zeros();
        has_area && has_coordinates(record) && (has_normal(record) || record.ends_with(&[0, 0]))
    };
    2 * filled.clone().filter(is_sound).count() > filled.count()
}

fn looks_like_triangles(records: &[u8]) -> bool {
    !records.chunks_exact(RECORD_BYTES).all(looks_like_text) && has_coordinates(records)
}

fn looks_like_text(bytes: &[u8]) -> bool {
    bytes.iter().filter(|byte| !matches!(byte, b'\t'..=b'~')).count() <= MOST_ODD_BYTES_IN_TEXT
}

fn has_coordinates(records: &[u8]) -> bool {
    let records = records.chunks_exact(RECORD_BYTES);
    let sizes: Vec<f64> = records.clone().flat_map(corners).flatten().map(f64::abs).collect();
    // Rotating a part leaves rounding noise such as 1e-33 for its zeros. Small integers read as
    // such noise too, so it is believed only beside real normals.
    let allows_noise = records.clone().all(has_normal);
    let is_zero = |size: f64| size == 0.0 || (allows_noise && size < PLAUSIBLE_SIZES.start);
    let plausible = sizes.iter().filter(|size| PLAUSIBLE_SIZES.contains(size)).count();
    let zeros = sizes.iter().filter(|size| is_zero(**size)).count();
    let odd = sizes.len() - plausible - zeros;
    plausible > 0 && odd * COORDINATES_PER_OUTLIER <= sizes.len()
}

/// Returns whether a record begins with a unit vector, or with the zeros that many writers leave
/// there.
fn has_normal(record: &[u8]) -> bool {
    let length = Vec3::from(Scalar::F32.three_at(record, 0)).norm();
    length == 0.0 || (length - 1.0).abs() < NORMAL_TOLERANCE
}

#[inline]
fn corners(record: &[u8]) -> [[f64; 3]; 3] {
    CORNERS_AT.map(|offset| Scalar::F32.three_at(record, offset))
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<Size> {
    let stated = read_count(input)?;
    sink.sample_vertices(input, |file, wanted, sink| {
        let records =
            file.rows(input.offset(), RECORD_BYTES, stated.unwrap_or(u64::MAX), wanted)?;
        records
            .chunks_exact(RECORD_BYTES)
            .try_for_each(|record| sink.point(corners(record)[0].into(), None))
    });
    let mut welder = Welder::default();
    let mut piece = Piece::default();
    let mut whole = 0;
    while stated.is_none_or(|stated| whole < stated) {
        let Some(record) = input.take(RECORD_BYTES)? else { break };
        let [a, b, c] = corners(record).map(|corner| welder.index(corner.into()));
        let is_padding = stated.is_none() && a == b && b == c;
        if is_padding {
            break;
        }
        piece.faces.push_triangle([a, b, c]);
        whole += 1;
        if whole.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            sink.check_bytes(piece.bytes() + welder.bytes())?;
        }
    }
    let is_all = stated == Some(whole) && input.peek(RECORD_BYTES)?.len() <= MOST_SPARE_BYTES;
    match stated {
        Some(stated) if whole < stated => sink.warn_cut_short(whole, stated, "triangle"),
        Some(stated) => warn_of_uncounted(stated, input, sink)?,
        None if whole == 0 && input.peek(1)?.is_empty() => return Ok(Size::AsStated),
        None if whole == 0 => return Ok(Size::Other),
        None => {
            sink.warn(Error::new("the header counts no triangles, so the file may be unfinished"))
        }
    }
    add_model(welder.finish(), vec![piece], sink)?;
    Ok(if is_all { Size::AsStated } else { Size::Other })
}

/// Reads the header, and returns its count of triangles. A writer may fill that in last, so zero
/// gives `None`.
fn read_count(input: &mut Input) -> Result<Option<u64>> {
    let Some(header) = input.take(HEADER_BYTES)? else {
        return Err(Error::new("the STL header is cut short").at_byte(0));
    };
    let stated = u64::from(u32_at(header, COUNT_AT));
    check_claim(stated, "triangle").map_err(|error| error.at_byte(COUNT_AT as u64))?;
    Ok((stated > 0).then_some(stated))
}

fn warn_of_uncounted(stated: u64, input: &mut Input, sink: &Sink) -> Result<()> {
    let sample_bytes = SAMPLE_RECORDS * RECORD_BYTES;
    if input.peek(sample_bytes)?.get(..sample_bytes).is_some_and(looks_like_triangles) {
        sink.warn(Error::new(format!(
            "more triangles seem to follow the {stated} that the header counts, and are not shown"
        )));
    }
    Ok(())
}
