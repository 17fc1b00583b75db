//! Binary STL: a title, a count, and a record for each triangle.

use crate::error::{Error, Result};
use crate::formats::model::{Piece, add_model};
use crate::input::buffer::{Input, first_bytes};
use crate::input::scalar::{Scalar, u32_at};
use crate::limits::check_claim;
use crate::scene::Welder;
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use std::ops::Range;

const COUNT_AT: usize = 80;
const HEADER_BYTES: usize = 84;
/// A normal, three corners, and two spare bytes.
const RECORD_BYTES: usize = 50;
const CORNERS_AT: [usize; 3] = [12, 24, 36];

/// How many records are looked at to tell triangles from other bytes.
const SAMPLE_RECORDS: usize = 8;
/// The sizes of real coordinates. Other bytes, read as floats, are mostly far outside.
const PLAUSIBLE_SIZES: Range<f64> = 1e-20..1e12;
/// One coordinate of each triangle may be odd.
const COORDINATES_PER_ODD_ONE: usize = 9;
/// Letters read as plausible floats too, but a line of text has at most an accent or two.
const MOST_ODD_BYTES_IN_TEXT: usize = 2;

/// Binary STL has no signature, so its first triangles must look like coordinates.
pub fn looks_binary(head: &[u8]) -> bool {
    let Some(body) = head.get(HEADER_BYTES..) else { return false };
    let stated = u32_at(head, COUNT_AT) as usize;
    let records = if stated == 0 { SAMPLE_RECORDS } else { stated.min(SAMPLE_RECORDS) };
    looks_like_triangles(first_bytes(body, records * RECORD_BYTES))
}

fn looks_like_triangles(records: &[u8]) -> bool {
    let coordinates: Vec<f64> =
        records.chunks_exact(RECORD_BYTES).flat_map(corners).flatten().collect();
    let is_odd = |value: &&f64| **value != 0.0 && !PLAUSIBLE_SIZES.contains(&value.abs());
    let odd = coordinates.iter().filter(is_odd).count();
    !looks_like_text(first_bytes(records, RECORD_BYTES))
        && coordinates.iter().any(|value| *value != 0.0)
        && odd * COORDINATES_PER_ODD_ONE <= coordinates.len()
}

fn looks_like_text(bytes: &[u8]) -> bool {
    bytes.iter().filter(|byte| !matches!(byte, b'\t'..=b'~')).count() <= MOST_ODD_BYTES_IN_TEXT
}

#[inline]
fn corners(record: &[u8]) -> [[f64; 3]; 3] {
    CORNERS_AT.map(|offset| Scalar::F32.three_at(record, offset))
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let stated = read_count(input)?;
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
    match stated {
        Some(stated) if whole < stated => sink.warn_cut_short(whole, stated, "triangle"),
        Some(stated) => warn_of_uncounted(stated, input, sink)?,
        None if whole == 0 => return Ok(()),
        None => {
            sink.warn(Error::new("the header counts no triangles, so the file may be unfinished"))
        }
    }
    add_model(welder.finish(), vec![piece], sink)
}

/// A writer may fill in the count last, so zero is no count at all.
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
