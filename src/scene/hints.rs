//! What the input says about how to look at it.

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

/// Options override all of these.
#[derive(Clone, Default, PartialEq)]
pub struct Hints {
    pub handedness: Option<Handedness>,
    pub up: Option<Vec3>,
    pub camera: Option<StatedCamera>,
    pub camera_path: Option<CameraPath>,
    pub waypoints: Arc<Vec<Waypoint>>,
    pub projection: Option<Projection>,
    pub style: Option<Style>,
    /// Whether its author chose which side is the front and which is the ground, as in a world.
    pub is_arranged: bool,
}

impl Hints {
    pub fn camera_at(&self, seconds: f64) -> Option<StatedCamera> {
        self.camera_path.as_ref().and_then(|path| path.0(seconds)).or(self.camera)
    }

    /// Fills what this leaves unsaid from `other`.
    pub(super) fn or(self, other: &Self) -> Self {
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
            is_arranged: self.is_arranged || other.is_arranged,
        }
    }
}
