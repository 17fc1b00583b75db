//! An image that lies over a grid of cells, from which any rectangle of them can be sent.

use super::{Graphics, Protocol, sixel};
use crate::export::{Image, Packing, Quantizer, Tolerance};
use crate::picture::Area;
use ratatui::layout::{Position, Rect};
use rayon::prelude::*;
use rustc_hash::FxHasher;
use std::hash::Hasher;
use std::io;
use std::sync::OnceLock;

/// The speed, in bytes a second, below which a PNG has a palette.
const SLOW_LINK: f64 = 250e3;
/// The speed, in bytes a second, above which a PNG is sent sooner than it could be compressed well.
const FAST_LINK: f64 = 4e6;

/// The speed below which a palette is coarse.
const CRAWLING_LINK: f64 = 100e3;

/// A summary of one cell's pixels.
#[derive(Clone, Copy)]
pub(super) struct Patch {
    pub hash: u64,
    pub is_paper: bool,
}

pub struct Sheet {
    pub(super) graphics: Graphics,
    /// The cells that the image covers, from the terminal's top left.
    pub(super) area: Rect,
    image: Image,
    /// The patch of each cell, row by row.
    patches: Vec<Patch>,
    quantizer: OnceLock<Quantizer>,
}

impl Sheet {
    /// Creates a sheet from an image, which must be a whole number of cells wide and tall.
    pub fn new(image: Image, graphics: Graphics) -> Self {
        let columns = image.width / usize::from(graphics.cell.width);
        let rows = image.height / usize::from(graphics.cell.height);
        let area = Rect::new(0, 0, columns as u16, rows as u16);
        let mut sheet =
            Self { graphics, area, image, patches: Vec::new(), quantizer: OnceLock::new() };
        let cells: Vec<Position> = area.positions().collect();
        sheet.patches = cells.par_iter().map(|at| sheet.examine(*at)).collect();
        sheet
    }

    /// Returns whether images lie over the text, which stays as it was. Otherwise a cell holds
    /// whichever came last.
    pub fn keeps_text_apart(&self) -> bool {
        self.graphics.protocol == Protocol::Kitty
    }

    pub(super) fn index_of(&self, at: Position) -> usize {
        usize::from(at.y) * usize::from(self.area.width) + usize::from(at.x)
    }

    pub(super) fn patch(&self, at: Position) -> Patch {
        self.patches[self.index_of(at)]
    }

    /// Encodes a tile as a PNG, with holes for the cells that have text.
    pub(super) fn png(
        &self,
        tile: Rect,
        has_text: impl Fn(Position) -> bool,
        seconds_a_byte: f64,
    ) -> io::Result<Vec<u8>> {
        let image = self.image.cropped(self.pixels_of(tile));
        let in_tile = |at: Position| self.pixels_of(Rect::new(at.x - tile.x, at.y - tile.y, 1, 1));
        let holes: Vec<Area> = tile.positions().filter(|at| has_text(*at)).map(in_tile).collect();
        match 1.0 / seconds_a_byte {
            ..SLOW_LINK => image.png_in_palette(self.quantizer(seconds_a_byte), &holes),
            ..FAST_LINK => image.png_with_holes(Packing::Small, &holes),
            _ => image.png_with_holes(Packing::Quick, &holes),
        }
    }

    /// Appends a tile as sixel, with holes for the cells that have text, which would otherwise
    /// blink.
    pub(super) fn sixel(
        &self,
        tile: Rect,
        has_text: impl Fn(Position) -> bool,
        seconds_a_byte: f64,
        out: &mut String,
    ) {
        let cell = self.graphics.cell;
        let holes: Vec<bool> = tile.positions().map(has_text).collect();
        let is_drawn = |x: usize, y: usize| {
            let row = y / usize::from(cell.height);
            !holes[row * usize::from(tile.width) + x / usize::from(cell.width)]
        };
        sixel::write(
            &self.image.cropped(self.pixels_of(tile)),
            self.quantizer(seconds_a_byte),
            is_drawn,
            out,
        );
    }

    /// Returns the quantizer. All the tiles share it, so that no seams show.
    fn quantizer(&self, seconds_a_byte: f64) -> &Quantizer {
        let tolerance = if seconds_a_byte.recip() < CRAWLING_LINK {
            Tolerance::COARSE
        } else {
            Tolerance::FINE
        };
        self.quantizer
            .get_or_init(|| Quantizer::within(&self.image, self.graphics.palette_size, tolerance))
    }

    fn examine(&self, at: Position) -> Patch {
        let mut hasher = FxHasher::default();
        let mut is_paper = true;
        for row in self.image.rows_in(self.pixels_of(Rect::new(at.x, at.y, 1, 1))) {
            hasher.write(row.as_flattened());
            is_paper = is_paper && row.iter().all(|pixel| *pixel == self.image.paper);
        }
        Patch { hash: hasher.finish(), is_paper }
    }

    fn pixels_of(&self, cells: Rect) -> Area {
        let width = usize::from(self.graphics.cell.width);
        let height = usize::from(self.graphics.cell.height);
        Area {
            left: usize::from(cells.x) * width,
            top: usize::from(cells.y) * height,
            width: usize::from(cells.width) * width,
            height: usize::from(cells.height) * height,
        }
    }
}
