//! The lines of a table that are not rows.

use super::cells::{Separator, is_missing, is_separator, is_text, is_whole, loose_words, value};
use crate::input::buffer::words;
use crate::input::color::color;
use crate::input::number::{is_one_of, is_spreadsheet_error};
use std::ops::RangeInclusive;

const BOX_DRAWING: RangeInclusive<char> = '\u{2500}'..='\u{257f}';
const ELLIPSES: &[&str] = &["...", "..", "....", "…", "⋮", "⋯", "⋱", "·"];
const SUMMARY_HEADINGS: &[&str] = &["total", "totals", "sum", "average", "mean"];
/// The words that follow the count in `3 rows in set` or `[5 rows x 3 columns]`.
const COUNTED_NOUNS: &[&str] = &["row", "rows", "record", "records", "column", "columns"];
/// The beginnings of the notes that data frames and database clients print around a table.
const NOTE_OPENINGS: &[&str] = &["shape: (", "Time: ", "Run Time: ", "Elapsed: ", "Query OK"];
const ELISION_PHRASES: &[&str] = &[" omitted", " shown)", " more row", "only showing top"];
/// The types that data frames print under the columns' names, often with a width in bits after
/// them.
#[rustfmt::skip]
const TYPE_NAMES: &[&str] = &[
    "f", "i", "u", "float", "int", "uint", "double", "decimal", "integer", "bigint", "str", "string",
    "varchar", "bool", "boolean", "date", "datetime", "timestamp", "cat", "…",
];

/// A line that a program prints around or among the rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Decoration {
    /// A rule, a count of the rows, or the columns' types.
    Trim,
    /// A sign that rows were not printed.
    Elision,
}

pub fn decoration(line: &[u8]) -> Option<Decoration> {
    let line = line.trim_ascii();
    if is_row_of_ellipses(line) || tells_of_elision(line) {
        return Some(Decoration::Elision);
    }
    (is_rule(line) || is_note(line) || is_row_of_types(line)).then_some(Decoration::Trim)
}

pub fn is_decoration(line: &[u8]) -> bool {
    decoration(line).is_some()
}

pub fn is_ellipsis(cell: &[u8]) -> bool {
    is_one_of(cell, ELLIPSES)
}

fn is_row_of_ellipses(line: &[u8]) -> bool {
    !is_blank(line) && loose_words(line).all(is_ellipsis)
}

/// Returns whether a comment is a tibble's `# … with 990 more rows`.
pub fn counts_unprinted_rows(comment: &[u8]) -> bool {
    let mut pairs = words(comment).zip(words(comment).skip(1));
    pairs.any(|(word, next)| word == b"more" && next.starts_with(b"row"))
}

fn tells_of_elision(line: &[u8]) -> bool {
    let has = |phrase: &&str| memchr::memmem::find(line, phrase.as_bytes()).is_some();
    !has_run_of_numbers(line) && ELISION_PHRASES.iter().any(has)
}

/// Returns whether a line has two numbers side by side. Those are a row's, whatever words stand
/// beside them.
fn has_run_of_numbers(line: &[u8]) -> bool {
    let is_number = |word: &[u8]| value(word).is_some();
    let next_words = loose_words(line).skip(1);
    loose_words(line).zip(next_words).any(|(word, next)| is_number(word) && is_number(next))
}

fn is_rule(line: &[u8]) -> bool {
    if line.iter().any(u8::is_ascii_alphanumeric) {
        return false;
    }
    let text = String::from_utf8_lossy(line);
    let is_stroke = |c: char| "-=_~`".contains(c) || BOX_DRAWING.contains(&c);
    let is_joint = |c: char| "+|:,; \t".contains(c);
    // Single dashes between commas or blanks may be a row's cells.
    let is_long = |part: &str| part.chars().count() > 1 && part.contains(is_stroke);
    text.chars().all(|c| is_stroke(c) || is_joint(c))
        && text.split([',', ';', ' ', '\t']).any(is_long)
}

fn is_note(line: &[u8]) -> bool {
    if NOTE_OPENINGS.iter().any(|opening| line.starts_with(opening.as_bytes())) {
        return line.starts_with(b"shape") || !has_run_of_numbers(line);
    }
    let inside = line.strip_prefix(b"(").or(line.strip_prefix(b"[")).unwrap_or(line);
    let mut rest = words(inside);
    let Some((count, noun)) = rest.next().zip(rest.next()) else { return false };
    // psql translates its `(3 rows)`.
    let bare_noun = noun.strip_suffix(b")").or(noun.strip_suffix(b"]")).unwrap_or(noun);
    let is_translated = line.starts_with(b"(") && noun.ends_with(b")") && value(noun).is_none();
    is_whole(count)
        && (is_translated || is_one_of(bare_noun, COUNTED_NOUNS))
        && !has_run_of_numbers(line)
}

fn is_row_of_types(line: &[u8]) -> bool {
    let is_type = |word: &[u8]| {
        let letters = word.iter().take_while(|byte| !b"0123456789([?".contains(byte)).count();
        // A lone `i` or `f` is a name, and so is `f1`.
        let is_long_enough = word.len() >= "f64".len();
        matches!(word, [b'<', .., b'>']) && !is_missing(word)
            || is_long_enough && is_one_of(&word[..letters], TYPE_NAMES)
    };
    loose_words(line).nth(1).is_some() && loose_words(line).all(is_type)
}

/// Returns the factor that MATLAB prints above a matrix, as in `1.0e+03 *`.
pub fn common_factor(line: &[u8]) -> Option<f64> {
    let factor = line.trim_ascii().strip_suffix(b" *")?;
    fast_float2::parse(factor.trim_ascii()).ok()
}

/// Returns whether a line heads a section of a LAMMPS dump.
pub fn is_dump_item(line: &[u8]) -> bool {
    line.starts_with(b"ITEM: ")
}

/// Returns whether a row sums up the others, and so is no point.
pub fn is_summary(separator: Separator, line: &[u8]) -> bool {
    let Some(heading) = separator.cells(line).find(|cell| !cell.is_empty()) else { return false };
    is_one_of(heading.strip_suffix(b":").unwrap_or(heading), SUMMARY_HEADINGS)
}

pub fn is_comment(line: &[u8]) -> bool {
    match line.trim_ascii_start() {
        text @ [b'#', ..] => !starts_with_color(text) && !starts_with_error(text),
        text => text.starts_with(b"%") || text.starts_with(b"//"),
    }
}

/// Returns whether a row begins with a colour. Only `#rrggbb` counts, since three digits could as
/// well be a row that was commented out.
fn starts_with_color(text: &[u8]) -> bool {
    match text.split_at_checked("#rrggbb".len()) {
        Some((word, [b',' | b';' | b'\t', ..])) => color(word).is_some(),
        _ => false,
    }
}

/// Returns whether a row begins with a spreadsheet's error. `#N/A` may begin a row, and `#TODO!` a
/// comment.
fn starts_with_error(text: &[u8]) -> bool {
    let mut rest = loose_words(text);
    let Some(first) = rest.next() else { return false };
    match text.get(first.len()) {
        Some(b',' | b';' | b'\t' | b'|') => is_missing(first),
        _ => is_spreadsheet_error(first) && rest.next().is_some_and(|word| !is_text(word)),
    }
}

/// Returns whether a line has no cells. Spreadsheets write an empty row as its separators alone.
#[inline]
pub fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|byte| is_separator(*byte) || *byte == b'"')
}

pub fn is_content(line: &[u8]) -> bool {
    !is_blank(line) && !is_comment(line)
}
