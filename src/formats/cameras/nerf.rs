//! NeRF's `transforms.json`. Its matrices take a camera's own space to the world, and each camera
//! looks along its −z.

use super::pose::{self, CameraAxes, Matrix};
use crate::error::{Error, Result};
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::scene::{Camera, Group, Item};
use crate::sink::Sink;
use crate::text::printable;
use memchr::memmem;
use serde_json::Value;

const MATRIX: &str = "transform_matrix";

/// Parsed JSON takes about this many times the memory of its text.
const BYTES_A_BYTE: usize = 16;

pub fn is_head(head: &[u8]) -> bool {
    let has_key = |key: &str| memmem::find(head, format!("\"{key}\"").as_bytes()).is_some();
    head.trim_ascii_start().starts_with(b"{")
        && [MATRIX, "camera_angle_x", "fl_x"].into_iter().any(has_key)
        && !has_key("asset")
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let text = read_to_end(input, sink)?;
    sink.check_bytes(text.len().saturating_mul(BYTES_A_BYTE))?;
    let file: Value = serde_json::from_slice(text)
        .map_err(|error| Error::new(format!("the JSON is malformed: {error}")))?;
    let frames =
        file["frames"].as_array().ok_or_else(|| Error::new("there is no list of `frames`"))?;

    let camera = |(number, frame): (usize, &Value)| {
        camera_of(frame, &file, number)
            .map_err(|error| error.within(format_args!("frame {number}")))
    };
    let cameras = frames.iter().enumerate().map(camera).collect::<Result<_>>()?;

    // Nerfstudio names the points that the cameras were found from.
    match file["ply_file_path"].as_str().map(|name| sink.include(name)) {
        Some(Ok(points)) => sink.geometry.add(Group::sharing(Item::Group(points))),
        Some(Err(error)) => sink.warn(error.hint("showing the cameras without their points")),
        None => {}
    }
    sink.object("cameras".into(), |sink| pose::add_all(cameras, sink))
}

fn camera_of(frame: &Value, file: &Value, number: usize) -> Result<Camera> {
    let mut matrix = Matrix::zeros();
    for (row, column) in (0..3).flat_map(|row| (0..4).map(move |column| (row, column))) {
        let malformed = || Error::new(format!("`{MATRIX}` is not rows of four numbers"));
        matrix[(row, column)] = frame[MATRIX][row][column].as_f64().ok_or_else(malformed)?;
    }

    // A frame may have a lens of its own. The first data sets state only an angle, and are square.
    let lens = |key: &str| frame[key].as_f64().or(file[key].as_f64());
    let width = lens("w").unwrap_or(1.0);
    let of_angle = lens("camera_angle_x").map(|angle| width / 2.0 / (angle / 2.0).tan());
    let focal_length = lens("fl_x").or(of_angle).unwrap_or(f64::NAN);
    Ok(Camera {
        half_size: pose::half_size([width, lens("h").unwrap_or(width)], focal_length),
        name: frame["file_path"].as_str().map(|name| printable(name).into()),
        ..pose::of_matrix(&matrix, CameraAxes::OpenGl, number)
    })
}
