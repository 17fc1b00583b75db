//! The chemists' XYZ: a count, a line of comment, then an element and a position for each atom.

use crate::error::{Error, Result};
use crate::input::buffer::{Input, words};
use crate::input::number::{count, next_number, number};
use crate::scene::Color;
use crate::sink::Sink;
use crate::space::{Vec3, is_drawable};
use crate::text::decode;

/// More symbols than this would only cover one another.
const MOST_LABELLED: u64 = 60;

/// Whether these are the first lines of a molecule, from its count on.
pub fn is_molecule(lines: &[&[u8]]) -> bool {
    let mut atom = words(lines.get(2).unwrap_or(&&[][..]));
    // An atomic number may stand for the symbol, and then the comment tells it from a cloud's rows.
    let is_element = |word: &[u8]| {
        count(word).is_ok_and(|number| (1..=118).contains(&number)) && !super::is_row(lines[1])
    };
    let has_symbol = atom.next().is_some_and(|word| {
        word[0].is_ascii_alphabetic() && number(word).is_none()
            || is_element(word) && words(lines[2]).count() == 4
    });
    has_symbol
        && count(lines[0].trim_ascii()).is_ok()
        && atom.take(3).filter_map(number).count() == 3
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let stated = input.content_line()?.map_or(Ok(0), |line| count(line.text.trim_ascii()))?;
    input.line()?;
    for whole in 0..stated {
        let line = input.content_line()?;
        let atom = line.map(|line| {
            let mut rest = words(line.text);
            let symbol = decode(rest.next().unwrap_or_default());
            let mut coordinate = |axis| next_number(&mut rest, axis);
            Ok::<_, Error>((
                symbol,
                Vec3::new(coordinate("x")?, coordinate("y")?, coordinate("z")?),
            ))
        });
        match (line, atom) {
            (_, Some(Ok((symbol, position)))) => {
                let color = customary_color(&symbol);
                sink.point(position, color)?;
                if stated <= MOST_LABELLED && is_drawable(&position) {
                    sink.geometry.label(position, symbol.into(), color);
                }
            }
            (Some(line), Some(Err(error))) if !line.was_cut(&error) => {
                return Err(line.place(error));
            }
            _ => {
                sink.warn_cut_short(whole, stated, "atom");
                return Ok(());
            }
        }
    }
    if input.content_line()?.is_some() {
        sink.warn(Error::new("there is more after the molecule; showing only its first frame"));
    }
    Ok(())
}

fn customary_color(symbol: &str) -> Option<Color> {
    match symbol.trim_end_matches(|c: char| !c.is_alphabetic()).to_ascii_lowercase().as_str() {
        "h" => None,
        "c" => Some([144, 144, 144].into()),
        "n" => Some([70, 110, 250].into()),
        "o" => Some([255, 40, 40].into()),
        "s" => Some([230, 200, 40].into()),
        "p" => Some([255, 128, 0].into()),
        "f" | "cl" => Some([60, 220, 60].into()),
        _ => Some([220, 120, 220].into()),
    }
}
