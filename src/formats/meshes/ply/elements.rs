//! The reader of one element's rows.

use super::cloud;
use super::coloring::Coloring;
use super::header::{Element, Encoding, Kind, Slot};
use super::model::Model;
use super::row::Row;
use super::textures::TEXTURE_NUMBER;
use crate::error::Result;
use crate::input::buffer::Input;
use crate::input::scalar::ByteOrder;
use crate::scene::Numbers;
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink, Threads, sample_size};

/// The size of the smallest cloud that is sampled. Binary rows are so quick to read that the sample
/// of a smaller one would only flash by.
const FEWEST_SAMPLED_ROWS: u64 = 4_000_000;

/// Reads an element's rows into the model, and returns how many were whole.
pub fn read_element(
    element: &Element,
    encoding: Encoding,
    model: &mut Model,
    input: &mut Input,
    sink: &mut Sink,
) -> Result<u64> {
    if let (Encoding::Binary(order), Kind::Vertex) = (encoding, element.kind)
        && let Some(rows) = cloud::Rows::of(element, order, model.has_splats)
    {
        let sample =
            |file: &mut _, wanted, sink: &mut Sink| rows.sample(file, input.offset(), wanted, sink);
        match sample_size(element.count).filter(|_| element.count >= FEWEST_SAMPLED_ROWS) {
            _ if !model.is_cloud => sink.sample_vertices(input, sample),
            Some(wanted) => sink.sample(input, |file, sink| sample(file, wanted, sink)),
            None => {}
        }
        if model.is_cloud && Threads::for_rows(element.count) == Threads::All {
            let whole = rows.read(input, sink)?;
            model.transparent_splats += rows.transparent_splats();
            return Ok(whole);
        }
    }
    let mut reader =
        RowReader { element, coloring: Coloring::of(element), row: Row::of(element), model };
    for rows_read in 0..element.count {
        let is_whole = match encoding {
            Encoding::Binary(order) => reader.read_binary(order, input, sink)?,
            Encoding::Text => reader.read_text(input, sink)?,
        };
        if !is_whole {
            return Ok(rows_read);
        }
        if rows_read.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            sink.check_bytes(reader.model.bytes())?;
        }
    }
    Ok(element.count)
}

/// A reader that adds the rows of one element to the model.
struct RowReader<'a> {
    element: &'a Element,
    coloring: Coloring,
    row: Row,
    model: &'a mut Model,
}

impl RowReader<'_> {
    /// Reads one binary row. Returns false if the input ends within it.
    #[inline]
    fn read_binary(
        &mut self,
        order: ByteOrder,
        input: &mut Input,
        sink: &mut Sink,
    ) -> Result<bool> {
        let offset = input.offset();
        loop {
            let length = self.row.read_binary(self.element, input.buffered(), order);
            if let Some(length) = length.map_err(|error| error.at_byte(offset))? {
                input.consume(length);
                self.add(sink).map_err(|error| error.at_byte(offset))?;
                return Ok(true);
            }
            if !input.read_more()? {
                return Ok(false);
            }
            sink.check_bytes(input.buffered().len())?;
        }
    }

    /// Reads one row of text. Returns false if the input ends within it.
    fn read_text(&mut self, input: &mut Input, sink: &mut Sink) -> Result<bool> {
        let Some(line) = input.content_line()? else { return Ok(false) };
        match self.row.read_text(self.element, line.text) {
            Ok(()) => self.add(sink).map_err(|error| line.place(error))?,
            Err(error) if line.was_cut(&error) => return Ok(false),
            Err(error) => return Err(line.place(error)),
        }
        Ok(true)
    }

    #[inline]
    fn add(&mut self, sink: &mut Sink) -> Result<()> {
        let row = &self.row;
        let color = self.coloring.color(row);
        let numbers = Numbers { columns: &self.element.columns, values: &row.fields };
        let model = &mut *self.model;
        let triangles = model.piece.faces.len();
        let segments = model.piece.segments.len();
        match self.element.kind {
            Kind::Vertex if model.has_splats && row.is_nearly_transparent() => {
                model.transparent_splats += 1
            }
            Kind::Vertex => {
                return model.add_vertex(row.get(Slot::POSITION).into(), color, numbers, sink);
            }
            Kind::Face => {
                model.add_face(&row.indices, color)?;
                if !row.texture_coordinates.is_empty() {
                    let column =
                        numbers.columns.iter().position(|it| &*it.info.name == TEXTURE_NUMBER);
                    let number = column.map_or(0.0, |column| row.fields[column]);
                    model.textures.map_polygon(
                        &mut model.piece.faces,
                        row.indices.len(),
                        &row.texture_coordinates,
                        number,
                    );
                }
            }
            Kind::Strips => model.add_strips(&row.indices, color)?,
            Kind::Edge if self.element.has_indices() => model.add_edges(&row.indices, color)?,
            Kind::Edge => model.add_edges(&row.get(Slot::EDGE_ENDS), color)?,
            Kind::Other => {}
        }
        let piece = &mut model.piece;
        for triangle in triangles..piece.faces.len() {
            piece.faces.fields.set_numbers(triangle, numbers);
        }
        for segment in segments..piece.segments.len() {
            piece.segment_fields.set_numbers(segment, numbers);
        }
        Ok(())
    }
}
