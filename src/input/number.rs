//! Numbers in text, as programs and spreadsheets really write them.

use crate::error::{Error, Result};
use crate::text::{named, quoted};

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
    if word.len() > 64 {
        return None;
    }
    let text = crate::text::decode(word).to_ascii_lowercase().replace('\u{2212}', "-");
    let text = text.replace(['\u{a0}', '\u{202f}', '\u{feff}'], "");
    if ["nan(", "1.#"].iter().any(|start| text.trim_start_matches(['-', '+']).starts_with(start)) {
        return Some(f64::NAN);
    }
    // The last mark is the decimal one, unless it is repeated or cannot be.
    let is_decimal = |place: &usize| text.matches(&text[*place..=*place]).count() == 1;
    let (whole, fraction) =
        text.split_at(text.rfind(['.', ',']).filter(is_decimal).unwrap_or(text.len()));
    let marks = [',', '.', ' ', '\''];
    let is_grouped = whole.split(marks).skip(1).all(|digits| digits.len() == 3);
    if !is_grouped
        || fraction.len() == 1
        || whole.contains(marks) && whole.split(marks).next()?.trim_start_matches('-').len() > 3
    {
        return None;
    }
    let text = whole.replace(marks, "") + &fraction.replace(',', ".");
    fast_float2::parse(text.replace('d', "e")).ok()
}

/// The next word as a number. `what` names it if it is missing.
#[inline]
pub fn next_number<'a>(words: &mut impl Iterator<Item = &'a [u8]>, what: &str) -> Result<f64> {
    let word = words.next().ok_or_else(|| Error::new(format!("{what} is missing")).unfinished())?;
    number(word).ok_or_else(|| not_a_number(word))
}

#[cold]
pub fn not_a_number(word: &[u8]) -> Error {
    let error = Error::new(format!("{} is not a number", quoted(word)));
    if number(&[word, b"0"].concat()).is_some() { error.unfinished() } else { error }
}

pub fn count(word: &[u8]) -> Result<u64> {
    let count = std::str::from_utf8(word).ok().and_then(|digits| digits.parse().ok());
    count.ok_or_else(|| Error::new(format!("{} is not a count", quoted(word))))
}

/// An index from 0 among `vertices`.
#[inline]
pub fn index(value: f64, vertices: u64) -> Result<u32> {
    if value >= 0.0 && value < vertices as f64 && f64::from(value as u32) == value {
        return Ok(value as u32);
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
