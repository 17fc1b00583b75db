//! The filter that adds a field, which is worked out from the others.

use super::evaluator::{Evaluator, Formula};
use super::job::{Job, Outcome};
use super::pieces::Pieces;
use crate::scene::{
    Dataset, Field, FieldInfo, Geometry, Location, Mesh, Part, PlacedDataset, PointSet,
};
use std::sync::Arc;

/// Adds the field to whatever has all that it is made of.
pub fn define(
    pieces: &Pieces,
    info: &Arc<FieldInfo>,
    formula: Formula,
    job: &Job,
) -> Outcome<Pieces> {
    job.begin(format!("working out {}", info.name), 0);
    let definer = Definer { info, formula, job };
    let of_datasets = |alike: &[PlacedDataset]| match info.location {
        Location::Points => definer.on_nodes(alike),
        Location::Cells => alike.iter().map(|placed| definer.on_cells(placed)).collect(),
    };
    pieces.map(of_datasets, |part| definer.on_leaf(part).map(Some))
}

/// Gives data sets that share their nodes one more field on those.
pub fn with_field_on_nodes(alike: &[PlacedDataset], field: Field) -> Vec<PlacedDataset> {
    let mut nodes = (*alike[0].dataset.nodes).clone();
    *nodes.fields_mut() = std::mem::take(nodes.fields_mut()).with(field);
    nodes.fields_mut().share();
    let nodes = Arc::new(nodes);
    let moved =
        |it: &PlacedDataset| it.with(Dataset { nodes: nodes.clone(), ..(*it.dataset).clone() });
    alike.iter().map(moved).collect()
}

struct Definer<'a> {
    info: &'a Arc<FieldInfo>,
    formula: Formula<'a>,
    job: &'a Job,
}

impl Definer<'_> {
    fn field(&self, values: Vec<f64>) -> Field {
        Field { info: self.info.clone(), values: values.into() }
    }

    fn on_nodes(&self, alike: &[PlacedDataset]) -> Outcome<Vec<PlacedDataset>> {
        let nodes = &alike[0].dataset.nodes;
        let evaluator = Evaluator::new(self.formula, &alike[0].to_world, nodes.fields(), None);
        if evaluator.lacks_a_field() {
            return Ok(alike.into());
        }
        let values = evaluator.for_each_row(nodes.len(), self.job, |evaluator, node| {
            evaluator.at(node, 0, |node| nodes.position(node as u32))
        })?;
        Ok(with_field_on_nodes(alike, self.field(values)))
    }

    fn on_cells(&self, placed: &PlacedDataset) -> Outcome<PlacedDataset> {
        let Dataset { nodes, cells, cell_fields, .. } = &*placed.dataset;
        let evaluator =
            Evaluator::new(self.formula, &placed.to_world, nodes.fields(), Some(cell_fields));
        if evaluator.lacks_a_field() {
            return Ok(placed.clone());
        }
        let reads_points = evaluator.reads_points();
        let values = evaluator.for_each_row(cells.len(), self.job, |evaluator, index| {
            let mut distinct = Vec::new();
            if reads_points {
                cells.with_cell(index, |cell| cell.distinct_nodes(&mut distinct));
            }
            evaluator.within(&distinct, index, |node| nodes.position(node as u32))
        })?;
        let mut cell_fields = cell_fields.clone().with(self.field(values));
        cell_fields.share();
        Ok(placed.with(Dataset { cell_fields, ..(*placed.dataset).clone() }))
    }

    fn on_leaf(&self, part: &Part) -> Outcome<Geometry> {
        if let (Geometry::Mesh(mesh), Location::Cells) = (&part.geometry, self.info.location) {
            return Ok(self.on_faces(part, mesh)?.unwrap_or_else(|| part.geometry.clone()));
        }
        let point_sets = part.geometry.point_sets();
        let lacks_a_field = |points: &PointSet| {
            Evaluator::new(self.formula, &part.to_world, points.fields(), None).lacks_a_field()
        };
        if point_sets.iter().all(lacks_a_field) {
            return Ok(part.geometry.clone());
        }
        let count: usize = point_sets.iter().map(PointSet::len).sum();
        self.job.check_bytes(part.geometry.weight().bytes as usize + count * size_of::<f64>())?;
        self.job.check()?;
        Ok(part.geometry.with_field(|points| {
            let mut evaluator = Evaluator::new(self.formula, &part.to_world, points.fields(), None);
            let value = |row: usize| evaluator.at(row, 0, |row| *points.position(row));
            self.field((0..points.len()).map(value).collect())
        }))
    }

    fn on_faces(&self, part: &Part, mesh: &Mesh) -> Outcome<Option<Geometry>> {
        let on_faces = Some(&mesh.faces.fields);
        let evaluator = Evaluator::new(self.formula, &part.to_world, &mesh.vertex_fields, on_faces);
        if evaluator.lacks_a_field() {
            return Ok(None);
        }
        let values = evaluator.for_each_row(mesh.faces.len(), self.job, |evaluator, row| {
            evaluator.within(&mesh.faces.triangles()[row], row, |it| *mesh.positions.stated(it))
        })?;
        let mut faces = mesh.faces.clone();
        faces.fields = faces.fields.with(self.field(values));
        let remade = mesh.remade(mesh.positions.clone(), mesh.vertex_fields.clone(), faces);
        Ok(Some(Geometry::Mesh(Arc::new(remade))))
    }
}
