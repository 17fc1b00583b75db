//! One drawing of the picture, which is kept until all of it has been sent.

use crate::cells::{self, Detail, ShadedCells};
use crate::export::{self, Drawing};
use crate::graphics::{Graphics, Sheet};
use crate::picture::Lettering;
use crate::render::Quality;
use crate::viewer::{Drawn, Effort, Material, Viewer};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use std::io;

/// With more triangles and points, a moving picture's surfaces are worked out for squares of this
/// many pixels a side. Its lines are still drawn finely.
const MOST_DRAWN_FINELY: u64 = 50_000;
const MOVING_COARSENESS: usize = 2;

pub struct Layer {
    pub detail: Detail,
    /// The picture's cells, in a buffer as large as the window. Panels and the status bar are not
    /// in it.
    pub cells: Buffer,
    pub shaded_cells: ShadedCells,
    /// The image for the cells that are left to pixels.
    pub sheet: Option<Sheet>,
    pub drawn: Drawn,
}

impl Layer {
    pub fn blank(window: Rect) -> Self {
        Self {
            detail: Detail::Full,
            cells: Buffer::empty(window),
            shaded_cells: ShadedCells::default(),
            sheet: None,
            drawn: Drawn { shows_the_scene: true, is_rough: false },
        }
    }

    pub fn draw_text(
        &mut self,
        viewer: &mut Viewer,
        area: Rect,
        material: Material,
        effort: Effort,
    ) {
        self.drawn = viewer.draw(area, &mut self.cells, &mut self.shaded_cells, material, effort);
    }

    /// Draws the picture in pixels. Labels and the legend's numbers are left to the terminal, whose
    /// font is better than the built-in one.
    pub fn draw_pixels(
        &mut self,
        viewer: &mut Viewer,
        area: Rect,
        graphics: Graphics,
        effort: Effort,
    ) -> io::Result<()> {
        let format = viewer.terminal().cells();
        let in_cells = viewer.occupy(area);
        let cell = [graphics.cell.width, graphics.cell.height].map(usize::from);
        let mut medium =
            export::medium(usize::from(area.width) * cell[0], usize::from(area.height) * cell[1]);
        medium.lettering = Lettering { character: cell, step: cell, ..in_cells.lettering };
        // The picture keeps the shape that it has in cells, even if --cell-aspect is wrong, so that
        // a click hits what it is on.
        medium.viewport.dot_aspect = format.aspect / graphics.cell_aspect();
        let counts = viewer.content().parts().counts();
        let is_heavy = counts.triangles + counts.points > MOST_DRAWN_FINELY;
        // With fewer pixels, each half of a stereo picture could have no dots.
        let has_room = medium.viewport.width.min(medium.viewport.height) >= 2 * MOVING_COARSENESS;
        if is_heavy && has_room && matches!(effort.quality, Quality::Moving) {
            medium.coarseness = MOVING_COARSENESS;
        }

        let picture = viewer.picture(medium, effort);
        if effort.quality.is_given_up() {
            return Ok(());
        }
        let mut drawing = Drawing::of(&picture);
        drawing.texts.clear();
        cells::draw_over_pixels(&picture, format, area, &mut self.cells);
        self.sheet = Some(Sheet::new(export::paint(drawing)?, graphics));
        self.drawn = Drawn::of(&picture);
        Ok(())
    }
}
