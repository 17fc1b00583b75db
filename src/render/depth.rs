//! The depth of faces. Each dot remembers the triangle that is nearest at its centre, so that a line
//! is tested against the real plane at its real position, and needs no bias to show on its own face.

use super::layers::Layer;
use crate::camera::{Projector, Viewport};
use crate::scene::Ink;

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
}

impl Facet {
    #[inline]
    pub fn nearness_at(&self, x: f32, y: f32) -> f32 {
        let [first_x, first_y, first] = self.corners[0];
        first + self.gradient[0] * (x - first_x) + self.gradient[1] * (y - first_y)
    }

    /// For each corner, twice the signed area of the point and the opposite side, and that side's
    /// rough length.
    #[inline]
    fn weights(&self, x: f32, y: f32) -> [(f64, f64); 3] {
        [(1, 2), (2, 0), (0, 1)].map(|(from, to)| {
            let ([from_x, from_y, _], [to_x, to_y, _]) =
                (self.corners[from].map(f64::from), self.corners[to].map(f64::from));
            let (across, down) = (to_x - from_x, to_y - from_y);
            (
                across * (f64::from(y) - from_y) - down * (f64::from(x) - from_x),
                across.abs() + down.abs(),
            )
        })
    }

    #[inline]
    fn contains(&self, x: f32, y: f32) -> bool {
        self.weights(x, y).iter().all(|(area, length)| *area >= -length * f64::from(ROUNDING) / 4.0)
    }

    pub fn ink_at(&self, x: f32, y: f32) -> Ink {
        if self.inks[0] == self.inks[1] && self.inks[1] == self.inks[2] {
            return self.inks[0];
        }
        let [a, b, c] =
            self.weights(x, y).map(|(area, _)| area.max(0.0) as f32 + f32::MIN_POSITIVE);
        self.inks[0].mixed(self.inks[1], b / (a + b)).mixed(self.inks[2], c / (a + b + c))
    }

    /// Settles a tie in depth by looks alone, so that order cannot matter.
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
    #[inline]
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

    /// Fills the dots whose centres are in the triangle, or on its border.
    #[inline]
    pub fn fill(&mut self, mut corners: Corners, mut inks: [Ink; 3], part: u32) {
        let span = |axis: usize, limit: usize| {
            let [a, b, c] = corners.map(|corner| centres_before(corner[axis], limit));
            a.min(b).min(c)..a.max(b).max(c)
        };
        let (columns, rows) = (span(0, self.width), span(1, self.height));
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        let from_first = |corners: &Corners| {
            [1, 2].map(|corner| {
                [0, 1, 2].map(|axis| f64::from(corners[corner][axis]) - f64::from(corners[0][axis]))
            })
        };
        let [u, v] = from_first(&corners);
        let area = u[0] * v[1] - u[1] * v[0];
        if area == 0.0 {
            return;
        }
        // Either winding is drawn. One order for the corners gives "inside" one sign.
        if area < 0.0 {
            corners.swap(1, 2);
            inks.swap(1, 2);
        }
        let gradient = [
            ((u[2] * v[1] - v[2] * u[1]) / area) as f32,
            ((v[2] * u[0] - u[2] * v[0]) / area) as f32,
        ];
        let facet = Facet { corners, gradient, inks, part };
        let [a, b, c] = corners.map(|corner| corner[2]);
        let (farthest, nearest) = (a.min(b).min(c), a.max(b).max(c));
        let mut stored = None;
        for row in rows {
            let y = row as f32 + 0.5;
            let inside =
                if columns.len() > 4 { row_span(&corners, y, &columns) } else { columns.clone() };
            for column in inside {
                let x = column as f32 + 0.5;
                if columns.len() > 4 || facet.weights(x, y).iter().all(|(area, _)| *area >= 0.0) {
                    // A sliver's gradient is huge, and so is its rounding.
                    let nearness = facet.nearness_at(x, y).max(farthest).min(nearest);
                    self.offer(row * self.width + column, nearness, &facet, &mut stored);
                }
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
        let around = [(left, top), (right, top), (left, bottom), (right, bottom)]
            .map(|(x, y)| y * self.width + x);
        let per_dot = projector.nearness_per_dot(nearness);
        let (mut all_in_front, mut on_a_face) = (true, false);
        for index in around {
            let Some(facet) = self.facet(index) else {
                all_in_front = false;
                continue;
            };
            let slope = facet.gradient[0].abs() + facet.gradient[1].abs();
            let slack = (per_dot + slope) * ROUNDING + nearness.abs() * 4.0 * f32::EPSILON;
            let lead = facet.nearness_at(x, y) - nearness;
            if lead >= -slack && facet.contains(x, y) {
                if lead > slack {
                    return true;
                }
                on_a_face = true;
            }
            all_in_front &= self.nearness[index] > nearness + per_dot;
        }
        // The triangle over this point may be too small to hold any dot's centre. Then the surface
        // around it decides.
        all_in_front && !on_a_face
    }
}

/// How many of the first `limit` dots on an axis have their centre at or before `position`.
#[inline]
pub fn centres_before(position: f32, limit: usize) -> usize {
    (position + 0.5).max(0.0).min(limit as f32) as u32 as usize
}

/// The columns whose centres at height `y` are inside a triangle of positive area.
fn row_span(corners: &Corners, y: f32, columns: &std::ops::Range<usize>) -> std::ops::Range<usize> {
    let (mut left, mut right) = (columns.start as f64, columns.end as f64);
    for from in 0..3 {
        let ([from_x, from_y, _], [to_x, to_y, _]) =
            (corners[from].map(f64::from), corners[(from + 1) % 3].map(f64::from));
        let crossing = from_x + (to_x - from_x) * (f64::from(y) - from_y) / (to_y - from_y);
        // A hair of overlap leaves no crack between neighbours.
        if to_y > from_y {
            right = right.min(crossing + 1e-9);
        } else if to_y < from_y {
            left = left.max(crossing - 1e-9);
        }
    }
    (left + 0.5) as usize..(right + 0.5) as usize
}
