//! Steering by the mouse: drags, flicks, clicks and the wheel.

use super::navigator::{Navigator, Spin};
use super::setup::Viewed;
use crate::camera::{Event, Mode, Movement, Pose, Viewport};
use crate::cells::CELL;
use crate::space::{AXIS_NAMES, Mat3, Vec3, axis_and_angle};
use crate::stage::Content;
use crate::state::Direction;
use crate::text::{rounded, rounded_by_axis, rounded_number};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

const DOUBLE_CLICK_SECONDS: f64 = 0.45;
/// A drag is a flick if it turned at least this fast, in degrees a second, in its last moments.
const FLICK_RATE: f64 = 40.0;
const FLICK_SECONDS: f64 = 0.1;
/// Reports closer together than this came in one burst, and say nothing about speed.
const BURST_SECONDS: f64 = 0.01;
const FASTEST_SPIN: f64 = 360.0;
/// A pick is given to this many digits of the scene's size, which is about what `f32` holds.
const PICK_DIGITS: i32 = 6;
/// The scene's size is taken as at least this share of the coordinates, which `f64` holds.
const LEAST_PICK_SCALE: f64 = 1e-9;

#[derive(Default)]
pub struct Pointer {
    /// The area that the picture was last drawn in.
    pub area: Rect,
    drag: Option<Drag>,
    last_click: Option<Click>,
    /// The position of the last pick, in the file's own numbers.
    pub last_pick: Option<Vec3>,
    /// Whether the last click has set a probe, which a double click takes back.
    pub has_set_a_probe: bool,
}

struct Drag {
    start: Position,
    at: Position,
    has_moved: bool,
    /// The camera's attitude after each recent move of the trackball.
    trail: Vec<Attitude>,
}

#[derive(Clone, Copy)]
struct Attitude {
    uptime: f64,
    matrix: Mat3,
}

#[derive(Clone, Copy)]
struct Click {
    uptime: f64,
    at: Position,
}

/// The result of a mouse event, which says what is left for the viewer to do.
pub enum Gesture {
    Ignored,
    Handled,
    Zoom(Direction),
    /// A click on the cell whose top left dot in the picture is `dot`.
    Click {
        dot: [usize; 2],
        is_double: bool,
    },
}

/// The thing that a click was on.
pub struct Picked {
    pub position: Vec3,
    pub object: Option<usize>,
    pub name: String,
    /// Whether the pick is of a camera, which is no place to probe.
    pub is_a_camera: bool,
    /// The field that is shown, and its value there.
    pub reading: Option<String>,
    /// The field's value, or NaN if there is none.
    pub value: f64,
}

impl Pointer {
    pub fn handle(
        &mut self,
        event: &MouseEvent,
        uptime: f64,
        navigator: &mut Navigator,
        viewed: Viewed,
    ) -> Gesture {
        let at = Position::new(event.column, event.row);
        match (event.kind, self.drag.take()) {
            (MouseEventKind::Drag(button), Some(mut drag)) => {
                if let Some(movement) = self.movement(&drag, at, button, navigator, viewed) {
                    drag.follow(movement, at, uptime, navigator, viewed);
                }
                self.drag = Some(drag);
            }
            (MouseEventKind::Up(MouseButton::Left), Some(drag)) if !drag.has_moved => {
                return self.click(Click { uptime, at: drag.at });
            }
            (MouseEventKind::Up(_), Some(drag)) => {
                navigator.spin = drag.flick(uptime).or(navigator.spin)
            }
            _ if !self.area.contains(at) => return Gesture::Ignored,
            (MouseEventKind::Down(_), _) => {
                navigator.spin = None;
                self.drag = Some(Drag { start: at, at, has_moved: false, trail: Vec::new() });
            }
            (MouseEventKind::ScrollUp, _) => return Gesture::Zoom(Direction::Forward),
            (MouseEventKind::ScrollDown, _) => return Gesture::Zoom(Direction::Back),
            _ => return Gesture::Ignored,
        }
        Gesture::Handled
    }

    /// Says where a click was, and how far from the one before.
    pub fn measure(&mut self, picked: &Picked, pose: &Pose, content: &Content) -> String {
        let size = pick_size(pose, content);
        let position = content.stretch().stated(&picked.position);
        let mut message = spelled(&position, &size);
        let mut components = String::new();
        if let Some(last) = self.last_pick.replace(position) {
            let scale = size.max().max(position.amax() * LEAST_PICK_SCALE);
            let distance = content.survey().distance(&last, &position);
            let scales = size.sup(&(position.abs() * LEAST_PICK_SCALE));
            let apart = position - last;
            message += &format!("  distance {}", rounded(distance, scale, PICK_DIGITS));
            for (axis, name) in AXIS_NAMES.iter().enumerate() {
                let along = rounded(apart[axis], scales[axis], PICK_DIGITS);
                components += &format!(" d{name} {along}");
            }
        }
        // The status bar keeps the first notes that fit, and puts the rest on the row above.
        let mut notes = [
            &message,
            picked.reading.as_deref().unwrap_or_default(),
            components.trim(),
            &picked.name,
        ];
        if picked.is_a_camera {
            notes.rotate_right(1);
        }
        notes.into_iter().filter(|note| !note.is_empty()).collect::<Vec<_>>().join("  ")
    }

    /// Makes a position the pivot, and says so.
    pub fn centre_on(
        &mut self,
        position: Vec3,
        navigator: &mut Navigator,
        viewed: Viewed,
    ) -> String {
        let pose = *navigator.pose();
        let content = viewed.content;
        // In a parallel projection the distance is the zoom, which should stay as it is.
        let distance = match navigator.setup(viewed).projection().is_parallel() {
            true => pose.distance,
            false => (position - pose.eye()).dot(&pose.forward()).max(pose.floor),
        };
        navigator.jump(viewed, Pose::around(pose.matrix, position, distance));
        self.last_click = None;
        format!(
            "pivot {}",
            spelled(&content.stretch().stated(&position), &pick_size(&pose, content))
        )
    }

