//! Words for people: safe quoting of foreign text, suggestions, numbers and named choices.

use crate::space::Vec3;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// Returns the text with `?` in place of anything that a terminal would act on, or that would
/// reorder what follows it. A tab becomes a space.
pub fn printable(text: &str) -> String {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    let replace = |c| match c {
        '\t' => ' ',
        c if is_unsafe(c) => '?',
        c => c,
    };
    text.chars().map(replace).collect()
}

/// Decodes bytes from a file as printable text: as UTF-8 if they are valid, and else as
/// Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => printable(text),
        Err(_) => printable(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0),
    }
}

/// Decodes bytes as [`decode`] does, trims them, and cuts the text to `most` characters.
pub fn excerpt(bytes: &[u8], most: usize) -> String {
    let text = decode(bytes.trim_ascii());
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text,
    }
}

/// Returns the text in at most `width` columns. If it had to be cut, it ends in `~`.
pub fn fitted(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.into();
    }
    let mut taken = 0;
    let kept = text.graphemes(true).take_while(|grapheme| {
        taken += grapheme.width();
        taken < width
    });
    kept.chain((width > 0).then_some("~")).collect()
}

/// Returns a word from a file, in backticks, for a message.
pub fn quoted(word: &[u8]) -> String {
    format!("`{}`", excerpt(word, 40))
}

/// Returns "did you mean ...?", if one of `known` is close to `word`.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let distance = |name: &str| strsim::damerau_levenshtein(&word, &name.to_lowercase());
    let closest = known.into_iter().min_by_key(|name| (distance(name), *name))?;
    (distance(closest) <= (word.len() / 3).max(1)).then(|| format!("did you mean `{closest}`?"))
}

/// Spells a count with its noun, as in "1 point" or "12,000 points".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Spells a count with commas, as in "12,000".
pub fn grouped(count: u64) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// Spells a share to two digits, as in "0.35%". It rounds down, so that 100% means all.
pub fn percentage(share: f64) -> String {
    let percent = 100.0 * share;
    let decimals = (1.0 - percent.log10().floor()).clamp(0.0, 9.0);
    let unit = 10f64.powf(-decimals);
    format!("{:.*}%", decimals as usize, (percent / unit).floor() * unit)
}

/// Says how far a load has got, as in "42% of 120 MB" or "50 MB".
pub fn progress(done: u64, total: Option<u64>) -> String {
    match total {
        Some(total @ 1..) => {
            format!("{}% of {}", done.min(total) * 100 / total, megabytes(total))
        }
        _ => format!("{} MB", done / 1_000_000),
    }
}

/// Spells a size in megabytes, rounded up.
pub fn megabytes(bytes: u64) -> String {
    format!("{} MB", bytes.div_ceil(1_000_000))
}

/// Spells `value` with `digits` significant digits of `scale`, and no trailing zeros.
pub fn rounded(value: f64, scale: f64, digits: i32) -> String {
    let magnitude = if scale > 0.0 { scale.log10().floor() as i32 } else { 0 };
    let decimals = (digits - 1 - magnitude).clamp(0, 40) as usize;
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0".into() } else { text.into() }
}

/// Returns the number that [`rounded`] spells.
pub fn rounded_number(value: f64, scale: f64, digits: i32) -> f64 {
    rounded(value, scale, digits).parse().unwrap_or(value)
}

/// Returns whether a character means nothing to any shell, wherever it stands in a word.
pub fn is_inert(character: char) -> bool {
    character.is_alphanumeric() || "_-+.,:/@".contains(character)
}

