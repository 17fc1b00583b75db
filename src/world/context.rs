//! The state that earlier statements leave for a drawing.

use crate::scene::Color;
use crate::space::Vec3;

/// The state that a drawing takes from the statements around it.
pub struct Context {
    pub up: Vec3,
    pub color: Option<Color>,
}
