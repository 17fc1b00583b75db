//! The scene: a tree of objects, whose leaves are meshes, clouds, lines and labels, each with its
//! fields.

mod builder;
mod camera;
mod cloud;
mod color;
mod combine;
mod dataset;
mod discs;
mod field;
mod field_info;
mod field_names;
mod flatten;
mod focus;
mod geometry;
mod group;
mod hierarchy;
mod hints;
mod lines;
mod mesh;
mod neighbours;
mod object;
mod part;
mod parts;
mod piece;
mod point_set;
mod positions;
mod quantity;
mod runs;
mod sieve;
mod stored;
pub mod tensor;
#[cfg(test)]
mod tests;
mod texture;
mod thinning;
mod values;
mod vector_field;
mod vertices;
mod visibility;

pub use builder::GroupBuilder;
pub use camera::{Camera, PlacedCameras};
pub use cloud::{Cloud, Cluster, LoosePoint};
pub use color::{
    AXIS_COLORS, Color, ColorRange, DISTINCT_COLORS, Rgb, distance, distinct_color, mix,
};
pub use dataset::{
    Cell, CellList, Cells, CurvedLayout, Dataset, Grid, IndexLists, Lattice, Layout, Nodes, Shape,
    ShapeFunctions, Site, places,
};
pub use discs::{Disc, Spread};
pub use field::{Component, Field, Fields, Numbers, RowColors};
pub use field_info::{FieldInfo, Labels, Location, Meaning, Prominence};
pub use field_names::{select_field, spell_field};
pub use focus::{Focus, Sight};
pub use geometry::{Geometry, Label};
pub use group::{Animation, Group, GroupTransform, InputInfo, Item, RoomCheck};
pub use hierarchy::{Bunch, Hierarchy, Member};
pub use hints::{Axes, CameraPath, CoarseGrid, Hints, StatedCamera, Style, Units, Viewpoint};
pub use lines::Lines;
pub use mesh::{
    Coarsening, CornerNormals, DisjointSets, Faces, Level, Mesh, RUN_LENGTH, Welder, ears,
};
pub use object::{Object, ObjectId};
pub use part::{Counts, Origin, Part, PlacedDataset, Shell, Wall};
pub use parts::{OVERFLOW, Parts, StatedField};
pub use piece::{Piece, Point, Segment};
pub use point_set::PointSet;
pub use positions::Positions;
pub use quantity::{Quantity, Sampler, Selection};
pub use sieve::Shares;
pub use stored::Stored;
pub use texture::{Bitmap, Image, Mapping, Texel, Texture, TexturePoint, Wrap};
pub use values::Values;
pub use vector_field::{Arrows, Purpose, VectorField};
pub use vertices::Vertices;
pub use visibility::{Pattern, Visibility};

use std::sync::Arc;

/// Geometry that has been read, ready for a [`Viewer`](crate::Viewer). Clones share their memory.
#[derive(Clone, Default)]
pub struct Scene {
    pub(crate) root: Arc<Group>,
    pub(crate) hints: Hints,
    /// The name of each input's format.
    pub(crate) formats: Vec<&'static str>,
    pub(crate) warnings: Vec<String>,
    /// The time in its simulation, if the input states one.
    pub(crate) time: Option<f64>,
}

impl Scene {
    /// Returns warnings about what was odd in the input but did not stop it from being read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    #[cfg(test)]
    pub(crate) fn at(&self, seconds: f64) -> Parts {
        let mut parts = self.loosely_at(seconds);
        parts.bounds = parts.tight_bounds();
        parts
    }

    /// Returns the parts at one moment. Their bounds come from the leaves' boxes, so that a turning
    /// mesh's vertices are never visited.
    pub(crate) fn loosely_at(&self, seconds: f64) -> Parts {
        flatten::flatten(&self.root, seconds)
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Scene").field("formats", &self.formats).finish_non_exhaustive()
    }
}