/// Quotes a word for a POSIX shell, if it needs it.
pub fn shell_word(word: &str) -> String {
    let is_plain = |character: char| is_inert(character) || character == '=';
    // To zsh, a word that begins with `=` names a program.
    if !word.is_empty() && !word.starts_with('=') && word.chars().all(is_plain) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// Spells a number as [`rounded`] does, but with an exponent in place of many zeros.
pub fn abridged(value: f64, scale: f64, digits: i32) -> String {
    /// The scales that are written without an exponent.
    const PLAIN: std::ops::Range<f64> = 1e-3..1e7;
    /// The most decimals that an `f64` holds.
    const MOST_DECIMALS: f64 = 16.0;
    if !value.is_finite() {
        return value.to_string();
    }
    let magnitude = |number: f64| number.abs().log10().floor();
    let decimals = magnitude(value) - magnitude(scale) + f64::from(digits - 1);
    let is_plain = PLAIN.contains(&scale) && value.abs() < 1e15
        || PLAIN.contains(&value.abs()) && scale < value.abs();
    if value == 0.0 || is_plain {
        return rounded(value, scale, digits);
    }
    if decimals < 0.0 {
        return "0".into();
    }
    let text = format!("{value:.0$e}", decimals.min(MOST_DECIMALS) as usize);
    match text.split_once('e').filter(|(mantissa, _)| mantissa.contains('.')) {
        Some((mantissa, exponent)) => {
            format!("{}e{exponent}", mantissa.trim_end_matches('0').trim_end_matches('.'))
        }
        None => text,
    }
}

/// Returns the greatest of 1, 2 and 5 times a power of ten that is not above `value`.
pub fn round_number(value: f64) -> f64 {
    let decade = 10f64.powi(value.log10().floor() as i32);
    [5.0, 2.0]
        .into_iter()
        .map(|leading| leading * decade)
        .find(|round| *round <= value)
        .unwrap_or(decade)
}

/// Spells a vector's three coordinates, each [`rounded`].
pub fn rounded_vector(vector: &Vec3, scale: f64, digits: i32, separator: &str) -> String {
    rounded_by_axis(vector, &Vec3::repeat(scale), digits, separator)
}

/// Spells a vector as [`rounded_vector`] does, but with a scale for each axis.
pub fn rounded_by_axis(vector: &Vec3, scales: &Vec3, digits: i32, separator: &str) -> String {
    [0, 1, 2].map(|axis| rounded(vector[axis], scales[axis], digits)).join(separator)
}

/// A choice that users make by name, in options, in worlds, or by cycling with a key.
pub trait Named: Copy + PartialEq + 'static {
    const ALL: &'static [(&'static str, Self)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|(_, choice)| *choice == self).map_or("", |(name, _)| name)
    }

    fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|(name, _)| *name)
    }

    fn from_name(word: &str) -> Option<Self> {
        Self::ALL.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|entry| entry.1)
    }

    fn next(self) -> Self {
        let place = Self::ALL.iter().position(|(_, choice)| *choice == self);
        Self::ALL[place.map_or(0, |place| (place + 1) % Self::ALL.len())].1
    }
}

/// Implements [`Named`] from a list of `"name" => Variant`.
macro_rules! named {
    ($type:ty { $($name:literal => $variant:ident),+ $(,)? }) => {
        impl $crate::text::Named for $type {
            const ALL: &'static [(&'static str, Self)] = &[$(($name, Self::$variant)),+];
        }
    };
}
pub(crate) use named;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_do_not_survive_in_any_encoding() {
        assert_eq!(decode("a\x1b[2J\u{9b}\u{202e}b".as_bytes()), "a?[2J??b");
        assert_eq!(decode(b"caf\xe9\x07\x90"), "café??");
    }

    #[test]
    fn numbers_read_well() {
        assert_eq!(counted(1, "point"), "1 point");
        assert_eq!(counted(999, "point"), "999 points");
        assert_eq!(counted(1_234_567, "point"), "1,234,567 points");
        assert_eq!(rounded(4_500_000.123_46, 10.0, 6), "4500000.1235");
        assert_eq!(rounded(-1e-9, 1.0, 4), "0");
        assert_eq!(rounded(1200.0, 5000.0, 3), "1200");
        let abridged = [2.794e-6, 0.0, 2.5e8, 0.25].map(|value| abridged(value, value, 3));
        assert_eq!(abridged, ["2.79e-6", "0", "2.5e8", "0.25"]);
        assert_eq!(super::abridged(299.99997, 6e-5, 3), "299.99997");
    }
}
