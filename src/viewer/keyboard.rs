//! Steering by keys: each action becomes a movement event, or a change of a camera setting.

use super::actions::CameraAction;
use super::content::Content;
use super::framing;
use super::navigator::{Navigator, Spin};
use super::settings::Mode;
use crate::camera::{Event, Movement, Pose, Projection};
use crate::space::{AXIS_NAMES, MAX_COORDINATE, Vec3};
use crate::text::{Named, rounded};

/// Five presses about double the size.
const ZOOM_FACTOR: f64 = 1.15;

/// What the keys must remember in order to take a change back, or to go one further.
#[derive(Default)]
pub struct Keyboard {
    /// The turn to an isometric view.
    isometric_turn: Option<Change<Pose>>,
    up_changes: Vec<Change<Uprightness>>,
    /// Whether the last key framed the bulk.
    has_just_framed: bool,
}

struct Change<T> {
    before: T,
    after: T,
}

/// The up axis that the user has chosen, and the pose that went with it.
struct Uprightness {
    pose: Pose,
    up: Option<Vec3>,
}

impl Uprightness {
    fn of(navigator: &Navigator) -> Self {
        Self { pose: *navigator.pose(), up: navigator.settings.up }
    }
}

impl Keyboard {
    /// Returns what to tell the user.
    pub fn act(
        &mut self,
        action: CameraAction,
        navigator: &mut Navigator,
        content: &Content,
    ) -> Option<String> {
        let has_just_framed = self.has_just_framed;
        self.has_just_framed = action == CameraAction::FrameAll && !has_just_framed;
        if let Some(movement) = movement_for(action, navigator, content) {
            navigator.steer(content, Event::Move(movement));
        }
        match action {
            CameraAction::Look(view) => return Some(format!("{} view", view.name())),
            CameraAction::Step(direction) => {
                let step = navigator.step() * direction.vector().y.exp2();
                let step = step.clamp(1.0 / MAX_COORDINATE, MAX_COORDINATE);
                navigator.settings.step = Some(step);
                return Some(format!("step {}", rounded(step, step, 3)));
            }
            CameraAction::NextMode => {
                let mode = navigator.setup(content).mode().next();
                navigator.settings.mode = Some(mode);
                return Some(format!("{} mode", mode.name()));
            }
            CameraAction::NextStereo => {
                navigator.settings.stereo = navigator.settings.stereo.next();
                navigator.frame_again(content);
                return Some(format!("stereo: {}", navigator.settings.stereo.name()));
            }
            CameraAction::NextProjection => return Some(self.next_projection(navigator, content)),
            CameraAction::NextUpAxis => return Some(self.next_up_axis(navigator, content)),
            CameraAction::FrameAll => return frame_all(has_just_framed, navigator, content),
            CameraAction::OpeningView => return Some(self.open_again(navigator, content)),
            CameraAction::Undo => self.retrace(Event::Undo, navigator, content),
            CameraAction::Redo => self.retrace(Event::Redo, navigator, content),
            CameraAction::Spin => navigator.spin = navigator.spin.xor(Some(Spin::Turntable)),
            _ => {}
        }
        None
    }

    /// The next framing is of the bulk, whatever came before.
    pub fn forget_framing(&mut self) {
        self.has_just_framed = false;
    }

    /// An undo or a redo. If it crosses a change of the up axis, so does the axis.
    fn retrace(&self, event: Event, navigator: &mut Navigator, content: &Content) {
        let from = *navigator.pose();
        navigator.spin = None;
        navigator.steer(content, event);
        let to = *navigator.pose();
        let mut crossings = self
            .up_changes
            .iter()
            .flat_map(|Change { before, after }| [(before, after), (after, before)]);
        if let Some((_, end)) = crossings.rfind(|(start, end)| start.pose == from && end.pose == to)
        {
            navigator.settings.up = end.up;
        }
    }

