//! Parsing a run of OBJ statements, without knowing what came before it.

use crate::error::{Error, Result};
use crate::formats::model::Piece;
use crate::input::buffer::{split_line, without_comment, words};
use crate::input::number::{next_number, number};
use crate::scene::{Color, ColorRange};
use crate::space::Vec3;
use crate::text::{decode, quoted};

/// Statements that say nothing about where things are.
const IGNORED: &str = "vt vn vp s mg lod bevel c_interp d_interp usemap maplib shadow_obj trace_obj ctech stech \
    cstype deg bmat step parm trim hole scrv sp end con curv2";

/// How much of a piece there is so far.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Extent {
    pub triangles: usize,
    pub segments: usize,
    pub points: usize,
}

impl Extent {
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
    Library(String),
    Material(String),
    Warning(Error),
}

#[derive(Default)]
pub struct Chunk {
    pub vertices: Vec<(Vec3, Option<Color>)>,
    pub piece: Piece,
    pub directives: Vec<(Extent, Directive)>,
    pub lines: u64,
    pub error: Option<Error>,
    /// The highest vertex number used, and an error that names its line.
    pub highest: Option<(u64, Error)>,
    /// Whether it met a negative index, and must be parsed again with a base.
    pub needs_base: bool,
    /// The number of vertices before this chunk, if known.
    base: Option<u64>,
    corners: Vec<u32>,
    highest_number: u64,
    has_warned: bool,
}

impl Chunk {
    pub fn parse(&mut self, mut text: &[u8], base: Option<u64>) {
        let mut vertices = std::mem::take(&mut self.vertices);
        let mut faces = std::mem::take(&mut self.piece.faces);
        vertices.clear();
        faces.clear();
        *self = Self { vertices, base, ..Self::default() };
        self.piece.faces = faces;

        let (mut joined, mut highest_line) = (Vec::new(), (0, text));
        while !text.is_empty() && !self.needs_base {
            self.lines += 1;
            let (start, highest_before) = ((self.lines, text), self.highest_number);
            if let Some(rest) = self.plain_statement(text) {
                text = rest;
            } else {
                let is_last = memchr::memchr2(b'\n', b'\r', text).is_none();
                text = self.join_continued(text, &mut joined);
                match self.statement(&joined, start.0) {
                    Ok(()) => {}
                    Err(error) if is_last && error.is_unfinished() => {
                        self.direct(Directive::Warning(
                            crate::sink::cut_short("cut short").on_line(start.0, b""),
                        ));
                    }
                    Err(error) => return self.error = Some(error.on_line(start.0, &joined)),
                }
            }
            if self.highest_number > highest_before {
                highest_line = start;
            }
        }
        let error =
            out_of_range(self.highest_number).on_line(highest_line.0, split_line(highest_line.1).0);
        self.highest = Some((self.highest_number, error));
    }

