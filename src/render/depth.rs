//! The depth of faces. Each dot remembers the triangle that is nearest at its centre, so that a line
//! is tested against the real plane at its real position, and needs no bias to show on its own face.

use super::layers::Layer;
use crate::camera::{Projector, Viewport};
use crate::render::Ink;
use crate::space::widen;

/// How far, in dots, rounding may have moved a point across the frame or in depth.
const ROUNDING: f32 = 2e-3;

/// A triangle on the frame: (px, py, nearness) for each corner.
pub type Corners = [[f32; 3]; 3];

#[derive(Clone, Copy, Debug)]
pub struct Facet {
    pub corners: Corners,
    /// The change in nearness for one dot to the right, and one down.
    pub gradient: [f32; 2],
    pub inks: [Ink; 3],
    pub part: u32,
    /// Whether it is drawn by its edges, and so wants no outline or shading.
    pub has_edges: bool,
}

impl Facet {
    #[inline]
    pub fn nearness_at(&self, x: f32, y: f32) -> f32 {
        let [first_x, first_y, first] = self.corners[0];
        first + self.gradient[0] * (x - first_x) + self.gradient[1] * (y - first_y)
    }

    #[inline]
    fn contains(&self, x: f32, y: f32) -> bool {
        let areas = weights(&self.corners, x, y);
        (0..3).all(|corner| {
            let (from, to) = (self.corners[(corner + 1) % 3], self.corners[(corner + 2) % 3]);
            areas[corner]
                >= f64::from(((to[0] - from[0]).abs() + (to[1] - from[1]).abs()) * -ROUNDING / 4.0)
        })
    }

    #[inline]
    pub fn ink_at(&self, x: f32, y: f32) -> Ink {
        if self.inks[0] == self.inks[1] && self.inks[1] == self.inks[2] {
            return self.inks[0];
        }
        let [a, b, c] =
            weights(&self.corners, x, y).map(|area| area.max(0.0) as f32 + f32::MIN_POSITIVE);
        self.inks[0].mixed(self.inks[1], b / (a + b)).mixed(self.inks[2], c / (a + b + c))
    }

    /// Settles a tie in depth by looks alone, so that order cannot matter.
    #[cold]
    fn outranks(&self, other: &Self) -> bool {
        let rank = |facet: &Self| {
            (facet.inks, facet.corners.map(|corner| corner.map(f32::to_bits)), facet.part)
        };
        rank(self) > rank(other)
    }
}

#[derive(Default)]
pub struct DepthBuffer {
    width: usize,
    height: usize,
    /// Negative infinity where there is no face.
    pub nearness: Vec<f32>,
    /// Indices into `facets`, meaningful only where there is a face.
    owners: Vec<u32>,
    facets: Vec<Facet>,
}

impl Layer for DepthBuffer {
    fn reset(&mut self, viewport: &Viewport) {
        (self.width, self.height) = (viewport.width, viewport.height);
        self.nearness.clear();
        self.nearness.resize(self.width * self.height, f32::NEG_INFINITY);
        self.owners.resize(self.width * self.height, 0);
        self.facets.clear();
    }

    fn merge(&mut self, other: &Self) {
        for index in 0..self.nearness.len() {
            if let Some(facet) = other.facet(index) {
                self.offer(index, other.nearness[index], facet, &mut None);
            }
        }
    }
}

impl DepthBuffer {
    #[inline]
    pub fn facet(&self, index: usize) -> Option<&Facet> {
        (self.nearness[index] > f32::NEG_INFINITY)
            .then(|| &self.facets[self.owners[index] as usize])
    }

    /// `stored` is the facet's place in the list, which it gets when it first wins a dot.
    #[inline(always)]
    fn offer(&mut self, index: usize, nearness: f32, facet: &Facet, stored: &mut Option<u32>) {
        let held = self.nearness[index];
        if nearness > held
            || nearness == held && self.facet(index).is_some_and(|other| facet.outranks(other))
        {
            self.nearness[index] = nearness;
            self.owners[index] = *stored.get_or_insert_with(|| {
                self.facets.push(*facet);
                self.facets.len() as u32 - 1
            });
        }
    }

    /// Fills the dots whose centres are in the triangle, or on its border. `looks` is asked for the
    /// corners' colours, and whether it has edges, only if it may show.
    #[inline]
    pub fn fill(&mut self, [a, b, c]: Corners, looks: impl Fn() -> ([Ink; 3], bool), part: u32) {
        let columns = centres_before(least(a[0], b[0], c[0]), self.width)
            ..centres_before(most(a[0], b[0], c[0]), self.width);
        let rows = centres_before(least(a[1], b[1], c[1]), self.height)
            ..centres_before(most(a[1], b[1], c[1]), self.height);
        let (farthest, nearest) = (least(a[2], b[2], c[2]), most(a[2], b[2], c[2]));
        let from_first = |corner: [f32; 3]| widen(corner) - widen(a);
        let normal = from_first(b).cross(&from_first(c));
        // Either winding is drawn. One order for the corners gives "inside" one sign.
        let corners = if normal.z < 0.0 { [a, c, b] } else { [a, b, c] };
        let is_wide = columns.len() > 4;
        let (mut facet, mut stored) = (None, None);
        for row in if normal.z == 0.0 || columns.is_empty() { 0..0 } else { rows } {
            let y = row as f32 + 0.5;
            for column in if is_wide { row_span(&corners, y, &columns) } else { columns.clone() } {
                let (index, x) = (row * self.width + column, column as f32 + 0.5);
                if self.nearness[index] > nearest
                    || !is_wide && weights(&corners, x, y).iter().any(|area| *area < 0.0)
                {
                    continue;
                }
                let facet = facet.get_or_insert_with(|| {
                    let ([first, second, third], has_edges) = looks();
                    let inks = if normal.z < 0.0 {
                        [first, third, second]
                    } else {
                        [first, second, third]
                    };
                    Facet {
                        corners,
                        gradient: [(-normal.x / normal.z) as f32, (-normal.y / normal.z) as f32],
                        inks,
                        part,
                        has_edges,
                    }
                });
                // A sliver's gradient is huge, and so is its rounding.
                let nearness =
                    least(most(facet.nearness_at(x, y), farthest, farthest), nearest, nearest);
                self.offer(index, nearness, facet, &mut stored);
            }
        }
    }

