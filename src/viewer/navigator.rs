//! The camera's place, and who steers it.

use super::clock::Clock;
use super::first_view::{first_direction, standard_view};
use super::framing;
use super::journal::Journal;
use super::setup::{Setup, Vantage, Viewed};
use crate::camera::{Event, Mode, Movement, Pose, Recording, View, Viewport, Waypoint};
use crate::cells::CELL;
use crate::picture::{Lettering, Medium};
use crate::space::Vec3;
use crate::state::ViewState;
use crate::text::round_number;

/// About this many steps reach the pivot.
const STEPS_TO_PIVOT: f64 = 12.0;

/// The party that is moving the camera.
#[derive(Clone)]
enum Guide {
    /// Nobody has moved the camera yet. It frames the scene, and does so again when the scene or
    /// the window changes.
    Framing {
        /// The direction that the camera chose to look along.
        forward: Vec3,
        /// The standard view that this is, if any.
        view: Option<View>,
    },
    /// The world or the options give a fixed place, a tour or a path.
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

/// The way that a new scene relates to the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    /// The scene is more of a stream.
    Growing,
    /// The scene is the whole of the input.
    Complete,
    /// The scene is a file that was saved again. The camera stays.
    Reloaded,
    /// The scene is another step of a series. The camera stays, and so do the field and its range.
    Step,
    /// The scene is a step that a film will show. The camera only steps back to make room for it.
    Widening,
}

#[derive(Clone)]
pub struct Navigator {
    pub journal: Journal,
    pub spin: Option<Spin>,
    /// The first view keeps an animation in frame for this many seconds.
    pub framed_for: f64,
    guide: Guide,
    steered_mode: Option<Mode>,
    /// The moment of the world's own camera, which stops when the user takes over.
    script_time: f64,
    start_time: f64,
    /// The moment from which a spin is counted, when the camera is placed afresh.
    spin_began: f64,
    viewport: Viewport,
    lettering: Lettering,
    /// Whether the picture has a bar of colours, which the scene is to keep clear of.
    pub has_color_bar: bool,
    usual_step: f64,
    vantage: Option<Vantage>,
}

impl Navigator {
    /// Creates a navigator. The camera has no place until [`Self::place`] gives it one.
    pub fn new(viewport: Viewport) -> Self {
        Self {
            journal: Journal::default(),
            spin: None,
            framed_for: 0.0,
            guide: Guide::Script,
            steered_mode: None,
            script_time: 0.0,
            start_time: 0.0,
            spin_began: 0.0,
            viewport,
            lettering: Lettering { character: CELL, step: CELL, is_ascii: false },
            has_color_bar: false,
            usual_step: 1.0,
            vantage: None,
        }
    }

    pub fn pose(&self) -> &Pose {
        self.journal.pose()
    }

