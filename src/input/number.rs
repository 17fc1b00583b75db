//! Numbers in text, as programs and spreadsheets really write them.

use crate::error::{Error, Result};
use crate::text::{decode, named, quoted};

/// The length of the longest unusual number. No number is longer, and a long word would be slow to
/// rewrite.
const LONGEST_UNUSUAL: usize = 64;
const MINUS_SIGN: char = '\u{2212}';
/// The spaces that spreadsheets group digits with, and the byte-order mark of a joined file.
const INVISIBLE: [char; 3] = ['\u{a0}', '\u{202f}', '\u{feff}'];
const GROUP_MARKS: [char; 4] = [',', '.', ' ', '\''];
pub const GROUP_DIGITS: usize = 3;

/// The beginnings of what C libraries print besides `nan` and `inf`. Old Windows rounds its words
/// as if they were digits, so `1.#INF` may come out as `1.#J` or `1.$`.
const NAN_PREFIXES: [&str; 3] = ["nan(", "1.#", "1,#"];
const NAN_WORDS: [&str; 6] = ["nanq", "nans", "qnan", "snan", "1.$", "∞"];
/// The words for a missing value in databases, data frames and programming languages.
#[rustfmt::skip]
const MISSING_WORDS: &[&str] = &[
    "na", "n/a", "n.a.", "<na>", "\\n", "null", "(null)", "[null]", "<null>", "ᴺᵁᴸᴸ", "none", "nil",
    "missing", "undefined", "indeterminate",
];
/// The spreadsheet errors that end in neither `!` nor `?`, less their `#`. Most are `N/A` translated.
#[rustfmt::skip]
const UNMARKED_ERRORS: &[&str] = &[
    "N/A", "NA", "NV", "N/V", "N/D", "N/B", "I/T", "YOK", "SAKNAS", "PUUTTUU", "Н/Д", "Δ/Υ",
    "HIÁNYZIK", "NENÍ_K_DISPOZICI", "NEDOSTUPNÝ", "GETTING_DATA",
];
/// The length of the shortest name of an error, as in `#REF!`. A shorter one is likelier a comment.
const SHORTEST_ERROR_NAME: usize = 3;

/// The decimal mark. The other mark may group digits in threes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}
named!(Decimal { "point" => Point, "comma" => Comma });

/// Parses a number. Any spelling of a missing value gives NaN.
#[inline]
pub fn number(word: &[u8]) -> Option<f64> {
    numeral(word).or_else(|| is_missing(word).then_some(f64::NAN))
}

/// Parses what a program prints for a floating-point value. That may be a NaN, but never `NA` or
/// `NULL`.
#[inline]
pub fn numeral(word: &[u8]) -> Option<f64> {
    fast_float2::parse(word).ok().or_else(|| unusual_numeral(word))
}

/// Parses the number that begins at `start`, and returns it with the offset of its end.
#[inline(always)]
pub fn number_at(text: &[u8], start: usize) -> Option<(f64, usize)> {
    short_decimal_at(text, start).or_else(|| {
        let (number, length) = fast_float2::parse_partial(&text[start..]).ok()?;
        Some((number, start + length))
    })
}

/// Parses a number with one to seven digits on each side of its point, as most in geometry are. It does
/// not branch on how many there are. The digits and the power of ten are both exact, so their quotient is
/// rounded rightly.
#[inline(always)]
fn short_decimal_at(text: &[u8], start: usize) -> Option<(f64, usize)> {
    const POWERS_OF_TEN: [f64; 8] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

    let is_negative = *text.get(start)? == b'-';
    let (whole, point) = digits_at(text, start + usize::from(is_negative))?;
    if text.get(point) != Some(&b'.') {
        return None;
    }
    let (fraction, end) = digits_at(text, point + 1)?;
    let scale = *POWERS_OF_TEN.get(end - point - 1)?;
    if whole >= 10_000_000 || matches!(text.get(end), Some(b'e' | b'E')) {
        return None;
    }
    let size = (f64::from(whole) * scale + f64::from(fraction)) / scale;
    Some((f64::from_bits(size.to_bits() | u64::from(is_negative) << 63), end))
}

