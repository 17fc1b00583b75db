//! A simulation's mesh, whole: its nodes, its cells and the fields on both. It is drawn by way of
//! ordinary leaves, and is kept beside them for what they do not show.

mod cell;
mod cells;
mod drawn;
mod nodes;
mod skin;

pub use cell::{Cell, Shape};
pub use cells::{CellList, Cells, Grid};
pub use nodes::{Lattice, Nodes};

use super::{Fields, Group, GroupBuilder};
use crate::space::Vec3;
use std::sync::Arc;

#[derive(Debug)]
pub struct Dataset {
    /// Several data sets of one file may share them.
    pub nodes: Arc<Nodes>,
    /// Every node in them must be in range. With none, the nodes are drawn as points.
    pub cells: Cells,
    pub cell_fields: Fields,
    /// How many it adds to the count of the cells in its file.
    pub stated_cells: usize,
    /// For each cell or node, or for none.
    pub hidden_cells: Vec<bool>,
    pub hidden_nodes: Vec<bool>,
}

impl Dataset {
    /// About what a face of its skin costs, at the peak of a load.
    pub const BYTES_A_FACE: usize = 120;

    pub fn new(nodes: Arc<Nodes>, cells: Cells, cell_fields: Fields) -> Self {
        Self {
            nodes,
            stated_cells: cells.len(),
            cells,
            cell_fields,
            hidden_cells: Vec::new(),
            hidden_nodes: Vec::new(),
        }
    }

    /// Shared nodes count for the first that holds them.
    pub fn bytes(&self) -> usize {
        let of_nodes = if Arc::strong_count(&self.nodes) > 2 { 0 } else { self.nodes.bytes() };
        of_nodes + self.cells.bytes() + self.cell_fields.bytes() + self.hidden_cells.len()
    }

    #[inline]
    pub fn hides(&self, cell: usize) -> bool {
        self.hidden_cells.get(cell) == Some(&true)
    }

    /// Hides these nodes, and every cell that has one.
    pub fn hide_nodes(&mut self, is_hidden: Vec<bool>) {
        if !is_hidden.contains(&true) {
            return;
        }
        self.hidden_cells.resize(self.cells.len(), false);
        for (index, is_cell_hidden) in self.hidden_cells.iter_mut().enumerate() {
            let check = |nodes: &[u32]| {
                *is_cell_hidden |= nodes.iter().any(|node| is_hidden[*node as usize]);
            };
            self.cells.with_cell(index, |cell| cell.for_nodes(check));
        }
        self.hidden_nodes = is_hidden;
    }

    /// The mean of a cell's nodes. `None` if the cells were not kept.
    pub fn middle_of(&self, cell: usize) -> Option<Vec3> {
        let mut positions = Vec::new();
        let add = |nodes: &[u32]| positions.extend(nodes.iter().map(|it| self.nodes.position(*it)));
        if cell < self.cells.len() {
            self.cells.with_cell(cell, |cell| cell.for_nodes(add));
        }
        (!positions.is_empty()).then(|| positions.iter().sum::<Vec3>() / positions.len() as f64)
    }

    pub fn into_group(mut self) -> Group {
        let mut leaves = GroupBuilder::default();
        drawn::add(&self, &mut leaves);
        if !self.cells.has_solids() {
            // The leaves are all that there is to them.
            self.cells = Cells::default();
        }
        leaves.finish().drawing(self)
    }

    fn is_a_solid_grid(&self) -> bool {
        matches!(&self.cells, Cells::Grid(grid) if grid.is_solid())
    }
}
