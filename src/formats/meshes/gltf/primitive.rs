//! One primitive of a mesh: its vertices, and the points, lines or triangles between them.

use super::accessor::{Accessors, Wanted};
use super::material::BaseColor;
use super::texture::Textured;
use crate::error::{Error, Result};
use crate::scene::{Color, GroupBuilder, Piece, Vertices};
use crate::sink::Sink;
use crate::space::Vec3;
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked;
use std::borrow::Cow;

/// Returns the number of the accessor that holds an attribute.
pub fn attribute(primitive: &Primitive, semantic: Semantic) -> Option<usize> {
    primitive.attributes.get(&Checked::Valid(semantic)).map(|accessor| accessor.value())
}

/// A primitive's corners, and the vertices that they use.
pub struct Corners {
    /// The corners, if they are indexed, as places among the vertices that are read.
    indices: Option<Vec<u32>>,
    /// The vertices to read, if those are few. Many primitives may share one long list.
    used: Option<Vec<u32>>,
    vertices: usize,
}

impl Corners {
    pub fn read(primitive: &Primitive, accessors: &mut Accessors, sink: &Sink) -> Result<Self> {
        let positions = attribute(primitive, Semantic::Positions);
        let vertices = positions.map_or(Ok(0), |accessor| accessors.count(accessor))?;
        let Some(accessor) = primitive.indices.filter(|_| vertices > 0) else {
            return Ok(Self { indices: None, used: None, vertices });
        };
        let mut indices = accessors.indices(accessor.value(), vertices, sink)?;
        let used = (indices.len() < vertices).then(|| {
            let mut used = indices.clone();
            used.sort_unstable();
            used.dedup();
            for index in &mut indices {
                *index = used.partition_point(|vertex| vertex < index) as u32;
            }
            used
        });
        Ok(Self { indices: Some(indices), used, vertices })
    }

    /// Returns what to read of each attribute, once the positions have been read.
    pub fn wanted(&self) -> Wanted<'_> {
        Wanted { rows: self.used.as_deref(), vertices: self.vertices }
    }
}

/// Returns the positions of the vertices, with each morph target added in by its weight.
pub fn positions(
    primitive: &Primitive,
    corners: &Corners,
    morph_weights: &[f32],
    accessors: &mut Accessors,
    sink: &Sink,
) -> Result<Vec<Vec3>> {
    let Some(accessor) = attribute(primitive, Semantic::Positions) else { return Ok(Vec::new()) };
    let unproven = Wanted { vertices: 0, ..corners.wanted() };
    let mut positions: Vec<Vec3> = accessors.attribute::<3, _>(accessor, unproven, sink)?;
    for (target, &weight) in primitive.targets.iter().flatten().zip(morph_weights) {
        let Some(accessor) = target.positions.filter(|_| weight != 0.0) else { continue };
        let displacements: Vec<Vec3> =
            accessors.attribute::<3, _>(accessor.value(), corners.wanted(), sink)?;
        for (position, displacement) in positions.iter_mut().zip(displacements) {
            *position += displacement * f64::from(weight);
        }
    }
    Ok(positions)
}

pub fn add(
    primitive: &Primitive,
    (corners, positions): (Corners, &[Vec3]),
    (base_color, textured): (&BaseColor, Option<&Textured>),
    accessors: &mut Accessors,
    sink: &mut Sink,
    builder: &mut GroupBuilder,
) -> Result<()> {
    let colors: Vec<Vec3> = match attribute(primitive, Semantic::Colors(0)) {
        Some(accessor) => accessors.attribute::<3, _>(accessor, corners.wanted(), sink)?,
        None => Vec::new(),
    };
    let places: Vec<[f64; 2]> =
        match textured.and_then(|it| attribute(primitive, Semantic::TexCoords(it.set))) {
            Some(accessor) => accessors.attribute::<2, _>(accessor, corners.wanted(), sink)?,
            None => Vec::new(),
        };
    let mut vertices = Vertices::default();
    for (place, position) in positions.iter().enumerate() {
        vertices.push(*position, colors.get(place).and_then(|color| base_color.times(color)));
    }
    let corners = corners.indices.unwrap_or_else(|| (0..positions.len() as u32).collect());
    let Checked::Valid(mode) = primitive.mode else {
        return Err(Error::new("a primitive's mode is not one of 0 to 6"));
    };
    sink.count_undrawable(vertices.undrawable());
    let mut piece = assemble(mode, corners, base_color.color());
    if let Some(textured) = textured.filter(|_| places.len() >= positions.len()) {
        piece
            .faces
            .map_by_vertices(&textured.texture, |vertex| textured.place(places[vertex as usize]));
    }
    piece.add_to(Cow::Owned(vertices), builder);
    Ok(())
}

fn assemble(mode: Mode, mut corners: Vec<u32>, color: Option<Color>) -> Piece {
    let mut piece = Piece::default();
    match mode {
        Mode::Points => {
            for point in corners.chunks(1) {
                piece.polygon(point, color);
            }
        }
        Mode::Lines => {
            for ends in corners.chunks_exact(2) {
                piece.polyline(ends, color);
            }
        }
        Mode::LineStrip => piece.polyline(&corners, color),
        Mode::LineLoop => {
            corners.extend(corners.first().copied());
            piece.polyline(&corners, color);
        }
        Mode::Triangles => {
            for triangle in corners.chunks_exact(3) {
                piece.faces.push(triangle, color);
            }
        }
        Mode::TriangleStrip => piece.faces.push_strip(&corners, color),
        Mode::TriangleFan => {
            for side in corners.windows(2).skip(1) {
                piece.faces.push(&[corners[0], side[0], side[1]], color);
            }
        }
    }
    piece
}
