//! Lines that point something out. Nothing hides them, and none is too small to find.

use super::clip::{ClipVertex, ClipVolume};
use super::depth::DepthBuffer;
use super::frame::{Anchor, Canvas, Dot, Mark, PartIndex};
use super::line_raster::{LineEnd, LineRasterizer};
use super::occluders::Occluders;
use super::paint::Paint;
use super::{Callout, RenderRequest};
use crate::scene::Rgb;
use crate::space::{Bounds, ScreenPoint, Vec3};
use std::f64::consts::TAU;

/// The nearness of a callout, which is in front of any scene and behind the axis marker.
const NEARNESS: f64 = f32::MAX as f64 / 8.0;
/// A ring's radius, as a share of the frame's height.
const RING_RADIUS: f64 = 1.0 / 30.0;
/// The least radius of a ring, in line widths.
const LEAST_RING_RADIUS: f64 = 4.5;
const RING_SIDES: u32 = 24;
/// The distance from the middle of a ring to its name, in radii.
const NAME_DISTANCE: f64 = 1.7;
/// The most callouts in view that still get rings. More rings would hide what they point at.
const MOST_RINGS: usize = 100;
/// The most callouts in view that still get names. More names would hide what they point at.
const MOST_NAMES: usize = 12;

pub fn draw(
    request: &RenderRequest,
    callouts: &[Callout],
    canvas: &mut Canvas,
    anchors: &mut Vec<Anchor>,
) {
    if callouts.is_empty() {
        return;
    }
    let projector = &request.projector;
    let volume = ClipVolume::new(projector, 0.0);
    let to_clip = request.world_to_clip();
    let no_faces = DepthBuffer::default();
    let mut rasterizer =
        LineRasterizer::new(request, Occluders::faces(&no_faces), canvas, PartIndex::OVERLAY);
    let mut line = |ends: [Vec3; 2], color: Rgb| {
        let position = |end: Vec3| ScreenPoint { x: end.x, y: end.y, nearness: NEARNESS };
        if ends.iter().all(|end| is_on_the_frame(request, end)) {
            rasterizer.draw(
                ends.map(|end| LineEnd { position: position(end), paint: Paint::Color(color) }),
            );
        }
    };
    let mut in_view: Vec<(&Callout, Bounds)> = Vec::new();
    for callout in callouts {
        let mut seen = Bounds::default();
        for ends in &callout.segments {
            let ends =
                ends.map(|end| ClipVertex { position: to_clip.apply(end), paint: Paint::Unstated });
            let Some(ends) = volume.clip_segment(ends, volume.all_planes()) else { continue };
            let ends = ends.map(|end| projector.divide(end.position));
            let ends = ends.map(|end| Vec3::new(end.x, end.y, 0.0));
            ends.iter().for_each(|end| seen.include(end));
            line(ends, callout.color);
        }
        in_view.extend((!seen.is_empty()).then_some((callout, seen)));
    }

    let viewport = projector.viewport;
    let radius = (viewport.height as f64 * RING_RADIUS)
        .max(LEAST_RING_RADIUS * f64::from(request.line_width));
    for (callout, seen) in &in_view {
        let is_small = seen.size().max() < 2.0 * radius;
        if is_small && in_view.len() <= MOST_RINGS {
            let corner = |corner: u32| {
                let (sin, cos) = (TAU * f64::from(corner) / f64::from(RING_SIDES)).sin_cos();
                seen.centre() + Vec3::new(cos * viewport.dot_aspect, sin, 0.0) * radius
            };
            (0..RING_SIDES).for_each(|side| line([corner(side), corner(side + 1)], callout.color));
        }
        if let Some(name) = callout.name.clone().filter(|_| in_view.len() <= MOST_NAMES) {
            let rim = if is_small { seen.centre().y - radius } else { seen.min.y };
            let position =
                [seen.centre().x, rim - radius * (NAME_DISTANCE - 1.0)].map(|it| it as f32);
            let paint = Paint::Color(callout.color);
            let dot = Dot::unlit(NEARNESS as f32, paint, PartIndex::OVERLAY, Mark::Point);
            anchors.insert(0, Anchor { position, text: name, dot });
        }
    }
}

impl Anchor {
    pub fn is_of_a_callout(&self) -> bool {
        self.dot.nearness == NEARNESS as f32
    }
}

/// Returns whether a position is on the frame or on its border, to within rounding.
fn is_on_the_frame(request: &RenderRequest, at: &Vec3) -> bool {
    let viewport = request.projector.viewport;
    let is_within = |value: f64, length: usize| (-0.5..length as f64 + 0.5).contains(&value);
    is_within(at.x, viewport.width) && is_within(at.y, viewport.height)
}
