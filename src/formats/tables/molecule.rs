//! The chemists' XYZ: a count, a line of comment, then an element and a position for each atom.

use super::recognize::is_row;
use crate::error::{Error, Result};
use crate::input::buffer::{Input, words};
use crate::input::number::{count, next_number, number, numeral};
use crate::scene::Color;
use crate::sink::Sink;
use crate::space::{Vec3, is_drawable};
use crate::text::decode;
use std::ops::RangeInclusive;

/// The number of lines that tell a molecule: the count, the comment and the first atom.
pub const LINES_TO_DETECT: usize = 3;
/// The most atoms that are labelled. More symbols would only cover one another.
const MOST_LABELLED: u64 = 60;
const ATOMIC_NUMBERS: RangeInclusive<u64> = 1..=118;

struct Atom {
    symbol: String,
    position: Vec3,
}

/// Returns whether these are the first lines of a molecule, from its count on.
pub fn is_molecule(lines: &[&[u8]]) -> bool {
    let [first, comment, atom, ..] = lines else { return false };
    let atom: Vec<&[u8]> = words(atom).collect();
    let [element, x, y, z, rest @ ..] = &atom[..] else { return false };
    let is_symbol = element[0].is_ascii_alphabetic() && numeral(element).is_none();
    // An atomic number may stand for the symbol, and then the comment tells it from a cloud's rows.
    let is_atomic_number = count(element).is_ok_and(|number| ATOMIC_NUMBERS.contains(&number))
        && rest.is_empty()
        && !is_row(comment);
    count(first.trim_ascii()).is_ok()
        && (is_symbol || is_atomic_number)
        && [x, y, z].iter().all(|word| number(word).is_some())
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let Some(first) = input.content_line()? else { return Ok(()) };
    let stated = count(first.text.trim_ascii())?;
    let _comment = input.line()?;
    for whole in 0..stated {
        let Some(Atom { symbol, position }) = next_atom(input)? else {
            sink.warn_cut_short(whole, stated, "atom");
            return Ok(());
        };
        let color = customary_color(&symbol);
        sink.point(position, color)?;
        if stated <= MOST_LABELLED && is_drawable(&position) {
            sink.geometry.label(position, symbol.into(), color);
        }
    }
    if input.content_line()?.is_some() {
        sink.warn(Error::new("there is more after the molecule; showing only its first frame"));
    }
    Ok(())
}

/// Reads the next atom. Returns `None` if the input ends before the atom does.
fn next_atom(input: &mut Input) -> Result<Option<Atom>> {
    let Some(line) = input.content_line()? else { return Ok(None) };
    match parse_atom(line.text) {
        Ok(atom) => Ok(Some(atom)),
        Err(error) if line.was_cut(&error) => Ok(None),
        Err(error) => Err(line.place(error)),
    }
}

fn parse_atom(line: &[u8]) -> Result<Atom> {
    let mut rest = words(line);
    let symbol = decode(rest.next().unwrap_or_default());
    let x = next_number(&mut rest, "x")?;
    let y = next_number(&mut rest, "y")?;
    let z = next_number(&mut rest, "z")?;
    Ok(Atom { symbol, position: Vec3::new(x, y, z) })
}

/// Returns an element's usual colour. Hydrogen is white by custom, which would not show on a light
/// terminal, so it has no colour.
fn customary_color(symbol: &str) -> Option<Color> {
    let element = symbol.trim_end_matches(|c: char| !c.is_alphabetic()).to_ascii_lowercase();
    let rgb = match element.as_str() {
        "h" => return None,
        "c" => [144, 144, 144],
        "n" => [70, 110, 250],
        "o" => [255, 40, 40],
        "s" => [230, 200, 40],
        "p" => [255, 128, 0],
        "f" | "cl" => [60, 220, 60],
        _ => [220, 120, 220],
    };
    Some(Color::from(rgb))
}