    /// Whether faces hide the point at (x, y) on the frame.
    #[inline]
    pub fn hides(&self, projector: &Projector, x: f32, y: f32, nearness: f32) -> bool {
        if self.facets.is_empty() {
            return false;
        }
        let pair = |at: f32, limit: usize| {
            [((at - 0.5) as usize).min(limit - 1), ((at + 0.5) as usize).min(limit - 1)]
        };
        let ([left, right], [top, bottom]) = (pair(x, self.width), pair(y, self.height));
        let (top, bottom) = (top * self.width, bottom * self.width);
        let around = [top + left, top + right, bottom + left, bottom + right];
        let per_dot = projector.nearness_per_dot(nearness);
        // How far in front of the point a facet's plane is, where 1 is all that rounding could do.
        let lead = |facet: &Facet| {
            let slope = facet.gradient[0].abs() + facet.gradient[1].abs();
            (facet.nearness_at(x, y) - nearness)
                / ((per_dot + slope) * ROUNDING + nearness.abs() * 4.0 * f32::EPSILON)
        };
        let (mut all_in_front, mut on_a_face, mut is_open) = (true, false, true);
        for index in around {
            let Some(facet) = self.facet(index) else {
                all_in_front = false;
                continue;
            };
            is_open = false;
            if lead(facet) >= -1.0 && facet.contains(x, y) {
                if lead(facet) > 1.0 {
                    return true;
                }
                on_a_face = true;
            }
            all_in_front &= self.nearness[index] > nearness + per_dot;
        }
        // The triangle over this point may be too small to hold any dot's centre. Then the surface
        // around it decides.
        let is_at_rim = around.iter().any(|index| self.nearness[*index] < nearness - per_dot);
        if all_in_front || on_a_face || is_open || !is_at_rim {
            return all_in_front && !on_a_face;
        }
        // At a silhouette it may be a sliver or a sharp corner, which holds a centre further off.
        let nearby = super::frame::around(
            &projector.viewport,
            (y as usize).min(self.height - 1) * self.width + (x as usize).min(self.width - 1),
            2,
        );
        nearby
            .filter_map(|(index, ..)| self.facet(index))
            .any(|facet| lead(facet) > 1.0 && facet.contains(x, y))
    }
}

/// For each corner, twice the signed area of the point and the opposite side. Two triangles
/// get exact opposites for their shared side, so no dot falls between them.
#[inline(always)]
fn weights([a, b, c]: &Corners, x: f32, y: f32) -> [f64; 3] {
    let from_point = |corner: &[f32; 3]| {
        (f64::from(corner[0]) - f64::from(x), f64::from(corner[1]) - f64::from(y))
    };
    let (a, b, c) = (from_point(a), from_point(b), from_point(c));
    [b.0 * c.1 - b.1 * c.0, c.0 * a.1 - c.1 * a.0, a.0 * b.1 - a.1 * b.0]
}

// Plain comparisons are one instruction each; `f32::min` pays for its NaN rules.
#[inline(always)]
fn least(a: f32, b: f32, c: f32) -> f32 {
    let first = if a < b { a } else { b };
    if first < c { first } else { c }
}

#[inline(always)]
fn most(a: f32, b: f32, c: f32) -> f32 {
    -least(-a, -b, -c)
}

/// How many of the first `limit` dots on an axis have their centre at or before `position`.
#[inline]
pub fn centres_before(position: f32, limit: usize) -> usize {
    ((position + 0.5) as u32 as usize).min(limit)
}

/// The columns whose centres at height `y` are inside a triangle of positive area.
fn row_span(corners: &Corners, y: f32, columns: &std::ops::Range<usize>) -> std::ops::Range<usize> {
    let (mut left, mut right) = (columns.start as f64, columns.end as f64);
    for from in 0..3 {
        let (from, to) = (widen(corners[from]), widen(corners[(from + 1) % 3]));
        let crossing = from.x + (to.x - from.x) * (f64::from(y) - from.y) / (to.y - from.y);
        // A hair of overlap leaves no crack between neighbours.
        if to.y > from.y {
            right = right.min(crossing + 1e-9);
        } else if to.y < from.y {
            left = left.max(crossing - 1e-9);
        }
    }
    (left + 0.5) as usize..(right + 0.5) as usize
}
