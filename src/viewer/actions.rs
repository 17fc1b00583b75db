//! An action becomes a movement event or a change of setting.

use super::{Guide, Mode, Spin, Viewer};
use crate::camera::{Event, Movement, Pose, Projection, View};
use crate::space::Vec3;
use crate::text::{Named, rounded};

const ZOOM_FACTOR: f64 = 1.15;

/// As the camera sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
    Left,
    Right,
    Up,
    Down,
}

impl Direction {
    fn vector(self) -> Vec3 {
        match self {
            Self::Right => Vec3::x(),
            Self::Left => -Vec3::x(),
            Self::Up => Vec3::y(),
            Self::Down => -Vec3::y(),
            Self::Forward => Vec3::z(),
            Self::Back => -Vec3::z(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Mode,
    Projection,
    Style,
    Glyphs,
    Coloring,
    Stereo,
    Guides,
    UpAxis,
}

/// What only the program around the viewer can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Help,
    Facts,
    Save,
    Leave,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// By this many steps.
    Fly(Direction, u8),
    Turn(Direction),
    Tilt(Direction),
    Zoom(Direction),
    Step(Direction),
    Level,
    FrameAll,
    Look(View),
    Undo,
    Redo,
    Next(Setting),
    Pause,
    Spin,
    Ask(Request),
}

impl Viewer {
    pub(crate) fn act(&mut self, action: Action) -> Option<Request> {
        let (pose, up, turn) = (*self.pose(), self.orientation().up, self.settings.turn);
        self.message = None;
        match action {
            // An event moves the points, so each is the opposite of what the camera does.
            Action::Fly(direction, steps) => self.steer(Movement::Translate(
                Vec3::zeros() - direction.vector() * self.step() * f64::from(steps),
            )),
            Action::Turn(direction) => {
                let towards = direction.vector();
                self.steer(match self.mode() {
                    Mode::Fly => Movement::Turn { axis: towards.cross(&Vec3::z()), degrees: turn },
                    Mode::Orbit if towards.x != 0.0 => {
                        Movement::circle(&pose, &up, turn * towards.x)
                    }
                    Mode::Orbit => Movement::climb(&pose, &up, turn * towards.y),
                });
            }
            Action::Tilt(direction) => {
                self.steer(Movement::Turn { axis: Vec3::z(), degrees: turn * direction.vector().x })
            }
            Action::Zoom(direction) => {
                self.steer(Movement::Zoom(ZOOM_FACTOR.powf(-direction.vector().z)))
            }
            Action::Level => self.steer(Movement::level(&pose, &up)),
            Action::Step(direction) => {
                let step = (self.step() * direction.vector().y.exp2()).clamp(1e-30, 1e30);
                self.settings.step = Some(step);
                self.message = Some(format!("step {}", rounded(step, step, 3)));
            }
            Action::FrameAll => {
                self.refresh_parts();
                self.jump(self.framed(pose.matrix));
            }
            Action::Look(view) => {
                self.look_along(self.orientation().forward(view));
                self.message = Some(format!("{} view", view.name()));
            }
            Action::Undo | Action::Redo => {
                self.spin = None;
                self.take_over();
                self.emit(if action == Action::Undo { Event::Undo } else { Event::Redo });
                self.restore_up_axis(&pose);
            }
            Action::Next(setting) => self.message = Some(self.cycle(setting)),
            Action::Pause => self.is_paused = !self.is_paused,
            Action::Spin if self.spin.is_some() => self.spin = None,
            Action::Spin => {
                // Opens a gesture of its own, so that one undo takes back just the spin.
                self.steer(Movement::circle(&pose, &up, 0.0));
                (self.spin, self.is_paused) = (Some(Spin::Turntable), false);
            }
            Action::Ask(request) => return Some(request),
        }
        None
    }

    /// From now on, neither the world nor a recording moves the camera or changes the mode.
    pub(super) fn take_over(&mut self) {
        self.settings.mode = Some(self.mode());
        self.guide = Guide::User;
    }

    pub(super) fn steer(&mut self, movement: Movement) {
        self.take_over();
        self.emit(Event::Move(movement));
    }

    pub(super) fn jump(&mut self, pose: Pose) {
        self.steer(Movement::Place(Box::new(pose)));
    }

    /// After an undo or a redo from `from`: if that crossed a change of the up axis, so does the axis.
    fn restore_up_axis(&mut self, from: &Pose) {
        let mut crossings =
            self.up_changes.iter().flat_map(|[before, after]| [(before, after), (after, before)]);
        if let Some((_, (_, up))) =
            crossings.rfind(|(start, end)| start.0 == *from && end.0 == *self.flight.pose())
        {
            (self.settings.up, self.ground) = (*up, None);
        }
    }

    fn look_along(&mut self, forward: Vec3) {
        self.refresh_parts();
        self.jump(self.framed(Pose::facing(&forward, &self.orientation())));
    }

    /// Changes to the next choice, and says what that is.
    fn cycle(&mut self, setting: Setting) -> String {
        fn advance<T: Named>(choice: &mut T) -> &'static str {
            *choice = choice.next();
            choice.name()
        }
        let (mode, style) = (self.mode(), self.style());
        let settings = &mut self.settings;
        match setting {
            Setting::Mode => format!("{} mode", advance(settings.mode.insert(mode))),
            Setting::Style => format!("style: {}", advance(settings.style.insert(style))),
            Setting::Glyphs => format!("glyphs: {}", advance(&mut settings.look.glyphs)),
            Setting::Coloring => format!("colour by: {}", advance(&mut settings.color_by)),
            Setting::Stereo => {
                let message = format!("stereo: {}", advance(&mut settings.stereo));
                self.frame_again();
                message
            }
            Setting::Guides => {
                let shown = !(settings.axes && settings.grid);
                (settings.axes, settings.grid) = (shown, shown);
                format!("axes and grid {}", if shown { "on" } else { "off" })
            }
            Setting::Projection => self.next_projection(),
            Setting::UpAxis => {
                let axis = (self.orientation().up.iamax() + 1) % 3;
                let before = (*self.pose(), self.settings.up.replace(Vec3::ith(axis, 1.0)));
                self.ground = None;
                self.look_along(self.orientation().three_quarter());
                self.up_changes.push([before, (*self.pose(), self.settings.up)]);
                format!("{} is up", ["x", "y", "z"][axis])
            }
        }
    }

    fn next_projection(&mut self) -> String {
        let (projection, pose) = (self.projection().next(), *self.pose());
        self.settings.projection = Some(projection);
        if projection == Projection::Isometric {
            self.jump(self.on_diagonal(&pose));
            self.isometric_turn = Some((pose, *self.pose()));
        } else if let Some((before, _)) =
            self.isometric_turn.take().filter(|(_, after)| *after == pose)
        {
            // Only passing through: go back to where the user was.
            self.jump(before);
        }
        format!("projection: {}", projection.name())
    }
}
