//! The cells that hold only stipple, which a slow link may leave out.

use ratatui::buffer::Cell;

/// For each cell of a buffer, the character that shades it, if that is all it was given.
#[derive(Default)]
pub struct ShadedCells(pub(super) Vec<Option<char>>);

impl ShadedCells {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Returns whether a cell is still that stipple, and not text that was drawn over it.
    #[inline]
    pub(super) fn holds(&self, index: usize, cell: &Cell) -> bool {
        self.0.get(index).copied().flatten().is_some_and(|glyph| cell.symbol().starts_with(glyph))
    }
}
