//! Telling the format from the content, and failing that from the extension. It reads no more than
//! it needs, since a live stream may pause after its first line.

use super::{off, stl, table};
use crate::error::{Error, Result};
use crate::input::buffer::{Input, lines, words};
use crate::input::number::number;
use crate::load::{Format, LoadOptions};
use crate::text::{Named, suggestion};
use crate::world;

/// How far to look through lines that mean nothing, and through comments.
const MOST_LINES: usize = 200;
const MOST_BYTES: usize = 4 << 20;

pub fn format(
    input: &mut Input,
    extension: Option<Format>,
    options: &LoadOptions,
) -> Result<Format> {
    let head = input.peek(4)?;
    if head.starts_with(b"glTF") {
        return Ok(Format::Glb);
    }
    if head.starts_with(b"LASF") {
        let is_compressed = input.peek(105)?.get(104).is_some_and(|format| format & 0x80 != 0);
        return Ok(if is_compressed { Format::Laz } else { Format::Las });
    }
    let extension = extension.or((!options.columns.is_empty()).then_some(Format::Table));
    loop {
        let declared = content(input).next().and_then(by_first_line);
        if let Some(format @ (Format::Ply | Format::Pcd)) = declared {
            return Ok(format);
        }
        if stl::has_binary_bytes(input.buffered()) {
            let head = input.peek(stl::ENOUGH_TO_TELL)?;
            if stl::looks_binary(head) {
                return Ok(Format::Stl);
            }
            // A stray control character in a label or a comment does not make a file binary.
            let is_binary =
                head.iter().take(stl::ENOUGH_TO_TELL).filter(|byte| **byte < 8).count() > 3;
            return if is_binary { extension } else { by_text(input, extension) }
                .ok_or_else(unknown);
        }
        if input.has_ended() && content(input).next().is_none() {
            return Err(Error::new("there is no geometry in the input"));
        }
        let is_all = input.has_ended()
            || input.buffered().len() > MOST_BYTES
            || content(input).count() == MOST_LINES;
        let is_clear = match by_votes(content(input), extension) {
            Some(Format::Table) => table::is_convincing(content(input)),
            vote => vote.is_some(),
        };
        if is_all || is_clear || declared.is_some() || is_json(input.buffered()) {
            return by_text(input, extension).ok_or_else(unknown);
        }
        input.read_more()?;
    }
}

/// The first lines that have arrived, less blank ones and comments.
fn content<'a>(input: &'a Input) -> impl Iterator<Item = &'a [u8]> + Clone {
    lines(input.buffered_lines())
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty() && line[0] != b'#')
        .take(MOST_LINES)
}

fn by_text(input: &Input, extension: Option<Format>) -> Option<Format> {
    if is_json(input.buffered()) {
        return Some(Format::Gltf);
    }
    let (first, voted) = (content(input).next(), by_votes(content(input), extension));
    // A table's title, or a row's name, may begin with another format's keyword.
    let is_cells =
        |line: &[u8]| table::is_row(line) && line.iter().any(|byte| b",;\t".contains(byte));
    if extension == Some(Format::Table) && content(input).all(is_cells)
        || voted == Some(Format::Table) && content(input).any(table::names_axes)
    {
        return Some(Format::Table);
    }
    // A line or two like `cube 0 0 0 1` is likelier a slip in a world than a table of named points.
    let is_statement = |line: &[u8]| {
        words(line)
            .next()
            .is_some_and(|word| word.iter().all(u8::is_ascii_lowercase) && number(word).is_none())
    };
    let is_slip = !table::is_convincing(content(input)) && content(input).all(is_statement);
    first.and_then(by_first_line).or(match (voted, extension) {
        // An OFF file may leave out its keyword.
        (Some(Format::Table), Some(Format::Off)) => extension,
        (Some(Format::Table), None) if is_slip => Some(Format::World),
        _ => voted.or(extension),
    })
}

fn is_json(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"{")
}

fn by_first_line(line: &[u8]) -> Option<Format> {
    let mut rest = words(line);
    let first = rest.next()?.to_ascii_lowercase();
    match &first[..] {
        b"ply" => Some(Format::Ply),
        b"solid" => Some(Format::Stl),
        b"fields" => Some(Format::Pcd),
        b"version" if rest.next().and_then(number).is_some_and(|version| version < 1.0) => {
            Some(Format::Pcd)
        }
        _ => off::is_keyword(&first).then_some(Format::Off),
    }
}

/// Each line votes for the format that it looks like, so that one typo or title does not decide.
fn by_votes<'a>(
    content: impl Iterator<Item = &'a [u8]> + Clone,
    extension: Option<Format>,
) -> Option<Format> {
    if table::starts_with_count(content.clone()) {
        return Some(Format::Table);
    }
    let votes: Vec<Format> = content.filter_map(vote).collect();
    let tally = |format: &Format| votes.iter().filter(|vote| *vote == format).count();
    let winner = [Format::Table, Format::Obj, Format::World]
        .into_iter()
        .filter(|format| tally(format) > 0)
        .max_by_key(tally);
    extension
        .filter(|format| {
            tally(format) > 0 || *format == Format::World && winner == Some(Format::Table)
        })
        .or(winner)
}

fn vote(line: &[u8]) -> Option<Format> {
    let line = &line[..line.len().min(1000)];
    let mut rest = line
        .split(|byte| *byte <= b' ' || matches!(byte, b',' | b';'))
        .filter(|word| !word.is_empty());
    let first = String::from_utf8_lossy(rest.next()?).to_ascii_lowercase();
    let is_spaced = line.get(first.len()).is_none_or(u8::is_ascii_whitespace);
    let has_values = rest.next().is_some_and(|word| {
        matches!(word[0], b'0'..=b'9' | b'-' | b'+' | b'.' | b'\\') || number(word).is_some()
    });
    match first.as_str() {
        "v" | "vn" | "vt" | "f" | "l" | "p" if has_values && is_spaced => Some(Format::Obj),
        "mtllib" | "usemtl" => Some(Format::Obj),
        "o" | "g" | "s" if is_spaced && words(line).count() < 4 => None,
        _ if table::names_axes(line) => Some(Format::Table),
        word if world::keywords().any(|keyword| keyword == word) => Some(Format::World),
        word if is_spaced
            && word.bytes().all(|byte| byte.is_ascii_alphabetic())
            && word.len() > 2
            && suggestion(word, world::keywords()).is_some() =>
        {
            Some(Format::World)
        }
        _ => table::is_row(line).then_some(Format::Table),
    }
}

pub fn unknown() -> Error {
    let known = Format::names().collect::<Vec<_>>().join(", ");
    Error::new(format!("unknown format; the known ones are {known}"))
        .hint("name one with --format, if it is one of them".to_string())
}
