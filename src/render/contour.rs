//! Outlines found on the frame: where the depth jumps, or the surface turns sharply between two
//! flat stretches. They complete the creases, which are drawn as exact lines before this runs.
//!
//! Of two dots either side of a jump, the nearer is lit, so a curve is one dot wide. Faint evidence
//! counts only where it joins strong evidence, and what is left too short is dropped as a speck.

use super::Shot;
use super::depth::DepthBuffer;
use super::frame::{Canvas, Dot, Mark, around};
use super::shade::{Normal, Surface, centre};
use crate::camera::Viewport;

/// Jumps in depth, in dots, beyond what the slopes on either side explain.
const FAINT_JUMP: f32 = 0.9;
const STRONG_JUMP: f32 = 3.0;
/// A surface falls away steeply just before its silhouette. Only this much of that is believed.
const STEEPEST_RIM: f32 = 2.0;
/// A fold turns by more than 38°, between stretches that turn by less than 14°.
const FOLD_COSINE: f32 = 0.788;
const FLAT_COSINE: f32 = 0.97;
const SHORTEST_CURVE: f32 = 6.0;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    #[default]
    None,
    Faint,
    Strong,
    /// Against the background. Never dropped, so a distant object does not vanish.
    Skyline,
    /// Accepted as part of an outline.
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
        shot: &Shot,
        surface: &Surface,
        depth: &DepthBuffer,
        canvas: &mut Canvas,
    ) {
        let viewport = &shot.projector.viewport;
        self.evidence.clear();
        self.evidence.resize(canvas.dots.len(), Evidence::None);
        for &index in
            surface.covered.iter().filter(|index| !is_smooth(shot, surface, depth, **index))
        {
            self.evidence[index] = weigh(shot, surface, depth, canvas, index);
        }
        self.kept.clear();
        for &index in &surface.covered {
            if matches!(self.evidence[index], Evidence::Strong | Evidence::Skyline) {
                self.follow(viewport, index, (SHORTEST_CURVE * shot.grain) as usize);
            }
        }
        for &index in &self.kept {
            if self.is_elbow(viewport, index) {
                self.evidence[index] = Evidence::None;
            }
        }
        for &index in self.kept.iter().filter(|index| self.evidence[**index] == Evidence::Kept) {
            let Some(facet) = depth.facet(index) else { continue };
            let [x, y] = centre(index, viewport.width);
            let mark = Mark::Contour(self.direction(viewport, index));
            canvas.plot(
                index,
                Dot {
                    nearness: depth.nearness[index],
                    ink: facet.ink_at(x, y),
                    part: facet.part,
                    mark,
                },
            );
        }
    }

    /// Gathers everything connected to `start`, and keeps or drops it whole.
    fn follow(&mut self, viewport: &Viewport, start: usize, shortest: usize) {
        self.curve.clear();
        self.curve.push(start);
        let mut strongest = std::mem::replace(&mut self.evidence[start], Evidence::Kept);
        let mut next = 0;
        while let Some(&index) = self.curve.get(next) {
            for (other, ..) in around(viewport, index, 1) {
                if !matches!(self.evidence[other], Evidence::None | Evidence::Kept) {
                    strongest =
                        strongest.max(std::mem::replace(&mut self.evidence[other], Evidence::Kept));
                    self.curve.push(other);
                }
            }
            next += 1;
        }
        if strongest == Evidence::Skyline || self.curve.len() >= shortest {
            self.kept.extend(&self.curve);
        } else {
            self.curve.iter().for_each(|index| self.evidence[*index] = Evidence::None);
        }
    }

    /// Whether a dot only squares off a diagonal step, which makes a curve look two dots wide.
    fn is_elbow(&self, viewport: &Viewport, index: usize) -> bool {
        let mut lit = [[false; 3]; 3];
        for (other, dx, dy) in around(viewport, index, 1) {
            lit[(dx + 1) as usize][(dy + 1) as usize] = self.evidence[other] == Evidence::Kept;
        }
        [(0, 0), (0, 2), (2, 0), (2, 2)].into_iter().any(|(x, y)| {
            lit[x][1] && lit[1][y] && !lit[2 - x][1] && !lit[1][2 - y] && !lit[2 - x][2 - y]
        })
    }

    /// The main axis of the outline's dots nearby.
    fn direction(&self, viewport: &Viewport, index: usize) -> u8 {
        let nearby = around(viewport, index, 2)
            .filter(|(other, ..)| self.evidence[*other] == Evidence::Kept);
        let (cos, sin) = nearby
            .fold((0, 0), |(cos, sin), (_, dx, dy)| (cos + dx * dx - dy * dy, sin + 2 * dx * dy));
        let (down, across) = ((sin as f32).atan2(cos as f32) / 2.0).sin_cos();
        Mark::degrees(across, down)
    }
}

