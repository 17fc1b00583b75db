//! Transforms as glTF states them: a matrix, or a translation, a rotation and a scale.

use crate::space::{Affine, Mat3, Vec3};
use nalgebra::{Quaternion, UnitQuaternion};
use serde_json::Value;

/// Returns the transform from a node's own space to its parent's. It is read from the JSON because
/// `gltf-json` rounds to `f32`, which moves a building in map coordinates by up to a quarter of a
/// metre.
pub fn of_node(node: &Value) -> Affine {
    if let Some(columns) = numbers(&node["matrix"]) {
        return from_columns(columns);
    }
    let translation = numbers::<3>(&node["translation"]).map(Vec3::from);
    let scale = numbers::<3>(&node["scale"]).map(Vec3::from);
    compose(translation, numbers(&node["rotation"]), scale)
}

pub fn numbers<const COUNT: usize>(array: &Value) -> Option<[f64; COUNT]> {
    let numbers: Option<Vec<f64>> = array.as_array()?.iter().map(Value::as_f64).collect();
    numbers?.try_into().ok()
}

/// Returns the transform of a 4x4 matrix that is listed column by column.
pub fn from_columns(numbers: [f64; 16]) -> Affine {
    let number = |row: usize, column: usize| numbers[4 * column + row];
    Affine { linear: Mat3::from_fn(number), shift: Vec3::from_fn(|row, _| number(row, 3)) }
}

/// Returns the transform that scales, then rotates by a quaternion, then translates.
pub fn compose(
    translation: Option<Vec3>,
    rotation: Option<[f64; 4]>,
    scale: Option<Vec3>,
) -> Affine {
    let normalize =
        |[x, y, z, w]: [f64; 4]| UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 0.0);
    let rotation = rotation.and_then(normalize).unwrap_or_default().to_rotation_matrix();
    let scale = Mat3::from_diagonal(&scale.unwrap_or(Vec3::repeat(1.0)));
    Affine { linear: rotation.matrix() * scale, shift: translation.unwrap_or_default() }
}
