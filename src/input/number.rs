//! Numbers in text, as programs and spreadsheets really write them.

use crate::error::{Error, Result};
use crate::text::{decode, named, quoted};

/// No number is longer, and a long word would be slow to rewrite.
const LONGEST_UNUSUAL: usize = 64;
const MINUS_SIGN: char = '\u{2212}';
/// The spaces that spreadsheets group digits with, and the byte-order mark of a joined file.
const INVISIBLE: [char; 3] = ['\u{a0}', '\u{202f}', '\u{feff}'];
const GROUP_MARKS: [char; 4] = [',', '.', ' ', '\''];
const GROUP_DIGITS: usize = 3;

/// Which mark is the decimal one. The other may group digits in threes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}
named!(Decimal { "point" => Point, "comma" => Comma });

#[inline]
pub fn number(word: &[u8]) -> Option<f64> {
    fast_float2::parse(word).ok().or_else(|| unusual_number(word))
}

/// A decimal comma, digit groups, Fortran's `D`, a typographic minus, or an old C library's NaN.
#[cold]
fn unusual_number(word: &[u8]) -> Option<f64> {
    if word.len() > LONGEST_UNUSUAL {
        return None;
    }
    let text = decode(word).to_ascii_lowercase().replace(MINUS_SIGN, "-").replace(INVISIBLE, "");
    let unsigned = text.trim_start_matches(['-', '+']);
    if unsigned.starts_with("nan(") || unsigned.starts_with("1.#") {
        return Some(f64::NAN);
    }
    let (whole, fraction) = text.split_at(decimal_mark(&text).unwrap_or(text.len()));
    let ends_in_mark = fraction.len() == 1;
    if ends_in_mark || !has_regular_groups(whole) {
        return None;
    }
    let plain = whole.replace(GROUP_MARKS, "") + &fraction.replace(',', ".");
    fast_float2::parse(plain.replace('d', "e")).ok()
}

/// The place of the last point or comma, unless it is repeated and so groups digits.
fn decimal_mark(text: &str) -> Option<usize> {
    let place = text.rfind(['.', ','])?;
    let mark = &text[place..=place];
    (!text[..place].contains(mark)).then_some(place)
}

/// Whether any marks in the whole part of a number divide it into threes from the right.
fn has_regular_groups(whole: &str) -> bool {
    let Some((first, rest)) = whole.split_once(GROUP_MARKS) else { return true };
    first.trim_start_matches('-').len() <= GROUP_DIGITS
        && rest.split(GROUP_MARKS).all(|group| group.len() == GROUP_DIGITS)
}

/// The next word as a number. `what` names it if it is missing.
#[inline]
pub fn next_number<'a>(words: &mut impl Iterator<Item = &'a [u8]>, what: &str) -> Result<f64> {
    let Some(word) = words.next() else {
        return Err(Error::new(format!("{what} is missing")).unfinished());
    };
    number(word).ok_or_else(|| not_a_number(word))
}

#[cold]
pub fn not_a_number(word: &[u8]) -> Error {
    let error = Error::new(format!("{} is not a number", quoted(word)));
    let lacks_only_digits = number(&[word, b"0"].concat()).is_some();
    if lacks_only_digits { error.unfinished() } else { error }
}

pub fn count(word: &[u8]) -> Result<u64> {
    let count = std::str::from_utf8(word).ok().and_then(|digits| digits.parse().ok());
    count.ok_or_else(|| Error::new(format!("{} is not a count", quoted(word))))
}

/// An index from 0 among `vertices`.
#[inline]
pub fn index(value: f64, vertices: u64) -> Result<u32> {
    let index = value as u32;
    if f64::from(index) == value && u64::from(index) < vertices {
        return Ok(index);
    }
    Err(Error::new(format!(
        "vertex index {value} is out of range: there are {vertices} vertices, numbered from 0"
    )))
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn unusual_spellings_have_their_usual_values() {
        for (word, value) in [
            ("1,5", 1.5),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("2.5D+01", 25.0),
            ("1,234,567", 1_234_567.0),
            ("1 234,5", 1234.5),
            ("\u{2212}3", -3.0),
        ] {
            assert_eq!(number(word.as_bytes()), Some(value), "{word}");
        }
        for word in ["1,", "1,2,3", "1.5,2.5", "1.5,2", "d", "", "1x"] {
            assert_eq!(number(word.as_bytes()), None, "{word}");
        }
        assert!(number(b"-1.#IND00").unwrap().is_nan());
    }
}
