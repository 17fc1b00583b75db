//! An array as the samples of a grid. Its first index is x.

use super::array::Array;
use crate::error::{Error, Result};
use crate::formats::dataset::coarse::read_rows;
use crate::formats::dataset::planes::Planes;
use crate::formats::grids::bare::Reading;
use crate::input::buffer::Input;
use crate::scene::Values;
use crate::sink::Sink;

/// Returns whether an array is more likely a grid than points, and warns if both are likely.
pub fn is_one(array: &Array, sink: &Sink) -> bool {
    if !array.is_plain() || !sink.options.columns.is_empty() {
        return false;
    }
    let Reading { is_a_grid, is_in_doubt } = Reading::of(&array.shape);
    let (taken, hint) = match is_a_grid {
        true => ("a grid", "for points, use --columns 1,2,3"),
        false => ("points", "for a grid, use --format array on it as a .npy"),
    };
    if is_in_doubt {
        let cause = format!("an array of shape {} is taken for {taken}", array.spelled_shape());
        sink.warn(Error::new(cause).hint(hint));
    }
    is_a_grid
}

pub fn size(array: &Array) -> Result<[usize; 3]> {
    match array.shape[..] {
        [across, along] if array.is_plain() => Ok([across, along, 1]),
        [across, along, deep] if array.is_plain() => Ok([across, along, deep]),
        _ => Err(Error::new(format!("an array of shape {} is no grid", array.spelled_shape()))
            .hint("it must have two or three axes, and be of real numbers")),
    }
}

/// Returns the size as [`size`] does, of an array that may have a vector's components as a fourth
/// axis.
pub fn samples(array: &Array) -> Result<[usize; 3]> {
    match array.shape[..] {
        [across, along, deep, _] if array.is_plain() => Ok([across, along, deep]),
        _ => size(array),
    }
}

/// Returns the memory that a node's value takes. Its bytes are held too, while it is put in order.
pub fn bytes_a_node(array: &Array) -> f64 {
    2.0 * value_bytes(array) as f64
}

fn value_bytes(array: &Array) -> usize {
    array.columns.first().map_or(1, |column| column.element.size)
}

/// Reads an array's data, and returns the values on some planes, as [`values`] does of all.
pub fn kept_values(
    array: &Array,
    [x, y, z]: &[Planes; 3],
    input: &mut Input,
    sink: &Sink,
) -> Result<Values> {
    let axes = match (array.is_in_rows(), array.shape.len()) {
        (true, 2) => [y, x, z],
        (true, _) => [z, y, x],
        (false, _) => [x, y, z],
    };
    let mut bytes = Vec::new();
    read_rows(axes, [value_bytes(array), 1], input, sink, |row| bytes.extend(row))?;
    let mut kept = array.clone();
    kept.shape = [x, y, z].map(Planes::count)[..array.shape.len()].to_vec();
    values(&kept, &bytes)
}

/// Returns the values of a whole array, with the first index changing fastest. A vector's
/// components stay together.
pub fn values(array: &Array, data: &[u8]) -> Result<Values> {
    let [across, along, deep] = samples(array)?;
    let components = array.shape.get(3).copied().unwrap_or(1);
    let mut flat = array.clone();
    flat.flatten();
    let column = &flat.columns[0];
    let mut values = column.element.scalar().map_or(Values::F64(Vec::new()), |it| it.no_values());
    for z in 0..deep {
        for y in 0..along {
            for x in 0..across {
                let first = ((x * along + y) * deep + z) * components;
                for row in first..first + components {
                    values.push(flat.value(data, row, column));
                }
            }
        }
    }
    Ok(values)
}
