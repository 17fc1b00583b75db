//! Poses that keep the scene in the frame.

use super::setup::Setup;
use crate::camera::{Framing, Pose, Viewport};
use crate::picture::Margins;
use crate::scene::Parts;
use crate::space::{Mat3, Vec3, rotation};

/// The share of the frame that the first view fills.
const FILL: f64 = 0.92;
/// The share of the frame that a growing scene fills. It is given room, so that the view changes
/// seldom.
const GROWING_FILL: f64 = 0.8;
/// The numbered box fills this share of the usual area, which leaves room for its numbers. So do
/// cameras, for their frustums.
const BOX_FILL: f64 = 0.88;
/// A turn of the turntable, or an animation, is judged at this many moments.
const MOMENTS: u8 = 12;
/// A growing scene is judged for every update, so one with more elements than this is judged by its
/// box.
const MOST_JUDGED_EXACTLY: u64 = 50_000;

/// Returns the pose with this `matrix` that just holds everything but the outliers.
pub fn bulk(setup: &Setup, matrix: Mat3) -> Pose {
    if setup.content.parts().bounds.is_empty() {
        return Pose::around(matrix, Vec3::zeros(), 1.0);
    }
    let reach = |direction: &Vec3| reach_now(setup, direction);
    let framing = framing(setup, &reach, FILL);
    let centre = setup.content.centre();
    let others = setup.fixed_matrices();
    if others.is_empty() {
        return between_margins(setup, framing.tight(matrix, centre));
    }
    let distances = others.iter().chain([&matrix]).map(|it| framing.distance(it, &centre));
    Pose::around(matrix, centre, distances.fold(0.0, f64::max))
}

/// Returns the pose with this `matrix` that holds the outliers too, if there are any.
pub fn with_outliers(setup: &Setup, matrix: Mat3) -> Option<Pose> {
    setup.content.outliers()?;
    let parts = setup.content.parts();
    Some(
        framing(setup, &|direction| parts.reach(direction), FILL)
            .tight(matrix, parts.bounds.centre()),
    )
}

/// Returns a pose as [`bulk`] does, but with room for a turntable or an animation, and centred on
/// `--look-at`.
pub fn opening(setup: &Setup, matrix: Mat3) -> Pose {
    let settings = setup.camera();
    let now = setup.content.bulk_bounds();
    let later = later_moments(setup);
    let is_plain = !settings.spins && settings.look_at.is_none() && later.is_empty();
    if is_plain || now.is_empty() {
        return bulk(setup, matrix);
    }
    let reach = |direction: &Vec3| {
        later.iter().map(|parts| parts.reach(direction)).fold(reach_now(setup, direction), f64::max)
    };
    let bounds = later.iter().fold(now, |bounds, parts| bounds.union(parts.bounds));
    let pivot = setup.look_at().unwrap_or(bounds.centre());
    let framing = framing(setup, &reach, FILL);
    let matrices = setup.fixed_matrices().into_iter().chain([matrix]);
    let mut distance = matrices.map(|it| framing.distance(&it, &pivot)).fold(0.0, f64::max);
    if settings.spins {
        for share in later_shares() {
            let turned = matrix * rotation(&setup.orientation().up, 360.0 * share);
            distance = distance.max(framing.distance(&turned, &pivot));
        }
    }
    Pose::around(matrix, pivot, distance)
}

/// Returns whether all but the outliers is in the frame.
pub fn holds_the_bulk(setup: &Setup, pose: &Pose) -> bool {
    let reach = |direction: &Vec3| setup.content.bulk_reach(direction);
    setup.content.parts().bounds.is_empty()
        || framing(setup, &reach, 1.0).distance(&pose.matrix, &pose.pivot()) <= pose.distance
}

/// Returns a pose further back that holds everywhere that the scene has been, if it has left the
/// frame.
pub fn with_more_room(setup: &Setup, pose: &Pose) -> Option<Pose> {
    let is_small = setup.content.scene().root.weight.elements < MOST_JUDGED_EXACTLY;
    let reach = |direction: &Vec3| {
        if is_small {
            reach_now(setup, direction)
        } else {
            setup.content.bulk_bounds().reach(direction)
        }
    };
    if framing(setup, &reach, 1.0).distance(&pose.matrix, &pose.pivot()) <= pose.distance {
        return None;
    }
    let seen = setup.content.seen();
    Some(
        framing(setup, &|direction| seen.reach(direction), GROWING_FILL)
            .tight(pose.matrix, seen.centre()),
    )
}

/// Returns how far the bulk, or the numbered box around it, reaches along `direction`.
fn reach_now(setup: &Setup, direction: &Vec3) -> f64 {
    match setup.has_box() {
        true => setup.content.bulk_bounds().reach(direction),
        false => setup.content.bulk_reach(direction),
    }
}

fn framing<'a>(setup: &Setup, reach: &'a dyn Fn(&Vec3) -> f64, fill: f64) -> Framing<'a> {
    let needs_a_margin = setup.has_box() || !setup.content.parts().cameras.is_empty();
    let fill = if needs_a_margin { fill * BOX_FILL } else { fill };
    let [top, bottom] = margin_shares(setup);
    let clear = 1.0 - top - bottom;
    let whole = setup.eye_viewport();
    let viewport = Viewport { dot_aspect: whole.dot_aspect * clear, ..whole };
    // The distance sets only the near plane, which has no bearing on framing.
    Framing { reach, lens: setup.lens(1.0), viewport, fill: fill * clear }
}

/// Returns the shares of the frame's height that the title and the legend take. Panes lie between
/// those already.
fn margin_shares(setup: &Setup) -> [f64; 2] {
    let margins = if setup.tiling().is_some() { Margins::default() } else { setup.margins() };
    let share = |rows: usize| {
        (rows * setup.lettering.character[1]) as f64 / setup.viewport.height.max(1) as f64
    };
    [share(margins.top), share(margins.bottom)]
}

/// Slides a pose that centres the scene on the frame, so that it is centred between the margins.
fn between_margins(setup: &Setup, pose: Pose) -> Pose {
    let [top, bottom] = margin_shares(setup);
    if top == bottom {
        return pose;
    }
    let dots = (top - bottom) / 2.0 * setup.viewport.height as f64;
    let rise = dots / setup.projector(&pose, 0.0).dots_per_unit(pose.distance);
    Pose::around(pose.matrix, pose.pivot() + pose.up() * rise, pose.distance)
}

fn later_shares() -> impl Iterator<Item = f64> {
    (1..MOMENTS).map(|moment| f64::from(moment) / f64::from(MOMENTS))
}

/// Returns the scene at several moments of the time for which it must stay in frame.
fn later_moments(setup: &Setup) -> Vec<Parts> {
    let duration = setup.framed_for;
    if !setup.content.is_animated() || duration <= 0.0 {
        return Vec::new();
    }
    later_shares().map(|share| setup.content.parts_at(setup.time + share * duration)).collect()
}
