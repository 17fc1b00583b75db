//! What a terminal is showing, and the fewest bytes that turn it into the next frame.

use super::ShadedCells;
use super::ansi::{Brush, columns, is_reversed, is_simple, named_code};
use super::glyphs::stroke_like;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Color;
use std::fmt::Write;
use std::ops::Range;

/// The amount of a picture that an update sends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Full,
    /// An update that saves bytes. Stipple is left as it was, and a cell whose character is right
    /// keeps its old colour. The next full update then has little to mend.
    LinesOnly,
    /// An update that saves more bytes. Lines are in ASCII, at a third of the bytes, and there is
    /// no stipple.
    PlainLines,
}

/// The symbol of a cell that only an image has written, or will, or whose update was cut off. No
/// terminal is ever sent it.
const NOT_TEXT: &str = "\0";
/// Fewer cells than this are shorter as spaces than as a code that erases them.
const SHORTEST_ERASURE: usize = 6;

/// Whether a line feed keeps the column. Windows' console adds a return.
const FEEDS_LINES: bool = cfg!(unix);

pub(super) fn leave_to_pixels(cell: &mut Cell) {
    cell.set_symbol(NOT_TEXT);
}

#[inline]
pub fn is_left_to_pixels(cell: &Cell) -> bool {
    cell.symbol() == NOT_TEXT
}

/// A kind of change. Changes are written in the order of these groups.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    /// The erasure of what a surface or an image has left behind.
    Erasure,
    /// The cells of one colour, which are written together: moving the cursor costs far less than a
    /// colour.
    Plain {
        color: u32,
    },
    Reversed {
        color: u32,
    },
    /// The cells of a surface. They are written row by row, since hardly two have the same pair of
    /// colours.
    Surface,
}

/// A run of cells to write. Only an erasure has more than one cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Change {
    group: Group,
    index: usize,
    length: usize,
}

/// The terminal's attributes and cursor, part of the way through an update.
#[derive(Clone, Copy, Default)]
struct Pen {
    brush: Brush,
    /// The cell that the cursor is in, if that is certain.
    cursor: Option<usize>,
}

/// The cells that a terminal is showing.
#[derive(Default)]
pub struct Screen {
    shown: Buffer,
    /// For each cell, whether it holds only stipple.
    is_stipple: Vec<bool>,
    changes: Vec<Change>,
    /// Whether changes are written row by row. A multiplexer passes them on in that order, so the
    /// count of bytes here is then the best guess at what it sends.
    keeps_rows: bool,
}

impl Screen {
    pub fn new(keeps_rows: bool) -> Self {
        Self { keeps_rows, ..Self::default() }
    }

    /// Makes the next update clear the terminal and draw everything.
    pub fn forget(&mut self) {
        self.shown = Buffer::default();
    }

    /// Returns whether the screen is as large as `next`. If it is not, an update begins by clearing
    /// the terminal.
    pub fn has_size_of(&self, next: &Buffer) -> bool {
        self.shown.area == next.area
    }

    /// Notes that an image has replaced these cells.
    pub fn cover(&mut self, area: Rect) {
        for row in area.rows() {
            let first = self.shown.index_of(row.x, row.y);
            let is_half_covered = row.x > 0 && columns(&self.shown.content[first - 1]) > 1;
            self.lose_track_of(
                first - usize::from(is_half_covered)..first + usize::from(row.width),
            );
        }
    }

    fn lose_track_of(&mut self, cells: Range<usize>) {
        let last = cells.end - 1;
        let end = self.shown.content.len().min(last + columns(&self.shown.content[last]));
        self.shown.content[cells.start..end].fill(Cell::new(NOT_TEXT));
        self.is_stipple[cells.start..end].fill(false);
    }

    /// Appends what turns the screen into `next`, whose `shaded_cells` lists the cells that only
    /// shade. It stops once it has spent its budget of bytes, and returns how many more it needs.
    pub fn update(
        &mut self,
        next: &Buffer,
        shaded_cells: &ShadedCells,
        detail: Detail,
        budget: usize,
        out: &mut String,
    ) -> usize {
        if !self.has_size_of(next) {
            self.shown = Buffer::empty(next.area);
            self.is_stipple = vec![false; next.content.len()];
            out.push_str("\x1b[2J");
        }
        self.take_changes(next, shaded_cells, detail);
        self.changes.sort_unstable();

        let start = out.len();
        let mut pen = Pen::default();
        let mut written = 0;
        while written < self.changes.len() && (written == 0 || out.len() - start < budget) {
            self.write(self.changes[written], &mut pen, out);
            written += 1;
        }
        pen.brush.reset(out);

        let unwritten = self.changes.split_off(written);
        let mut rest = String::new();
        for change in &unwritten {
            self.write(*change, &mut pen, &mut rest);
        }
        for Change { index, length, .. } in unwritten {
            self.lose_track_of(index..index + length);
        }
        rest.len()
    }

