//! OFF, with its variants for colour, normals, texture and other dimensions. It is read by hand
//! because the crate for it takes only the plain keyword on a line of its own.

use crate::error::{Error, Result};
use crate::formats::head::{Verdict, all_content};
use crate::formats::model::{add_model, next_color};
use crate::input::buffer::{Input, words};
use crate::input::number::{count, index, next_number, number};
use crate::limits::check_claim;
use crate::scene::{Piece, Vertices};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::Vec3;

const KEYWORD: &[u8] = b"OFF";
/// Each coordinate of the vertex at infinity, with which qhull begins a Voronoi diagram.
const QHULL_INFINITY: f64 = -10.101;
const QHULL_POINTS_HINT: &str = "its option `p` writes only the points";

/// The layout of each vertex, as the letters of `[ST][C][N][4][n]OFF` state it.
#[derive(Clone, Copy, Default)]
struct Variant {
    has_colors: bool,
    has_normals: bool,
    is_homogeneous: bool,
    /// Whether the number of dimensions comes before the counts.
    states_dimensions: bool,
}

impl Variant {
    /// Parses the keyword. Also returns whatever is run into its end, as in `OFF490`.
    fn parse(word: &[u8]) -> Option<(Self, &[u8])> {
        let start =
            word.windows(KEYWORD.len()).position(|part| part.eq_ignore_ascii_case(KEYWORD))?;
        let letters = &word[..start];
        let rest = &word[start + KEYWORD.len()..];
        let are_known =
            letters.iter().all(|letter| b"STCN4".contains(&letter.to_ascii_uppercase()));
        let is_ended = rest.first().is_none_or(|next| next.is_ascii_digit() || *next == b'#');
        if !are_known || !is_ended {
            return None;
        }
        // A small `n` is for dimensions, unless the whole keyword is in small letters.
        let states_dimensions = letters.ends_with(b"n") && word[start] == b'O';
        let letters = letters[..start - usize::from(states_dimensions)].to_ascii_uppercase();
        let variant = Self {
            has_colors: letters.contains(&b'C'),
            has_normals: letters.contains(&b'N'),
            is_homogeneous: letters.contains(&b'4'),
            states_dimensions,
        };
        Some((variant, rest))
    }
}

struct Header {
    variant: Variant,
    is_qhull: bool,
    dimensions: u64,
    vertices: u64,
    faces: u64,
}

impl Header {
    fn read(input: &mut Input) -> Result<Self> {
        let mut keyword = None;
        let mut counts = Vec::new();
        loop {
            let counts_before = counts.len();
            let Some(line) = input.content_line()? else {
                return Err(Error::new("the OFF header ends before its counts"));
            };
            for mut word in words(line.text) {
                if let Some((stated, rest)) = Variant::parse(word) {
                    keyword = Some(stated);
                    word = rest;
                }
                if !word.is_empty() {
                    counts.push(parse_count(word).map_err(|error| line.place(error))?);
                }
            }
            // In place of the keyword, qhull writes the number of dimensions on a line of its own.
            let is_qhull = keyword.is_none() && counts_before == 1 && counts.len() == 4;
            let variant = keyword.unwrap_or_default();
            match (is_qhull || variant.states_dimensions, &counts[..]) {
                (true, &[dimensions, ..]) if is_qhull && dimensions > 3 => {
                    let cause =
                        format!("qhull's facets in {dimensions} dimensions are not polygons");
                    return Err(line.place(Error::new(cause).hint(QHULL_POINTS_HINT)));
                }
                (true, &[dimensions, vertices, faces, ..]) => {
                    return Ok(Self { variant, is_qhull, dimensions, vertices, faces });
                }
                (false, &[vertices, faces, ..]) => {
                    return Ok(Self { variant, is_qhull, dimensions: 3, vertices, faces });
                }
                _ => {}
            }
        }
    }
}

fn parse_count(word: &[u8]) -> Result<u64> {
    if word.eq_ignore_ascii_case(b"binary") {
        return Err(Error::new("binary OFF is not supported"));
    }
    check_claim(count(word)?, "element")
}

pub fn is_first_line(line: &[u8]) -> bool {
    words(line).next().and_then(Variant::parse).is_some()
}

