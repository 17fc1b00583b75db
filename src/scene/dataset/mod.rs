//! A simulation's mesh, whole: its nodes, its cells and the fields on both. Filters turn it into
//! leaves that can be drawn.

mod cell;
mod cells;
mod curved;
mod layout;
mod nodes;
mod shape_functions;

pub use cell::{Cell, Shape};
pub use cells::{CellList, Cells, Grid, IndexLists, places};
pub use curved::CurvedLayout;
pub use layout::{Layout, Site};
pub use nodes::{Lattice, Nodes};
pub use shape_functions::ShapeFunctions;

use super::{ColorRange, Fields};
use crate::limits::Weight;
use crate::space::Vec3;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Dataset {
    /// The nodes, which several data sets of one file may share.
    pub nodes: Arc<Nodes>,
    /// Whether the memory of the nodes counts against this data set, and not against another.
    pub owns_nodes: bool,
    /// The cells, whose every node must be in range. With no cells, the nodes are drawn as points.
    pub cells: Arc<Cells>,
    pub cell_fields: Fields,
    /// The number that this data set adds to the count of the cells in its file.
    pub stated_cells: usize,
    /// Whether the cells are faces of its mesh's skin, with values of their own. Beside those solids
    /// they are not drawn, and their values are in no range.
    pub is_boundary: bool,
    /// Whether each cell, and each node, is hidden. A list may be empty if none is.
    pub hidden_cells: Vec<bool>,
    pub hidden_nodes: Arc<[bool]>,
}

impl Dataset {
    /// The approximate memory for each face of the skin at the peak of a load, in bytes.
    pub const BYTES_A_FACE: usize = 120;

    pub fn new(nodes: Arc<Nodes>, cells: Cells, cell_fields: Fields) -> Self {
        Self::sharing(nodes, cells.into(), cell_fields)
    }

    /// Makes a data set whose cells others may have too.
    pub fn sharing(nodes: Arc<Nodes>, cells: Arc<Cells>, cell_fields: Fields) -> Self {
        Self {
            nodes,
            owns_nodes: true,
            stated_cells: cells.len(),
            cells,
            cell_fields,
            is_boundary: false,
            hidden_cells: Vec::new(),
            hidden_nodes: Arc::default(),
        }
    }

    /// Makes every later copy share the fields' numbers, as it does the nodes and the cells.
    pub fn share_arrays(&mut self) {
        self.cell_fields.share();
        if let Some(nodes) = Arc::get_mut(&mut self.nodes) {
            nodes.fields_mut().share();
        }
    }

    pub fn bytes(&self) -> usize {
        let of_nodes = if self.owns_nodes { self.nodes.bytes() } else { 0 };
        of_nodes + self.cells.bytes() + self.cell_fields.bytes() + self.hidden_cells.len()
    }

    /// Returns the data set's memory, and an estimate of the elements that it will be drawn with.
    pub fn weight(&self) -> Weight {
        let elements = match &*self.cells {
            cells if cells.len() == 0 => self.nodes.len(),
            _ if !self.hidden_cells.is_empty() && !self.hidden_cells.contains(&false) => 0,
            Cells::Grid(grid) => grid.outside(),
            Cells::Listed(list) => list.len(),
        };
        Weight { nodes: 1, elements: elements as u64, bytes: self.bytes() as u64 }
    }

    pub(super) fn color_range(&self) -> ColorRange {
        self.nodes.fields().color_range().max(self.cell_fields.color_range())
    }

    #[inline]
    pub fn hides(&self, cell: usize) -> bool {
        self.hidden_cells.get(cell) == Some(&true)
    }

    #[inline]
    pub fn hides_node(&self, node: u32) -> bool {
        self.hidden_nodes.get(node as usize) == Some(&true)
    }

    /// Hides these nodes, and every cell that has one.
    pub fn hide_nodes(&mut self, is_hidden: Arc<[bool]>) {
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

    /// Returns the mean of a cell's nodes, if it has any.
    pub fn middle_of(&self, cell: usize) -> Option<Vec3> {
        let mut positions = Vec::new();
        let add = |nodes: &[u32]| positions.extend(nodes.iter().map(|it| self.nodes.position(*it)));
        if cell < self.cells.len() {
            self.cells.with_cell(cell, |cell| cell.for_nodes(add));
        }
        (!positions.is_empty()).then(|| positions.iter().sum::<Vec3>() / positions.len() as f64)
    }

    /// Returns the volume within a cell's corners. It is negative if the faces are wound clockwise
    /// from outside, and zero for a cell that is no solid.
    pub fn signed_volume(&self, cell: usize) -> f64 {
        let mut apex = None;
        let mut volume = 0.0;
        let add_pyramid = |corners: &[u32]| {
            let Some(last) = corners.last() else { return };
            let mut before = self.nodes.position(*last);
            let apex = *apex.get_or_insert(before);
            let mut sum = Vec3::zeros();
            let mut twice_area = Vec3::zeros();
            for corner in corners {
                let next = self.nodes.position(*corner);
                sum += next - apex;
                twice_area += (before - apex).cross(&(next - apex));
                before = next;
            }
            // A fan about the face's middle is the same for both cells that share a warped face.
            volume += sum.dot(&twice_area) / (6.0 * corners.len() as f64);
        };
        self.cells.with_cell(cell, |cell| cell.for_each_face(add_pyramid));
        volume
    }

    pub fn is_a_solid_grid(&self) -> bool {
        matches!(&*self.cells, Cells::Grid(grid) if grid.is_solid())
    }
}
