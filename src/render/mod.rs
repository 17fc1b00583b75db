//! The one path from parts to dots: transform, clipping and the depth test.
//!
//! Interactive, printed and exported frames differ only in what becomes of the [`Frame`].

mod clip;
mod contour;
mod depth;
mod eye_dome;
mod faces;
mod frame;
mod ink;
mod layers;
mod lines;
mod marker;
mod pick;
mod plan;
mod points;
mod shade;
#[cfg(test)]
mod tests;

pub use frame::{Dot, Frame, Mark, OVERLAY, PlacedLabel};
pub use ink::Ink;
pub use marker::draw_axis_marker;
pub use pick::pick;

use crate::camera::{Pose, Projector};
use crate::scene::{Part, Style};
use depth::DepthBuffer;
use frame::Canvas;
use layers::Layers;
use std::sync::atomic::{AtomicBool, Ordering};

/// Everything that decides one eye's picture.
#[derive(Clone, Copy)]
pub struct Shot<'a> {
    pub parts: &'a [Part],
    /// Drawn as well, and numbered after `parts`.
    pub ground: Option<&'a Part>,
    pub pose: Pose,
    pub projector: Projector,
    pub style: Style,
    /// How many dots wide the finest mark is that the output can show: 1 for braille.
    pub grain: f32,
    pub quality: Quality<'a>,
}

#[derive(Clone, Copy)]
pub enum Quality<'a> {
    Exact,
    /// Exact, but given up half done if the flag is raised.
    Interruptible(&'a AtomicBool),
    /// Exact, with every visible line also kept as a stroke.
    Traced,
    /// With no more detail than the frame can show, so that the cost follows the screen.
    Moving,
}

impl Shot<'_> {
    pub fn part(&self, number: u32) -> &Part {
        self.parts.get(number as usize).or(self.ground).expect("dots name only the shot's parts")
    }

    fn is_interrupted(&self) -> bool {
        matches!(self.quality, Quality::Interruptible(flag) if flag.load(Ordering::Relaxed))
    }
}

/// Keeps its buffers from one frame to the next.
#[derive(Default)]
pub struct Renderer {
    plan: plan::Plan,
    depth: Layers<DepthBuffer>,
    strokes: Layers<Canvas>,
    points: Layers<Canvas>,
    projected: Vec<faces::Projected>,
    surface: shade::Surface,
    contours: contour::Contours,
    eye_dome: eye_dome::EyeDome,
    labels: Vec<PlacedLabel>,
}

impl Renderer {
    pub fn render(&mut self, shot: &Shot) {
        let plan = self.plan.make(shot);
        let depth = faces::fill(shot, plan, &mut self.depth, &mut self.projected);
        let canvas = lines::draw(shot, plan, depth, &mut self.strokes);
        if plan.has_outlines {
            let surface = self.surface.sample(shot, plan, depth);
            self.contours.draw(shot, surface, depth, canvas);
            surface.shade(shot, depth, canvas);
        }
        if plan.points > 0 {
            let splats = points::draw(shot, plan, depth, &mut self.points);
            self.eye_dome.resolve(shot, plan, splats, canvas);
        }
        points::place_labels(shot, plan, depth, &mut self.labels);
    }

    /// Whether the last picture, drawn as moving, lacks some of the exact one's detail.
    pub fn was_rough(&self) -> bool {
        self.plan.is_rough
    }

    /// The last picture, which `projector` drew.
    pub fn frame(&self, projector: Projector) -> Frame<'_> {
        let Canvas { dots, strokes, .. } = &self.strokes.merged;
        Frame { projector, dots, labels: &self.labels, strokes }
    }
}
