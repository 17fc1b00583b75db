//! The depth of faces. Each dot remembers the triangle that is nearest at its centre, so that a line
//! is tested against the real plane at its real position, and needs no bias to show on its own face.

use super::facet::{
    Facet, FacetAttributes, LANES, ROUNDING, RasterPoint, centres_inside, centres_unbeaten,
};
use super::layers::Layer;
use super::min_max::{least, most};
use super::tiles::Tiles;
use crate::camera::{Projector, Viewport};
use crate::space::simd;
use fearless_simd::{Simd, dispatch};
use std::ops::Range;

/// The distance, in dots, to search for the sliver or the sharp corner that hides a point at a
/// silhouette.
const SLIVER_REACH: usize = 2;
/// The facets are first compacted once there is one for this many dots.
const DOTS_A_FACET: usize = 4;
/// The fewest facets that are worth compacting.
const FEWEST_COMPACTED: usize = 1 << 16;
/// The tiles are made again once the triangles' boxes have covered the frame this many times.
const COVERINGS_A_TILING: usize = 6;
/// Buffers are merged in stretches of this many dots, so that a tie slows only one.
const DOTS_A_MERGE: usize = 256;

#[derive(Default)]
pub struct DepthBuffer {
    width: usize,
    height: usize,
    /// The nearness at each dot, which is negative infinity where there is no face.
    pub nearness: Vec<f32>,
    /// Each dot's index into `facets`, which is meaningful only where there is a face.
    owners: Vec<u32>,
    facets: Vec<Facet>,
    /// The most facets that are kept before the ones that no longer show are dropped.
    most_facets: usize,
    /// The least nearness in each tile, some time ago. There are none until faces lie many deep.
    tiles: Tiles,
    dots_since_tiling: usize,
}

impl Layer for DepthBuffer {
    fn reset(&mut self, viewport: &Viewport) {
        self.width = viewport.width;
        self.height = viewport.height;
        self.nearness.clear();
        self.nearness.resize(viewport.dots(), f32::NEG_INFINITY);
        self.owners.resize(viewport.dots(), 0);
        self.facets.clear();
        self.tiles = Tiles::default();
        self.dots_since_tiling = 0;
        self.most_facets = (viewport.dots() / DOTS_A_FACET).max(FEWEST_COMPACTED);
    }

    fn merge(&mut self, other: &Self) {
        let first = self.facets.len() as u32;
        self.facets.extend(&other.facets);
        let level = simd::level();
        for start in (0..self.nearness.len()).step_by(DOTS_A_MERGE) {
            let dots = start..self.nearness.len().min(start + DOTS_A_MERGE);
            if !dispatch!(level, _simd => self.take_nearer(other, first, dots.clone())) {
                continue;
            }
            for index in dots {
                if let Some(owner) = other.owner(index) {
                    let mut stored = Some(first + owner as u32);
                    self.offer(index, other.nearness[index], &other.facets[owner], &mut stored);
                }
            }
        }
    }
}

impl DepthBuffer {
    /// Takes the dots where `other` is nearer, whose facets are stored here from `first` on. If the
    /// buffers tie anywhere, it takes no dot and returns true. Its loops have no branches, so that
    /// they are vectorised.
    #[inline(always)]
    fn take_nearer(&mut self, other: &Self, first: u32, dots: Range<usize>) -> bool {
        let held = &mut self.nearness[dots.clone()];
        let offered = &other.nearness[dots.clone()];
        let is_a_tie =
            |(held, offered): (&f32, &f32)| (held == offered) & (*offered > f32::NEG_INFINITY);
        if held.iter().zip(offered).map(is_a_tie).fold(false, |any, is_tie| any | is_tie) {
            return true;
        }
        let owners = self.owners[dots.clone()].iter_mut().zip(&other.owners[dots]);
        for ((held, offered), (owner, other_owner)) in held.iter_mut().zip(offered).zip(owners) {
            *owner = if *offered > *held { first.wrapping_add(*other_owner) } else { *owner };
            *held = most(*offered, *held);
        }
        false
    }

    #[inline]
    pub fn facet(&self, index: usize) -> Option<&Facet> {
        let has_face = self.nearness[index] > f32::NEG_INFINITY;
        has_face.then(|| &self.facets[self.owners[index] as usize])
    }

