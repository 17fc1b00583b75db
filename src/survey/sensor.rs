//! The depth camera that took a cloud.

use crate::scene::Viewpoint;
use crate::space::{Vec3, median};

/// A camera has at least this share of its points within 65° of its axis. A lidar has not.
const LEAST_SHARE_AHEAD: f64 = 0.95;
/// The cosine of 65°, which is the widest angle from a camera's axis at which a point counts as
/// ahead.
const AHEAD_COSINE: f64 = 0.42;
/// The fewest points that a camera's picture may have. Fewer make no picture.
const FEWEST_POINTS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sensor {
    pub eye: Vec3,
    /// The point in the middle of the sensor's picture, at the median depth.
    pub target: Vec3,
    pub up: Vec3,
    /// Half the width and half the height of the sensor's picture, at a distance of one.
    pub half_size: [f64; 2],
}

impl Sensor {
    /// Returns the depth camera that took the sample, if one did. Some programs write points in the
    /// world, and others as the sensor at `viewpoint` saw them, so both are tried.
    pub(super) fn find(sample: &[Vec3], viewpoint: &Viewpoint) -> Option<Self> {
        Self::at(sample, viewpoint).or_else(|| Self::at(sample, &Viewpoint::OWN_FRAME))
    }

    /// Returns the camera at `viewpoint`, if the points lie ahead of it. It looks along +z with y
    /// down, as in OpenCV, or along −z with y up, as in OpenGL.
    fn at(sample: &[Vec3], viewpoint: &Viewpoint) -> Option<Self> {
        // A pixel with no depth is sometimes written at the eye.
        let rays = sample.iter().map(|point| viewpoint.axes.tr_mul(&(point - viewpoint.position)));
        let rays: Vec<Vec3> = rays.filter(|ray| ray.amax() > 0.0).collect();
        let sign = rays.iter().map(|ray| ray.z.signum()).sum::<f64>().signum();
        let ahead: Vec<&Vec3> =
            rays.iter().filter(|ray| ray.z * sign > AHEAD_COSINE * ray.norm()).collect();
        if ahead.len() < FEWEST_POINTS
            || (ahead.len() as f64) < LEAST_SHARE_AHEAD * rays.len() as f64
        {
            return None;
        }

        let angles = [0, 1].map(|axis| {
            let angles = ahead.iter().map(|ray| ray[axis].atan2(ray.z.abs()));
            [angles.clone().fold(f64::INFINITY, f64::min), angles.fold(f64::NEG_INFINITY, f64::max)]
        });
        let middle = angles.map(|[low, high]| low.midpoint(high).tan());
        let mut depths: Vec<f64> = ahead.iter().map(|ray| ray.z.abs()).collect();
        let depth = median(&mut depths);
        let half_size = angles.map(|[low, high]| ((high - low) / 2.0).tan());
        (half_size[0] > 0.0 && half_size[1] > 0.0).then(|| Self {
            eye: viewpoint.position,
            target: viewpoint.position
                + viewpoint.axes * Vec3::new(middle[0], middle[1], sign) * depth,
            up: viewpoint.axes * Vec3::y() * -sign,
            half_size,
        })
    }
}
