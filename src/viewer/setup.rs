//! What the options and the scene's own hints come to, for the camera at one moment. An option
//! overrides a hint.

use super::content::Content;
use super::settings::{CameraSettings, Ceiling, Mode};
use super::vantage::Vantage;
use crate::camera::{
    Lens, Orientation, Pose, Projection, Projector, Stereo, Viewport, Waypoint, tour_pose,
};
use crate::cells::CELL;
use crate::scene::StatedCamera;
use crate::space::{Cut, Point, Vec3};

/// A camera that is placed looks around it. One that frames a model uses a longer lens, which
/// keeps the model's proportions.
const FLYING_FOV: f64 = 45.0;
pub const FRAMING_FOV: f64 = 30.0;
/// A near plane this share of the scene's size away hides nothing that could be made out.
const NEAR_SHARE: f64 = 1e-4;
/// The photographers' rule for comfortable stereo: the eyes are a thirtieth of the distance apart.
const SEPARATION_SHARE: f64 = 1.0 / 30.0;

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub settings: &'a CameraSettings,
    pub content: &'a Content,
    /// The moment of the world's own camera.
    pub time: f64,
    pub viewport: Viewport,
    /// Where the view opened, if that was at a depth camera. Its lens stays.
    pub vantage: Option<&'a Vantage>,
}

/// One eye's share of a picture.
#[derive(Clone, Copy)]
pub struct EyeView {
    /// The column of dots where it begins.
    pub left: usize,
    pub projector: Projector,
}

impl<'a> Setup<'a> {
    pub fn projection(&self) -> Projection {
        self.settings.projection.or(self.content.hints().projection).unwrap_or_default()
    }

    pub fn mode(&self) -> Mode {
        self.settings.mode.unwrap_or(if self.is_camera_stated() { Mode::Fly } else { Mode::Orbit })
    }

    /// What takes the ceiling off a room. Whoever places the eye gets the whole room.
    pub fn ceiling_cut(&self) -> Option<Cut> {
        let room = self.content.survey().room?;
        let usual = if self.settings.eye.is_some() { Ceiling::Keep } else { Ceiling::Cut };
        let is_cut = self.settings.ceiling.unwrap_or(usual) == Ceiling::Cut;
        let factor = self.content.stretch().factors()[room.axis];
        let limit = room.cut * factor;
        (is_cut && factor > 0.0 && self.orientation().up == room.up())
            .then(|| Cut { normal: room.up(), limit })
    }

    /// From inside the room, or beside it, the ceiling hides nothing and stays.
    pub fn cut_seen_from(&self, pose: &Pose) -> Option<Cut> {
        self.ceiling_cut().filter(|cut| cut.removes(Point::new(pose.eye())))
    }

    pub fn has_box(&self) -> bool {
        let is_wanted = self.settings.has_box.unwrap_or(self.content.is_distorted());
        is_wanted && !self.content.parts().bounds.is_empty()
    }

    /// `--look-at`, where it is shown.
    pub fn look_at(&self) -> Option<Vec3> {
        self.settings.look_at.map(|target| self.content.stretch().shown(&target))
    }

    /// The world's. A camera that rolls with the time does not take the ground with it.
    pub fn orientation(&self) -> Orientation {
        self.orientation_for(self.content.hints().camera)
    }

    fn orientation_for(&self, camera: Option<StatedCamera>) -> Orientation {
        let hints = self.content.hints();
        let up = self.settings.up.or(camera.and_then(|camera| camera.up));
        let up = up.or(self.content.survey().up).or(hints.up);
        Orientation {
            handedness: hints.handedness.unwrap_or_default(),
            up: up.unwrap_or_else(Vec3::y),
        }
    }

