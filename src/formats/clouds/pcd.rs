//! The Point Cloud Library's PCD: text, binary and compressed. It is read by hand because the crate
//! for it allocates for each field of each point, and refuses padding fields and older versions.

use crate::error::{Error, Result};
use crate::input::buffer::{Input, first_word_is, without_comment, words};
use crate::input::number::{count, next_number, number};
use crate::input::scalar::{Scalar, u32_at};
use crate::limits::{self, check_claim};
use crate::scene::{self, Color, FieldInfo, Location, Numbers, Viewpoint};
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::quoted;
use nalgebra::{Quaternion, UnitQuaternion};
use std::borrow::Cow;
use std::collections::HashMap;

/// The best ratio that LZF reaches, which is 264 bytes from 3.
const BEST_COMPRESSION: usize = 88;
/// The largest unpacked size, since the LZF crate counts in 32 signed bits.
const MOST_UNPACKED_BYTES: usize = i32::MAX as usize;
/// The limit on the size of one point. The longest feature descriptors have a few thousand values.
const MOST_POINT_BYTES: usize = 1 << 20;
/// The limit on a header's keywords. A header has ten, so this many means that rows of data are
/// being taken for it.
const MOST_KEYWORDS: usize = 100;
/// The name of a field that only takes up room.
const PADDING: &[u8] = b"_";

pub fn is_first_line(line: &[u8]) -> bool {
    let is_old_version = |word| number(word).is_some_and(|version| version < 1.0);
    let is_version =
        first_word_is(line, "version") && words(line).nth(1).is_some_and(is_old_version);
    is_version || first_word_is(line, "fields")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let (layout, encoding) = read_header(input)?;
    sink.hints.viewpoint = layout.viewpoint;
    let whole = match encoding {
        Encoding::Text => read_text(&layout, input, sink)?,
        Encoding::Binary => read_binary(&layout, input, sink)?,
        Encoding::Compressed => read_compressed(&layout, input, sink)?,
    };
    if whole < layout.points {
        sink.warn_cut_short(whole, layout.points, "point");
    }
    Ok(())
}

fn read_header(input: &mut Input) -> Result<(Layout, Encoding)> {
    let no_data = || Error::new("the PCD header has no `DATA` line");
    let mut header = Header::default();
    input.begin_header()?;
    loop {
        let line = input.uncut_content_line()?.ok_or_else(no_data)?;
        let mut rest = header_words(line.text);
        let keyword = rest.next().unwrap_or_default();
        if keyword == b"data" {
            let layout = Layout::of(&header).map_err(|error| line.place(error))?;
            let encoding = Encoding::parse(&rest.next().unwrap_or_default());
            return Ok((layout, encoding.map_err(|error| error.on_line(line.number, b""))?));
        }
        if keyword == b"fields" || keyword == b"columns" {
            header.spelled_names = words(line.text).skip(1).map(Word::from).collect();
        }
        header.entries.insert(keyword, rest.collect());
        if header.entries.len() > MOST_KEYWORDS {
            return Err(line.place(no_data()));
        }
    }
}

/// Returns the words of a header's line, in lower case and less any comment. The name of a field
/// may have a `#` inside it.
fn header_words(line: &[u8]) -> impl Iterator<Item = Word> {
    let text = if first_word_is(line, "fields") { line } else { without_comment(line) };
    words(text).take_while(|word| word[0] != b'#').map(<[u8]>::to_ascii_lowercase)
}

enum Encoding {
    Text,
    Binary,
    Compressed,
}

impl Encoding {
    fn parse(name: &[u8]) -> Result<Self> {
        match name {
            b"ascii" => Ok(Self::Text),
            b"binary" => Ok(Self::Binary),
            b"binary_compressed" => Ok(Self::Compressed),
            _ => Err(Error::new(format!("{} is not a PCD encoding", quoted(name)))),
        }
    }
}

type Word = Vec<u8>;

/// The words after each keyword, all in lower case.
#[derive(Default)]
struct Header {
    entries: HashMap<Word, Vec<Word>>,
    /// The fields' names, in the case that the file has.
    spelled_names: Vec<Word>,
}

