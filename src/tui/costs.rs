//! The cost of a frame in each material, and so the material that a link can carry motion in.

use super::pacer::PIECE_SECONDS;
use crate::cells::Detail;
use crate::viewer::{Material, Materials};

/// A moving frame in dots should take the link no longer than this, in seconds.
const DOTS_SECONDS: f64 = 0.07;
/// Lines go back from ASCII to braille once they take this share of that time.
const BRAILLE_SHARE: f64 = 0.4;
/// A picture that takes longer than this to send, in seconds, gets a rough one first.
const PREVIEW_SECONDS: f64 = 0.5;
/// A material that has been given up must cost this share of the limit to be taken up again.
const COMEBACK_SHARE: f64 = 0.6;
/// While only lines are sent, a full frame is taken to be at least `FULL_TO_LINES` times their
/// size, and its last known size fades by `FULL_FRAME_MEMORY` with each frame.
const FULL_TO_LINES: usize = 2;
const FULL_FRAME_MEMORY: f64 = 0.99;
/// The remembered cost of a frame in cells or pixels fades by this factor with each such frame.
const PICTURE_MEMORY: f64 = 0.9;
/// A picture in pixels is usually about this many times its size in cells.
const PIXELS_TO_CELLS: usize = 4;

/// The size of a recent frame in each material, or zero if there has been none.
#[derive(Default)]
pub struct Costs {
    dots: usize,
    cells: usize,
    pixels: usize,
    are_lines_plain: bool,
    last_noted: Option<Material>,
    last_moved_in: Option<Material>,
}

impl Costs {
    /// Records the size of a frame. The estimate for dots fades, so that a full frame is tried
    /// again now and then.
    pub fn note(&mut self, material: Material, detail: Detail, bytes: usize) {
        let is_whole = self.last_noted.replace(material) != Some(material);
        let cost = match material {
            Material::Dots => &mut self.dots,
            Material::Cells => &mut self.cells,
            Material::Pixels => &mut self.pixels,
        };
        *cost = match detail {
            Detail::LinesOnly | Detail::PlainLines => {
                ((*cost as f64 * FULL_FRAME_MEMORY) as usize).max(bytes * FULL_TO_LINES)
            }
            Detail::Full if material == Material::Dots => bytes.max(*cost / 2),
            Detail::Full if is_whole => bytes,
            // Only what changed was sent, which may have been little.
            Detail::Full => bytes.max((*cost as f64 * PICTURE_MEMORY) as usize),
        };
    }

    /// Returns the detail for a moving frame that must save bytes.
    pub fn sketch(&self) -> Detail {
        if self.are_lines_plain { Detail::PlainLines } else { Detail::LinesOnly }
    }

    /// Chooses between braille and ASCII lines. `seconds` is how long a frame of this detail takes
    /// the link.
    pub fn adjust_sketch(&mut self, detail: Detail, seconds: f64) {
        match detail {
            Detail::Full => {}
            Detail::LinesOnly => self.are_lines_plain = seconds > DOTS_SECONDS,
            Detail::PlainLines => self.are_lines_plain = seconds > BRAILLE_SHARE * DOTS_SECONDS,
        }
    }

    /// Returns whether dots drawn in full would be too slow to follow a motion.
    pub fn are_dots_slow(&self, seconds_a_byte: f64) -> bool {
        self.dots as f64 * seconds_a_byte > DOTS_SECONDS
    }

    pub fn needs_preview(&self, material: Material, seconds_a_byte: f64) -> bool {
        material != Material::Dots && self.bytes(material) as f64 * seconds_a_byte > PREVIEW_SECONDS
    }

    /// Returns the best material in which a moving frame can be sent as one piece.
    pub fn choose_for_moving(&mut self, materials: Materials, seconds_a_byte: f64) -> Material {
        let is_affordable = |material: &Material| {
            let was_given_up = self.last_moved_in.is_some_and(|last| last < *material);
            let share = if was_given_up { COMEBACK_SHARE } else { 1.0 };
            self.bytes(*material) as f64 * seconds_a_byte <= share * PIECE_SECONDS
        };
        let best = [materials.moving, materials.text].into_iter().find(is_affordable);
        *self.last_moved_in.insert(best.unwrap_or(Material::Dots))
    }

    /// Returns the expected size of a frame. If only one of cells and pixels has been tried, the
    /// other is estimated from it.
    fn bytes(&self, material: Material) -> usize {
        match (material, self.cells, self.pixels) {
            (Material::Dots, ..) => self.dots,
            (Material::Cells, 0, pixels) => pixels / PIXELS_TO_CELLS,
            (Material::Pixels, cells, 0) => cells * PIXELS_TO_CELLS,
            (Material::Cells, bytes, _) | (Material::Pixels, _, bytes) => bytes,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_moves_in_the_best_that_it_can_carry_and_does_not_dither() {
        use Material::*;
        let mut costs = Costs::default();
        costs.note(Pixels, Detail::Full, 150_000);
        costs.note(Cells, Detail::Full, 30_000);
        let materials = Materials { text: Cells, ..Materials::only(Pixels) };
        // Pixels need a million bytes a second, and cells a fifth of that.
        let speeds = [1.1e6, 0.9e6, 1.1e6, 2e6, 32e3];
        let chosen = speeds.map(|speed| costs.choose_for_moving(materials, 1.0 / speed));
        assert_eq!(chosen, [Pixels, Cells, Cells, Pixels, Dots]);
    }
}