    fn write(&self, Change { index, length, .. }: Change, pen: &mut Pen, out: &mut String) {
        self.move_cursor(pen, index, out);
        if length >= SHORTEST_ERASURE {
            // Erasures come before any colour is set. The cursor stays where it is.
            *out += &format!("\x1b[{length}X");
            pen.cursor = Some(index);
            return;
        }
        let cell = &self.shown.content[index];
        for _ in 0..length {
            pen.brush.write(cell, out);
        }
        let width = usize::from(self.shown.area.width);
        let is_cursor_sure = is_simple(cell.symbol()) && index % width + length < width;
        pen.cursor = is_cursor_sure.then_some(index + length);
    }

    /// Appends the shortest way to a cell.
    fn move_cursor(&self, pen: &Pen, to: usize, out: &mut String) {
        /// Spaces over spaces are shorter than a code, up to this many.
        const SPACES: &str = "   ";
        let width = usize::from(self.shown.area.width);
        let column = to % width;
        let is_blank = |cell: &Cell| cell.symbol() == " " && pen.brush.has_paper_of(cell);
        // Writing to a string cannot fail.
        let _ = match pen.cursor.filter(|from| (to - column..=to).contains(from)) {
            Some(from)
                if to - from <= SPACES.len()
                    && self.shown.content[from..to].iter().all(is_blank) =>
            {
                out.write_str(&SPACES[..to - from])
            }
            Some(from) if to - from == 1 => out.write_str("\x1b[C"),
            Some(from) => write!(out, "\x1b[{}C", to - from),
            None => match pen.cursor.filter(|from| FEEDS_LINES && from / width + 1 == to / width) {
                Some(from) => write_down_and_across(from % width, column, out),
                None => write!(out, "\x1b[{};{}H", to / width + 1, column + 1),
            },
        };
    }

    /// Copies into `shown` the cells that must change, and lists them.
    fn take_changes(&mut self, next: &Buffer, shaded_cells: &ShadedCells, detail: Detail) {
        self.changes.clear();
        let is_full = detail == Detail::Full;
        let is_plain = detail == Detail::PlainLines;
        let has_surface = next.content.iter().any(|cell| cell.bg != Color::Reset);
        let blank = Cell::EMPTY;
        // The cells before this were held by a wide character that has gone, and must be written.
        let mut spoiled_until = 0;
        let mut index = 0;
        while let Some(wanted) = next.content.get(index) {
            let shown = &mut self.shown.content;
            let end = shown.len().min(index + columns(wanted));
            let is_stipple = shaded_cells.holds(index, wanted);
            let was_stipple = std::mem::replace(&mut self.is_stipple[index], is_stipple);
            let old = &shown[index];
            let is_left_out = is_stipple && !is_full;
            let needs_a_stroke = is_plain && old.symbol() != wanted.symbol();
            let stroke = if needs_a_stroke { in_ascii(wanted) } else { None };
            // The first frame after a surface has the most to erase, and the least room for
            // stipple.
            let is_erased = is_left_out && (is_plain || old.bg != Color::Reset);
            let cell = if is_erased { &blank } else { stroke.as_ref().unwrap_or(wanted) };
            let is_color_right = old.fg == cell.fg || !is_full || cell.symbol() == " ";
            let keeps_stipple = is_left_out && !is_plain && (was_stipple || old.symbol() == " ");
            let is_symbol_right = old.symbol() == cell.symbol() || keeps_stipple;
            let may_stay = is_symbol_right
                && is_color_right
                && old.modifier == cell.modifier
                && old.bg == cell.bg;
            if is_left_to_pixels(wanted) {
                if index < spoiled_until {
                    self.lose_track_of(index..end);
                }
            } else if index < spoiled_until || !may_stay {
                let was_filled = old.bg != Color::Reset || is_left_to_pixels(old);
                let old_ends = (index..end).map(|place| place + columns(&shown[place]));
                spoiled_until = old_ends.fold(spoiled_until, usize::max);
                shown[index] = cell.clone();
                shown[index + 1..end].clone_from_slice(&next.content[index + 1..end]);
                self.is_stipple[index + 1..end].fill(false);
                match was_filled && *cell == blank {
                    true => self.list_erasure(index),
                    false => self.list_change(cell, index, has_surface),
                }
            }
            index = end;
        }
    }

