//! A buffer as bytes for a terminal.
//!
//! ratatui's backend is not used here because it spends bytes freely: it sets colours for spaces,
//! resets three of them after each frame, and moves the cursor only by absolute position.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// The attributes that the terminal is drawing with.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Brush {
    color: Color,
    background: Color,
    reversed: bool,
}

/// The offset from a foreground's code to the code for each layer.
const FOREGROUND: u8 = 0;
const BACKGROUND: u8 = 10;

impl Brush {
    pub(super) fn write(&mut self, cell: &Cell, out: &mut String) {
        let reversed = is_reversed(cell);
        if reversed && !self.reversed {
            out.push_str("\x1b[7m");
            self.reversed = true;
        } else if !reversed && self.reversed {
            // A VT100 has no code to end just the reversal.
            out.push_str("\x1b[m");
            *self = Self::default();
        }
        let needs_color = cell.fg != self.color && (reversed || cell.symbol() != " ");
        let needs_background = cell.bg != self.background;
        if needs_color || needs_background {
            out.push_str("\x1b[");
            if needs_color {
                self.color = cell.fg;
                push_color(cell.fg, FOREGROUND, out);
            }
            if needs_color && needs_background {
                out.push(';');
            }
            if needs_background {
                self.background = cell.bg;
                push_color(cell.bg, BACKGROUND, out);
            }
            out.push('m');
        }
        out.push_str(cell.symbol());
    }

    /// Returns whether a space would look as this cell's background does.
    pub(super) fn has_paper_of(&self, cell: &Cell) -> bool {
        is_reversed(cell) == self.reversed && cell.bg == self.background
    }

    pub(super) fn reset(&mut self, out: &mut String) {
        if std::mem::take(self) != Self::default() {
            out.push_str("\x1b[0m");
        }
    }
}

fn push_color(color: Color, layer: u8, out: &mut String) {
    const EXTENDED: u8 = 38;
    let numbers = match color {
        Color::Rgb(red, green, blue) => &[EXTENDED + layer, 2, red, green, blue][..],
        Color::Indexed(index) => &[EXTENDED + layer, 5, index],
        named => &[named_code(named) as u8 + layer],
    };
    for (place, number) in numbers.iter().enumerate() {
        if place > 0 {
            out.push(';');
        }
        // A frame in two colours has tens of thousands of these, and `write!` is slow.
        for unit in [100, 10] {
            if *number >= unit {
                out.push(char::from(b'0' + number / unit % 10));
            }
        }
        out.push(char::from(b'0' + number % 10));
    }
}

pub(super) fn named_code(color: Color) -> usize {
    use Color::*;
    let normal = [Black, Red, Green, Yellow, Blue, Magenta, Cyan, Gray];
    let bright =
        [DarkGray, LightRed, LightGreen, LightYellow, LightBlue, LightMagenta, LightCyan, White];
    let code = |set: [Color; 8], first: usize| {
        set.iter().position(|other| *other == color).map(|place| first + place)
    };
    code(normal, 30).or(code(bright, 90)).unwrap_or(39)
}

/// Returns whether a symbol is ASCII, braille, a block or a box line, whose width no terminal
/// doubts.
#[inline]
pub(super) fn is_simple(symbol: &str) -> bool {
    matches!(symbol.as_bytes(), [_] | [0xe2, 0x94..=0x96 | 0xa0..=0xa3, _])
}

#[inline]
pub(super) fn columns(cell: &Cell) -> usize {
    if is_simple(cell.symbol()) { 1 } else { cell.symbol().width().max(1) }
}

/// Returns every row of a buffer as text, each ended by a newline and with the colours reset.
pub fn buffer_text(buffer: &Buffer) -> String {
    let mut out = String::new();
    let mut brush = Brush::default();
    for row in buffer.content.chunks(usize::from(buffer.area.width).max(1)) {
        let mut column = 0;
        while let Some(cell) = row.get(column) {
            brush.write(cell, &mut out);
            column += columns(cell);
        }
        brush.reset(&mut out);
        out.push('\n');
    }
    out
}

pub(super) fn is_reversed(cell: &Cell) -> bool {
    cell.modifier.contains(Modifier::REVERSED)
}
