//! The size that a terminal reports.

use crate::viewer::USUAL_FRAME;
use ratatui::layout::Size;

/// A terminal's size in cells and in pixels. Any of the numbers may be zero, for unknown.
#[derive(Clone, Copy, Default)]
pub struct TerminalSize {
    pub cells: Size,
    pub pixels: Size,
}

impl TerminalSize {
    /// Returns the size in cells, up to `most`. A terminal that reports no size is given the usual
    /// one.
    pub fn cells_within(&self, most: Size) -> Size {
        let is_known = self.cells.width > 0 && self.cells.height > 0;
        let cells = if is_known { self.cells } else { USUAL_FRAME };
        Size::new(cells.width.min(most.width), cells.height.min(most.height))
    }

    /// Returns a cell's size in whole pixels. What is left over is the window's margin.
    pub fn cell(&self) -> Option<Size> {
        let width = self.pixels.width.checked_div(self.cells.width)?;
        Some(Size::new(width, self.pixels.height.checked_div(self.cells.height)?))
    }

    /// Returns a cell's height over its width.
    pub fn cell_aspect(&self) -> Option<f64> {
        let width = f64::from(self.pixels.width) / f64::from(self.cells.width);
        let height = f64::from(self.pixels.height) / f64::from(self.cells.height);
        Some(height / width).filter(|aspect| aspect.is_normal())
    }
}
