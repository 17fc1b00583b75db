//! Wavefront OBJ. It is read by hand because the crates for it use one core, round to `f32`, and
//! refuse lines, points or vertex colours. Batches of text are cut at line endings and parsed on
//! all cores.

mod chunk;
mod materials;

use crate::error::{Error, Result};
use crate::formats::model::{Piece, add_model};
use crate::input::buffer::Input;
use crate::scene::{Color, Vertices};
use crate::sink::Sink;
use chunk::{Chunk, Directive, Extent};
use indexmap::IndexMap;
use materials::Materials;
use rayon::prelude::*;
use std::sync::Arc;

const CHUNK_BYTES: usize = 1 << 17;
const BATCH_BYTES: usize = 16 * CHUNK_BYTES;

#[derive(Default)]
struct Reader {
    vertices: Vertices,
    groups: IndexMap<Vec<Arc<str>>, Piece>,
    object: String,
    group: String,
    materials: Materials,
    color: Option<Color>,
    /// The highest vertex number used, and the error to give if there are never that many.
    highest: Option<(u64, Error)>,
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let (mut reader, mut chunks) = (Reader::default(), Vec::<Chunk>::new());
    loop {
        while input.buffered().len() < BATCH_BYTES && input.read_more_text()? {}
        let texts = cut(input.buffered(), input.has_ended());
        if texts.is_empty() {
            if input.has_ended() {
                break;
            }
            if input.buffered().len() > crate::limits::LINE_BYTES {
                return Err(crate::input::buffer::long_line()
                    .on_line(input.line_number() + 1, &input.buffered()[..200]));
            }
            input.read_more()?;
            continue;
        }
        chunks.resize_with(texts.len(), Chunk::default);
        if let ([only], [text]) = (&mut chunks[..], &texts[..]) {
            only.parse(text, None);
        } else {
            chunks.par_iter_mut().zip(&texts).for_each(|(chunk, text)| chunk.parse(text, None));
        }
        let mut lines = input.line_number();
        for (chunk, text) in chunks.iter_mut().zip(&texts) {
            // Negative indices count back from the vertices so far, known only now.
            if chunk.needs_base {
                chunk.parse(text, Some(reader.vertices.len() as u64));
            }
            reader.absorb(chunk, lines, sink)?;
            lines += chunk.lines;
        }
        input.consume(texts.iter().map(|text| text.len()).sum());
        input.count_lines(lines - input.line_number());
        sink.check_bytes(
            reader.vertices.bytes() + reader.groups.values().map(Piece::bytes).sum::<usize>(),
        )?;
    }
    drop(chunks);
    match reader.highest {
        Some((highest, error)) if highest > reader.vertices.len() as u64 => {
            Err(error
                .hint(format!("the file has {} vertices, numbered from 1", reader.vertices.len())))
        }
        _ => add_model(reader.vertices, reader.groups.into_values().collect(), sink),
    }
}

/// Cuts whole statements into chunks. What is left over waits for more input, unless it `is_all`.
fn cut(mut text: &[u8], is_all: bool) -> Vec<&[u8]> {
    let mut chunks = Vec::new();
    while text.len() > CHUNK_BYTES {
        let ends_statement = |place: &usize| {
            let is_last_byte =
                text[*place] == b'\n' || text.get(place + 1).is_some_and(|next| *next != b'\n');
            let last_visible = text[..*place].iter().rev().take(64).find(|byte| **byte > b' ');
            is_last_byte && last_visible != Some(&b'\\')
        };
        let mut endings = memchr::memchr2_iter(b'\n', b'\r', &text[CHUNK_BYTES..])
            .map(|place| place + CHUNK_BYTES);
        let Some(ending) = endings.find(ends_statement) else { break };
        chunks.push(&text[..=ending]);
        text = &text[ending + 1..];
    }
    chunks.extend((is_all && !text.is_empty()).then_some(text));
    chunks
}

impl Reader {
    fn absorb(&mut self, chunk: &mut Chunk, lines_before: u64, sink: &mut Sink) -> Result<()> {
        if let Some(error) = chunk.error.take() {
            return Err(error.lines_later(lines_before));
        }
        if let Some((highest, error)) =
            chunk.highest.take().filter(|new| self.highest.as_ref().is_none_or(|old| new.0 > old.0))
        {
            self.highest = Some((highest, error.lines_later(lines_before)));
        }
        chunk.vertices.iter().for_each(|(position, color)| self.vertices.push(*position, *color));
        let mut start = Extent::default();
        for (end, directive) in std::mem::take(&mut chunk.directives) {
            self.append(&chunk.piece, std::mem::replace(&mut start, end), end);
            match directive {
                Directive::Object(name) => {
                    self.object = name;
                    self.group.clear();
                }
                Directive::Group(name) => self.group = name,
                Directive::Library(names) => self.materials.load(&names, sink),
                Directive::Material(name) => self.color = self.materials.color(&name),
                Directive::Warning(error) => sink.warn(error.lines_later(lines_before)),
            }
        }
        self.append(&chunk.piece, start, Extent::of(&chunk.piece));
        Ok(())
    }

    fn append(&mut self, from: &Piece, start: Extent, end: Extent) {
        if start == end {
            return;
        }
        let names = [&self.object, &self.group].into_iter().filter(|name| !name.is_empty());
        let mut path: Vec<Arc<str>> = names.map(|name| name.as_str().into()).collect();
        // Many programs give an object and its only group the same name.
        path.dedup();
        let piece =
            self.groups.entry(path.clone()).or_insert_with(|| Piece { path, ..Piece::default() });
        piece.faces.extend(&from.faces, start.triangles..end.triangles, self.color);
        piece.segments.extend(
            from.segments[start.segments..end.segments].iter().map(|(ends, _)| (*ends, self.color)),
        );
        piece.points.extend(
            from.points[start.points..end.points].iter().map(|(index, _)| (*index, self.color)),
        );
    }
}
