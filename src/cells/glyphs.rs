//! Choosing a cell's character.

use super::ascii;
use super::grid::{CELL, CellDots, Place};
use crate::picture::{Background, ascii_only};
use crate::render::{Dot, Frame, Mark, Paint, ValueScale};
use crate::text::named;
use std::borrow::Cow;
use std::cmp::Ordering;

/// The characters that a picture is drawn with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Glyphs {
    /// Braille patterns, which have eight dots a cell.
    #[default]
    Braille,
    /// Quarter blocks for lines, and shade blocks for surfaces.
    Blocks,
    /// 7-bit characters, chosen by the shape of the line.
    Ascii,
}
named!(Glyphs { "braille" => Braille, "blocks" => Blocks, "ascii" => Ascii });

impl Glyphs {
    /// Returns the width of the finest line that these glyphs can show, in dots.
    pub(crate) fn line_width(self) -> f32 {
        match self {
            Self::Braille => 1.0,
            Self::Blocks => 1.5,
            Self::Ascii => 1.9,
        }
    }

    /// Returns text as a terminal that needs these glyphs can show it.
    pub(crate) fn spell(self, text: &str) -> Cow<'_, str> {
        if self == Self::Ascii { ascii_only(text) } else { text.into() }
    }
}

const BLANK_BRAILLE: u32 = 0x2800;
/// The bit for each dot of a cell, row by row.
pub(super) const BRAILLE_BITS: [u32; 8] = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
/// The quadrant characters, indexed by a bit for each quarter, row by row.
const QUADRANTS: [char; 16] =
    [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
/// Bayer's matrix, in sixteenths. It is fixed to the screen, so a turning model changes few cells.
const DITHER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// The least cover for each character, from the densest.
const BLOCK_SHADES: [(f32, char); 3] = [(0.62, '▓'), (0.36, '▒'), (0.10, '░')];
const ASCII_SHADES: [(f32, char); 5] =
    [(0.68, '#'), (0.52, '*'), (0.40, '+'), (0.24, ':'), (0.08, '.')];

/// The share of dots that are lit at each end of a field's map, where there is no colour.
const VALUE_COVERS: [f32; 2] = [0.09, 0.82];
/// The share of dots that are lit from shadow to full light, where a field is shown in colour. No
/// face may be bare, or its colour would not show.
const COLORED_COVERS: [f32; 2] = [0.4, 0.75];

pub struct GlyphChooser<'a> {
    pub glyphs: Glyphs,
    pub background: Background,
    /// The scale of the field that is shown, if there is one.
    pub scale: Option<&'a ValueScale>,
    pub has_color: bool,
}

impl GlyphChooser<'_> {
    /// Returns the character for a cell of the legend.
    pub fn swatch(&self, frame: &Frame, paint: Paint, place: Place) -> char {
        match self.glyphs {
            _ if !self.has_color => {
                self.glyph(frame, &[Dot { paint, mark: Mark::Face, ..Dot::EMPTY }; 8], place)
            }
            Glyphs::Ascii => '#',
            Glyphs::Braille | Glyphs::Blocks => '█',
        }
    }

    pub fn glyph(&self, frame: &Frame, dots: &CellDots, place: Place) -> char {
        let has_lines = || dots.iter().any(|dot| dot.mark.is_solid());
        match self.glyphs {
            Glyphs::Braille => self.braille(dots, place),
            Glyphs::Blocks if has_lines() => quadrants(|dot| dots[dot].mark.is_solid()),
            Glyphs::Blocks => self.shade(dots, &BLOCK_SHADES),
            Glyphs::Ascii if has_lines() => ascii::by_shape(frame, dots, place),
            Glyphs::Ascii => self.shade(dots, &ASCII_SHADES),
        }
    }

    fn braille(&self, dots: &CellDots, place: Place) -> char {
        let mut bits = 0;
        for (index, dot) in dots.iter().enumerate() {
            if dot.mark.is_solid() || self.cover(dot) > dither_threshold(place, index) {
                bits |= BRAILLE_BITS[index];
            }
        }
        char::from_u32(BLANK_BRAILLE + bits).filter(|_| bits != 0).unwrap_or(' ')
    }

    fn shade(&self, dots: &CellDots, shades: &[(f32, char)]) -> char {
        let cover = dots.iter().map(|dot| self.cover(dot)).sum::<f32>() / dots.len() as f32;
        shades.iter().find(|(least, _)| cover >= *least).map_or(' ', |(_, glyph)| *glyph)
    }

    /// Returns the share of dots to light for a dot's light. The curves were fitted by eye. A face
    /// stays well under half, so that its outline stands out, and is bare at one end. A cloud has
    /// no lines inside it, so it may be denser, and is never quite bare.
    fn cover(&self, dot: &Dot) -> f32 {
        let ink = self.background.ink_for(dot.brightness());
        let between = |[least, most]: [f32; 2], share: f32| least + (most - least) * share;
        match (dot.mark, self.background) {
            (Mark::Face | Mark::Cloud, _) if let Some(scale) = self.scale => {
                if self.has_color {
                    between(COLORED_COVERS, ink)
                } else {
                    // A dot that has no value is bare.
                    between(VALUE_COVERS, scale.place(dot.paint)).max(0.0)
                }
            }
            (Mark::Face, Background::Dark) => 0.42 * ink * ink - 0.05,
            (Mark::Face, Background::Light) => 0.42 * ink - 0.07,
            (Mark::Cloud, Background::Dark) => 0.02 + 0.56 * ink * ink,
            (Mark::Cloud, Background::Light) => 0.06 + 0.5 * ink * ink,
            _ => 0.0,
        }
    }
}

