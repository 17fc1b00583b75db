//! A LAZ file like an aerial survey's.

use super::inputs::random_numbers;
use las::point::{Classification, Format};
use las::{Builder, Color, Point, Transform, Vector, Writer};
use std::io::Cursor;

/// The formats with a time and a colour: that of LAS 1.2, and that of LAS 1.4, which LAZ keeps in layers.
pub const POINT_FORMATS: [u8; 2] = [3, 7];
/// In metres.
const SPACING: f64 = 0.5;
const RESOLUTION: f64 = 0.01;
const CORNER: [f64; 2] = [500_000.0, 4_800_000.0];
const PULSES_A_SECOND: f64 = 200_000.0;

/// Hills with woods on them, swept back and forth, with noise in every attribute.
pub fn aerial_laz(points: usize, format: u8) -> Vec<u8> {
    let format = Format::new(format).unwrap();
    let mut header = Builder::from((1, if format.is_extended { 4 } else { 2 }));
    header.point_format = Format { is_compressed: true, ..format };
    let axis = |offset: f64| Transform { scale: RESOLUTION, offset };
    header.transforms = Vector { x: axis(CORNER[0]), y: axis(CORNER[1]), z: axis(0.0) };
    let mut writer = Writer::new(Cursor::new(Vec::new()), header.into_header().unwrap()).unwrap();
    let across = points.isqrt();
    let mut random = random_numbers();
    for pulse in 0..points {
        let sweep = pulse / across;
        let step = if sweep.is_multiple_of(2) { pulse % across } else { across - pulse % across };
        let [x, y] = [step, sweep].map(|count| (count as f64 + 0.3 * random()) * SPACING);
        let ground = 200.0 + 40.0 * (x / 210.0).sin() * (y / 170.0).cos();
        let is_tree = (x / 37.0).sin() + (y / 53.0).sin() > 0.8 && random() < 0.7;
        let shade = |middle: f64, noise: f64| (middle + 24.0 * noise) as u16 * 256;
        let point = Point {
            x: CORNER[0] + x,
            y: CORNER[1] + y,
            z: ground + random() * if is_tree { 18.0 } else { 0.1 },
            intensity: (100.0 + 60.0 * random()) as u16,
            return_number: 1,
            number_of_returns: if is_tree { 2 } else { 1 },
            classification: match is_tree {
                true => Classification::HighVegetation,
                false => Classification::Ground,
            },
            scan_angle: 40.0 * (step as f32 / across as f32 - 0.5),
            gps_time: Some(300_000.0 + pulse as f64 / PULSES_A_SECOND),
            color: Some(Color::new(
                shade(if is_tree { 40.0 } else { 150.0 }, random()),
                shade(130.0, random()),
                shade(70.0, random()),
            )),
            ..Point::default()
        };
        writer.write_point(point).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}
