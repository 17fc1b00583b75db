//! The cameras that a file states: where pictures were taken, and which way they faced.

use super::Color;
use crate::space::{Affine, Mat3, Vec3};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Camera {
    pub position: Vec3,
    /// The columns are the directions of the picture's right, its bottom, and the line of sight.
    pub axes: Mat3,
    /// Half the picture's width and height, at a distance of one.
    pub half_size: [f64; 2],
    /// The camera's place in its file, counted from 0.
    pub number: usize,
    /// The name of its picture, or its time. It is printable.
    pub name: Option<Arc<str>>,
}

impl Camera {
    /// The picture of a camera that states no lens, which is 4:3 and 62° across.
    pub const USUAL_HALF_SIZE: [f64; 2] = [0.6, 0.45];

    /// Returns the edges of a pyramid with its tip at the camera, and two more that make a peak
    /// over the picture's top.
    pub fn frustum(&self, depth: f64) -> [[Vec3; 2]; 10] {
        /// The height of the peak, in halves of the picture's height.
        const PEAK: f64 = 1.7;

        let at = |right: f64, down: f64| {
            let [width, height] = self.half_size;
            self.position + self.axes * Vec3::new(right * width, down * height, 1.0) * depth
        };
        let tip = self.position;
        let [a, b, c, d] = [at(-1.0, -1.0), at(1.0, -1.0), at(1.0, 1.0), at(-1.0, 1.0)];
        let peak = at(0.0, -PEAK);
        [
            [tip, a],
            [tip, b],
            [tip, c],
            [tip, d],
            [a, b],
            [b, c],
            [c, d],
            [d, a],
            [a, peak],
            [peak, b],
        ]
    }

    pub fn spelled(&self) -> String {
        match &self.name {
            Some(name) => format!("camera {}: {name}", self.number),
            None => format!("camera {}", self.number),
        }
    }
}

/// Some cameras, placed in the world as a [`Part`](super::Part) is.
#[derive(Clone, Debug)]
pub struct PlacedCameras {
    pub cameras: Arc<[Camera]>,
    pub to_world: Affine,
    pub color: Option<Color>,
    pub object: Option<usize>,
}

impl PlacedCameras {
    pub fn positions(&self) -> impl Iterator<Item = Vec3> {
        self.cameras.iter().map(|camera| self.to_world.apply(&camera.position))
    }
}
