//! Vectors, affine maps and boxes: the algebra that every stage shares.

mod affine;
mod bounds;
mod cut;
pub mod simd;
mod typed;
mod vector;

pub use affine::Affine;
pub use bounds::Bounds;
pub use cut::Cut;
pub use typed::{Camera, Clip, Local, Offset, Point, ScreenPoint, Transform, World};
pub use vector::{
    AXIS_NAMES, MAX_COORDINATE, MOST_LATITUDE, MOST_LONGITUDE, Mat3, Vec3, axis_and_angle,
    is_drawable, median, narrow, perpendicular, rotation, sin_cos_degrees, widen,
};
