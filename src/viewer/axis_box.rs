//! The numbered box: the bounds' far edges, with ticks in the file's own numbers and the axes' names.
//! Which edges those are depends on the camera, so it is made for each picture.

use super::ground::guide;
use crate::camera::{Pose, Projector};
use crate::picture::Lettering;
use crate::scene::{Fields, Geometry, Label, Lines, Part};
use crate::space::{Bounds, Point, ScreenPoint, Vec3};
use crate::stage::Content;
use crate::text::{round_number, rounded};
use nalgebra::Vector2;
use std::sync::Arc;

/// An offset on the frame, in dots.
type Dots = Vector2<f64>;

const MOST_STEPS: f64 = 6.0;
/// A tick's length, and the gap between it and its number, in the widths of characters.
const TICK_LENGTH: f64 = 1.0;
const TICK_GAP: f64 = 0.5;
/// Numbers are at least this many characters, or this many rows, apart.
const COLUMNS_APART: f64 = 2.0;
const ROWS_APART: f64 = 1.6;
/// An edge shorter than this many characters is seen end on, and is not numbered.
const SHORTEST_EDGE: f64 = 4.0;
/// A face at a smaller angle than this to the line of sight, in radians, counts as turned away.
/// Otherwise rounding would decide for a face that is seen edge on.
const EDGE_ON: f64 = 1e-6;
/// Where steps are smaller or larger than these, numbers are written with exponents.
const PLAIN_STEPS: std::ops::Range<f64> = 1e-4..1e7;

#[derive(Clone, Copy)]
struct Edge {
    axis: usize,
    ends: [Vec3; 2],
    /// How many of the two faces that meet at it are turned to the eye.
    faces_seen: usize,
}

pub struct AxisBox<'a> {
    pub content: &'a Content,
    pub pose: &'a Pose,
    pub projector: Projector,
    pub lettering: Lettering,
}

