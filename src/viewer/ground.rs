//! The grid on the ground: lines at round coordinates, under the scene and a little wider than it.

use super::setup::Setup;
use crate::camera::Pose;
use crate::scene::{ColorRange, Fields, Geometry, Lines, Origin, Part, Rgb};
use crate::space::{Affine, Transform, Vec3};
use crate::state::Appearance;
use crate::text::round_number;
use std::sync::Arc;

/// A grey that is equally faint on a dark background and a light one.
const COLOR: Rgb = [128; 3];
/// At least this many squares fit along the scene's longest side.
const FEWEST_SQUARES: f64 = 4.0;
/// The most squares along a side. Far from the origin, rounding could ask for any number.
const MOST_SQUARES: f64 = 100.0;

/// The grid that was last built. It stays put while a scene moves on it.
#[derive(Default)]
pub struct Ground {
    built: Option<(Inputs, Part)>,
}

/// Everything that the grid may depend on. A change of any of them builds it again.
#[derive(PartialEq)]
struct Inputs {
    revision: u64,
    up: Vec3,
    look: Appearance,
}

impl Ground {
    /// Returns the grid, if it is turned on and there is a scene to lay it under.
    pub fn grid(&mut self, setup: &Setup, pose: &Pose) -> Option<&Part> {
        let look = setup.state.look.clone();
        let is_wanted = look.has_grid && !setup.content.parts().bounds.is_empty();
        let inputs =
            Inputs { revision: setup.content.revision(), up: setup.orientation().up, look };
        self.built.take_if(|(earlier, _)| *earlier != inputs);
        if is_wanted && self.built.is_none() {
            self.built = Some((inputs, build(setup, pose.distance)));
        }
        self.built.as_ref().map(|(_, part)| part)
    }
}

/// Builds the grid under a scene, which must not be empty. A scene with no size is given
/// `usual_size`.
fn build(setup: &Setup, usual_size: f64) -> Part {
    let content = setup.content;
    let orientation = setup.orientation();
    let bounds = content.bulk_bounds();
    let size = if bounds.size().max() > 0.0 { bounds.size().max() } else { usual_size };
    let step = round_number(size / FEWEST_SQUARES);
    let floor = orientation.up * -content.bulk_reach(&-orientation.up);
    // The span is counted in steps, with at least half a step to spare at each end.
    let span = |axis: Vec3| {
        [(-bounds.reach(&-axis) / step - 0.5).floor(), (bounds.reach(&axis) / step + 0.5).ceil()]
    };

    let (side, front) = orientation.ground();
    let mut segments = Vec::new();
    for (across, along) in [(side, front), (front, side)] {
        let [first, last] = span(across);
        for count in 0..=(last - first).min(MOST_SQUARES) as u32 {
            let line = across * (first + f64::from(count));
            segments.push(span(along).map(|end| floor + (line + along * end) * step));
        }
    }
    guide(Geometry::Lines(Arc::new(Lines::new(segments, Fields::default()))))
}

/// Makes a faint part that is drawn with the scene, but does not belong to it.
pub fn guide(geometry: Geometry) -> Part {
    Part {
        geometry,
        to_world: Transform::new(Affine::identity()),
        color: Some(COLOR.into()),
        color_range: ColorRange::Declared,
        object: None,
        origin: Origin::Stated,
    }
}
