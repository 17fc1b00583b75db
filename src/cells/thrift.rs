//! A surface in fewer bytes, for a slow link. Colour codes are most of a cell's cost, so a cell
//! keeps the colours of the one before where the eye cannot tell, and takes short codes where it can.

use super::Colors;
use super::terminal_color::rgb_of_256;
use crate::scene::{Rgb, mix};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Color;

/// The most by which a channel may be wrong, of 255.
const TOLERANCE: u8 = 9;

/// The bytes of a code for one of the 256 colours, and for any colour.
const INDEXED_BYTES: usize = 9;
const RGB_BYTES: usize = 17;

/// Pairs of block elements that are each other's negative.
const NEGATIVES: [[&str; 2]; 7] =
    [["▀", "▄"], ["▌", "▐"], ["▘", "▟"], ["▝", "▙"], ["▖", "▜"], ["▗", "▛"], ["▚", "▞"]];

/// A colour as it is sent, and as it looks.
type Ink = (Color, Rgb);

pub fn economize(buffer: &mut Buffer) {
    for row in buffer.content.chunks_mut(usize::from(buffer.area.width).max(1)) {
        let mut brush = [None; 2];
        for cell in row {
            match (cell.fg, cell.bg) {
                (_, Color::Rgb(red, green, blue)) if cell.modifier.is_empty() => {
                    repaint(cell, [red, green, blue], &mut brush)
                }
                _ => brush = [None; 2],
            }
        }
    }
}

/// Changes a cell of a surface. `brush` has the foreground and the background that are set.
fn repaint(cell: &mut Cell, paper: Rgb, brush: &mut [Option<Ink>; 2]) {
    let is_a_block = cell.symbol().starts_with(|it| ('▀'..='▟').contains(&it));
    let ink = match cell.fg {
        Color::Rgb(red, green, blue) if is_a_block => [red, green, blue],
        _ if cell.symbol() == " " => paper,
        _ => {
            *brush = [None; 2];
            return;
        }
    };

    let middle = mix(ink, paper, 0.5);
    let (flat, _) = cheapest(middle, brush[1]);
    if is_near(flat.1, ink) && is_near(flat.1, paper) {
        cell.set_char(' ').set_bg(flat.0);
        brush[1] = Some(flat);
        return;
    }
    let plan = |colors: [Rgb; 2]| [0, 1].map(|layer| cheapest(colors[layer], brush[layer]));
    let bytes = |plan: &[(Ink, usize); 2]| plan[0].1 + plan[1].1;
    let negative = NEGATIVES
        .iter()
        .find_map(|pair| Some(pair[1 - pair.iter().position(|it| *it == cell.symbol())?]));
    let mut chosen = plan([ink, paper]);
    if let Some(negative) = negative {
        let swapped = plan([paper, ink]);
        if bytes(&swapped) < bytes(&chosen) {
            cell.set_symbol(negative);
            chosen = swapped;
        }
    }
    let [(foreground, _), (background, _)] = chosen;
    cell.set_fg(foreground.0).set_bg(background.0);
    *brush = [Some(foreground), Some(background)];
}

/// Returns the colour to send for one that is wanted, and the bytes of its code.
fn cheapest(wanted: Rgb, present: Option<Ink>) -> (Ink, usize) {
    if let Some(present) = present.filter(|(_, color)| is_near(*color, wanted)) {
        return (present, 0);
    }
    match Colors::Indexed256.show_tone(wanted) {
        code @ Color::Indexed(index @ 16..) if is_near(rgb_of_256(index), wanted) => {
            ((code, rgb_of_256(index)), INDEXED_BYTES)
        }
        _ => ((Color::Rgb(wanted[0], wanted[1], wanted[2]), wanted), RGB_BYTES),
    }
}

fn is_near(one: Rgb, other: Rgb) -> bool {
    one.into_iter().zip(other).all(|(one, other)| one.abs_diff(other) <= TOLERANCE)
}
