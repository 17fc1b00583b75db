//! Outlines found on the frame: where the depth jumps, or the surface turns sharply between two
//! flat stretches. They complete the creases, which are drawn as exact lines before this runs.
//!
//! The nearer of two dots either side of a jump is lit, so a curve is one dot wide. Faint evidence
//! counts only where it joins strong evidence, and what is left too short is dropped as a speck.

use super::RenderRequest;
use super::bands::map_bands;
use super::depth::DepthBuffer;
use super::facet::Facet;
use super::frame::{Canvas, Mark, Slope};
use super::shade::{Normal, Outlined};
use crate::camera::{Projector, Viewport};
use std::mem::replace;

/// The least jump in depth that is faint evidence of an outline. It is in line widths, beyond what
/// the slopes on either side explain.
const FAINT_JUMP: f32 = 0.9;
/// The least jump in depth that is strong evidence, measured in the same way.
const STRONG_JUMP: f32 = 3.0;
/// The steepest slope that may explain a jump, in dots of depth for each dot. It is limited because
/// a surface falls away steeply just before its silhouette.
const STEEPEST_RIM: f32 = 2.0;
/// The cosine of 38°. A fold turns by more than that angle, between two flat stretches.
const FOLD_COSINE: f32 = 0.788;
/// The cosine of 14°. A flat stretch turns by less than that angle.
const FLAT_COSINE: f32 = 0.97;
/// The length of the shortest curve that is kept, in line widths.
const SHORTEST_CURVE: f32 = 6.0;
/// The distance, in dots, within which a curve's dots decide its slope.
const SLOPE_REACH: usize = 2;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    #[default]
    None,
    Faint,
    Strong,
    /// An edge against the background. It is never dropped, so a distant object does not vanish.
    Skyline,
    /// A dot that has been accepted as part of an outline.
    Kept,
}

#[derive(Default)]
pub struct Contours {
    evidence: Vec<Evidence>,
    curve: Vec<usize>,
    kept: Vec<usize>,
}

impl Contours {
    pub fn draw(
        &mut self,
        request: &RenderRequest,
        outlined: &Outlined,
        depth: &DepthBuffer,
        canvas: &mut Canvas,
    ) {
        let projector = &request.projector;
        let viewport = &projector.viewport;
        self.evidence.resize(viewport.dots(), Evidence::None);
        let detector =
            Detector { projector, line_width: request.line_width, outlined, depth, canvas };
        map_bands(&mut self.evidence, |first, band| {
            band.fill(Evidence::None);
            let before = |end: usize| outlined.covered.partition_point(|index| *index < end);
            for &index in &outlined.covered[before(first)..before(first + band.len())] {
                if !detector.is_smooth(index) {
                    band[index - first] = detector.evidence(index);
                }
            }
        });
        self.kept.clear();
        for &index in &outlined.covered {
            if matches!(self.evidence[index], Evidence::Strong | Evidence::Skyline) {
                self.follow(viewport, index, (SHORTEST_CURVE * request.line_width) as usize);
            }
        }
        for &index in &self.kept {
            if self.is_elbow(viewport, index) {
                self.evidence[index] = Evidence::None;
            }
        }
        for &index in &self.kept {
            if let (Evidence::Kept, Some(facet)) = (self.evidence[index], depth.facet(index)) {
                let mark = Mark::Contour(self.slope(viewport, index));
                canvas.plot(index, facet.dot(projector, index, depth.nearness[index], mark));
            }
        }
    }

    /// Gathers everything connected to `start`, and keeps or drops it whole.
    fn follow(&mut self, viewport: &Viewport, start: usize, shortest: usize) {
        self.curve.clear();
        self.curve.push(start);
        let mut strongest = replace(&mut self.evidence[start], Evidence::Kept);
        let mut next = 0;
        while let Some(&index) = self.curve.get(next) {
            for other in viewport.around(index, 1) {
                let evidence = &mut self.evidence[other.index];
                if !matches!(evidence, Evidence::None | Evidence::Kept) {
                    strongest = strongest.max(replace(evidence, Evidence::Kept));
                    self.curve.push(other.index);
                }
            }
            next += 1;
        }
        if strongest == Evidence::Skyline || self.curve.len() >= shortest {
            self.kept.extend(&self.curve);
        } else {
            for &index in &self.curve {
                self.evidence[index] = Evidence::None;
            }
        }
    }

    /// Returns whether a dot only squares off a diagonal step, which makes a curve look two dots
    /// wide.
    fn is_elbow(&self, viewport: &Viewport, index: usize) -> bool {
        let mut lit = [[false; 3]; 3];
        for other in viewport.around(index, 1) {
            lit[(other.across + 1) as usize][(other.down + 1) as usize] =
                self.evidence[other.index] == Evidence::Kept;
        }
        [(0, 0), (0, 2), (2, 0), (2, 2)].into_iter().any(|(x, y)| {
            let has_both_arms = lit[x][1] && lit[1][y];
            has_both_arms && !lit[2 - x][1] && !lit[1][2 - y] && !lit[2 - x][2 - y]
        })
    }

