//! A scene, a camera and the user's choices: everything between a key and a picture. The terminal
//! view, printed frames, exports and the widget are all this one viewer. It has no clock of its
//! own, and is told how much time has passed.

mod actions;
mod bindings;
mod draw;
mod facts;
mod mouse;
mod placing;
mod settings;
#[cfg(test)]
mod tests;
mod widget;

pub use actions::{Action, Request};
pub use bindings::{BINDINGS, action_for, parse_keys};

pub use placing::Arrival;
pub use settings::{DEFAULT_SPIN_RATE, DEFAULT_TURN, Mode, Settings};

use crate::camera::{
    Event, Flight, Lens, Movement, Orientation, Pose, Projection, Recording, Viewport, Waypoint,
};
use crate::cells::Stipple;
use crate::render::Renderer;
use crate::scene::{Part, Parts, Scene, Style};
use crate::space::{Bounds, Mat3, Vec3};
use ratatui::layout::{Rect, Size};

/// In cells. Its dots still fit the renderer's 16 bits an axis, and memory.
pub const LARGEST_FRAME: Size = Size::new(2000, 1000);

/// A camera that is placed looks around it. One that frames a model uses a longer lens, which
/// keeps the model's proportions.
const FLYING_FOV: f64 = 45.0;
const FRAMING_FOV: f64 = 30.0;
/// A near plane this share of the scene's size away hides nothing that could be made out.
const NEAR_SHARE: f64 = 1e-4;

/// Who is moving the camera.
enum Guide {
    /// Nobody yet: it frames the scene, and does so again when the scene or the window changes.
    Framing,
    /// The world or the options: a fixed place, a tour or a path.
    Script,
    /// A recording, and how many of its events have been applied.
    Replay(Recording, usize),
    User,
}

#[derive(Clone, Copy)]
enum Spin {
    Turntable,
    /// About an axis in camera space, in degrees a second.
    Free(Vec3, f64),
}

/// A view of a [`Scene`] that takes keys and the mouse, and draws itself as a ratatui widget.
///
/// ```
/// use ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
/// use wirefly::crossterm::event::{Event, KeyCode};
/// use wirefly::{Scene, Viewer};
///
/// let mut viewer = Viewer::new(Scene::read("cube", "box 0 0 0 1 1 1".as_bytes())?);
/// let area = Rect::new(0, 0, 40, 12);
/// let (mut before, mut after) = (Buffer::empty(area), Buffer::empty(area));
/// viewer.render(area, &mut before);
///
/// assert!(viewer.handle_event(&Event::Key(KeyCode::Left.into())));
/// viewer.render(area, &mut after);
/// assert_ne!(before, after);
/// # Ok::<(), wirefly::Error>(())
/// ```
pub struct Viewer {
    pub(crate) settings: Settings,
    scene: Scene,
    /// The scene as it is at `parts_time`.
    parts: Parts,
    parts_time: f64,
    ground: Option<Part>,
    /// Everywhere that a live scene has been.
    seen: Bounds,

    flight: Flight,
    guide: Guide,
    spin: Option<Spin>,
    /// The direction that the scene was last framed from.
    framed_from: Vec3,
    usual_step: f64,
    /// The poses before and after the turn to an isometric view.
    isometric_turn: Option<(Pose, Pose)>,
    /// For each change of the up axis, the pose and the axis before it and after it.
    up_changes: Vec<[(Pose, Option<Vec3>); 2]>,
    /// Events that a recorder has yet to collect, if there is one.
    unrecorded: Option<Vec<(f64, Event)>>,

    /// The animation's time, which can be paused; and the time since the start, which cannot.
    clock: f64,
    is_paused: bool,
    uptime: f64,

    area: Rect,
    viewport: Viewport,
    renderers: [Renderer; 2],
    /// Of the last picture.
    pub(crate) stipple: Stipple,
    pointer: mouse::Pointer,
    /// What the last action has to say.
    pub(crate) message: Option<String>,
}

impl Viewer {
    /// `parts` is the scene at the settings' time.
    pub(crate) fn with(scene: Scene, parts: Parts, settings: Settings, viewport: Viewport) -> Self {
        let mut viewer = Self {
            scene,
            seen: parts.bounds,
            parts,
            parts_time: settings.time,
            ground: None,
            flight: Flight::new(Pose::placed(Mat3::identity(), Vec3::zeros(), 1.0)),
            guide: Guide::Framing,
            spin: settings.spin.then_some(Spin::Turntable),
            framed_from: Vec3::zeros(),
            usual_step: 1.0,
            isometric_turn: None,
            up_changes: Vec::new(),
            unrecorded: None,
            clock: settings.time,
            is_paused: false,
            uptime: 0.0,
            area: Rect::ZERO,
            viewport,
            renderers: Default::default(),
            stipple: Stipple::default(),
            pointer: mouse::Pointer::default(),
            message: None,
            settings,
        };
        viewer.place();
        viewer
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.scene
    }

    pub(crate) fn parts(&self) -> &Parts {
        &self.parts
    }

    pub(crate) fn pose(&self) -> &Pose {
        self.flight.pose()
    }

    pub(crate) fn viewport(&self) -> Viewport {
        self.viewport
    }

    pub(crate) fn is_paused(&self) -> bool {
        self.is_paused
    }

    pub(crate) fn style(&self) -> Style {
        self.settings.style.or(self.scene.hints.style).unwrap_or_default()
    }

    pub(crate) fn projection(&self) -> Projection {
        self.settings.projection.or(self.scene.hints.projection).unwrap_or_default()
    }

