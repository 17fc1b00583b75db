//! Vertices and what indexes them, which is what every mesh format comes down to.

use crate::error::Result;
use crate::input::number::number;
use crate::scene::{Color, ColorRange, Faces, Fields, GroupBuilder, Vertices};
use crate::sink::Sink;
use indexmap::IndexMap;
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

    /// A colour that is stated for the segment itself is the more particular.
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
    /// Its name, after that of any object around it. Empty for what belongs to the file itself.
    pub path: Vec<Arc<str>>,
    pub faces: Faces,
    pub segments: Vec<Segment>,
    pub points: Vec<Point>,
    /// A row for each segment, and for each point.
    pub segment_fields: Fields,
    pub point_fields: Fields,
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

    /// A segment from each corner to the next.
    pub fn polyline(&mut self, corners: &[u32], color: Option<Color>) {
        for ends in corners.windows(2) {
            self.segments.push(Segment { ends: [ends[0], ends[1]], color });
        }
    }

    /// A face, or with fewer corners a segment or a point.
    #[inline]
    pub fn polygon(&mut self, corners: &[u32], color: Option<Color>) {
        match corners {
            [only] => self.points.push(Point { vertex: *only, color }),
            [_, _] => self.polyline(corners, color),
            _ => self.faces.push(corners, color),
        }
    }

    /// Every index must be in range.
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
        for mesh in meshes {
            group.add(mesh);
        }
    }

    /// They join those of other pieces, in leaves of the usual size.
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

/// Adds pieces whose indices are all in range. Vertices with nothing to index them are points.
pub fn add_model(vertices: Vertices, mut pieces: Vec<Piece>, sink: &mut Sink) -> Result<()> {
    pieces.retain(|piece| !piece.is_empty());
    if pieces.is_empty() && !vertices.fields.list.is_empty() {
        let points =
            (0..vertices.len() as u32).map(|vertex| Point { vertex, color: None }).collect();
        pieces.push(Piece { points, ..Piece::default() });
    } else if pieces.is_empty() {
        for vertex in 0..vertices.len() as u32 {
            sink.point(vertices.position(vertex), vertices.color(vertex))?;
        }
        return Ok(());
    }
    sink.count_undrawable(vertices.undrawable());
    add_objects(vertices, pieces, sink)
}

/// Adds each piece where its path says: to the file itself, as an object, or inside another object.
fn add_objects(mut vertices: Vertices, pieces: Vec<Piece>, sink: &mut Sink) -> Result<()> {
    let mut parents: IndexMap<Arc<str>, GroupBuilder> = pieces
        .iter()
        .filter(|piece| piece.path.len() > 1)
        .map(|piece| (piece.path[0].clone(), GroupBuilder::default()))
        .collect();
    let mut bytes_in_parents = 0;
    let is_one_piece = pieces.len() == 1;
    for mut piece in pieces {
        let vertices = if is_one_piece {
            Cow::Owned(std::mem::take(&mut vertices))
        } else {
            Cow::Borrowed(&vertices)
        };
        let mut path = std::mem::take(&mut piece.path).into_iter().peekable();
        let parent = path.next_if(|outermost| parents.contains_key(outermost));
        let group = match &parent {
            Some(name) => &mut parents[name],
            None => &mut sink.geometry,
        };
        let bytes_before = group.weight().bytes;
        match path.next() {
            Some(name) => {
                let mut object = GroupBuilder::default();
                piece.add_to(vertices, &mut object);
                group.add(object.finish().named(name));
            }
            None => piece.add_to(vertices, group),
        }
        if parent.is_some() {
            bytes_in_parents += group.weight().bytes.saturating_sub(bytes_before) as usize;
        }
        sink.check_bytes(bytes_in_parents)?;
    }
    for (name, parent) in parents {
        sink.geometry.add(parent.finish().named(name));
    }
    Ok(())
}

/// Red, green and blue from the next three words, if they are numbers.
pub fn next_color<'a>(mut words: impl Iterator<Item = &'a [u8]>) -> Option<Color> {
    let mut channel = || words.next().and_then(number);
    Color::in_open_range([channel()?, channel()?, channel()?], ColorRange::Fractions)
}
