//! The Point Cloud Library's PCD: text, binary and compressed. It is read by hand because the crate
//! for it allocates for each field of each point, and refuses padding fields and older versions.

use crate::error::{Error, Result};
use crate::input::buffer::{Input, first_word_is, words};
use crate::input::number::{count, next_number, number};
use crate::input::scalar::Scalar;
use crate::limits::check_claim;
use crate::scene::Color;
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::quoted;
use std::collections::HashMap;

/// LZF's best is 264 bytes from 3.
const BEST_COMPRESSION: usize = 88;
const LONGEST_POINT: u64 = 1 << 20;

#[derive(Clone, Copy)]
struct Field {
    scalar: Scalar,
    /// Its place among a point's words, and among its bytes; and how many bytes it has.
    word: usize,
    offset: usize,
    size: usize,
}

struct Layout {
    /// x, y, z and the packed colour.
    fields: [Option<Field>; 4],
    size: usize,
    points: u64,
}

pub fn is_first_line(line: &[u8]) -> bool {
    let version = words(line).nth(1).and_then(number).filter(|_| first_word_is(line, "version"));
    first_word_is(line, "fields") || version.is_some_and(|version| version < 1.0)
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut header: HashMap<Vec<u8>, Vec<Vec<u8>>> = HashMap::new();
    let (layout, encoding) = loop {
        let line =
            input.content_line()?.ok_or_else(|| Error::new("the PCD header has no `DATA` line"))?;
        let mut entry = words(line.text).map(<[u8]>::to_ascii_lowercase);
        let keyword = entry.next().unwrap_or_default();
        if keyword == b"data" {
            break (
                layout(&header).map_err(|error| line.place(error))?,
                entry.next().unwrap_or_default(),
            );
        }
        if header.insert(keyword, entry.collect()).is_none() && header.len() > 100 {
            return Err(line.place(Error::new("the PCD header has no `DATA` line")));
        }
    };
    let whole = match &encoding[..] {
        b"ascii" => read_text(&layout, input, sink)?,
        b"binary" => read_binary(&layout, input, sink)?,
        b"binary_compressed" => read_compressed(&layout, input, sink)?,
        other => {
            return Err(Error::new(format!("{} is not a PCD encoding", quoted(other)))
                .on_line(input.line_number(), b""));
        }
    };
    if whole < layout.points {
        sink.warn_cut_short(whole, layout.points, "point");
    }
    Ok(())
}

fn layout(header: &HashMap<Vec<u8>, Vec<Vec<u8>>>) -> Result<Layout> {
    let entry = |keyword: &str, place: usize| {
        header.get(keyword.as_bytes()).and_then(|entry| entry.get(place))
    };
    let counted =
        |keyword: &str, place: usize| entry(keyword, place).map(|word| count(word)).transpose();
    let (mut fields, mut word, mut offset) = ([None; 4], 0, 0);
    for (place, name) in
        header.get(&b"fields"[..]).or(header.get(&b"columns"[..])).into_iter().flatten().enumerate()
    {
        let scalar = match (
            entry("type", place).map_or(b'f', |letter| letter[0]),
            counted("size", place)?.unwrap_or(4),
        ) {
            (b'f', 4) => Scalar::F32,
            (b'f', 8) => Scalar::F64,
            (b'i', size @ (1 | 2 | 4 | 8)) => {
                [Scalar::I8, Scalar::I16, Scalar::I32, Scalar::I64][size.ilog2() as usize]
            }
            (b'u', size @ (1 | 2 | 4 | 8)) => {
                [Scalar::U8, Scalar::U16, Scalar::U32, Scalar::U64][size.ilog2() as usize]
            }
            _ => {
                return Err(Error::new(format!(
                    "the field {} has no usable TYPE and SIZE",
                    quoted(name)
                )));
            }
        };
        let repeats = counted("count", place)?.unwrap_or(1).min(LONGEST_POINT) as usize;
        let field = Field { scalar, word, offset, size: scalar.size() * repeats };
        match &name[..] {
            _ if repeats == 0 => {}
            [axis @ b'x'..=b'z'] => fields[usize::from(axis - b'x')] = Some(field),
            b"rgb" | b"rgba" if scalar.size() == 4 => fields[3] = Some(field),
            _ => {}
        }
        (word, offset) = (word + repeats, offset + field.size);
    }
    if fields[0].is_none() || fields[1].is_none() {
        return Err(Error::new("the PCD header's FIELDS lack x and y"));
    }
    if offset as u64 >= LONGEST_POINT {
        return Err(crate::limits::exceeded("1 MiB for one point"));
    }
    let grid = counted("width", 0)?
        .zip(counted("height", 0)?.or(Some(1)))
        .map(|(width, height)| width.saturating_mul(height));
    let points =
        counted("points", 0)?.or(grid).ok_or_else(|| Error::new("the PCD header has no POINTS"))?;
    Ok(Layout { fields, size: offset, points: check_claim(points, "point")? })
}

