//! One leaf or data set, placed in the world.

use super::{Color, ColorRange, Dataset, Geometry};
use crate::limits::{Budget, Weight};
use crate::space::{Bounds, Local, Transform, World};
use std::sync::Arc;

/// A leaf, where one copy of it stands.
#[derive(Clone, Debug)]
pub struct Part {
    pub geometry: Geometry,
    pub to_world: Transform<Local, World>,
    /// For whatever in it states no colour.
    pub color: Option<Color>,
    /// That of the file that it came from.
    pub color_range: ColorRange,
    /// The innermost one around it, as an index into [`Parts::objects`].
    pub object: Option<usize>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Stated,
    /// It is drawn for one of [`Parts::datasets`], and has only some of that one's values.
    Dataset,
    /// It lies in a section's plane, and is in no scene.
    Section,
}

/// A data set, with what a [`Part`] in its place has.
#[derive(Clone, Debug)]
pub struct PlacedDataset {
    pub dataset: Arc<Dataset>,
    pub to_world: Transform<Local, World>,
    pub color: Option<Color>,
    pub color_range: ColorRange,
    pub object: Option<usize>,
    /// The place among the parts at which it was stated.
    pub place: usize,
    pub input: Option<Arc<Spending>>,
}

/// What one input may use, and what it has used.
#[derive(Debug)]
pub struct Spending {
    /// The input's name, for errors.
    pub source: String,
    pub budget: Budget,
    pub weight: Weight,
}

impl PlacedDataset {
    /// Places a leaf that was made from the data set.
    pub fn part(&self, geometry: Geometry, origin: Origin) -> Part {
        let Self { to_world, color, color_range, object, .. } = *self;
        Part { geometry, to_world, color, color_range, object, origin }
    }
}

impl Part {
    /// In world space, around its box.
    pub fn bounds(&self) -> Bounds {
        self.geometry.bounds().transformed(self.to_world.affine())
    }

    /// Whether any of it has a stated colour.
    pub fn has_colors(&self) -> bool {
        let all_fields = self.geometry.fields();
        self.color.is_some() || all_fields.iter().any(|fields| !fields.colors().is_empty())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub triangles: u64,
    pub segments: u64,
    pub points: u64,
}

impl Counts {
    pub(super) fn of(geometry: &Geometry) -> Self {
        let none = Self::default();
        match geometry {
            Geometry::Mesh(mesh) => Self { triangles: mesh.stated_triangles as u64, ..none },
            Geometry::Cloud(cloud) => Self { points: cloud.count as u64, ..none },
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
