//! Wavefront OBJ. It is read by hand because the crates for it use one core, round to `f32`, and
//! refuse lines, points or vertex colours. Batches of text are cut at line endings and parsed on
//! all cores.

mod chunk;
mod map;
mod materials;

use crate::error::Result;
use crate::formats::model::add_model;
use crate::input::buffer::{Input, first_word_is, lines, long_line};
use crate::limits::LINE_BYTES;
use crate::scene::{Color, Mapping, Piece, Point, Segment, Texture, Vertices};
use crate::sink::Sink;
use chunk::{Chunk, Counts, Directive, HighestIndex};
use indexmap::IndexMap;
use map::Map;
use materials::Materials;
use rayon::prelude::*;
use std::sync::Arc;

/// The amount that one thread parses at a time. It is enough to be worth waking the thread, and
/// stays in its cache.
const CHUNK_BYTES: usize = 1 << 17;
/// The size of a batch, which has enough chunks to keep the cores of a usual machine busy.
const BATCH_BYTES: usize = 16 * CHUNK_BYTES;
/// The most blanks between a line's ending and the `\` that continues the line.
const MOST_TRAILING_BLANKS: usize = 64;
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
    let mut chunks = Vec::new();
    loop {
        while input.buffered().len() < BATCH_BYTES && input.read_more_text()? {}
        let texts = cut(input.buffered(), input.has_ended());
        if texts.is_empty() {
            if input.has_ended() {
                break;
            }
            read_more_of_statement(input)?;
            continue;
        }
        parse_all(&mut chunks, &texts, reader.materials.has_textures());
        let mut lines = 0;
        for (chunk, text) in chunks.iter_mut().zip(&texts) {
            // Negative indices count back from the vertices so far, known only now. So is whether
            // there are textures.
            let base = Some(reader.vertices.len() as u64);
            if chunk.needs_base {
                chunk.parse(text, base, chunk.is_mapped);
            }
            for (_, directive) in &chunk.directives {
                if let Directive::Library(names) = directive {
                    reader.materials.load(names, sink);
                }
            }
            if reader.materials.has_textures() && !chunk.is_mapped {
                chunk.parse(text, base, true);
            }
            reader.absorb(chunk, input.line_number() + lines, sink)?;
            lines += chunk.lines;
        }
        input.consume(texts.iter().map(|text| text.len()).sum());
        input.count_lines(lines);
        sink.check_bytes(reader.bytes())?;
    }
    drop(chunks);
    reader.finish(sink)
}

/// Waits for more of a statement that is longer than a batch, unless it is too long already.
fn read_more_of_statement(input: &mut Input) -> Result<()> {
    if input.buffered().len() > LINE_BYTES {
        return Err(long_line(input.line_number() + 1, input.buffered()));
    }
    input.read_more()?;
    Ok(())
}

/// Parses each text into a chunk. The last batch's chunks are used again for their memory.
fn parse_all(chunks: &mut Vec<Chunk>, texts: &[&[u8]], is_mapped: bool) {
    chunks.resize_with(texts.len(), Chunk::default);
    if let [text] = texts {
        chunks[0].parse(text, None, is_mapped);
    } else {
        chunks
            .par_iter_mut()
            .zip(texts)
            .for_each(|(chunk, text)| chunk.parse(text, None, is_mapped));
    }
}

/// Cuts whole statements into chunks. What is left over waits for more input, unless it `is_all`.
fn cut(mut text: &[u8], is_all: bool) -> Vec<&[u8]> {
    let mut chunks = Vec::new();
    while text.len() > CHUNK_BYTES {
        let endings = memchr::memchr2_iter(b'\n', b'\r', &text[CHUNK_BYTES..]);
        let mut places = endings.map(|place| place + CHUNK_BYTES);
        let Some(ending) = places.find(|place| ends_statement(text, *place)) else { break };
        chunks.push(&text[..=ending]);
        text = &text[ending + 1..];
    }
    if is_all && !text.is_empty() {
        chunks.push(text);
    }
    chunks
}

/// Returns whether the CR or LF at `place` is the last byte of a line that is not continued.
fn ends_statement(text: &[u8], place: usize) -> bool {
    let is_last_byte =
        text[place] == b'\n' || text.get(place + 1).is_some_and(|next| *next != b'\n');
    let mut before = text[..place].iter().rev().take(MOST_TRAILING_BLANKS);
    is_last_byte && before.find(|byte| **byte > b' ') != Some(&b'\\')
}

impl Reader {
    fn bytes(&self) -> usize {
        self.vertices.bytes()
            + size_of_val(&self.places[..])
            + self.groups.values().map(Piece::bytes).sum::<usize>()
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
