//! Faces, segments and points that index one list of vertices, on their way into a group.

use super::{Color, Faces, Fields, GroupBuilder, Vertices};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Segment {
    pub ends: [u32; 2],
    pub color: Option<Color>,
}

#[derive(Clone, Copy)]
pub struct Point {
    pub vertex: u32,
    pub color: Option<Color>,
}

impl Segment {
    fn is_drawable(&self, vertices: &Vertices) -> bool {
        self.ends.iter().all(|end| vertices.is_drawable(*end))
    }

    /// Returns the colour at each end. The segment's own colour is more particular than its
    /// vertices', and so comes first.
    fn colors(&self, vertices: &Vertices) -> [Option<Color>; 2] {
        self.ends.map(|end| self.color.or(vertices.color(end)))
    }
}

impl Point {
    fn color(&self, vertices: &Vertices) -> Option<Color> {
        vertices.color(self.vertex).or(self.color)
    }
}

/// The faces, segments and points of one object.
#[derive(Default)]
pub struct Piece {
    /// The object's name, after the names of any objects around it. The path is empty for what
    /// belongs to the file itself.
    pub path: Vec<Arc<str>>,
    pub faces: Faces,
    pub segments: Vec<Segment>,
    pub points: Vec<Point>,
    /// The segments' fields, with a row for each segment.
    pub segment_fields: Fields,
    /// The points' fields, with a row for each point.
    pub point_fields: Fields,
    /// Whether the piece's faces are the outside of solid cells.
    pub is_skin: bool,
}

impl Piece {
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty() && self.segments.is_empty() && self.points.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.faces.bytes()
            + size_of_val(&self.segments[..])
            + size_of_val(&self.points[..])
            + self.segment_fields.bytes()
            + self.point_fields.bytes()
    }

    /// Adds a segment from each corner to the next.
    pub fn polyline(&mut self, corners: &[u32], color: Option<Color>) {
        for ends in corners.windows(2) {
            self.segments.push(Segment { ends: [ends[0], ends[1]], color });
        }
    }

    /// Adds a face, or with fewer than three corners a segment or a point.
    #[inline]
    pub fn polygon(&mut self, corners: &[u32], color: Option<Color>) {
        match corners {
            [only] => self.points.push(Point { vertex: *only, color }),
            [_, _] => self.polyline(corners, color),
            _ => self.faces.push(corners, color),
        }
    }

    /// Adds the piece's geometry to a group. Every index must be in range.
    pub fn add_to(self, vertices: Cow<Vertices>, group: &mut GroupBuilder) {
        let all_fields = [&vertices.fields, &self.segment_fields, &self.point_fields];
        if all_fields.iter().all(|fields| fields.list.is_empty()) {
            self.add_plain_marks(&vertices, group);
        } else {
            self.add_segments_with_fields(&vertices, group);
            self.add_points_with_fields(&vertices, group);
        }
        let meshes = match vertices {
            Cow::Borrowed(vertices) => self.faces.into_meshes(vertices),
            Cow::Owned(vertices) => self.faces.into_meshes_taking(vertices),
        };
        for mut mesh in meshes {
            mesh.is_skin = self.is_skin;
            group.add(mesh);
        }
    }

    /// Adds segments and points that have no fields. They join the marks of other pieces, in leaves
    /// of the usual size.
    fn add_plain_marks(&self, vertices: &Vertices, group: &mut GroupBuilder) {
        for segment in self.segments.iter().filter(|segment| segment.is_drawable(vertices)) {
            group.segment(segment.ends.map(|end| vertices.position(end)), segment.colors(vertices));
        }
        for point in self.points.iter().filter(|point| vertices.is_drawable(point.vertex)) {
            group.point(vertices.position(point.vertex), point.color(vertices));
        }
    }

    fn add_segments_with_fields(&self, vertices: &Vertices, group: &mut GroupBuilder) {
        let segments = self.segments.iter().enumerate();
        let kept: Vec<_> = segments.filter(|(_, segment)| segment.is_drawable(vertices)).collect();
        let ends = |place: usize| kept[place].1.ends.map(|end| vertices.position(end));
        group.segments(kept.len(), ends, |places| {
            let some = kept[places].iter();
            let ends = some.clone().flat_map(|(_, segment)| segment.ends.map(|end| end as usize));
            let own = self.segment_fields.select(some.clone().flat_map(|(row, _)| [*row; 2]));
            let colors = some.flat_map(|(_, segment)| segment.colors(vertices));
            vertices.fields.select(ends).beside(own).colored(colors)
        });
    }

    fn add_points_with_fields(&self, vertices: &Vertices, group: &mut GroupBuilder) {
        let points = self.points.iter().enumerate();
        let kept: Vec<_> = points.filter(|(_, point)| vertices.is_drawable(point.vertex)).collect();
        let position = |place: usize| vertices.position(kept[place].1.vertex);
        group.points(kept.len(), position, |places| {
            let some = kept[places].iter();
            let of_vertices =
                vertices.fields.select(some.clone().map(|(_, it)| it.vertex as usize));
            let own = self.point_fields.select(some.clone().map(|(row, _)| *row));
            of_vertices.beside(own).colored(some.map(|(_, point)| point.color(vertices)))
        });
    }
}
