//! A number at every node or vertex, from a field that may be on the cells.

use crate::scene::{
    Cells, Component, Dataset, Field, Grid, Mesh, PlacedDataset, Sampler, Selection,
};
use rayon::prelude::*;
use std::borrow::Cow;

/// One number for each node of a data set.
pub struct AtNodes<'a> {
    pub field: Cow<'a, Field>,
    pub component: Component,
    /// The field on the cells that the numbers are the means of, if they are.
    of_cells: Option<&'a Field>,
}

impl<'a> AtNodes<'a> {
    pub fn stated(field: &'a Field, component: Component) -> Self {
        Self { field: Cow::Borrowed(field), component, of_cells: None }
    }

    /// Returns the numbers for each data set that has the field. Data sets that share their nodes
    /// share the means too, or a surface would break between them.
    pub fn of_each(datasets: &'a [PlacedDataset], selection: &Selection) -> Vec<Option<Self>> {
        let Selection { info, component } = selection;
        let mut all = Vec::new();
        for alike in datasets.chunk_by(PlacedDataset::shares_nodes_with) {
            let stated = alike[0].dataset.nodes.fields().find(info);
            let mut means = None;
            for PlacedDataset { dataset, .. } in alike {
                let of_cells = dataset.cell_fields.find(info);
                all.push(match stated {
                    Some(field) => Some(Self::stated(field, *component)),
                    None => of_cells.map(|_| {
                        let means = means.get_or_insert_with(|| at_nodes(alike, selection));
                        Self { field: Cow::Owned(means.clone()), component: *component, of_cells }
                    }),
                });
            }
        }
        all
    }

    /// Returns the components of a vector for each data set that has them all.
    pub fn of_vector(
        datasets: &'a [PlacedDataset],
        components: &[Selection],
    ) -> Vec<Option<Vec<Self>>> {
        let mut of_components =
            Vec::from_iter(components.iter().map(|it| Self::of_each(datasets, it).into_iter()));
        let mut next = || Vec::from_iter(of_components.iter_mut().map(|it| it.next().flatten()));
        datasets.iter().map(|_| next().into_iter().collect()).collect()
    }

    #[inline]
    pub fn get(&self, node: u32) -> f64 {
        self.field.number(node as usize, self.component)
    }

    /// Returns whether the field is on the cells, and this one has no value.
    #[inline]
    pub fn lacks(&self, cell: usize) -> bool {
        self.of_cells.is_some_and(|field| !field.number(cell, self.component).is_finite())
    }
}

/// Returns the mean of the cells around each node, among data sets that share their nodes. Beside
/// solids, the faces of a boundary do not count.
fn at_nodes(alike: &[PlacedDataset], selection: &Selection) -> Field {
    let value = |dataset: &Dataset, field: &Field, cell: usize| {
        if dataset.hides(cell) { f64::NAN } else { field.number(cell, selection.component) }
    };
    let with_field = alike.iter().filter_map(|PlacedDataset { dataset, .. }| {
        Some((&**dataset, dataset.cell_fields.find(&selection.info)?))
    });
    let with_field: Vec<(&Dataset, &Field)> = with_field.collect();
    let means = match with_field[..] {
        [(dataset, field)] if let Cells::Grid(grid) = &*dataset.cells => {
            gathered(grid, |cell| value(dataset, field, cell))
        }
        _ => {
            let has_solids = with_field.iter().any(|(dataset, _)| dataset.cells.has_solids());
            let mut means = Means::new(alike[0].dataset.nodes.len());
            let mut distinct = Vec::new();
            for (dataset, field) in with_field {
                for index in 0..dataset.cells.len() {
                    dataset.cells.with_cell(index, |cell| {
                        if cell.shape.is_solid() == has_solids {
                            cell.distinct_nodes(&mut distinct);
                            means.add(&distinct, value(dataset, field, index));
                        }
                    });
                }
            }
            means.finish()
        }
    };
    let mut field = Field::new(selection.info.reduced(), means);
    field.values.share();
    field
}

/// Returns the mean of the cells around each node of a grid.
fn gathered(grid: &Grid, value: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
    let size = grid.cells();
    let mut means = vec![0.0; grid.nodes.iter().product()];
    means.par_chunks_mut(grid.nodes[0].max(1)).enumerate().for_each(|(row, means)| {
        let around = |place: usize, axis: usize| place.saturating_sub(1)..size[axis].min(place + 1);
        for (i, mean) in means.iter_mut().enumerate() {
            let mut sum = 0.0;
            let mut count = 0.0;
            for k in around(row / grid.nodes[1], 2) {
                for j in around(row % grid.nodes[1], 1) {
                    let cells = around(i, 0).map(|i| (k * size[1] + j) * size[0] + i);
                    for own in cells.map(&value).filter(|own| own.is_finite()) {
                        sum += own;
                        count += 1.0;
                    }
                }
            }
            *mean = sum / count;
        }
    });
    means
}

/// Returns the value at each vertex of a mesh, or `None` if the mesh has no such quantity.
pub fn at_vertices(mesh: &Mesh, sampler: Sampler) -> Option<Vec<f64>> {
    let vertices = 0..mesh.positions.len();
    match sampler {
        Sampler::Absent => None,
        Sampler::OnCells(field, component) => {
            let mut means = Means::new(vertices.len());
            for (triangle, corners) in mesh.faces.triangles().iter().enumerate() {
                // Each corner of a polygon begins one of its own sides, and so counts once.
                for corner in mesh.faces.sides(triangle) {
                    means.add(&corners[corner..=corner], field.number(triangle, component));
                }
            }
            Some(means.finish())
        }
        _ => Some(vertices.map(|it| sampler.value(it, 0, || mesh.positions.stated(it))).collect()),
    }
}

struct Means {
    sums: Vec<f64>,
    counts: Vec<u32>,
}

impl Means {
    fn new(count: usize) -> Self {
        Self { sums: vec![0.0; count], counts: vec![0; count] }
    }

    #[inline]
    fn add(&mut self, places: &[u32], value: f64) {
        for place in places.iter().filter(|_| value.is_finite()) {
            self.sums[*place as usize] += value;
            self.counts[*place as usize] += 1;
        }
    }

    /// Returns the means. One of no values is NaN.
    fn finish(mut self) -> Vec<f64> {
        for (sum, count) in self.sums.iter_mut().zip(self.counts) {
            *sum /= f64::from(count);
        }
        self.sums
    }
}
