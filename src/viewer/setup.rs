//! The camera's settings at one moment, from the options and the scene's own hints. An option
//! overrides a hint.

use super::tiling::{Panes, Tiling};
use crate::camera::{
    Lens, Mode, Orientation, Pose, Projection, Projector, Stereo, View, Viewport, Waypoint,
    tour_pose,
};
use crate::cells::CELL;
use crate::picture::{Area, Lettering, Margins};
use crate::space::{Cut, Mat3, Point, Vec3, rotation};
use crate::stage::{Content, FRAMING_FOV};
use crate::state::{CameraSettings, ViewState};

/// A camera that is placed looks around it, and so has a wider lens than one that frames a model.
const FLYING_FOV: f64 = 45.0;
/// A near plane this share of the scene's size away hides nothing that could be made out.
const NEAR_SHARE: f64 = 1e-4;
/// The photographers' rule for comfortable stereo is that the eyes are a thirtieth of the distance
/// apart.
const SEPARATION_SHARE: f64 = 1.0 / 30.0;

/// A pane's state, and the content that it shows.
#[derive(Clone, Copy)]
pub struct Viewed<'a> {
    pub state: &'a ViewState,
    pub content: &'a Content,
}

/// The place where a depth camera stood.
#[derive(Clone, Copy, PartialEq)]
pub struct Vantage {
    pub pose: Pose,
    /// The field of view, in whole degrees.
    pub fov: f64,
}

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub state: &'a ViewState,
    pub content: &'a Content,
    /// The moment of the world's own camera.
    pub time: f64,
    pub viewport: Viewport,
    pub lettering: Lettering,
    pub has_color_bar: bool,
    /// The depth camera that the view opened at, if any. Its lens stays in use.
    pub vantage: Option<Vantage>,
    /// The mode in which the user took the camera over. A world that changes does not change it.
    pub steered_mode: Option<Mode>,
    /// The first view keeps an animation in frame for this many seconds.
    pub framed_for: f64,
}

/// One eye's or one pane's share of a picture.
#[derive(Clone, Copy)]
pub struct EyeView {
    /// The column and the row of dots where the frame begins.
    pub corner: [usize; 2],
    pub pose: Pose,
    pub projector: Projector,
    /// The pane, if there are several.
    pub pane: Option<PaneView>,
}

#[derive(Clone, Copy)]
pub struct PaneView {
    /// The pane's area, with the row for its name.
    pub area: Area,
    /// The input's place among those that are split.
    pub input: usize,
    /// The direction that the pane keeps to. It has none if it follows the camera.
    pub fixed: Option<View>,
}

