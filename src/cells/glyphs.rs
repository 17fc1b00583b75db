//! Choosing a cell's character.

use super::{Background, CellDots, Look, ascii};
use crate::render::{Frame, Mark};
use crate::text::named;

/// The characters that a picture is drawn with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Glyphs {
    /// Eight dots a cell.
    #[default]
    Braille,
    /// Quarter blocks for lines, and shade blocks for surfaces.
    Blocks,
    /// 7-bit characters, chosen by the shape of the line.
    Ascii,
}
named!(Glyphs { "braille" => Braille, "blocks" => Blocks, "ascii" => Ascii });

impl Glyphs {
    /// How many dots wide the finest mark is that these can show.
    pub(crate) fn grain(self) -> f32 {
        match self {
            Self::Braille => 1.0,
            Self::Blocks => 1.5,
            Self::Ascii => 1.9,
        }
    }
}

/// The bit for each dot of a cell, row by row.
const BRAILLE_BITS: [u32; 8] = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
const QUADRANTS: [char; 16] =
    [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
/// Bayer's matrix. It is fixed to the screen, so a turning model changes few cells.
const DITHER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

impl Look {
    pub(super) fn glyph(&self, frame: &Frame, dots: &CellDots, column: usize, row: usize) -> char {
        let solid_dots = dots.iter().filter(|dot| dot.mark.is_solid()).count();
        let cover = || dots.iter().map(|dot| self.cover(dot.mark)).sum::<f32>() / 8.0;
        match self.glyphs {
            Glyphs::Braille => self.braille(dots, column),
            Glyphs::Blocks if solid_dots > 0 => quadrants(dots),
            Glyphs::Blocks => from_ramp(&[(0.62, '▓'), (0.36, '▒'), (0.10, '░')], cover()),
            Glyphs::Ascii if solid_dots > 0 => ascii::by_shape(frame, dots, column, row),
            Glyphs::Ascii => from_ramp(
                &[(0.68, '#'), (0.52, '*'), (0.40, '+'), (0.24, ':'), (0.08, '.')],
                cover(),
            ),
        }
    }

    fn braille(&self, dots: &CellDots, column: usize) -> char {
        let is_lit = |place: &usize| {
            let threshold = DITHER[place / 2][column % 2 * 2 + place % 2];
            dots[*place].mark.is_solid()
                || self.cover(dots[*place].mark) * 16.0 > f32::from(threshold) + 0.5
        };
        match (0..8).filter(is_lit).map(|place| BRAILLE_BITS[place]).sum() {
            0 => ' ',
            bits => char::from_u32(0x2800 + bits).unwrap_or(' '),
        }
    }

    /// The share of dots to light for a tone. Ink is light on a dark background, and shadow on a
    /// light one.
    fn cover(&self, mark: Mark) -> f32 {
        let ink = |tone: u8| match self.background {
            Background::Dark => f32::from(tone) / 255.0,
            Background::Light => 1.0 - f32::from(tone) / 255.0,
        };
        match (mark, self.background) {
            (Mark::Shade(tone), Background::Dark) => 0.42 * ink(tone) * ink(tone) - 0.05,
            (Mark::Shade(tone), Background::Light) => 0.42 * ink(tone) - 0.07,
            (Mark::Mass(tone), Background::Dark) => 0.02 + 0.56 * ink(tone) * ink(tone),
            (Mark::Mass(tone), Background::Light) => 0.06 + 0.5 * ink(tone) * ink(tone),
            _ => 0.0,
        }
    }
}

fn quadrants(dots: &CellDots) -> char {
    let solid = (0..8).filter(|place| dots[*place].mark.is_solid());
    QUADRANTS[solid.fold(0, |bits, place| bits | 1 << (place / 4 * 2 + place % 2))]
}

fn from_ramp(ramp: &[(f32, char)], cover: f32) -> char {
    ramp.iter().find(|(least, _)| cover >= *least).map_or(' ', |(_, glyph)| *glyph)
}
