//! Text STL, read word by word, since some writers put a whole facet or a whole file on a line.

use crate::error::{Error, Result};
use crate::formats::model::add_model;
use crate::input::buffer::{
    Input, UTF8_MARK, first_word_is, name_without_comment, without_comment, words,
};
use crate::input::number::next_number;
use crate::scene::{Piece, Welder};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink, cut_short};
use crate::space::Vec3;
use crate::text::{decode, quoted};
use std::iter::Peekable;

/// The length of a line that has room for a whole facet, so that `facet` on it is no part of a
/// name.
const LONG_LINE_BYTES: usize = 100;

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "solid")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut reader = Reader::default();
    while let Some(line) = input.uncut_content_line()? {
        if let Err(error) = reader.read_line(statements(line.text))
            && !line.was_cut(&error)
        {
            return Err(line.place(error));
        }
        if line.number.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            sink.check_bytes(reader.welder.bytes())?;
        }
    }
    if reader.is_in_solid {
        sink.warn(cut_short("cut short before `endsolid`"));
    }
    if reader.solids.len() > 1 {
        number_the_nameless(&mut reader.solids);
    }
    add_model(reader.welder.finish(), reader.solids, sink)
}

/// Returns a line less its comment. The name of a solid may have a `#` in it.
fn statements(line: &[u8]) -> &[u8] {
    // Files joined with `cat` have a byte-order mark in the middle.
    let line = line.strip_prefix(UTF8_MARK).unwrap_or(line);
    let uncommented = without_comment(line);
    let is_named = uncommented.len() < line.len() && is_first_line(line);
    if is_named { name_without_comment(line) } else { uncommented }
}

fn number_the_nameless(solids: &mut [Piece]) {
    for (solid, number) in solids.iter_mut().zip(1..) {
        if solid.path.is_empty() {
            solid.path.push(format!("solid{number}").into());
        }
    }
}

#[derive(Default)]
struct Reader {
    welder: Welder,
    solids: Vec<Piece>,
    /// The corners of the facet that is being read.
    corners: Vec<Vec3>,
    indices: Vec<u32>,
    is_in_solid: bool,
}

impl Reader {
    fn read_line(&mut self, text: &[u8]) -> Result<()> {
        let mut rest = words(text).peekable();
        while let Some(word) = rest.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                let mut coordinate = |axis| next_number(&mut rest, axis);
                self.corners.push(Vec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?));
            } else if is("end") {
                // Some writers put a blank in `endloop`, `endfacet` and `endsolid`.
                let part = rest.next().unwrap_or_default();
                self.end(part, &mut rest, text)?;
            } else if let Some(part) = strip_end(word) {
                self.end(part, &mut rest, text)?;
            } else if is("solid") {
                self.begin_solid(take_name(&mut rest, text));
            } else if is("normal") || is("color") {
                while rest.next_if(|word| !word.eq_ignore_ascii_case(b"outer")).is_some() {}
            } else if !["facet", "outer", "loop", "outerloop"].into_iter().any(is) {
                return Err(not_a_keyword(word));
            }
        }
        Ok(())
    }

    /// Ends a loop, a facet or a solid. A bare `end` ends nothing.
    fn end<'a>(
        &mut self,
        part: &[u8],
        rest: &mut Peekable<impl Iterator<Item = &'a [u8]>>,
        line: &[u8],
    ) -> Result<()> {
        let is = |keyword: &str| part.eq_ignore_ascii_case(keyword.as_bytes());
        if is("loop") || (is("facet") && !self.corners.is_empty()) {
            self.end_facet()?;
        } else if is("solid") {
            take_name(rest, line);
            self.is_in_solid = false;
        } else if !is("facet") && !part.is_empty() {
            return Err(not_a_keyword(&[b"end", part].concat()));
        }
        Ok(())
    }

    fn begin_solid(&mut self, name: String) {
        let mut solid = Piece::default();
        if !name.is_empty() {
            solid.path.push(name.into());
        }
        self.solids.push(solid);
        self.is_in_solid = true;
    }

    fn end_facet(&mut self) -> Result<()> {
        let count = self.corners.len();
        if count < 3 {
            return Err(Error::new(format!("a facet needs 3 vertices, and this has {count}")));
        }
        let Some(solid) = self.solids.last_mut() else {
            return Err(Error::new("a facet comes before any `solid`"));
        };
        self.indices.clear();
        self.indices.extend(self.corners.drain(..).map(|corner| self.welder.index(corner)));
        solid.faces.push(&self.indices, None);
        Ok(())
    }
}

/// Returns what follows `end` in a word that begins with it.
fn strip_end(word: &[u8]) -> Option<&[u8]> {
    let (start, rest) = word.split_at_checked("end".len())?;
    start.eq_ignore_ascii_case(b"end").then_some(rest)
}

fn not_a_keyword(word: &[u8]) -> Error {
    Error::new(format!("{} is not an STL keyword", quoted(word))).unfinished()
}

/// Takes a solid's name, which runs to the end of the line unless the whole file is on that line.
fn take_name<'a>(rest: &mut Peekable<impl Iterator<Item = &'a [u8]>>, line: &[u8]) -> String {
    let is_name =
        |word: &&[u8]| line.len() < LONG_LINE_BYTES || !word.eq_ignore_ascii_case(b"facet");
    let mut parts = Vec::new();
    while let Some(word) = rest.next_if(is_name) {
        parts.push(decode(word));
    }
    parts.join(" ")
}
