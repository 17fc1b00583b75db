//! A frame of block elements as a picture, by the shapes that Unicode gives them.

use crate::contrast::xterm_rgb;
use crate::run::side;

pub const CELL: [usize; 2] = [8, 16];

pub struct Blocks(pub vt100::Screen);

impl Blocks {
    pub fn of(frame: &str) -> Self {
        let mut emulator = vt100::Parser::new(side(60), side(200), 0);
        emulator.process(frame.replace('\n', "\r\n").as_bytes());
        Self(emulator.screen().clone())
    }

    pub fn cell(&self, column: usize, row: usize) -> &vt100::Cell {
        self.0.cell(row as u16, column as u16).unwrap()
    }

    /// `None` is the terminal's own background. Any other character counts as a space.
    pub fn at(&self, x: usize, y: usize) -> Option<[u8; 3]> {
        let cell = self.cell(x / CELL[0], y / CELL[1]);
        let glyph = cell.contents().chars().next().unwrap_or(' ');
        let is_ink = inks(glyph, x % CELL[0], y % CELL[1] / 2) != cell.inverse();
        xterm_rgb(if is_ink { cell.fgcolor() } else { cell.bgcolor() })
    }

    /// Each pixel of 80x24 cells.
    pub fn pixels(&self) -> impl Iterator<Item = ([usize; 2], Option<[u8; 3]>)> {
        let places = (0..24 * CELL[1]).flat_map(|y| (0..80 * CELL[0]).map(move |x| [x, y]));
        places.map(|[x, y]| ([x, y], self.at(x, y)))
    }

    pub fn has_a_surface(&self) -> bool {
        let mut cells = (0..24).flat_map(|row| (0..80).map(move |column| self.cell(column, row)));
        cells.any(|cell| cell.bgcolor() != vt100::Color::Default)
    }
}

/// `x` and `y` are in eighths of the cell, from its top left.
fn inks(glyph: char, x: usize, y: usize) -> bool {
    const QUADRANTS: [&str; 4] = ["▘▙▚▛▜", "▝▜▛▞▟", "▖▙▛▞▟", "▗▙▚▜▟"];
    let number = (glyph as usize).wrapping_sub('▀' as usize);
    match glyph {
        '▀' => y < 4,
        '▁'..='█' => y >= 8 - number,
        '▉'..='▏' => x < 16 - number,
        '▐' => x >= 4,
        '▔' => y < 1,
        '▕' => x >= 7,
        _ => QUADRANTS[y / 4 * 2 + x / 4].contains(glyph),
    }
}
