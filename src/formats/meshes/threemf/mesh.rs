//! The mesh of one 3MF object.

use super::paint::{Dialect, Middles};
use super::properties::Properties;
use super::slicer::{ObjectSettings, Project, Role};
use crate::error::{Error, Result};
use crate::formats::xml::{Tag, parse};
use crate::input::number::{index, not_a_number, number};
use crate::scene::{Color, Group, GroupBuilder, Piece, Vertices};
use crate::sink::Sink;
use crate::space::{AXIS_NAMES, Vec3};
use crate::text::counted;
use std::borrow::Cow;

pub struct MeshBuilder<'a> {
    project: &'a Project,
    settings: Option<&'a ObjectSettings>,
    vertices: Vertices,
    /// The number of vertices that the file states. Any after those are there for colours.
    stated_vertices: usize,
    stated_triangles: u64,
    piece: Piece,
    middles: Middles,
    /// The number of triangles whose paint cannot be read.
    badly_painted: u64,
    /// The object's own group of properties.
    group: Option<u32>,
    /// The object's own colour.
    color: Option<Color>,
}

impl<'a> MeshBuilder<'a> {
    pub fn of(
        object: &Tag,
        properties: &Properties,
        project: &'a Project,
        settings: Option<&'a ObjectSettings>,
    ) -> Result<Self> {
        let group = object.parsed("pid")?;
        let color = match group {
            Some(group) => properties.color(group, object.parsed("pindex")?.unwrap_or(0))?,
            None => None,
        };
        Ok(Self {
            project,
            settings,
            vertices: Vertices::default(),
            stated_vertices: 0,
            stated_triangles: 0,
            piece: Piece::default(),
            middles: Middles::default(),
            badly_painted: 0,
            group,
            color,
        })
    }

    pub fn bytes(&self) -> usize {
        self.vertices.bytes() + self.piece.bytes() + self.middles.bytes()
    }

    pub fn add_vertex(&mut self, tag: &Tag) -> Result<()> {
        let mut position = [None; 3];
        for attribute in tag.attributes() {
            let (name, value) = attribute?;
            if let Some(axis) = AXIS_NAMES.iter().position(|own| *own == name) {
                let word = value.trim().as_bytes();
                position[axis] = Some(number(word).ok_or_else(|| not_a_number(word))?);
            }
        }
        let [Some(x), Some(y), Some(z)] = position else { return Err(tag.lacks("x, y or z")) };
        self.vertices.push(Vec3::new(x, y, z), None);
        self.stated_vertices = self.vertices.len();
        Ok(())
    }

    pub fn add_triangle(&mut self, tag: &Tag, properties: &Properties) -> Result<()> {
        let part =
            self.settings.map(|it| it.of_triangle(self.stated_triangles)).unwrap_or_default();
        self.stated_triangles += 1;
        if part.role != Role::Solid {
            return Ok(());
        }
        let mut paint = None;
        let mut corners = [None; 3];
        let mut indices = [None; 3];
        let mut group = self.group;
        for attribute in tag.attributes() {
            let (name, value) = attribute?;
            match name.as_bytes() {
                [b'v', place @ b'1'..=b'3'] => {
                    corners[usize::from(place - b'1')] = Some(self.vertex(parse(name, &value)?)?)
                }
                [b'p', place @ b'1'..=b'3'] => {
                    indices[usize::from(place - b'1')] = Some(parse(name, &value)?)
                }
                b"pid" => group = Some(parse(name, &value)?),
                b"paint_color" if !value.is_empty() => paint = Some((value, Dialect::Bambu)),
                b"mmu_segmentation" if !value.is_empty() => paint = Some((value, Dialect::Prusa)),
                _ => {}
            }
        }
        let [Some(a), Some(b), Some(c)] = corners else { return Err(tag.lacks("v1, v2 or v3")) };
        let mut corners = [a, b, c];
        let mut colors = [None; 3];
        if let (Some(group), Some(first)) = (group, indices[0]) {
            for (color, index) in colors.iter_mut().zip(indices) {
                *color = properties.color(group, index.unwrap_or(first))?;
            }
        }
        let of_filament =
            self.project.color_of_part(part.filament).filter(|_| self.color.is_none());
        let unpainted = colors[0].or(of_filament);
        if paint
            .is_some_and(|(code, dialect)| self.add_painted((&code, dialect), corners, unpainted))
        {
            return Ok(());
        }
        // A vertex may have another colour in each of its triangles.
        if colors != [colors[0]; 3] {
            for (corner, color) in corners.iter_mut().zip(colors) {
                self.vertices.push(self.vertices.position(*corner), color);
                *corner = self.vertices.len() as u32 - 1;
            }
        }
        self.piece.faces.push(&corners, unpainted);
        Ok(())
    }

    /// Adds the patches of a painted triangle. Returns false if its paint cannot be read.
    fn add_painted(
        &mut self,
        paint: (&str, Dialect),
        corners: [u32; 3],
        unpainted: Option<Color>,
    ) -> bool {
        let Some(patches) = self.middles.patches(paint, corners, &mut self.vertices) else {
            self.badly_painted += 1;
            return false;
        };
        for patch in patches {
            self.piece.faces.push(&patch.corners, self.project.color(patch.filament).or(unpainted));
        }
        true
    }

    /// Adds a strut of a lattice, which is drawn as a line.
    pub fn add_beam(&mut self, tag: &Tag) -> Result<()> {
        let ends = [self.vertex(tag.needed("v1")?)?, self.vertex(tag.needed("v2")?)?];
        self.piece.polyline(&ends, None);
        Ok(())
    }

    /// Returns the mesh as a group, or `None` if it is empty.
    pub fn finish(mut self, sink: &mut Sink) -> Option<Group> {
        if self.piece.is_empty() {
            return None;
        }
        if self.badly_painted > 0 {
            let triangles = counted(self.badly_painted, "triangle");
            sink.warn(Error::new(format!(
                "left out the paint of {triangles}, which cannot be read"
            )));
        }
        self.piece.faces = self.middles.mend(self.piece.faces);
        sink.count_undrawable(self.vertices.undrawable());
        let mut group = GroupBuilder::default();
        self.piece.add_to(Cow::Owned(self.vertices), &mut group);
        Some(group.finish().colored(self.color))
    }

    fn vertex(&self, stated: f64) -> Result<u32> {
        index(stated, self.stated_vertices as u64)
    }
}
