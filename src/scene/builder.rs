//! A group under construction, which is also a batch of changes to another: loaders fill a block,
//! and the scene's own block absorbs it.

use super::{Cloud, Faces, Geometry, Group, Ink, Item, Label, Lines, Point, Segment, Welder};
use crate::limits::Weight;
use crate::space::Vec3;
use indexmap::IndexMap;
use std::sync::Arc;

// Loose elements are packed into leaves of about these sizes: large enough to draw fast, and small
// enough that a live view can pack the unfinished one for each frame.
const POINTS_A_LEAF: usize = 1 << 17;
const SEGMENTS_A_LEAF: usize = 1 << 12;
const CORNERS_A_LEAF: usize = 1 << 18;

/// Every position given to a block must be drawable.
#[derive(Clone, Default)]
pub struct GroupBuilder {
    points: Vec<Point>,
    segments: Vec<Segment>,
    corners: Vec<Vec3>,
    /// The number of corners, and the ink, of each loose face.
    faces: Vec<(usize, Ink)>,
    /// Whether faces have been split between leaves, whose borders are then no real borders.
    faces_split: bool,
    items: Vec<Item>,
    /// `None` records a deletion, for the block that absorbs this one.
    objects: IndexMap<Arc<str>, Option<Arc<Group>>, rustc_hash::FxBuildHasher>,
    /// Whether this starts by removing everything.
    clears: bool,
    /// Of the items and the objects.
    packed: Weight,
}

impl GroupBuilder {
    #[inline]
    pub fn point(&mut self, position: Vec3, ink: Ink) {
        self.points.push(Point { position, ink });
        if self.points.len() >= POINTS_A_LEAF {
            self.pack_points();
        }
    }

    #[inline]
    pub fn segment(&mut self, ends: [Vec3; 2], ink: Ink) {
        self.segments.push(Segment { ends, ink });
        if self.segments.len() >= SEGMENTS_A_LEAF {
            self.pack_segments();
        }
    }

    /// A polygon of at least three corners.
    pub fn face(&mut self, corners: &[Vec3], ink: Ink) {
        self.corners.extend(corners);
        self.faces.push((corners.len(), ink));
        if self.corners.len() >= CORNERS_A_LEAF {
            self.faces_split = true;
            self.pack_faces();
        }
    }

    /// `text` must be printable.
    pub fn label(&mut self, position: Vec3, text: Arc<str>, ink: Ink) {
        self.item(Item::Geometry(Geometry::Label(Arc::new(Label { position, text, ink }))));
    }

    pub fn item(&mut self, item: impl Into<Item>) {
        let item = item.into();
        self.packed = self.packed + item.weight();
        self.items.push(item);
    }

    /// Adds an object, or replaces the one of that name.
    pub fn replace(&mut self, name: Arc<str>, object: Arc<Group>) {
        self.packed = self.packed + object.weight;
        if let Some(Some(old)) = self.objects.insert(name, Some(object)) {
            self.packed = self.packed - old.weight;
        }
    }

    /// Removes an object from this block, and says whether it had one of that name.
    pub fn remove(&mut self, name: &str) -> bool {
        let Some(Some(old)) = self.objects.swap_remove(name) else { return false };
        self.packed = self.packed - old.weight;
        true
    }

    /// Removes an object from the block that will absorb this one.
    pub fn remove_later(&mut self, name: Arc<str>) {
        self.remove(&name);
        self.objects.insert(name, None);
    }

    pub fn clear(&mut self) {
        *self = Self { clears: true, ..Self::default() };
    }

    pub fn clears(&self) -> bool {
        self.clears
    }

    pub fn has(&self, name: &str) -> bool {
        matches!(self.objects.get(name), Some(Some(_)))
    }

    /// Whether absorbing this would change nothing.
    pub fn is_idle(&self) -> bool {
        !self.clears && self.objects.is_empty() && self.weight() == Weight::default()
    }

    pub fn weight(&self) -> Weight {
        let triangles = self.corners.len() - 2 * self.faces.len();
        let elements = (self.points.len() + self.segments.len() + triangles) as u64;
        let bytes = size_of_val(&self.points[..])
            + size_of_val(&self.segments[..])
            + size_of_val(&self.corners[..]);
        self.packed + Weight { nodes: 0, elements, bytes: bytes as u64 }
    }

    pub fn absorb(&mut self, changes: Self) {
        if changes.clears {
            *self = Self::default();
        }
        self.faces_split |= changes.faces_split;
        changes.points.iter().for_each(|point| self.point(point.position, point.ink));
        changes.segments.iter().for_each(|segment| self.segment(segment.ends, segment.ink));
        changes.loose_faces().for_each(|(corners, ink)| self.face(corners, ink));
        changes.items.into_iter().for_each(|item| self.item(item));
        for (name, object) in changes.objects {
            match object {
                Some(object) => self.replace(name, object),
                None => _ = self.remove(&name),
            }
        }
    }

    pub fn finish(mut self) -> Group {
        self.pack_points();
        self.pack_segments();
        self.pack_faces();
        self.items.extend(self.objects.into_values().flatten().map(Item::Group));
        self.items.shrink_to_fit();
        Group::of(self.items)
    }

    fn loose_faces(&self) -> impl Iterator<Item = (&[Vec3], Ink)> {
        self.faces.iter().scan(0, |end, (count, ink)| {
            *end += count;
            Some((&self.corners[*end - count..*end], *ink))
        })
    }

    fn pack_points(&mut self) {
        if !self.points.is_empty() {
            let cloud = Cloud::new(&mut self.points);
            self.points.clear();
            self.item(Item::Geometry(Geometry::Cloud(Arc::new(cloud))));
        }
    }

    fn pack_segments(&mut self) {
        if !self.segments.is_empty() {
            let lines = Lines::new(std::mem::take(&mut self.segments));
            self.item(Item::Geometry(Geometry::Lines(Arc::new(lines))));
        }
    }

    fn pack_faces(&mut self) {
        if self.faces.is_empty() {
            return;
        }
        let (mut welder, mut faces, mut indices) =
            (Welder::default(), Faces::default(), Vec::new());
        for (corners, ink) in self.loose_faces() {
            indices.clear();
            indices.extend(corners.iter().map(|corner| welder.index(*corner)));
            faces.push(&indices, ink);
        }
        self.corners.clear();
        self.faces.clear();
        if let Some(mut mesh) = faces.into_mesh(welder.vertices) {
            mesh.is_fragment = self.faces_split;
            self.item(mesh);
        }
    }
}
