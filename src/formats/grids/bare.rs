//! An array with nothing to say where its values lie: a list of points, or the samples of a grid.

use crate::error::Result;
use crate::formats::dataset::coarse::Plan;
use crate::formats::dataset::draft::{self, Array, Draft};
use crate::scene::{Location, Values};
use crate::sink::Sink;
use crate::space::Affine;

/// The name of the field of a file that is one array.
pub const FIELD: &str = "value";

/// The number of values that a point has if it has only a position.
const POSITION: usize = 3;
/// The most values that a point usually has: a position, a colour and a normal.
const USUAL_COLUMNS: usize = 9;
/// The most columns that plausibly describe one point. Two or three longer rows are the x's, y's
/// and z's of many points.
pub const MOST_PLAUSIBLE_COLUMNS: usize = 32;
/// A list of points is at least this many times as long as it is wide.
const LEAST_SLENDERNESS: usize = 4;

/// What an array most likely is, by its shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub is_a_grid: bool,
    /// Whether the other reading is likely too.
    pub is_in_doubt: bool,
}

impl Reading {
    pub fn of(shape: &[usize]) -> Self {
        let sure = |is_a_grid| Self { is_a_grid, is_in_doubt: false };
        let likely = |is_a_grid| Self { is_a_grid, is_in_doubt: true };
        let is_slender =
            |length: usize, width: usize| length >= width.saturating_mul(LEAST_SLENDERNESS);
        match *shape {
            [rows, width] if rows <= POSITION || width <= USUAL_COLUMNS => sure(false),
            [rows, width] if width <= MOST_PLAUSIBLE_COLUMNS && is_slender(rows, width) => {
                sure(false)
            }
            [rows, width] if width <= MOST_PLAUSIBLE_COLUMNS || is_slender(rows, width) => {
                likely(true)
            }
            [_, _] | [_, _, 1] => sure(true),
            [_, _, width] if width <= POSITION => sure(false),
            [rows, more, width] if width <= USUAL_COLUMNS => {
                likely(!is_slender(rows.max(more), width))
            }
            [_, _, _] => sure(true),
            _ => sure(false),
        }
    }
}

/// Returns a grid whose samples are one unit apart. `size` has their number along x, y and perhaps z.
/// It is a coarse one if the arrays are past the budget.
pub fn grid(size: &[usize], bytes_a_node: f64, sink: &Sink) -> Result<Draft> {
    let size = [0, 1, 2].map(|axis| size.get(axis).map_or(1.0, |count| *count as f64));
    Plan::new(size, bytes_a_node, Affine::identity(), sink)?.draft(sink)
}

/// Adds an array in which x changes fastest.
pub fn add_field(draft: &mut Draft, name: &str, values: Values) -> Result<()> {
    let array = Array::for_rows(name, values, draft.dataset.nodes.len());
    draft::add_array(&mut draft.dataset, Location::Points, array)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shape_tells_points_from_a_grid() {
        let points: [&[usize]; 7] =
            [&[5, 3], &[8, 6], &[900, 20], &[3, 900], &[48, 64, 3], &[4, 4, 4, 3], &[9]];
        for shape in points {
            assert_eq!(Reading::of(shape), Reading { is_a_grid: false, is_in_doubt: false });
        }
        for shape in [&[32, 32, 32][..], &[64, 48], &[5, 900], &[64, 64, 10], &[8, 8, 1]] {
            assert_eq!(Reading::of(shape), Reading { is_a_grid: true, is_in_doubt: false });
        }
        for (shape, is_a_grid) in
            [(&[48, 64, 6][..], false), (&[8, 8, 8], true), (&[20, 20], true), (&[9000, 64], true)]
        {
            assert_eq!(Reading::of(shape), Reading { is_a_grid, is_in_doubt: true });
        }
    }
}
