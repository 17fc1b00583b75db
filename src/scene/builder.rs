//! A group under construction, which is also a batch of changes to another: a reader fills one, and
//! the scene's own absorbs it.

use super::cloud::LoosePoint;
use super::cloud::POINTS_A_LEAF;
use super::group::Child;
use super::sieve::{self, Shares};
use super::{
    Cloud, Color, Faces, Fields, Focus, Geometry, Group, Item, Label, Lines, Numbers, Welder,
};
use crate::limits::Weight;
use crate::space::Vec3;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::mem::take;
use std::ops::Range;
use std::sync::Arc;

// Loose elements are packed into leaves of about these sizes: large enough to draw fast, and small
// enough that a live view can pack the unfinished one for each frame.

const SEGMENTS_A_LEAF: usize = 1 << 12;
const CORNERS_A_LEAF: usize = 1 << 18;

#[derive(Clone, Copy)]
struct LooseFace {
    corners: usize,
    color: Option<Color>,
}

/// A group under construction. Every position given to it must be drawable.
#[derive(Clone, Default)]
pub struct GroupBuilder {
    points: Vec<LoosePoint>,
    point_fields: Fields,
    segments: Vec<[Vec3; 2]>,
    end_fields: Fields,
    corners: Vec<Vec3>,
    faces: Vec<LooseFace>,
    /// Whether faces have been split between leaves, whose borders are then no real borders.
    are_faces_split: bool,

    children: Vec<Child>,
    /// The children that can be replaced or removed by name.
    objects: IndexMap<Arc<str>, Child, FxBuildHasher>,
    next_number: u32,
    /// The weight of the children and the objects.
    packed: Weight,

    /// Whether the builder that absorbs this one must first remove everything.
    clears: bool,
    /// The objects that the builder that absorbs this one must first remove.
    removals: FxHashSet<Arc<str>>,
}

impl GroupBuilder {
    #[inline]
    pub fn point(&mut self, position: Vec3, color: Option<Color>) {
        self.point_with(position, color, Numbers::default());
    }

    #[inline]
    pub fn point_with(&mut self, position: Vec3, color: Option<Color>, numbers: Numbers) {
        let row = self.points.len();
        self.point_fields.set_color(row, color);
        self.point_fields.set_numbers(row, numbers);
        self.points.push(LoosePoint { position, row });
        if self.points.len() >= POINTS_A_LEAF {
            self.pack_points();
        }
    }

    #[inline]
    pub fn segment(&mut self, ends: [Vec3; 2], colors: [Option<Color>; 2]) {
        self.segment_with(ends, colors, [Numbers::default(); 2]);
    }

    #[inline]
    pub fn segment_with(
        &mut self,
        ends: [Vec3; 2],
        colors: [Option<Color>; 2],
        numbers: [Numbers; 2],
    ) {
        for end in 0..2 {
            let row = 2 * self.segments.len() + end;
            self.end_fields.set_color(row, colors[end]);
            self.end_fields.set_numbers(row, numbers[end]);
        }
        self.segments.push(ends);
        if self.segments.len() >= SEGMENTS_A_LEAF {
            self.pack_segments();
        }
    }

    /// Adds points whose fields are there already. `fields_of` gives the fields of a range of the
    /// points.
    pub fn points(
        &mut self,
        count: usize,
        position: impl Fn(usize) -> Vec3,
        fields_of: impl Fn(Range<usize>) -> Fields,
    ) {
        for leaf in leaves(count, POINTS_A_LEAF) {
            let loose = |(row, point)| LoosePoint { position: position(point), row };
            let mut points: Vec<LoosePoint> = leaf.clone().enumerate().map(loose).collect();
            let cloud = Cloud::new(&mut points, &fields_of(leaf));
            self.add(Item::Geometry(Geometry::Cloud(Arc::new(cloud))));
        }
    }

    /// Adds segments whose fields are there already. `fields_of` gives the fields of a range of the
    /// segments, with a row for each end.
    pub fn segments(
        &mut self,
        count: usize,
        ends: impl Fn(usize) -> [Vec3; 2],
        fields_of: impl Fn(Range<usize>) -> Fields,
    ) {
        for leaf in leaves(count, SEGMENTS_A_LEAF) {
            let lines = Lines::new(leaf.clone().map(&ends).collect(), fields_of(leaf));
            self.add(Item::Geometry(Geometry::Lines(Arc::new(lines))));
        }
    }

    /// Adds a polygon of at least three corners.
    pub fn face(&mut self, corners: &[Vec3], color: Option<Color>) {
        self.corners.extend(corners);
        self.faces.push(LooseFace { corners: corners.len(), color });
        if self.corners.len() >= CORNERS_A_LEAF {
            self.are_faces_split = true;
            self.pack_faces();
        }
    }

    /// Adds a label, whose `text` must be printable.
    pub fn label(&mut self, position: Vec3, text: Arc<str>, color: Option<Color>) {
        self.add(Item::Geometry(Geometry::Label(Arc::new(Label { position, text, color }))));
    }

    pub fn add(&mut self, item: impl Into<Item>) {
        let item = item.into();
        self.packed = self.packed + item.weight();
        let first_number = self.take_numbers(&item);
        self.children.push(Child { item, first_number });
    }

    /// Counts memory that the geometry shares, such as its images.
    pub fn add_weight(&mut self, bytes: u64) {
        if bytes > 0 {
            let mut empty = Group::of([]);
            empty.weight = empty.weight + Weight::of_bytes(bytes);
            self.add(empty);
        }
    }

