//! NumPy's `.npy` and `.npz`. They are read by hand because the crates for them must be told the type
//! of the elements, and parse headers without a limit on their depth.

mod array;
mod element;
mod grid;
mod literal;
mod names;
pub mod npz;
mod points;

pub use array::MAGIC;

use super::bare;
use crate::error::{Error, Result};
use crate::formats::simulations::vtk::data;
use crate::input::buffer::Input;
use crate::scene::Numbers;
use crate::sink::Sink;
use array::Array;
use points::{Points, SAMPLE_ROWS};

/// Reads a `.npy` file. Arrays that are saved one after another are frames, and each replaces the
/// last.
pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_frames(input, grid::is_one, sink)
}

/// Reads a `.npy` file as a grid, whatever its shape suggests.
pub fn read_as_grid(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_frames(input, |_, _| true, sink)
}

fn read_frames(
    input: &mut Input,
    is_a_grid: fn(&Array, &Sink) -> bool,
    sink: &mut Sink,
) -> Result<()> {
    let mut count = 0;
    while count == 0 || !input.peek(1)?.is_empty() {
        let array = match Array::read_header(input) {
            Err(error) if count > 0 => {
                sink.warn(error.hint("showing the array before it"));
                break;
            }
            array => array?,
        };
        sink.geometry.clear();
        let is_whole = match is_a_grid(&array, sink) {
            true => read_grid(&array, input, sink).map(|()| true)?,
            false => read_points(Points::of(array, sink)?, input, sink)?,
        };
        sink.show();
        count += 1;
        if !is_whole {
            break;
        }
    }
    if count > 1 && !sink.is_live() {
        sink.warn(Error::new(format!(
            "there are {count} arrays, one after another; showing the last"
        )));
    }
    Ok(())
}

fn read_grid(array: &Array, input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut draft = bare::grid(&grid::size(array)?, sink)?;
    while input.buffered().len() < array.bytes && input.read_more()? {
        sink.check_bytes(2 * input.buffered().len())?;
    }
    if input.buffered().len() < array.bytes {
        let cause = format!("the array of shape {} is cut short", array.spelled_shape());
        return Err(Error::new(cause).unfinished());
    }
    bare::add_field(&mut draft, bare::FIELD, grid::values(array, input.buffered())?)?;
    input.consume(array.bytes);
    data::add_to(draft, sink)
}

/// Reads an array's points, and returns whether they were all there. Rows that lie in one piece are
/// never all held at once.
fn read_points(mut points: Points, input: &mut Input, sink: &mut Sink) -> Result<bool> {
    let stated = points.array.rows;
    let rows_at_once = if points.array.is_in_rows() { SAMPLE_ROWS } else { stated };
    let mut values = Vec::new();
    let mut whole = 0;
    while whole < stated {
        let rows = rows_at_once.min(stated - whole);
        let bytes = if points.array.is_in_rows() {
            rows.saturating_mul(points.array.row_bytes())
        } else {
            points.array.bytes
        };
        while input.buffered().len() < bytes && input.read_more()? {
            sink.check_bytes(input.buffered().len())?;
        }
        let data = input.buffered();
        let arrived = rows.min(points.array.whole_rows(data.len()));
        if whole == 0 {
            points.guess_color(data, arrived);
        }
        for row in 0..arrived {
            let (position, color) = points.read(data, row, &mut values);
            sink.point_with(position, color, Numbers { columns: &points.fields, values: &values })?;
        }
        whole += arrived;
        if arrived < rows {
            sink.warn_cut_short(whole as u64, stated as u64, "point");
            return Ok(false);
        }
        input.consume(bytes);
    }
    Ok(true)
}
