//! The base that a model stands on, which shows where up is when its format does not say.

use crate::space::{Bounds, Vec3, rotation};

/// Fewer points say too little about a shape.
const FEWEST_POINTS: usize = 300;
/// The base is this share of the height.
const BASE_SHARE: f64 = 0.03;
/// A model stands if its centre is this far inside its base, as a share of its length.
const LEAST_MARGIN: f64 = 0.02;
/// The usual axis gives way to one whose margin is this much greater.
const USUAL_AXIS_BIAS: f64 = 0.04;
const DIRECTIONS: u32 = 16;

/// Returns z or −z if the model is longest along it, and stands better on that end than with y up.
/// A model that is flat along z would also be steady, as a mask is on its back, but it is lying.
pub fn standing_along_z(points: &[Vec3]) -> Option<Vec3> {
    let size = points.iter().copied().collect::<Bounds>().size();
    if points.len() < FEWEST_POINTS || size.z <= size.xy().max() {
        return None;
    }
    let margin = |up: &Vec3| margin_of_base(points, up, size.dot(&up.abs())) / size.z;
    let to_beat = LEAST_MARGIN.max(margin(&Vec3::y()) + USUAL_AXIS_BIAS);
    [Vec3::z(), -Vec3::z()].into_iter().find(|up| margin(up) > to_beat)
}

/// Returns how far inside the outline of its base the centre is. It is negative if the model
/// would topple.
fn margin_of_base(points: &[Vec3], up: &Vec3, height: f64) -> f64 {
    let centre = points.iter().sum::<Vec3>() / points.len() as f64;
    let floor = points.iter().map(|point| point.dot(up)).fold(f64::INFINITY, f64::min);
    let is_low = |point: &&Vec3| point.dot(up) <= floor + BASE_SHARE * height;
    let base = Vec::from_iter(points.iter().filter(is_low).map(|point| point - centre));
    let reach = |step: u32| {
        let outwards = rotation(up, f64::from(360 * step) / f64::from(DIRECTIONS)) * Vec3::x();
        base.iter().map(|point| point.dot(&outwards)).fold(f64::NEG_INFINITY, f64::max)
    };
    (0..DIRECTIONS).map(reach).fold(f64::INFINITY, f64::min)
}
