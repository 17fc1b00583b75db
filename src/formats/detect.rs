//! The detection of a format from the content, and failing that from the extension. It reads no
//! more than it needs, since a live stream may pause after its first line.

use super::format::{Format, LineKind, Signature};
use super::head::{HEAD_BYTES, MOST_LINES, TEXT_BYTES, Verdict, content, head};
use super::refusals::Refusal;
use super::registry::{Extension, FORMATS, unknown};
use super::{archive, tables};
use crate::error::{Error, Result};
use crate::input::buffer::{Input, first_bytes, has_binary_bytes, is_binary_byte, words};
use crate::input::number::number;
use crate::sink::ReadOptions;
use crate::text::suggestion;
use crate::world;

/// The most text that is read before the format is decided.
const MOST_BYTES: usize = 4 << 20;
/// The most of a ZIP archive that is searched for a member that tells its format.
const MOST_ARCHIVE_BYTES: usize = 64 << 20;
/// The most control characters in the head of a text file. A stray one in a label or a comment does
/// not make a file binary.
const MOST_STRAY_CONTROLS: usize = 3;
/// The length of the part of a line that votes. The start shows its kind, and the rest may be
/// megabytes.
const VOTING_BYTES: usize = 1000;
/// The number of words in a row of a name and three coordinates. A shorter line that begins `o`,
/// `g` or `s` may be OBJ's or a title.
const WORDS_IN_A_NAMED_ROW: usize = 4;
/// The length of the shortest word that may be a mistyped keyword. A shorter one is one slip away
/// from too many.
const SHORTEST_MISTYPED_KEYWORD: usize = 3;

type Found = Option<&'static Format>;

pub fn detect(
    input: &mut Input,
    extension: Extension,
    options: &ReadOptions,
) -> Result<&'static Format> {
    if let Some(format) = by_magic(input, extension)? {
        // Some formats that are not read are kept in HDF5, and only their names tell.
        return match extension {
            Extension::Refused(refusal) if format.name() == "hdf5" => {
                Err(refusal.error_by_extension())
            }
            _ => Ok(format),
        };
    }
    if let Some(format) = by_members(input)? {
        return Ok(format);
    }
    let expected = match extension {
        Extension::Read(format) => Some(format),
        _ if options.columns.is_empty() => None,
        _ => made_of(LineKind::Row),
    };
    loop {
        if let Some(format) = by_start(input)?.or_else(|| by_header(input)) {
            return Ok(format);
        }
        let is_binary = has_binary_bytes(head(input));
        if is_binary {
            input.peek(HEAD_BYTES)?;
        }
        check_refusals(input, extension)?;
        if is_binary {
            return settle(by_binary_head(input, expected), input, extension).map(Format::on_trial);
        }
        if input.has_ended() && content(input).next().is_none() {
            return Err(Error::new("there is no geometry in the input"));
        }
        // Whoever chooses columns has said that it is a table.
        if let Some(format) = by_opening(input, Verdict::Yes).filter(|_| options.columns.is_empty())
        {
            return Ok(format);
        }
        if is_enough_text(input, expected) {
            let format = settle(by_text(input, expected), input, extension)?;
            // A file that is named as a table and has only words is one, with nothing to draw.
            let is_rowless = line_kind(expected) == Some(LineKind::Row)
                && input.has_ended()
                && !content(input).any(tables::is_row);
            return Ok(if is_rowless { format } else { format.on_trial() });
        }
        input.read_more()?;
    }
}

/// Fails if the content is of a format that is not read.
fn check_refusals(input: &Input, extension: Extension) -> Result<()> {
    match (Refusal::by_content(input), extension) {
        (None, _) => Ok(()),
        (Some(found), Extension::Refused(named)) if found.is_wrapper() => Err(named.error()),
        (Some(found), _) => Err(found.error()),
    }
}

/// Weighs the format that was found against the extension. The extension of a format that is not
/// read counts for more than a few rows of numbers, and for less than content that is plainly
/// something else.
fn settle(found: Found, input: &Input, extension: Extension) -> Result<&'static Format> {
    let Extension::Refused(refusal) = extension else { return found.ok_or_else(unknown) };
    let is_plain = match line_kind(found) {
        Some(LineKind::Row) => is_plainly_a_table(input),
        Some(kind) => is_mostly(kind, input),
        None => !is_json(input) || names_an_asset(input),
    };
    found.filter(|_| is_plain).ok_or_else(|| refusal.error_by_extension())
}

/// Returns whether the input names its axes, or is nothing but rows under at most one heading.
fn is_plainly_a_table(input: &Input) -> bool {
    let is_row = |line: &[u8]| line.len() <= VOTING_BYTES && tables::is_row(line);
    let is_all_rows = content(input).skip(1).all(is_row) && content(input).any(is_row);
    is_all_rows || content(input).any(tables::names_axes)
}

