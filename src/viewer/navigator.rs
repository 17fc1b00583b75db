//! Where the camera is, and who steers it.

use super::clock::Clock;
use super::content::Content;
use super::first_view::{first_direction, standard_view};
use super::framing;
use super::journal::Journal;
use super::settings::CameraSettings;
use super::setup::Setup;
use super::vantage::Vantage;
use crate::camera::{Event, Movement, Pose, Recording, View, Viewport, Waypoint};
use crate::space::Vec3;
use crate::text::round_number;

/// About this many steps reach the pivot.
const STEPS_TO_PIVOT: f64 = 12.0;

/// Who is moving the camera.
enum Guide {
    /// Nobody yet: it frames the scene, and does so again when the scene or the window changes.
    Framing {
        /// The direction that it chose to look along.
        forward: Vec3,
        /// The standard view that this is, if any.
        view: Option<View>,
    },
    /// The world or the options: a fixed place, a tour or a path.
    Script,
    Replay {
        recording: Recording,
        applied: usize,
    },
    User,
}

#[derive(Clone, Copy)]
pub enum Spin {
    Turntable,
    /// The axis is in camera space.
    Free {
        axis: Vec3,
        degrees_a_second: f64,
    },
}

/// How a new scene relates to the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// More of a stream.
    Growing,
    /// The whole of the input.
    Complete,
    /// A file that was saved again. The camera stays.
    Reloaded,
    /// Another step of a series. The camera stays, and so do the field and its range.
    Step,
}

pub struct Navigator {
    pub settings: CameraSettings,
    pub journal: Journal,
    pub spin: Option<Spin>,
    guide: Guide,
    /// The moment of the world's own camera, which stops when the user takes over.
    script_time: f64,
    start_time: f64,
    viewport: Viewport,
    usual_step: f64,
    vantage: Option<Vantage>,
}

impl Navigator {
    pub fn new(
        settings: CameraSettings,
        content: &Content,
        clock: &Clock,
        viewport: Viewport,
    ) -> Self {
        let mut navigator = Self {
            spin: settings.starts_spinning.then_some(Spin::Turntable),
            settings,
            journal: Journal::default(),
            guide: Guide::Script,
            script_time: clock.time(),
            start_time: clock.time(),
            viewport,
            usual_step: 1.0,
            vantage: None,
        };
        navigator.place(content);
        navigator
    }

    pub fn pose(&self) -> &Pose {
        self.journal.pose()
    }

    pub fn setup<'a>(&'a self, content: &'a Content) -> Setup<'a> {
        Setup {
            settings: &self.settings,
            content,
            time: self.script_time,
            viewport: self.viewport,
            vantage: self.vantage.as_ref(),
        }
    }

    pub fn viewport(&self) -> Viewport {
        self.viewport
    }

    /// Whether nobody has taken the camera over.
    pub fn follows_the_scene(&self) -> bool {
        matches!(self.guide, Guide::Framing { .. } | Guide::Script)
    }

    /// Where the view would open, for the scene and the window as they are now.
    pub fn opening_pose(&self, content: &Content) -> Pose {
        let setup = Setup { time: self.start_time, ..self.setup(content) };
        let framed = || {
            framing::opening(&setup, Pose::facing(&first_direction(&setup), &setup.orientation()))
        };
        setup.stated_pose().or(self.vantage.map(|vantage| vantage.pose)).unwrap_or_else(framed)
    }

    /// How far one key flies.
    pub fn step(&self) -> f64 {
        self.settings.step.unwrap_or(self.usual_step)
    }

    /// Applies an event of the user's. From then on, neither the world nor a recording moves the
    /// camera or changes the mode.
    pub fn steer(&mut self, content: &Content, event: Event) {
        self.settings.mode = Some(self.setup(content).mode());
        self.guide = Guide::User;
        self.journal.apply(event);
    }

    pub fn jump(&mut self, content: &Content, pose: Pose) {
        self.steer(content, Event::Move(Movement::Place(Box::new(pose))));
    }

    pub fn replay(&mut self, content: &Content, recording: Recording) {
        self.guide = Guide::Replay { recording, applied: 0 };
        self.follow_guide(content);
    }

    /// When the replay or the tour ends, or first repeats.
    pub fn script_duration(&self, content: &Content) -> Option<f64> {
        match &self.guide {
            Guide::Replay { recording, .. } => Some(recording.duration()),
            Guide::Script => Some(self.setup(content).tour()?.last()?.seconds),
            Guide::Framing { .. } | Guide::User => None,
        }
    }

    /// Whether the camera moves with the time alone.
    pub fn is_moving(&self, content: &Content) -> bool {
        let is_guided = match (&self.guide, self.setup(content).tour()) {
            (Guide::Replay { recording, applied }, _) => *applied < recording.events.len(),
            (Guide::Script, Some(tour @ [_, .., last])) => {
                Waypoint::repeats(tour) || self.script_time < last.seconds
            }
            (Guide::Script, None) => content.hints().camera_path.is_some(),
            _ => false,
        };
        is_guided || self.spin.is_some()
    }

