//! Steering by keys: each command becomes a movement event, or a change of a camera setting.

use super::framing;
use super::navigator::{Navigator, Spin};
use super::setup::Viewed;
use crate::camera::{Event, Mode, Movement, Pose, Projection};
use crate::space::{AXIS_NAMES, MAX_COORDINATE, Vec3};
use crate::stage::Content;
use crate::state::{Move, ViewState};
use crate::text::{Named, rounded};

/// The zoom for one press of a key. Five presses about double the size.
const ZOOM_FACTOR: f64 = 1.15;

/// One key pans by this share of the frame's height.
const PAN_SHARE: f64 = 0.1;

/// The memory that the keys need in order to take a change back, or to go one further.
#[derive(Default)]
pub struct Steering {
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
    fn of(navigator: &Navigator, state: &ViewState) -> Self {
        Self { pose: *navigator.pose(), up: state.camera.up }
    }
}

/// The parts of a pane that a key can change.
pub struct Steered<'a> {
    pub navigator: &'a mut Navigator,
    pub state: &'a mut ViewState,
    pub content: &'a Content,
}

impl Steering {
    /// Moves the camera for a key, and returns what to tell the user.
    pub fn act(&mut self, action: Move, steered: Steered) -> Option<String> {
        let has_just_framed = self.has_just_framed;
        self.has_just_framed = action == Move::FrameAll && !has_just_framed;
        let viewed = Viewed { state: steered.state, content: steered.content };
        if let Some(movement) = movement_for(action, steered.navigator, viewed) {
            steered.navigator.steer(viewed, Event::Move(movement));
        }
        match action {
            Move::Look(view) => return Some(format!("{} view", view.name())),
            Move::Step(direction) => {
                let step = steered.navigator.step(steered.state) * direction.vector().y.exp2();
                let step = step.clamp(1.0 / MAX_COORDINATE, MAX_COORDINATE);
                steered.state.controls.step = Some(step);
                return Some(format!("step {}", rounded(step, step, 3)));
            }
            Move::NextUpAxis => return Some(self.next_up_axis(steered)),
            Move::FrameAll if !has_just_framed && opens_inside(steered.navigator, viewed) => {
                return Some(format!("{}: 0 again frames all", self.open_again(steered)));
            }
            Move::FrameAll => return frame_all(has_just_framed, steered.navigator, viewed),
            Move::OpeningView => return Some(self.open_again(steered)),
            Move::Undo => self.retrace(Event::Undo, steered),
            Move::Redo => self.retrace(Event::Redo, steered),
            Move::Spin => {
                steered.navigator.spin = steered.navigator.spin.xor(Some(Spin::Turntable))
            }
            _ => {}
        }
        None
    }

    /// Makes the next framing one of the bulk, whatever came before.
    pub fn forget_framing(&mut self) {
        self.has_just_framed = false;
    }

    /// Turns the camera for a projection that has just become isometric, or turns it back after
    /// one.
    pub fn follow_projection(&mut self, navigator: &mut Navigator, viewed: Viewed) {
        let pose = *navigator.pose();
        if navigator.setup(viewed).projection() == Projection::Isometric {
            navigator.jump(viewed, navigator.setup(viewed).on_diagonal(&pose));
            self.isometric_turn = Some(Change { before: pose, after: *navigator.pose() });
        } else if let Some(turn) = self.isometric_turn.take().filter(|turn| turn.after == pose) {
            // The user was only passing through the isometric projection.
            navigator.jump(viewed, turn.before);
        }
    }

    /// Applies an undo or a redo. If it crosses a change of the up axis, so does the axis.
    fn retrace(&self, event: Event, Steered { navigator, state, content }: Steered) {
        let from = *navigator.pose();
        navigator.spin = None;
        navigator.steer(Viewed { state, content }, event);
        let to = *navigator.pose();
        let mut crossings = self
            .up_changes
            .iter()
            .flat_map(|Change { before, after }| [(before, after), (after, before)]);
        if let Some((_, end)) = crossings.rfind(|(start, end)| start.pose == from && end.pose == to)
        {
            state.camera.up = end.up;
        }
    }

