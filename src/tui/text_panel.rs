//! The panels for help and facts, whose key turns their pages.

use super::border::{MARGIN, columns_beside, framed_lines};
use super::help;
use crate::text::fitted;
use crate::viewer::reports::{Fact, about_mesh_check};
use crate::viewer::{Viewer, facts};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::ops::RangeInclusive;
use unicode_width::UnicodeWidthStr;

/// The widest text of an entry, in columns. With its heading, such a line fits in 80 columns.
const WIDEST_TEXT: usize = 62;
/// The columns that the first page of help needs, and that the other pages and the facts can do
/// with.
const BRIEF_WIDTHS: RangeInclusive<u16> = 38..=38;
const WIDTHS: RangeInclusive<u16> = 56..=80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Help,
    Facts,
}

pub struct TextPanel {
    pub subject: Subject,
    page: usize,
    /// The number of pages that the panel had when it was last drawn.
    pages: usize,
}

impl TextPanel {
    pub fn new(subject: Subject) -> Self {
        Self { subject, page: 0, pages: 0 }
    }

    /// Turns the page, and returns whether there was another.
    pub fn turn_page(&mut self) -> bool {
        self.page += 1;
        self.page < self.pages
    }

    pub fn columns_beside(&self, window: Rect) -> u16 {
        let is_brief = self.subject == Subject::Help && self.page == 0;
        columns_beside(window, if is_brief { BRIEF_WIDTHS } else { WIDTHS })
    }

    pub fn draw(&mut self, viewer: &Viewer, area: Rect, buffer: &mut Buffer) {
        let (title, key, chapters) = match self.subject {
            Subject::Help => ("Keys", '?', help::pages(viewer).into()),
            Subject::Facts => ("Facts", 'i', vec![all_facts(viewer)]),
        };
        let inside = area.inner(MARGIN);
        let chapters: Vec<Vec<String>> =
            chapters.iter().map(|it| laid_out(it, inside.width.into())).collect();
        let rows = usize::from(inside.height).max(1);
        let pages: Vec<&[String]> = chapters.iter().flat_map(|lines| lines.chunks(rows)).collect();
        let shown = pages[self.page.min(pages.len() - 1)];
        self.pages = pages.len();

        let footer = match self.page + 1 < pages.len() {
            true => format!("{key} for more, Esc closes"),
            false => "Esc closes".into(),
        };
        let glyphs = viewer.terminal().cells().glyphs;
        framed_lines(title, &footer, shown, glyphs, area, buffer);
    }
}

fn all_facts(viewer: &Viewer) -> Vec<Fact> {
    let mut entries = facts::about_scene(viewer);
    entries
        .extend(viewer.derived().faults.iter().flat_map(|faults| about_mesh_check(&faults.check)));
    entries.extend(facts::about_view(viewer));
    entries.extend(viewer.warnings().into_iter().map(|warning| ("warning", warning)));
    entries
}

/// Returns each entry's heading, and its text wrapped beside it.
fn laid_out(entries: &[Fact], width: usize) -> Vec<String> {
    let indent = entries.iter().map(|(heading, _)| heading.len() + 1).max().unwrap_or(0);
    let room = width.saturating_sub(indent).clamp(1, WIDEST_TEXT);
    let mut lines = Vec::new();
    for (heading, text) in entries {
        for (number, line) in wrapped(text, room).into_iter().enumerate() {
            let heading = if number == 0 { heading } else { "" };
            if indent + line.width() <= width {
                lines.push(format!("{heading:indent$}{line}"));
                continue;
            }
            // A word is never broken, since its second half could be pasted as a command. It gets
            // the whole width, and a mark if it is cut even so.
            lines.extend((!heading.is_empty()).then(|| heading.into()));
            lines.push(fitted(&line, width));
        }
    }
    lines
}

/// Breaks text at spaces, but not between an option and its value.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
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
