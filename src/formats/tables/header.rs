//! The reading of a line as the names of the columns.

use super::cells::{SEPARATORS, Separator, is_real, is_subscript, is_whole, value};
use super::lines::{is_comment, is_ellipsis};
use super::names::{self, Name};
use crate::input::number::is_one_of;
use crate::text::decode;

/// Words that introduce a list of names, as in `ITEM: ATOMS id x y z` or `#! FIELDS time x y z`.
const INTRODUCTIONS: &[&str] = &["item:", "atoms", "fields", "columns", "format", "variables", "="];
/// Words that show a line to be a sentence about x and y, and not a list of columns.
const PROSE: &[&str] = &["and", "of", "the", "is", "are", "in", "for", "with", "by", "from", "vs"];

/// Returns whether a line, split in this way, names x and y.
pub fn names_axes(separator: Separator, line: &[u8]) -> bool {
    let text = without_comment_mark(line);
    separator.numbers_in(text) == 0 && has_axes(&split(separator, text))
}

pub fn has_axes(headings: &[String]) -> bool {
    let names: Vec<Name> = headings.iter().map(|heading| Name::new(heading)).collect();
    let Some(position) = names::positions(&names).into_iter().next() else { return false };
    let last = position.columns.into_iter().max().unwrap_or(0);
    // A first column may well be named `from`.
    !is_prose(&headings[1..last])
}

pub fn is_prose(headings: &[String]) -> bool {
    headings.iter().any(|heading| is_one_of(heading.as_bytes(), PROSE))
}

/// Returns the names in a line, read so that there are `width` of them if that can be done.
pub fn headings(separator: Separator, line: &[u8], width: usize) -> Vec<String> {
    let text = without_comment_mark(line);
    let plain = split(separator, text);
    if plain.len() == width {
        return plain;
    }
    if separator == Separator::Blanks && plain.len() > width {
        let spaced = split_at_wide_gaps(text);
        if spaced.len() == width {
            return spaced;
        }
    }
    // A header that was typed by hand need not be separated as the rows are.
    for text in [text, without_introduction(text)] {
        for other in SEPARATORS {
            let headings = split(other, text);
            let are_words = headings.iter().all(|heading| is_one_word(heading));
            if headings.len() == width && are_words && has_axes(&headings) {
                return headings;
            }
        }
    }
    plain
}

fn is_one_word(heading: &str) -> bool {
    let name = heading.split(['(', '[']).next().unwrap_or(heading);
    !name.trim().contains([' ', ',', ';'])
}

fn split(separator: Separator, text: &[u8]) -> Vec<String> {
    let is_unit = |cell: &[u8]| {
        separator == Separator::Blanks && matches!(cell, [b'(' | b'[', ..]) && !is_subscript(cell)
    };
    let cells = separator.cells(text).filter(|cell| !is_unit(cell));
    cells.map(|cell| decode(cell).trim_matches('\'').to_string()).collect()
}

fn split_at_wide_gaps(text: &[u8]) -> Vec<String> {
    let text = decode(text);
    text.split("  ").map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

/// Returns a comment's text, less any label such as `Columns:`. Other lines are left as they are.
fn without_comment_mark(line: &[u8]) -> &[u8] {
    if !is_comment(line) {
        return line;
    }
    let marks = line.iter().take_while(|byte| b"#%/! ".contains(byte)).count();
    let text = &line[marks..];
    let label = text.iter().take_while(|byte| byte.is_ascii_alphabetic() || **byte == b' ').count();
    match &text[label..] {
        [b':', b' ' | b'\t', rest @ ..] if label > 1 => rest,
        _ => text,
    }
}

fn without_introduction(mut text: &[u8]) -> &[u8] {
    while let Some(end) = text.iter().position(|byte| *byte <= b' ') {
        let word = &text[..end];
        let bare = word.strip_suffix(b":").unwrap_or(word);
        if !word.is_empty() && !is_one_of(word, INTRODUCTIONS) && !is_one_of(bare, INTRODUCTIONS) {
            break;
        }
        text = &text[end + 1..];
    }
    text
}

/// Returns whether these cells are 0, 1, 2 and so on, as pandas heads the columns of an array.
pub fn is_numbering(cells: &[&[u8]]) -> bool {
    let shown = cells.iter().take_while(|cell| !is_ellipsis(cell));
    shown.clone().count() >= 2
        && shown.zip(0..).all(|(cell, number)| is_whole(cell) && value(cell) == Some(number.into()))
}

/// The verdict on a first line of `0,1,2`, going by the rows under it.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbering {
    Header,
    LikelyHeader,
    LikelyRow,
}

pub fn judge_numbering(rows: &[Vec<&[u8]>], width: usize) -> Numbering {
    let cells = |column: usize| rows.iter().filter_map(move |row| row.get(column).copied());
    // pandas writes a point in every real number, even in `3.0`.
    let is_real_column =
        |column: &usize| cells(*column).any(is_real) && !cells(*column).any(is_whole);
    let lies_far_outside = |column: usize| {
        let values = || cells(column).filter_map(value);
        let least = values().fold(f64::INFINITY, f64::min);
        let greatest = values().fold(f64::NEG_INFINITY, f64::max);
        let number = column as f64;
        (least - number).max(number - greatest) > greatest - least
    };
    let real_columns = (0..width).filter(is_real_column).count();
    if rows.len() >= 2 && real_columns >= width.min(3) {
        Numbering::Header
    } else if real_columns >= 2 || (rows.len() >= 2 && (0..width).all(lies_far_outside)) {
        Numbering::LikelyHeader
    } else {
        Numbering::LikelyRow
    }
}
