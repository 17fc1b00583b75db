//! The frustums of a file's cameras. They keep about one size on the screen, and as many are drawn
//! as can be told apart. Only the zoom changes which those are, so nothing flickers in a turn.

use super::ground::guide;
use super::setup::Setup;
use crate::camera::Pose;
use crate::scene::{Camera, Fields, Geometry, Lines, Origin, Part, Parts, PlacedCameras, Rgb};
use crate::space::Vec3;
use crate::stage::Content;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const COLOR: Rgb = [255, 140, 60];

/// A frustum is about this share of the frame's shorter side wide, and at least this many of the
/// finest lines.
const SHARE_OF_FRAME: f64 = 0.06;
const FEWEST_LINES: f64 = 9.0;
/// The width changes in this many steps for each doubling of the zoom.
const STEPS_A_DOUBLING: f64 = 2.0;
/// Two frustums are at least this many of their widths apart.
const WIDTHS_APART: f64 = 3.0;
/// The most frustums. With more, they are spaced out further.
const MOST_DRAWN: usize = 2000;

#[derive(Default)]
pub struct Frustums {
    /// The content's revision and moment, and the width, that the frustums were built for.
    built_for: Option<(u64, f64, f64)>,
    pub parts: Vec<Part>,
    /// The camera of each part, after its position in the world.
    pub cameras: Vec<(Vec3, Camera)>,
}

impl Frustums {
    pub fn update(&mut self, setup: &Setup, content: &Content, pose: &Pose, line_width: f32) {
        if content.parts().cameras.is_empty() {
            *self = Self::default();
            return;
        }
        let viewport = setup.eye_viewport();
        let shorter_side = viewport.height as f64 * viewport.shape().min(1.0);
        let dots = (shorter_side * SHARE_OF_FRAME).max(FEWEST_LINES * f64::from(line_width));
        let exact = dots / setup.projector(pose, 0.0).dots_per_unit(pose.distance);
        let width = ((exact.log2() * STEPS_A_DOUBLING).round() / STEPS_A_DOUBLING).exp2();
        let wanted = (content.revision(), content.seconds(), width);
        if self.built_for.replace(wanted) == Some(wanted) {
            return;
        }

        self.parts.clear();
        self.cameras.clear();
        if !width.is_normal() {
            return;
        }
        let mut distances = std::iter::successors(Some(width * WIDTHS_APART), |it| Some(it * 2.0));
        let chosen = distances.find_map(|apart| thinned(content.parts(), apart));
        for (placed, camera) in chosen.unwrap_or_default() {
            self.parts.push(frustum(placed, camera, width));
            self.cameras.push((placed.to_world.apply(&camera.position), camera.clone()));
        }
    }
}

/// Returns each camera that is this far from all that were taken before it, or `None` if those are
/// too many. Each object is thinned by itself, so that two runs along one path both show.
fn thinned(parts: &Parts, apart: f64) -> Option<Vec<(&PlacedCameras, &Camera)>> {
    let mut chosen = Vec::new();
    for of_object in parts.cameras.chunk_by(|a, b| a.object == b.object) {
        let mut taken: FxHashMap<[i64; 3], Vec<Vec3>> = FxHashMap::default();
        let mut last = Vec3::repeat(f64::INFINITY);
        let before = chosen.len();
        for placed in of_object {
            for (camera, position) in placed.cameras.iter().zip(placed.positions()) {
                let is_near = |other: &Vec3| (other - position).norm() < apart;
                let cell: [i64; 3] = position.map(|along| (along / apart).floor() as i64).into();
                let mut around = neighbours(cell).filter_map(|cell| taken.get(&cell)).flatten();
                if is_near(&last) || around.any(is_near) {
                    continue;
                }
                if chosen.len() - before == MOST_DRAWN {
                    return None;
                }
                taken.entry(cell).or_default().push(position);
                last = position;
                chosen.push((placed, camera));
            }
        }
    }
    Some(chosen)
}

/// Returns a cell of a grid, and the 26 around it.
fn neighbours(cell: [i64; 3]) -> impl Iterator<Item = [i64; 3]> {
    (0..27).map(move |number| {
        let steps = [number % 3, number / 3 % 3, number / 9];
        [0, 1, 2].map(|axis| cell[axis].wrapping_add(steps[axis] - 1))
    })
}

fn frustum(placed: &PlacedCameras, camera: &Camera, width: f64) -> Part {
    // A long lens would make a needle, so its depth is limited too.
    let widest = 2.0 * camera.half_size[0].max(camera.half_size[1]);
    let depth = width / widest.max(1.0) / placed.to_world.typical_scale();
    let edges = camera.frustum(depth).map(|ends| ends.map(|end| placed.to_world.apply(&end)));
    Part {
        color: placed.color.or(Some(COLOR.into())),
        object: placed.object,
        origin: Origin::Camera,
        ..guide(Geometry::Lines(Arc::new(Lines::new(edges.into(), Fields::default()))))
    }
}
