//! The input's hints about how to look at it.

use crate::camera::{Handedness, Mode, Projection, Waypoint};
use crate::space::{AXIS_NAMES, Mat3, Vec3};
use crate::text::named;
use std::sync::Arc;

/// The way that faces are drawn. Lines and points stated as such are drawn in every style.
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
    /// The vertices alone.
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
    /// Whether `target` is the pivot. If it is not, it gives only the direction.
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

/// The kind of thing that the coordinates measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Units {
    #[default]
    Lengths,
    /// Longitude as x and latitude as y.
    Degrees,
    /// A table that may be a shape or a plot.
    Unknown,
    /// A table of other things than places, or of only two things.
    Quantities,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axes {
    pub units: Units,
    /// Whether z grows downward from a map.
    pub is_depth: bool,
    /// The metres in a unit of height, where x and y are degrees and heights are not in metres.
    pub metres_a_height: Option<f64>,
    /// The name of each axis, which is printable text.
    pub names: [Option<Arc<str>>; 3],
}

impl Axes {
    pub fn name(&self, axis: usize) -> &str {
        self.names[axis].as_deref().unwrap_or(AXIS_NAMES[axis])
    }
}

/// The place that a scan was taken from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    pub position: Vec3,
    /// The matrix whose columns are the sensor's x, y and z.
    pub axes: Mat3,
}

impl Viewpoint {
    /// The viewpoint of points that are given as the sensor saw them.
    pub const OWN_FRAME: Self = Self {
        position: Vec3::new(0.0, 0.0, 0.0),
        axes: Mat3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0),
    };
}

/// A grid that was too large to read whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CoarseGrid {
    /// The file's number of nodes along each axis.
    pub size: [usize; 3],
    pub steps: [usize; 3],
}

impl CoarseGrid {
    pub fn spelled_steps(&self) -> String {
        match self.steps {
            [x, y, z] if x == y && y == z => x.to_string(),
            [x, y, z] => format!("{x}x{y}x{z}"),
        }
    }
}

/// The input's advice on how to look at it. Options override all of it.
#[derive(Clone, Default, PartialEq)]
pub struct Hints {
    pub handedness: Option<Handedness>,
    pub up: Option<Vec3>,
    pub axes: Axes,
    /// The sensor's viewpoint, which is given only for what may be a depth camera's picture.
    pub viewpoint: Option<Viewpoint>,
    pub has_splats: bool,
    pub coarse_grid: Option<CoarseGrid>,
    /// Whether the input states camera poses, from which `up` was then taken.
    pub has_cameras: bool,
    pub camera: Option<StatedCamera>,
    pub camera_path: Option<CameraPath>,
    pub waypoints: Arc<Vec<Waypoint>>,
    pub projection: Option<Projection>,
    pub style: Option<Style>,
    pub mode: Option<Mode>,
    /// Whether the input's author chose which side is the front and which is the ground, as in a
    /// world.
    pub is_arranged: bool,
}

impl Hints {
    pub fn camera_at(&self, seconds: f64) -> Option<StatedCamera> {
        self.camera_path.as_ref().and_then(|path| path.0(seconds)).or(self.camera)
    }

    pub(super) fn places_the_camera(&self) -> bool {
        let has_a_way = self.camera_path.is_some() || !self.waypoints.is_empty();
        self.is_arranged && (self.camera.is_some() || has_a_way)
    }

    /// Fills what this leaves unsaid from `other`.
    pub(super) fn or(self, other: &Self) -> Self {
        // Degrees in one input are degrees in a bare table beside it. A mesh makes any table a
        // shape.
        let units = [Units::Degrees, Units::Lengths, Units::Quantities, Units::Unknown]
            .into_iter()
            .find(|units| [self.axes.units, other.axes.units].contains(units));
        Self {
            axes: Axes { units: units.unwrap_or_default(), ..self.axes },
            viewpoint: self.viewpoint.filter(|_| self.viewpoint == other.viewpoint),
            has_splats: self.has_splats && other.has_splats,
            coarse_grid: self.coarse_grid.or(other.coarse_grid),
            has_cameras: self.has_cameras || other.has_cameras,
            handedness: self.handedness.or(other.handedness),
            // Cameras show which way is up, where a format has only its habit.
            up: if other.has_cameras && !self.has_cameras {
                other.up
            } else {
                self.up.or(other.up)
            },
            camera: self.camera.or(other.camera),
            camera_path: self.camera_path.or(other.camera_path.clone()),
            waypoints: if self.waypoints.is_empty() {
                other.waypoints.clone()
            } else {
                self.waypoints
            },
            projection: self.projection.or(other.projection),
            style: self.style.or(other.style),
            mode: self.mode.or(other.mode),
            is_arranged: self.is_arranged || other.is_arranged,
        }
    }
}
