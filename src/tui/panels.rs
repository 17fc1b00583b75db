//! The status bar, and the panels for help and facts.

use super::feed::Status;
use crate::cells::Glyphs;
use crate::text::{Named, counted};
use crate::viewer::{BINDINGS, Viewer};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Panel {
    Help,
    Facts,
}

impl Panel {
    /// Draws one page of the panel, and says whether there is another.
    pub fn draw(self, page: usize, viewer: &Viewer, area: Rect, buffer: &mut Buffer) -> bool {
        let (title, key, entries) = match self {
            Self::Help => (
                "Keys",
                '?',
                BINDINGS.iter().map(|binding| (binding.label, binding.meaning.into())).collect(),
            ),
            Self::Facts => {
                let warnings =
                    viewer.scene().warnings.iter().map(|warning| ("warning", warning.clone()));
                (
                    "Facts",
                    'i',
                    viewer
                        .scene_facts()
                        .into_iter()
                        .chain(viewer.view_facts())
                        .chain(warnings)
                        .collect::<Vec<_>>(),
                )
            }
        };
        let indent = entries.iter().map(|(label, _)| label.len() + 1).max().unwrap_or(0);
        let room = usize::from(area.width.saturating_sub(4)).saturating_sub(indent).clamp(1, 62);
        let lines: Vec<String> = entries
            .iter()
            .flat_map(|(label, text)| {
                wrapped(text, room)
                    .into_iter()
                    .zip(std::iter::once(*label).chain(std::iter::repeat("")))
            })
            .map(|(text, label)| format!("{label:indent$}{text}"))
            .collect();
        let pages: Vec<_> =
            lines.chunks(usize::from(area.height.saturating_sub(2)).max(1)).collect();
        let (shown, has_more) = (pages[page.min(pages.len() - 1)], page + 1 < pages.len());

        let width = lines.iter().map(|line| line.width()).max().unwrap_or(0) as u16 + 4;
        let frame = Rect::new(area.x, area.y, width, shown.len() as u16 + 2).intersection(area);
        let glyphs = viewer.settings.look.glyphs;
        let block = Block::bordered()
            .border_set(if glyphs == Glyphs::Ascii { ASCII_BORDER } else { border::PLAIN })
            .title(format!(" {title} "))
            .title_bottom(if has_more {
                format!(" {key} for more, Esc closes ")
            } else {
                " Esc closes ".into()
            });
        let inner = block.inner(frame);
        Clear.render(frame, buffer);
        block.render(frame, buffer);
        for (line, row) in shown.iter().zip(inner.rows()).filter(|_| inner.width > 1) {
            buffer.set_stringn(
                row.x + 1,
                row.y,
                glyphs.spell(line),
                usize::from(row.width) - 1,
                Style::new(),
            );
        }
        has_more
    }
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

/// What the status bar says about a view, the most pressing first.
pub fn status_text(viewer: &Viewer, name: &str, status: &Status, shows_the_scene: bool) -> String {
    let mut notes: Vec<String> = Vec::new();
    notes.extend(
        status.failure.as_ref().or(status.stale.as_ref()).map(crate::error::Error::summary),
    );
    notes.extend(
        (status.skipped > 0).then(|| format!("{} skipped", counted(status.skipped, "bad line"))),
    );
    notes.extend(viewer.parts().overflows.then(|| crate::scene::OVERFLOW.into()));
    if !shows_the_scene {
        notes.push(
            if viewer.parts().bounds.is_empty() {
                "the scene is empty"
            } else {
                "nothing in view: 0 frames everything"
            }
            .into(),
        );
    }
    if let Some(message) = &viewer.message {
        notes.push(message.clone());
        return notes.join("  ");
    }
    let warnings = viewer.scene().warnings.len() as u64;
    notes.extend((warnings > 0).then(|| format!("{} (i)", counted(warnings, "warning"))));
    notes.extend(viewer.is_paused().then(|| "paused".into()));
    notes.extend(status.is_streaming.then(|| "live".into()));
    notes.extend(
        [name, viewer.mode().name(), viewer.style().name(), viewer.projection().kind()]
            .map(String::from),
    );
    notes.join("  ")
}

/// `area` is one row. How to quit is the last thing to be squeezed out.
pub fn draw_status(text: &str, glyphs: Glyphs, area: Rect, buffer: &mut Buffer) {
    let style = Style::new().add_modifier(Modifier::REVERSED);
    let width = usize::from(area.width);
    let hint = ["  ? help  Esc quit ", "? Esc", ""]
        .into_iter()
        .find(|hint| hint.len() <= width)
        .unwrap_or_default();
    buffer.set_string(area.x, area.y, format!("{hint:>width$}"), style);
    buffer.set_stringn(
        area.x,
        area.y,
        format!(" {}", glyphs.spell(text)),
        width - hint.len(),
        style,
    );
}
