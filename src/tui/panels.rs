//! The panels for help and facts.

use crate::cells::Glyphs;
use crate::viewer::facts::{self, Fact};
use crate::viewer::reports::about_mesh_check;
use crate::viewer::{BINDINGS, Viewer};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::border;
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::UnicodeWidthStr;

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

/// The border and a space on each side; and the border above and below.
const FRAME_COLUMNS: u16 = 4;
const FRAME_ROWS: u16 = 2;
/// With its heading, a line of this much text fits in 80 columns.
const WIDEST_TEXT: usize = 62;
/// How far the wheel scrolls a list.
pub const ROWS_A_NOTCH: isize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Panel {
    Help,
    Facts,
}

#[derive(Clone, Copy)]
pub struct OpenPanel {
    panel: Panel,
    page: usize,
    /// Whether it had another page when it was last drawn.
    has_more: bool,
}

impl Panel {
    /// What is open after this panel's key: its first page, its next page, or nothing.
    pub fn after(self, open: Option<OpenPanel>) -> Option<OpenPanel> {
        let page = match open.filter(|open| open.panel == self) {
            None => 0,
            Some(open) if open.has_more => open.page + 1,
            Some(_) => return None,
        };
        Some(OpenPanel { panel: self, page, has_more: false })
    }

    fn title_and_key(self) -> (&'static str, char) {
        match self {
            Self::Help => ("Keys", '?'),
            Self::Facts => ("Facts", 'i'),
        }
    }

    fn entries(self, viewer: &Viewer) -> Vec<Fact> {
        match self {
            Self::Help => {
                BINDINGS.iter().map(|binding| (binding.label, binding.meaning.into())).collect()
            }
            Self::Facts => {
                let mut entries = facts::about_scene(viewer);
                entries.extend(
                    viewer.display().faults.mesh_check().into_iter().flat_map(about_mesh_check),
                );
                entries.extend(facts::about_view(viewer));
                let warnings = viewer.warnings();
                entries.extend(warnings.into_iter().map(|warning| ("warning", warning)));
                entries
            }
        }
    }
}

impl OpenPanel {
    pub fn draw(&mut self, viewer: &Viewer, area: Rect, buffer: &mut Buffer) {
        let lines =
            laid_out(&self.panel.entries(viewer), area.width.saturating_sub(FRAME_COLUMNS).into());
        let rows = usize::from(area.height.saturating_sub(FRAME_ROWS)).max(1);
        let pages: Vec<_> = lines.chunks(rows).collect();
        let shown = pages[self.page.min(pages.len() - 1)];
        self.has_more = self.page + 1 < pages.len();

        let (title, key) = self.panel.title_and_key();
        let footer = match self.has_more {
            true => format!("{key} for more, Esc closes"),
            false => "Esc closes".into(),
        };
        let glyphs = viewer.display().settings.cells.glyphs;
        let width = lines.iter().map(|line| line.width()).max().unwrap_or(0) as u16;
        let frame =
            Rect::new(area.x, area.y, width + FRAME_COLUMNS, shown.len() as u16 + FRAME_ROWS);
        let inner = framed(title, &footer, glyphs, frame.intersection(area), buffer);
        if inner.width > 1 {
            for (line, row) in shown.iter().zip(inner.rows()) {
                buffer.set_stringn(
                    row.x + 1,
                    row.y,
                    glyphs.spell(line),
                    usize::from(row.width) - 1,
                    Style::new(),
                );
            }
        }
    }
}

/// Draws an empty panel, and returns its inside.
pub fn framed(title: &str, footer: &str, glyphs: Glyphs, area: Rect, buffer: &mut Buffer) -> Rect {
    let borders = if glyphs == Glyphs::Ascii { ASCII_BORDER } else { border::PLAIN };
    let block = Block::bordered().border_set(borders).title(format!(" {title} "));
    let block = block.title_bottom(format!(" {footer} "));
    let inner = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    inner
}

/// Each entry's heading, and its text wrapped beside it.
fn laid_out(entries: &[Fact], width: usize) -> Vec<String> {
    let indent = entries.iter().map(|(heading, _)| heading.len() + 1).max().unwrap_or(0);
    let room = width.saturating_sub(indent).clamp(1, WIDEST_TEXT);
    let mut lines = Vec::new();
    for (heading, text) in entries {
        for (number, line) in wrapped(text, room).into_iter().enumerate() {
            let heading = if number == 0 { heading } else { "" };
            lines.push(format!("{heading:indent$}{line}"));
        }
    }
    lines
}

/// Breaks text at spaces, but not between an option and its value.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    let words: Vec<&str> = text.split_inclusive(' ').collect();
    for word in words
        .chunk_by(|word, next| word.starts_with("--") && !next.starts_with("--"))
        .map(<[_]>::concat)
    {
        match lines.last_mut() {
            Some(line) if line.is_empty() || line.width() + word.trim_end().width() <= width => {
                line.push_str(&word)
            }
            _ => lines.push(word),
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}
