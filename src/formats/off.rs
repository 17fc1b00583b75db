//! OFF, with its variants for colour, normals, texture and other dimensions. It is read by hand
//! because the crate for it takes only the plain keyword on a line of its own.

use crate::error::{Error, Result};
use crate::formats::model::{Piece, add_model};
use crate::input::buffer::{Input, words};
use crate::input::number::{count, index, next_number, number};
use crate::limits::check_claim;
use crate::scene::{Color, ColorRange, Vertices};
use crate::sink::Sink;
use crate::space::Vec3;

#[derive(Default)]
struct Header {
    has_normals: bool,
    has_colors: bool,
    is_homogeneous: bool,
    dimensions: u64,
    vertices: u64,
    faces: u64,
}

/// Splits `[ST][C][N][4][n]OFF` into its letters and whatever is run into its end.
fn split_keyword(word: &[u8]) -> Option<(&[u8], &[u8])> {
    let (letters, rest) =
        word.split_at(word.windows(3).position(|three| three.eq_ignore_ascii_case(b"off"))?);
    let is_keyword = letters.iter().all(|letter| b"stcn4".contains(&letter.to_ascii_lowercase()));
    (is_keyword && rest.get(3).is_none_or(|next| next.is_ascii_digit() || *next == b'#'))
        .then(|| (letters, &rest[3..]))
}

pub fn is_first_line(line: &[u8]) -> bool {
    words(line).next().and_then(split_keyword).is_some()
}

fn read_header(input: &mut Input) -> Result<Header> {
    let (mut header, mut counts, mut states_dimensions) = (Header::default(), Vec::new(), false);
    while counts.len() < 2 + usize::from(states_dimensions) {
        let line = input
            .content_line()?
            .ok_or_else(|| Error::new("the OFF header ends before its counts"))?;
        for mut word in words(line.text) {
            if let Some((letters, rest)) = split_keyword(word) {
                // A small `n` is for dimensions, unless the whole keyword is in small letters.
                states_dimensions = letters.ends_with(b"n") && word[letters.len()] == b'O';
                let letters =
                    letters[..letters.len() - usize::from(states_dimensions)].to_ascii_uppercase();
                [header.has_normals, header.has_colors, header.is_homogeneous] =
                    b"NC4".map(|letter| letters.contains(&letter));
                word = rest;
            }
            if word.eq_ignore_ascii_case(b"binary") {
                return Err(line.place(Error::new("binary OFF is not supported")));
            }
            if !word.is_empty() {
                counts.push(
                    count(word)
                        .and_then(|count| check_claim(count, "element"))
                        .map_err(|error| line.place(error))?,
                );
            }
        }
    }
    header.dimensions = if states_dimensions { counts.remove(0) } else { 3 };
    Ok(Header { vertices: counts[0], faces: counts[1], ..header })
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let header = read_header(input)?;
    let (mut vertices, mut piece, mut corners) =
        (Vertices::default(), Piece::default(), Vec::new());
    let (stated, mut whole) = (header.vertices + header.faces, 0);
    while whole < stated {
        let Some(line) = input.content_line()? else { break };
        let result = if whole < header.vertices {
            vertex(line.text, &header).map(|(position, color)| vertices.push(position, color))
        } else {
            face(line.text, &header, &mut corners).map(|color| piece.polygon(&corners, color))
        };
        match result {
            Ok(()) => whole += 1,
            Err(error) if line.was_cut(&error) => break,
            Err(error) => return Err(line.place(error)),
        }
        if whole.is_multiple_of(1 << 16) {
            sink.check_bytes(vertices.bytes() + piece.bytes())?;
        }
    }
    if whole < stated {
        sink.warn_cut_short(whole, stated, "row");
    }
    add_model(vertices, vec![piece], sink)
}

fn vertex(text: &[u8], header: &Header) -> Result<(Vec3, Option<Color>)> {
    let (mut rest, mut position) = (words(text), Vec3::zeros());
    for axis in 0..header.dimensions as usize {
        let value = next_number(&mut rest, "a coordinate")?;
        position.get_mut(axis).into_iter().for_each(|coordinate| *coordinate = value);
    }
    if header.is_homogeneous {
        position /= next_number(&mut rest, "the fourth coordinate")?;
    }
    let color =
        read_color(rest.skip(if header.has_normals { 3 } else { 0 }).filter(|_| header.has_colors));
    Ok((position, color))
}

fn face(text: &[u8], header: &Header, corners: &mut Vec<u32>) -> Result<Option<Color>> {
    let mut rest = words(text);
    corners.clear();
    for _ in 0..count(rest.next().unwrap_or_default())? {
        corners.push(index(next_number(&mut rest, "a vertex index")?, header.vertices)?);
    }
    Ok(read_color(rest))
}

fn read_color<'a>(mut rest: impl Iterator<Item = &'a [u8]>) -> Option<Color> {
    match [(); 3].map(|()| rest.next().and_then(number)) {
        [Some(red), Some(green), Some(blue)] => {
            Color::in_open_range([red, green, blue], ColorRange::Fractions)
        }
        _ => None,
    }
}
