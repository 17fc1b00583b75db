//! Curved cells as many small linear ones, whose nodes are placed by the cells' shape functions.

use super::function::Function;
use super::subcells::Subcells;
use crate::filter::cargo::Cargo;
use crate::filter::job::{Job, Outcome};
use crate::filter::skin::scrambled;
use crate::scene::{
    Cell, CellList, Cells, Dataset, Field, FieldInfo, Fields, Location, Nodes, Selection,
    ShapeFunctions, Vertices,
};
use crate::space::Vec3;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An edge is divided into so many parts that about this many small cells are tried in all.
const SUBCELLS: f64 = 3e6;
/// The numbers of parts. Each is even, so that the middle of an edge is a node. With the most, the
/// error is under a hundredth of that from using the corners alone.
const FEWEST_PARTS: i64 = 2;
const MOST_PARTS: i64 = 12;
/// Corners' weights are told apart to this share. It is a multiple of the square of each number of
/// parts, so that the weights on a face are whole numbers of steps.
const WEIGHT_STEPS: f64 = 14_400.0 * 1000.0;
const UNNUMBERED: u32 = u32::MAX;
/// No file can give a field this name, since names are printable.
const HEIGHTS: &str = "\0";

/// A kind of cell, divided.
struct Model {
    subcells: Subcells,
    /// The weights of the cell's nodes at each site, and those of its corners alone.
    weights: Vec<(Vec<f64>, [f64; 8])>,
}

impl Model {
    fn of(cell: Cell, functions: &ShapeFunctions, parts: i64) -> Self {
        let subcells = Subcells::of(cell.shape, parts);
        let at = |place: Vec3| {
            let mut weights = Vec::new();
            functions.weights(&place, &mut weights);
            (weights, cell.shape.corner_weights(&place))
        };
        let weights = subcells.sites.iter().map(|site| at(site.cast() / parts as f64)).collect();
        Self { subcells, weights }
    }
}

/// Returns the small cells that are crossed, with the cargo on them, and the field of their heights.
pub fn refined(
    dataset: &Dataset,
    cells: &[u32],
    function: Function,
    cargo: &[Cargo],
    job: &Job,
) -> Outcome<(Dataset, Selection)> {
    let parts =
        ((SUBCELLS / cells.len() as f64).cbrt() as i64 / 2 * 2).clamp(FEWEST_PARTS, MOST_PARTS);
    let on_nodes = |cargo: &'_ Cargo| {
        Some((cargo.clone(), dataset.nodes.fields().find(&cargo.info)?, Vec::new()))
    };
    let mut fine = Refiner {
        dataset,
        function,
        vertices: Vertices::default(),
        heights: Vec::new(),
        carried: cargo.iter().filter_map(on_nodes).collect(),
        known: FxHashMap::default(),
        cells: CellList::default(),
    };
    let mut models: FxHashMap<*const ShapeFunctions, Model> = FxHashMap::default();
    let mut parents = Vec::new();
    for &index in cells {
        job.check()?;
        dataset.cells.with_cell(index as usize, |cell| {
            let Some(functions) = cell.shape_functions() else { return };
            fine.add(
                cell,
                models.entry(functions).or_insert_with(|| Model::of(cell, functions, parts)),
            );
        });
        parents.resize(fine.cells.len(), index);
        job.check_bytes(fine.vertices.bytes() + fine.cells.bytes())?;
    }

    let Refiner { mut vertices, heights, carried, cells, .. } = fine;
    let info = FieldInfo { name: HEIGHTS.into(), ..FieldInfo::new(b"", Location::Points) };
    let heights = Field::new(info, heights);
    let selection = Selection::whole(&heights.info);
    vertices.fields.list =
        carried.into_iter().map(|(cargo, _, values)| cargo.field(values)).collect();
    vertices.fields.list.push(heights);
    let on_cells =
        |cargo: &Cargo| Some(cargo.picked(dataset.cell_fields.find(&cargo.info)?, &parents));
    let colors = parents.iter().map(|parent| dataset.cell_fields.colors().get(*parent as usize));
    let cell_fields =
        Fields::from(Vec::from_iter(cargo.iter().filter_map(on_cells))).colored(colors);
    Ok((
        Dataset::new(Arc::new(Nodes::Listed(vertices)), Cells::Listed(cells), cell_fields),
        selection,
    ))
}

