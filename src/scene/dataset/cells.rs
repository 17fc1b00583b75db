//! All the cells of a mesh: listed one by one, or implied by a grid.

use super::cell::{Cell, Shape};
use super::curved::CurvedLayout;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Cells {
    Listed(CellList),
    Grid(Grid),
}

impl Default for Cells {
    fn default() -> Self {
        Self::Listed(CellList::default())
    }
}

impl Cells {
    pub fn len(&self) -> usize {
        match self {
            Self::Listed(list) => list.len(),
            Self::Grid(grid) => grid.cells().iter().product(),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Listed(list) => list.bytes(),
            Self::Grid(_) => 0,
        }
    }

    pub fn has_solids(&self) -> bool {
        match self {
            Self::Listed(list) => list.shapes.iter().any(|shape| shape.is_solid()),
            Self::Grid(grid) => grid.is_solid(),
        }
    }

    #[inline]
    pub fn with_cell<T>(&self, index: usize, visit: impl FnOnce(Cell) -> T) -> T {
        match self {
            Self::Listed(list) => visit(list.get(index)),
            Self::Grid(grid) => grid.with_cell(index, visit),
        }
    }
}

/// Lists of indices, stored one after another.
#[derive(Clone, Debug, Default)]
pub struct IndexLists {
    /// The offset in `indices` just past the end of each list.
    ends: Vec<usize>,
    indices: Vec<u32>,
}

impl IndexLists {
    /// Takes over both vectors. The `ends` must be in rising order, and within `indices`.
    pub fn new(ends: Vec<usize>, indices: Vec<u32>) -> Self {
        Self { ends, indices }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.ends[..]) + size_of_val(&self.indices[..])
    }

    pub fn greatest_index(&self) -> Option<u32> {
        // A fold is vectorised, and `max` is not.
        (!self.indices.is_empty()).then(|| self.indices.iter().copied().fold(0, u32::max))
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[u32] {
        let start = list.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.indices[start..self.ends[list]]
    }

    #[inline]
    pub fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.indices.extend(list);
        self.ends.push(self.indices.len());
    }
}

/// Cells that are listed one by one. Each must have the nodes that its shape needs.
#[derive(Clone, Debug, Default)]
pub struct CellList {
    shapes: Vec<Shape>,
    nodes: IndexLists,
    /// The layout of each cell that has a curved one. The list ends at the last such cell.
    curved: Vec<Option<Arc<CurvedLayout>>>,
}

impl CellList {
    /// Pairs each shape with a list of nodes. There must be as many lists as shapes.
    pub fn new(shapes: Vec<Shape>, nodes: IndexLists) -> Self {
        Self { shapes, nodes, curved: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.shapes[..]) + self.nodes.bytes() + size_of_val(&self.curved[..])
    }

    #[inline]
    pub fn get(&self, index: usize) -> Cell<'_> {
        let curved = self.curved.get(index).and_then(Option::as_ref);
        Cell { shape: self.shapes[index], nodes: self.nodes.get(index), curved }
    }

    #[inline]
    pub fn push(&mut self, shape: Shape, nodes: impl IntoIterator<Item = u32>) {
        self.shapes.push(shape);
        self.nodes.push(nodes);
    }

    /// Adds a copy of a cell from another list.
    #[inline]
    pub fn push_cell(&mut self, cell: Cell) {
        self.push(cell.shape, cell.nodes.iter().copied());
        if let Some(layout) = cell.curved {
            self.set_curved(self.len() - 1, layout.clone());
        }
    }

    /// Gives a cell a curved layout, which must be of the cell's shape and need no more nodes than
    /// the cell has.
    pub fn set_curved(&mut self, index: usize, layout: Arc<CurvedLayout>) {
        if self.curved.len() <= index {
            self.curved.resize(index + 1, None);
        }
        self.curved[index] = Some(layout);
    }

    /// Adds a curved line. `nodes` are the two ends, and then those between them.
    pub fn push_curve(&mut self, nodes: &[u32]) {
        let along = nodes[..1].iter().chain(&nodes[2..]).chain(&nodes[1..2]);
        self.push(Shape::Polyline, along.copied());
    }

    /// Adds a curved polygon. `nodes` are the corners, and then the middle of each edge.
    pub fn push_curved_polygon(&mut self, nodes: &[u32]) {
        let (corners, middles) = nodes.split_at(nodes.len() / 2);
        let next_corners = corners.iter().cycle().skip(1);
        let around = middles.iter().zip(next_corners).flat_map(|(middle, next)| [*middle, *next]);
        self.push(Shape::Polygon, around);
    }
}

/// A structured grid. Its nodes and cells are numbered with the first axis changing fastest.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The number of nodes along each axis. Where that is one, the cells are flat in that
    /// direction.
    pub nodes: [usize; 3],
}

impl Grid {
    /// Returns the number of cells along each axis.
    pub fn cells(&self) -> [usize; 3] {
        self.nodes.map(|nodes| if nodes > 1 { nodes - 1 } else { nodes })
    }

    /// Returns a node's index along each axis.
    pub fn place_of(&self, node: usize) -> [usize; 3] {
        places(node, self.nodes)
    }

    pub fn is_solid(&self) -> bool {
        self.nodes.iter().all(|nodes| *nodes > 1)
    }

    /// Returns how many faces or segments the grid is drawn with, if no cell is hidden.
    pub fn outside(&self) -> usize {
        let [x, y, z] = self.cells();
        if self.is_solid() { 2 * (x * y + y * z + z * x) } else { x * y * z }
    }

    #[inline]
    fn with_cell<T>(&self, index: usize, visit: impl FnOnce(Cell) -> T) -> T {
        let [i, j, k] = places(index, self.cells());
        let strides = [1, self.nodes[0], self.nodes[0] * self.nodes[1]];
        let first = (i + j * strides[1] + k * strides[2]) as u32;
        let mut steps =
            (0..3).filter(|axis| self.nodes[*axis] > 1).map(|axis| strides[axis] as u32);
        let square = |from: u32, a: u32, b: u32| [from, from + a, from + a + b, from + b];
        match (steps.next(), steps.next(), steps.next()) {
            (Some(a), Some(b), Some(c)) => {
                let nodes = [square(first, a, b), square(first + c, a, b)];
                visit(Cell::new(Shape::Hexahedron, nodes.as_flattened()))
            }
            (Some(a), Some(b), None) => visit(Cell::new(Shape::Polygon, &square(first, a, b))),
            (Some(a), ..) => visit(Cell::new(Shape::Polyline, &[first, first + a])),
            (None, ..) => visit(Cell::new(Shape::Points, &[first])),
        }
    }
}

/// Returns the index along each axis of the item with this number, in a block of this size.
#[inline]
pub fn places(index: usize, [across, along, _]: [usize; 3]) -> [usize; 3] {
    // Dividing is much faster in 32 bits, which every index fits.
    let [index, across, along] = [index, across, along].map(|number| number as u32);
    let row = index / across;
    [index % across, row % along, row / along].map(|place| place as usize)
}