    fn list_erasure(&mut self, index: usize) {
        let begins_a_row = index.is_multiple_of(self.shown.area.width.into());
        match self.changes.last_mut() {
            Some(Change { group: Group::Erasure, index: first, length })
                if *first + *length == index && !begins_a_row =>
            {
                *length += 1;
            }
            _ => self.changes.push(Change { group: Group::Erasure, index, length: 1 }),
        }
    }

    fn list_change(&mut self, cell: &Cell, index: usize, has_surface: bool) {
        let is_space = cell.symbol() == " " && cell.modifier.is_empty();
        let is_colored = cell.fg != Color::Reset || cell.bg != Color::Reset;
        let color = color_number(cell.fg);
        let group = match self.changes.last().map(|last| last.group) {
            _ if self.keeps_rows || has_surface && is_colored => Group::Surface,
            // A space has no colour, so it goes with the cell before it.
            Some(group @ (Group::Plain { .. } | Group::Surface)) if is_space => group,
            _ if is_reversed(cell) => Group::Reversed { color },
            _ => Group::Plain { color },
        };
        self.changes.push(Change { group, index, length: 1 });
    }
}

/// Appends the move from one column to another in the next row.
fn write_down_and_across(from: usize, to: usize, out: &mut String) -> std::fmt::Result {
    /// Backspaces are shorter than a code, up to this many.
    const BACKSPACES: &str = "\x08\x08\x08";
    match from.checked_sub(to) {
        Some(back) if back <= BACKSPACES.len() => write!(out, "\n{}", &BACKSPACES[..back]),
        Some(back) => write!(out, "\n\x1b[{back}D"),
        None => write!(out, "\n\x1b[{}C", to - from),
    }
}

/// Returns a braille cell with the most similar ASCII in its place, or `None` for any other cell.
fn in_ascii(cell: &Cell) -> Option<Cell> {
    let stroke = stroke_like(cell.symbol().chars().next()?)?;
    let mut plain = cell.clone();
    plain.set_char(stroke);
    Some(plain)
}

/// Returns a different number for each colour. The default, which needs no code, comes first.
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
    use ratatui::style::Style;
    use std::num::NonZeroU16;

    const AREA: Rect = Rect::new(0, 0, 12, 3);

    /// A row's text, its colour, and its background if it has one.
    type Row = (String, u8, Option<u8>);

    fn rows() -> impl Strategy<Value = Vec<Row>> {
        prop::collection::vec(("[ a⣿漢]{0,12}", 0..3u8, prop::option::of(3..5u8)), 3)
    }

    fn buffer_of(rows: &[Row]) -> Buffer {
        let mut buffer = Buffer::empty(AREA);
        for ((text, color, background), row) in rows.iter().zip(0u16..) {
            let background = background.map_or(Color::Reset, Color::Indexed);
            buffer.set_string(0, row, text, Style::new().fg(Color::Indexed(*color)).bg(background));
        }
        buffer
    }

    fn emulated(color: Color) -> vt100::Color {
        if let Color::Indexed(index) = color {
            vt100::Color::Idx(index)
        } else {
            vt100::Color::Default
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded())]
        #[test]
        fn updates_leave_an_emulator_showing_each_frame_even_after_one_was_cut_off(
            frames in prop::collection::vec((rows(), rows(), 0..150usize), 1..6),
        ) {
            let mut screen = Screen::default();
            let [height, width] = [AREA.height, AREA.width].map(|side| NonZeroU16::new(side).unwrap());
            let mut emulator = vt100::Parser::new(height, width, 0);
            for (dropped, rows, budget) in frames {
                let mut send = |buffer: &Buffer| {
                    let mut out = String::new();
                    let left = screen.update(buffer, &ShadedCells::default(), Detail::Full, budget, &mut out);
                    // One cell may overshoot, with its position and its colours.
                    assert!(out.len() <= budget + 40, "{out:?}");
                    emulator.process(out.as_bytes());
                    left
                };
                send(&buffer_of(&dropped));
                let buffer = buffer_of(&rows);
                prop_assert!((0..AREA.area()).any(|_| send(&buffer) == 0));
                for at in AREA.positions() {
                    let seen = emulator.screen().cell(at.y, at.x).unwrap();
                    prop_assert_eq!(seen.contents().trim(), buffer[at].symbol().trim());
                    if !seen.is_wide_continuation() {
                        prop_assert_eq!(seen.bgcolor(), emulated(buffer[at].bg));
                    }
                    if !seen.contents().trim().is_empty() {
                        prop_assert_eq!(seen.fgcolor(), emulated(buffer[at].fg));
                    }
                }
            }
        }
    }
}
