//! The pieces of a grid whose extents overlap. Each cell is shown by the first piece that has it.

use crate::error::Result;
use crate::formats::xml::{Element, Tag};
use crate::scene::{Cells, Dataset};
use crate::sink::Sink;

/// A block of a grid's cells, by their indices.
struct Block {
    first: [f64; 3],
    size: [f64; 3],
}

impl Block {
    fn of(tag: &Tag, name: &str) -> Option<Self> {
        let ends: [f64; 6] = tag.numbers(name).ok()??;
        let first = [0, 1, 2].map(|axis| ends[2 * axis].floor());
        // A flat grid has one layer of cells, and an empty piece ends before it begins.
        let size = [0, 1, 2].map(|axis| match ends[2 * axis + 1].floor() - first[axis] {
            0.0 => 1.0,
            steps => steps.max(0.0),
        });
        Some(Self { first, size })
    }

    fn cells(&self) -> f64 {
        self.size.iter().product()
    }
}

/// The cells of a whole grid that its pieces have shown so far.
pub struct Coverage {
    whole: Block,
    is_shown: Vec<bool>,
}

impl Coverage {
    /// Returns `None` unless the pieces in `mesh` have more cells than the whole.
    pub fn of(mesh: &Element, sink: &Sink) -> Result<Option<Self>> {
        let pieces = mesh.all("Piece").filter_map(|piece| Block::of(&piece.tag, "Extent"));
        let stated: f64 = pieces.map(|piece| piece.cells()).sum();
        let whole = Block::of(&mesh.tag, "WholeExtent").filter(|whole| whole.cells() < stated);
        let Some(whole) = whole else { return Ok(None) };
        let cells = whole.cells() as usize;
        sink.check_bytes(cells)?;
        Ok(Some(Self { whole, is_shown: vec![false; cells] }))
    }

    /// Notes the cells of a piece. If earlier pieces have shown any, returns whether each of its
    /// cells is now hidden.
    pub fn add(&mut self, piece: &Tag, dataset: &Dataset) -> Option<Vec<bool>> {
        let Cells::Grid(grid) = &*dataset.cells else { return None };
        let block = Block::of(piece, "Extent")?;
        let start = [0, 1, 2].map(|axis| block.first[axis] - self.whole.first[axis]);
        let fits = |axis: usize| {
            block.size[axis] == grid.cells()[axis] as f64
                && start[axis] >= 0.0
                && start[axis] + block.size[axis] <= self.whole.size[axis]
        };
        if !(0..3).all(fits) {
            return None;
        }
        let [x, y, z] =
            [0, 1, 2].map(|axis| start[axis] as usize..(start[axis] + block.size[axis]) as usize);
        let [across, along, _] = self.whole.size.map(|size| size as usize);
        let mut hidden = Vec::new();
        let mut overlaps = false;
        for row in z.flat_map(|k| y.clone().map(move |j| (k * along + j) * across)) {
            for is_shown in &mut self.is_shown[row + x.start..row + x.end] {
                let was_hidden = dataset.hides(hidden.len());
                hidden.push(was_hidden || *is_shown);
                overlaps |= !was_hidden && *is_shown;
                *is_shown |= !was_hidden;
            }
        }
        overlaps.then_some(hidden)
    }
}
