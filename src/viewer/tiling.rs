//! Sharing a picture out among panes. It is laid out in characters, so that cells and pixels agree.

use crate::camera::Viewport;
use crate::picture::{Area, Margins};

/// The fewest columns and rows in a pane. The first row is for its name.
const SMALLEST_PANE: [usize; 2] = [14, 5];

/// The columns between panes, for the line that parts them.
const GAP: usize = 1;

/// The panes that the settings ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Panes {
    pub inputs: usize,
    pub views: usize,
}

impl Panes {
    pub fn count(self) -> usize {
        self.inputs * self.views
    }
}

/// A grid of panes of one size.
#[derive(Clone, Copy, Debug)]
pub struct Tiling {
    across: usize,
    /// The row of dots where the first pane begins.
    top: usize,
    /// The size of a pane, in characters.
    pane: [usize; 2],
    /// The size of a character, in dots.
    character: [usize; 2],
    dot_aspect: f64,
}

impl Tiling {
    /// Returns the grid with the largest square in each pane and the fewest gaps, if any fits.
    /// With several inputs and several views, each input has a row.
    pub fn new(
        panes: Panes,
        viewport: Viewport,
        character: [usize; 2],
        margins: Margins,
    ) -> Option<Self> {
        let columns = viewport.width / character[0];
        let rows = viewport.height / character[1] - margins.top - margins.bottom;
        let top = margins.top * character[1];
        let with = |across: usize| {
            let down = panes.count().div_ceil(across);
            let pane = [((columns + GAP) / across).saturating_sub(GAP), rows / down];
            let fits = pane[0] >= SMALLEST_PANE[0] && pane[1] >= SMALLEST_PANE[1];
            fits.then_some(Self { across, top, pane, character, dot_aspect: viewport.dot_aspect })
        };
        if panes.inputs > 1 && panes.views > 1 {
            return with(panes.views);
        }
        let square = |tiling: &Self| {
            let viewport = tiling.viewport();
            let places = panes.count().next_multiple_of(tiling.across);
            viewport.height as f64 * viewport.shape().min(1.0) / places as f64
        };
        (1..=panes.count()).filter_map(with).max_by(|a, b| square(a).total_cmp(&square(b)))
    }

    /// Returns the dots that each pane has under its name.
    pub fn viewport(&self) -> Viewport {
        Viewport {
            width: self.pane[0] * self.character[0],
            height: (self.pane[1] - 1) * self.character[1],
            dot_aspect: self.dot_aspect,
        }
    }

    /// Returns the area of a pane, with its name.
    pub fn area(&self, pane: usize) -> Area {
        let [width, height] = [0, 1].map(|axis| self.pane[axis] * self.character[axis]);
        Area {
            left: pane % self.across * (width + GAP * self.character[0]),
            top: self.top + pane / self.across * height,
            width,
            height,
        }
    }
}