    fn click(&mut self, click: Click) -> Gesture {
        let is_double = self.last_click.replace(click).is_some_and(|earlier| {
            earlier.at == click.at && click.uptime - earlier.uptime < DOUBLE_CLICK_SECONDS
        });
        Gesture::Click { dot: self.dot_at(click.at), is_double }
    }

    /// Returns a cell's top left dot in the picture.
    fn dot_at(&self, at: Position) -> [usize; 2] {
        let column = usize::from(at.x.saturating_sub(self.area.x));
        let row = usize::from(at.y.saturating_sub(self.area.y));
        [column * CELL[0], row * CELL[1]]
    }

    fn movement(
        &self,
        drag: &Drag,
        to: Position,
        button: MouseButton,
        navigator: &Navigator,
        viewed: Viewed,
    ) -> Option<Movement> {
        if drag.at == to {
            return None;
        }
        let setup = navigator.setup(viewed);
        // A drag acts in the pane that it began in.
        let panes = setup.eyes(navigator.pose());
        let pane =
            panes.iter().find(|eye| eye.pane.is_some() && eye.holds(self.dot_at(drag.start)));
        let (corner, viewport) =
            pane.map_or(([0, 0], setup.viewport), |it| (it.corner, it.projector.viewport));
        let from = self.centred(drag.at, corner, viewport);
        let to = self.centred(to, corner, viewport);
        let shift = Vec3::new(to[0] - from[0], to[1] - from[1], 0.0);
        let distance = navigator.pose().distance;
        let dots_per_unit = setup.projector(navigator.pose(), 0.0).dots_per_unit(distance);
        let speed = viewed.state.controls.drag_speed;
        match (button, setup.mode()) {
            (MouseButton::Left, Mode::Orbit) => {
                let radius =
                    (viewport.height as f64).min(viewport.width as f64 / viewport.dot_aspect) / 2.0;
                Movement::trackball(
                    from.map(|dots| dots / radius),
                    to.map(|dots| dots / radius),
                    speed,
                )
            }
            (MouseButton::Left, Mode::Fly) => {
                let degrees =
                    (shift.norm() / (dots_per_unit * distance)).atan().to_degrees() * speed;
                Some(Movement::Turn { axis: shift.cross(&Vec3::z()).try_normalize(0.0)?, degrees })
            }
            _ => {
                let shift = match pane {
                    Some(pane) => navigator.pose().matrix * pane.pose.matrix.tr_mul(&shift),
                    None => shift,
                };
                Some(Movement::Translate(shift / dots_per_unit))
            }
        }
    }

    /// Returns a cell's middle from the middle of the frame, in dot heights, with y up.
    fn centred(&self, at: Position, corner: [usize; 2], viewport: Viewport) -> [f64; 2] {
        let cells =
            [f64::from(at.x) - f64::from(self.area.x), f64::from(at.y) - f64::from(self.area.y)];
        let from_middle = |axis: usize, length: usize| {
            (cells[axis] + 0.5) * CELL[axis] as f64 - corner[axis] as f64 - length as f64 / 2.0
        };
        [from_middle(0, viewport.width) / viewport.dot_aspect, -from_middle(1, viewport.height)]
    }
}

impl Drag {
    fn follow(
        &mut self,
        movement: Movement,
        to: Position,
        uptime: f64,
        navigator: &mut Navigator,
        viewed: Viewed,
    ) {
        let is_trackball = matches!(movement, Movement::Orbit { .. });
        navigator.steer(
            viewed,
            if self.has_moved { Event::Continue(movement) } else { Event::Move(movement) },
        );
        self.at = to;
        self.has_moved = true;
        self.trail.retain(|attitude| uptime - attitude.uptime <= FLICK_SECONDS);
        if is_trackball {
            self.trail.push(Attitude { uptime, matrix: navigator.pose().matrix });
        }
    }

    /// Returns the spin to go on with, if the trackball was let go while it turned.
    fn flick(&self, uptime: f64) -> Option<Spin> {
        let [first, .., last] = self.trail[..] else { return None };
        let (axis, degrees) = axis_and_angle(&(last.matrix * first.matrix.transpose()));
        let is_timed =
            last.uptime - first.uptime > BURST_SECONDS && uptime - last.uptime < FLICK_SECONDS;
        let rate = degrees / (uptime - first.uptime);
        (is_timed && rate >= FLICK_RATE)
            .then(|| Spin::Free { axis, degrees_a_second: rate.min(FASTEST_SPIN) })
    }
}

/// Returns the size of what is in view, in each axis's own numbers.
fn pick_size(pose: &Pose, content: &Content) -> Vec3 {
    content.stretch().stated_lengths(content.bulk_bounds().radius().min(pose.distance))
}

/// Rounds a position in the file's own numbers to the digits that a pick is given to.
pub fn as_picked(position: &Vec3, pose: &Pose, content: &Content) -> Vec3 {
    let scales = pick_size(pose, content).sup(&(position.abs() * LEAST_PICK_SCALE));
    position.zip_map(&scales, |along, scale| rounded_number(along, scale, PICK_DIGITS) + 0.0)
}

fn spelled(position: &Vec3, size: &Vec3) -> String {
    let scales = size.sup(&(position.abs() * LEAST_PICK_SCALE));
    format!("({})", rounded_by_axis(position, &scales, PICK_DIGITS, ", "))
}
