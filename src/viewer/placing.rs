//! Where the camera starts, and how it keeps a changing scene in frame until the user moves.

use super::{Guide, Viewer};
use crate::camera::{Event, Framing, Lens, Pose, Projection, Projector, View, Viewport, tour_pose};
use crate::render::{Quality, Renderer, Shot};
use crate::scene::{Counts, Parts, Scene, Style};
use crate::space::{Mat3, Vec3, rotation};
use crate::text::round_number;

/// The share of the frame that the first view fills.
const FILL: f64 = 0.92;
/// A growing scene is given room, so that the view changes seldom.
const GROWING_FILL: f64 = 0.8;
/// This many steps reach the pivot.
const STEPS_TO_PIVOT: f64 = 12.0;

/// Another corner must show this much more outline to be chosen for the first view. Smaller models
/// read well from any side, and larger ones would take too long to try.
const USUAL_SIDE_BIAS: f64 = 1.2;
const SURVEYED_TRIANGLES: std::ops::Range<u64> = 100..100_000;

/// How a new scene relates to the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// More of a stream.
    Growing,
    /// The whole of the input.
    Complete,
    /// A file that was saved again. The camera stays.
    Reloaded,
}

impl Viewer {
    pub(super) fn is_camera_stated(&self) -> bool {
        self.settings.eye.is_some()
            || self.tour().is_some()
            || self.scene.hints.camera.is_some() && self.settings.view.is_none()
    }

    /// Starts the flight afresh from where the options or the world say, or else framing the scene.
    pub(super) fn place(&mut self) {
        self.ground = None;
        let stated = self.stated_pose();
        self.guide = if stated.is_some() { Guide::Script } else { Guide::Framing };
        let pose = stated.unwrap_or_else(|| {
            self.framed_from = self.first_direction();
            self.first_framing(Pose::facing(&self.framed_from, &self.orientation()))
        });
        self.start_from(pose);
        if self.clock != 0.0 {
            self.spin_for(self.clock);
        }
    }

    fn start_from(&mut self, pose: Pose) {
        self.usual_step = round_number(pose.distance / STEPS_TO_PIVOT);
        self.emit(Event::Start(Box::new(pose)));
    }

    pub(super) fn stated_pose(&self) -> Option<Pose> {
        let (settings, orientation) = (&self.settings, self.orientation());
        if let Some(tour) = self.tour() {
            return Some(tour_pose(tour, self.clock, &orientation));
        }
        let camera = self.scene.hints.camera_at(self.clock).filter(|_| settings.view.is_none());
        let eye = settings.eye.or(camera.map(|camera| camera.eye))?;
        let along = |forward: Vec3| {
            // The pivot goes as deep as the middle of the scene, if that is ahead.
            let depth = (self.centre() - eye).dot(&forward).max(self.parts.bounds.radius() / 2.0);
            eye + forward * if depth > 0.0 && depth.is_finite() { depth } else { 1.0 }
        };
        let target = match (settings.look_at, settings.view, camera) {
            (Some(target), ..) => target,
            (_, Some(view), _) => along(orientation.forward(view)),
            (_, _, Some(camera)) if camera.has_pivot => camera.target,
            (_, _, Some(camera)) => along((camera.target - camera.eye).normalize()),
            _ => self.centre(),
        };
        let pose = Pose::looking(eye, target, &orientation);
        Some(if self.projection() == Projection::Isometric && settings.view.is_none() {
            self.on_diagonal(&pose)
        } else {
            pose
        })
    }

    /// The same pivot and distance, seen along the nearest diagonal of the axes.
    pub(super) fn on_diagonal(&self, pose: &Pose) -> Pose {
        let forward = pose.forward().map(|value| if value > 1e-9 { 1.0 } else { -1.0 }).normalize();
        Pose::around(Pose::facing(&forward, &self.orientation()), pose.pivot(), pose.distance)
    }

    fn centre(&self) -> Vec3 {
        if self.parts.bounds.is_empty() { Vec3::zeros() } else { self.parts.bounds.centre() }
    }

    fn first_direction(&self) -> Vec3 {
        let (orientation, size) = (self.orientation(), self.parts.bounds.size());
        // A drawing or a plot is seen face on. A world's level ground is no drawing.
        let is_flat = size.iter().filter(|side| **side <= size.max() * 1e-6).count() == 1;
        let faces = |view: &View| orientation.forward(*view)[size.imin()].abs() > 0.99;
        let face_on =
            [View::Front, View::Right, View::Top].into_iter().find(faces).filter(|_| is_flat);
        let face_on = face_on.filter(|view| *view != View::Top || !self.scene.hints.is_arranged);
        let view = match self.projection() {
            Projection::Isometric => self.settings.view.or(Some(View::Iso)),
            projection => {
                self.settings.view.or(face_on).or(projection.is_oblique().then_some(View::Front))
            }
        };
        view.map_or_else(|| self.best_side(), |view| orientation.forward(view))
    }

