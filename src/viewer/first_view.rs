//! The direction that a scene is first seen from, when nothing places the camera.

use super::setup::{FRAMING_FOV, Setup};
use crate::camera::{Lens, Pose, Projection, Projector, View, Viewport};
use crate::render::{RenderRequest, Renderer};
use crate::scene::Style;
use crate::space::{Vec3, rotation};
use std::ops::Range;

/// A scene is flat if one side is no more than this share of the longest.
const FLAT_SHARE: f64 = 1e-6;
/// A view looks along an axis if it is within 8° of it.
const ALONG_COSINE: f64 = 0.99;
/// Another corner must show this much more outline to be chosen for the first view. Smaller models
/// read well from any side, and larger ones would take too long to try.
const USUAL_SIDE_BIAS: f64 = 1.2;
const SURVEYED_TRIANGLES: Range<u64> = 100..100_000;
/// About as many dots as a model has in a small terminal.
const SURVEY_VIEWPORT: Viewport = Viewport { width: 96, height: 96, dot_aspect: 1.0 };

/// A unit vector to look along.
pub fn first_direction(setup: &Setup) -> Vec3 {
    let projection = setup.projection();
    let view = match projection {
        _ if setup.settings.view.is_some() => setup.settings.view,
        Projection::Isometric => Some(View::Iso),
        _ => face_on(setup).or(projection.is_oblique().then_some(View::Front)),
    };
    match view {
        Some(view) => setup.orientation().forward(view),
        None => best_corner(setup),
    }
}

/// A drawing or a plot is seen face on. A world's level ground is no drawing.
fn face_on(setup: &Setup) -> Option<View> {
    let size = setup.content.parts().bounds.size();
    let flat_sides = size.iter().filter(|side| **side <= size.max() * FLAT_SHARE).count();
    if flat_sides != 1 {
        return None;
    }
    let faces_it =
        |view: &View| setup.orientation().forward(*view)[size.imin()].abs() > ALONG_COSINE;
    let view = [View::Front, View::Right, View::Top].into_iter().find(faces_it)?;
    (view != View::Top || !setup.content.hints().is_arranged).then_some(view)
}

/// The usual three-quarter view, unless a model shows much more from another corner, as a part
/// does whose flat back faces the front. A world's author has chosen its front.
fn best_corner(setup: &Setup) -> Vec3 {
    let orientation = setup.orientation();
    let usual = orientation.three_quarter();
    let triangles = setup.content.parts().counts().triangles;
    if setup.content.hints().is_arranged || !SURVEYED_TRIANGLES.contains(&triangles) {
        return usual;
    }
    let mut renderer = Renderer::default();
    let mut best = usual;
    let mut most_outline = outline_seen(setup, &usual, &mut renderer) * USUAL_SIDE_BIAS;
    for degrees in [90.0, 180.0, 270.0] {
        let forward = rotation(&orientation.up, degrees) * usual;
        let outline = outline_seen(setup, &forward, &mut renderer);
        if outline > most_outline {
            best = forward;
            most_outline = outline;
        }
    }
    best
}

/// How many dots of outline show, looking along `forward` at the whole scene.
fn outline_seen(setup: &Setup, forward: &Vec3, renderer: &mut Renderer) -> f64 {
    let lens = Lens {
        projection: Projection::Orthographic,
        fov: FRAMING_FOV,
        window: None,
        near: f64::NEG_INFINITY,
        far: f64::INFINITY,
    };
    let parts = setup.content.parts();
    let distance =
        parts.bounds.radius().max(f64::MIN_POSITIVE) / (FRAMING_FOV / 2.0).to_radians().tan();
    let pose =
        Pose::around(Pose::facing(forward, &setup.orientation()), setup.content.centre(), distance);
    let projector = Projector::new(&lens, SURVEY_VIEWPORT, distance, 0.0);
    let frame = renderer.render(&RenderRequest::new(parts, pose, projector, Style::Outline));
    frame.dots.iter().filter(|dot| dot.mark.is_solid()).count() as f64
}
