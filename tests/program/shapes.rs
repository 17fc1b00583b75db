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

/// At 80x24, a unit is 8 pixels, which is one column or half a row. The origin is in the middle.
pub const FLAT_ON: &str =
    "--eye 0,0,99 --look-at 0,0,0 --up y --projection orthographic --frustum=-40,40,-24,24";

/// An OBJ of a rectangle that faces [`FLAT_ON`], with a colour whose channels run to 1.
pub fn panel([left, right, bottom, top]: [f64; 4], color: &str) -> String {
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
    corners.map(|[x, y]| format!("v {x} {y} 0 {color}\n")).concat() + "f -4 -3 -2 -1\n"
}

/// Red over the left of the frame and blue over the right. No side is on a cell's border.
pub fn flag() -> String {
    panel([-20.5, 0.5, -10.5, 11.0], "1 0 0") + &panel([0.5, 19.25, -10.5, 11.0], "0 0 1")
}

/// The colour of [`flag`] at a pixel.
pub fn flag_at([x, y]: [usize; 2]) -> Option<[u8; 3]> {
    match (x, y) {
        (156..324, 104..276) => Some([255, 0, 0]),
        (324..474, 104..276) => Some([0, 0, 255]),
        _ => None,
    }
}

/// Whether an image has the right colour for [`flag`] at a pixel. Its outline may have any.
pub fn is_flag([x, y]: [usize; 2], color: Option<[u8; 3]>, paper: [u8; 3]) -> bool {
    let around = [
        [x.saturating_sub(3), y.saturating_sub(3)],
        [x + 3, y.saturating_sub(3)],
        [x.saturating_sub(3), y + 3],
        [x + 3, y + 3],
    ];
    let is_on_the_outline = around.into_iter().any(|other| flag_at(other) != flag_at([x, y]));
    color.is_some_and(|color| is_on_the_outline || color == flag_at([x, y]).unwrap_or(paper))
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
