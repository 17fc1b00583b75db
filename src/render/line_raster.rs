//! A line on the frame as dots: one for each step along its longer axis, where it passes that
//! step's middle, unless a face hides it there.

use super::facet::RasterPoint;
use super::frame::{Canvas, Dot, Mark, PartIndex, Slope, Stroke};
use super::occluders::Occluders;
use super::paint::{Paint, share_in_space};
use super::{Finish, RenderRequest};
use crate::camera::Projector;
use crate::scene::Origin;
use crate::space::ScreenPoint;
use std::ops::Range;

/// The length of the shortest piece of a line that is kept, in dots. A hidden line shows for an
/// instant where it meets a visible corner, and a shorter piece is taken for that.
const SHORTEST_STROKE: f64 = 1.5;

/// A faint line lights one dot in this many, so that it is faint with no colour too.
const DOTTED_STRIDE: usize = 3;

#[derive(Clone, Copy)]
pub struct LineEnd {
    pub position: ScreenPoint,
    pub paint: Paint,
}

pub struct LineRasterizer<'a> {
    projector: Projector,
    occluders: Occluders<'a>,
    canvas: &'a mut Canvas,
    part: PartIndex,
    keeps_strokes: bool,
    is_dotted: bool,
}

/// A line, and how far along it the drawing is. Places on it are shares of its length on the frame.
struct Walk {
    from: LineEnd,
    to: LineEnd,
    /// The line's slope, which is worked out only once a dot of the line shows.
    slope: Option<Slope>,
    /// The stretch that has been visible so far, if strokes are kept.
    visible: Option<Range<f64>>,
}

impl Walk {
    #[inline(always)]
    fn at(&self, share: f64) -> ScreenPoint {
        let from = self.from.position;
        let to = self.to.position;
        if share == 1.0 {
            // Rounding must not move an end to another dot.
            return to;
        }
        ScreenPoint {
            x: from.x + (to.x - from.x) * share,
            y: from.y + (to.y - from.y) * share,
            nearness: from.nearness + (to.nearness - from.nearness) * share,
        }
    }

    /// Returns the step from one end to the other, across and down.
    #[inline]
    fn step(&self) -> [f64; 2] {
        [self.to.position.x - self.from.position.x, self.to.position.y - self.from.position.y]
    }
}

impl<'a> LineRasterizer<'a> {
    pub fn new(
        request: &RenderRequest,
        occluders: Occluders<'a>,
        canvas: &'a mut Canvas,
        part: PartIndex,
    ) -> Self {
        let is_faint = part
            .among(request.scene, request.guides)
            .is_some_and(|it| it.origin == Origin::Outline);
        let is_of_dots = !matches!(request.finish, Finish::Image { .. });
        Self {
            is_dotted: is_faint && is_of_dots && !request.keeps_strokes,
            projector: request.projector,
            occluders,
            canvas,
            part,
            keeps_strokes: request.keeps_strokes,
        }
    }

