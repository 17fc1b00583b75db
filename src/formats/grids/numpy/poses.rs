//! An array of matrices that take each camera's own space to the world.

use super::array::Array;
use crate::error::{Error, Result};
use crate::formats::cameras::{self, CameraAxes, Matrix};
use crate::sink::Sink;

/// The number of matrices that decide whether an array holds poses.
const SAMPLE_POSES: usize = 50;

/// Returns the number of matrices, if the array has the shape of a list of them.
pub fn count(array: &Array) -> Option<usize> {
    let is_a_list = matches!(array.shape[..], [_, 3 | 4, 4] | [_, 12]) && array.is_plain();
    array.shape.first().copied().filter(|count| is_a_list && *count > 0)
}

/// Returns how much of the data [`begins_with_rotations`] needs.
pub fn sample_bytes(array: &Array) -> usize {
    count(array).map_or(0, |count| array.bytes / count * count.min(SAMPLE_POSES))
}

/// Returns whether the first matrices are poses. Those that are not finite, as where a tracker
/// was lost, count for neither.
pub fn begins_with_rotations(array: &Array, data: &[u8]) -> bool {
    let Some(count) = count(array).filter(|_| data.len() >= sample_bytes(array)) else {
        return false;
    };
    let sample = (0..count.min(SAMPLE_POSES)).map(|pose| matrix(array, data, pose));
    let mut finite = sample.filter(|it| it.iter().all(|number| number.is_finite())).peekable();
    finite.peek().is_some() && finite.all(|matrix| cameras::is_a_pose(&matrix))
}

pub fn add(array: &Array, data: &[u8], axes: CameraAxes, sink: &mut Sink) -> Result<()> {
    let Some(count) = count(array) else {
        let cause = format!("an array of shape {} holds no poses", array.spelled_shape());
        return Err(Error::new(cause).hint("it must be N×4×4, N×3×4 or N×12"));
    };
    cameras::check_room(count, sink)?;
    let camera = |pose: usize| cameras::of_matrix(&matrix(array, data, pose), axes, pose);
    let all = Vec::from_iter((0..count).map(camera));
    if axes == CameraAxes::OpenCv && cameras::face_outwards(&all) {
        let doubt = Error::new(
            "the cameras are taken to look along their +z, and so face away from each other",
        );
        sink.warn(doubt.hint("if they look along -z, use --format nerf"));
    }
    cameras::add_all(all, sink)
}

fn matrix(array: &Array, data: &[u8], pose: usize) -> Matrix {
    let first_row = pose * (array.rows / array.shape[0]);
    Matrix::from_fn(|row, column| {
        let place = 4 * row + column;
        array.value(data, first_row + place / array.width, &array.columns[place % array.width])
    })
}
