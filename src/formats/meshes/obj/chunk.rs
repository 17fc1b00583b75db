//! The parser of a run of OBJ statements, which need not know what came before it.

use super::materials::Name;
use crate::error::{Error, Result};
use crate::formats::model::next_color;
use crate::input::buffer::{
    Line, UTF8_MARK, name_without_comment, split_line, without_comment, words,
};
use crate::input::number::{digits_at, next_number, number, number_at};
use crate::scene::{Color, Piece, Point};
use crate::sink::cut_short;
use crate::space::Vec3;
use crate::text::{decode, quoted};

/// Statements that say nothing about where things are. The commonest are first.
#[rustfmt::skip]
const IGNORED: &[&str] = &[
    "vn", "vp", "s", "mg", "lod", "bevel", "c_interp", "d_interp", "usemap", "maplib",
    "shadow_obj", "trace_obj", "ctech", "stech", "cstype", "deg", "bmat", "step", "parm", "trim",
    "hole", "scrv", "sp", "end", "con", "curv2",
];

pub struct Vertex {
    pub position: Vec3,
    pub color: Option<Color>,
}

/// The highest vertex index that a statement has used. An index may come before its vertex, so only
/// the highest is checked, at the end of the file.
pub struct HighestIndex {
    /// The index, counted from 1.
    pub number: u64,
    /// The error to give if there are never that many vertices. It names the line.
    pub error: Error,
}

/// The numbers of triangles, segments and points in a piece so far.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Counts {
    pub triangles: usize,
    pub segments: usize,
    pub points: usize,
}

impl Counts {
    pub fn of(piece: &Piece) -> Self {
        Self {
            triangles: piece.faces.len(),
            segments: piece.segments.len(),
            points: piece.points.len(),
        }
    }
}

/// A statement that acts on what follows it, and so must wait its turn.
pub enum Directive {
    Object(String),
    Group(String),
    Library(Name),
    Material(Name),
    Warning(Error),
}

impl Directive {
    /// Parses a directive. `keyword` is the first word of `statement`, and the rest is a name that
    /// may hold blanks.
    fn parse(keyword: &[u8], statement: &[u8]) -> Option<Self> {
        let is = |name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
        let rest = statement.trim_ascii().get(keyword.len()..).unwrap_or_default();
        if is("o") {
            Some(Self::Object(decode(name_without_comment(rest))))
        } else if is("g") {
            Some(Self::Group(decode(name_without_comment(rest))))
        } else if is("usemtl") {
            Some(Self::Material(Name::new(rest)))
        } else if is("mtllib") {
            Some(Self::Library(Name::new(rest)))
        } else {
            None
        }
    }
}

#[derive(Default)]
pub struct Chunk {
    pub vertices: Vec<Vertex>,
    pub piece: Piece,
    /// The coordinates of each `vt`.
    pub places: Vec<[f32; 2]>,
    /// For each triangle, the number of each corner's `vt` as it is stated, and how many of
    /// `places` came before it. A corner with none has 0. The list is empty unless `is_mapped`.
    pub mapped: Vec<([i64; 3], usize)>,
    pub is_mapped: bool,
    /// The directives, each with the counts of the piece that come before it.
    pub directives: Vec<(Counts, Directive)>,
    pub lines: u64,
    pub error: Option<Error>,
    pub highest: Option<HighestIndex>,
    /// Whether the chunk has a negative index, and must be parsed again with a base.
    pub needs_base: bool,
    /// The number of vertices before this chunk, if known.
    base: Option<u64>,
    corners: Vec<u32>,
    highest_number: u64,
    has_warned: bool,
}

impl Chunk {
    pub fn parse(&mut self, text: &[u8], base: Option<u64>, is_mapped: bool) {
        self.reset(base);
        self.is_mapped = is_mapped;
        self.error = self.parse_statements(text).err();
    }

    /// Forgets everything, and keeps the memory of the vertices and the faces.
    fn reset(&mut self, base: Option<u64>) {
        let mut vertices = std::mem::take(&mut self.vertices);
        let mut faces = std::mem::take(&mut self.piece.faces);
        vertices.clear();
        faces.clear();
        let piece = Piece { faces, ..Piece::default() };
        *self = Self { vertices, piece, base, ..Self::default() };
    }

