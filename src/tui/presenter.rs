//! Bringing the terminal's text and its pixels into line with a layer, a piece at a time.

use super::layer::Layer;
use crate::cells::{Screen, economize, is_left_to_pixels};
use crate::graphics::{Budget, PixelScreen, Sheet};
use ratatui::buffer::Buffer;
use std::io;

/// The bytes a second below which cells begin to save bytes, and above which they cease to. The
/// gap keeps a link whose speed wavers from being sent its picture again.
const THRIFTY_SPEEDS: [f64; 2] = [100e3, 250e3];

pub struct Presenter {
    text: Screen,
    pixels: PixelScreen,
    is_thrifty: bool,
}

impl Presenter {
    pub fn new(is_multiplexed: bool) -> Self {
        Self {
            text: Screen::new(is_multiplexed),
            pixels: PixelScreen::default(),
            is_thrifty: false,
        }
    }

    /// Makes the next piece clear the terminal and begin again.
    pub fn forget(&mut self) {
        self.text.forget();
    }

    /// Returns the sequence that removes the images that would outlast the screen.
    pub fn removal(&self) -> String {
        self.pixels.removal()
    }

    /// Appends about as much as the budget allows, and returns about how many more bytes there are
    /// to send. `cells` are the layer's, with whatever lies over them.
    pub fn piece(
        &mut self,
        layer: &Layer,
        mut cells: Buffer,
        budget: Budget,
        out: &mut String,
    ) -> io::Result<usize> {
        let start = out.len();
        if !self.text.has_size_of(&cells) {
            self.pixels.clear(out);
        }
        let speed = budget.seconds_a_byte.recip();
        self.is_thrifty = speed < THRIFTY_SPEEDS[usize::from(self.is_thrifty)];
        let Some(sheet) = &layer.sheet else {
            if self.is_thrifty {
                economize(&mut cells);
            }
            let left =
                self.text.update(&cells, &layer.shaded_cells, layer.detail, budget.bytes, out);
            self.pixels.clear(out);
            return Ok(left);
        };
        // Text goes first and whole: there is little of it, and it is what a key is answered by.
        self.write_text(layer, &cells, out);
        let budget = budget.less(out.len() - start);
        let progress =
            self.pixels.update(sheet, |at| !is_left_to_pixels(&cells[at]), budget, out)?;
        if sheet.keeps_text_apart() {
            self.uncover(sheet, &mut cells);
        } else {
            for tile in progress.tiles {
                self.text.cover(tile);
            }
        }
        self.write_text(layer, &cells, out);
        Ok(progress.bytes_left)
    }

    fn write_text(&mut self, layer: &Layer, cells: &Buffer, out: &mut String) {
        self.text.update(cells, &layer.shaded_cells, layer.detail, usize::MAX, out);
    }

    /// Blanks the cells whose pixels have arrived under them.
    fn uncover(&self, sheet: &Sheet, cells: &mut Buffer) {
        for at in cells.area.positions() {
            if is_left_to_pixels(&cells[at]) && self.pixels.shows(sheet, at) {
                cells[at].reset();
            }
        }
    }
}
