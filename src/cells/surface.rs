//! A frame's surface as block elements, and the wires over it.

use super::blocks::{self, Block, CellSamples};
use super::glyphs::Glyphs;
use super::grid::{CELL, CellDots, Place};
use crate::picture::Eye;
use crate::render::{Dot, Mark, Surface};
use crate::scene::Rgb;
use rayon::prelude::*;

#[derive(Clone, Copy)]
pub struct FittedCell {
    pub block: Block,
    /// The colour behind whatever is written over the cell.
    pub backdrop: Option<Rgb>,
    /// Whether the cell has marks that are no surface: a stray point, or a slender mesh's edge.
    has_marks: bool,
    has_surface: bool,
}

/// The fitted cells of a frame, row by row.
pub struct FittedCells {
    pub list: Vec<FittedCell>,
    columns: usize,
}

impl FittedCells {
    pub fn new(eye: &Eye, surface: &Surface, glyphs: Glyphs) -> Self {
        let columns = eye.frame.viewport().width / CELL[0];
        let rows = eye.frame.viewport().height / CELL[1];
        let fit_cell = |index: usize| {
            fit(eye, surface, Place { column: index % columns, row: index / columns }, glyphs)
        };
        let list = (0..columns * rows).into_par_iter().with_min_len(columns).map(fit_cell);
        Self { list: list.collect(), columns }
    }

    /// Returns whether a cell with no block has something to show as dots. Surface that no element
    /// fits is shown so, unless it is only the fringe of a filled cell beside it.
    pub fn needs_dots(&self, index: usize) -> bool {
        let is_filled =
            |other: usize| self.list.get(other).is_some_and(|cell| cell.backdrop.is_some());
        let is_a_fringe = || {
            let steps = [1, self.columns - 1, self.columns, self.columns + 1];
            steps.iter().any(|step| is_filled(index + step) || is_filled(index.wrapping_sub(*step)))
        };
        self.list[index].has_marks || self.list[index].has_surface && !is_a_fringe()
    }
}

fn fit(eye: &Eye, surface: &Surface, place: Place, glyphs: Glyphs) -> FittedCell {
    let mut samples = CellSamples { colors: [[0; 3]; blocks::SAMPLES], covered: 0 };
    let mut has_marks = false;
    let span = spanned(surface);
    for (first, sample) in samples_of(surface, place) {
        has_marks |= sample.mark.is_solid();
        if matches!(sample.mark, Mark::Face | Mark::Cloud) {
            let tone = eye.palette.tone(sample);
            for step in span {
                samples.colors[first + step] = tone;
                samples.covered |= 1 << (first + step);
            }
        }
    }
    let backdrop = samples.backdrop();
    let block = match glyphs {
        _ if samples.covered == 0 => Block::Empty,
        Glyphs::Ascii => backdrop.map_or(Block::Empty, Block::Full),
        _ => samples.fit(),
    };
    FittedCell { block, backdrop, has_marks, has_surface: samples.covered != 0 }
}

/// Returns what the surface has in a cell, as points in the cell's dots.
pub fn as_dots(surface: &Surface, place: Place) -> CellDots {
    let mut dots = [Dot::EMPTY; 8];
    for (number, sample) in samples_of(surface, place) {
        let column = number % blocks::COLUMNS * CELL[0] / blocks::COLUMNS;
        let row = number / blocks::COLUMNS * CELL[1] / blocks::ROWS;
        let dot = &mut dots[row * CELL[0] + column];
        if sample.mark != Mark::Empty && sample.beats(dot) {
            *dot = Dot { mark: Mark::Point, ..*sample };
        }
    }
    dots
}

/// Returns the offsets of the cell's samples that one sample of the surface stands for, counted
/// from the first of them.
fn spanned(surface: &Surface) -> &'static [usize] {
    match surface.samples_a_dot {
        1 => &[0, 1, blocks::COLUMNS, blocks::COLUMNS + 1],
        _ => &[0],
    }
}

/// Returns the surface's samples in a cell, row by row. Each is paired with the number of the first
/// of the cell's samples that it stands for.
#[inline]
fn samples_of<'a>(surface: &Surface<'a>, place: Place) -> impl Iterator<Item = (usize, &'a Dot)> {
    let Surface { samples, viewport, samples_a_dot, .. } = *surface;
    let width = CELL[0] * samples_a_dot;
    let height = CELL[1] * samples_a_dot;
    let step = blocks::COLUMNS / width;
    (0..height).flat_map(move |row| {
        let first = (place.row * height + row) * viewport.width + place.column * width;
        (row * step * blocks::COLUMNS..).step_by(step).zip(&samples[first..first + width])
    })
}
