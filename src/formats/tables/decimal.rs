//! The choice of the decimal mark, since `1,234` can be read both ways.

use super::cells::{Separator, value, value_by};
use crate::input::number::{Decimal, GROUP_DIGITS, numeral};
use crate::text::{Named, quoted};

/// The room on the stack in which a number is rewritten. No number that a program prints is longer.
const LONGEST_NUMBER: usize = 64;

pub struct Guess {
    pub decimal: Decimal,
    pub warning: Option<String>,
}

/// Guesses the decimal mark. Any number that can be read only one way decides for the rest.
/// `others` are the cells that are not coordinates. Returns `None` if no coordinate has a mark yet.
pub fn guess<'a>(
    coordinates: impl Iterator<Item = &'a [u8]> + Clone,
    others: impl Iterator<Item = &'a [u8]> + Clone,
    separator: Separator,
) -> Option<Guess> {
    let sure = |decimal: Decimal| Some(Guess { decimal, warning: None });
    let having =
        |mark: u8| coordinates.clone().find(|cell| cell.contains(&mark) && value(cell).is_some());
    let Some(example) = having(b',') else {
        return having(b'.').and(sure(Decimal::Point));
    };
    if let Some(decimal) = proved_by_any(coordinates.clone()) {
        return sure(decimal);
    }
    // Semicolons are what spreadsheets use where the comma is decimal.
    if separator == Separator::SEMICOLON {
        return sure(Decimal::Comma);
    }
    let usual = if separator == Separator::COMMA { Decimal::Point } else { Decimal::Comma };
    // Another column may be a time or a code, written its own way, so it proves less.
    let suggested = proved_by_any(others);
    if suggested == Some(usual) {
        return sure(usual);
    }
    let decimal = suggested.unwrap_or(usual);
    let warning = format!(
        "{} is read as {}; if that is wrong, use --decimal {}",
        quoted(example),
        read(example, decimal).unwrap_or(f64::NAN),
        decimal.next().name()
    );
    Some(Guess { decimal, warning: Some(warning) })
}

fn proved_by_any<'a>(cells: impl Iterator<Item = &'a [u8]> + Clone) -> Option<Decimal> {
    let numbers = cells.filter(|cell| value(cell).is_some_and(f64::is_finite));
    [Decimal::Comma, Decimal::Point]
        .into_iter()
        .find(|decimal| numbers.clone().any(|cell| proved_by(cell) == Some(*decimal)))
}

/// Returns the mark that a number must be using, unless it could be read either way.
fn proved_by(number: &[u8]) -> Option<Decimal> {
    let mark = *number.iter().rfind(|byte| matches!(byte, b'.' | b','))?;
    let own = if mark == b'.' { Decimal::Point } else { Decimal::Comma };
    let is_repeated = number.iter().filter(|byte| **byte == mark).count() > 1;
    if is_repeated {
        return Some(own.next());
    }
    (!is_grouped(number, mark)).then_some(own)
}

/// Returns whether a number begins with one to three digits, and then groups of three after `mark`.
fn is_grouped(number: &[u8], mark: u8) -> bool {
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let start = number.iter().position(|byte| byte.is_ascii_digit() || b".,".contains(byte));
    let unsigned = &number[start.unwrap_or(0)..];
    let mut groups = unsigned.split(|byte| *byte == mark);
    let first = groups.next().unwrap_or_default();
    unsigned.contains(&mark)
        && matches!(first, [b'1'..=b'9', ..])
        && first.len() <= GROUP_DIGITS
        && digits(first) == first.len()
        && groups.all(|group| digits(group) == GROUP_DIGITS && !has_exponent(group))
}

/// Returns whether the digits have an exponent. Nobody groups the digits of `1,234E+05`.
fn has_exponent(digits: &[u8]) -> bool {
    digits.iter().any(|byte| matches!(byte, b'e' | b'E'))
}

/// Returns a cell's number, where `decimal` is the table's mark.
#[inline]
pub fn read(cell: &[u8], decimal: Decimal) -> Option<f64> {
    if decimal == Decimal::Point
        && let Ok(plain) = fast_float2::parse(cell)
    {
        return Some(plain);
    }
    value_by(cell, |number| read_bare(number, decimal))
}

fn read_bare(number: &[u8], decimal: Decimal) -> Option<f64> {
    if number.len() > LONGEST_NUMBER {
        return numeral(number);
    }
    let group_mark = if decimal == Decimal::Point { b',' } else { b'.' };
    let has_groups = is_grouped(number, group_mark);
    let mut plain = [0; LONGEST_NUMBER];
    let mut length = 0;
    for byte in number.iter().filter(|byte| !has_groups || **byte != group_mark) {
        plain[length] = if *byte == b',' { b'.' } else { *byte };
        length += 1;
    }
    let plain = &plain[..length];
    fast_float2::parse(plain).ok().or_else(|| numeral(if has_groups { plain } else { number }))
}
