//! The grid of character cells that lies over a frame's dots.

use crate::render::{Dot, Frame, Mark};

/// A cell's width and height in dots.
pub const CELL: [usize; 2] = [2, 4];
/// A cell's height over its width, at which its dots are square.
pub const USUAL_CELL_ASPECT: f64 = 2.0;

/// One cell's dots, row by row.
pub(super) type CellDots = [Dot; 8];

/// A cell's place in one eye's frame.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub column: usize,
    pub row: usize,
}

pub(super) fn places(frame: &Frame) -> impl Iterator<Item = Place> + use<> {
    let columns = frame.viewport().width / CELL[0];
    let rows = frame.viewport().height / CELL[1];
    (0..rows).flat_map(move |row| (0..columns).map(move |column| Place { column, row }))
}

/// Returns the index of a cell's top left dot.
#[inline]
fn first_dot(frame: &Frame, place: Place) -> usize {
    place.row * CELL[1] * frame.viewport().width + place.column * CELL[0]
}

#[inline]
pub(super) fn cell_dots(frame: &Frame, place: Place) -> CellDots {
    let first = first_dot(frame, place);
    let width = frame.viewport().width;
    std::array::from_fn(|dot| frame.dots[first + dot / CELL[0] * width + dot % CELL[0]])
}

#[inline]
pub(super) fn is_blank(frame: &Frame, place: Place) -> bool {
    let first = first_dot(frame, place);
    let width = frame.viewport().width;
    (0..CELL[1]).all(|line| {
        frame.dots[first + line * width..][..CELL[0]].iter().all(|dot| dot.mark == Mark::Empty)
    })
}
