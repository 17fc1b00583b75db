//! The geometry that the rows of a file add up to.

use super::header::{Element, Kind, Slot};
use super::splats;
use super::textures::Textures;
use crate::error::Result;
use crate::formats::model::add_model;
use crate::input::number::index;
use crate::scene::{Color, Numbers, Piece, Vertices};
use crate::sink::Sink;
use crate::space::Vec3;

/// The index that ends one triangle strip and begins the next: -1, signed or not.
const RESTART_INDICES: [f64; 2] = [-1.0, u32::MAX as f64];

#[derive(Default)]
pub struct Model {
    stated_vertices: u64,
    /// Whether nothing indexes the vertices, so that they go straight to a cloud.
    pub is_cloud: bool,
    pub has_splats: bool,
    pub transparent_splats: u64,
    vertices: Vertices,
    pub piece: Piece,
    pub textures: Textures,
    corners: Vec<u32>,
}

impl Model {
    pub fn new(elements: &[Element]) -> Self {
        let vertex_elements = elements.iter().filter(|element| element.kind == Kind::Vertex);
        let is_cloud =
            elements.iter().all(|element| matches!(element.kind, Kind::Vertex | Kind::Other));
        Self {
            is_cloud,
            has_splats: is_cloud
                && vertex_elements.clone().any(|element| element.has_all(&Slot::SPLAT_COLOR)),
            stated_vertices: vertex_elements.map(|element| element.count).sum(),
            ..Self::default()
        }
    }

    pub fn bytes(&self) -> usize {
        self.vertices.bytes() + self.piece.bytes()
    }

    #[inline]
    pub fn add_vertex(
        &mut self,
        position: Vec3,
        color: Option<Color>,
        numbers: Numbers,
        sink: &mut Sink,
    ) -> Result<()> {
        if self.is_cloud {
            return sink.point_with(position, color, numbers);
        }
        self.vertices.fields.set_numbers(self.vertices.len(), numbers);
        self.vertices.push(position, color);
        Ok(())
    }

    #[inline]
    pub fn add_face(&mut self, indices: &[f64], color: Option<Color>) -> Result<()> {
        self.set_corners(indices)?;
        self.piece.polygon(&self.corners, color);
        Ok(())
    }

    pub fn add_strips(&mut self, indices: &[f64], color: Option<Color>) -> Result<()> {
        for strip in indices.split(|value| RESTART_INDICES.contains(value)) {
            self.set_corners(strip)?;
            self.piece.faces.push_strip(&self.corners, color);
        }
        Ok(())
    }

    pub fn add_edges(&mut self, indices: &[f64], color: Option<Color>) -> Result<()> {
        self.set_corners(indices)?;
        self.piece.polyline(&self.corners, color);
        Ok(())
    }

    #[inline]
    fn set_corners(&mut self, indices: &[f64]) -> Result<()> {
        self.corners.clear();
        for value in indices {
            self.corners.push(index(*value, self.stated_vertices)?);
        }
        Ok(())
    }

    pub fn finish(mut self, sink: &mut Sink) -> Result<()> {
        if self.has_splats {
            splats::finish(self.transparent_splats, sink);
        }
        // Faces may come before the vertices that were then cut off.
        let has_all_vertices = self.vertices.len() as u64 >= self.stated_vertices;
        if has_all_vertices {
            self.textures.map_vertices(&mut self.piece.faces, &self.vertices.fields);
        }
        let is_textured = !self.piece.faces.textures().is_empty();
        let pieces = if has_all_vertices { vec![self.piece] } else { Vec::new() };
        // A cloud's points are in the sink already, and leave nothing to add.
        add_model(self.vertices, pieces, sink)?;
        if is_textured {
            self.textures.images.read_files(sink);
        }
        Ok(())
    }
}
