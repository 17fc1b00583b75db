//! A frame's grid of dots, which are numbered row by row from the top left.

use crate::space::ScreenPoint;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub width: usize,
    pub height: usize,
    /// A dot's height over its width: half of the cell aspect.
    pub dot_aspect: f64,
}

/// A dot near another, and the steps to it.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub index: usize,
    pub across: i32,
    pub down: i32,
}

impl Viewport {
    /// Returns the frame's width over its height, as it is seen.
    pub fn shape(&self) -> f64 {
        self.width.max(1) as f64 / (self.height.max(1) as f64 * self.dot_aspect)
    }

    pub fn dots(&self) -> usize {
        self.width * self.height
    }

    #[inline(always)]
    pub fn contains(&self, point: &ScreenPoint) -> bool {
        // This uses `&` and not `&&`, because one branch is predicted better than two.
        (0.0..self.width as f64).contains(&point.x) & (0.0..self.height as f64).contains(&point.y)
    }

    /// Returns a dot's column and row.
    #[inline(always)]
    fn place(&self, index: usize) -> [usize; 2] {
        // Dividing is much faster in 32 bits.
        let index = index as u32;
        let width = self.width as u32;
        [(index % width) as usize, (index / width) as usize]
    }

    #[inline]
    pub fn centre(&self, index: usize) -> [f32; 2] {
        let [column, row] = self.place(index);
        [column as f32 + 0.5, row as f32 + 0.5]
    }

    /// Returns the dots to the left, to the right, above and below. Past the border, the dot itself
    /// stands in.
    #[inline]
    pub fn beside(&self, index: usize) -> [usize; 4] {
        let [column, row] = self.place(index);
        [
            if column > 0 { index - 1 } else { index },
            if column + 1 < self.width { index + 1 } else { index },
            if row > 0 { index - self.width } else { index },
            if row + 1 < self.height { index + self.width } else { index },
        ]
    }

    /// Returns the dots within `reach` of a dot on both axes, itself included.
    #[inline]
    pub fn around(&self, index: usize, reach: usize) -> impl Iterator<Item = Neighbour> + use<> {
        let Self { width, height, .. } = *self;
        let [x, y] = self.place(index);
        let rows = y.saturating_sub(reach)..height.min(y + reach + 1);
        rows.flat_map(move |row| {
            let columns = x.saturating_sub(reach)..width.min(x + reach + 1);
            columns.map(move |column| Neighbour {
                index: row * width + column,
                across: column as i32 - x as i32,
                down: row as i32 - y as i32,
            })
        })
    }
}