    fn parse_statements(&mut self, mut text: &[u8]) -> Result<()> {
        let mut joined = Vec::new();
        // These note the line of the statement with the highest index, and the text from there on.
        let mut highest_line = 0;
        let mut highest_text = text;
        while !text.is_empty() && !self.needs_base {
            self.lines += 1;
            let line_number = self.lines;
            let highest_before = self.highest_number;
            let rest = match self.plain_statement(text) {
                Some(rest) => rest,
                None => self.any_statement(text, &mut joined)?,
            };
            if self.highest_number > highest_before {
                highest_line = line_number;
                highest_text = text;
            }
            text = rest;
        }
        let (quote, _) = split_line(highest_text);
        let error = out_of_range(self.highest_number).on_line(highest_line, quote);
        self.highest = Some(HighestIndex { number: self.highest_number, error });
        Ok(())
    }

    /// Parses `v X Y Z` or `f A B C`, with single spaces and nothing else on the line. This is the
    /// fast path. Returns what follows, or `None` having changed nothing.
    #[inline]
    fn plain_statement<'a>(&mut self, text: &'a [u8]) -> Option<&'a [u8]> {
        match text {
            [b'v', rest @ ..] => self.plain_vertex(rest),
            [b'f', rest @ ..] if !self.is_mapped => self.plain_triangle(rest),
            _ => None,
        }
    }

    #[inline]
    fn plain_vertex<'a>(&mut self, mut rest: &'a [u8]) -> Option<&'a [u8]> {
        let mut position = Vec3::zeros();
        for coordinate in &mut position {
            rest = rest.strip_prefix(b" ")?;
            let (value, length) = number_at(rest, 0)?;
            *coordinate = value;
            rest = &rest[length..];
        }
        rest = strip_line_ending(rest)?;
        self.vertices.push(Vertex { position, color: None });
        Some(rest)
    }

    #[inline]
    fn plain_triangle<'a>(&mut self, mut rest: &'a [u8]) -> Option<&'a [u8]> {
        let mut corners = [0; 3];
        for corner in &mut corners {
            rest = rest.strip_prefix(b" ")?;
            let (number, length) = digits_at(rest, 0)?;
            *corner = number.checked_sub(1)?;
            rest = &rest[length..];
            if rest.first() == Some(&b'/') {
                // In ASCII the slash comes just before the digits.
                let word_end = rest.iter().position(|byte| !matches!(byte, b'/'..=b'9'))?;
                rest = &rest[word_end..];
            }
        }
        rest = strip_line_ending(rest)?;
        self.note_index(corners[0].max(corners[1]).max(corners[2]));
        self.piece.faces.push_triangle(corners);
        Some(rest)
    }

    #[inline]
    fn note_index(&mut self, index: u32) {
        self.highest_number = self.highest_number.max(u64::from(index) + 1);
    }

    /// Parses a statement of any form, and returns what follows it. This is the slow path. `joined`
    /// is scratch space.
    fn any_statement<'a>(&mut self, text: &'a [u8], joined: &mut Vec<u8>) -> Result<&'a [u8]> {
        let number = self.lines;
        let is_ended = memchr::memchr2(b'\n', b'\r', text).is_some();
        let rest = self.join_continued(text, joined);
        let line = Line { text: joined, number, is_ended };
        match self.statement(&line) {
            Ok(()) => {}
            Err(error) if line.was_cut(&error) => self.warn(cut_short("cut short"), &line),
            Err(error) => return Err(line.place(error)),
        }
        Ok(rest)
    }

    /// Puts one statement in `joined`, with any comment at its very end, and returns what follows it.
    fn join_continued<'a>(&mut self, mut text: &'a [u8], joined: &mut Vec<u8>) -> &'a [u8] {
        joined.clear();
        loop {
            let (line, rest) = split_line(text);
            let continued = without_comment(line).trim_ascii_end().strip_suffix(b"\\");
            joined.extend(continued.unwrap_or(line));
            if continued.is_none() || rest.is_empty() {
                return rest;
            }
            joined.push(b' ');
            text = rest;
            self.lines += 1;
        }
    }

    fn statement(&mut self, line: &Line) -> Result<()> {
        // Files joined with `cat` have a byte-order mark in the middle.
        let text = line.text.strip_prefix(UTF8_MARK).unwrap_or(line.text);
        let mut rest = words(without_comment(text));
        let Some(keyword) = rest.next().filter(|word| !is_comment(word)) else { return Ok(()) };
        let is = |name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
        if is("v") {
            let mut coordinate = |axis| next_number(&mut rest, axis);
            let position = Vec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?);
            self.vertices.push(Vertex { position, color: next_color(rest) });
        } else if is("f") || is("fo") {
            self.read_corners(rest.clone(), 3, line)?;
            self.piece.polygon(&self.corners, None);
            if self.is_mapped {
                let stated = Vec::from_iter(rest.take(self.corners.len()).map(stated_place));
                let fan = stated.windows(2).skip(1).map(|side| [stated[0], side[0], side[1]]);
                self.mapped.extend(fan.map(|corners| (corners, self.places.len())));
            }
        } else if is("vt") {
            let mut coordinate = || rest.next().and_then(number).unwrap_or(0.0) as f32;
            self.places.push([coordinate(), coordinate()]);
        } else if is("l") {
            self.read_corners(rest, 2, line)?;
            match self.corners[..] {
                [vertex] => self.piece.points.push(Point { vertex, color: None }),
                _ => self.piece.polyline(&self.corners, None),
            }
        } else if is("p") {
            self.read_corners(rest, 1, line)?;
            for &vertex in &self.corners {
                self.piece.points.push(Point { vertex, color: None });
            }
        } else if let Some(directive) = Directive::parse(keyword, text) {
            self.direct(directive);
        } else if !IGNORED.iter().copied().any(is) && !self.has_warned {
            self.has_warned = true;
            let keyword = quoted(keyword);
            let cause = format!("skipped {keyword}, a statement that wirefly does not draw");
            self.warn(Error::new(cause), line);
        }
        Ok(())
    }

    fn direct(&mut self, directive: Directive) {
        self.directives.push((Counts::of(&self.piece), directive));
    }

    fn warn(&mut self, warning: Error, line: &Line) {
        self.direct(Directive::Warning(warning.on_line(line.number, b"")));
    }

    /// Reads a statement's indices into `corners`. If a last line with no ending has fewer than
    /// `usual`, it was likely cut short.
    fn read_corners<'a>(
        &mut self,
        words: impl Iterator<Item = &'a [u8]>,
        usual: usize,
        line: &Line,
    ) -> Result<()> {
        self.corners.clear();
        for word in words.take_while(|word| !is_comment(word)) {
            let index = self.resolve(stated_index(word)?)?;
            self.corners.push(index);
        }
        let least = if line.is_ended { 1 } else { usual };
        if self.corners.len() < least {
            return Err(Error::new("a vertex index is missing").unfinished());
        }
        if let Some(&highest) = self.corners.iter().max() {
            self.note_index(highest);
        }
        Ok(())
    }

    /// Returns the index from 0 of a vertex that is counted from 1, or back from -1.
    fn resolve(&mut self, stated: i64) -> Result<u32> {
        let index = if stated >= 0 {
            stated - 1
        } else if let Some(base) = self.base {
            base as i64 + self.vertices.len() as i64 + stated
        } else {
            // Any index will do, since the chunk is to be parsed again.
            self.needs_base = true;
            0
        };
        u32::try_from(index)
            .map_err(|_| out_of_range(stated).hint("vertices count from 1, or back from -1"))
    }
}

/// Returns whether a word begins a comment. Where no number may stand, even `#NOTE!` is a comment
/// and not a spreadsheet's error.
fn is_comment(word: &[u8]) -> bool {
    word.starts_with(b"#")
}

#[inline]
fn strip_line_ending(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(b"\n").or(text.strip_prefix(b"\r\n"))
}

/// Returns the first number of a corner such as `7/2/5`.
fn stated_index(corner: &[u8]) -> Result<i64> {
    let digits = corner.split(|byte| *byte == b'/').next().unwrap_or(corner);
    let stated = std::str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
    stated.ok_or_else(|| {
        let error = Error::new(format!("{} is not a vertex index", quoted(corner)));
        if corner == b"-" { error.unfinished() } else { error }
    })
}

/// Returns the second number of a corner such as `7/2/5`, or 0 if it has none.
fn stated_place(corner: &[u8]) -> i64 {
    let digits = corner.split(|byte| *byte == b'/').nth(1).unwrap_or_default();
    std::str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()).unwrap_or(0)
}

fn out_of_range(index: impl std::fmt::Display) -> Error {
    Error::new(format!("vertex index {index} is out of range"))
}
