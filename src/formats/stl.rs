//! STL, text and binary. It is read by hand because the crates for it trust the word `solid`, stop
//! after one solid, and give nothing back from a file that is cut short.

use super::detect::HEAD_BYTES;
use crate::error::{Error, Result};
use crate::formats::model::{Piece, add_model};
use crate::input::buffer::{Input, Line, first_word_is, has_binary_bytes, words};
use crate::input::number::next_number;
use crate::input::scalar::Scalar;
use crate::limits::check_claim;
use crate::scene::Welder;
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::{decode, quoted};

const HEADER: usize = 84;
const RECORD: usize = 50;

pub fn is_first_line(line: &[u8]) -> bool {
    first_word_is(line, "solid")
}

/// Binary STL has no signature, so its first triangles must look like coordinates.
pub fn looks_binary(head: &[u8]) -> bool {
    let Some(body) = head.get(HEADER..) else { return false };
    let stated = Scalar::U32.at(head, 80) as usize;
    let records = body.chunks_exact(RECORD).take(if stated == 0 { 8 } else { stated.min(8) });
    let values: Vec<f64> = records
        .flat_map(|record| (0..9).map(|place| Scalar::F32.at(record, 12 + 4 * place)))
        .collect();
    let is_plausible = |value: &&f64| **value == 0.0 || (1e-20..1e12).contains(&value.abs());
    // Letters read as plausible floats too, but seldom hold a zero byte or one above 127.
    let is_text = body.iter().take(RECORD).filter(|byte| !matches!(byte, 9..=126)).count() < 3;
    !is_text
        && values.iter().any(|value| *value != 0.0)
        && values.iter().filter(is_plausible).count() * 9 >= values.len() * 8
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let head = input.peek(HEAD_BYTES)?;
    let head = &head[..head.len().min(HEAD_BYTES)];
    if has_binary_bytes(head)
        && (looks_binary(head)
            || !head.trim_ascii_start().to_ascii_lowercase().starts_with(b"solid"))
    {
        read_binary(input, sink)
    } else {
        read_text(input, sink)
    }
}

fn read_binary(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let header =
        input.take(HEADER)?.ok_or_else(|| Error::new("the STL header is cut short").at_byte(0))?;
    let stated = check_claim(Scalar::U32.at(header, 80) as u64, "triangle")
        .map_err(|error| error.at_byte(80))?;
    let (mut welder, mut piece) = (Welder::default(), Piece::default());
    // A writer may fill in the count last, so zero means as many as there are.
    while (piece.faces.len() as u64) < stated || stated == 0 {
        let Some(record) = input.take(RECORD)? else { break };
        let corners =
            [12, 24, 36].map(|offset| welder.index(Scalar::F32.three_at(record, offset).into()));
        if stated == 0 && corners[0] == corners[1] && corners[1] == corners[2] {
            break;
        }
        piece.faces.push(&corners, None);
        if piece.faces.len().is_multiple_of(1 << 16) {
            sink.check_bytes(piece.bytes() + welder.bytes())?;
        }
    }
    if stated > 0
        && looks_binary(
            &[&[0; HEADER], input.peek(8 * RECORD)?.get(..8 * RECORD).unwrap_or_default()].concat(),
        )
    {
        sink.warn(Error::new(format!(
            "more triangles seem to follow the {stated} that the header counts, and are not shown"
        )));
    }
    match piece.faces.len() as u64 {
        whole if whole < stated => sink.warn_cut_short(whole, stated, "triangle"),
        whole if whole > stated => {
            sink.warn(Error::new("the header counts no triangles, so the file may be unfinished"))
        }
        0 => return Ok(()),
        _ => {}
    }
    add_model(welder.finish(), vec![piece], sink)
}

#[derive(Default)]
struct Text {
    welder: Welder,
    solids: Vec<Piece>,
    corners: Vec<Vec3>,
    is_open: bool,
}

fn read_text(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut text = Text::default();
    while let Some(line) = input.content_line()? {
        match text.read_line(&line) {
            Err(error) if !line.was_cut(&error) => return Err(line.place(error)),
            _ if line.number.is_multiple_of(1 << 20) => sink.check_bytes(text.welder.bytes())?,
            _ => {}
        }
    }
    if text.is_open {
        sink.warn(crate::sink::cut_short("cut short before `endsolid`"));
    }
    if text.solids.len() > 1 {
        for (solid, number) in text.solids.iter_mut().zip(1..) {
            if solid.path.is_empty() {
                solid.path.push(format!("solid{number}").into());
            }
        }
    }
    add_model(text.welder.finish(), text.solids, sink)
}

impl Text {
    fn read_line(&mut self, line: &Line) -> Result<()> {
        let mut rest = words(line.text).peekable();
        while let Some(word) = rest.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                let mut coordinate = |axis| next_number(&mut rest, axis);
                self.corners.push(Vec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?));
            } else if is("endloop") || is("endfacet") && !self.corners.is_empty() {
                self.end_facet()?;
            } else if is("solid") || is("endsolid") {
                // A name runs to the end of the line, unless the whole file is on that line.
                let is_name =
                    |word: &&[u8]| !word.eq_ignore_ascii_case(b"facet") || line.text.len() < 100;
                let name: Vec<String> =
                    std::iter::from_fn(|| rest.next_if(is_name)).map(decode).collect();
                self.is_open = is("solid");
                let path = Vec::from_iter((!name.is_empty()).then(|| name.join(" ").into()));
                self.solids.extend(self.is_open.then(|| Piece { path, ..Piece::default() }));
            } else if is("normal") || is("color") {
                while rest.next_if(|word| !word.eq_ignore_ascii_case(b"outer")).is_some() {}
            } else if !["facet", "outer", "loop", "endfacet", "end"].into_iter().any(is) {
                return Err(
                    Error::new(format!("{} is not an STL keyword", quoted(word))).unfinished()
                );
            }
        }
        Ok(())
    }

    fn end_facet(&mut self) -> Result<()> {
        if self.corners.len() < 3 {
            return Err(Error::new(format!(
                "a facet needs 3 vertices, and this has {}",
                self.corners.len()
            )));
        }
        let corners: Vec<u32> =
            self.corners.drain(..).map(|corner| self.welder.index(corner)).collect();
        let solid =
            self.solids.last_mut().ok_or_else(|| Error::new("a facet comes before any `solid`"))?;
        solid.faces.push(&corners, None);
        Ok(())
    }
}