    /// The fast path: `v X Y Z` or `f A B C`, with single spaces and nothing else on the line.
    /// Returns what follows, or `None` having changed nothing.
    #[inline]
    fn plain_statement<'a>(&mut self, text: &'a [u8]) -> Option<&'a [u8]> {
        let after_ending = |rest: &'a [u8]| rest.strip_prefix(b"\n").or(rest.strip_prefix(b"\r\n"));
        let (keyword, mut rest) = text.split_first()?;
        if *keyword == b'v' {
            let mut position = Vec3::zeros();
            for coordinate in &mut position {
                let length;
                (*coordinate, length) =
                    fast_float2::parse_partial(rest.strip_prefix(b" ")?).ok()?;
                rest = &rest[1 + length..];
            }
            let rest = after_ending(rest)?;
            self.vertices.push((position, None));
            return Some(rest);
        }
        if *keyword != b'f' {
            return None;
        }
        let mut corners = [0; 3];
        for corner in &mut corners {
            let (value, length) = leading_digits(rest.strip_prefix(b" ")?)?;
            rest = &rest[1 + length..];
            if rest.first() == Some(&b'/') {
                rest = &rest[rest.iter().position(|byte| !matches!(byte, b'/'..=b'9'))?..];
            }
            *corner = value.checked_sub(1)?;
        }
        let rest = after_ending(rest)?;
        self.highest_number =
            self.highest_number.max(u64::from(corners[0].max(corners[1]).max(corners[2])) + 1);
        self.piece.faces.push_triangle(corners);
        Some(rest)
    }

    /// Puts one statement in `joined`, and returns what follows it.
    fn join_continued<'a>(&mut self, mut text: &'a [u8], joined: &mut Vec<u8>) -> &'a [u8] {
        joined.clear();
        loop {
            let line;
            (line, text) = split_line(text);
            // Old C libraries write a NaN as `1.#QNAN`.
            let line = if line.windows(3).any(|three| three == b"1.#") {
                line
            } else {
                without_comment(line)
            };
            match line.trim_ascii_end().strip_suffix(b"\\") {
                Some(start) if !text.is_empty() => joined.extend(start.iter().chain(b" ")),
                last => {
                    joined.extend(last.unwrap_or(line));
                    return text;
                }
            }
            self.lines += 1;
        }
    }

    fn statement(&mut self, text: &[u8], line: u64) -> Result<()> {
        // Files joined with `cat` have a byte-order mark in the middle.
        let text = text.strip_prefix(b"\xef\xbb\xbf").unwrap_or(text);
        let mut rest = words(text);
        let Some(keyword) = rest.next() else { return Ok(()) };
        let is = |name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
        let name =
            || decode(text.trim_ascii().get(keyword.len()..).unwrap_or_default().trim_ascii());
        if is("v") {
            let mut coordinate = |axis| next_number(&mut rest, axis);
            let position = Vec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?);
            let color = match [(); 3].map(|()| rest.next().and_then(number)) {
                [Some(red), Some(green), Some(blue)] => {
                    Color::in_open_range([red, green, blue], ColorRange::Fractions)
                }
                _ => None,
            };
            self.vertices.push((position, color));
        } else if is("f") || is("fo") {
            self.read_corners(rest, 3, "a face needs at least 3 vertices")?;
            self.piece.faces.push(&self.corners, None);
        } else if is("l") {
            self.read_corners(rest, 2, "a line needs at least 2 vertices")?;
            self.piece.polyline(&self.corners, None);
        } else if is("p") {
            self.read_corners(rest, 1, "a point needs a vertex")?;
            self.piece.points.extend(self.corners.iter().map(|index| (*index, None)));
        } else if IGNORED.split_ascii_whitespace().any(is) {
        } else if is("o") {
            self.direct(Directive::Object(name()));
        } else if is("g") {
            self.direct(Directive::Group(name()));
        } else if is("usemtl") {
            self.direct(Directive::Material(name()));
        } else if is("mtllib") {
            self.direct(Directive::Library(name()));
        } else if !std::mem::replace(&mut self.has_warned, true) {
            let cause =
                format!("skipped {}, a statement that wirefly does not draw", quoted(keyword));
            self.direct(Directive::Warning(Error::new(cause).on_line(line, b"")));
        }
        Ok(())
    }

    fn direct(&mut self, directive: Directive) {
        self.directives.push((Extent::of(&self.piece), directive));
    }

    fn read_corners<'a>(
        &mut self,
        words: impl Iterator<Item = &'a [u8]>,
        least: usize,
        too_few: &str,
    ) -> Result<()> {
        self.corners.clear();
        for word in words {
            let digits = word.split(|byte| *byte == b'/').next().unwrap_or(word);
            let Some(stated) =
                std::str::from_utf8(digits).ok().and_then(|digits| digits.parse::<i64>().ok())
            else {
                let error = Error::new(format!("{} is not a vertex index", quoted(word)));
                return Err(if word == b"-" { error.unfinished() } else { error });
            };
            let number = match self.base {
                _ if stated >= 0 => stated,
                Some(base) => (base + self.vertices.len() as u64 + 1) as i64 + stated,
                None => {
                    self.needs_base = true;
                    1
                }
            };
            let index = u32::try_from(number.max(0) - 1);
            self.corners.push(index.map_err(|_| {
                out_of_range(stated).hint("vertices count from 1, or back from -1")
            })?);
        }
        if self.corners.len() < least {
            return Err(Error::new(too_few).unfinished());
        }
        self.highest_number = self
            .corners
            .iter()
            .fold(self.highest_number, |highest, index| highest.max(u64::from(*index) + 1));
        Ok(())
    }
}

fn out_of_range(index: impl std::fmt::Display) -> Error {
    Error::new(format!("vertex index {index} is out of range"))
}

/// The value and the length of one to eight leading digits, found for all eight bytes at once.
#[inline]
fn leading_digits(text: &[u8]) -> Option<(u32, usize)> {
    let digits = u64::from_le_bytes(*text.first_chunk()?) ^ 0x3030_3030_3030_3030;
    // A byte above 9 has its top bit set, or gains it when 0x76 is added.
    let others = (digits | digits.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    let length = others.trailing_zeros() / 8;
    let ones = digits.checked_shl(64 - 8 * length)?;
    let hundreds = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let myriads = (hundreds.wrapping_mul(100) + (hundreds >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((myriads.wrapping_mul(10_000) + (myriads >> 32)) as u32, length as usize))
}

#[cfg(test)]
mod tests {
    use super::leading_digits;

    #[test]
    fn digits_are_read_eight_at_once() {
        for value in [0, 7, 10, 99, 1_205, 987_654, 9_999_999, 99_999_999] {
            let text = format!("{value}/12 345678");
            assert_eq!(leading_digits(text.as_bytes()), Some((value, value.to_string().len())));
        }
        assert_eq!(leading_digits(b"-1234567"), None);
    }
}
