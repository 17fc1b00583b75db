//! A painted picture.

use crate::picture::Area;
use crate::scene::Rgb;

pub struct Image {
    pub width: usize,
    pub height: usize,
    /// The pixels, row by row.
    pub pixels: Vec<Rgb>,
    /// The colour where there is nothing.
    pub paper: Rgb,
}

impl Image {
    pub fn rows_in(&self, area: Area) -> impl Iterator<Item = &[Rgb]> {
        let rows = self.pixels.chunks(self.width).skip(area.top).take(area.height);
        rows.map(move |row| &row[area.left..area.right()])
    }

    pub fn cropped(&self, area: Area) -> Self {
        let pixels = self.rows_in(area).collect::<Vec<_>>().concat();
        Self { width: area.width, height: area.height, pixels, paper: self.paper }
    }
}