    /// Returns the main axis of the outline's dots nearby. Doubling the angles makes opposites
    /// agree.
    fn slope(&self, viewport: &Viewport, index: usize) -> Slope {
        let mut doubled_cos = 0;
        let mut doubled_sin = 0;
        for other in viewport.around(index, SLOPE_REACH) {
            if self.evidence[other.index] == Evidence::Kept {
                doubled_cos += other.across * other.across - other.down * other.down;
                doubled_sin += 2 * other.across * other.down;
            }
        }
        let angle = (doubled_sin as f32).atan2(doubled_cos as f32) / 2.0;
        let (down, across) = angle.sin_cos();
        Slope::of_step(across, down)
    }
}

/// A reader of the signs of an outline in the buffers.
struct Detector<'a> {
    projector: &'a Projector,
    line_width: f32,
    outlined: &'a Outlined,
    depth: &'a DepthBuffer,
    canvas: &'a Canvas,
}

/// One of the four ways from a dot to a neighbour.
#[derive(Clone, Copy)]
struct Direction {
    /// The axis of the step: 0 is across and 1 is down.
    axis: usize,
    sign: isize,
}

impl Detector<'_> {
    /// Returns whether nothing around a dot jumps or turns. This quick test spares most dots the
    /// slower ones.
    #[inline]
    fn is_smooth(&self, index: usize) -> bool {
        let width = self.projector.viewport.width;
        let nearness = self.depth.nearness[index];
        let lowest = nearness - FAINT_JUMP * self.projector.nearness_per_dot(nearness);
        let agrees = |next: usize| {
            self.depth.nearness.get(next).is_some_and(|other| *other >= lowest)
                && self.cosine(index, next) >= FOLD_COSINE
        };
        agrees(index.wrapping_sub(1))
            && agrees(index + 1)
            && agrees(index.wrapping_sub(width))
            && agrees(index + width)
    }

    /// Returns the strongest sign that an outline passes between a dot and one of its four
    /// neighbours, on this dot's side.
    fn evidence(&self, index: usize) -> Evidence {
        let Some(facet) = self.depth.facet(index) else { return Evidence::None };
        if self.has_crease(index, facet) {
            return Evidence::None;
        }
        let towards = |axis, sign| self.evidence_towards(index, facet, Direction { axis, sign });
        towards(0, -1).max(towards(0, 1)).max(towards(1, -1)).max(towards(1, 1))
    }

    #[inline]
    fn evidence_towards(&self, index: usize, facet: &Facet, direction: Direction) -> Evidence {
        let step = |count: isize| self.step(index, direction, count);
        // A crease along the outline has lit one dot of the pair already.
        let Some(next) = step(1).filter(|next| !self.has_crease(*next, facet)) else {
            return Evidence::None;
        };
        let Some(beyond) = self.depth.facet(next) else { return Evidence::Skyline };

        let per_dot = self.projector.nearness_per_dot(self.depth.nearness[index]);
        let drop = self.depth.nearness[index] - self.depth.nearness[next];
        if drop > FAINT_JUMP * per_dot {
            let fall = |facet: &Facet| -facet.gradient[direction.axis] * direction.sign as f32;
            let explained = fall(beyond).max(fall(facet).min(STEEPEST_RIM * per_dot)).max(0.0);
            let jump = (drop - explained) / per_dot;
            if jump > STRONG_JUMP * self.line_width {
                return Evidence::Strong;
            }
            if jump > FAINT_JUMP * self.line_width {
                return Evidence::Faint;
            }
        }
        let is_behind_a_jump = -drop >= STEEPEST_RIM * per_dot;
        if is_behind_a_jump {
            return Evidence::None;
        }
        // Where this surface runs into one that is drawn by its edges, no edge marks the meeting.
        let is_marked =
            self.canvas.dots[index].mark.is_solid() || self.canvas.dots[next].mark.is_solid();
        let meets_another =
            beyond.part() != facet.part() && self.outlined.samples[next].normal == Normal::zeros();
        // A fold has no nearer side, so the dot to its left or above it takes it.
        let is_flat = |dot: usize, other: Option<usize>| {
            other.is_some_and(|other| self.cosine(dot, other) > FLAT_COSINE)
        };
        let is_fold = direction.sign > 0
            && self.cosine(index, next) < FOLD_COSINE
            && is_flat(index, step(-1))
            && is_flat(next, step(2));
        if meets_another && !is_marked || is_fold { Evidence::Strong } else { Evidence::None }
    }

    /// Returns the dot `count` steps away, if that is on the frame.
    #[inline]
    fn step(&self, index: usize, direction: Direction, count: isize) -> Option<usize> {
        let Viewport { width, height, .. } = self.projector.viewport;
        let distance = direction.sign * count;
        if direction.axis == 0 {
            let column = (index as u32 % width as u32) as usize;
            (column.wrapping_add_signed(distance) < width)
                .then(|| index.wrapping_add_signed(distance))
        } else {
            Some(index.wrapping_add_signed(distance * width as isize))
                .filter(|other| *other < width * height)
        }
    }

    #[inline]
    fn has_crease(&self, index: usize, facet: &Facet) -> bool {
        let dot = &self.canvas.dots[index];
        matches!(dot.mark, Mark::Line(_)) && dot.part == facet.part()
    }

    /// Returns the cosine of the angle between the surface's normals at two dots.
    #[inline]
    fn cosine(&self, a: usize, b: usize) -> f32 {
        self.outlined.samples[a].normal.dot(&self.outlined.samples[b].normal)
    }
}
