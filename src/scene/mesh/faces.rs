//! Polygons, kept as triangles that remember which of their sides are the polygon's own.

use super::polygon;
use crate::scene::{Color, Fields, Mapping, Texture, TexturePoint};
use crate::space::Vec3;
use std::ops::Range;
use std::sync::Arc;

/// Bit k of a mask stands for the side from corner k to the next.
const FIRST_SIDE: u8 = 0b001;
const OUTER_SIDE: u8 = 0b010;
const CLOSING_SIDE: u8 = 0b100;
const ALL_SIDES: u8 = 0b111;

#[derive(Clone, Debug, Default)]
pub struct Faces {
    pub(super) triangles: Vec<[u32; 3]>,
    /// The faces' fields, with a row for each triangle.
    pub fields: Fields,
    /// The mask of each triangle's own sides. Triangles past the end of the list have all their
    /// sides.
    masks: Vec<u8>,
    /// The texture of each triangle. The list ends at the last that has one.
    mappings: Vec<Option<Mapping>>,
    /// The textures that those use.
    textures: Vec<Arc<Texture>>,
}

impl Faces {
    pub fn len(&self) -> usize {
        self.triangles.len()
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.triangles[..])
            + self.fields.bytes()
            + self.masks.len()
            + size_of_val(&self.mappings[..])
    }

    pub fn textures(&self) -> &[Arc<Texture>] {
        &self.textures
    }

    /// Returns whether any triangle shows an image.
    pub fn is_textured(&self) -> bool {
        self.textures.iter().any(|texture| texture.has_an_image())
    }

    #[inline]
    pub fn mapping(&self, triangle: usize) -> Option<&Mapping> {
        self.mappings.get(triangle)?.as_ref()
    }

    /// Lays a texture over a triangle. Triangles must come in rising order.
    pub fn set_mapping(&mut self, triangle: usize, mapping: Mapping) {
        if !self.textures.iter().rev().any(|known| Arc::ptr_eq(known, &mapping.texture)) {
            self.textures.push(mapping.texture.clone());
        }
        self.mappings.resize(triangle, None);
        self.mappings.push(Some(mapping));
    }

    /// Lays a texture over every triangle, from the place of each vertex on it.
    pub fn map_by_vertices(
        &mut self,
        texture: &Arc<Texture>,
        place_of: impl Fn(u32) -> TexturePoint,
    ) {
        for triangle in 0..self.len() {
            let corners = self.triangles[triangle].map(&place_of);
            self.set_mapping(triangle, Mapping { texture: texture.clone(), corners });
        }
    }

    #[inline]
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// Returns the corners from which a side of the polygon, and not a diagonal, runs to the next
    /// corner.
    #[inline]
    pub fn sides(&self, triangle: usize) -> impl Iterator<Item = usize> + use<> {
        let mask = self.mask(triangle);
        (0..3).filter(move |corner| mask >> corner & 1 != 0)
    }

    /// Adds a triangle that states no colour.
    #[inline]
    pub fn push_triangle(&mut self, corners: [u32; 3]) {
        self.triangles.push(corners);
    }

    /// Adds a polygon as a fan. A concave one is put right once the positions are known.
    #[inline]
    pub fn push(&mut self, corners: &[u32], color: Option<Color>) {
        for next in 2..corners.len() {
            let first = if next == 2 { FIRST_SIDE } else { 0 };
            let closing = if next + 1 == corners.len() { CLOSING_SIDE } else { 0 };
            self.fields.set_color(self.len(), color);
            self.push_masked(
                [corners[0], corners[next - 1], corners[next]],
                first | OUTER_SIDE | closing,
            );
        }
    }

    /// Adds a triangle of a polygon that has been cut up. Side k runs from corner k to the next.
    pub fn push_piece(
        &mut self,
        corners: [u32; 3],
        are_sides_own: [bool; 3],
        color: Option<Color>,
    ) {
        let mask = (0..3).map(|side| u8::from(are_sides_own[side]) << side).sum();
        self.fields.set_color(self.len(), color);
        self.push_masked(corners, mask);
    }

    /// Adds a triangle of a curved face, among polygons that are fans. It is turned so that it
    /// cannot be taken for the start of one.
    pub fn push_facet(
        &mut self,
        mut corners: [u32; 3],
        mut are_sides_own: [bool; 3],
        color: Option<Color>,
    ) {
        let first_own = are_sides_own.iter().position(|is_own| *is_own);
        let turn = first_own.map_or(0, |side| (side + 1) % 3);
        corners.rotate_left(turn);
        are_sides_own.rotate_left(turn);
        self.push_piece(corners, are_sides_own, color);
    }

    /// Adds a triangle strip.
    pub fn push_strip(&mut self, corners: &[u32], color: Option<Color>) {
        for (place, three) in corners.windows(3).enumerate() {
            let flipped = place % 2;
            self.push(&[three[flipped], three[1 - flipped], three[2]], color);
        }
    }

    /// Appends some of the triangles of `other`, which has no fields, in one colour.
    pub fn extend(&mut self, other: &Self, range: Range<usize>, color: Option<Color>) {
        if color.is_none() && other.masks.is_empty() {
            self.triangles.extend(&other.triangles[range]);
            return;
        }
        for index in range {
            self.fields.set_color(self.len(), color);
            self.push_masked(other.triangles[index], other.mask(index));
        }
    }

    /// Appends the triangles of `other`, which has no fields, with `shift` added to each index.
    pub fn append_shifted(&mut self, other: &Self, shift: u32) {
        if !other.masks.is_empty() {
            self.masks.resize(self.len(), ALL_SIDES);
            self.masks.extend(&other.masks);
        }
        self.triangles.extend(other.triangles.iter().map(|it| it.map(|vertex| vertex + shift)));
    }

    /// Removes every face, and keeps the memory for more.
    pub fn clear(&mut self) {
        self.triangles.clear();
        self.masks.clear();
        self.mappings.clear();
        self.textures.clear();
        self.fields = Fields::default();
    }

    /// Returns the polygons for whose corners `keep` is true. It takes a vertex and a triangle.
    pub fn filter(&self, keep: impl Fn(u32, usize) -> bool) -> Self {
        let mut kept = Self::default();
        let mut rows = Vec::new();
        let mut start = 0;
        while start < self.len() {
            let fan = self.fan(start);
            start = fan.end;
            if fan.clone().all(|row| self.triangles[row].iter().all(|vertex| keep(*vertex, row))) {
                rows.extend(fan);
            }
        }
        for &row in &rows {
            if let Some(mapping) = self.mapping(row) {
                kept.set_mapping(kept.len(), mapping.clone());
            }
            kept.push_masked(self.triangles[row], self.mask(row));
        }
        Self { fields: self.fields.select(rows.iter().copied()), ..kept }
    }

    /// Cuts again each polygon that a fan does not fill rightly. After this they are not fans.
    pub(super) fn mend_concave(&mut self, position: impl Fn(u32) -> Vec3) {
        let mut corners = Vec::new();
        let mut positions = Vec::new();
        let mut start = 0;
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
            positions.extend(corners.iter().map(|vertex| position(*vertex)));
            let Some(pieces) = polygon::cut_if_concave(&positions) else { continue };
            let mapped = |row: usize, corner: usize| Some(self.mapping(row)?.corners[corner]);
            let first_side = [mapped(fan.start, 0), mapped(fan.start, 1)].into_iter();
            let places: Option<Vec<TexturePoint>> =
                first_side.chain(fan.clone().map(|row| mapped(row, 2))).collect();
            // Corners in a straight line give fewer pieces. The spare places draw nothing.
            let pieces = pieces.into_iter().chain(std::iter::repeat(([0; 3], 0)));
            for (place, (piece, mask)) in fan.zip(pieces) {
                self.triangles[place] = piece.map(|corner| corners[corner]);
                self.masks[place] = mask;
                if let Some((places, Some(mapping))) =
                    places.as_ref().zip(self.mappings.get_mut(place))
                {
                    mapping.corners = piece.map(|corner| places[corner]);
                }
            }
        }
    }

    fn mask(&self, triangle: usize) -> u8 {
        self.masks.get(triangle).copied().unwrap_or(ALL_SIDES)
    }

    #[inline]
    fn push_masked(&mut self, corners: [u32; 3], mask: u8) {
        if mask != ALL_SIDES {
            self.masks.resize(self.len(), ALL_SIDES);
            self.masks.push(mask);
        }
        self.triangles.push(corners);
    }

    /// Returns the triangles of the fan that begins at `start`.
    fn fan(&self, start: usize) -> Range<usize> {
        let is_last = |mask: u8| mask & CLOSING_SIDE != 0 || mask == 0;
        let last = (start..self.len()).find(|index| is_last(self.mask(*index)));
        start..last.map_or(self.len(), |last| last + 1)
    }
}
