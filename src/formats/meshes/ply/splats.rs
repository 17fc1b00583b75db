//! Gaussian splats, each of which is drawn as a point.

use crate::error::Error;
use crate::scene::Color;
use crate::sink::Sink;
use crate::space::Vec3;
use crate::text::counted;

/// The constant spherical harmonic, 1/(2√π), which a splat's base colour is a multiple of.
const HARMONIC: f64 = 0.282_094_791_773_878_14;
/// The level that a splat's colour terms are offsets from.
const MID_GREY: f64 = 0.5;
/// The logit of 5%, which is the least opacity that is shown. Opacity is stored as its logit. As a
/// point, a fainter splat is only haze.
const LEAST_OPACITY_LOGIT: f64 = -2.944;

pub fn color(terms: [f64; 3]) -> Option<Color> {
    Color::scaled(terms.map(|term| MID_GREY + HARMONIC * term), 1.0)
}

pub fn is_nearly_transparent(opacity_logit: f64) -> bool {
    opacity_logit < LEAST_OPACITY_LOGIT
}

/// Gives the sink the hints and the warning for a file of splats, once they are read.
pub fn finish(transparent: u64, sink: &mut Sink) {
    sink.hints.has_splats = true;
    // Most splats are trained in COLMAP's coordinates, which have y down.
    sink.hints.up.get_or_insert(-Vec3::y());
    if transparent > 0 {
        let splats = counted(transparent, "nearly transparent splat");
        sink.warn(Error::new(format!("left out {splats}")));
    }
}