    /// Does what keeps the buffer quick and small. It is called between runs of triangles.
    pub fn tidy(&mut self) {
        if self.dots_since_tiling > COVERINGS_A_TILING * self.nearness.len() {
            self.tiles = Tiles::of(&self.nearness, self.width, Tiles::wide_side(self.width));
            self.dots_since_tiling = 0;
        }
        self.compact();
    }

    /// Drops the facets that no longer show, if there are many. Otherwise memory would grow with how
    /// many faces lie one behind another.
    fn compact(&mut self) {
        const UNSEEN: u32 = u32::MAX;
        if self.facets.len() <= self.most_facets {
            return;
        }
        let mut kept = Vec::new();
        let mut new_places = vec![UNSEEN; self.facets.len()];
        for index in 0..self.owners.len() {
            let Some(owner) = self.owner(index) else { continue };
            if new_places[owner] == UNSEEN {
                new_places[owner] = kept.len() as u32;
                kept.push(self.facets[owner]);
            }
            self.owners[index] = new_places[owner];
        }
        self.most_facets = self.most_facets.max(2 * kept.len());
        self.facets.clear();
        self.facets.extend(kept);
    }

    /// Returns the triangles that show, and some that were the nearest somewhere when they were
    /// drawn.
    pub fn facets(&self) -> &[Facet] {
        &self.facets
    }

    /// Returns the index in [`Self::facets`] of the facet that shows at a dot.
    #[inline]
    pub fn owner(&self, index: usize) -> Option<usize> {
        (self.nearness[index] > f32::NEG_INFINITY).then(|| self.owners[index] as usize)
    }

    /// Fills the dots whose centres are in the triangle, or on its border. `attributes` is asked
    /// only if the triangle may show. `is_cut_out` takes a column and a row.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        [a, b, c]: [RasterPoint; 3],
        attributes: impl Fn() -> FacetAttributes,
        is_cut_out: impl Fn(usize, usize) -> bool,
    ) {
        let columns = centres_within(a.x, b.x, c.x, self.width);
        let rows = centres_within(a.y, b.y, c.y, self.height);
        let nearest = most(most(a.nearness, b.nearness), c.nearness);
        if columns.is_empty() || rows.is_empty() || self.tiles.are_nearer(&columns, &rows, nearest)
        {
            return;
        }
        self.dots_since_tiling += columns.len() * rows.len();
        let normal = (b.widened() - a.widened()).cross(&(c.widened() - a.widened()));
        if normal.z == 0.0 {
            return;
        }
        // Either winding is drawn. One order for the corners gives "inside" one sign.
        let is_reversed = normal.z < 0.0;
        let corners = if is_reversed { [a, c, b] } else { [a, b, c] };
        let new_facet = || {
            let mut attributes = attributes();
            if is_reversed {
                attributes.paints.swap(1, 2);
            }
            let gradient = [(-normal.x / normal.z) as f32, (-normal.y / normal.z) as f32];
            Facet { corners, gradient, attributes }
        };
        let farthest = least(least(a.nearness, b.nearness), c.nearness);
        let mut facet = None;
        let mut stored = None;
        // Across more columns, finding each row's span costs less than testing every dot.
        let is_narrow = columns.len() <= LANES;
        for row in rows {
            let y = centre(row);
            let span = if is_narrow { columns.clone() } else { row_span(&corners, y, &columns) };
            for start in span.clone().step_by(LANES) {
                let mut lanes: u32 = (1 << (span.end - start).min(LANES)) - 1;
                if is_narrow {
                    lanes &= centres_inside(simd, &corners, start, y);
                } else if let Some(held) = self.nearness[row * self.width + start..].first_chunk() {
                    lanes &=
                        centres_unbeaten(simd, facet.get_or_insert_with(new_facet), held, start, y);
                }
                while lanes != 0 {
                    let column = start + lanes.trailing_zeros() as usize;
                    lanes &= lanes - 1;
                    let index = row * self.width + column;
                    if self.nearness[index] > nearest || is_cut_out(column, row) {
                        continue;
                    }
                    let facet = facet.get_or_insert_with(new_facet);
                    // A sliver's gradient is huge, and so is its rounding.
                    let nearness =
                        least(most(facet.nearness_at(centre(column), y), farthest), nearest);
                    self.offer(index, nearness, facet, &mut stored);
                }
            }
        }
    }

    /// Gives a dot to a facet, if the facet is the nearest there. `stored` is the facet's place in
    /// the list, which it gets when it first wins a dot.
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

    /// Returns whether faces hide a point on the frame.
    #[inline]
    pub fn hides(&self, projector: &Projector, point: RasterPoint) -> bool {
        if self.facets.is_empty() {
            return false;
        }
        let RasterPoint { x, y, nearness } = point;
        let per_dot = projector.nearness_per_dot(nearness);
        // A facet's lead is how far in front of the point its plane is. Rounding could give a lead
        // of 1 at most.
        let lead = |facet: &Facet| {
            let slope = facet.gradient[0].abs() + facet.gradient[1].abs();
            let tolerance = (per_dot + slope) * ROUNDING + nearness.abs() * 4.0 * f32::EPSILON;
            (facet.nearness_at(x, y) - nearness) / tolerance
        };

        let around = self.centres_around(x, y);
        let mut leads = [f32::NEG_INFINITY; 4];
        let mut has_faces_around = false;
        for (index, own_lead) in around.into_iter().zip(&mut leads) {
            let Some(facet) = self.facet(index) else { continue };
            has_faces_around = true;
            *own_lead = lead(facet);
            if *own_lead > 1.0 && facet.contains(x, y) {
                return true;
            }
        }
        // The triangle over this point may be too small to hold any dot's centre. Then the surface
        // around it decides.
        let are_all_in_front =
            around.iter().all(|index| self.nearness[*index] > nearness + per_dot);
        let is_at_silhouette =
            around.iter().any(|index| self.nearness[*index] < nearness - per_dot);
        let is_on_a_face = || {
            let level = around.iter().zip(leads).filter(|(_, lead)| lead.abs() <= 1.0);
            level.filter_map(|(index, _)| self.facet(*index)).any(|facet| facet.contains(x, y))
        };
        if !has_faces_around || !(are_all_in_front || is_at_silhouette) || is_on_a_face() {
            return false;
        }
        if are_all_in_front {
            return true;
        }
        // At a silhouette it may be a sliver or a sharp corner, which holds a centre further off.
        let own = (y as usize).min(self.height - 1) * self.width + (x as usize).min(self.width - 1);
        let nearby = projector.viewport.around(own, SLIVER_REACH);
        nearby
            .filter_map(|dot| self.facet(dot.index))
            .any(|facet| lead(facet) > 1.0 && facet.contains(x, y))
    }

    /// Returns the four dots whose centres surround a position.
    #[inline(always)]
    fn centres_around(&self, x: f32, y: f32) -> [usize; 4] {
        let left = ((x - 0.5) as usize).min(self.width - 1);
        let right = ((x + 0.5) as usize).min(self.width - 1);
        let top = ((y - 0.5) as usize).min(self.height - 1) * self.width;
        let bottom = ((y + 0.5) as usize).min(self.height - 1) * self.width;
        [top + left, top + right, bottom + left, bottom + right]
    }
}

