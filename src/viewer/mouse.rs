//! Drags, flicks, clicks and the wheel.

use super::actions::{Action, Direction};
use super::{Mode, Spin, Viewer};
use crate::camera::{Event, Movement, Pose};
use crate::cells::CELL;
use crate::render::{Quality, Renderer, pick};
use crate::space::{Mat3, Vec3, axis_and_angle};
use crate::text::{rounded, rounded_vector};
use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

const DOUBLE_CLICK_SECONDS: f64 = 0.45;
/// A drag is a flick if it turned at least this fast, in degrees a second, in its last moments.
const FLICK_RATE: f64 = 40.0;
const FLICK_SECONDS: f64 = 0.1;
const FASTEST_SPIN: f64 = 360.0;

#[derive(Default)]
pub struct Pointer {
    drag: Option<Drag>,
    last_click: Option<(f64, Position)>,
    last_pick: Option<Vec3>,
}

struct Drag {
    at: Position,
    has_moved: bool,
    /// The time, and M, after each recent move.
    trail: Vec<(f64, Mat3)>,
}

impl Viewer {
    /// Says whether the event was the viewer's.
    pub(crate) fn mouse(&mut self, event: &MouseEvent) -> bool {
        let at = Position::new(event.column, event.row);
        match (event.kind, self.pointer.drag.take()) {
            (MouseEventKind::Drag(button), Some(drag)) => {
                self.pointer.drag = Some(self.drag(drag, at, button))
            }
            (MouseEventKind::Up(MouseButton::Left), Some(drag)) if !drag.has_moved => {
                self.click(drag.at)
            }
            (MouseEventKind::Up(_), Some(drag)) => self.release(&drag),
            _ if !self.area.contains(at) => return false,
            (MouseEventKind::Down(_), _) => {
                self.spin = None;
                self.pointer.drag = Some(Drag { at, has_moved: false, trail: Vec::new() });
            }
            (MouseEventKind::ScrollUp, _) => _ = self.act(Action::Zoom(Direction::Forward)),
            (MouseEventKind::ScrollDown, _) => _ = self.act(Action::Zoom(Direction::Back)),
            _ => return false,
        }
        true
    }

    /// A cell's middle from the middle of the frame, in dot heights, with y up.
    fn centred(&self, at: Position) -> [f64; 2] {
        let from_middle = |at: u16, start: u16, length: u16| {
            f64::from(at) + 0.5 - f64::from(start) - f64::from(length) / 2.0
        };
        let across = from_middle(at.x, self.area.x, self.area.width) * CELL[0] as f64
            / self.viewport.dot_aspect;
        [across, -from_middle(at.y, self.area.y, self.area.height) * CELL[1] as f64]
    }

    fn drag(&mut self, mut drag: Drag, to: Position, button: MouseButton) -> Drag {
        let (from, at, speed) = (self.centred(drag.at), self.centred(to), self.settings.drag_speed);
        let shift = Vec3::new(at[0] - from[0], at[1] - from[1], 0.0);
        let scale = self.projector(0.0).dots_per_unit(self.pose().distance);
        let is_trackball = button == MouseButton::Left && self.mode() == Mode::Orbit;
        let movement = if is_trackball {
            let radius = (self.viewport.height as f64)
                .min(self.viewport.width as f64 / self.viewport.dot_aspect)
                / 2.0;
            Movement::trackball(
                from.map(|value| value / radius),
                at.map(|value| value / radius),
                speed,
            )
        } else if button == MouseButton::Left {
            let degrees =
                (shift.norm() / (scale * self.pose().distance)).atan().to_degrees() * speed;
            shift.cross(&Vec3::z()).try_normalize(0.0).map(|axis| Movement::Turn { axis, degrees })
        } else {
            Some(Movement::Translate(shift / scale))
        };
        let Some(movement) = movement.filter(|_| to != drag.at) else { return drag };
        self.take_over();
        self.emit(if drag.has_moved { Event::Continue(movement) } else { Event::Move(movement) });
        drag.trail.retain(|(time, _)| self.uptime - time <= FLICK_SECONDS);
        drag.trail.extend(is_trackball.then_some((self.uptime, self.pose().matrix)));
        Drag { at: to, has_moved: true, ..drag }
    }

    fn release(&mut self, drag: &Drag) {
        let [(began, from), .., (ended, to)] = drag.trail[..] else { return };
        let (axis, degrees) = axis_and_angle(&(to * from.transpose()));
        // Reports that came in one burst say nothing about speed.
        let is_timed = ended - began > FLICK_SECONDS / 10.0 && self.uptime - ended < FLICK_SECONDS;
        let rate = degrees / (self.uptime - began);
        if is_timed && rate >= FLICK_RATE {
            self.spin = Some(Spin::Free(axis, rate.min(FASTEST_SPIN)));
        }
    }

    fn click(&mut self, at: Position) {
        let earlier = self.pointer.last_click.replace((self.uptime, at));
        let is_double = earlier
            .is_some_and(|(time, place)| place == at && self.uptime - time < DOUBLE_CLICK_SECONDS);
        let Some((position, object)) = self.pick(at) else {
            return self.message = Some("nothing there".into());
        };
        let scale =
            self.parts.bounds.radius().min(self.pose().distance).max(position.amax() * 1e-9);
        let place = rounded_vector(&position, scale, 6).replace(',', ", ");
        if is_double {
            let pose = *self.pose();
            let depth = pose.world_to_camera().apply(&position).z;
            // In a parallel projection the distance is the zoom, which should stay as it is.
            let distance = if self.projection().shear().is_none() {
                depth.max(pose.floor)
            } else {
                pose.distance
            };
            self.jump(Pose::around(pose.matrix, position, distance));
            self.pointer.last_click = None;
            self.message = Some(format!("pivot ({place})"));
        } else {
            let apart = self
                .pointer
                .last_pick
                .replace(position)
                .map(|last| rounded((position - last).norm(), scale, 6));
            self.message = Some(format!(
                "({place}){}  {object}",
                apart.map_or(String::new(), |apart| format!("  distance {apart}"))
            ));
        }
    }

    /// The world position under a cell, and the name of the object there.
    fn pick(&mut self, at: Position) -> Option<(Vec3, String)> {
        self.prepare();
        let corner = [
            usize::from(at.x.checked_sub(self.area.x)?) * CELL[0],
            usize::from(at.y.checked_sub(self.area.y)?) * CELL[1],
        ];
        let eyes = self.eyes(Quality::Exact, self.settings.look.glyphs.grain());
        let (left, shot) = eyes.filter(|(left, _)| *left <= corner[0]).last()?;
        let mut renderer = Renderer::default();
        renderer.render(&shot);
        let (position, part) = pick(&renderer, &shot, [corner[0] - left, corner[1]], CELL)?;
        let path = self
            .parts
            .list
            .get(part as usize)
            .and_then(|part| part.object)
            .map_or("grid".into(), |object| self.parts.path(object).join("/"));
        // With one input, its name is on the status bar already.
        let inner = path
            .split_once('/')
            .filter(|_| self.scene.formats.len() == 1)
            .map(|(_, inner)| inner.into());
        Some((position, inner.unwrap_or(path)))
    }
}
