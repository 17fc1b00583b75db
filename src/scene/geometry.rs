//! The leaves of the tree: meshes, clouds, lines and labels.

use super::{Cloud, Color, ColorRange, Fields, Lines, Mesh};
use crate::limits::Weight;
use crate::space::{Bounds, Vec3};
use std::sync::Arc;

/// The bytes that a node costs beyond its vertices and indices, allocator overhead included.
pub(super) const NODE_BYTES: u64 = 400;

#[derive(Debug)]
pub struct Label {
    pub position: Vec3,
    /// The label's text, which is printable.
    pub text: Arc<str>,
    pub color: Option<Color>,
}

/// A leaf of the tree.
#[derive(Clone, Debug)]
pub enum Geometry {
    Mesh(Arc<Mesh>),
    Cloud(Arc<Cloud>),
    Lines(Arc<Lines>),
    Label(Arc<Label>),
}

impl Geometry {
    /// Returns the fields on the leaf's points and on its cells.
    pub fn fields(&self) -> Vec<&Fields> {
        match self {
            Self::Mesh(mesh) => vec![&mesh.vertex_fields, &mesh.faces.fields],
            Self::Cloud(cloud) => cloud.clusters.iter().map(|cluster| &cluster.fields).collect(),
            Self::Lines(lines) => vec![&lines.fields],
            Self::Label(_) => Vec::new(),
        }
    }

    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Mesh(mesh) => mesh.positions.bounds(),
            Self::Cloud(cloud) => cloud.bounds,
            Self::Lines(lines) => lines.bounds,
            Self::Label(label) => Bounds { min: label.position, max: label.position },
        }
    }

    /// Returns a box that holds the leaf as it is drawn, with its positions rounded.
    pub fn outer_bounds(&self) -> Bounds {
        match self {
            Self::Mesh(mesh) => mesh.positions.outer_bounds(),
            Self::Cloud(cloud) => cloud.bounds.grown(cloud.worst_error),
            Self::Lines(_) | Self::Label(_) => self.bounds(),
        }
    }

    pub fn weight(&self) -> Weight {
        let (elements, bytes) = match self {
            Self::Mesh(mesh) => (mesh.faces.len(), mesh.bytes()),
            Self::Cloud(cloud) => (cloud.count, cloud.bytes()),
            Self::Lines(lines) => (lines.len(), lines.bytes()),
            Self::Label(label) => (1, label.text.len()),
        };
        Weight { nodes: 1, elements: elements as u64, bytes: bytes as u64 + NODE_BYTES }
    }

    pub(super) fn color_range(&self) -> ColorRange {
        match self {
            Self::Mesh(mesh) => {
                mesh.vertex_fields.color_range().max(mesh.faces.fields.color_range())
            }
            Self::Cloud(cloud) => cloud.clusters[0].fields.color_range(),
            Self::Lines(lines) => lines.fields.color_range(),
            Self::Label(_) => ColorRange::Declared,
        }
    }
}