    /// Returns to the opening view, with the up axis that it had.
    fn open_again(&mut self, Steered { navigator, state, content }: Steered) -> String {
        let before = Uprightness::of(navigator, state);
        state.camera.up = self.up_changes.first().map_or(before.up, |first| first.before.up);
        navigator.spin = None;
        let viewed = Viewed { state, content };
        navigator.jump(viewed, navigator.opening_pose(viewed));
        if state.camera.up != before.up {
            self.up_changes.push(Change { before, after: Uprightness::of(navigator, state) });
        }
        "opening view".into()
    }

    fn next_up_axis(&mut self, Steered { navigator, state, content }: Steered) -> String {
        let before = Uprightness::of(navigator, state);
        let axis = (content.orientation(state.camera.up).up.iamax() + 1) % 3;
        state.camera.up = Some(Vec3::ith(axis, 1.0));
        let viewed = Viewed { state, content };
        let setup = navigator.setup(viewed);
        let matrix = Pose::facing(&setup.orientation().three_quarter(), &setup.orientation());
        navigator.jump(viewed, framing::bulk(&setup, matrix));
        self.up_changes.push(Change { before, after: Uprightness::of(navigator, state) });
        format!("{} is up", AXIS_NAMES[axis])
    }
}

/// Returns whether the world puts its camera inside its own scene. Such a scene is a place, and its
/// bounds are only its horizon.
fn opens_inside(navigator: &Navigator, viewed: Viewed) -> bool {
    let is_the_worlds =
        viewed.content.hints().camera.is_some() && viewed.state.camera.eye.is_none();
    is_the_worlds && viewed.content.bulk_bounds().holds(&navigator.opening_pose(viewed).eye())
}

/// Frames the bulk. If the last key did just that, frames the outliers too.
fn frame_all(is_again: bool, navigator: &mut Navigator, viewed: Viewed) -> Option<String> {
    let setup = navigator.setup(viewed);
    let level = Pose::facing(&navigator.pose().forward(), &setup.orientation());
    let with_outliers = is_again.then(|| framing::with_outliers(&setup, level)).flatten();
    navigator.jump(viewed, with_outliers.unwrap_or_else(|| framing::bulk(&setup, level)));
    let outliers = viewed.content.outliers()?;
    Some(if is_again {
        format!("with {outliers}")
    } else {
        format!("{outliers} left out: 0 again frames all")
    })
}

/// Returns the movement for a key. A movement moves the points, so each is the opposite of what the
/// camera does.
fn movement_for(action: Move, navigator: &Navigator, viewed: Viewed) -> Option<Movement> {
    let setup = navigator.setup(viewed);
    let pose = navigator.pose();
    let orientation = setup.orientation();
    let up = &orientation.up;
    let turn = viewed.state.controls.turn;
    let framed = |matrix| Movement::Place(Box::new(framing::bulk(&setup, matrix)));
    Some(match action {
        Move::Fly(direction, steps) => {
            // The vector is subtracted from zero, since negating would put −0 in a recording.
            Movement::Translate(
                Vec3::zeros()
                    - direction.vector() * navigator.step(viewed.state) * f64::from(steps),
            )
        }
        Move::Turn(direction) => {
            let towards = direction.vector();
            match setup.mode() {
                Mode::Fly => Movement::Turn { axis: towards.cross(&Vec3::z()), degrees: turn },
                Mode::Orbit if towards.x != 0.0 => Movement::circle(pose, up, turn * towards.x),
                Mode::Orbit => Movement::climb(pose, up, turn * towards.y),
            }
        }
        Move::Pan(direction) => {
            let dots = setup.eye_viewport().height as f64 * PAN_SHARE;
            let length = dots / setup.projector(pose, 0.0).dots_per_unit(pose.distance);
            Movement::Translate(Vec3::zeros() - direction.vector() * length)
        }
        Move::Tilt(direction) => {
            Movement::Turn { axis: Vec3::z(), degrees: turn * direction.vector().x }
        }
        Move::Zoom(direction) => Movement::Zoom(ZOOM_FACTOR.powf(-direction.vector().z)),
        Move::Level => Movement::level(pose, up),
        Move::Look(view) => framed(Pose::facing(&orientation.forward(view), &orientation)),
        // A spin opens a gesture of its own, so that one undo takes back just the spin.
        Move::Spin if navigator.spin.is_none() => Movement::circle(pose, up, 0.0),
        _ => return None,
    })
}
