//! PLY, as text and in both byte orders. It is read by hand because the crates for it build a map
//! for each row, which is far too slow for a scan, and refuse headers that real writers produce.

mod header;

use crate::error::{Error, Result};
use crate::formats::model::{Piece, add_model};
use crate::input::buffer::{Input, first_word_is, words};
use crate::input::number::{index, next_number};
use crate::input::scalar::Scalar;
use crate::scene::{Color, ColorRange, Vertices};
use crate::sink::Sink;
use crate::space::Vec3;
use header::{COLOR, ENDS, Element, Encoding, INDICES, Kind, SLOTS, SPLAT};

/// The constant spherical harmonic, 1/(2√π), which a splat's base colour is a multiple of.
const HARMONIC: f64 = 0.282_094_791_773_878_14;

#[derive(Default)]
struct Row {
    values: [f64; SLOTS],
    indices: Vec<f64>,
}

enum Coloring {
    None,
    Splat,
    Full(f64),
    Open(ColorRange),
}

#[derive(Default)]
struct Reader {
    stated_vertices: u64,
    /// With nothing to index them, vertices go straight to a cloud.
    is_cloud: bool,
    vertices: Vertices,
    piece: Piece,
    corners: Vec<u32>,
}

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "ply")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let (encoding, mut elements) = header::read(input)?;
    elements.retain(|element| element.count > 0 && !element.properties.is_empty());
    elements.truncate(
        elements.iter().rposition(|element| element.kind != Kind::Other).map_or(0, |last| last + 1),
    );
    let mut reader = Reader {
        stated_vertices: elements
            .iter()
            .filter(|element| element.kind == Kind::Vertex)
            .map(|element| element.count)
            .sum(),
        is_cloud: elements.iter().all(|element| matches!(element.kind, Kind::Vertex | Kind::Other)),
        ..Reader::default()
    };
    for element in &elements {
        let whole = reader.read_element(element, encoding, input, sink)?;
        if whole < element.count {
            sink.warn_cut_short(whole, element.count, &format!("{} row", element.name));
            break;
        }
    }
    // Faces may come before the vertices that were then cut off.
    let pieces = if (reader.vertices.len() as u64) < reader.stated_vertices {
        Vec::new()
    } else {
        vec![reader.piece]
    };
    add_model(reader.vertices, pieces, sink)
}

impl Reader {
    /// Returns how many rows were whole.
    fn read_element(
        &mut self,
        element: &Element,
        encoding: Encoding,
        input: &mut Input,
        sink: &mut Sink,
    ) -> Result<u64> {
        let has_three =
            |first: usize| (first..first + 3).all(|slot| element.scalar(slot).is_some());
        let coloring = match element.scalar(COLOR).filter(|_| has_three(COLOR)) {
            _ if has_three(SPLAT) => Coloring::Splat,
            None => Coloring::None,
            Some(Scalar::F32 | Scalar::F64) => Coloring::Open(ColorRange::Fractions),
            Some(Scalar::U16) => Coloring::Open(ColorRange::Bytes),
            Some(_) => Coloring::Full(255.0),
        };
        let mut row = Row::default();
        for whole in 0..element.count {
            if let Encoding::Binary { big_endian } = encoding {
                let offset = input.offset();
                let length = loop {
                    match row
                        .read_binary(element, input.buffered(), big_endian)
                        .map_err(|error| error.at_byte(offset))?
                    {
                        Some(length) => break length,
                        None if input.read_more()? => sink.check_bytes(input.buffered().len())?,
                        None => return Ok(whole),
                    }
                };
                input.consume(length);
                self.add(element, &row, &coloring, sink).map_err(|error| error.at_byte(offset))?;
            } else {
                let Some(line) = input.content_line()? else { return Ok(whole) };
                match row.read_text(element, line.text) {
                    Err(error) if line.was_cut(&error) => return Ok(whole),
                    result => result
                        .and_then(|()| self.add(element, &row, &coloring, sink))
                        .map_err(|error| line.place(error))?,
                }
            }
            if whole.is_multiple_of(1 << 16) {
                sink.check_bytes(self.vertices.bytes() + self.piece.bytes())?;
            }
        }
        Ok(element.count)
    }

