//! The filter that moves each node by a vector.

use super::average::{AtNodes, at_vertices};
use super::gauge::Reading;
use super::job::{Job, Outcome};
use super::pieces::Pieces;
use crate::error::Result;
use crate::scene::{
    Cloud, Cluster, Dataset, FieldInfo, Geometry, Lines, LoosePoint, Nodes, Part, PlacedDataset,
    PointSet, Positions, Quantity, Sampler, Selection, VectorField, Vertices, select_field,
};
use crate::space::{Vec3, is_drawable};
use rayon::prelude::*;
use std::sync::Arc;

/// The approximate memory for each node that is moved, in bytes.
const BYTES_A_NODE: usize = 24;

/// The move at each place, before it is multiplied by a factor.
#[derive(Clone, PartialEq)]
pub struct Displacement {
    /// The components, each with the direction that it is along.
    terms: Vec<(Selection, Vec3)>,
}

impl Displacement {
    /// Finds the vector that `text` names. Where there is a `normal`, the model is flat, and a
    /// scalar raises it.
    pub fn select(text: &str, fields: &[Arc<FieldInfo>], normal: Option<Vec3>) -> Result<Self> {
        let along_axes = |vector: VectorField| {
            vector.components.into_iter().zip((0..3).map(|axis| Vec3::ith(axis, 1.0))).collect()
        };
        let terms = VectorField::select(text, fields).map(along_axes).or_else(|error| {
            let raised = select_field(text, fields).ok().zip(normal);
            raised.map(|term| vec![term]).ok_or(error)
        });
        Ok(Self { terms: terms? })
    }

    pub(super) fn components(&self) -> Vec<Selection> {
        self.terms.iter().map(|(selection, _)| selection.clone()).collect()
    }

    /// Returns the move that has these components. One that is not finite is no move.
    #[inline]
    pub(super) fn of(&self, component: impl Fn(usize) -> f64) -> Vec3 {
        let terms = self.terms.iter().enumerate();
        let sum = terms.map(|(place, (_, direction))| direction * component(place)).sum();
        if is_drawable(&sum) { sum } else { Vec3::zeros() }
    }

    pub fn fields(&self) -> Vec<Arc<FieldInfo>> {
        self.terms.iter().map(|(selection, _)| selection.info.clone()).collect()
    }

    /// Returns the move at a place where [`Self::fields`] have been read.
    pub fn read(&self, reading: &Reading) -> Vec3 {
        self.of(|place| reading.number(&self.terms[place].0))
    }

    /// Returns the length of the largest move.
    pub fn largest(&self, pieces: &Pieces) -> f64 {
        let mut largest = 0.0f64;
        for alike in pieces.datasets.chunk_by(PlacedDataset::shares_nodes_with) {
            let Some(components) = self.at_nodes(alike) else { continue };
            let nodes = (0..alike[0].dataset.nodes.len() as u32).into_par_iter();
            let lengths = nodes.map(|node| self.of(|place| components[place].get(node)).norm());
            let scale = alike[0].to_world.affine().typical_scale();
            largest = largest.max(scale * lengths.reduce(|| 0.0, f64::max));
        }
        for part in &pieces.leaves {
            let scale = part.to_world.affine().typical_scale();
            let moves = part.geometry.point_sets().into_iter().filter_map(|it| self.at(part, it));
            largest = moves.flatten().fold(largest, |most, it| most.max(scale * it.norm()));
        }
        largest
    }

    pub fn apply(&self, pieces: &Pieces, factor: f64, job: &Job) -> Outcome<Pieces> {
        job.begin("warping", 0);
        let of_leaf = |part: &Part| {
            job.check()?;
            job.check_bytes(part.geometry.weight().bytes as usize)?;
            Ok(self.of_leaf(part, factor).or_else(|| Some(part.geometry.clone())))
        };
        pieces.map(|alike| self.of_datasets(alike, factor, job), of_leaf)
    }