    /// With the up axis that it opened with.
    fn open_again(&mut self, navigator: &mut Navigator, content: &Content) -> String {
        let before = Uprightness::of(navigator);
        navigator.settings.up = self.up_changes.first().map_or(before.up, |first| first.before.up);
        navigator.spin = None;
        navigator.jump(content, navigator.opening_pose(content));
        if navigator.settings.up != before.up {
            self.up_changes.push(Change { before, after: Uprightness::of(navigator) });
        }
        "opening view".into()
    }

    fn next_up_axis(&mut self, navigator: &mut Navigator, content: &Content) -> String {
        let before = Uprightness::of(navigator);
        let axis = (navigator.setup(content).orientation().up.iamax() + 1) % 3;
        navigator.settings.up = Some(Vec3::ith(axis, 1.0));
        let setup = navigator.setup(content);
        let matrix = Pose::facing(&setup.orientation().three_quarter(), &setup.orientation());
        navigator.jump(content, framing::bulk(&setup, matrix));
        self.up_changes.push(Change { before, after: Uprightness::of(navigator) });
        format!("{} is up", AXIS_NAMES[axis])
    }

    fn next_projection(&mut self, navigator: &mut Navigator, content: &Content) -> String {
        let projection = navigator.setup(content).projection().next();
        let pose = *navigator.pose();
        navigator.settings.projection = Some(projection);
        if projection == Projection::Isometric {
            navigator.jump(content, navigator.setup(content).on_diagonal(&pose));
            self.isometric_turn = Some(Change { before: pose, after: *navigator.pose() });
        } else if let Some(turn) = self.isometric_turn.take().filter(|turn| turn.after == pose) {
            // Only passing through: go back to where the user was.
            navigator.jump(content, turn.before);
        }
        format!("projection: {}", projection.name())
    }
}

/// Frames the bulk. If the last key did just that, frames the outliers too.
fn frame_all(is_again: bool, navigator: &mut Navigator, content: &Content) -> Option<String> {
    let setup = navigator.setup(content);
    let level = Pose::facing(&navigator.pose().forward(), &setup.orientation());
    let with_outliers = is_again.then(|| framing::with_outliers(&setup, level)).flatten();
    navigator.jump(content, with_outliers.unwrap_or_else(|| framing::bulk(&setup, level)));
    let outliers = content.outliers()?;
    Some(if is_again {
        format!("with {outliers}")
    } else {
        format!("{outliers} left out: 0 again frames all")
    })
}

/// A movement moves the points, so each is the opposite of what the camera does.
fn movement_for(
    action: CameraAction,
    navigator: &Navigator,
    content: &Content,
) -> Option<Movement> {
    let setup = navigator.setup(content);
    let pose = navigator.pose();
    let orientation = setup.orientation();
    let up = &orientation.up;
    let turn = navigator.settings.turn;
    let framed = |matrix| Movement::Place(Box::new(framing::bulk(&setup, matrix)));
    Some(match action {
        CameraAction::Fly(direction, steps) => {
            // Subtracted from zero, since negating would put −0 in a recording.
            Movement::Translate(
                Vec3::zeros() - direction.vector() * navigator.step() * f64::from(steps),
            )
        }
        CameraAction::Turn(direction) => {
            let towards = direction.vector();
            match setup.mode() {
                Mode::Fly => Movement::Turn { axis: towards.cross(&Vec3::z()), degrees: turn },
                Mode::Orbit if towards.x != 0.0 => Movement::circle(pose, up, turn * towards.x),
                Mode::Orbit => Movement::climb(pose, up, turn * towards.y),
            }
        }
        CameraAction::Tilt(direction) => {
            Movement::Turn { axis: Vec3::z(), degrees: turn * direction.vector().x }
        }
        CameraAction::Zoom(direction) => Movement::Zoom(ZOOM_FACTOR.powf(-direction.vector().z)),
        CameraAction::Level => Movement::level(pose, up),
        CameraAction::Look(view) => framed(Pose::facing(&orientation.forward(view), &orientation)),
        // A spin opens a gesture of its own, so that one undo takes back just the spin.
        CameraAction::Spin if navigator.spin.is_none() => Movement::circle(pose, up, 0.0),
        _ => return None,
    })
}
