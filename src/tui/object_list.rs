//! The list of objects, beside the picture. Only the rows that show are ever made.

use super::panels::{ROWS_A_NOTCH, framed};
use crate::scene::{Counts, Parts};
use crate::text::{fitted, grouped};
use crate::viewer::{Action, CameraAction, Direction, Request, Viewer};
use crossterm::event::{MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

/// In columns. It never takes more than half of the window.
const WIDTH: u16 = 44;
/// A deeper object is indented no further, or there would be no room for its name.
const DEEPEST_INDENT: usize = 8;

#[derive(Default)]
pub struct ObjectList {
    /// The object in the first row.
    top: usize,
    /// Where the rows were last drawn.
    rows: Rect,
}

impl ObjectList {
    /// It opens at the object that is shown alone, or else at the first that is a part of the scene.
    pub fn open(viewer: &mut Viewer) -> Self {
        let content = viewer.content();
        let mut parts =
            content.parts().objects.iter().enumerate().skip(content.is_one_input().into());
        let first = parts.find(|(_, object)| object.counts != Counts::default());
        choose_nearest(viewer.shown_alone().or(first.map(|(place, _)| place)).unwrap_or(0), viewer);
        Self::default()
    }

    pub fn width(window: Rect) -> u16 {
        WIDTH.min(window.width / 2)
    }

    /// Says whether the action was the list's.
    pub fn act(&self, action: Action, viewer: &mut Viewer) -> bool {
        let page = self.rows.height.max(1) as isize;
        match (action, viewer.chosen()) {
            (Action::Camera(CameraAction::Turn(Direction::Up)), _) => self.move_by(-1, viewer),
            (Action::Camera(CameraAction::Turn(Direction::Down)), _) => self.move_by(1, viewer),
            (Action::Ask(Request::PreviousStep), _) => self.move_by(-page, viewer),
            (Action::Ask(Request::NextStep), _) => self.move_by(page, viewer),
            (Action::Pause, Some(chosen)) => viewer.hide_or_show(chosen),
            (Action::Ask(Request::ShowAlone), Some(chosen)) => viewer.show_alone(chosen),
            _ => return false,
        }
        true
    }

    /// Says whether the event was the list's.
    pub fn mouse(&self, event: &MouseEvent, viewer: &mut Viewer) -> bool {
        let row = usize::from(event.row.saturating_sub(self.rows.y));
        match event.kind {
            _ if !self.rows.contains(Position::new(event.column, event.row)) => return false,
            MouseEventKind::ScrollUp => self.move_by(-ROWS_A_NOTCH, viewer),
            MouseEventKind::ScrollDown => self.move_by(ROWS_A_NOTCH, viewer),
            MouseEventKind::Down(_) => choose_nearest(self.top + row, viewer),
            _ => return false,
        }
        true
    }

    fn move_by(&self, rows: isize, viewer: &mut Viewer) {
        choose_nearest(viewer.chosen().unwrap_or(self.top).saturating_add_signed(rows), viewer);
    }

    pub fn draw(&mut self, viewer: &Viewer, area: Rect, buffer: &mut Buffer) {
        let parts = viewer.content().parts();
        let glyphs = viewer.display().settings.cells.glyphs;
        let chosen = viewer.chosen();
        let count = parts.objects.len();
        let title = format!("Objects {}/{count}", chosen.map_or(0, |chosen| chosen + 1));
        let is_alone = chosen.is_some() && chosen == viewer.shown_alone();
        let footer = if is_alone {
            "Enter brings back the rest"
        } else {
            "Space hides, Enter alone, Esc closes"
        };
        self.rows = framed(&title, footer, glyphs, area, buffer);
        let height = usize::from(self.rows.height);
        if let Some(chosen) = chosen {
            self.top = self.top.min(chosen).max((chosen + 1).saturating_sub(height));
        }
        self.top = self.top.min(count.saturating_sub(height));
        for (object, row) in (self.top..count).zip(self.rows.rows()) {
            let mut style = Style::new();
            if chosen == Some(object) {
                style = style.add_modifier(Modifier::REVERSED);
            }
            let text = line(parts, object, row.width.into());
            buffer.set_stringn(row.x, row.y, glyphs.spell(&text), row.width.into(), style);
        }
    }
}

fn choose_nearest(object: usize, viewer: &mut Viewer) {
    let last = viewer.content().parts().objects.len().checked_sub(1);
    viewer.choose(last.map(|last| object.min(last)));
}

/// A box that says whether it is shown, its name, and how much is in it.
fn line(parts: &Parts, index: usize, width: usize) -> String {
    let object = &parts.objects[index];
    let Counts { triangles, segments, points } = object.counts;
    let count = grouped(triangles + segments + points);
    let indent = " ".repeat((parts.path(index).len() - 1).min(DEEPEST_INDENT));
    let mark = if object.is_hidden { ' ' } else { 'x' };
    let room = width.saturating_sub(count.len() + 1);
    let name = fitted(&format!("[{mark}] {indent}{}", object.name), room);
    format!("{name}{} {count}", " ".repeat(room.saturating_sub(name.width())))
}
