//! What all the formats of poses share: matrices, the path, and which way is up.

use crate::error::Result;
use crate::scene::{Camera, Group, Units};
use crate::sink::Sink;
use crate::space::{Mat3, Vec3, is_drawable};
use nalgebra::{Matrix3x4, Quaternion, UnitQuaternion};

/// The top three rows of the matrix that takes a camera's own space to the world.
pub type Matrix = Matrix3x4<f64>;

/// The most by which a rotation that was written with few digits differs from an exact one.
pub const ROTATION_TOLERANCE: f64 = 0.01;

/// Cameras are a sequence if each is nearer to the next than this share of the distance to one
/// that is half of them away. With fewer than `FEWEST_UNORDERED` that cannot be told.
const STEP_SHARE: f64 = 0.6;
const FEWEST_UNORDERED: usize = 8;

/// Cameras face outwards if they look, on average, within 60° of straight away from their middle.
const OUTWARD_COSINE: f64 = 0.5;

/// An axis is up only if the cameras are rolled about 12° or less against it, on average.
const GREATEST_ROLL: f64 = 0.2;
/// Cameras that all look one way, and steeply down, fit two axes. Then z wins by this much.
const BIAS_FOR_Z: f64 = 0.25;

/// The directions of a camera's own axes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CameraAxes {
    /// The camera looks along z, and y is down.
    OpenCv,
    /// The camera looks along −z, and y is up.
    OpenGl,
}

pub fn is_a_pose(matrix: &Matrix) -> bool {
    let rotation = matrix.fixed_columns::<3>(0);
    let error = rotation.tr_mul(&rotation) - Mat3::identity();
    error.iter().all(|it| it.abs() < ROTATION_TOLERANCE) && rotation.determinant() > 0.0
}

/// Returns the camera of a matrix, which may also scale.
pub fn of_matrix(matrix: &Matrix, axes: CameraAxes, number: usize) -> Camera {
    let sign = if axes == CameraAxes::OpenGl { -1.0 } else { 1.0 };
    let column = |place: usize| matrix.column(place).normalize();
    Camera {
        position: matrix.column(3).into(),
        axes: Mat3::from_columns(&[column(0), column(1) * sign, column(2) * sign]),
        half_size: Camera::USUAL_HALF_SIZE,
        number,
        name: None,
    }
}

pub fn rotation_of([w, x, y, z]: [f64; 4]) -> Mat3 {
    UnitQuaternion::from_quaternion(Quaternion::new(w, x, y, z)).to_rotation_matrix().into_inner()
}

/// Returns half of a picture's sides at a distance of one, from those sides and the focal length
/// in pixels. A lens that is very wide, or makes no sense, is drawn as the usual one.
pub fn half_size(sides: [f64; 2], focal_length: f64) -> [f64; 2] {
    const DRAWN: std::ops::Range<f64> = 0.05..2.0;

    let stated = sides.map(|side| side / 2.0 / focal_length);
    if stated.iter().all(|half| DRAWN.contains(half)) { stated } else { Camera::USUAL_HALF_SIZE }
}

pub fn check_room(count: usize, sink: &Sink) -> Result<()> {
    sink.check_bytes(count.saturating_mul(size_of::<Camera>()))
}

pub fn is_sound(camera: &Camera) -> bool {
    is_drawable(&camera.position) && camera.axes.iter().all(|number| number.is_finite())
}

pub fn face_outwards(cameras: &[Camera]) -> bool {
    let count = cameras.len() as f64;
    let middle = cameras.iter().map(|camera| camera.position).sum::<Vec3>() / count;
    let cosine = |it: &Camera| (it.position - middle).normalize().dot(&it.axes.column(2));
    cameras.iter().map(cosine).sum::<f64>() / count > OUTWARD_COSINE
}

/// Adds cameras that may be in any order, with their path if they are a sequence.
pub fn add_all(mut cameras: Vec<Camera>, sink: &mut Sink) -> Result<()> {
    let stated = cameras.len();
    cameras.retain(is_sound);
    sink.count_undrawable((stated - cameras.len()) as u64);

    if is_a_sequence(&cameras) {
        for [from, to] in cameras.array_windows() {
            sink.geometry.segment([from.position, to.position], [None; 2]);
        }
    } else {
        for camera in &cameras {
            sink.geometry.point(camera.position, None);
        }
    }
    add_frustums(cameras, sink)
}

/// Adds sound cameras whose positions are drawn already. The first to be added say which way is up.
pub fn add_frustums(cameras: Vec<Camera>, sink: &mut Sink) -> Result<()> {
    if !cameras.is_empty() {
        if !sink.hints.has_cameras {
            sink.hints.up = Some(up_of(&cameras));
        }
        sink.hints.has_cameras = true;
        sink.hints.axes.units = Units::Lengths;
        sink.geometry.add(Group::of_cameras(cameras));
    }
    sink.check_bytes(0)
}

fn is_a_sequence(cameras: &[Camera]) -> bool {
    let mean_distance = |apart: usize| {
        let pairs = cameras.iter().zip(&cameras[apart..]);
        let sum: f64 = pairs.map(|(a, b)| (a.position - b.position).norm()).sum();
        sum / (cameras.len() - apart) as f64
    };
    match cameras.len() {
        0 | 1 => false,
        2..FEWEST_UNORDERED => true,
        count => mean_distance(1) < STEP_SHARE * mean_distance(count / 2),
    }
}

/// People hold cameras level, so up is at right angles to every picture's width. It is an axis if
/// one fits, and otherwise the mean of the pictures' own, as a reconstruction has no level.
fn up_of(cameras: &[Camera]) -> Vec3 {
    let count = cameras.len() as f64;
    let mean_up = cameras.iter().map(|camera| -camera.axes.column(1)).sum::<Vec3>() / count;
    let roll = |axis: &Vec3| {
        cameras.iter().map(|camera| camera.axes.column(0).dot(axis).abs()).sum::<f64>() / count
    };
    let merit = |axis: &Vec3| mean_up.dot(axis) + BIAS_FOR_Z * axis.z.max(0.0);
    let axes = (0..3).flat_map(|axis| [1.0, -1.0].map(|sign| Vec3::ith(axis, sign)));
    let level = axes.filter(|axis| roll(axis) < GREATEST_ROLL);
    let best = level.max_by(|a, b| merit(a).total_cmp(&merit(b)));
    best.or(mean_up.try_normalize(0.0)).unwrap_or(Vec3::z())
}
