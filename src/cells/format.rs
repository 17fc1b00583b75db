//! What a terminal's cells can show, and the medium that they make.

use super::{CELL, Colors, Glyphs, USUAL_CELL_ASPECT};
use crate::camera::Viewport;
use crate::picture::{Lettering, Medium, Surfaces};
use ratatui::layout::Rect;

/// The glyphs and colours that the terminal can show, and the shape of its cells.
#[derive(Clone, Copy, Debug)]
pub struct CellFormat {
    pub glyphs: Glyphs,
    pub colors: Colors,
    /// A cell's height over its width.
    pub aspect: f64,
}

impl Default for CellFormat {
    fn default() -> Self {
        Self { glyphs: Glyphs::default(), colors: Colors::default(), aspect: USUAL_CELL_ASPECT }
    }
}

impl CellFormat {
    pub fn medium(&self, area: Rect) -> Medium {
        Medium {
            viewport: Viewport {
                width: usize::from(area.width) * CELL[0],
                height: usize::from(area.height) * CELL[1],
                dot_aspect: self.aspect / USUAL_CELL_ASPECT,
            },
            line_width: self.glyphs.line_width(),
            coarseness: 1,
            strip: None,
            draws_strokes: false,
            surfaces: Surfaces::Stippled,
            lettering: Lettering {
                character: CELL,
                step: CELL,
                is_ascii: self.glyphs == Glyphs::Ascii,
            },
        }
    }
}