impl AxisBox<'_> {
    /// Returns the box's lines and labels. The scene must not be empty.
    pub fn parts(&self) -> Vec<Part> {
        let bounds = self.content.bulk_bounds();
        let edges = self.edges(&bounds);
        // An edge between two near faces would cross the picture.
        let far_edges = edges.iter().filter(|edge| edge.faces_seen < 2);
        let mut segments: Vec<[Vec3; 2]> = far_edges.map(|edge| edge.ends).collect();
        let mut labels = Vec::new();
        for axis in 0..3 {
            if let Some((edge, outwards)) = self.edge_to_number(&edges, axis, &bounds) {
                self.number(&edge, outwards, &mut segments, &mut labels);
            }
        }
        if segments.is_empty() {
            // A single point has no box.
            return Vec::new();
        }
        let lines = Geometry::Lines(Arc::new(Lines::new(segments, Fields::default())));
        let labels = labels
            .into_iter()
            .map(|label| Part { color: None, ..guide(Geometry::Label(Arc::new(label))) });
        labels.chain([guide(lines)]).collect()
    }

    fn edges(&self, bounds: &Bounds) -> Vec<Edge> {
        let sides = [(bounds.min, -1.0), (bounds.max, 1.0)];
        let is_seen = |axis: usize, (corner, outwards): (Vec3, f64)| {
            let to_eye = self.towards_the_eye(&corner);
            to_eye[axis] * outwards > EDGE_ON * to_eye.norm()
        };
        let mut edges = Vec::new();
        for axis in (0..3).filter(|axis| bounds.size()[*axis] > 0.0) {
            let second = (axis + 1) % 3;
            let third = (axis + 2) % 3;
            for (on_second, on_third) in sides.iter().flat_map(|a| sides.map(|b| (*a, b))) {
                let ends = [bounds.min, bounds.max].map(|mut end| {
                    end[second] = on_second.0[second];
                    end[third] = on_third.0[third];
                    end
                });
                let faces_seen =
                    usize::from(is_seen(second, on_second)) + usize::from(is_seen(third, on_third));
                edges.push(Edge { axis, ends, faces_seen });
            }
        }
        edges
    }

    /// Returns a vector back along the line of sight, which in an oblique projection is not the
    /// camera's axis.
    fn towards_the_eye(&self, position: &Vec3) -> Vec3 {
        if self.projector.is_perspective {
            return self.pose.eye() - position;
        }
        let at = |nearness: f64| {
            let in_camera = self.projector.unproject(ScreenPoint { x: 0.0, y: 0.0, nearness });
            *self.pose.camera_to_world(in_camera)
        };
        at(1.0) - at(0.0)
    }

    /// Returns the lowest or leftmost of an axis's edges on the box's outline, with the direction on
    /// the frame that leads away from the box.
    fn edge_to_number(&self, edges: &[Edge], axis: usize, bounds: &Bounds) -> Option<(Edge, Dots)> {
        let centre = self.on_frame(&bounds.centre())?;
        let with_direction = |edge: &Edge| {
            let from = self.on_frame(&edge.ends[0])?;
            let along = self.on_frame(&edge.ends[1])? - from;
            let across = Dots::new(-along.y, along.x).try_normalize(0.0)?;
            let is_long = along.norm() >= SHORTEST_EDGE * self.character().x;
            is_long.then(|| (*edge, across * across.dot(&(from - centre)).signum()))
        };
        // Rows count downwards. Being low matters twice as much as being on the left.
        let merit = |(_, outwards): &(Edge, Dots)| 2.0 * outwards.y - outwards.x;
        let on_outline = edges.iter().filter(|edge| edge.axis == axis && edge.faces_seen == 1);
        on_outline.filter_map(with_direction).max_by(|a, b| merit(a).total_cmp(&merit(b)))
    }

    fn number(
        &self,
        edge: &Edge,
        outwards: Dots,
        segments: &mut Vec<[Vec3; 2]>,
        labels: &mut Vec<Label>,
    ) {
        let tick_length = TICK_LENGTH * self.character().x;
        let gap = tick_length + TICK_GAP * self.character().x;
        let mut label_at = |position: &Vec3, clearance: f64, text: &str| {
            let offset = outwards * (clearance + self.depth_of(text, &outwards) / 2.0);
            let position = self.moved(position, offset);
            labels.extend(position.map(|position| Label {
                position,
                text: text.into(),
                color: None,
            }));
        };
        let mut deepest: f64 = 0.0;
        for (position, text) in self.ticks(edge) {
            segments
                .extend(self.moved(&position, outwards * tick_length).map(|end| [position, end]));
            label_at(&position, gap, &text);
            deepest = deepest.max(self.depth_of(&text, &outwards));
        }
        let middle = (edge.ends[0] + edge.ends[1]) / 2.0;
        let name = self.content.hints().axes.name(edge.axis);
        label_at(&middle, gap + deepest + self.character().x, name);
    }

    /// Returns an edge's ticks, at the smallest round step whose numbers have room.
    fn ticks(&self, edge: &Edge) -> Vec<(Vec3, String)> {
        let factor = self.content.stretch().factors()[edge.axis];
        let [from, to] = edge.ends.map(|end| end[edge.axis] / factor);
        let low = from.min(to);
        let high = from.max(to);
        let at_step = |step: f64| -> Vec<(Vec3, String)> {
            // The tolerance keeps rounding from losing a tick at an end.
            let first = (low / step - 1e-6).ceil();
            let values = (0..=MOST_STEPS as u8).map(|count| (first + f64::from(count)) * step);
            let tick = |value: f64| {
                let mut position = edge.ends[0];
                position[edge.axis] = value * factor;
                (position, tick_text(value, step))
            };
            values.take_while(|value| *value <= high + step * 1e-6).map(tick).collect()
        };
        // Each round number is from 2 to 2.5 times the one before.
        let next = |step: &f64| Some(round_number(step * 2.6));
        let steps = std::iter::successors(Some(round_number((high - low) / MOST_STEPS)), next);
        let usable = steps.take(4).filter(|step| *step * MOST_STEPS >= (high - low) * (1.0 - 1e-6));
        let choices: Vec<_> = usable.map(at_step).filter(|ticks| ticks.len() >= 2).collect();
        let has_room =
            |ticks: &&Vec<_>| ticks.windows(2).all(|pair| self.are_apart(&pair[0], &pair[1]));
        choices.iter().find(has_room).or(choices.last()).cloned().unwrap_or_default()
    }

    fn are_apart(&self, (a, a_text): &(Vec3, String), (b, b_text): &(Vec3, String)) -> bool {
        let Some((a, b)) = self.on_frame(a).zip(self.on_frame(b)) else { return true };
        let apart = (a - b).abs().component_div(&self.character());
        let columns = (a_text.len() + b_text.len()) as f64 / 2.0;
        apart.x >= columns + COLUMNS_APART || apart.y >= ROWS_APART
    }

    /// Returns how far a text extends along a direction.
    fn depth_of(&self, text: &str, direction: &Dots) -> f64 {
        Dots::new(self.lettering.width_of(text) as f64, self.character().y).dot(&direction.abs())
    }

    fn character(&self) -> Dots {
        Dots::from(self.lettering.character.map(|dots| dots as f64))
    }

    fn project(&self, position: &Vec3) -> Option<ScreenPoint> {
        let in_camera = self.pose.world_to_camera().apply(Point::new(*position));
        let is_ahead = in_camera.z > self.projector.near;
        is_ahead.then(|| self.projector.divide(self.projector.to_clip.apply(in_camera)))
    }

    fn on_frame(&self, position: &Vec3) -> Option<Dots> {
        self.project(position).map(|point| Dots::new(point.x, point.y))
    }

    /// Returns the position at the same depth that is `offset` away on the frame. It stops at the
    /// edge of the frame.
    fn moved(&self, position: &Vec3, offset: Dots) -> Option<Vec3> {
        let viewport = self.projector.viewport;
        let from = self.project(position).filter(|point| viewport.contains(point))?;
        let to = ScreenPoint {
            x: (from.x + offset.x).clamp(0.5, viewport.width as f64 - 0.5),
            y: (from.y + offset.y).clamp(0.5, viewport.height as f64 - 0.5),
            ..from
        };
        Some(*self.pose.camera_to_world(self.projector.unproject(to)))
    }
}

/// Writes a multiple of `step` with the digits that tell it from the next.
fn tick_text(value: f64, step: f64) -> String {
    let plain = rounded(value, step, 1);
    if PLAIN_STEPS.contains(&step) || value == 0.0 {
        return plain;
    }
    let decimals = (value.abs().log10().floor() - step.log10().floor()).max(0.0) as usize;
    let with_exponent = format!("{value:.decimals$e}");
    if with_exponent.len() < plain.len() { with_exponent } else { plain }
}
