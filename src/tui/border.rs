//! The border and the share of the window, which all panels have in common.

use crate::cells::Glyphs;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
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
