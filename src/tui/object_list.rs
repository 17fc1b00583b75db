//! The list of objects, beside the picture. Only the rows that show are ever made.

use super::border::{ROWS_A_NOTCH, framed};
use crate::scene::{Counts, Parts};
use crate::state::{Command, Direction, Move, PROMPT_KEY, Request, command_for};
use crate::text::{fitted, grouped, printable};
use crate::viewer::Viewer;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

/// The list is this many columns wide, but never takes more than half of the window.
const WIDTH: u16 = 44;
/// A deeper object is indented no further, or there would be no room for its name.
const DEEPEST_INDENT: usize = 8;
/// These letters move in the list or close it, so a search that begins with one needs `/` first.
const LIST_LETTERS: [char; 4] = ['j', 'k', 'q', 'O'];
/// A search holds no more bytes than this.
const LONGEST_SEARCH: usize = 200;

#[derive(Default)]
pub struct ObjectList {
    search: Option<String>,
    /// The objects that are listed, and the revision of the content that they are from.
    listed: Vec<usize>,
    revision: Option<u64>,
    /// The place in `listed` of the first row.
    top: usize,
    /// The area that the rows were last drawn in.
    rows: Rect,
}

/// The effect of a key in the list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Chose,
    ChangedWhatIsShown,
}

impl ObjectList {
    /// Opens the list at the object that is shown alone, or else at the first that is a part of the
    /// scene.
    pub fn open(viewer: &mut Viewer) -> Self {
        let content = viewer.content();
        let mut parts =
            content.parts().objects.iter().enumerate().skip(content.is_one_input().into());
        let first = parts.find(|(_, object)| object.counts != Counts::default());
        let row = viewer.shown_alone().or(first.map(|(place, _)| place)).unwrap_or(0);
        let mut list = Self::default();
        list.choose_row(row, viewer);
        list
    }

    pub fn columns_beside(window: Rect) -> u16 {
        WIDTH.min(window.width / 2)
    }

    /// Acts on a key, or returns `None` if it is not one for the list.
    pub fn press(&mut self, key: &KeyEvent, viewer: &mut Viewer) -> Option<Effect> {
        if self.edit_search(key) {
            self.search_afresh(viewer);
            return Some(Effect::Chose);
        }
        self.list_matches(viewer);
        let chosen = self.chosen_row(viewer).map(|row| self.listed[row]);
        match (command_for(key)?, chosen) {
            (Command::Move(Move::Turn(Direction::Up)), _) => self.move_by(-1, viewer),
            (Command::Move(Move::Turn(Direction::Down)), _) => self.move_by(1, viewer),
            (Command::TurnStep(by), _) => {
                self.move_by(by * self.rows.height.max(1) as isize, viewer)
            }
            (Command::Pause, Some(chosen)) => {
                viewer.hide_or_show(chosen);
                return Some(Effect::ChangedWhatIsShown);
            }
            (Command::Ask(Request::ShowAlone), Some(chosen)) => {
                viewer.show_alone(chosen);
                return Some(Effect::ChangedWhatIsShown);
            }
            (Command::Pause, None) => {}
            _ => return None,
        }
        Some(Effect::Chose)
    }

    pub fn paste(&mut self, text: &str, viewer: &mut Viewer) {
        self.add_to_search(&printable(text.trim()));
        self.search_afresh(viewer);
    }

    /// Acts on a mouse event, and returns whether it was one for the list.
    pub fn mouse(&mut self, event: &MouseEvent, viewer: &mut Viewer) -> bool {
        let row = usize::from(event.row.saturating_sub(self.rows.y));
        match event.kind {
            _ if !self.rows.contains(Position::new(event.column, event.row)) => return false,
            MouseEventKind::ScrollUp => self.move_by(-ROWS_A_NOTCH, viewer),
            MouseEventKind::ScrollDown => self.move_by(ROWS_A_NOTCH, viewer),
            MouseEventKind::Down(_) => self.choose_row(self.top + row, viewer),
            _ => return false,
        }
        true
    }