    /// The world's, unless an option says where to stand.
    pub fn tour(&self) -> Option<&'a [Waypoint]> {
        let waypoints = &self.content.hints().waypoints[..];
        let is_overridden = self.settings.eye.is_some() || self.settings.view.is_some();
        (!waypoints.is_empty() && !is_overridden).then_some(waypoints)
    }

    fn is_camera_stated(&self) -> bool {
        let hints = self.content.hints();
        let is_in_world = hints.camera.is_some() || hints.camera_path.is_some();
        self.settings.eye.is_some()
            || self.tour().is_some()
            || is_in_world && self.settings.view.is_none()
    }

    /// Where the options or the world put the camera, if they do.
    pub fn stated_pose(&self) -> Option<Pose> {
        let settings = self.settings;
        let shown = |stated: Vec3| self.content.stretch().shown(&stated);
        if let Some(tour) = self.tour() {
            let pose = tour_pose(tour, self.time, &self.orientation());
            if settings.look_at.is_none() && self.content.stretch().is_none() {
                return Some(pose);
            }
            let target = shown(settings.look_at.unwrap_or(pose.pivot()));
            return Some(Pose::looking(shown(pose.eye()), target, &self.orientation()));
        }
        let camera_now = self.content.hints().camera_at(self.time);
        let orientation = self.orientation_for(camera_now);
        let camera = camera_now.filter(|_| settings.view.is_none());
        let eye = shown(settings.eye.or(camera.map(|camera| camera.eye))?);
        let target = match (self.look_at(), settings.view, camera) {
            (Some(target), ..) => target,
            (_, Some(view), _) => self.pivot_along(eye, self.orientation().forward(view)),
            (_, _, Some(camera)) if camera.has_pivot => shown(camera.target),
            (_, _, Some(camera)) => {
                self.pivot_along(eye, shown(camera.target - camera.eye).normalize())
            }
            _ => self.content.centre(),
        };
        let pose = Pose::looking(eye, target, &orientation);
        let is_turned = self.projection() == Projection::Isometric && settings.view.is_none();
        Some(if is_turned { self.on_diagonal(&pose) } else { pose })
    }

    /// As deep as the middle of the scene, if that is ahead.
    fn pivot_along(&self, eye: Vec3, forward: Vec3) -> Vec3 {
        let least = self.content.bulk_bounds().radius() / 2.0;
        let depth = (self.content.centre() - eye).dot(&forward).max(least);
        eye + forward * if depth > 0.0 && depth.is_finite() { depth } else { 1.0 }
    }

    /// The same pivot and distance, seen along the nearest diagonal of the axes.
    pub fn on_diagonal(&self, pose: &Pose) -> Pose {
        /// A direction with no more than this along an axis has none, and is turned to look down it.
        const ROUNDING: f64 = 1e-9;
        let forward =
            pose.forward().map(|along| if along > ROUNDING { 1.0 } else { -1.0 }).normalize();
        Pose::around(Pose::facing(&forward, &self.orientation()), pose.pivot(), pose.distance)
    }

    /// For a camera this far from its pivot.
    pub fn lens(&self, distance: f64) -> Lens {
        let settings = self.settings;
        let projection = self.projection();
        let stated_fov = self.content.hints().camera_at(self.time).and_then(|camera| camera.fov);
        let usual_fov = match self.vantage {
            Some(vantage) => vantage.fov,
            None if self.is_camera_stated() => FLYING_FOV,
            None => FRAMING_FOV,
        };
        let radius = self.content.bulk_bounds().radius();
        let size = if radius > 0.0 { radius.min(distance) } else { distance };
        // Zooming a parallel view moves the eye into the model, which should not slice it open.
        let sees_behind = projection.is_parallel() && self.mode() == Mode::Orbit;
        let usual_near = if sees_behind { f64::NEG_INFINITY } else { size * NEAR_SHARE };
        Lens {
            projection,
            fov: settings.fov.or(stated_fov).unwrap_or(usual_fov),
            window: settings.window.map(|window| (window, settings.near.unwrap_or(1.0))),
            near: settings.near.unwrap_or(usual_near),
            far: settings.far.unwrap_or(f64::INFINITY),
        }
    }

    /// One eye's share of the viewport, in whole cells.
    pub fn eye_viewport(&self) -> Viewport {
        match self.settings.stereo {
            Stereo::Parallel | Stereo::Cross => {
                Viewport { width: self.viewport.width / (2 * CELL[0]) * CELL[0], ..self.viewport }
            }
            Stereo::Off | Stereo::Anaglyph => self.viewport,
        }
    }

    /// For an eye `side` of the way from the middle to the right eye's place.
    pub fn projector(&self, pose: &Pose, side: f64) -> Projector {
        let separation = self.settings.eye_separation.unwrap_or(pose.distance * SEPARATION_SHARE);
        Projector::new(
            &self.lens(pose.distance),
            self.eye_viewport(),
            pose.distance,
            side * separation / 2.0,
        )
    }

    /// One or two, or none if there is no room.
    pub fn eyes(&self, pose: &Pose) -> Vec<EyeView> {
        const LEFT: f64 = -1.0;
        const RIGHT: f64 = 1.0;
        let viewport = self.eye_viewport();
        let eye = |left: usize, side: f64| EyeView { left, projector: self.projector(pose, side) };
        match self.settings.stereo {
            _ if viewport.dots() == 0 => Vec::new(),
            Stereo::Off => vec![eye(0, 0.0)],
            Stereo::Anaglyph => vec![eye(0, LEFT), eye(0, RIGHT)],
            Stereo::Parallel => vec![eye(0, LEFT), eye(viewport.width, RIGHT)],
            Stereo::Cross => vec![eye(0, RIGHT), eye(viewport.width, LEFT)],
        }
    }
}