    /// Catches up with a clock that has just been advanced by `seconds`.
    pub fn advance(&mut self, content: &Content, clock: &Clock, seconds: f64) {
        let was_moving = self.is_moving(content) && !clock.is_paused();
        self.journal.set_uptime(clock.uptime());
        if !matches!(self.guide, Guide::User) {
            self.script_time = clock.time();
        }
        if was_moving && seconds > 0.0 {
            self.follow_guide(content);
            self.spin_for(content, seconds);
        }
    }

    pub fn resize(&mut self, content: &Content, viewport: Viewport) {
        if self.viewport != viewport {
            self.viewport = viewport;
            self.frame_again(content);
        }
    }

    /// Fits the scene afresh, unless somebody has placed the camera.
    pub fn frame_again(&mut self, content: &Content) {
        match self.guide {
            Guide::Framing { .. } if self.vantage.is_some() => self.place(content),
            Guide::Framing { .. } => {
                self.start_from(framing::opening(&self.setup(content), self.pose().matrix));
            }
            _ => {}
        }
    }

    /// Keeps up with a new scene, until the user moves. It `is_fresh` if the last one gave nothing
    /// to go by: it had no size, or other hints.
    pub fn follow_scene(&mut self, content: &Content, arrival: Arrival, is_fresh: bool) {
        match (&self.guide, arrival) {
            (Guide::Replay { .. } | Guide::User, _) => {}
            (Guide::Script, Arrival::Reloaded | Arrival::Step) => {}
            (Guide::Framing { .. }, Arrival::Reloaded | Arrival::Step) => self.guide = Guide::User,
            _ if is_fresh => self.place(content),
            (Guide::Script, Arrival::Complete) if self.spin.is_none() => self.place(content),
            (Guide::Script, _) => {}
            _ if content.parts().bounds.is_empty() => {}
            (Guide::Framing { .. }, _) if self.wants_another_side(content, arrival) => {
                self.place(content)
            }
            (_, Arrival::Complete) => self.frame_again(content),
            (_, Arrival::Growing) if self.vantage.is_some() => {}
            (_, Arrival::Growing) => {
                if let Some(pose) = framing::with_more_room(&self.setup(content), self.pose()) {
                    self.start_from(pose);
                }
            }
        }
    }

    /// While it grows, only flatness counts, and a scene that has shown depth is never again taken
    /// for flat. Anything finer would swing the view to and fro.
    fn wants_another_side(&self, content: &Content, arrival: Arrival) -> bool {
        let Guide::Framing { forward, view } = self.guide else { return false };
        let setup = self.setup(content);
        if arrival == Arrival::Complete {
            return forward != first_direction(&setup) || self.vantage != Vantage::find(&setup);
        }
        content.seen().size() == content.bulk_bounds().size() && view != standard_view(&setup)
    }

    /// Starts the flight afresh from where the options or the world say, or else from where the scene
    /// is best seen.
    fn place(&mut self, content: &Content) {
        let setup = self.setup(content);
        let pose = if let Some(stated) = setup.stated_pose() {
            self.guide = Guide::Script;
            self.vantage = None;
            stated
        } else {
            let forward = first_direction(&setup);
            let view = standard_view(&setup);
            let matrix = Pose::facing(&forward, &setup.orientation());
            self.vantage = Vantage::find(&setup);
            self.guide = Guide::Framing { forward, view };
            match self.vantage {
                Some(vantage) => vantage.pose,
                None => framing::opening(&self.setup(content), matrix),
            }
        };
        self.start_from(pose);
        if self.script_time != 0.0 {
            self.spin_for(content, self.script_time);
        }
    }

    fn start_from(&mut self, pose: Pose) {
        self.usual_step = round_number(pose.distance / STEPS_TO_PIVOT);
        self.journal.apply(Event::Start(Box::new(pose)));
    }

    fn follow_guide(&mut self, content: &Content) {
        let setup = self.setup(content);
        let is_scripted = matches!(self.guide, Guide::Script)
            && (setup.tour().is_some() || content.hints().camera_path.is_some());
        if is_scripted && let Some(pose) = setup.stated_pose() {
            self.journal.apply(Event::Start(Box::new(pose)));
        }
        if let Guide::Replay { recording, applied } = &mut self.guide {
            // The first event places the camera, however early it is.
            let due = recording
                .events
                .partition_point(|(seconds, _)| *seconds <= self.script_time)
                .max(1);
            for (_, event) in recording.events.iter().take(due).skip(*applied) {
                self.journal.apply(event.clone());
            }
            *applied = due;
        }
    }

    fn spin_for(&mut self, content: &Content, seconds: f64) {
        let movement = match self.spin {
            Some(Spin::Turntable) => {
                let up = self.setup(content).orientation().up;
                Movement::circle(self.pose(), &up, -self.settings.spin_rate * seconds)
            }
            Some(Spin::Free { axis, degrees_a_second }) => {
                Movement::Orbit { axis, degrees: degrees_a_second * seconds }
            }
            None => return,
        };
        self.journal.apply(Event::Continue(movement));
    }
}