impl Header {
    fn entry(&self, keyword: &str) -> Option<&[Word]> {
        self.entries.get(keyword.as_bytes()).map(Vec::as_slice)
    }

    fn word(&self, keyword: &str, place: usize) -> Option<&[u8]> {
        self.entry(keyword)?.get(place).map(Vec::as_slice)
    }

    fn count(&self, keyword: &str, place: usize) -> Result<Option<u64>> {
        self.word(keyword, place).map(count).transpose()
    }

    fn field_names(&self) -> &[Word] {
        self.entry("fields").or(self.entry("columns")).unwrap_or_default()
    }

    /// Returns the type of a field. The oldest files state none, and have only floats.
    fn scalar(&self, place: usize) -> Result<Scalar> {
        let letter = self.word("type", place).map_or(b'f', |word| word[0]);
        let size = self.count("size", place)?.unwrap_or(4);
        Ok(match (letter, size) {
            (b'f', 4) => Scalar::F32,
            (b'f', 8) => Scalar::F64,
            (b'i', 1) => Scalar::I8,
            (b'i', 2) => Scalar::I16,
            (b'i', 4) => Scalar::I32,
            (b'i', 8) => Scalar::I64,
            (b'u', 1) => Scalar::U8,
            (b'u', 2) => Scalar::U16,
            (b'u', 4) => Scalar::U32,
            (b'u', 8) => Scalar::U64,
            _ => {
                let name = quoted(&self.field_names()[place]);
                return Err(Error::new(format!("the field {name} has no usable TYPE and SIZE")));
            }
        })
    }

    /// Returns the sensor's viewpoint, if it is not the default or the points are in rows, as a
    /// depth camera's are.
    fn viewpoint(&self) -> Option<Viewpoint> {
        let words = self.entry("viewpoint").unwrap_or_default();
        let numbers: Vec<f64> = words.iter().map_while(|word| number(word)).collect();
        let mut viewpoint = Viewpoint::OWN_FRAME;
        if let [x, y, z, w, i, j, k] = numbers[..]
            && numbers.iter().all(|number| number.is_finite())
            && let Some(rotation) = UnitQuaternion::try_new(Quaternion::new(w, i, j, k), 0.0)
        {
            viewpoint.position = Vec3::new(x, y, z);
            viewpoint.axes = rotation.to_rotation_matrix().into_inner();
        }
        let is_organised = self.count("height", 0).is_ok_and(|height| height > Some(1));
        (is_organised || viewpoint != Viewpoint::OWN_FRAME).then_some(viewpoint)
    }

    fn points(&self) -> Result<u64> {
        let width = self.count("width", 0)?;
        let height = self.count("height", 0)?.unwrap_or(1);
        let in_grid = width.map(|width| width.saturating_mul(height));
        match self.count("points", 0)?.or(in_grid) {
            Some(points) => check_claim(points, "point"),
            None => Err(Error::new("the PCD header has no POINTS")),
        }
    }
}

#[derive(Clone, Copy)]
struct Field {
    scalar: Scalar,
    /// The field's place among a point's words, in text.
    word: usize,
    /// The field's offset among a point's bytes.
    offset: usize,
    /// The field's size in bytes, with all its values.
    size: usize,
    /// The index of the value that is meant, if the field has several.
    repeat: usize,
}

struct Layout {
    /// The fields of x, y and z. A flat cloud has no z.
    coordinates: [Option<Field>; 3],
    packed_color: Option<Field>,
    /// The other values, one for each of `columns`.
    others: Vec<Field>,
    columns: Vec<scene::Field>,
    point_words: usize,
    point_bytes: usize,
    points: u64,
    viewpoint: Option<Viewpoint>,
}