/// Returns the cover above which one of a cell's dots is lit.
fn dither_threshold(place: Place, dot: usize) -> f32 {
    const LEVELS: f32 = 16.0;
    // The matrix is two cells wide.
    let column = place.column % 2 * CELL[0] + dot % CELL[0];
    let level = DITHER[dot / CELL[0]][column];
    (f32::from(level) + 0.5) / LEVELS
}

/// Returns the character for the dots that have these bits in braille.
pub(super) fn of_dots(bits: u32, glyphs: Glyphs) -> char {
    let braille = char::from_u32(BLANK_BRAILLE + bits).unwrap_or(' ');
    match glyphs {
        Glyphs::Braille => braille,
        Glyphs::Blocks => quadrants(|dot| bits & BRAILLE_BITS[dot] != 0),
        Glyphs::Ascii => stroke_like(braille).unwrap_or(' '),
    }
}

fn quadrants(is_lit: impl Fn(usize) -> bool) -> char {
    let mut bits = 0;
    for index in 0..BRAILLE_BITS.len() {
        let half = index / (2 * CELL[0]);
        let side = index % CELL[0];
        bits |= usize::from(is_lit(index)) << (2 * half + side);
    }
    QUADRANTS[bits]
}

/// Returns the ASCII that is most like a braille character, if this is one.
pub fn stroke_like(braille: char) -> Option<char> {
    /// The character for each height of a level line, in half rows from the top.
    const LEVELS: [char; 7] = ['`', '\'', '-', '-', '-', '.', '_'];
    const NEARLY_FULL: u32 = 6;
    let bits = u8::try_from(u32::from(braille).checked_sub(BLANK_BRAILLE)?).ok()?;
    let mut lit = (0..BRAILLE_BITS.len()).filter(|dot| BRAILLE_BITS[*dot] & u32::from(bits) != 0);
    let first = lit.next()?;
    let last = lit.next_back().unwrap_or(first);
    let [top, bottom] = [first, last].map(|dot| dot / CELL[0]);
    // Stipple beside a level line would otherwise make it look steep.
    let is_full = |row: &[u32]| row.iter().all(|bit| bit & u32::from(bits) != 0);
    let full_row = BRAILLE_BITS.chunks(CELL[0]).position(is_full);
    Some(match (first % CELL[0]).cmp(&(last % CELL[0])) {
        _ if bits.count_ones() >= NEARLY_FULL => '=',
        _ if bottom - top < 2 => LEVELS[top + bottom],
        _ if let Some(row) = full_row => LEVELS[2 * row],
        Ordering::Less => '\\',
        Ordering::Equal => '|',
        Ordering::Greater => '/',
    })
}