/// Judges whether the input is qhull's OFF. That opens like a counted list of points, and is known
/// by a face where its counts say.
pub fn is_qhull(input: &Input) -> Verdict {
    let mut lines = all_content(input);
    let Some(first) = lines.next() else { return Verdict::TooSoon };
    let Some(&[dimensions @ 2..=9]) = counts_on(first).as_deref() else { return Verdict::No };
    let Some(second) = lines.next() else { return Verdict::TooSoon };
    let Some(&[vertices, _faces, _edges]) = counts_on(second).as_deref() else {
        return Verdict::No;
    };
    for _ in 0..vertices {
        let Some(line) = lines.next() else { return Verdict::TooSoon };
        let is_vertex = words(line).count() as u64 == dimensions
            && words(line).all(|word| number(word).is_some());
        if !is_vertex {
            return Verdict::No;
        }
    }
    let Some(line) = lines.next() else { return Verdict::TooSoon };
    match counts_on(line).as_deref() {
        Some([corners, indices @ ..])
            if *corners >= dimensions
                && *corners == indices.len() as u64
                && indices.iter().all(|index| *index < vertices) =>
        {
            Verdict::Yes
        }
        _ => Verdict::No,
    }
}

/// Returns the words of a line as counts, if they all are.
fn counts_on(line: &[u8]) -> Option<Vec<u64>> {
    words(line).map(|word| count(word).ok()).collect()
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let header = Header::read(input)?;
    let stated = header.vertices + header.faces;
    let mut reader = Reader {
        header,
        vertices: Vertices::default(),
        piece: Piece::default(),
        corners: Vec::new(),
    };
    let mut whole = 0;
    while whole < stated {
        let Some(line) = input.content_line()? else { break };
        match reader.read_row(line.text) {
            Ok(()) => whole += 1,
            Err(error) if line.was_cut(&error) => break,
            Err(error) => return Err(line.place(error)),
        }
        if whole.is_multiple_of(ROWS_BETWEEN_CHECKS) {
            sink.check_bytes(reader.vertices.bytes() + reader.piece.bytes())?;
        }
    }
    if whole < stated {
        sink.warn_cut_short(whole, stated, "row");
    }
    add_model(reader.vertices, vec![reader.piece], sink)
}

struct Reader {
    header: Header,
    vertices: Vertices,
    piece: Piece,
    corners: Vec<u32>,
}

impl Reader {
    fn read_row(&mut self, text: &[u8]) -> Result<()> {
        if (self.vertices.len() as u64) < self.header.vertices {
            self.read_vertex(text)
        } else {
            self.read_face(text)
        }
    }

    fn read_vertex(&mut self, text: &[u8]) -> Result<()> {
        let Header { variant, is_qhull, dimensions, .. } = self.header;
        let mut rest = words(text);
        let mut position = Vec3::zeros();
        for axis in 0..dimensions as usize {
            let value = next_number(&mut rest, "a coordinate")?;
            if let Some(coordinate) = position.get_mut(axis) {
                *coordinate = value;
            }
        }
        let is_first = self.vertices.len() == 0;
        if is_qhull && is_first && position.x == QHULL_INFINITY && position.y == QHULL_INFINITY {
            let cause = "this is qhull's Voronoi diagram, whose regions are not faces";
            return Err(Error::new(cause).hint(QHULL_POINTS_HINT));
        }
        if variant.is_homogeneous {
            position /= next_number(&mut rest, "the fourth coordinate")?;
        }
        let normal_words = if variant.has_normals { 3 } else { 0 };
        let color = if variant.has_colors { next_color(rest.skip(normal_words)) } else { None };
        self.vertices.push(position, color);
        Ok(())
    }

    fn read_face(&mut self, text: &[u8]) -> Result<()> {
        let mut rest = words(text);
        let corner_count = count(rest.next().unwrap_or_default())?;
        self.corners.clear();
        for _ in 0..corner_count {
            let value = next_number(&mut rest, "a vertex index")?;
            self.corners.push(index(value, self.header.vertices)?);
        }
        self.piece.polygon(&self.corners, next_color(rest));
        Ok(())
    }
}