    pub(crate) fn mode(&self) -> Mode {
        self.settings.mode.unwrap_or(if self.is_camera_stated() { Mode::Fly } else { Mode::Orbit })
    }

    fn step(&self) -> f64 {
        self.settings.step.unwrap_or(self.usual_step)
    }

    fn orientation(&self) -> Orientation {
        let hints = &self.scene.hints;
        let up = self.settings.up.or(hints.camera.and_then(|camera| camera.up)).or(hints.up);
        Orientation {
            handedness: hints.handedness.unwrap_or_default(),
            up: up.unwrap_or_else(Vec3::y),
        }
    }

    fn lens(&self) -> Lens {
        let (settings, projection) = (&self.settings, self.projection());
        let camera = self.scene.hints.camera_at(self.clock);
        let size = Some(self.parts.bounds.radius())
            .filter(|radius| *radius > 0.0)
            .unwrap_or(f64::INFINITY);
        // Zooming a parallel view moves the eye into the model, which should not slice it open.
        let sees_behind = projection.shear().is_some() && self.mode() == Mode::Orbit;
        let near = if sees_behind {
            f64::NEG_INFINITY
        } else {
            size.min(self.pose().distance) * NEAR_SHARE
        };
        Lens {
            projection,
            fov: settings
                .fov
                .or(camera.and_then(|camera| camera.fov))
                .unwrap_or(if self.is_camera_stated() { FLYING_FOV } else { FRAMING_FOV }),
            window: settings.window.map(|window| (window, settings.near.unwrap_or(1.0))),
            near: settings.near.unwrap_or(near),
            far: settings.far.unwrap_or(f64::INFINITY),
        }
    }

    /// The one way that the pose changes.
    fn emit(&mut self, event: Event) {
        self.flight.apply(&event);
        if let Some(events) = &mut self.unrecorded {
            events.push((self.uptime, event));
        }
    }

    /// Starts to keep events for [`Self::take_events`], beginning with the present pose.
    pub(crate) fn start_recording(&mut self) {
        self.unrecorded = Some(Vec::new());
        self.emit(Event::Start(Box::new(*self.pose())));
    }

    pub(crate) fn take_events(&mut self) -> Vec<(f64, Event)> {
        self.unrecorded.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub(crate) fn replay(&mut self, recording: Recording) {
        self.guide = Guide::Replay(recording, 0);
        self.follow_guide();
    }

    fn tour(&self) -> Option<&[Waypoint]> {
        let is_overridden = self.settings.eye.is_some() || self.settings.view.is_some();
        Some(&self.scene.hints.waypoints[..])
            .filter(|waypoints| !waypoints.is_empty() && !is_overridden)
    }

    /// When the replay or the tour ends, or first repeats.
    pub(crate) fn script_duration(&self) -> Option<f64> {
        match &self.guide {
            Guide::Replay(recording, _) => Some(recording.duration()),
            Guide::Script => self.tour()?.last().map(|last| last.seconds),
            _ => None,
        }
    }

    /// Whether the picture changes with time alone, so that the program should keep calling
    /// [`Self::advance`] and drawing. Otherwise it can wait for the next event.
    pub fn is_animating(&self) -> bool {
        let is_guided = match (&self.guide, self.tour()) {
            (Guide::Replay(recording, applied), _) => *applied < recording.events.len(),
            (Guide::Script, Some(tour)) => {
                Waypoint::repeats(tour)
                    || tour.len() > 1 && Some(self.clock) < self.script_duration()
            }
            (Guide::Script, None) => self.scene.hints.camera_path.is_some(),
            _ => false,
        };
        !self.is_paused && (is_guided || self.spin.is_some() || self.scene.root.is_animated)
    }

    /// Moves the clock on, for animations, tours and spins.
    pub fn advance(&mut self, elapsed: std::time::Duration) {
        let (seconds, was_animating) = (elapsed.as_secs_f64(), self.is_animating());
        self.uptime += seconds;
        // A live world may begin to use the time later, and should find that it has passed.
        if !self.is_paused {
            self.clock += seconds;
        }
        if was_animating && seconds > 0.0 {
            self.follow_guide();
            self.spin_for(seconds);
        }
    }

    fn follow_guide(&mut self) {
        if let Guide::Replay(recording, applied) = &mut self.guide {
            let due =
                recording.events.partition_point(|(seconds, _)| *seconds <= self.clock).max(1);
            let events = recording.events[(*applied).min(due)..due].to_vec();
            *applied = due;
            events.into_iter().for_each(|(_, event)| self.emit(event));
        } else if matches!(self.guide, Guide::Script)
            && (self.tour().is_some() || self.scene.hints.camera_path.is_some())
        {
            self.stated_pose().into_iter().for_each(|pose| self.emit(Event::Start(Box::new(pose))));
        }
    }

    fn spin_for(&mut self, seconds: f64) {
        let movement = match self.spin {
            Some(Spin::Turntable) => Movement::circle(
                self.pose(),
                &self.orientation().up,
                -self.settings.spin_rate * seconds,
            ),
            Some(Spin::Free(axis, rate)) => Movement::Orbit { axis, degrees: rate * seconds },
            None => return,
        };
        self.emit(Event::Continue(movement));
    }

    /// Brings the parts up to the clock. Only transforms are worked out again; meshes are shared.
    fn refresh_parts(&mut self) {
        if self.scene.root.is_animated && self.parts_time != self.clock {
            (self.parts, self.parts_time) = (self.scene.loosely_at(self.clock), self.clock);
        }
    }
}

impl std::fmt::Debug for Viewer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Viewer").field("scene", &self.scene).finish_non_exhaustive()
    }
}
