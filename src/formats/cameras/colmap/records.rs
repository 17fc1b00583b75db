//! The records of a model's three files, however they are written.

use crate::error::Result;
use crate::input::buffer::Input;
use crate::scene::Rgb;
use crate::space::Vec3;

/// What COLMAP calls a camera, which several images may share.
pub struct Lens {
    pub id: u32,
    /// The picture's width and height, and the focal length, in pixels.
    pub sides: [f64; 2],
    pub focal_length: f64,
}

pub struct Image {
    pub id: u32,
    /// The rotation from the world to the camera, with w first.
    pub quaternion: [f64; 4],
    pub translation: Vec3,
    pub lens: u32,
    pub name: Vec<u8>,
}

pub struct Point {
    pub position: Vec3,
    pub color: Rgb,
    /// The mean error of reprojection, in pixels.
    pub error: f64,
    /// The number of images that show the point.
    pub views: u64,
}

/// A reader of one file. Each method returns `None` after the last record.
pub trait Records {
    fn lens(&mut self, input: &mut Input) -> Result<Option<Lens>>;
    fn image(&mut self, input: &mut Input) -> Result<Option<Image>>;
    fn point(&mut self, input: &mut Input) -> Result<Option<Point>>;
}
