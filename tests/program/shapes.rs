//! Clouds that are made from formulas, as text.

use crate::run::*;

pub type Position = [f64; 3];

/// `position` is given u and v from 0 to 1.
pub fn sheet(side: u32, position: impl Fn(f64, f64) -> Position) -> Vec<Position> {
    let share = |step: u32| f64::from(step) / f64::from(side - 1);
    (0..side * side).map(|index| position(share(index % side), share(index / side))).collect()
}

/// From 0 at the sides of a sheet to 1 in its middle.
pub fn hill(u: f64, v: f64) -> f64 {
    16.0 * u * (1.0 - u) * v * (1.0 - v)
}

pub fn table(header: &str, points: &[Position]) -> String {
    let rows = points.iter().map(|[x, y, z]| format!("{x} {y} {z}\n"));
    format!("{header}\n{}", rows.collect::<String>())
}

pub fn ply(comment: &str, points: &[Position]) -> String {
    let count = points.len();
    let properties = "property double x\nproperty double y\nproperty double z";
    let header = format!(
        "ply\nformat ascii 1.0\ncomment {comment}\nelement vertex {count}\n{properties}\nend_header"
    );
    table(&header, points)
}

/// The width and the height of what is drawn, as shares of a frame of 80x24.
pub fn filled(arguments: &str, input: impl AsRef<[u8]>) -> [f64; 2] {
    let [left, right, top, bottom] = extent(&dots(&print(arguments, input)));
    [f64::from(right - left + 1) / 160.0, f64::from(bottom - top + 1) / 96.0]
}

/// Whether it reaches across the frame one way, and is no line the other way.
pub fn fills_the_frame(arguments: &str, input: impl AsRef<[u8]>) -> bool {
    let [width, height] = filled(arguments, input);
    width.max(height) > 0.7 && width.min(height) > 0.3
}

pub fn warnings(arguments: &str, input: impl AsRef<[u8]>) -> String {
    info(arguments, input)["warnings"].to_string()
}
