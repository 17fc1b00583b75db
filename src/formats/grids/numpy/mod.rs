//! NumPy's `.npy` and `.npz`. They are read by hand because the crates for them must be told the type
//! of the elements, and parse headers without a limit on their depth.

mod array;
mod element;
mod grid;
mod literal;
mod names;
pub mod npz;
mod points;
mod poses;

pub use array::MAGIC;

use super::bare;
use crate::error::{Error, Result};
use crate::formats::cameras::CameraAxes;
use crate::formats::dataset::draft;
use crate::formats::frames::{Frames, read_frames};
use crate::input::buffer::Input;
use crate::scene::Numbers;
use crate::sink::Sink;
use array::Array;
use points::{Points, SAMPLE_ROWS};

/// Reads a `.npy` file. Arrays that are saved one after another are frames, and each replaces the
/// last.
pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_frames(Reading::Likeliest, input, sink)
}

/// Reads a `.npy` file as a grid, whatever its shape suggests.
pub fn read_as_grid(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_frames(Reading::Grid, input, sink)
}

/// Reads a `.npy` file as cameras, whatever its numbers suggest.
pub fn read_as_poses(input: &mut Input, axes: CameraAxes, sink: &mut Sink) -> Result<()> {
    read_frames(Reading::Poses(axes), input, sink)
}

/// What an array is taken for.
enum Reading {
    Likeliest,
    Grid,
    Poses(CameraAxes),
}

impl Frames for Reading {
    const PLURAL: &str = "arrays";
    const MAGIC: &[u8] = array::MAGIC;

    fn read_one(&mut self, input: &mut Input, sink: &mut Sink) -> Result<bool> {
        let array = Array::read_header(input)?;
        match *self {
            Self::Poses(axes) => read_poses(&array, axes, input, sink)?,
            Self::Likeliest if holds_poses(&array, input, sink)? => {
                read_poses(&array, CameraAxes::OpenCv, input, sink)?
            }
            Self::Likeliest if !grid::is_one(&array, sink) => {
                return read_points(Points::of(array, sink)?, input, sink);
            }
            Self::Likeliest | Self::Grid => read_grid(&array, input, sink)?,
        }
        Ok(true)
    }
}

/// Waits for all of an array's data.
fn wait_for(array: &Array, input: &mut Input, sink: &Sink) -> Result<()> {
    while input.buffered().len() < array.bytes && input.read_more()? {
        sink.check_bytes(2 * input.buffered().len())?;
    }
    if input.buffered().len() < array.bytes {
        let cause = format!("the array of shape {} is cut short", array.spelled_shape());
        return Err(Error::new(cause).unfinished());
    }
    Ok(())
}

fn holds_poses(array: &Array, input: &mut Input, sink: &Sink) -> Result<bool> {
    if !sink.options.columns.is_empty() || poses::count(array).is_none() {
        return Ok(false);
    }
    if !array.is_in_rows() && wait_for(array, input, sink).is_err() {
        return Ok(false);
    }
    Ok(poses::begins_with_rotations(array, input.peek(poses::sample_bytes(array))?))
}

fn read_poses(array: &Array, axes: CameraAxes, input: &mut Input, sink: &mut Sink) -> Result<()> {
    wait_for(array, input, sink)?;
    poses::add(array, input.buffered(), axes, sink)?;
    input.consume(array.bytes);
    Ok(())
}

fn read_grid(array: &Array, input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mut draft = bare::grid(&grid::size(array)?, grid::bytes_a_node(array), sink)?;
    let values = match &draft.planes {
        Some(planes) => grid::kept_values(array, planes, input, sink)?,
        None => {
            wait_for(array, input, sink)?;
            let values = grid::values(array, input.buffered())?;
            input.consume(array.bytes);
            values
        }
    };
    bare::add_field(&mut draft, bare::FIELD, values)?;
    draft::add_to(draft, sink)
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