impl<'a> Setup<'a> {
    pub fn camera(&self) -> &'a CameraSettings {
        &self.state.camera
    }

    pub fn projection(&self) -> Projection {
        // Only a parallel view has one scale throughout.
        let of_a_list = (self.panes().views > 1).then_some(Projection::Orthographic);
        self.camera()
            .projection
            .or(of_a_list)
            .or(self.content.hints().projection)
            .unwrap_or_default()
    }

    /// Returns the panes that are asked for, whether or not there is room for them.
    pub fn panes(&self) -> Panes {
        let inputs = if self.camera().is_split { self.content.input_count() } else { 1 };
        Panes { inputs: inputs.max(1), views: self.camera().fixed_views().len() + 1 }
    }

    /// Returns the grid of panes, if there are several and they fit.
    pub fn tiling(&self) -> Option<Tiling> {
        let panes = Some(self.panes()).filter(|panes| panes.count() > 1)?;
        Tiling::new(panes, self.viewport, self.lettering.character, self.margins())
    }

    pub fn margins(&self) -> Margins {
        Margins::new(
            self.viewport,
            self.lettering,
            self.state.look.title.is_some(),
            self.has_color_bar,
        )
    }

    /// Returns the kind of stereo. Panes leave no room for it.
    pub fn stereo(&self) -> Stereo {
        if self.state.camera.has_panes() { Stereo::Off } else { self.camera().stereo }
    }

    /// Returns the matrices of the panes that keep to their directions.
    pub fn fixed_matrices(&self) -> Vec<Mat3> {
        let views = self.camera().fixed_views().iter().filter(|_| self.tiling().is_some());
        views.map(|view| self.matrix_for(*view)).collect()
    }

    fn matrix_for(&self, view: View) -> Mat3 {
        Pose::facing(&self.orientation().forward(view), &self.orientation())
    }

    pub fn mode(&self) -> Mode {
        let usual = if self.is_camera_stated() { Mode::Fly } else { Mode::Orbit };
        self.state
            .controls
            .mode
            .or(self.steered_mode)
            .or(self.content.hints().mode)
            .unwrap_or(usual)
    }

    /// Returns the plane that takes the ceiling off a room.
    pub fn ceiling_cut(&self) -> Option<Cut> {
        self.content.ceiling_cut(self.camera().up, self.camera().ceiling())
    }

    /// Returns the ceiling's cut, if the eye is above it. From inside the room, or beside it, the
    /// ceiling hides nothing and stays.
    pub fn cut_seen_from(&self, pose: &Pose) -> Option<Cut> {
        self.ceiling_cut().filter(|cut| cut.removes(Point::new(pose.eye())))
    }

    pub fn has_box(&self) -> bool {
        let is_wanted = self.camera().has_box.unwrap_or(self.content.is_distorted());
        is_wanted && !self.content.parts().bounds.is_empty()
    }

    /// Returns `--look-at`, where it is shown.
    pub fn look_at(&self) -> Option<Vec3> {
        self.camera().look_at.map(|target| self.content.stretch().shown(&target))
    }

    pub fn orientation(&self) -> Orientation {
        self.content.orientation(self.camera().up)
    }

    /// Returns the matrix of a camera that looks along `forward`, tilted as `--roll` says.
    pub fn facing(&self, forward: &Vec3) -> Mat3 {
        self.rolled(Pose::facing(forward, &self.orientation()))
    }

    fn rolled(&self, level: Mat3) -> Mat3 {
        self.camera().roll.map_or(level, |degrees| rotation(&Vec3::z(), degrees) * level)
    }

    /// Returns the world's tour, unless an option says where to stand.
    pub fn tour(&self) -> Option<&'a [Waypoint]> {
        let waypoints = &self.content.hints().waypoints[..];
        let is_overridden = self.camera().eye.is_some() || self.camera().view.is_some();
        (!waypoints.is_empty() && !is_overridden).then_some(waypoints)
    }

    fn is_camera_stated(&self) -> bool {
        let hints = self.content.hints();
        let is_in_world = hints.camera.is_some() || hints.camera_path.is_some();
        self.camera().eye.is_some()
            || self.tour().is_some()
            || is_in_world && self.camera().view.is_none()
    }

    /// Returns where the options or the world put the camera, if they do.
    pub fn stated_pose(&self) -> Option<Pose> {
        let level = self.level_stated_pose()?;
        let rolled = |_| Pose::placed(self.rolled(level.matrix), level.eye(), level.distance);
        Some(self.camera().roll.map_or(level, rolled))
    }

    fn level_stated_pose(&self) -> Option<Pose> {
        let settings = self.camera();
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
        let orientation = self.content.orientation_for(settings.up, camera_now);
        let camera = camera_now.filter(|_| settings.view.is_none());
        let eye = shown(settings.eye.or(camera.map(|camera| camera.eye))?);
        let target = match (self.look_at(), settings.standard_view(), camera) {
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

    /// Returns a pivot as deep as the middle of the scene, if that is ahead.
    fn pivot_along(&self, eye: Vec3, forward: Vec3) -> Vec3 {
        let least = self.content.bulk_bounds().radius() / 2.0;
        let depth = (self.content.centre() - eye).dot(&forward).max(least);
        eye + forward * if depth > 0.0 && depth.is_finite() { depth } else { 1.0 }
    }

    /// Returns the same pivot and distance, seen along the nearest diagonal of the axes.
    pub fn on_diagonal(&self, pose: &Pose) -> Pose {
        /// A component no greater than this counts as zero, and the view is turned to look down
        /// that axis.
        const ROUNDING: f64 = 1e-9;
        let forward =
            pose.forward().map(|along| if along > ROUNDING { 1.0 } else { -1.0 }).normalize();
        Pose::around(Pose::facing(&forward, &self.orientation()), pose.pivot(), pose.distance)
    }

    /// Returns the lens of a camera this far from its pivot.
    pub fn lens(&self, distance: f64) -> Lens {
        let settings = self.camera();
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

    /// Returns one eye's or one pane's share of the viewport, in whole cells.
    pub fn eye_viewport(&self) -> Viewport {
        if let Some(tiling) = self.tiling() {
            return tiling.viewport();
        }
        match self.stereo() {
            Stereo::Parallel | Stereo::Cross => {
                Viewport { width: self.viewport.width / (2 * CELL[0]) * CELL[0], ..self.viewport }
            }
            Stereo::Off | Stereo::Anaglyph => self.viewport,
        }
    }

    /// Returns the projector of an eye `side` of the way from the middle to the right eye's place.
    pub fn projector(&self, pose: &Pose, side: f64) -> Projector {
        let separation = self.camera().eye_separation.unwrap_or(pose.distance * SEPARATION_SHARE);
        Projector::new(
            &self.lens(pose.distance),
            self.eye_viewport(),
            pose.distance,
            side * separation / 2.0,
        )
    }

    /// Returns one eye or two, or each pane, or nothing if there is no room.
    pub fn eyes(&self, pose: &Pose) -> Vec<EyeView> {
        const LEFT: f64 = -1.0;
        const RIGHT: f64 = 1.0;
        let viewport = self.eye_viewport();
        let eye = |left: usize, side: f64| EyeView {
            corner: [left, 0],
            pose: *pose,
            projector: self.projector(pose, side),
            pane: None,
        };
        if let Some(tiling) = self.tiling() {
            let panes = self.panes();
            let in_pane = |place: usize| {
                let area = tiling.area(place);
                let fixed = self.camera().fixed_views().get(place % panes.views).copied();
                let turned =
                    |view| Pose::around(self.matrix_for(view), pose.pivot(), pose.distance);
                EyeView {
                    corner: [area.left, area.bottom() - viewport.height],
                    pose: fixed.map_or(*pose, turned),
                    pane: Some(PaneView { area, input: place / panes.views, fixed }),
                    ..eye(0, 0.0)
                }
            };
            return (0..panes.count()).map(in_pane).collect();
        }
        match self.stereo() {
            _ if viewport.dots() == 0 => Vec::new(),
            Stereo::Off => vec![eye(0, 0.0)],
            Stereo::Anaglyph => vec![eye(0, LEFT), eye(0, RIGHT)],
            Stereo::Parallel => vec![eye(0, LEFT), eye(viewport.width, RIGHT)],
            Stereo::Cross => vec![eye(0, RIGHT), eye(viewport.width, LEFT)],
        }
    }
}

impl EyeView {
    pub fn holds(&self, dot: [usize; 2]) -> bool {
        let Viewport { width, height, .. } = self.projector.viewport;
        let [left, top] = self.corner;
        (left..left + width).contains(&dot[0]) && (top..top + height).contains(&dot[1])
    }
}
