//! Standing where a depth camera stood.

use super::setup::{Setup, Vantage};
use crate::camera::Pose;

/// The share of the frame that the camera's picture fills.
const FILL: f64 = 0.96;
const WIDEST_FOV: f64 = 140.0;

impl Vantage {
    /// Returns the depth camera's place, or `None` if the scene is to be framed as usual, as it is
    /// whenever an option has a say.
    pub fn find(setup: &Setup) -> Option<Self> {
        let sensor = setup.content.survey().sensor?;
        let settings = setup.camera();
        let is_left_open = settings.view.is_none()
            && settings.look_at.is_none()
            && settings.roll.is_none()
            && settings.window.is_none()
            && !settings.spins
            && !setup.projection().is_parallel()
            && setup.content.stretch().is_none();
        let [half_width, half_height] = sensor.half_size;
        let needed = half_height.max(half_width / setup.eye_viewport().shape()) / FILL;
        is_left_open.then(|| Self {
            pose: Pose::looking(sensor.eye, sensor.target, &setup.orientation()),
            fov: (2.0 * needed.atan().to_degrees()).ceil().min(WIDEST_FOV),
        })
    }
}
