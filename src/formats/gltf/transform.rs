//! Transforms as glTF states them: a matrix, or a translation, a rotation and a scale.

use crate::space::{Affine, Mat3, Vec3, widen};
use gltf_json::Node;
use nalgebra::{Quaternion, UnitQuaternion};

/// From a node's own space to its parent's.
pub fn of_node(node: &Node) -> Affine {
    if let Some(columns) = node.matrix {
        return from_columns(columns.map(f64::from));
    }
    let rotation = node.rotation.map(|rotation| rotation.0.map(f64::from));
    compose(node.translation.map(widen), rotation, node.scale.map(widen))
}

/// From a 4x4 matrix, column by column.
pub fn from_columns(numbers: [f64; 16]) -> Affine {
    let number = |row: usize, column: usize| numbers[4 * column + row];
    Affine { linear: Mat3::from_fn(number), shift: Vec3::from_fn(|row, _| number(row, 3)) }
}

/// Scales, then rotates by a quaternion, then translates.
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