    pub fn setup<'a>(&self, Viewed { state, content }: Viewed<'a>) -> Setup<'a> {
        Setup {
            state,
            content,
            lettering: self.lettering,
            has_color_bar: self.has_color_bar,
            time: self.script_time,
            viewport: self.viewport,
            vantage: self.vantage,
            steered_mode: self.steered_mode,
            framed_for: self.framed_for,
        }
    }

    /// Follows a clock that has been set.
    pub fn restart_at(&mut self, seconds: f64) {
        self.script_time = seconds;
        self.start_time = seconds;
        self.spin_began = 0.0;
    }

    /// Starts or stops the turntable. A new one has turned only for the seconds that the clock
    /// started at.
    pub fn set_spinning(&mut self, spins: bool) {
        self.spin = spins.then_some(Spin::Turntable);
        self.spin_began = self.script_time - self.start_time;
    }

    pub fn viewport(&self) -> Viewport {
        self.viewport
    }

    /// Returns whether nobody has taken the camera over.
    pub fn follows_the_scene(&self) -> bool {
        matches!(self.guide, Guide::Framing { .. } | Guide::Script)
    }

    pub fn is_replaying(&self) -> bool {
        matches!(self.guide, Guide::Replay { .. })
    }

    /// Returns where the view would open, for the scene and the window as they are now.
    pub fn opening_pose(&self, viewed: Viewed) -> Pose {
        let setup = Setup { time: self.start_time, ..self.setup(viewed) };
        let framed = || framing::opening(&setup, setup.facing(&first_direction(&setup)));
        setup.stated_pose().or(self.vantage.map(|vantage| vantage.pose)).unwrap_or_else(framed)
    }

    /// Returns how far one key flies.
    pub fn step(&self, state: &ViewState) -> f64 {
        state.controls.step.unwrap_or(self.usual_step)
    }

    /// Applies an event of the user's. From then on, neither the world nor a recording moves the
    /// camera or changes the mode.
    pub fn steer(&mut self, viewed: Viewed, event: Event) {
        self.steered_mode = Some(self.setup(viewed).mode());
        self.guide = Guide::User;
        self.journal.apply(event);
    }

    pub fn jump(&mut self, viewed: Viewed, pose: Pose) {
        self.steer(viewed, Event::Move(Movement::Place(Box::new(pose))));
    }

    pub fn replay(&mut self, viewed: Viewed, recording: Recording) {
        self.guide = Guide::Replay { recording, applied: 0 };
        self.follow_guide(viewed);
    }

    /// Returns when the replay or the tour ends, or first repeats.
    pub fn script_duration(&self, setup: &Setup) -> Option<f64> {
        match &self.guide {
            Guide::Replay { recording, .. } => Some(recording.duration()),
            Guide::Script => Some(setup.tour()?.last()?.seconds),
            Guide::Framing { .. } | Guide::User => None,
        }
    }

    /// Returns whether the camera moves with the time alone.
    pub fn is_moving(&self, viewed: Viewed) -> bool {
        let is_guided = match (&self.guide, self.setup(viewed).tour()) {
            (Guide::Replay { recording, applied }, _) => *applied < recording.events.len(),
            (Guide::Script, Some(tour @ [_, .., last])) => {
                Waypoint::repeats(tour) || self.script_time < last.seconds
            }
            (Guide::Script, None) => viewed.content.hints().camera_path.is_some(),
            _ => false,
        };
        is_guided || self.spin.is_some()
    }

    /// Catches up with a clock that has just been advanced by `seconds`.
    pub fn advance(&mut self, viewed: Viewed, clock: &Clock, seconds: f64) {
        let was_moving = self.is_moving(viewed) && !clock.is_paused();
        self.journal.set_uptime(clock.uptime());
        if !matches!(self.guide, Guide::User) {
            self.script_time = clock.time();
        }
        if was_moving && seconds > 0.0 {
            self.follow_guide(viewed);
            self.spin_for(viewed, seconds);
        }
    }

    pub fn resize(&mut self, viewed: Viewed, medium: Medium) {
        let before = (self.viewport, self.lettering.character);
        self.viewport = medium.viewport;
        self.lettering = medium.lettering;
        if before != (self.viewport, self.lettering.character) {
            self.frame_again(viewed);
        }
    }

    /// Fits the scene afresh, unless somebody has placed the camera.
    pub fn frame_again(&mut self, viewed: Viewed) {
        match self.guide {
            Guide::Framing { .. } if self.vantage.is_some() => self.place(viewed),
            Guide::Framing { .. } => {
                self.start_from(framing::opening(&self.setup(viewed), self.pose().matrix));
            }
            _ => {}
        }
    }

    /// Keeps up with a new scene, until the user moves. It `is_fresh` if the last one gave nothing
    /// to go by: it had no size, or other hints.
    pub fn follow_scene(&mut self, viewed: Viewed, arrival: Arrival, is_fresh: bool) {
        match (&self.guide, arrival) {
            (Guide::Replay { .. } | Guide::User, _) => {}
            (Guide::Script, Arrival::Reloaded | Arrival::Step) => {}
            (Guide::Framing { .. }, Arrival::Reloaded | Arrival::Step) => self.guide = Guide::User,
            (Guide::Framing { .. }, Arrival::Widening) => self.make_room(viewed),
            (Guide::Script, Arrival::Widening) => {}
            _ if is_fresh => self.place(viewed),
            (Guide::Script, Arrival::Complete) if self.spin.is_none() => self.place(viewed),
            (Guide::Script, _) => {}
            _ if viewed.content.parts().bounds.is_empty() => {}
            (Guide::Framing { .. }, _) if self.wants_another_side(viewed, arrival) => {
                self.place(viewed)
            }
            (_, Arrival::Complete) => self.frame_again(viewed),
            (_, Arrival::Growing) => self.make_room(viewed),
        }
    }

    /// Steps back, if the scene has left the frame.
    fn make_room(&mut self, viewed: Viewed) {
        if self.vantage.is_none()
            && !viewed.content.parts().bounds.is_empty()
            && let Some(pose) = framing::with_more_room(&self.setup(viewed), self.pose())
        {
            self.start_from(pose);
        }
    }

    /// Returns whether the scene should now be seen from another side. While the scene grows, only
    /// flatness counts, and a scene that has shown depth is never again taken for flat. Anything
    /// finer would swing the view to and fro.
    fn wants_another_side(&self, viewed: Viewed, arrival: Arrival) -> bool {
        let Guide::Framing { forward, view } = self.guide else { return false };
        let setup = self.setup(viewed);
        if arrival == Arrival::Complete {
            return forward != first_direction(&setup) || self.vantage != Vantage::find(&setup);
        }
        viewed.content.seen().size() == viewed.content.bulk_bounds().size()
            && view != standard_view(&setup)
    }

    /// Puts the camera where the options or the world say, or else where the scene
    /// is best seen.
    pub fn place(&mut self, viewed: Viewed) {
        let was_steered = matches!(self.guide, Guide::User);
        self.steered_mode = None;
        let setup = self.setup(viewed);
        let pose = if let Some(stated) = setup.stated_pose() {
            self.guide = Guide::Script;
            self.vantage = None;
            stated
        } else {
            let forward = first_direction(&setup);
            let view = standard_view(&setup);
            let matrix = setup.facing(&forward);
            self.vantage = Vantage::find(&setup);
            self.guide = Guide::Framing { forward, view };
            match self.vantage {
                Some(vantage) => vantage.pose,
                None => framing::opening(&self.setup(viewed), matrix),
            }
        };
        if was_steered {
            // The placing is applied as a movement, so that it can be undone.
            self.journal.apply(Event::Move(Movement::Place(Box::new(pose))));
        } else {
            self.start_from(pose);
        }
        if self.script_time != self.spin_began {
            self.spin_for(viewed, self.script_time - self.spin_began);
        }
    }

    fn start_from(&mut self, pose: Pose) {
        self.usual_step = round_number(pose.distance / STEPS_TO_PIVOT);
        self.journal.apply(Event::Start(Box::new(pose)));
    }

    fn follow_guide(&mut self, viewed: Viewed) {
        let setup = self.setup(viewed);
        let is_scripted = matches!(self.guide, Guide::Script)
            && (setup.tour().is_some() || viewed.content.hints().camera_path.is_some());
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

    fn spin_for(&mut self, viewed: Viewed, seconds: f64) {
        let movement = match self.spin {
            Some(Spin::Turntable) => {
                let up = self.setup(viewed).orientation().up;
                Movement::circle(self.pose(), &up, -viewed.state.controls.spin_rate * seconds)
            }
            Some(Spin::Free { axis, degrees_a_second }) => {
                Movement::Orbit { axis, degrees: degrees_a_second * seconds }
            }
            None => return,
        };
        self.journal.apply(Event::Continue(movement));
    }
}
