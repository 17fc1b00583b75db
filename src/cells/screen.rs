//! What a terminal is showing, and the fewest bytes that turn it into the next frame.

use super::ShadedCells;
use super::ansi::{Brush, columns, is_reversed, is_simple, named_code};
use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Color;
use std::fmt::Write;

/// How much of a picture an update sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Full,
    /// To save bytes: stipple is left as it was, and a cell whose character is right keeps its old
    /// colour. The next full update then has little to mend.
    LinesOnly,
}

/// A cell to write. Sorting brings together those with the same attributes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Change {
    is_reversed: bool,
    color: u32,
    index: usize,
}

/// What a terminal is showing.
#[derive(Default)]
pub struct Screen {
    shown: Buffer,
    /// Which of its cells hold only stipple.
    is_stipple: Vec<bool>,
    changes: Vec<Change>,
}

impl Screen {
    /// Makes the next update clear the terminal and draw everything.
    pub fn forget(&mut self) {
        self.shown = Buffer::default();
    }

    /// Appends what turns the screen into `next`, whose `shaded_cells` lists the cells that only shade.
    pub fn update(
        &mut self,
        next: &Buffer,
        shaded_cells: &ShadedCells,
        detail: Detail,
        out: &mut String,
    ) {
        if self.shown.area != next.area {
            self.shown = Buffer::empty(next.area);
            self.is_stipple = vec![false; next.content.len()];
            out.push_str("\x1b[2J");
        }
        self.take_changes(next, shaded_cells, detail);
        // All of one colour, then all of the next: moving the cursor costs far less than a colour.
        self.changes.sort_unstable();
        let width = usize::from(next.area.width);
        let mut brush = Brush::default();
        let mut cursor = None;
        for &Change { index, .. } in &self.changes {
            let cell = &self.shown.content[index];
            self.move_cursor(cursor, index, brush, out);
            brush.write(cell, out);
            let is_cursor_sure = is_simple(cell.symbol()) && index % width + 1 < width;
            cursor = is_cursor_sure.then_some(index + 1);
        }
        brush.reset(out);
    }

    /// Appends the shortest way from one cell, if that is known, to another.
    fn move_cursor(&self, from: Option<usize>, to: usize, brush: Brush, out: &mut String) {
        /// Spaces over spaces are shorter than a code, up to this many.
        const SPACES: &str = "   ";
        let width = usize::from(self.shown.area.width);
        let column = to % width;
        let is_blank = |cell: &Cell| cell.symbol() == " " && is_reversed(cell) == brush.reversed;
        // Writing to a string cannot fail.
        let _ = match from.filter(|from| (to - column..=to).contains(from)) {
            Some(from)
                if to - from <= SPACES.len()
                    && self.shown.content[from..to].iter().all(is_blank) =>
            {
                out.write_str(&SPACES[..to - from])
            }
            Some(from) if to - from == 1 => out.write_str("\x1b[C"),
            Some(from) => write!(out, "\x1b[{}C", to - from),
            None => write!(out, "\x1b[{};{}H", to / width + 1, column + 1),
        };
    }

    /// Copies into `shown` the cells that must change, and lists them.
    fn take_changes(&mut self, next: &Buffer, shaded_cells: &ShadedCells, detail: Detail) {
        self.changes.clear();
        let is_full = detail == Detail::Full;
        let blank = Cell::EMPTY;
        // The cells before this were held by a wide character that has gone, and must be written.
        let mut spoiled_until = 0;
        let mut index = 0;
        while let Some(wanted) = next.content.get(index) {
            let shown = &mut self.shown.content;
            let end = shown.len().min(index + columns(wanted));
            let is_stipple = shaded_cells.holds(index, wanted);
            let was_stipple = std::mem::replace(&mut self.is_stipple[index], is_stipple);
            let is_left_out = is_stipple && !is_full;
            let cell = if is_left_out { &blank } else { wanted };
            let old = &shown[index];
            let is_color_right = old.fg == cell.fg || !is_full || cell.symbol() == " ";
            let is_right =
                old.symbol() == cell.symbol() && old.modifier == cell.modifier && is_color_right;
            let may_stay = is_right || is_left_out && was_stipple;
            if index < spoiled_until || !may_stay {
                let old_ends = (index..end).map(|place| place + columns(&shown[place]));
                spoiled_until = old_ends.fold(spoiled_until, usize::max);
                shown[index] = cell.clone();
                shown[index + 1..end].clone_from_slice(&next.content[index + 1..end]);
                self.is_stipple[index + 1..end].fill(false);
                self.list_change(cell, index);
            }
            index = end;
        }
    }

    fn list_change(&mut self, cell: &Cell, index: usize) {
        let is_space = cell.symbol() == " " && cell.modifier.is_empty();
        self.changes.push(match self.changes.last() {
            // A space has no colour, so it goes with the cell before it.
            Some(last) if is_space && !last.is_reversed => Change { index, ..*last },
            _ => Change { is_reversed: is_reversed(cell), color: color_number(cell.fg), index },
        });
    }
}

/// A different number for each colour. The default, which needs no code, comes first.
fn color_number(color: Color) -> u32 {
    match color {
        Color::Reset => 0,
        Color::Rgb(red, green, blue) => u32::from_be_bytes([2, red, green, blue]),
        Color::Indexed(index) => u32::from_be_bytes([1, 0, 0, index]),
        named => named_code(named) as u32,
    }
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
            let mut screen = Screen::default();
            let mut emulator = vt100::Parser::new(NonZeroU16::new(3).unwrap(), NonZeroU16::new(12).unwrap(), 0);
            for rows in frames {
                let mut buffer = Buffer::empty(Rect::new(0, 0, 12, 3));
                for ((text, color), row) in rows.iter().zip(0u16..) {
                    buffer.set_string(0, row, text, Style::new().fg(Color::Indexed(*color)));
                }
                let mut out = String::new();
                screen.update(&buffer, &ShadedCells::default(), Detail::Full, &mut out);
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