    /// The usual three-quarter view, unless a model shows much more from another corner, as a part
    /// does whose flat back faces the front. A world's author has chosen its front.
    fn best_side(&self) -> Vec3 {
        let (orientation, Counts { triangles, .. }) = (self.orientation(), self.parts.counts());
        if self.scene.hints.is_arranged || !SURVEYED_TRIANGLES.contains(&triangles) {
            return orientation.three_quarter();
        }
        let viewport = Viewport { width: 96, height: 96, dot_aspect: 1.0 };
        let lens = Lens {
            projection: Projection::Orthographic,
            fov: 30.0,
            window: None,
            near: f64::NEG_INFINITY,
            far: f64::INFINITY,
        };
        let distance = self.parts.bounds.radius().max(f64::MIN_POSITIVE) / 15f64.to_radians().tan();
        let mut renderer = Renderer::default();
        let mut detail = |forward: &Vec3| {
            let pose = Pose::around(Pose::facing(forward, &orientation), self.centre(), distance);
            let projector = Projector::new(&lens, viewport, distance, 0.0);
            renderer.render(&Shot {
                parts: &self.parts.list,
                ground: None,
                pose,
                projector,
                style: Style::Outline,
                grain: 1.0,
                quality: Quality::Exact,
            });
            renderer.frame(projector).dots.iter().filter(|dot| dot.mark.is_solid()).count() as f64
        };
        let corners = [(0.0, USUAL_SIDE_BIAS), (90.0, 1.0), (180.0, 1.0), (270.0, 1.0)].map(
            |(degrees, bias)| {
                let forward = rotation(&orientation.up, degrees) * orientation.three_quarter();
                (detail(&forward) * bias, forward)
            },
        );
        corners
            .into_iter()
            .fold(corners[0], |best, next| if next.0 > best.0 { next } else { best })
            .1
    }

    fn framing<'a>(&self, reach: &'a dyn Fn(&Vec3) -> f64, fill: f64) -> Framing<'a> {
        Framing { reach, lens: self.lens(), viewport: self.eye_viewport(), fill }
    }

    /// A pose with this M that frames everything.
    pub(super) fn framed(&self, matrix: Mat3) -> Pose {
        if self.parts.bounds.is_empty() {
            return Pose::around(matrix, Vec3::zeros(), 1.0);
        }
        self.framing(&|direction| self.parts.reach(direction), FILL).tight(matrix, self.centre())
    }

    /// Like [`Self::framed`], but with room for a turntable or an animation, and about `--look-at`.
    fn first_framing(&self, matrix: Mat3) -> Pose {
        const SAMPLES: u8 = 12;
        let settings = &self.settings;
        let samples = |wanted: bool| {
            (1..if wanted { SAMPLES } else { 0 })
                .map(|sample| f64::from(sample) / f64::from(SAMPLES))
        };
        let later = samples(self.scene.root.is_animated && settings.framed_for > 0.0);
        let later: Vec<Parts> =
            later.map(|share| self.scene.at(self.clock + share * settings.framed_for)).collect();
        if self.parts.bounds.is_empty()
            || !settings.spin && settings.look_at.is_none() && later.is_empty()
        {
            return self.framed(matrix);
        }
        let reach = |direction: &Vec3| {
            later
                .iter()
                .fold(self.parts.reach(direction), |best, parts| best.max(parts.reach(direction)))
        };
        let bounds =
            later.iter().fold(self.parts.bounds, |bounds, parts| bounds.union(parts.bounds));
        let (framing, pivot) =
            (self.framing(&reach, FILL), settings.look_at.unwrap_or(bounds.centre()));
        let turned = samples(settings.spin)
            .map(|share| matrix * rotation(&self.orientation().up, 360.0 * share));
        let distance = turned
            .chain([matrix])
            .map(|matrix| framing.distance(&matrix, &pivot))
            .fold(0.0, f64::max);
        Pose::around(matrix, pivot, distance)
    }

    pub(crate) fn resize(&mut self, viewport: Viewport) {
        if std::mem::replace(&mut self.viewport, viewport) != viewport {
            self.frame_again();
        }
    }

    pub(super) fn frame_again(&mut self) {
        if matches!(self.guide, Guide::Framing) {
            self.start_from(self.first_framing(self.pose().matrix));
        }
    }

    /// `parts` is the scene at the settings' time. Returns the old ones, which may be slow to free.
    pub(crate) fn change_scene(
        &mut self,
        scene: Scene,
        parts: Parts,
        arrival: Arrival,
    ) -> (Scene, Parts) {
        let old =
            (std::mem::replace(&mut self.scene, scene), std::mem::replace(&mut self.parts, parts));
        self.parts_time = self.settings.time;
        let had_extent = self.seen.radius() > 0.0 && !self.seen.is_empty();
        self.seen = self.seen.union(self.parts.bounds);
        self.ground = None;
        let is_restated = old.0.hints != self.scene.hints;
        match (&self.guide, arrival) {
            (Guide::Replay(..) | Guide::User, _) => {}
            (Guide::Script, Arrival::Reloaded) => {}
            (Guide::Framing, Arrival::Reloaded) => self.guide = Guide::User,
            _ if is_restated || !had_extent => self.place(),
            (Guide::Script, Arrival::Complete) if self.spin.is_none() => self.place(),
            (Guide::Script, _) => {}
            _ if self.parts.bounds.is_empty() => {}
            // A scene that has shown depth is never again taken for flat.
            _ if self.framed_from != self.first_direction()
                && (arrival == Arrival::Complete
                    || self.seen.size() == self.parts.bounds.size()) =>
            {
                self.place()
            }
            (_, Arrival::Complete) => self.frame_again(),
            (_, Arrival::Growing) => self.make_room(),
        }
        old
    }

    /// If the scene has left the frame, steps back to frame everywhere that it has been.
    fn make_room(&mut self) {
        let pose = *self.pose();
        // This runs for every update, so a large scene is judged by its box.
        let is_small = self.scene.root.weight.elements < 50_000;
        let reach = |direction: &Vec3| {
            if is_small { self.parts.reach(direction) } else { self.parts.bounds.reach(direction) }
        };
        let needed = self.framing(&reach, 1.0).distance(&pose.matrix, &pose.pivot());
        if needed > pose.distance {
            let roomy = self
                .framing(&|direction| self.seen.reach(direction), GROWING_FILL)
                .tight(pose.matrix, self.seen.centre());
            self.start_from(roomy);
        }
    }
}