    fn at_nodes<'a>(&self, alike: &'a [PlacedDataset]) -> Option<Vec<AtNodes<'a>>> {
        AtNodes::of_vector(alike, &self.components()).into_iter().flatten().next()
    }

    /// Returns the move of each point, unless the points lack a component.
    fn at(&self, part: &Part, points: PointSet) -> Option<Vec<Vec3>> {
        let mesh = if let Geometry::Mesh(mesh) = &part.geometry { Some(mesh) } else { None };
        let values = |(selection, _): &(Selection, Vec3)| {
            let on_cells = mesh.map(|mesh| &mesh.faces.fields);
            let quantity = Quantity::Stored(selection.clone());
            match quantity.sampler(&part.to_world, points.fields(), on_cells) {
                Sampler::OnPoints(field, component) => {
                    Some((0..points.len()).map(|row| field.number(row, component)).collect())
                }
                sampler => at_vertices(mesh?, sampler),
            }
        };
        let components: Vec<Vec<f64>> = self.terms.iter().map(values).collect::<Option<_>>()?;
        Some((0..points.len()).map(|row| self.of(|place| components[place][row])).collect())
    }

    fn of_datasets(
        &self,
        alike: &[PlacedDataset],
        factor: f64,
        job: &Job,
    ) -> Outcome<Vec<PlacedDataset>> {
        let Some(components) = self.at_nodes(alike) else { return Ok(alike.into()) };
        let rest = &alike[0].dataset.nodes;
        job.check()?;
        job.check_bytes(rest.len() * BYTES_A_NODE)?;
        let mut vertices = Vertices::default();
        for node in 0..rest.len() as u32 {
            let by = self.of(|place| components[place].get(node)) * factor;
            vertices.push(moved(rest.position(node), by), None);
        }
        vertices.fields = rest.fields().clone();
        let nodes = Arc::new(Nodes::Listed(vertices));
        let with_nodes =
            |it: &PlacedDataset| it.with(Dataset { nodes: nodes.clone(), ..(*it.dataset).clone() });
        Ok(alike.iter().map(with_nodes).collect())
    }

    /// Returns `None` for a leaf that does not move.
    fn of_leaf(&self, part: &Part, factor: f64) -> Option<Geometry> {
        let positions = |points: PointSet| -> Option<Vec<Vec3>> {
            let moves = self.at(part, points)?.into_iter().enumerate();
            Some(moves.map(|(row, by)| moved(*points.position(row), by * factor)).collect())
        };
        Some(match &part.geometry {
            Geometry::Mesh(mesh) => {
                let moved = positions(part.geometry.point_sets()[0])?;
                let moved = Positions::new(moved.len(), |vertex| moved[vertex]);
                Geometry::Mesh(
                    mesh.remade(moved, mesh.vertex_fields.clone(), mesh.faces.clone()).into(),
                )
            }
            Geometry::Cloud(_) => {
                let of_cluster = |points: PointSet| {
                    let moved = positions(points)?.into_iter().enumerate();
                    let loose = moved.map(|(row, position)| LoosePoint { position, row });
                    Some(Cluster::new(&mut Vec::from_iter(loose), points.fields()))
                };
                let clusters = part.geometry.point_sets().into_par_iter().map(of_cluster);
                Geometry::Cloud(Cloud::of_clusters(clusters.collect::<Option<_>>()?).into())
            }
            Geometry::Lines(lines) => {
                let segments = positions(PointSet::Ends(lines))?.as_chunks().0.to_vec();
                Geometry::Lines(Lines::new(segments, lines.fields.clone()).into())
            }
            Geometry::Label(_) => return None,
        })
    }
}

/// Returns a position after a move, unless that would take it out of range.
#[inline]
pub(super) fn moved(position: Vec3, by: Vec3) -> Vec3 {
    Some(position + by).filter(is_drawable).unwrap_or(position)
}
