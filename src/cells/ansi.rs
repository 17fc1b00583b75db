//! A buffer as bytes for a terminal: whole, or only what changed.
//!
//! ratatui's backend is not used here because it spends bytes freely: it sets colours for spaces,
//! resets three of them after each frame, and moves the cursor only by absolute position.

use super::Stipple;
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
#[inline]
fn is_simple(symbol: &str) -> bool {
    matches!(symbol.as_bytes(), [_] | [0xe2, 0x94..=0x96 | 0xa0..=0xa3, _])
}

#[inline]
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
    /// Which of its cells hold only stipple.
    stippled: Vec<bool>,
    /// The cells to write: a number for their attributes, and their index.
    changes: Vec<(u32, usize)>,
}

impl Screen {
    /// Makes the next update clear the terminal and draw everything.
    pub fn forget(&mut self) {
        self.shown = Buffer::default();
    }

    /// Appends what turns the screen into `next`, whose `stipple` lists the cells that only shade.
    ///
    /// A `thrifty` update sends just the lines: stipple is left as it was, and a cell whose
    /// character is right keeps its old colour. The next full update then has little to mend.
    pub fn update(&mut self, next: &Buffer, stipple: &Stipple, thrifty: bool, out: &mut String) {
        if self.shown.area != next.area {
            self.shown = Buffer::empty(next.area);
            self.stippled = vec![false; next.content.len()];
            out.push_str("\x1b[2J");
        }
        self.take_changes(next, stipple, thrifty);
        // All of one colour, then all of the next: moving the cursor costs far less than a colour.
        self.changes.sort_unstable();
        let (width, mut brush, mut cursor) = (usize::from(next.area.width), Brush::default(), None);
        for &(_, index) in &self.changes {
            let (cell, column) = (&self.shown.content[index], index % width);
            let is_blank = |cell: &Cell| {
                cell.symbol() == " " && cell.modifier.contains(Modifier::REVERSED) == brush.reversed
            };
            let _ = match cursor.filter(|from| (index - column..=index).contains(from)) {
                // Spaces over spaces are shorter than a code.
                Some(from)
                    if index - from < 4 && self.shown.content[from..index].iter().all(is_blank) =>
                {
                    out.write_str(&"   "[..index - from])
                }
                Some(from) if index - from == 1 => out.write_str("\x1b[C"),
                Some(from) => write!(out, "\x1b[{}C", index - from),
                None => write!(out, "\x1b[{};{}H", index / width + 1, column + 1),
            };
            brush.write(cell, out);
            cursor = (is_simple(cell.symbol()) && column + 1 < width).then_some(index + 1);
        }
        brush.reset(out);
    }

    /// Copies into `shown` the cells that must change, and lists them.
    fn take_changes(&mut self, next: &Buffer, stipple: &Stipple, thrifty: bool) {
        self.changes.clear();
        let (shown, blank) = (&mut self.shown.content, Cell::EMPTY);
        // `spoiled` ends the cells that a wide character held, which must be written again.
        let (mut index, mut spoiled, mut last_group) = (0, 0, 0);
        while let Some(wanted) = next.content.get(index) {
            let (is_stipple, end) =
                (stipple.holds(index, wanted), (index + columns(wanted)).min(shown.len()));
            let is_kept =
                std::mem::replace(&mut self.stippled[index], is_stipple) && is_stipple && thrifty;
            let (old, cell) = (&shown[index], if is_stipple && thrifty { &blank } else { wanted });
            let is_right = old.symbol() == cell.symbol()
                && old.modifier == cell.modifier
                && (old.fg == cell.fg || thrifty || cell.symbol() == " ");
            if index < spoiled || !is_right && !is_kept {
                spoiled = (index..end)
                    .map(|place| place + columns(&shown[place]))
                    .fold(spoiled, usize::max);
                shown[index] = cell.clone();
                shown[index + 1..end].clone_from_slice(&next.content[index + 1..end]);
                self.stippled[index + 1..end].fill(false);
                // A space has no colour, so it goes with the cell before it.
                last_group = if cell.symbol() == " "
                    && cell.modifier.is_empty()
                    && last_group < REVERSED_GROUP
                {
                    last_group
                } else {
                    group(cell)
                };
                self.changes.push((last_group, index));
            }
            index = end;
        }
    }
}

const REVERSED_GROUP: u32 = 1 << 31;

/// The same for cells with the same attributes. The default colour comes first, and needs no code.
fn group(cell: &Cell) -> u32 {
    let color = match cell.fg {
        Color::Reset => 0,
        Color::Rgb(red, green, blue) => u32::from_be_bytes([2, red, green, blue]),
        Color::Indexed(index) => u32::from_be_bytes([1, 0, 0, index]),
        named => named_code(named) as u32,
    };
    if cell.modifier.contains(Modifier::REVERSED) { color | REVERSED_GROUP } else { color }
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
                screen.update(&buffer, &Stipple::default(), false, &mut out);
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
