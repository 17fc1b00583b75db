//! What there is to see: a tree of named groups whose leaves are meshes, clouds, lines and labels.

mod builder;
mod cloud;
mod color;
mod group;
mod lines;
mod mesh;
mod parts;
mod vertices;

pub use builder::GroupBuilder;
pub use cloud::{Cloud, Point};
pub use color::{Ink, Inks, Rgb, distance, mix};
pub use group::{Animation, Geometry, Group, GroupTransform, Item, Label};
pub use lines::{Lines, Segment};
pub use mesh::{Faces, Mesh, RUN_LENGTH, Welder};
pub use parts::{Counts, OVERFLOW, Part, Parts};
pub use vertices::Vertices;

use crate::camera::{Handedness, Projection, Waypoint};
use crate::space::Vec3;
use crate::text::named;
use std::sync::Arc;

/// How faces are drawn. Lines and points stated as such are drawn in every style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// For each object, the fullest style that is still readable at its size on screen.
    #[default]
    Auto,
    /// Every edge, see-through.
    Wire,
    /// Every edge that faces do not hide.
    Hidden,
    /// Silhouettes, borders and sharp creases.
    Outline,
    /// The outline, and a stipple from the light.
    Shaded,
    /// Vertices.
    Points,
}
named!(Style {
    "auto" => Auto, "wire" => Wire, "hidden" => Hidden,
    "outline" => Outline, "shaded" => Shaded, "points" => Points,
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StatedCamera {
    pub eye: Vec3,
    pub target: Vec3,
    pub up: Option<Vec3>,
    pub fov: Option<f64>,
    /// False if `target` gives only the direction.
    pub has_pivot: bool,
}

/// A camera that is a function of the time.
#[derive(Clone)]
pub struct CameraPath(pub Arc<dyn Fn(f64) -> Option<StatedCamera> + Send + Sync>);

impl PartialEq for CameraPath {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// What the input says about how to look at it. Options override all of it.
#[derive(Clone, Default, PartialEq)]
pub struct Hints {
    pub handedness: Option<Handedness>,
    pub up: Option<Vec3>,
    pub camera: Option<StatedCamera>,
    pub camera_path: Option<CameraPath>,
    pub waypoints: Arc<Vec<Waypoint>>,
    pub projection: Option<Projection>,
    pub style: Option<Style>,
}

impl Hints {
    pub fn camera_at(&self, seconds: f64) -> Option<StatedCamera> {
        self.camera_path.as_ref().and_then(|path| path.0(seconds)).or(self.camera)
    }

    /// Fills what this leaves unsaid from `other`.
    fn or(self, other: &Self) -> Self {
        Self {
            handedness: self.handedness.or(other.handedness),
            up: self.up.or(other.up),
            camera: self.camera.or(other.camera),
            camera_path: self.camera_path.or(other.camera_path.clone()),
            waypoints: if self.waypoints.is_empty() {
                other.waypoints.clone()
            } else {
                self.waypoints
            },
            projection: self.projection.or(other.projection),
            style: self.style.or(other.style),
        }
    }
}

/// Geometry that has been read, ready for a [`Viewer`](crate::Viewer). Clones share their memory.
#[derive(Clone, Default)]
pub struct Scene {
    pub(crate) root: Arc<Group>,
    pub(crate) hints: Hints,
    /// The name of each input's format.
    pub(crate) formats: Vec<&'static str>,
    pub(crate) warnings: Vec<String>,
}

impl Scene {
    /// What was odd about the input but did not stop it from being read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Several inputs as one scene, each in its own colour where it states none.
    pub(crate) fn combine(mut scenes: Vec<Self>) -> Self {
        if scenes.len() == 1 {
            return scenes.remove(0);
        }
        let mut combined = Self::default();
        let mut items = Vec::new();
        for (number, scene) in scenes.into_iter().enumerate() {
            items
                .push(Group::of(vec![Item::Group(scene.root)]).inked(Ink::distinct(number)).into());
            combined.hints = combined.hints.or(&scene.hints);
            combined.formats.extend(scene.formats);
            combined.warnings.extend(scene.warnings);
        }
        Self { root: Arc::new(Group::of(items)), ..combined }
    }
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Scene").field("formats", &self.formats).finish_non_exhaustive()
    }
}