/// Returns whether the input has the key `asset`, which glTF always has.
fn names_an_asset(input: &Input) -> bool {
    memchr::memmem::find(input.buffered(), b"\"asset\"").is_some()
}

/// Returns whether at least half of the lines are of one kind.
fn is_mostly(kind: LineKind, input: &Input) -> bool {
    let votes = content(input).filter(|line| vote(line) == Some(kind)).count();
    votes * 2 >= content(input).count()
}

/// The extension decides among formats that begin alike.
fn by_magic(input: &mut Input, extension: Extension) -> Result<Found> {
    let expected = if let Extension::Read(format) = extension { Some(format) } else { None };
    for format in expected.into_iter().chain(FORMATS) {
        for signature in format.signatures {
            if let Signature::Magic(magic, passes) = signature
                && input.starts_with(magic)?
                && passes(input.peek(HEAD_BYTES)?)
            {
                return Ok(Some(format));
            }
        }
    }
    Ok(None)
}

/// Finds the format of a ZIP archive from its members' names. Pictures and the like may come before
/// the member that tells.
fn by_members(input: &mut Input) -> Result<Found> {
    let mut wanted = archive::MAGIC.len();
    while input.starts_with(archive::MAGIC)? && wanted <= MOST_ARCHIVE_BYTES {
        let by_name =
            |name| Format::find(|it| matches!(it, Signature::Zip(passes) if passes(name)));
        let found = archive::names_so_far(input.peek(wanted)?).find_map(by_name);
        if found.is_some() || input.has_ended() {
            return Ok(found);
        }
        // A pipe may pause after a small archive, so at first any more bytes will do.
        let arrived = input.buffered().len();
        wanted = if arrived < HEAD_BYTES { arrived + 1 } else { 4 * arrived };
    }
    Ok(None)
}

fn by_start(input: &mut Input) -> Result<Found> {
    // The tag or the keyword that tells comes after a declaration, and perhaps comments.
    if matches!(
        input.buffered().trim_ascii_start(),
        [b'<', b'?' | b'!' | b'V', ..] | [b'*', b'*', ..]
    ) {
        input.peek(TEXT_BYTES)?;
    }
    let start = first_bytes(input.buffered(), TEXT_BYTES);
    Ok(Format::find(|signature| matches!(signature, Signature::Start(passes) if passes(start))))
}

fn by_header(input: &Input) -> Found {
    let first_line = content(input).next()?;
    Format::find(|signature| matches!(signature, Signature::Header(passes) if passes(first_line)))
}

fn by_keyword(input: &Input) -> Found {
    let first_line = content(input).next()?;
    Format::find(|signature| matches!(signature, Signature::Keyword(passes) if passes(first_line)))
}

fn by_opening(input: &Input, verdict: Verdict) -> Found {
    Format::find(
        |signature| matches!(signature, Signature::Opening(test) if test(input) == verdict),
    )
}

fn by_binary_head(input: &Input, expected: Found) -> Found {
    let head = head(input);
    let fits =
        |signature: &Signature| matches!(signature, Signature::Binary(passes) if passes(head));
    // Bare floats may fit several formats, and then the name decides.
    let found =
        expected.filter(|format| format.signatures.iter().any(fits)).or_else(|| Format::find(fits));
    let controls = head.iter().filter(|byte| is_binary_byte(**byte)).count();
    if controls > MOST_STRAY_CONTROLS {
        found.or(expected)
    } else {
        found.or_else(|| by_text(input, expected))
    }
}

/// JSON behind a comment or in a Markdown fence is still JSON, though its lists may look like rows.
fn is_json(input: &Input) -> bool {
    let is_a_remark = |line: &&[u8]| line.starts_with(b"//") || line.starts_with(b"```");
    let rest = content(input).skip_while(is_a_remark).flatten().filter(|byte| **byte > b' ');
    input.buffered().trim_ascii_start().starts_with(b"{") || rest.take(2).eq(b"{\"")
}

/// Returns whether to decide now, because no more text will come or more would not change the
/// answer.
fn is_enough_text(input: &Input, expected: Found) -> bool {
    if input.has_ended() || input.buffered().len() > MOST_BYTES {
        return true;
    }
    if by_opening(input, Verdict::TooSoon).is_some() || Refusal::is_too_soon(input) {
        // With no whole line yet every opening is in doubt, but JSON may be all on one line.
        return is_json(input);
    }
    let is_all = content(input).count() == MOST_LINES;
    let is_clear = match by_votes(input, expected) {
        Some(LineKind::Row) => tables::is_convincing(content(input)),
        Some(_) => true,
        None => false,
    };
    is_all || is_clear || by_keyword(input).is_some() || is_json(input)
}