    #[inline]
    fn add(
        &mut self,
        element: &Element,
        row: &Row,
        coloring: &Coloring,
        sink: &mut Sink,
    ) -> Result<()> {
        let three =
            |first: usize| [row.values[first], row.values[first + 1], row.values[first + 2]];
        let color = match coloring {
            Coloring::None => None,
            Coloring::Splat => Color::scaled(three(SPLAT).map(|term| 0.5 + HARMONIC * term), 1.0),
            Coloring::Full(full) => Color::scaled(three(COLOR), *full),
            Coloring::Open(range) => Color::in_open_range(three(COLOR), *range),
        };
        match element.kind {
            Kind::Vertex if self.is_cloud => sink.point(Vec3::from(three(0)), color)?,
            Kind::Vertex => self.vertices.push(Vec3::from(three(0)), color),
            Kind::Face => {
                self.take_corners(&row.indices)?;
                self.piece.polygon(&self.corners, color);
            }
            Kind::Strips => {
                for strip in
                    row.indices.split(|value| *value == -1.0 || *value == f64::from(u32::MAX))
                {
                    self.take_corners(strip)?;
                    self.piece.faces.push_strip(&self.corners, color);
                }
            }
            Kind::Edge => {
                self.take_corners(if element.scalar(INDICES).is_some() {
                    &row.indices
                } else {
                    &row.values[ENDS..ENDS + 2]
                })?;
                self.piece.polyline(&self.corners, color);
            }
            Kind::Other => {}
        }
        Ok(())
    }

    #[inline]
    fn take_corners(&mut self, values: &[f64]) -> Result<()> {
        self.corners.clear();
        values.iter().try_for_each(|value| {
            index(*value, self.stated_vertices).map(|index| self.corners.push(index))
        })
    }
}

impl Row {
    /// Returns the row's length, or `None` if `bytes` ends within it.
    #[inline]
    fn read_binary(
        &mut self,
        element: &Element,
        bytes: &[u8],
        big_endian: bool,
    ) -> Result<Option<usize>> {
        let mut rest = bytes;
        for property in &element.properties {
            let (scalar, mut size) = (property.scalar, property.scalar.size());
            if let Some(counter) = property.list {
                let Some((length, after)) = rest.split_at_checked(counter.size()) else {
                    return Ok(None);
                };
                (size, rest) = (size * list_length(counter.read(length, big_endian))?, after);
            }
            let Some((field, after)) = rest.split_at_checked(size) else { return Ok(None) };
            match property.slot {
                Some(INDICES) => {
                    self.indices.clear();
                    self.indices.extend(
                        field.chunks_exact(scalar.size()).map(|item| scalar.read(item, big_endian)),
                    );
                }
                Some(slot) => self.values[slot] = scalar.read(field, big_endian),
                None => {}
            }
            rest = after;
        }
        Ok(Some(bytes.len() - rest.len()))
    }

    fn read_text(&mut self, element: &Element, text: &[u8]) -> Result<()> {
        let mut rest = words(text);
        self.indices.clear();
        for property in element.properties.iter().filter(|_| element.kind != Kind::Other) {
            let mut next = || next_number(&mut rest, "a value that the header lists");
            for _ in 0..if property.list.is_some() { list_length(next()?)? } else { 1 } {
                match (next()?, property.slot) {
                    (value, Some(INDICES)) => self.indices.push(value),
                    (value, Some(slot)) => self.values[slot] = value,
                    (_, None) => {}
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn list_length(stated: f64) -> Result<usize> {
    if (0.0..=crate::limits::ELEMENTS as f64).contains(&stated) {
        return Ok(stated as usize);
    }
    Err(Error::new(format!("a list cannot be {stated} long")))
}