/// Returns the coordinate of the centre of a column or a row.
#[inline(always)]
fn centre(place: usize) -> f32 {
    place as u32 as f32 + 0.5
}

/// Returns how many of the first `limit` dots on an axis have their centre at or before `position`.
#[inline(always)]
pub fn centres_before(position: f32, limit: usize) -> usize {
    ((position + 0.5) as u32 as usize).min(limit)
}

/// Returns the dots on an axis whose centres lie between the least and the greatest of three
/// positions.
#[inline(always)]
fn centres_within(a: f32, b: f32, c: f32, limit: usize) -> Range<usize> {
    centres_before(least(least(a, b), c), limit)..centres_before(most(most(a, b), c), limit)
}

/// Returns the columns whose centres at height `y` are inside a triangle of positive area.
fn row_span(corners: &[RasterPoint; 3], y: f32, columns: &Range<usize>) -> Range<usize> {
    /// A hair of overlap leaves no crack between neighbours.
    const OVERLAP: f64 = 1e-9;
    let mut left = columns.start as f64;
    let mut right = columns.end as f64;
    for side in 0..3 {
        let from = corners[side].widened();
        let to = corners[(side + 1) % 3].widened();
        let crossing = from.x + (to.x - from.x) * (f64::from(y) - from.y) / (to.y - from.y);
        if to.y > from.y {
            right = right.min(crossing + OVERLAP);
        } else if to.y < from.y {
            left = left.max(crossing - OVERLAP);
        }
    }
    (left + 0.5) as usize..(right + 0.5) as usize
}
