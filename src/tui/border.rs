//! The border and the share of the window, which all panels have in common.

use crate::cells::Glyphs;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::symbols::border;
use ratatui::widgets::{Block, Clear, Widget};
use std::ops::RangeInclusive;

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

/// The border, and a space on each side.
pub const MARGIN: Margin = Margin::new(2, 1);
/// The wheel scrolls a list by this many rows.
pub const ROWS_A_NOTCH: isize = 3;
/// A panel goes beside the picture only if that leaves the picture this many columns.
const NARROWEST_PICTURE: u16 = 40;

/// Returns the columns that a panel of one of these widths takes from the picture. With no room
/// beside the picture it takes none, and lies over it.
pub fn columns_beside(window: Rect, widths: RangeInclusive<u16>) -> u16 {
    let room = window.width.saturating_sub(NARROWEST_PICTURE);
    if room < *widths.start() { 0 } else { room.min(*widths.end()) }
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

/// Draws a panel that is just tall enough for its lines.
pub fn framed_lines(
    title: &str,
    footer: &str,
    lines: &[String],
    glyphs: Glyphs,
    area: Rect,
    buffer: &mut Buffer,
) {
    let height = area.height.min(lines.len() as u16 + 2 * MARGIN.vertical);
    framed(title, footer, glyphs, Rect { height, ..area }, buffer);
    for (line, row) in lines.iter().zip(area.inner(MARGIN).rows()) {
        buffer.set_stringn(row.x, row.y, glyphs.spell(line), row.width.into(), Style::new());
    }
}
