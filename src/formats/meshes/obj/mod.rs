//! Wavefront OBJ. It is read by hand because the crates for it use one core, round to `f32`, and
//! refuse lines, points or vertex colours.

mod batch;
mod chunk;
mod map;
mod materials;

use crate::error::Result;
use crate::formats::model::add_model;
use crate::input::buffer::{Input, first_word_is, lines};
use crate::scene::{Color, Mapping, Piece, Point, Segment, Texture, Vertices};
use crate::sink::Sink;
use batch::Batch;
use chunk::{Chunk, Counts, Directive, HighestIndex};
use indexmap::IndexMap;
use map::Map;
use materials::Materials;
use std::sync::Arc;

/// The usual bytes of text for each vertex: its own line, and those of two faces.
const USUAL_BYTES_PER_VERTEX: u64 = 80;

#[derive(Default)]
struct Reader {
    vertices: Vertices,
    groups: IndexMap<Vec<Arc<str>>, Piece>,
    object: String,
    group: String,
    materials: Materials,
    color: Option<Color>,
    texture: Option<(Map, Arc<Texture>)>,
    /// The coordinates of every `vt` so far.
    places: Vec<[f32; 2]>,
    highest: Option<HighestIndex>,
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    sink.sample_vertices(input, |file, wanted, sink| {
        let text = file.lines(input.offset(), wanted * USUAL_BYTES_PER_VERTEX)?;
        let vertices: Vec<&[u8]> = lines(&text).filter(|line| first_word_is(line, "v")).collect();
        read_all(&mut Input::new(Box::new(&vertices.join(&b'\n')[..])), sink)
    });
    read_all(input, sink)
}

fn read_all(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut reader = Reader::default();
    let mut earlier = Batch::default();
    let mut batch = Batch::default();
    batch.fill(input)?;
    while !batch.texts.is_empty() {
        // While one batch is parsed, the one before it is taken in and the one after it is read.
        let is_mapped = reader.materials.has_textures();
        let filled = batch.parse_during(is_mapped, || {
            reader.absorb_batch(&mut earlier, input, sink)?;
            Ok(earlier.fill(input))
        })?;
        std::mem::swap(&mut batch, &mut earlier);
        if let Err(error) = filled {
            let lines_before = input.line_number();
            reader.absorb_batch(&mut earlier, input, sink)?;
            return Err(error.lines_later(input.line_number() - lines_before));
        }
    }
    reader.absorb_batch(&mut earlier, input, sink)?;
    drop((earlier, batch));
    reader.finish(sink)
}

impl Reader {
    fn bytes(&self) -> usize {
        self.vertices.bytes()
            + size_of_val(&self.places[..])
            + self.groups.values().map(Piece::bytes).sum::<usize>()
    }

    fn absorb_batch(
        &mut self,
        batch: &mut Batch,
        input: &mut Input,
        sink: &mut Sink,
    ) -> Result<()> {
        for (chunk, text) in batch.chunks.iter_mut().zip(&batch.texts) {
            // Negative indices count back from the vertices so far, known only now. So is whether
            // there are textures.
            let base = Some(self.vertices.len() as u64);
            if chunk.needs_base {
                chunk.parse(text, base, chunk.is_mapped);
            }
            for (_, directive) in &chunk.directives {
                if let Directive::Library(names) = directive {
                    self.materials.load(names, sink);
                }
            }
            if self.materials.has_textures() && !chunk.is_mapped {
                chunk.parse(text, base, true);
            }
            self.absorb(chunk, input.line_number(), sink)?;
            input.count_lines(chunk.lines);
        }
        sink.check_bytes(self.bytes())
    }

    fn absorb(&mut self, chunk: &mut Chunk, lines_before: u64, sink: &mut Sink) -> Result<()> {
        if let Some(error) = chunk.error.take() {
            return Err(error.lines_later(lines_before));
        }
        if let Some(HighestIndex { number, error }) = chunk.highest.take()
            && self.highest.as_ref().is_none_or(|old| number > old.number)
        {
            self.highest = Some(HighestIndex { number, error: error.lines_later(lines_before) });
        }
        for vertex in &chunk.vertices {
            self.vertices.push(vertex.position, vertex.color);
        }
        self.places.extend(&chunk.places);
        let mut start = Counts::default();
        for (end, directive) in std::mem::take(&mut chunk.directives) {
            self.append(chunk, start, end);
            start = end;
            match directive {
                Directive::Object(name) => {
                    self.object = name;
                    self.group.clear();
                }
                Directive::Group(name) => self.group = name,
                Directive::Library(_) => {}
                Directive::Material(name) => {
                    self.color = self.materials.color(&name);
                    self.texture = self.materials.texture(&name);
                }
                Directive::Warning(error) => sink.warn(error.lines_later(lines_before)),
            }
        }
        self.append(chunk, start, Counts::of(&chunk.piece));
        Ok(())
    }

    /// Adds a part of a chunk's geometry to the current group, in the current colour.
    fn append(&mut self, chunk: &Chunk, start: Counts, end: Counts) {
        if start == end {
            return;
        }
        let from = &chunk.piece;
        let color = self.color;
        let mappings = Vec::from_iter(
            (start.triangles..end.triangles)
                .map_while(|it| Some(self.mapping(chunk, chunk.mapped.get(it)?))),
        );
        let piece = self.current_piece();
        for (triangle, mapping) in (piece.faces.len()..).zip(mappings) {
            mapping.into_iter().for_each(|mapping| piece.faces.set_mapping(triangle, mapping));
        }
        piece.faces.extend(&from.faces, start.triangles..end.triangles, color);
        for segment in &from.segments[start.segments..end.segments] {
            piece.segments.push(Segment { color, ..*segment });
        }
        for point in &from.points[start.points..end.points] {
            piece.points.push(Point { color, ..*point });
        }
    }

    /// Returns a triangle's texture, if it has one and each corner names a `vt` that has been read.
    fn mapping(&self, chunk: &Chunk, (stated, before): &([i64; 3], usize)) -> Option<Mapping> {
        let (map, texture) = self.texture.as_ref()?;
        let so_far = (self.places.len() - chunk.places.len() + before) as i64;
        let [a, b, c] = stated.map(|number| {
            let index =
                usize::try_from(if number < 0 { so_far + number } else { number - 1 }).ok()?;
            self.places.get(index).map(|place| map.place(*place))
        });
        Some(Mapping { texture: texture.clone(), corners: [a?, b?, c?] })
    }

    fn current_piece(&mut self) -> &mut Piece {
        let names = [&self.object, &self.group].into_iter().filter(|name| !name.is_empty());
        let mut path: Vec<Arc<str>> = names.map(|name| name.as_str().into()).collect();
        // Many programs give an object and its only group the same name.
        path.dedup();
        self.groups.entry(path.clone()).or_insert_with(|| Piece { path, ..Piece::default() })
    }

    fn finish(self, sink: &mut Sink) -> Result<()> {
        let count = self.vertices.len() as u64;
        if let Some(highest) = self.highest
            && highest.number > count
        {
            let hint = format!("the file has {count} vertices, numbered from 1");
            return Err(highest.error.hint(hint));
        }
        add_model(self.vertices, self.groups.into_values().collect(), sink)?;
        self.materials.images.read_files(sink);
        Ok(())
    }
}
