//! From dots to characters and terminal colours, in a ratatui buffer.

mod ansi;
mod ascii;
mod glyphs;
mod labels;
mod palette;
mod terminal_color;

pub use ansi::{Screen, buffer_text};
pub use glyphs::Glyphs;
pub use labels::{draw_labels, draw_legend};
pub use palette::{Background, ColorBy, Palette, Role};
pub use terminal_color::Colors;

use crate::render::{Dot, Frame, Mark};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

/// A cell's width and height in dots.
pub const CELL: [usize; 2] = [2, 4];

/// One cell's dots, row by row.
type CellDots = [Dot; 8];

fn cell_dots(frame: &Frame, column: usize, row: usize) -> CellDots {
    let width = frame.projector.viewport.width;
    std::array::from_fn(|place| {
        frame.dots[(row * CELL[1] + place / 2) * width + column * CELL[0] + place % 2]
    })
}

fn is_blank(frame: &Frame, column: usize, row: usize) -> bool {
    let width = frame.projector.viewport.width;
    let start = row * CELL[1] * width + column * CELL[0];
    (0..CELL[1]).all(|line| {
        frame.dots[start + line * width..][..2].iter().all(|dot| dot.mark == Mark::Empty)
    })
}

/// The dot whose colour a cell takes: the nearest, and of a line sooner than of shading.
fn leading_dot(dots: &CellDots) -> Dot {
    let leads = |dot: &Dot, best: &Dot| match (dot.mark.is_solid(), best.mark.is_solid()) {
        (solid, best_solid) if solid != best_solid => solid,
        _ => dot.beats(best),
    };
    dots.iter().fold(Dot::EMPTY, |best, dot| if leads(dot, &best) { *dot } else { best })
}

/// How a frame is to look in cells.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub glyphs: Glyphs,
    pub colors: Colors,
    pub background: Background,
}

/// For each cell of a buffer, the character that shades it, if that is all it was given.
#[derive(Default)]
pub struct Stipple(Vec<Option<char>>);

impl Stipple {
    pub fn reset(&mut self, buffer: &Buffer) {
        self.0.clear();
        self.0.resize(buffer.content.len(), None);
    }

    /// Whether a cell is still that stipple, and not text that was drawn over it.
    #[inline]
    fn holds(&self, index: usize, cell: &ratatui::buffer::Cell) -> bool {
        self.0.get(index).copied().flatten().is_some_and(|glyph| cell.symbol().starts_with(glyph))
    }
}

fn cells_of(area: Rect) -> impl Iterator<Item = (usize, usize, (u16, u16))> {
    area.positions()
        .map(move |at| (usize::from(at.x - area.x), usize::from(at.y - area.y), (at.x, at.y)))
}

/// Draws a frame whose size in dots matches `area`.
pub fn paint(
    frame: &Frame,
    look: &Look,
    palette: &Palette,
    area: Rect,
    buffer: &mut Buffer,
    stipple: &mut Stipple,
) {
    for (column, row, at) in
        cells_of(area).filter(|(column, row, _)| !is_blank(frame, *column, *row))
    {
        let dots = cell_dots(frame, column, row);
        let glyph = look.glyph(frame, &dots, column, row);
        if glyph != ' ' {
            let lead = leading_dot(&dots);
            let position = [(column * CELL[0] + 1) as f32, (row * CELL[1] + 2) as f32];
            let color = palette.color(&lead, position, Role::of(lead.mark));
            buffer[at].set_char(glyph).set_fg(look.colors.show(color, look.background));
            stipple.0[buffer.index_of(at.0, at.1)] =
                matches!(lead.mark, Mark::Shade(_)).then_some(glyph);
        }
    }
}

/// Draws the left and the right eye's frames over each other, for red and cyan glasses.
pub fn paint_anaglyph(eyes: &[Frame; 2], look: &Look, area: Rect, buffer: &mut Buffer) {
    for (column, row, at) in cells_of(area) {
        let [left, right] = eyes.each_ref().map(|frame| cell_dots(frame, column, row));
        let seen = [
            look.glyph(&eyes[0], &left, column, row) != ' ',
            look.glyph(&eyes[1], &right, column, row) != ' ',
        ];
        if seen != [false, false] {
            let both = std::array::from_fn(|place| left[place].mark.max(right[place].mark))
                .map(|mark| Dot { mark, ..Dot::EMPTY });
            let glyph = look.glyph(&eyes[usize::from(!seen[0])], &both, column, row);
            buffer[at]
                .set_char(glyph)
                .set_fg(look.colors.show_pure(look.background.anaglyph(seen)));
        }
    }
    draw_labels(&eyes[0], look, None, area, buffer);
}
