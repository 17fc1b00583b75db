//! Vectors and matrices, the range of their coordinates, and rotations.

use nalgebra::{Matrix3, Vector3};

pub type Vec3 = Vector3<f64>;
pub type Mat3 = Matrix3<f64>;

pub const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// Vertices are stored as `f32` offsets, so coordinates must stay well inside that type's range.
pub const MAX_COORDINATE: f64 = 1e30;

/// The greatest longitude, in degrees. Longitudes run to 180 either way, or from 0 to 360.
pub const MOST_LONGITUDE: f64 = 360.0;
pub const MOST_LATITUDE: f64 = 90.0;

/// Returns the median, which is the upper of the middle two in an even number of values. It
/// reorders the values, and there must be at least one.
pub fn median(values: &mut [f64]) -> f64 {
    *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}

/// Returns whether a position can be drawn. NaN and infinity fail the comparison too.
#[inline]
pub fn is_drawable(position: &Vec3) -> bool {
    position.iter().all(|value| value.abs() <= MAX_COORDINATE)
}

#[inline]
pub fn widen(offset: [f32; 3]) -> Vec3 {
    Vec3::new(offset[0].into(), offset[1].into(), offset[2].into())
}

#[inline]
pub fn narrow(offset: Vec3) -> [f32; 3] {
    [offset.x as f32, offset.y as f32, offset.z as f32]
}

/// Returns the rotation by `degrees` about a unit `axis`: R = I + sin θ·J + (1 − cos θ)·J².
pub fn rotation(axis: &Vec3, degrees: f64) -> Mat3 {
    let (sin, cos) = sin_cos_degrees(degrees);
    let cross = axis.cross_matrix();
    Mat3::identity() + cross * sin + cross * cross * (1.0 - cos)
}

/// Returns the sine and the cosine of an angle. They are exact at right angles, so that a quarter
/// turn leaves round numbers round.
pub fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    match degrees.rem_euclid(360.0) {
        90.0 => (1.0, 0.0),
        180.0 => (0.0, -1.0),
        270.0 => (-1.0, 0.0),
        _ => (degrees % 360.0).to_radians().sin_cos(),
    }
}

/// Returns the unit axis and the angle, from 0 to 180 degrees, of a rotation matrix.
pub fn axis_and_angle(rotation: &Mat3) -> (Vec3, f64) {
    // The quaternion is read from the largest diagonal term, which stays accurate at 0° and 180°.
    let turn = nalgebra::Rotation3::from_matrix_unchecked(*rotation);
    let quaternion = nalgebra::UnitQuaternion::from_rotation_matrix(&turn);
    let along = quaternion.imag() * quaternion.w.signum();
    let degrees = 2.0 * along.norm().atan2(quaternion.w.abs()).to_degrees();
    (along.try_normalize(0.0).unwrap_or_else(Vec3::y), degrees)
}

/// Returns some unit vector at right angles to `direction`, which must not be zero.
pub fn perpendicular(direction: &Vec3) -> Vec3 {
    direction.cross(&Vec3::ith(direction.iamin(), 1.0)).normalize()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn a_quarter_turn_about_z_takes_x_to_y() {
        assert_eq!(rotation(&Vec3::z(), 90.0) * Vec3::x(), Vec3::y());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]
        #[test]
        fn axis_and_angle_survive_a_matrix(
            axis in crate::testing::direction(),
            degrees in prop_oneof![1e-6..179.9, Just(180.0), Just(179.999_999)],
        ) {
            let (found_axis, found_degrees) = axis_and_angle(&rotation(&axis, degrees));
            prop_assert!((found_degrees - degrees).abs() < 1e-9);
            // Half a turn about an axis is half a turn about its opposite.
            let agreement = found_axis.dot(&axis);
            let agreement = if degrees == 180.0 { agreement.abs() } else { agreement };
            prop_assert!(agreement > 1.0 - 1e-9);
        }
    }
}
