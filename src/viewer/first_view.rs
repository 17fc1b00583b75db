//! The direction that a scene is first seen from, when nothing places the camera.

use super::setup::Setup;
use crate::camera::{Orientation, Pose, Projection, View, Viewport};
use crate::render::{Finish, RenderRequest, Renderer, ValueScale};
use crate::scene::Quantity;
use crate::space::{Bounds, Mat3, Vec3, rotation};
use crate::stage::whole_view;
use crate::survey::ValueRange;
use crate::text::Named;
use std::ops::Range;

/// A view looks along an axis if it is within 8° of it.
const ALONG_COSINE: f64 = 0.99;
/// Another corner must show this much more to be chosen for the first view. Smaller models
/// read well from any side, and larger ones would take too long to try.
const USUAL_SIDE_BIAS: f64 = 1.2;
const SURVEYED_TRIANGLES: Range<u64> = 100..100_000;
/// The viewport for trial views. It has about as many dots as a model has in a small terminal.
const SURVEY_VIEWPORT: Viewport = Viewport { width: 96, height: 96, dot_aspect: 1.0 };

/// A view shows a field if the values in it deviate by this share of the range.
const TELLING_DEVIATION: f64 = 0.03;
/// A view that falls this much for each unit forward can see down a bore.
const STEEPNESS: f64 = 4.0;

/// A face that is turned more than about 72° away shows too little.
const GLANCING_COSINE: f64 = 0.3;
/// Cosines that differ by less than this count as equal.
const ROUNDING: f64 = 1e-9;

/// A cloud of fewer points than this is as clear from one side as from another.
const FEWEST_SURVEYED_POINTS: usize = 1000;
/// A cloud's cover is counted in a grid of about a terminal's shape, coarse enough for a sample to
/// fill.
const COVER_GRID: [usize; 2] = [32, 20];
/// A terrain is less tall than this share of its length. It may be seen from this much higher up.
const TERRAIN_SHARE: f64 = 0.3;
const TERRAIN_DEGREES: f64 = 15.0;
/// A room is seen from this much higher up, so that its near walls hide little of its floor.
const ROOM_DEGREES: f64 = 38.0;

/// Returns the unit vector to look along.
pub fn first_direction(setup: &Setup) -> Vec3 {
    match standard_view(setup) {
        Some(view) => setup.orientation().forward(view),
        None => {
            let of_sensor = setup
                .content
                .survey()
                .sensor
                .map(|sensor| (sensor.target - sensor.eye).normalize());
            of_sensor
                .or_else(|| facing_the_section(setup))
                .or_else(|| best_for_a_cloud(setup))
                .or_else(|| best_for_a_field(setup))
                .unwrap_or_else(|| best_corner(setup))
        }
    }
}

/// Returns the usual three-quarter view, unless that shows a section's face at a glancing angle or
/// not at all. Then it is the corner that shows the most of it. Arrows and contour lines are read
/// face on.
fn facing_the_section(setup: &Setup) -> Option<Vec3> {
    let section = setup.state.filters.section.or(setup.content.chosen_cut())?;
    let normal = setup.content.normal_of(&section).normalize();
    let usual = setup.orientation().three_quarter();
    let filters = &setup.state.filters;
    if filters.arrows.is_some() || filters.contours.is_some() {
        let views = View::ALL.iter().map(|(_, view)| setup.orientation().forward(*view));
        let mut square_on = views.filter(|forward| -forward.dot(&normal) > 1.0 - ROUNDING);
        return Some(square_on.next().unwrap_or(-normal));
    }
    let squareness = |forward: &Vec3| -forward.dot(&normal);
    if squareness(&usual) > GLANCING_COSINE {
        return Some(usual);
    }
    // The last of equal corners wins, so the order is reversed to favour one from above.
    let corners: Vec<Vec3> = corners(&setup.orientation()).collect();
    corners.into_iter().rev().max_by_key(|forward| (squareness(forward) / ROUNDING).round() as i64)
}

/// Returns the usual three-quarter view from each side, and then from below.
fn corners(orientation: &Orientation) -> impl Iterator<Item = Vec3> + use<> {
    let up = orientation.up;
    let usual = orientation.three_quarter();
    let from_below = usual - up * (2.0 * usual.dot(&up));
    let around =
        move |forward: Vec3| [0.0, 90.0, 180.0, 270.0].map(|it| rotation(&up, it) * forward);
    [usual, from_below].into_iter().flat_map(around)
}

/// Returns the view that the options ask for, or that a flat scene needs.
pub fn standard_view(setup: &Setup) -> Option<View> {
    let projection = setup.projection();
    match projection {
        _ if setup.camera().view.is_some() => setup.camera().standard_view(),
        Projection::Isometric => Some(View::Iso),
        _ => face_on(setup).or(projection.is_oblique().then_some(View::Front)),
    }
}

/// Returns the view that shows a flat drawing, plot or case face on. A world's level ground does not
/// count as a drawing.
fn face_on(setup: &Setup) -> Option<View> {
    let axis = setup.content.thin_axis()?;
    let faces_it = |view: &View| setup.orientation().forward(*view)[axis].abs() > ALONG_COSINE;
    let view = [View::Front, View::Right, View::Top].into_iter().find(faces_it)?;
    (view != View::Top || !setup.content.hints().is_arranged).then_some(view)
}

