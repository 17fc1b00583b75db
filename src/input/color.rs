//! Colours in text, as CSS writes them.

use crate::scene::Color;

/// Parses a CSS name, `#rgb` or `#rrggbb`.
#[inline]
pub fn color(word: &[u8]) -> Option<Color> {
    match word {
        [b'#', digits @ ..] => hex_color(digits),
        [first, ..] if first.is_ascii_alphabetic() => named_color(word),
        _ => None,
    }
}

pub fn color_names() -> impl Iterator<Item = &'static str> {
    csscolorparser::NAMED_COLORS.keys().map(|name| name.as_str())
}

fn named_color(word: &[u8]) -> Option<Color> {
    let name = std::str::from_utf8(word).ok()?;
    let rgb = csscolorparser::NAMED_COLORS.get(name.into())?;
    Some(Color::from(*rgb))
}

fn hex_color(digits: &[u8]) -> Option<Color> {
    let rgb = match *digits {
        [r, g, b] => [hex_byte(r, r)?, hex_byte(g, g)?, hex_byte(b, b)?],
        [r1, r2, g1, g2, b1, b2] => [hex_byte(r1, r2)?, hex_byte(g1, g2)?, hex_byte(b1, b2)?],
        _ => return None,
    };
    Some(Color::from(rgb))
}

fn hex_byte(high: u8, low: u8) -> Option<u8> {
    let high = char::from(high).to_digit(16)?;
    let low = char::from(low).to_digit(16)?;
    Some((high * 16 + low) as u8)
}
