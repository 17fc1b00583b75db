//! The two ways of steering.

use crate::text::named;

/// The way that the arrows and a drag move the camera.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Fly,
    Orbit,
}
named!(Mode { "fly" => Fly, "orbit" => Orbit });