/// A quick test that spares most dots the weighing: nothing around them jumps or turns.
#[inline]
fn is_smooth(shot: &Shot, surface: &Surface, depth: &DepthBuffer, index: usize) -> bool {
    let (width, nearness, normal) =
        (shot.projector.viewport.width, depth.nearness[index], surface.samples[index].normal);
    let lowest = nearness - FAINT_JUMP * shot.projector.nearness_per_dot(nearness);
    let agrees = |next: usize| {
        depth.nearness.get(next).is_some_and(|other| *other >= lowest)
            && normal.dot(&surface.samples[next].normal) >= FOLD_COSINE
    };
    agrees(index.wrapping_sub(1))
        && agrees(index + 1)
        && agrees(index.wrapping_sub(width))
        && agrees(index + width)
}

/// The strongest sign that an outline passes between a dot and one of its four neighbours, on this
/// dot's side.
fn weigh(
    shot: &Shot,
    surface: &Surface,
    depth: &DepthBuffer,
    canvas: &Canvas,
    index: usize,
) -> Evidence {
    let Viewport { width, height, .. } = shot.projector.viewport;
    let Some(facet) = depth.facet(index) else { return Evidence::None };
    let has_crease = |index: usize| matches!(canvas.dots[index], Dot { mark: Mark::Line(_), part, .. } if part == facet.part);
    if has_crease(index) {
        return Evidence::None;
    }
    let (place, limits) = ([index % width, index / width], [width, height]);
    let nearness = depth.nearness[index];
    let per_dot = shot.projector.nearness_per_dot(nearness);
    let towards = |axis: usize, sign: isize| {
        let step = |count: isize| {
            let inside = place[axis].wrapping_add_signed(sign * count) < limits[axis];
            inside.then(|| index.wrapping_add_signed(sign * count * [1, width as isize][axis]))
        };
        // A crease along the outline has lit one dot of the pair already.
        let Some(next) = step(1).filter(|next| !has_crease(*next)) else { return Evidence::None };
        let Some(beyond) = depth.facet(next) else { return Evidence::Skyline };
        let drop = nearness - depth.nearness[next];
        if drop > FAINT_JUMP * per_dot {
            let fall = |gradient: [f32; 2]| -gradient[axis] * sign as f32;
            let explained = fall(beyond.gradient)
                .max(fall(facet.gradient).min(STEEPEST_RIM * per_dot))
                .max(0.0);
            match (drop - explained) / per_dot {
                jump if jump > STRONG_JUMP * shot.grain => return Evidence::Strong,
                jump if jump > FAINT_JUMP * shot.grain => return Evidence::Faint,
                _ => {}
            }
        }
        // Where this surface runs into one that is drawn by its edges, no edge marks the meeting.
        let is_marked = canvas.dots[index].mark.is_solid() || canvas.dots[next].mark.is_solid();
        let meets_another =
            beyond.part != facet.part && surface.samples[next].normal == Normal::zeros();
        if meets_another && !is_marked && -drop < STEEPEST_RIM * per_dot {
            return Evidence::Strong;
        }
        // A fold has no nearer side, so the dot to its left or above it takes it.
        let agreement =
            |a: usize, b: usize| surface.samples[a].normal.dot(&surface.samples[b].normal);
        let is_flat = |a: usize, b: Option<usize>| b.is_some_and(|b| agreement(a, b) > FLAT_COSINE);
        let is_fold = sign > 0
            && agreement(index, next) < FOLD_COSINE
            && -drop < STEEPEST_RIM * per_dot
            && is_flat(index, step(-1))
            && is_flat(next, step(2));
        if is_fold { Evidence::Strong } else { Evidence::None }
    };
    towards(0, -1).max(towards(0, 1)).max(towards(1, -1)).max(towards(1, 1))
}
