//! A chart's lines as characters.

use super::glyphs::{BRAILLE_BITS, of_dots};
use super::{CELL, Glyphs};
use crate::picture::Plot;
use crate::scene::Rgb;
use std::collections::BTreeMap;

/// Returns the column and the row of each cell that a line passes through, with its character and
/// the colour of the last such line.
pub fn cells(plots: &[Plot], glyphs: Glyphs) -> Vec<([usize; 2], char, Option<Rgb>)> {
    let mut cells: BTreeMap<[usize; 2], (u32, usize)> = BTreeMap::new();
    for (number, plot) in plots.iter().enumerate() {
        for [from, to] in plot.points.array_windows() {
            let length = (to[0] - from[0]).abs().max((to[1] - from[1]).abs());
            let steps = length.ceil().max(1.0);
            for step in 0..=steps as usize {
                let share = step as f32 / steps;
                let [x, y] =
                    [0, 1].map(|axis| (from[axis] + (to[axis] - from[axis]) * share) as usize);
                let (bits, last) = cells.entry([x / CELL[0], y / CELL[1]]).or_default();
                // One character of ASCII cannot show two lines.
                if glyphs == Glyphs::Ascii && plots[*last].color != plot.color {
                    *bits = 0;
                }
                *bits |= BRAILLE_BITS[y % CELL[1] * CELL[0] + x % CELL[0]];
                *last = number;
            }
        }
    }
    let cell =
        |(at, (bits, last)): (_, (u32, usize))| (at, of_dots(bits, glyphs), plots[last].color);
    cells.into_iter().map(cell).collect()
}
