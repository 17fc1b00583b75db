//! The panel for the log. It follows the newest entry until it is scrolled back.

use super::border::{MARGIN, ROWS_A_NOTCH, columns_beside, framed_lines};
use crate::cells::Glyphs;
use crate::load::{Entry, Log};
use crate::state::{Command, Direction, Move};
use crate::text::grouped;
use crossterm::event::{MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// The widths that the panel can have beside the picture. A traceback is written for 80 columns.
const WIDTHS: std::ops::RangeInclusive<u16> = 64..=84;

#[derive(Default)]
pub struct LogPanel {
    /// The rows as they were last drawn. They are kept as they are while it is scrolled back.
    rows: Vec<String>,
    rows_below: usize,
    inside: Rect,
}

impl LogPanel {
    pub fn columns_beside(window: Rect) -> u16 {
        columns_beside(window, WIDTHS)
    }

    /// Acts on a command, and returns whether it was one for the panel.
    pub fn act(&mut self, command: &Command) -> bool {
        let page = self.inside.height as isize;
        self.scroll_back(match command {
            Command::Move(Move::Turn(Direction::Up)) => 1,
            Command::Move(Move::Turn(Direction::Down)) => -1,
            Command::Move(Move::FrameAll) => isize::MAX,
            Command::TurnStep(by) => -by * page,
            _ => return false,
        });
        true
    }

    /// Acts on a mouse event, and returns whether it was one for the panel.
    pub fn mouse(&mut self, event: &MouseEvent) -> bool {
        self.scroll_back(match event.kind {
            MouseEventKind::ScrollUp => ROWS_A_NOTCH,
            MouseEventKind::ScrollDown => -ROWS_A_NOTCH,
            _ => return false,
        });
        true
    }

    fn scroll_back(&mut self, rows: isize) {
        let most = self.rows.len().saturating_sub(self.inside.height.into());
        self.rows_below = self.rows_below.saturating_add_signed(rows).min(most);
    }

    /// Draws the panel. `warnings` are about the scene as it is shown.
    pub fn draw(
        &mut self,
        log: &Log,
        warnings: Vec<String>,
        glyphs: Glyphs,
        area: Rect,
        buffer: &mut Buffer,
    ) {
        let inside = area.inner(MARGIN);
        if self.rows_below == 0 || inside != self.inside {
            let texts = texts(log, warnings);
            let lines = texts.iter().flat_map(|text| text.split('\n'));
            self.rows =
                lines.flat_map(|line| folded(&glyphs.spell(line), inside.width.into())).collect();
            self.inside = inside;
            self.scroll_back(0);
        }
        let end = self.rows.len() - self.rows_below;
        let shown = &self.rows[end.saturating_sub(inside.height.into())..end];
        let footer = match (self.rows_below, shown.len() < self.rows.len()) {
            (0, false) => "Esc closes".into(),
            (0, true) => "Up for earlier, Esc closes".into(),
            (below, _) => format!("{} more below, Esc closes", grouped(below as u64)),
        };
        framed_lines("Log", &footer, shown, glyphs, area, buffer);
    }
}

fn texts(log: &Log, warnings: Vec<String>) -> Vec<String> {
    let entries = log.entries();
    let dropped = (entries.dropped > 0)
        .then(|| format!("[{} earlier entries were dropped]", grouped(entries.dropped)));
    let logged: Vec<String> = dropped
        .into_iter()
        .chain(entries.newest.iter().map(Entry::text))
        .chain(entries.unfinished())
        .collect();
    let warnings = warnings.into_iter().map(|warning| format!("warning: {warning}"));
    let mut texts: Vec<String> = warnings.filter(|warning| !logged.contains(warning)).collect();
    texts.extend(logged);
    if texts.is_empty() {
        texts.push("Nothing has gone wrong.".into());
    }
    texts
}

/// Breaks a line where the row ends, as a terminal would, so that a traceback keeps its columns.
fn folded(line: &str, width: usize) -> Vec<String> {
    let mut rows = Vec::new();
    let mut row = String::new();
    let mut taken = 0;
    for grapheme in line.graphemes(true) {
        if taken > 0 && taken + grapheme.width() > width {
            rows.push(std::mem::take(&mut row));
            taken = 0;
        }
        row += grapheme;
        taken += grapheme.width();
    }
    rows.push(row);
    rows
}