fn by_text(input: &Input, expected: Found) -> Found {
    if is_json(input) {
        return Format::find(|signature| matches!(signature, Signature::Json));
    }
    // Megabytes that all fit an opening are enough, though the line that would tell is yet to come.
    if input.buffered().len() > MOST_BYTES
        && content(input).count() == MOST_LINES
        && let Some(format) = by_opening(input, Verdict::TooSoon)
    {
        return Some(format);
    }
    let voted = by_votes(input, expected);
    // A table's title, or a row's name, may begin with another format's keyword.
    let is_named_a_table =
        line_kind(expected) == Some(LineKind::Row) && content(input).all(has_cells);
    let is_headed_as_a_table =
        voted == Some(LineKind::Row) && content(input).any(tables::names_axes);
    if is_named_a_table || is_headed_as_a_table {
        return made_of(LineKind::Row);
    }
    if let Some(format) = by_keyword(input) {
        return Some(format);
    }
    match voted {
        Some(LineKind::Row) if expected.is_some_and(may_be_bare_rows) => expected,
        Some(LineKind::Row) if expected.is_none() && is_mistyped_world(input) => {
            made_of(LineKind::World)
        }
        Some(kind) => made_of(kind),
        None => expected,
    }
}

fn has_cells(line: &[u8]) -> bool {
    tables::is_row(line) && line.iter().any(|byte| b",;\t".contains(byte))
}

/// Returns whether a few rows begin with words that could be keywords. A line or two like
/// `cube 0 0 0 1` is likelier a slip in a world than a table of named points.
fn is_mistyped_world(input: &Input) -> bool {
    let is_keyword =
        |word: &[u8]| word.iter().all(u8::is_ascii_lowercase) && number(word).is_none();
    let is_statement = |line: &[u8]| words(line).next().is_some_and(is_keyword);
    !tables::is_convincing(content(input)) && content(input).all(is_statement)
}

fn may_be_bare_rows(format: &Format) -> bool {
    format.signatures.iter().any(|signature| matches!(signature, Signature::BareRows))
}

fn made_of(kind: LineKind) -> Found {
    Format::find(|signature| matches!(signature, Signature::Lines(own) if *own == kind))
}

fn line_kind(format: Found) -> Option<LineKind> {
    format?.signatures.iter().find_map(|signature| match signature {
        Signature::Lines(kind) => Some(*kind),
        _ => None,
    })
}

/// Returns the kind of line that the input is made of. Each line votes for the kind that it looks
/// like, so that one typo or title does not decide.
fn by_votes(input: &Input, expected: Found) -> Option<LineKind> {
    if tables::starts_with_count(content(input)) {
        return Some(LineKind::Row);
    }
    let votes: Vec<LineKind> = content(input).filter_map(vote).collect();
    let tally = |kind: &LineKind| votes.iter().filter(|vote| *vote == kind).count();
    let winner = [LineKind::Row, LineKind::Obj, LineKind::World]
        .into_iter()
        .filter(|kind| tally(kind) > 0)
        .max_by_key(tally);
    match line_kind(expected) {
        Some(kind) if tally(&kind) > 0 => Some(kind),
        // A statement with a mistyped keyword looks like a named row.
        Some(LineKind::World) if winner == Some(LineKind::Row) => Some(LineKind::World),
        _ => winner,
    }
}

/// Returns the kind that a line looks like. Unlike a table's cells, its words do not end at `|`, so
/// that `point|1|2|3` is a row and not a statement.
fn vote(line: &[u8]) -> Option<LineKind> {
    let line = first_bytes(line, VOTING_BYTES);
    let mut rest = line
        .split(|byte| *byte <= b' ' || matches!(byte, b',' | b';'))
        .filter(|word| !word.is_empty());
    let first = String::from_utf8_lossy(rest.next()?).to_ascii_lowercase();
    let is_spaced = line.get(first.len()).is_none_or(u8::is_ascii_whitespace);
    let has_values = rest.next().is_some_and(|word| {
        matches!(word[0], b'0'..=b'9' | b'-' | b'+' | b'.' | b'\\') || number(word).is_some()
    });
    match first.as_str() {
        "v" | "vn" | "vt" | "f" | "l" | "p" if has_values && is_spaced => Some(LineKind::Obj),
        "mtllib" | "usemtl" => Some(LineKind::Obj),
        "o" | "g" | "s" if is_spaced && words(line).count() < WORDS_IN_A_NAMED_ROW => None,
        _ if tables::names_axes(line) => Some(LineKind::Row),
        // These two statements are followed by a name, so a line with a number there may be a row
        // that is called `volume`.
        "let" | "volume" if has_values => tables::is_row(line).then_some(LineKind::Row),
        word if world::keywords().any(|keyword| keyword == word) => Some(LineKind::World),
        word if is_spaced && is_nearly_a_keyword(word) => Some(LineKind::World),
        _ => tables::is_row(line).then_some(LineKind::Row),
    }
}

fn is_nearly_a_keyword(word: &str) -> bool {
    word.len() >= SHORTEST_MISTYPED_KEYWORD
        && word.bytes().all(|byte| byte.is_ascii_alphabetic())
        && suggestion(word, world::keywords().filter(|it| !["let", "volume"].contains(it)))
            .is_some()
}