impl Layout {
    fn of(header: &Header) -> Result<Self> {
        let mut coordinates = [None; 3];
        let mut packed_color = None;
        let mut others = Vec::new();
        let mut columns = Vec::new();
        let mut word = 0;
        let mut offset = 0;
        for (place, name) in header.field_names().iter().enumerate() {
            let scalar = header.scalar(place)?;
            let repeats = header.count("count", place)?.unwrap_or(1);
            let repeats = repeats.min(MOST_POINT_BYTES as u64) as usize;
            if repeats == 0 {
                continue;
            }
            let field = Field { scalar, word, offset, size: scalar.size() * repeats, repeat: 0 };
            match &name[..] {
                b"x" => coordinates[0] = Some(field),
                b"y" => coordinates[1] = Some(field),
                b"z" => coordinates[2] = Some(field),
                b"rgb" | b"rgba" if scalar.size() == size_of::<u32>() => packed_color = Some(field),
                PADDING => {}
                _ => {
                    let spelled = header.spelled_names.get(place).unwrap_or(name);
                    for repeat in 0..repeats.min(limits::FIELDS - others.len()) {
                        let suffix =
                            if repeats > 1 { format!("_{}", repeat + 1) } else { String::new() };
                        let info = FieldInfo::new(
                            &[spelled, suffix.as_bytes()].concat(),
                            Location::Points,
                        );
                        columns.push(scene::Field::new(info, scalar.no_values()));
                        others.push(Field { repeat, ..field });
                    }
                }
            }
            word += repeats;
            offset += field.size;
        }
        if coordinates[0].is_none() || coordinates[1].is_none() {
            return Err(Error::new("the PCD header's FIELDS lack x and y"));
        }
        if offset >= MOST_POINT_BYTES {
            let most_mib = MOST_POINT_BYTES >> 20;
            return Err(limits::exceeded(format_args!("{most_mib} MiB for one point")));
        }
        Ok(Self {
            coordinates,
            packed_color,
            others,
            columns,
            point_words: word,
            point_bytes: offset,
            points: header.points()?,
            viewpoint: header.viewpoint(),
        })
    }
}

fn unpack_color(bits: u32) -> Color {
    let [_alpha, rgb @ ..] = bits.to_be_bytes();
    rgb.into()
}

/// Returns a packed colour. In text a colour is the bits of a float, written as that float or as an
/// integer.
fn color_from_text(value: f64) -> Option<Color> {
    if !value.is_finite() {
        return None;
    }
    let is_integer = f64::from(value as u32) == value;
    let bits = if is_integer { value as u32 } else { (value as f32).to_bits() };
    Some(unpack_color(bits))
}

// Each of the three readers returns how many points were whole.

fn read_text(layout: &Layout, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let mut whole = 0;
    let mut values = Vec::new();
    while let Some(line) = input.content_line()? {
        let text = with_blanks(layout, line.text).map_err(|error| line.place(error))?;
        match parse_row(layout, &text) {
            Ok((position, color)) => {
                parse_others(layout, &text, &mut values);
                sink.point_with(
                    position,
                    color,
                    Numbers { columns: &layout.columns, values: &values },
                )?;
            }
            Err(error) if line.was_cut(&error) => break,
            Err(error) => return Err(line.place(error)),
        }
        whole += 1;
    }
    Ok(whole)
}

/// Returns a row with blanks in place of the commas or semicolons between its values. A comma inside
/// one of several words is a decimal mark.
fn with_blanks<'a>(layout: &Layout, text: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    let has_comma_at_an_end = |word: &[u8]| word.starts_with(b",") || word.ends_with(b",");
    let separator = match memchr::memchr2(b',', b';', text) {
        Some(_) if text.contains(&b';') => b';',
        Some(_) if words(text).count() == 1 || words(text).any(has_comma_at_an_end) => b',',
        _ => return Ok(text.into()),
    };
    let text = text.trim_ascii();
    let cells = text.strip_suffix(&[separator]).unwrap_or(text).split(|byte| *byte == separator);
    let cells: Vec<&[u8]> =
        cells.map(|cell| if cell.trim_ascii().is_empty() { b"nan" } else { cell }).collect();
    if cells.len() > layout.point_words {
        let listed = layout.point_words;
        return Err(Error::new(format!(
            "the row has {} values, and the header lists {listed}",
            cells.len()
        )));
    }
    Ok(cells.join(&b' ').into())
}