    /// Draws a line. Its ends must be on the frame, or on the frame's border.
    pub fn draw(&mut self, [mut from, mut to]: [LineEnd; 2]) {
        let is_steep =
            (to.position.y - from.position.y).abs() > (to.position.x - from.position.x).abs();
        let major = |point: ScreenPoint| if is_steep { point.y } else { point.x };
        let minor = |point: ScreenPoint| if is_steep { point.x } else { point.y };
        if major(to.position) < major(from.position) {
            std::mem::swap(&mut from, &mut to);
        }
        let viewport = self.projector.viewport;
        let first = major(from.position) as usize;
        let last = (major(to.position) as usize).min(if is_steep {
            viewport.height
        } else {
            viewport.width
        });
        let mut walk = Walk { from, to, slope: None, visible: None };

        if self.is_dotted {
            let length = major(to.position) - major(from.position);
            let steps = (first.next_multiple_of(DOTTED_STRIDE)..=last).step_by(DOTTED_STRIDE);
            let shares = steps.map(|step| (step as f64 + 0.5 - major(from.position)) / length);
            for share in shares.filter(|share| (0.0..=1.0).contains(share)) {
                let is_free = !self.occluders.fill_the_cell_of(walk.at(share).into());
                self.visit(&mut walk, share, is_free);
            }
            return;
        }
        // The ends light their own dots. Their steps get a second dot only to close a gap.
        self.visit(&mut walk, 0.0, true);
        if last > first {
            let length = major(to.position) - major(from.position);
            let middle_of = |step: usize| (step as f64 + 0.5 - major(from.position)) / length;
            let lane = |share: f64| {
                (minor(from.position) + (minor(to.position) - minor(from.position)) * share) as i64
            };
            let leaves_gap = |end: f64, next: f64| (lane(end) - lane(next)).abs() > 1;
            let inner = first + 1..last;
            if middle_of(first) > 0.0 {
                let next = inner.clone().next().map_or(1.0, middle_of);
                self.visit(&mut walk, middle_of(first), leaves_gap(0.0, next));
            }
            for step in inner.clone() {
                self.visit(&mut walk, middle_of(step), true);
            }
            if middle_of(last) < 1.0 {
                let next = inner.clone().next_back().map_or(0.0, middle_of);
                self.visit(&mut walk, middle_of(last), leaves_gap(1.0, next));
            }
        }
        self.visit(&mut walk, 1.0, true);
        self.end_stroke(&mut walk);
    }

    /// Tests one place on the line, and lights its dot if it shows and `lights` says so.
    #[inline]
    fn visit(&mut self, walk: &mut Walk, share: f64, lights: bool) {
        let point = walk.at(share);
        let corner = RasterPoint::from(point);
        let viewport = self.projector.viewport;
        let column = point.x as usize;
        let row = point.y as usize;
        let index = (lights && column < viewport.width && row < viewport.height)
            .then(|| row * viewport.width + column);
        let index = index.filter(|index| corner.nearness >= self.canvas.dots[*index].nearness);
        if index.is_none() && !self.keeps_strokes {
            return;
        }
        if self.occluders.hide(&self.projector, corner) {
            self.end_stroke(walk);
            return;
        }
        if let Some(index) = index {
            let dot = self.dot(walk, share);
            self.canvas.plot(index, dot);
        }
        if self.keeps_strokes {
            walk.visible.get_or_insert(share..share).end = share;
        }
    }

    #[inline]
    fn dot(&self, walk: &mut Walk, share: f64) -> Dot {
        let [across, down] = walk.step();
        let slope = *walk.slope.get_or_insert_with(|| Slope::of_step(across as f32, down as f32));
        let mut paint = walk.from.paint;
        if paint != walk.to.paint {
            let ends = [walk.from.position.nearness as f32, walk.to.position.nearness as f32];
            paint = paint.mixed(
                walk.to.paint,
                share_in_space(share as f32, ends, self.projector.is_perspective),
            );
        }
        Dot::unlit(walk.at(share).nearness as f32, paint, self.part, Mark::Line(slope))
    }

    #[inline]
    fn end_stroke(&mut self, walk: &mut Walk) {
        if let Some(visible) = walk.visible.take() {
            self.keep_stroke(walk, visible);
        }
    }

    #[cold]
    fn keep_stroke(&mut self, walk: &mut Walk, visible: Range<f64>) {
        let [across, down] = walk.step();
        let share = visible.end - visible.start;
        if share < 1.0 && share * across.hypot(down) < SHORTEST_STROKE {
            return;
        }
        let shares = [visible.start, visible.end];
        let ends = shares.map(|share| walk.at(share)).map(|point| [point.x as f32, point.y as f32]);
        let dots = shares.map(|share| self.dot(walk, share));
        self.canvas.strokes.push(Stroke { ends, dots });
    }
}
