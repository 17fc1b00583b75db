//! PLY, as text and in both byte orders. It is read by hand because the crates for it build a map
//! for each row, which is far too slow for a scan, and refuse headers that real writers produce.

mod cloud;
mod header;
mod row;
mod splats;

use crate::error::Result;
use crate::formats::model::add_model;
use crate::input::buffer::{Input, first_word_is};
use crate::input::number::index;
use crate::input::scalar::{ByteOrder, Scalar};
use crate::scene::{Color, ColorRange, Numbers, Piece, Vertices};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink, Threads, sample_size};
use crate::space::Vec3;
use header::{Element, Encoding, Header, Kind, PropertyUse, Slot};
use row::Row;

/// The index that ends one triangle strip and begins the next: -1, signed or not.
const RESTART_INDICES: [f64; 2] = [-1.0, u32::MAX as f64];
/// Binary rows are so quick to read that the sample of a smaller cloud would only flash by.
const FEWEST_SAMPLED_ROWS: u64 = 4_000_000;

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "ply")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let Header { encoding, mut elements, up } = Header::read(input)?;
    sink.hints.up = up;
    elements.retain(|element| element.count > 0 && !element.properties.is_empty());
    // What follows the last geometry need not be read, nor even be there.
    while elements.last().is_some_and(|last| last.kind == Kind::Other) {
        elements.pop();
    }
    let mut model = Model::new(&elements);
    for element in &elements {
        let whole = read_element(element, encoding, &mut model, input, sink)?;
        if whole < element.count {
            sink.warn_cut_short(whole, element.count, &format!("{} row", element.name));
            break;
        }
    }
    model.finish(sink)
}

/// Returns how many rows were whole.
fn read_element(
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

/// Adds the rows of one element to the model.
struct RowReader<'a> {
    element: &'a Element,
    coloring: Coloring,
    row: Row,
    model: &'a mut Model,
}

impl RowReader<'_> {
    /// False if the input ends within the row.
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

    /// False if the input ends within the row.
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
            Kind::Face => model.add_face(&row.indices, color)?,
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

/// How an element states its colours.
#[derive(Clone, Copy)]
enum Coloring {
    None,
    Splat,
    Bytes,
    /// In this range or a wider one.
    Open(ColorRange),
}

impl Coloring {
    fn of(element: &Element) -> Self {
        if element.has_all(&Slot::SPLAT_COLOR) {
            return Self::Splat;
        }
        if !element.has_all(&Slot::COLOR) {
            return Self::None;
        }
        match element.property(PropertyUse::Value(Slot::Red)).map(|red| red.scalar) {
            Some(Scalar::F32 | Scalar::F64) => Self::Open(ColorRange::Fractions),
            // Some writers put values up to 255 in 16 bits.
            Some(Scalar::U16) => Self::Open(ColorRange::Bytes),
            _ => Self::Bytes,
        }
    }

    #[inline]
    fn color(self, row: &Row) -> Option<Color> {
        match self {
            Self::None => None,
            Self::Splat => splats::color(row.get(Slot::SPLAT_COLOR)),
            Self::Bytes => Color::scaled(row.get(Slot::COLOR), u8::MAX.into()),
            Self::Open(range) => Color::in_open_range(row.get(Slot::COLOR), range),
        }
    }
}

#[derive(Default)]
struct Model {
    stated_vertices: u64,
    /// With nothing to index them, vertices go straight to a cloud.
    is_cloud: bool,
    has_splats: bool,
    transparent_splats: u64,
    vertices: Vertices,
    piece: Piece,
    corners: Vec<u32>,
}

impl Model {
    fn new(elements: &[Element]) -> Self {
        let vertex_elements = elements.iter().filter(|element| element.kind == Kind::Vertex);
        let is_cloud =
            elements.iter().all(|element| matches!(element.kind, Kind::Vertex | Kind::Other));
        Self {
            is_cloud,
            has_splats: is_cloud
                && vertex_elements.clone().any(|element| element.has_all(&Slot::SPLAT_COLOR)),
            stated_vertices: vertex_elements.map(|element| element.count).sum(),
            ..Self::default()
        }
    }

    fn bytes(&self) -> usize {
        self.vertices.bytes() + self.piece.bytes()
    }

    #[inline]
    fn add_vertex(
        &mut self,
        position: Vec3,
        color: Option<Color>,
        numbers: Numbers,
        sink: &mut Sink,
    ) -> Result<()> {
        if self.is_cloud {
            return sink.point_with(position, color, numbers);
        }
        self.vertices.fields.set_numbers(self.vertices.len(), numbers);
        self.vertices.push(position, color);
        Ok(())
    }

    #[inline]
    fn add_face(&mut self, indices: &[f64], color: Option<Color>) -> Result<()> {
        self.set_corners(indices)?;
        self.piece.polygon(&self.corners, color);
        Ok(())
    }

    fn add_strips(&mut self, indices: &[f64], color: Option<Color>) -> Result<()> {
        for strip in indices.split(|value| RESTART_INDICES.contains(value)) {
            self.set_corners(strip)?;
            self.piece.faces.push_strip(&self.corners, color);
        }
        Ok(())
    }

    fn add_edges(&mut self, indices: &[f64], color: Option<Color>) -> Result<()> {
        self.set_corners(indices)?;
        self.piece.polyline(&self.corners, color);
        Ok(())
    }

    #[inline]
    fn set_corners(&mut self, indices: &[f64]) -> Result<()> {
        self.corners.clear();
        for value in indices {
            self.corners.push(index(*value, self.stated_vertices)?);
        }
        Ok(())
    }

    fn finish(self, sink: &mut Sink) -> Result<()> {
        if self.has_splats {
            splats::finish(self.transparent_splats, sink);
        }
        // Faces may come before the vertices that were then cut off.
        let has_all_vertices = self.vertices.len() as u64 >= self.stated_vertices;
        let pieces = if has_all_vertices { vec![self.piece] } else { Vec::new() };
        // A cloud's points are in the sink already, and leave nothing to add.
        add_model(self.vertices, pieces, sink)
    }
}
