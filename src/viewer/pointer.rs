//! Steering by the mouse: drags, flicks, clicks and the wheel.

use super::navigator::{Navigator, Spin};
use super::setup::Viewed;
use crate::camera::{Event, Mode, Movement, Pose};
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
                if let Some(movement) = self.movement(drag.at, at, button, navigator, viewed) {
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
                self.drag = Some(Drag { at, has_moved: false, trail: Vec::new() });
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
        let notes = [
            &message,
            picked.reading.as_deref().unwrap_or_default(),
            components.trim(),
            &picked.name,
        ];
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
        let column = usize::from(click.at.x.saturating_sub(self.area.x));
        let row = usize::from(click.at.y.saturating_sub(self.area.y));
        Gesture::Click { dot: [column * CELL[0], row * CELL[1]], is_double }
    }

    fn movement(
        &self,
        from: Position,
        to: Position,
        button: MouseButton,
        navigator: &Navigator,
        viewed: Viewed,
    ) -> Option<Movement> {
        if from == to {
            return None;
        }
        let setup = navigator.setup(viewed);
        let viewport = setup.viewport;
        let from = self.centred(from, viewport.dot_aspect);
        let to = self.centred(to, viewport.dot_aspect);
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
            _ => Some(Movement::Translate(shift / dots_per_unit)),
        }
    }

    /// Returns a cell's middle from the middle of the frame, in dot heights, with y up.
    fn centred(&self, at: Position, dot_aspect: f64) -> [f64; 2] {
        let from_middle = |at: u16, start: u16, length: u16| {
            f64::from(at) + 0.5 - f64::from(start) - f64::from(length) / 2.0
        };
        let across = from_middle(at.x, self.area.x, self.area.width) * CELL[0] as f64;
        let down = from_middle(at.y, self.area.y, self.area.height) * CELL[1] as f64;
        [across / dot_aspect, -down]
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