/// Returns the usual three-quarter view, unless a cloud covers much more of the frame from another
/// corner or from higher up, as a road, a hillside or a plain does.
fn best_for_a_cloud(setup: &Setup) -> Option<Vec3> {
    let content = setup.content;
    let centre = content.centre();
    let shown = |point: &Vec3| content.stretch().shown(point) - centre;
    let points: Vec<Vec3> = content.survey().cloud_points().map(shown).collect();
    if points.len() < FEWEST_SURVEYED_POINTS || content.is_distorted() {
        return None;
    }
    let orientation = setup.orientation();
    let usual = orientation.three_quarter();
    let raised =
        |degrees: f64| rotation(&orientation.up.cross(&usual).normalize(), degrees) * usual;
    let size = content.bulk_bounds().size();
    let is_terrain = size.dot(&orientation.up.abs()) < TERRAIN_SHARE * size.max();
    let pitches = match setup.ceiling_cut() {
        Some(_) => vec![raised(ROOM_DEGREES)],
        None if is_terrain => vec![usual, raised(TERRAIN_DEGREES)],
        None => vec![usual],
    };
    let cover = |forward: &Vec3| cover_of(&points, &Pose::facing(forward, &orientation));
    let mut best = pitches[0];
    let mut to_beat = cover(&best) * USUAL_SIDE_BIAS;
    for degrees in [0.0, 270.0, 90.0, 180.0] {
        for forward in pitches.iter().map(|forward| rotation(&orientation.up, degrees) * forward) {
            if cover(&forward) > to_beat {
                best = forward;
                to_beat = cover(&forward) * USUAL_SIDE_BIAS;
            }
        }
    }
    Some(best)
}

/// Returns how many cells of a grid hold a point, when the points are turned by `matrix` and fitted
/// to the grid. The count is multiplied by their length in cells, since a road that is seen end on
/// is wide and shows little.
fn cover_of(points: &[Vec3], matrix: &Mat3) -> f64 {
    let [columns, rows] = COVER_GRID;
    let bounds: Bounds = points.iter().map(|point| matrix * point).collect();
    let cell = (bounds.size().x / columns as f64).max(bounds.size().y / rows as f64);
    let mut is_covered = vec![false; columns * rows];
    for point in points {
        let place = (matrix * point - bounds.min) / cell;
        let column = (place.x as usize).min(columns - 1);
        let row = (place.y as usize).min(rows - 1);
        is_covered[row * columns + column] = true;
    }
    let covered = is_covered.iter().filter(|is_covered| **is_covered).count();
    covered as f64 * bounds.size().xy().max() / cell
}

/// Returns the usual three-quarter view, unless a model shows much more from another corner, as a
/// part does whose flat back faces the front. A world's author has chosen its front.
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

/// Returns the corner, or the view from nearly above, that shows the most of a field.
/// Returns `None` unless the usual view shows next to nothing of it.
fn best_for_a_field(setup: &Setup) -> Option<Vec3> {
    let content = setup.content;
    if content.hints().is_arranged || content.parts().counts().triangles >= SURVEYED_TRIANGLES.end {
        return None;
    }
    let field = content.usual_field()?;
    let ends = content.tally(field).extremes()?;
    let scale = ValueScale::linear(
        Quantity::Stored(field.clone()),
        ValueRange { ends, is_exceeded: [false; 2] },
    );
    let orientation = setup.orientation();
    let mut renderer = Renderer::default();
    let mut deviation = |forward: &Vec3| {
        let request = whole_view(content, &orientation, forward, SURVEY_VIEWPORT);
        let finish = Finish::Image { fills_every_face: true };
        let frame = renderer.render(&RenderRequest { scale: Some(&scale), finish, ..request });
        let places = frame.samples().iter().map(|sample| f64::from(scale.place(sample.paint)));
        let places: Vec<f64> = places.filter(|place| !place.is_nan()).collect();
        let mean =
            |power: i32| places.iter().map(|it| it.powi(power)).sum::<f64>() / places.len() as f64;
        (mean(2) - mean(1).powi(2)).max(0.0).sqrt()
    };
    let usual = orientation.three_quarter();
    if deviation(&usual) >= TELLING_DEVIATION {
        return None;
    }
    let steeply = (usual - orientation.up * STEEPNESS).normalize();
    let best = corners(&orientation)
        .filter(|forward| forward.dot(&orientation.up) < 0.0)
        .chain([steeply])
        .map(|it| (it, deviation(&it)))
        .max_by(|a, b| a.1.total_cmp(&b.1));
    best.filter(|(_, deviation)| *deviation >= TELLING_DEVIATION).map(|(forward, _)| forward)
}

/// Returns how many dots of outline show, looking along `forward` at the whole scene.
fn outline_seen(setup: &Setup, forward: &Vec3, renderer: &mut Renderer) -> f64 {
    let request = whole_view(setup.content, &setup.orientation(), forward, SURVEY_VIEWPORT);
    renderer.render(&request).dots.iter().filter(|dot| dot.mark.is_solid()).count() as f64
}
