//! Polygons, kept as triangles that remember which of their sides are the polygon's own.

use super::{Mesh, polygon};
use crate::scene::{Ink, Inks, Vertices};
use crate::space::widen;
use std::ops::Range;

/// Bit k of a mask stands for the side from corner k to the next.
const ALL_SIDES: u8 = 0b111;
const CLOSING_SIDE: u8 = 0b100;

#[derive(Clone, Debug, Default)]
pub struct Faces {
    pub triangles: Vec<[u32; 3]>,
    pub inks: Inks,
    /// Triangles past the end of this have all their sides.
    masks: Vec<u8>,
}

impl Faces {
    pub fn len(&self) -> usize {
        self.triangles.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.triangles[..]) + self.inks.bytes() + self.masks.len()
    }

    /// The corners from which a side of the polygon, and not a diagonal, runs to the next corner.
    #[inline]
    pub fn sides(&self, triangle: usize) -> impl Iterator<Item = usize> + use<> {
        let mask = self.mask(triangle);
        (0..3).filter(move |corner| mask >> corner & 1 != 0)
    }

    fn mask(&self, triangle: usize) -> u8 {
        self.masks.get(triangle).copied().unwrap_or(ALL_SIDES)
    }

    /// Adds a polygon as a fan. A concave one is put right once the positions are known.
    #[inline]
    pub fn push(&mut self, corners: &[u32], ink: Ink) {
        for next in 2..corners.len() {
            let mask = u8::from(next == 2) | 0b010 | u8::from(next + 1 == corners.len()) << 2;
            self.push_triangle([corners[0], corners[next - 1], corners[next]], mask, ink);
        }
    }

    /// Adds a triangle strip.
    pub fn push_strip(&mut self, corners: &[u32], ink: Ink) {
        for (place, three) in corners.windows(3).enumerate() {
            let flipped = place % 2;
            self.push(&[three[flipped], three[1 - flipped], three[2]], ink);
        }
    }

    #[inline]
    fn push_triangle(&mut self, corners: [u32; 3], mask: u8, ink: Ink) {
        self.inks.set(self.len(), ink);
        if mask != ALL_SIDES {
            self.masks.resize(self.len(), ALL_SIDES);
            self.masks.push(mask);
        }
        self.triangles.push(corners);
    }

    /// Appends some of `other`'s triangles, in `ink` where they state none.
    pub fn extend(&mut self, other: &Self, range: Range<usize>, ink: Ink) {
        if ink == Ink::NONE && other.inks.bytes() == 0 && other.masks.is_empty() {
            return self.triangles.extend(&other.triangles[range]);
        }
        for index in range {
            self.push_triangle(
                other.triangles[index],
                other.mask(index),
                other.inks.get(index).or(ink),
            );
        }
    }

    /// Every index must be in range. Faces with an undrawable corner are left out, as are unused
    /// vertices. `None` if nothing is left.
    pub fn into_mesh(mut self, vertices: Vertices) -> Option<Mesh> {
        let mut used = vec![false; vertices.len()];
        self.triangles.as_flattened().iter().for_each(|index| used[*index as usize] = true);
        if vertices.undrawable > 0 || used.contains(&false) || self.len() == 0 {
            return self.into_mesh_sharing(&vertices);
        }
        let stated = self.len();
        self.mend_concave(&vertices);
        Some(Mesh::new(vertices, self, stated))
    }

    /// Like [`Self::into_mesh`], with a copy of just the vertices that it uses.
    pub fn into_mesh_sharing(mut self, all: &Vertices) -> Option<Mesh> {
        let stated = self.len();
        if all.undrawable > 0 {
            self = self.drawable(all);
        }
        let used = self.renumber();
        let offsets = used.iter().map(|index| all.offsets[*index as usize]).collect();
        let vertices =
            all.with(offsets, used.iter().map(|index| all.inks.get(*index as usize)).collect());
        self.mend_concave(&vertices);
        (self.len() > 0).then(|| Mesh::new(vertices, self, stated))
    }

    /// Numbers the vertices in use from zero, and returns their old numbers.
    fn renumber(&mut self) -> Vec<u32> {
        let indices = self.triangles.as_flattened_mut();
        let (first, last) = indices
            .iter()
            .fold((u32::MAX, 0), |(first, last), index| (first.min(*index), last.max(*index)));
        let (span, mut used) = (last.saturating_sub(first) as usize + 1, Vec::new());
        // A table is much faster than a search, unless the indices are few and far apart.
        if span > 16 * indices.len() {
            used.extend(&*indices);
            used.sort_unstable();
            used.dedup();
            indices
                .iter_mut()
                .for_each(|index| *index = used.partition_point(|other| *other < *index) as u32);
            return used;
        }
        let mut numbers = vec![u32::MAX; span];
        for index in indices {
            let number = &mut numbers[(*index - first) as usize];
            if *number == u32::MAX {
                *number = used.len() as u32;
                used.push(*index);
            }
            *index = *number;
        }
        used
    }

    /// The triangles of the fan that begins at `start`.
    fn fan(&self, start: usize) -> Range<usize> {
        let last = (start..self.len()).find(|index| self.mask(*index) & CLOSING_SIDE != 0);
        start..last.map_or(self.len(), |last| last + 1)
    }

    fn drawable(&self, vertices: &Vertices) -> Self {
        let (mut kept, mut start) = (Self::default(), 0);
        while start < self.len() {
            let fan = self.fan(start);
            start = fan.end;
            let mut corners = self.triangles[fan.clone()].as_flattened().iter();
            if corners.all(|index| !vertices.offsets[*index as usize][0].is_nan()) {
                kept.extend(self, fan, Ink::NONE);
            }
        }
        kept
    }

    fn mend_concave(&mut self, vertices: &Vertices) {
        let (mut corners, mut positions, mut start) = (Vec::new(), Vec::new(), 0);
        while start < self.masks.len() {
            let fan = self.fan(start);
            start = fan.end;
            if fan.len() == 1 {
                continue;
            }
            corners.clear();
            corners.extend(&self.triangles[fan.start][..2]);
            corners.extend(self.triangles[fan.clone()].iter().map(|triangle| triangle[2]));
            positions.clear();
            positions.extend(corners.iter().map(|index| widen(vertices.offsets[*index as usize])));
            let Some(pieces) = polygon::cut_if_concave(&positions) else { continue };
            // Corners in a straight line give fewer pieces. The spare places draw nothing.
            let pieces = pieces.into_iter().chain(std::iter::repeat(([0; 3], 0)));
            for (place, (piece, mask)) in fan.zip(pieces) {
                self.triangles[place] = piece.map(|corner| corners[corner]);
                self.masks[place] = mask;
            }
        }
    }
}
