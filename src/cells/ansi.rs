//! A buffer as bytes for a terminal: whole, or only what changed.
//!
//! ratatui's backend is not used here because it spends bytes freely: it sets colours for spaces,
//! resets three of them after each frame, and moves the cursor only by absolute position.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use std::fmt::Write;
use unicode_width::UnicodeWidthStr;

/// The attributes that the terminal is drawing with.
#[derive(Clone, Copy, Default, PartialEq)]
struct Brush {
    color: Color,
    reversed: bool,
}

impl Brush {
    fn write(&mut self, cell: &Cell, out: &mut String) {
        let reversed = cell.modifier.contains(Modifier::REVERSED);
        if reversed != self.reversed {
            // A VT100 has no code to end just the reversal.
            out.push_str(if reversed { "\x1b[7m" } else { "\x1b[m" });
            *self = Self { reversed, color: if reversed { self.color } else { Color::Reset } };
        }
        if cell.fg != self.color && (reversed || cell.symbol() != " ") {
            self.color = cell.fg;
            let _ = match cell.fg {
                Color::Rgb(red, green, blue) => write!(out, "\x1b[38;2;{red};{green};{blue}m"),
                Color::Indexed(index) => write!(out, "\x1b[38;5;{index}m"),
                named => write!(out, "\x1b[{}m", named_code(named)),
            };
        }
        out.push_str(cell.symbol());
    }

    fn reset(&mut self, out: &mut String) {
        if std::mem::take(self) != Self::default() {
            out.push_str("\x1b[0m");
        }
    }
}

fn named_code(color: Color) -> usize {
    use Color::*;
    let normal = [Black, Red, Green, Yellow, Blue, Magenta, Cyan, Gray];
    let bright =
        [DarkGray, LightRed, LightGreen, LightYellow, LightBlue, LightMagenta, LightCyan, White];
    let code = |set: [Color; 8], first: usize| {
        set.iter().position(|other| *other == color).map(|place| first + place)
    };
    code(normal, 30).or(code(bright, 90)).unwrap_or(39)
}

/// Whether a symbol is ASCII, braille, a block or a box line, whose width no terminal doubts.
fn is_simple(symbol: &str) -> bool {
    matches!(symbol.as_bytes(), [_] | [0xe2, 0x94..=0x96 | 0xa0..=0xa3, _])
}

fn columns(cell: &Cell) -> usize {
    if is_simple(cell.symbol()) { 1 } else { cell.symbol().width().max(1) }
}

/// Every row, each ended by a newline and with the colours reset.
pub fn buffer_text(buffer: &Buffer) -> String {
    let (mut out, mut brush) = (String::new(), Brush::default());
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

/// What a terminal is showing.
#[derive(Default)]
pub struct Screen {
    shown: Buffer,
}

impl Screen {
    /// Makes the next update clear the terminal and draw everything.
    pub fn forget(&mut self) {
        self.shown = Buffer::default();
    }

    /// Appends what turns the screen into `next`. With `shapes_only`, a cell whose character is
    /// right keeps its old colour for now.
    pub fn update(&mut self, next: &Buffer, shapes_only: bool, out: &mut String) {
        if self.shown.area != next.area {
            self.shown = Buffer::empty(next.area);
            out.push_str("\x1b[2J");
        }
        let width = usize::from(next.area.width).max(1);
        let mut brush = Brush::default();
        for (row, (shown, wanted)) in
            self.shown.content.chunks_mut(width).zip(next.content.chunks(width)).enumerate()
        {
            // `spoiled` ends the columns that a wide character held, which must be written again.
            let (mut column, mut cursor, mut spoiled) = (0, None, 0);
            while let Some(cell) = wanted.get(column) {
                let (old, end) = (&shown[column], (column + columns(cell)).min(width));
                let same_color = old.fg == cell.fg || shapes_only || cell.symbol() == " ";
                if column < spoiled
                    || old.symbol() != cell.symbol()
                    || old.modifier != cell.modifier
                    || !same_color
                {
                    spoiled = (column..end)
                        .map(|place| place + columns(&shown[place]))
                        .fold(spoiled, usize::max);
                    move_cursor(cursor, (row, column), wanted, &brush, out);
                    brush.write(cell, out);
                    shown[column..end].clone_from_slice(&wanted[column..end]);
                    cursor = is_simple(cell.symbol()).then_some(end);
                }
                column = end;
            }
        }
        brush.reset(out);
    }
}

fn move_cursor(
    from: Option<usize>,
    (row, column): (usize, usize),
    cells: &[Cell],
    brush: &Brush,
    out: &mut String,
) {
    let is_blank = |cell: &Cell| {
        cell.symbol() == " " && cell.modifier.contains(Modifier::REVERSED) == brush.reversed
    };
    let _ = match from {
        // Spaces over spaces are shorter than a code.
        Some(from) if column - from < 4 && cells[from..column].iter().all(is_blank) => {
            write!(out, "{:1$}", "", column - from)
        }
        Some(from) if column - from == 1 => write!(out, "\x1b[C"),
        Some(from) => write!(out, "\x1b[{}C", column - from),
        None => write!(out, "\x1b[{};{}H", row + 1, column + 1),
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use ratatui::layout::Rect;
    use ratatui::style::Style;
    use std::num::NonZeroU16;

    proptest! {
        #![proptest_config(crate::testing::seeded())]
        #[test]
        fn updates_leave_an_emulator_showing_each_frame(
            frames in prop::collection::vec(prop::collection::vec(("[ a⣿漢]{0,12}", 0..3u8), 3), 1..6),
        ) {
            let (mut screen, mut emulator) = (Screen::default(), vt100::Parser::new(NonZeroU16::new(3).unwrap(), NonZeroU16::new(12).unwrap(), 0));
            for rows in frames {
                let mut buffer = Buffer::empty(Rect::new(0, 0, 12, 3));
                for ((text, color), row) in rows.iter().zip(0u16..) {
                    buffer.set_string(0, row, text, Style::new().fg(Color::Indexed(*color)));
                }
                let mut out = String::new();
                screen.update(&buffer, false, &mut out);
                emulator.process(out.as_bytes());
                for at in buffer.area.positions() {
                    let seen = emulator.screen().cell(at.y, at.x).unwrap();
                    prop_assert_eq!(seen.contents().trim(), buffer[at].symbol().trim());
                    if !seen.contents().trim().is_empty() {
                        prop_assert_eq!(seen.fgcolor(), vt100::Color::Idx(rows[usize::from(at.y)].1));
                    }
                }
            }
        }
    }
}
