//! Tensors of the second order. Whatever the format, six numbers are kept as xx, yy, zz, xy, yz
//! and xz, and nine row by row.

use crate::space::Mat3;
use std::f64::consts::TAU;

pub const SYMMETRIC_NAMES: [&str; 6] = ["xx", "yy", "zz", "xy", "yz", "xz"];
pub const FULL_NAMES: [&str; 9] = ["xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"];

/// Returns the names of a tensor's numbers, or `None` if that many are no tensor.
pub fn component_names(components: usize) -> Option<&'static [&'static str]> {
    [&SYMMETRIC_NAMES[..], &FULL_NAMES].into_iter().find(|names| names.len() == components)
}

/// Returns the place of the component of this name. A symmetric tensor's `yx` is its `xy`.
pub fn place_of(name: &str, components: usize) -> Option<usize> {
    let names = component_names(components)?;
    let find = |name: &str| names.iter().position(|own| own.eq_ignore_ascii_case(name));
    find(name).or_else(|| find(&name.chars().rev().collect::<String>()))
}

/// The symmetric part of a tensor, as its mean normal value and what is left without that.
pub struct Tensor {
    mean: f64,
    /// The deviator, divided by `scale` so that no square overflows.
    deviator: Mat3,
    scale: f64,
}

impl Tensor {
    /// Reads a tensor of six numbers or nine, which `part` gives.
    pub fn new(components: usize, part: &dyn Fn(usize) -> f64) -> Self {
        let matrix = if components == SYMMETRIC_NAMES.len() {
            let [xx, yy, zz, xy, yz, xz] = std::array::from_fn(part);
            Mat3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz)
        } else {
            Mat3::from_fn(|row, column| part(3 * row + column).midpoint(part(3 * column + row)))
        };
        let mean = (matrix.diagonal() / 3.0).sum();
        let deviator = matrix - Mat3::from_diagonal_element(mean);
        let scale = deviator.amax().max(f64::MIN_POSITIVE);
        Self { mean, deviator: deviator / scale, scale }
    }

    pub fn von_mises(&self) -> f64 {
        (1.5 * self.deviator.norm_squared()).sqrt() * self.scale
    }

    /// Returns an eigenvalue, counted from the greatest, by the cubic's trigonometric solution.
    pub fn principal(&self, rank: usize) -> f64 {
        /// The share of a turn that is added to the angle for each rank.
        const TURNS: [f64; 3] = [0.0, -1.0 / 3.0, 1.0 / 3.0];
        let radius = (self.deviator.norm_squared() / 6.0).sqrt();
        if radius == 0.0 {
            return self.mean;
        }
        let angle = ((self.deviator / radius).determinant() / 2.0).clamp(-1.0, 1.0).acos() / 3.0;
        self.mean + 2.0 * radius * self.scale * (angle + TAU * TURNS[rank]).cos()
    }
}
