//! Text STL, read word by word, since some writers put a whole facet or a whole file on a line.

use crate::error::{Error, Result};
use crate::formats::model::{Piece, add_model};
use crate::input::buffer::{Input, words};
use crate::input::number::next_number;
use crate::scene::Welder;
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink, cut_short};
use crate::space::Vec3;
use crate::text::{decode, quoted};
use std::iter::Peekable;

/// A line of this many bytes has room for a whole facet, so `facet` on it is no part of a name.
const LONG_LINE_BYTES: usize = 100;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut reader = Reader::default();
    while let Some(line) = input.content_line()? {
        if let Err(error) = reader.read_line(line.text)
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
    /// Of the facet that is being read.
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
            } else if is("endloop") || (is("endfacet") && !self.corners.is_empty()) {
                self.end_facet()?;
            } else if is("solid") {
                self.begin_solid(take_name(&mut rest, text));
            } else if is("endsolid") {
                take_name(&mut rest, text);
                self.is_in_solid = false;
            } else if is("normal") || is("color") {
                while rest.next_if(|word| !word.eq_ignore_ascii_case(b"outer")).is_some() {}
            } else if !["facet", "outer", "loop", "endfacet", "end"].into_iter().any(is) {
                let cause = format!("{} is not an STL keyword", quoted(word));
                return Err(Error::new(cause).unfinished());
            }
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

/// A name runs to the end of the line, unless the whole file is on that line.
fn take_name<'a>(rest: &mut Peekable<impl Iterator<Item = &'a [u8]>>, line: &[u8]) -> String {
    let is_name =
        |word: &&[u8]| line.len() < LONG_LINE_BYTES || !word.eq_ignore_ascii_case(b"facet");
    let mut parts = Vec::new();
    while let Some(word) = rest.next_if(is_name) {
        parts.push(decode(word));
    }
    parts.join(" ")
}
