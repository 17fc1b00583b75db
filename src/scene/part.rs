//! One leaf or data set, placed in the world.

use super::{Color, ColorRange, Dataset, Geometry};
use crate::limits::{Budget, Weight};
use crate::space::{Bounds, Local, Transform, World};
use std::sync::Arc;

/// One copy of a leaf, placed in the world.
#[derive(Clone, Debug)]
pub struct Part {
    pub geometry: Geometry,
    pub to_world: Transform<Local, World>,
    /// The colour of whatever in the leaf states none.
    pub color: Option<Color>,
    /// The range of the colours in the file that the leaf came from.
    pub color_range: ColorRange,
    /// The innermost object around the leaf, as an index into [`Parts::objects`].
    pub object: Option<usize>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Stated,
    /// The part is of a world that is shown beside data, to mark places in it.
    Mark,
    /// The part is drawn for one of [`Parts::datasets`], and has only some of that data set's
    /// values.
    Dataset,
    /// The part lies in a section's plane, and is in no scene.
    Section,
    /// The part is an isosurface, whose faces are wound to face the lower values.
    Level(Shell),
    /// The part is contour lines or their labels.
    Contour,
    /// The part is streamlines. Each tier is as long as all before it, and is drawn only where the
    /// picture is large enough for that.
    Streamlines {
        tier: u8,
    },
    /// The part is the frustum of one of [`Parts::cameras`].
    Camera,
    /// The part is the faint outline of what a filter has taken away or moved.
    Outline,
}

/// The faces of an isosurface that are drawn. One that encloses another is drawn as a bowl, without
/// its near side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    Whole,
    AroundHigher,
    AroundLower,
}

/// A data set, placed in the world as a [`Part`] is.
#[derive(Clone, Debug)]
pub struct PlacedDataset {
    pub dataset: Arc<Dataset>,
    pub to_world: Transform<Local, World>,
    pub color: Option<Color>,
    pub color_range: ColorRange,
    pub object: Option<usize>,
    /// The index among the parts at which the data set was stated.
    pub place: usize,
    pub input: Option<Arc<Spending>>,
    /// A number that only the pieces of one mesh share.
    pub whole: usize,
}

/// The faces of one piece of a mesh that lie against another piece. They are drawn only while that
/// other piece is hidden.
#[derive(Clone, Debug)]
pub struct Wall {
    pub part: Part,
    /// The object of the other piece.
    pub behind: Option<usize>,
}

/// The budget of one input, and how much of it the input has used.
#[derive(Debug)]
pub struct Spending {
    /// The input's name, for errors.
    pub source: String,
    pub budget: Budget,
    pub weight: Weight,
}

impl PlacedDataset {
    /// Returns whether two data sets have the same nodes, in the same place.
    pub fn shares_nodes_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.dataset.nodes, &other.dataset.nodes) && self.to_world == other.to_world
    }

    /// Puts another data set in this one's place.
    pub fn with(&self, dataset: Dataset) -> Self {
        Self { dataset: Arc::new(dataset), ..self.clone() }
    }

    /// Places a leaf that was made from the data set.
    pub fn part(&self, geometry: Geometry, origin: Origin) -> Part {
        let Self { to_world, color, color_range, object, .. } = *self;
        Part { geometry, to_world, color, color_range, object, origin }
    }
}

impl Part {
    /// Places a leaf that was made from this one, and that has none of its colour.
    pub fn derived(&self, geometry: Geometry, origin: Origin) -> Self {
        Self { geometry, origin, color: None, ..*self }
    }

    /// Returns a box in world space around the leaf's own box.
    pub fn bounds(&self) -> Bounds {
        self.geometry.bounds().transformed(self.to_world.affine())
    }

    /// Returns whether any of the part has a stated colour.
    pub fn has_colors(&self) -> bool {
        let all_fields = self.geometry.fields();
        self.color.is_some() || all_fields.iter().any(|fields| !fields.colors().is_empty())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub triangles: u64,
    pub segments: u64,
    /// The points that are stated, of which a thinned cloud holds fewer.
    pub points: u64,
}

impl Counts {
    pub(super) fn of(geometry: &Geometry) -> Self {
        let none = Self::default();
        match geometry {
            Geometry::Mesh(mesh) => Self { triangles: mesh.stated_triangles as u64, ..none },
            Geometry::Cloud(cloud) => {
                Self { points: cloud.count as u64 + cloud.thinning.left_out, ..none }
            }
            Geometry::Lines(lines) => Self { segments: lines.len() as u64, ..none },
            Geometry::Label(_) => none,
        }
    }

    pub(super) fn plus(self, more: Self) -> Self {
        Self {
            triangles: self.triangles + more.triangles,
            segments: self.segments + more.segments,
            points: self.points + more.points,
        }
    }
}