/// Returns the value and the end of one to eight digits from `start` on, found for all eight bytes at
/// once. Returns `None` if the text is shorter than eight bytes.
#[inline(always)]
pub fn digits_at(text: &[u8], start: usize) -> Option<(u32, usize)> {
    // Near the end of the text its last eight bytes are taken, and those before `start` are shifted out.
    let first = start.min(text.len().checked_sub(size_of::<u64>())?);
    let bytes = u64::from_le_bytes(*text[first..].first_chunk()?)
        .checked_shr(8 * (start - first) as u32)?;
    // Each byte becomes the value of its digit, if it is one.
    let digits = bytes ^ 0x3030_3030_3030_3030;
    // A byte above 9 has its top bit set, or gains it when 0x76 is added.
    let others = (digits | digits.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    let length = others.trailing_zeros() / 8;
    // With leading zeros shifted in, neighbours are joined: in twos, in fours, and all eight.
    let ones = digits.checked_shl(64 - 8 * length)?;
    let hundreds = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
    let myriads = (hundreds.wrapping_mul(100) + (hundreds >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((myriads.wrapping_mul(10_000) + (myriads >> 32)) as u32, start + length as usize))
}

/// Returns whether a word stands where there is no value.
pub fn is_missing(word: &[u8]) -> bool {
    is_one_of(word, MISSING_WORDS) || is_spreadsheet_error(word) || is_overflow(word)
}

/// Returns whether a word is `#N/A`, `#DIV/0!`, `#NAME?` or the like, in any language. Such a word
/// begins no comment.
pub fn is_spreadsheet_error(word: &[u8]) -> bool {
    match word {
        [b'#', name @ .., b'!' | b'?'] if name.len() >= SHORTEST_ERROR_NAME => {
            name.iter().all(|byte| *byte > b' ' && *byte != b'#' && !byte.is_ascii_lowercase())
        }
        [b'#', name @ ..] if name.len() <= LONGEST_UNUSUAL => {
            is_one_of(decode(name).as_bytes(), UNMARKED_ERRORS)
        }
        [b'E', b'r', b'r', b':', code @ ..] => count(code).is_ok(),
        _ => false,
    }
}

/// Returns whether a word is the stars that Fortran fills a field with when the number does not
/// fit.
fn is_overflow(word: &[u8]) -> bool {
    word.starts_with(b"***") && word.iter().all(|byte| *byte == b'*')
}

/// Returns whether `word` is in the list, in either case.
pub fn is_one_of(word: &[u8], list: &[&str]) -> bool {
    list.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

/// Parses a number with a decimal comma, digit groups, Fortran's exponents or a typographic minus, or an
/// old C library's NaN.
#[cold]
fn unusual_numeral(word: &[u8]) -> Option<f64> {
    let is_plain_word = matches!(word, [b'a'..=b'z' | b'A'..=b'Z', ..])
        && !word.windows(3).any(|part| part.eq_ignore_ascii_case(b"nan"));
    if word.len() > LONGEST_UNUSUAL || is_plain_word || word.contains(&b'\t') {
        return None;
    }
    let text = decode(word).to_ascii_lowercase().replace(MINUS_SIGN, "-").replace(INVISIBLE, "");
    let unsigned = text.trim_start_matches(['-', '+']);
    if NAN_WORDS.contains(&unsigned) || NAN_PREFIXES.iter().any(|start| unsigned.starts_with(start))
    {
        return Some(f64::NAN);
    }
    let (whole, fraction) = text.split_at(decimal_mark(&text).unwrap_or(text.len()));
    let ends_in_mark = fraction.len() == 1;
    if ends_in_mark || !has_regular_groups(whole) {
        return None;
    }
    let plain = whole.replace(GROUP_MARKS, "") + &fraction.replace(',', ".");
    fast_float2::parse(plain.replace('d', "e")).ok().or_else(|| with_bare_exponent(&plain))
}

/// Parses `0.33-104`. Fortran drops the `E` to make room for an exponent of three digits, and its
/// mantissa has at most one digit before the point.
fn with_bare_exponent(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_at(text.rfind(['-', '+'])?);
    let (whole, _) = mantissa.trim_start_matches(['-', '+']).split_once('.')?;
    let is_fortran = whole.len() <= 1 && matches!(exponent.as_bytes(), [_, b'1'..=b'3', _, _]);
    fast_float2::parse(format!("{mantissa}e{exponent}")).ok().filter(|_| is_fortran)
}

/// Returns the place of the last point or comma, unless it is repeated and so groups digits.
fn decimal_mark(text: &str) -> Option<usize> {
    let place = text.rfind(['.', ','])?;
    let mark = &text[place..=place];
    (!text[..place].contains(mark)).then_some(place)
}

/// Returns whether any marks in the whole part of a number divide it into threes from the right.
fn has_regular_groups(whole: &str) -> bool {
    let Some((first, rest)) = whole.split_once(GROUP_MARKS) else { return true };
    first.trim_start_matches('-').len() <= GROUP_DIGITS
        && rest.split(GROUP_MARKS).all(|group| group.len() == GROUP_DIGITS)
}

/// Reads the next word as a number. If it is missing, the error calls it `what`.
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
    let lacks_only_digits = numeral(&[word, b"0"].concat()).is_some();
    if lacks_only_digits { error.unfinished() } else { error }
}

pub fn count(word: &[u8]) -> Result<u64> {
    let count = std::str::from_utf8(word).ok().and_then(|digits| digits.parse().ok());
    count.ok_or_else(|| Error::new(format!("{} is not a count", quoted(word))))
}

/// Converts `value` to an index from 0, which must be below `vertices`.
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
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn unusual_spellings_have_their_usual_values() {
        for (word, value) in [
            ("1,5", 1.5),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("2.5D+01", 25.0),
            ("0.3300-104", 0.33e-104),
            ("-1.25+100", -1.25e100),
            ("-.5-300", -0.5e-300),
            ("1,234,567", 1_234_567.0),
            ("1 234,5", 1234.5),
            ("\u{2212}3", -3.0),
        ] {
            assert_eq!(number(word.as_bytes()), Some(value), "{word}");
        }
        for word in [
            "1,",
            "1,2,3",
            "1.5,2.5",
            "1.5,2",
            "d",
            "",
            "1x",
            "25\t202",
            "#",
            "#note!",
            "#fff",
            "-",
            "1-100",
            "1.5-20",
            "12.5-100",
            "1.5-100.5",
        ] {
            assert_eq!(number(word.as_bytes()), None, "{word}");
        }
    }

    #[test]
    fn missing_values_are_not_a_number() {
        let words = "-1.#IND00 1.#QNAN0 1.#INF -1,#IND 1.#J 1.$ -nan(ind) nan(snan) NaNQ #N/A #n/a \
            #DIV/0! #VALUE! #NUM! #NAME? #NV #WERT! #¡VALOR! #¿NOMBRE? #Н/Д #ЗНАЧ! Err:502 \\N <NA> \
            NULL NA None missing ********";
        for word in words.split(' ') {
            assert!(number(word.as_bytes()).is_some_and(f64::is_nan), "{word}");
        }
    }

    #[test]
    fn digits_are_read_eight_at_once() {
        for value in [0, 7, 10, 99, 1_205, 987_654, 9_999_999, 99_999_999] {
            let text = format!("{value}/12 345678");
            assert_eq!(digits_at(text.as_bytes(), 0), Some((value, value.to_string().len())));
        }
        assert_eq!(digits_at(b"-1234567", 0), None);
        assert_eq!(digits_at(b"-1234567", 6), Some((67, 8)));
        assert_eq!(digits_at(b"-1234567", 8), None);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn a_decimal_has_the_bits_that_the_standard_library_gives_it(
            parts in prop::collection::vec((any::<bool>(), any::<[u32; 2]>(), 1..10usize, 1..10usize, 0..4usize), 40),
        ) {
            for (is_negative, numbers, whole, fraction, ending) in parts {
                let [before, after] = numbers.map(|number| format!("{number:010}"));
                let sign = if is_negative { "-" } else { "" };
                let (exponent, rest) = [("", ""), ("", ",1"), ("e-3", " 12345678"), ("E2", "")][ending];
                let word = format!("{sign}{}.{}{exponent}", &before[10 - whole..], &after[10 - fraction..]);
                let (found, end) = number_at(format!("9.5 {word}{rest}").as_bytes(), 4).unwrap();
                prop_assert_eq!((found.to_bits(), end), (word.parse::<f64>().unwrap().to_bits(), 4 + word.len()));
            }
        }
    }
}