fn parse_row(layout: &Layout, text: &[u8]) -> Result<(Vec3, Option<Color>)> {
    let value = |field: Field| {
        next_number(&mut words(text).skip(field.word), "a value that the header lists")
    };
    let color = layout.packed_color.map(value).transpose()?.and_then(color_from_text);
    let mut position = Vec3::zeros();
    for (coordinate, field) in position.iter_mut().zip(layout.coordinates) {
        if let Some(field) = field {
            *coordinate = value(field)?;
        }
    }
    Ok((position, color))
}

/// Puts a row's other values in `values`. A row that lacks some of them is still a point.
fn parse_others(layout: &Layout, text: &[u8], values: &mut Vec<f64>) {
    let mut rest = words(text).enumerate();
    let value = |field: &Field| {
        let word = rest.find(|(place, _)| *place == field.word + field.repeat);
        word.and_then(|(_, word)| number(word)).unwrap_or(f64::NAN)
    };
    values.clear();
    values.extend(layout.others.iter().map(value));
}

fn read_binary(layout: &Layout, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let mut values = Vec::new();
    for whole in 0..layout.points {
        let Some(bytes) = input.take(layout.point_bytes)? else { return Ok(whole) };
        add_binary(layout, bytes, |field| field.offset, &mut values, sink)?;
    }
    Ok(layout.points)
}

/// Reads compressed points. The data holds all of one field and then all of the next, so a file
/// that is cut short has no whole point.
fn read_compressed(layout: &Layout, input: &mut Input, sink: &mut Sink) -> Result<u64> {
    let points = layout.points as usize;
    let bytes = decompress(input, points * layout.point_bytes, sink)?;
    let mut values = Vec::new();
    for point in 0..points {
        add_binary(
            layout,
            &bytes,
            |field| field.offset * points + point * field.size,
            &mut values,
            sink,
        )?;
    }
    Ok(layout.points)
}

/// Unpacks the data, which is its packed size, its unpacked size, and then LZF.
fn decompress(input: &mut Input, needed_bytes: usize, sink: &Sink) -> Result<Vec<u8>> {
    let offset = input.offset();
    let fault = |cause: &str| Error::new(format!("the compressed data {cause}")).at_byte(offset);
    let mut next_size = || match input.take(size_of::<u32>())? {
        Some(bytes) => Ok(u32_at(bytes, 0) as usize),
        None => Err(fault("is cut short")),
    };
    let packed_bytes = next_size()?;
    let unpacked_bytes = next_size()?;
    let most_bytes = (packed_bytes * BEST_COMPRESSION).min(MOST_UNPACKED_BYTES);
    if !(needed_bytes..=most_bytes).contains(&unpacked_bytes) {
        return Err(fault("has sizes that do not match the header"));
    }
    sink.check_bytes(unpacked_bytes)?;
    let packed = input.take(packed_bytes)?.ok_or_else(|| fault("is cut short"))?;
    match lzf::decompress(packed, unpacked_bytes) {
        Ok(bytes) if bytes.len() == unpacked_bytes => Ok(bytes),
        _ => Err(fault("is damaged")),
    }
}

/// Adds one point. `start` gives the offset in `bytes` of each of its fields, and `values` is
/// scratch space.
#[inline]
fn add_binary(
    layout: &Layout,
    bytes: &[u8],
    start: impl Fn(Field) -> usize,
    values: &mut Vec<f64>,
    sink: &mut Sink,
) -> Result<()> {
    let value =
        |field: Field| field.scalar.at(bytes, start(field) + field.repeat * field.scalar.size());
    let position = Vec3::from_fn(|axis, _| layout.coordinates[axis].map_or(0.0, value));
    let color = layout.packed_color.map(|field| unpack_color(u32_at(bytes, start(field))));
    values.clear();
    values.extend(layout.others.iter().copied().map(value));
    sink.point_with(position, color, Numbers { columns: &layout.columns, values })
}