    /// Adds an object, or replaces the one of that name and takes its number.
    pub fn replace(&mut self, name: Arc<str>, object: Item) {
        self.packed = self.packed + object.weight();
        if let Some(old) = self.objects.get_mut(&name) {
            self.packed = self.packed - old.item.weight();
            old.item = object;
        } else {
            let first_number = self.take_numbers(&object);
            self.objects.insert(name, Child { item: object, first_number });
        }
    }

    /// Removes an object, and says whether there was one of that name.
    pub fn remove(&mut self, name: &str) -> bool {
        let Some(old) = self.objects.swap_remove(name) else { return false };
        self.packed = self.packed - old.item.weight();
        true
    }

    /// Removes an object from the builder that will absorb this one.
    pub fn remove_later(&mut self, name: Arc<str>) {
        self.removals.insert(name);
    }

    pub fn clear(&mut self) {
        *self = Self { clears: true, ..Self::default() };
    }

    pub fn clears(&self) -> bool {
        self.clears
    }

    pub fn has(&self, name: &str) -> bool {
        self.objects.contains_key(name)
    }

    /// Returns whether absorbing this would change nothing.
    pub fn is_idle(&self) -> bool {
        !self.clears && self.removals.is_empty() && self.weight() == Weight::default()
    }

    pub fn weight(&self) -> Weight {
        let triangles = self.corners.len() - 2 * self.faces.len();
        let elements = self.points.len() + self.segments.len() + triangles;
        let bytes = self.loose_point_bytes()
            + size_of_val(&self.segments[..])
            + size_of_val(&self.corners[..])
            + self.end_fields.bytes();
        self.packed + Weight { nodes: 0, elements: elements as u64, bytes: bytes as u64 }
    }

    pub fn absorb(&mut self, changes: Self) {
        if changes.clears || self.is_idle() {
            *self = Self { clears: false, removals: FxHashSet::default(), ..changes };
            return;
        }
        self.absorb_loose(&changes);
        for name in &changes.removals {
            self.remove(name);
        }
        for child in changes.children {
            self.add(child.item);
        }
        for (name, child) in changes.objects {
            self.replace(name, child.item);
        }
    }

    pub fn finish(mut self) -> Group {
        self.pack_points();
        self.pack_segments();
        self.pack_faces();
        self.children.extend(self.objects.into_values());
        self.children.shrink_to_fit();
        Group::of_children(self.children, self.next_number)
    }

    /// Packs the loose points and frees their buffer, once no more will come.
    pub fn close_cloud(&mut self) {
        self.pack_points();
        self.points = Vec::new();
    }

    /// Returns the clouds that [`Self::thin`] would thin.
    pub fn clouds(&self) -> Vec<&Cloud> {
        sieve::clouds_among(&self.children)
    }

    pub fn loose_point_bytes(&self) -> usize {
        size_of_val(&self.points[..]) + self.point_fields.bytes()
    }

    pub fn thin(&mut self, shares: Shares, focus: &Focus) {
        self.pack_points();
        let of_objects = self.packed - sieve::weight_of(&self.children);
        sieve::thin(&mut self.children, shares, focus);
        self.packed = of_objects + sieve::weight_of(&self.children);
    }

    fn take_numbers(&mut self, item: &Item) -> u32 {
        let first = self.next_number;
        self.next_number = first.wrapping_add(item.numbers());
        first
    }

    fn absorb_loose(&mut self, changes: &Self) {
        let start = self.points.len();
        self.point_fields.append(start, &changes.point_fields, 0..changes.points.len());
        let moved = |point: &LoosePoint| LoosePoint { row: start + point.row, ..*point };
        self.points.extend(changes.points.iter().map(moved));
        if self.points.len() >= POINTS_A_LEAF {
            self.pack_points();
        }

        let start = 2 * self.segments.len();
        self.end_fields.append(start, &changes.end_fields, 0..2 * changes.segments.len());
        self.segments.extend(&changes.segments);
        if self.segments.len() >= SEGMENTS_A_LEAF {
            self.pack_segments();
        }

        self.are_faces_split |= changes.are_faces_split;
        for (corners, color) in changes.loose_faces() {
            self.face(corners, color);
        }
    }

    fn loose_faces(&self) -> impl Iterator<Item = (&[Vec3], Option<Color>)> {
        let mut rest = &self.corners[..];
        self.faces.iter().map(move |face| {
            let (corners, after) = rest.split_at(face.corners);
            rest = after;
            (corners, face.color)
        })
    }

    fn pack_points(&mut self) {
        if self.points.is_empty() {
            return;
        }
        let cloud = Cloud::new(&mut self.points, &take(&mut self.point_fields));
        self.points.clear();
        self.add(Item::Geometry(Geometry::Cloud(Arc::new(cloud))));
    }

    fn pack_segments(&mut self) {
        if self.segments.is_empty() {
            return;
        }
        let lines = Lines::new(take(&mut self.segments), take(&mut self.end_fields));
        self.add(Item::Geometry(Geometry::Lines(Arc::new(lines))));
    }

    fn pack_faces(&mut self) {
        if self.faces.is_empty() {
            return;
        }
        let mut welder = Welder::default();
        let mut faces = Faces::default();
        let mut indices = Vec::new();
        for (corners, color) in self.loose_faces() {
            indices.clear();
            indices.extend(corners.iter().map(|corner| welder.index(*corner)));
            faces.push(&indices, color);
        }
        self.corners.clear();
        self.faces.clear();
        for mut mesh in faces.into_meshes(&welder.finish()) {
            mesh.is_fragment = self.are_faces_split;
            self.add(mesh);
        }
    }
}

fn leaves(count: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(most).map(move |start| start..count.min(start + most))
}
