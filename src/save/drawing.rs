//! Drawing an image of any size in bounded memory.
//!
//! A frame takes about seventy bytes for each dot. So a huge image has its lines, points and text
//! found on a coarser frame, which loses little, since they are wider than that frame's dots. Its
//! surfaces are drawn at full size, a strip at a time.

use crate::export::Drawing;
use crate::picture::{Medium, Strip, Surfaces};
use crate::viewer::{Effort, Viewer};

/// The most dots in a frame. An image of 1920×1200 is still drawn at once.
const MOST_DOTS: usize = 1920 * 1200;
/// The dots in a strip, without its overlap.
const DOTS_A_STRIP: usize = 1 << 20;

/// Draws the view. The medium must be one from [`crate::export::medium`].
pub fn drawing(viewer: &mut Viewer, medium: Medium) -> Drawing {
    let viewport = medium.viewport;
    let coarseness = (viewport.dots() as f64 / MOST_DOTS as f64).sqrt().ceil().max(1.0) as usize;
    let picture = viewer.picture(Medium { coarseness, ..medium }, Effort::FULL);
    let mut drawing = Drawing::of(&picture);
    let has_strips = coarseness > 1 && medium.surfaces == Surfaces::InPixels;
    let Some(eye) = picture.eyes.first().filter(|_| has_strips) else { return drawing };
    let depths = eye.palette.depths;
    let viewport = picture.scene_viewport();
    let rows = DOTS_A_STRIP.div_ceil(viewport.width);
    for top in (0..viewport.height).step_by(rows) {
        let strip = Strip { top, bottom: viewport.height.min(top + rows), depths };
        drawing
            .set_surfaces(&viewer.picture(Medium { strip: Some(strip), ..medium }, Effort::FULL));
    }
    drawing
}