fn unpack(color: u32) -> Option<Color> {
    let [_, rgb @ ..] = color.to_be_bytes();
    Some(rgb.into())
}

fn read_text(layout: &Layout, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let point = |text: &[u8]| {
        let value = |field: Field| {
            next_number(&mut words(text).skip(field.word), "a value that the header lists")
        };
        let [x, y, z, color] = layout.fields.map(|field| field.map(value).transpose());
        // The colour is the bits of a float, written as that float or as an integer.
        let color = color?.and_then(|color: f64| {
            unpack(if f64::from(color as u32) == color {
                color as u32
            } else {
                (color as f32).to_bits()
            })
        });
        Ok((Vec3::from([x?, y?, z?].map(Option::unwrap_or_default)), color))
    };
    let mut whole = 0;
    while let Some(line) = input.content_line()? {
        match point(line.text) {
            Ok((position, color)) => sink.point(position, color)?,
            Err(error) if line.was_cut(&error) => break,
            Err(error) => return Err(line.place(error)),
        }
        whole += 1;
    }
    Ok(whole)
}

/// `start` gives the offset in `bytes` of each of this point's fields.
#[inline]
fn add_binary(
    layout: &Layout,
    bytes: &[u8],
    start: impl Fn(&Field) -> usize,
    sink: &mut Sink,
) -> Result<()> {
    let position = Vec3::from_fn(|axis, _| {
        layout.fields[axis].map_or(0.0, |field| field.scalar.at(bytes, start(&field)))
    });
    sink.point(
        position,
        layout.fields[3].and_then(|field| unpack(Scalar::U32.at(bytes, start(&field)) as u32)),
    )
}

fn read_binary(layout: &Layout, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    for whole in 0..layout.points {
        let Some(bytes) = input.take(layout.size)? else { return Ok(whole) };
        add_binary(layout, bytes, |field| field.offset, sink)?;
    }
    Ok(layout.points)
}

/// Compressed data holds all of one field, then all of the next, so no point of a part is whole.
fn read_compressed(layout: &Layout, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let offset = input.offset();
    let fault = |cause: &str| Error::new(format!("the compressed data {cause}")).at_byte(offset);
    let sizes = input.take(8)?.ok_or_else(|| fault("is cut short"))?;
    let [packed, unpacked] = [0, 4].map(|place| Scalar::U32.at(sizes, place) as usize);
    let points = layout.points as usize;
    if unpacked < points * layout.size
        || unpacked > (packed * BEST_COMPRESSION).min(i32::MAX as usize)
    {
        return Err(fault("has sizes that do not match the header"));
    }
    sink.check_bytes(unpacked)?;
    let packed = input.take(packed)?.ok_or_else(|| fault("is cut short"))?;
    let bytes = lzf::decompress(packed, unpacked).ok().filter(|bytes| bytes.len() == unpacked);
    let bytes = bytes.ok_or_else(|| fault("is damaged"))?;
    for point in 0..points {
        add_binary(layout, &bytes, |field| field.offset * points + point * field.size, sink)?;
    }
    Ok(layout.points)
}