struct Refiner<'a> {
    dataset: &'a Dataset,
    function: Function<'a>,
    vertices: Vertices,
    heights: Vec<f64>,
    carried: Vec<(Cargo, &'a Field, Vec<f64>)>,
    /// The new nodes, by a hash of the corners that they lie between.
    known: FxHashMap<u64, u32>,
    cells: CellList,
}

impl Refiner<'_> {
    fn add(&mut self, cell: Cell, model: &Model) {
        /// Neighbours sum a shared height in different orders. A grid this much finer than the
        /// cell's heights takes the difference away where it matters, next to zero.
        const ROUNDING: f64 = 1e-9;
        let at_nodes: Vec<f64> =
            cell.nodes.iter().map(|it| self.function.height(self.dataset, *it)).collect();
        let rounding = ROUNDING * at_nodes.iter().fold(0.0, |most: f64, it| most.max(it.abs()));
        let height = |(weights, _): &(Vec<f64>, _)| {
            let sum: f64 =
                weights.iter().zip(&at_nodes).map(|(weight, height)| weight * height).sum();
            if sum.abs() < rounding { 0.0 } else { sum }
        };
        let heights: Vec<f64> = model.weights.iter().map(height).collect();
        let threshold = self.function.threshold();
        let is_crossed = |sites: &mut dyn Iterator<Item = usize>| {
            let first = sites.next().is_some_and(|site| heights[site] > threshold);
            sites.map(|site| heights[site] > threshold).any(|is_beyond| is_beyond != first)
        };
        if !is_crossed(&mut (0..heights.len())) {
            return;
        }
        let mut nodes = vec![UNNUMBERED; heights.len()];
        for (shape, sites) in &model.subcells.cells {
            if !is_crossed(&mut sites.iter().copied()) {
                continue;
            }
            for &site in sites {
                if nodes[site] == UNNUMBERED {
                    nodes[site] = self.node(cell, &model.weights[site], heights[site]);
                }
            }
            self.cells.push(*shape, sites.iter().map(|site| nodes[*site]));
        }
    }

    /// Returns the new node that has these weights. A neighbour may have made it already.
    fn node(
        &mut self,
        cell: Cell,
        (weights, of_corners): &(Vec<f64>, [f64; 8]),
        height: f64,
    ) -> u32 {
        let mut key = 0u64;
        for (node, weight) in cell.nodes.iter().zip(of_corners) {
            // This is linear in the weight, so that a corner that is repeated counts as one.
            key = key.wrapping_add(
                scrambled((*node).into()).wrapping_mul((weight * WEIGHT_STEPS).round() as u64),
            );
        }
        *self.known.entry(key).or_insert_with(|| {
            let rows = cell.nodes.iter().copied().zip(weights.iter().copied());
            let first = self.dataset.nodes.position(cell.nodes[0]);
            let offset =
                |(node, weight): (u32, f64)| (self.dataset.nodes.position(node) - first) * weight;
            let nearest = rows.clone().max_by(|a, b| a.1.total_cmp(&b.1));
            let color = nearest
                .and_then(|(node, _)| self.dataset.nodes.fields().colors().get(node as usize));
            self.vertices.push(first + rows.clone().map(offset).sum::<Vec3>(), color);
            self.heights.push(height);
            for (cargo, source, values) in &mut self.carried {
                cargo.blend(source, rows.clone(), values);
            }
            self.vertices.len() as u32 - 1
        })
    }
}
