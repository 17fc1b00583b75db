//! Finding the cell that holds a position, and the weight of each of its nodes there.

mod cell_tree;
mod inverse;
mod lattice;
mod spot;

pub use spot::Spot;

use super::job::{Job, Outcome};
use crate::scene::{
    Cell, CellList, Cells, Dataset, Geometry, Nodes, Origin, Part, Parts, PlacedDataset, Shape,
    Vertices,
};
use crate::space::{Affine, Point, Vec3};
use cell_tree::CellTree;
use inverse::Inverter;

/// The cells of some data sets, ready to be searched. They are the solids if there are any, and
/// otherwise the faces.
pub struct Domain {
    pub datasets: Vec<PlacedDataset>,
    pub is_solid: bool,
    blocks: Vec<Block>,
}

struct Block {
    /// The index among the data sets.
    dataset: usize,
    /// The map from world space to that in which the search is made.
    from_world: Affine,
    /// A lattice needs no tree.
    tree: Option<CellTree>,
}

impl Domain {
    /// Indexes the data sets, or if there are none, the meshes.
    pub fn of(parts: &Parts, job: &Job) -> Outcome<Self> {
        let mut datasets = parts.datasets.clone();
        if datasets.is_empty() {
            datasets.extend(parts.list.iter().filter_map(as_a_dataset));
        }
        job.begin("indexing the cells", datasets.iter().map(|it| 2 * it.dataset.cells.len()).sum());
        let is_solid = datasets.iter().any(|placed| placed.dataset.cells.has_solids());
        let mut domain = Self { datasets: datasets.clone(), is_solid, blocks: Vec::new() };
        for (index, PlacedDataset { dataset, to_world, .. }) in datasets.iter().enumerate() {
            let mut to_world = *to_world.affine();
            let tree = match (&*dataset.nodes, &*dataset.cells) {
                (_, cells) if cells.len() == 0 || cells.has_solids() != is_solid => continue,
                (Nodes::Lattice(lattice), cells @ Cells::Grid(_))
                    if lattice.is_ordered() && cells.with_cell(0, |cell| domain.takes(cell)) =>
                {
                    to_world = to_world.after(&lattice.placing);
                    None
                }
                _ => match CellTree::of(dataset, |cell| domain.takes(cell), job)? {
                    None => continue,
                    tree => tree,
                },
            };
            let block = |from_world| Block { dataset: index, from_world, tree };
            domain.blocks.extend(to_world.inverse().map(block));
        }
        Ok(domain)
    }

    /// Returns whether a cell is of the kind that is searched.
    pub fn takes(&self, cell: Cell) -> bool {
        match cell.shape {
            Shape::Polygon | Shape::Strip => !self.is_solid && cell.nodes.len() >= 3,
            shape => shape.is_solid(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// Returns a finder whose weights are right to the last digits.
    pub fn exact_finder(&self) -> Finder<'_> {
        let mut finder = self.finder();
        finder.inverter.is_exact = true;
        finder
    }

    pub fn finder(&self) -> Finder<'_> {
        Finder { domain: self, block: 0, inverter: Inverter::default(), spot: Spot::default() }
    }
}

/// Returns a mesh as a data set whose cells are its triangles.
fn as_a_dataset(part: &Part) -> Option<PlacedDataset> {
    let Part { geometry: Geometry::Mesh(mesh), origin: Origin::Stated, .. } = part else {
        return None;
    };
    let mut vertices = Vertices::default();
    (0..mesh.positions.len())
        .for_each(|vertex| vertices.push(*mesh.positions.stated(vertex), None));
    vertices.fields = mesh.vertex_fields.clone();
    let mut cells = CellList::default();
    mesh.faces.triangles().iter().for_each(|corners| cells.push(Shape::Polygon, *corners));
    let dataset = Dataset::new(
        Nodes::Listed(vertices).into(),
        Cells::Listed(cells),
        mesh.faces.fields.clone(),
    );
    let Part { to_world, color, color_range, object, .. } = *part;
    Some(PlacedDataset {
        dataset: dataset.into(),
        to_world,
        color,
        color_range,
        object,
        place: 0,
        input: None,
        whole: 0,
    })
}

/// A search that tries the last cell first.
pub struct Finder<'a> {
    domain: &'a Domain,
    block: usize,
    inverter: Inverter,
    spot: Spot,
}

impl Finder<'_> {
    pub fn find(&mut self, position: &Vec3) -> Option<&Spot> {
        let last = self.block;
        let count = self.domain.blocks.len();
        self.block = (last..count).chain(0..last).find(|block| self.find_in(*block, position))?;
        let Spot { dataset, position, size, normal, .. } = &mut self.spot;
        *dataset = self.domain.blocks[self.block].dataset;
        let to_world = &self.domain.datasets[*dataset].to_world;
        if *to_world != Default::default() {
            *position = *to_world.apply(Point::new(*position));
            *size = to_world.affine().linear.abs() * *size;
            *normal = (to_world.affine().linear * *normal).try_normalize(0.0).unwrap_or_default();
        }
        Some(&self.spot)
    }

    /// Fills in the spot, in the data set's own space.
    fn find_in(&mut self, block: usize, position: &Vec3) -> bool {
        let Block { dataset: index, from_world, tree } = &self.domain.blocks[block];
        let dataset = &self.domain.datasets[*index].dataset;
        let position = from_world.apply(position);
        let Some(tree) = tree else {
            let Nodes::Lattice(nodes) = &*dataset.nodes else { return false };
            return lattice::find(nodes, &position, &mut self.spot)
                && !dataset.hides(self.spot.cell);
        };
        let last = self.inverter.last_cell_of(dataset);
        let mut holds = |cell: usize| self.inverter.find(dataset, cell, &position, &mut self.spot);
        last.is_some_and(&mut holds)
            || tree.any_near(&position, |cell| Some(cell) != last && holds(cell))
    }
}
