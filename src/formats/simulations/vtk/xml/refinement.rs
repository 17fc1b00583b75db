//! The levels of an overlapping AMR grid. A cell is hidden where the next level has finer ones.

use crate::formats::xml::{Element, Tag};
use crate::scene::{Cells, Dataset};

/// The first and the last cell of a block along each axis, as `amr_box` states them.
type Extent = [f64; 6];

/// The blocks of the next level, in the indices of one level's own cells.
#[derive(Default)]
pub struct Refinement(Vec<Extent>);

impl Refinement {
    /// Returns what refines one child of `grid`, which is nothing unless that is an overlapping
    /// AMR grid.
    pub fn of(level: &Element, grid: &Element) -> Self {
        let find = || {
            let next = level.tag.parsed::<u64>("level").ok()??.checked_add(1)?;
            let finer =
                grid.all("Block").find(|it| it.tag.parsed("level").ok() == Some(Some(next)))?;
            let spacing = |of: &Element| of.tag.numbers::<3>("spacing").ok().flatten();
            let [coarse, fine] = [spacing(level)?, spacing(finer)?];
            let coarsened = |extent: Extent| {
                let ratio = |axis: usize| (coarse[axis] / fine[axis]).round().max(1.0);
                std::array::from_fn(|end| (extent[end] / ratio(end / 2)).floor())
            };
            Some(finer.children.iter().filter_map(|it| extent_of(&it.tag)).map(coarsened).collect())
        };
        let overlaps = grid.tag.name() == "vtkOverlappingAMR";
        Self(overlaps.then(find).flatten().unwrap_or_default())
    }

    /// Returns whether each of a block's cells is hidden, if any is refined.
    pub fn hidden_cells(&self, block: &Tag, dataset: &Dataset) -> Option<Vec<bool>> {
        let Cells::Grid(grid) = &*dataset.cells else { return None };
        let own = extent_of(block)?;
        let size = grid.cells();
        let mut hidden = None;
        for finer in &self.0 {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                let within = |index: f64| ((index - own[2 * axis]) as usize).min(size[axis]);
                // A flat grid's box ends before it begins.
                match grid.nodes[axis] {
                    1 => 0..1,
                    _ => within(finer[2 * axis])..within(finer[2 * axis + 1] + 1.0),
                }
            });
            if x.is_empty() || y.is_empty() || z.is_empty() {
                continue;
            }
            let hidden = hidden.get_or_insert_with(|| {
                (0..dataset.cells.len()).map(|cell| dataset.hides(cell)).collect::<Vec<_>>()
            });
            for row in z.flat_map(|k| y.clone().map(move |j| (k * size[1] + j) * size[0])) {
                hidden[row + x.start..row + x.end].fill(true);
            }
        }
        hidden
    }
}

fn extent_of(block: &Tag) -> Option<Extent> {
    block.numbers("amr_box").ok()?
}