    pub fn draw(&mut self, viewer: &Viewer, area: Rect, buffer: &mut Buffer) {
        self.list_matches(viewer);
        let glyphs = viewer.terminal().cells().glyphs;
        let chosen = self.chosen_row(viewer);
        let count = self.listed.len();
        let search = self.search.as_ref().map_or(String::new(), |text| format!(" with \"{text}\""));
        let title = format!("Objects {}/{count}{search}", chosen.map_or(0, |row| row + 1));
        let footer = match (viewer.chosen(), &self.search) {
            (chosen @ Some(_), _) if chosen == viewer.shown_alone() => "Enter brings back the rest",
            (_, Some(_)) => "Space hides, Enter alone, Esc: all",
            (_, None) => "Type finds, Space hides, Enter alone",
        };
        self.rows = framed(&glyphs.spell(&title), footer, glyphs, area, buffer);
        let height = usize::from(self.rows.height);
        if let Some(chosen) = chosen {
            self.top = self.top.min(chosen).max((chosen + 1).saturating_sub(height));
        }
        self.top = self.top.min(count.saturating_sub(height));
        for (place, row) in (self.top..count).zip(self.rows.rows()) {
            let mut style = Style::new();
            if chosen == Some(place) {
                style = style.add_modifier(Modifier::REVERSED);
            }
            let text = line(viewer.content().parts(), self.listed[place], row.width.into());
            buffer.set_stringn(row.x, row.y, glyphs.spell(&text), row.width.into(), style);
        }
    }

    /// Edits the search, and returns whether the key was for it. Space never is, since it hides an
    /// object.
    fn edit_search(&mut self, key: &KeyEvent) -> bool {
        let begins = |letter: char| letter.is_alphabetic() && !LIST_LETTERS.contains(&letter);
        match (key.code, &mut self.search) {
            (PROMPT_KEY | KeyCode::Char(' '), _) => return false,
            _ if key.modifiers.contains(KeyModifiers::CONTROL) => return false,
            (KeyCode::Char('/'), None) => self.search = Some(String::new()),
            (KeyCode::Char(letter), None) if !begins(letter) => return false,
            (KeyCode::Char(character), _) => self.add_to_search(&printable(&character.to_string())),
            (KeyCode::Backspace, Some(text)) if text.chars().count() > 1 => _ = text.pop(),
            (KeyCode::Backspace | KeyCode::Esc, Some(_)) => self.search = None,
            _ => return false,
        }
        true
    }

    fn add_to_search(&mut self, text: &str) {
        let search = self.search.get_or_insert_default();
        search.push_str(text);
        search.truncate(search.floor_char_boundary(LONGEST_SEARCH));
    }

    /// Runs the search again. The chosen object stays chosen while it matches.
    fn search_afresh(&mut self, viewer: &mut Viewer) {
        self.revision = None;
        self.list_matches(viewer);
        self.choose_row(self.chosen_row(viewer).unwrap_or(0), viewer);
    }

    /// Lists the objects that match the search. Case and spaces do not count in a match.
    fn list_matches(&mut self, viewer: &Viewer) {
        let revision = Some(viewer.content().revision());
        let objects = &viewer.content().parts().objects;
        // An animation can gain or lose objects within one revision.
        if std::mem::replace(&mut self.revision, revision) == revision
            && !viewer.content().is_animated()
        {
            return;
        }
        let folded = |text: &str| text.to_lowercase().replace(' ', "");
        let wanted = folded(self.search.as_deref().unwrap_or_default());
        let matches =
            |object: &usize| wanted.is_empty() || folded(&objects[*object].name).contains(&wanted);
        self.listed = (0..objects.len()).filter(matches).collect();
    }

    fn chosen_row(&self, viewer: &Viewer) -> Option<usize> {
        self.listed.binary_search(&viewer.chosen()?).ok()
    }

    fn move_by(&mut self, rows: isize, viewer: &mut Viewer) {
        self.list_matches(viewer);
        self.choose_row(
            self.chosen_row(viewer).unwrap_or(self.top).saturating_add_signed(rows),
            viewer,
        );
    }

    /// Chooses the object in this row, or in the last.
    fn choose_row(&mut self, row: usize, viewer: &mut Viewer) {
        self.list_matches(viewer);
        viewer.choose(self.listed.get(row).or(self.listed.last()).copied());
    }
}

/// Returns an object's row: a box that says whether it is shown, its name, and how much is in it.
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
