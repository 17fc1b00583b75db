//! The filter that adds each point's distance from a reference, as a field.

use super::define::with_field_on_nodes;
use super::job::{Job, Outcome};
use super::reference::Reference;
use crate::limits::Weight;
use crate::scene::{
    Field, FieldInfo, Location, Part, Parts, PlacedDataset, PointSet, Prominence, StatedField,
};
use crate::space::{Affine, Mat3, Vec3, is_drawable};
use rayon::prelude::*;
use std::sync::Arc;

/// The field's name.
const DISTANCE: &str = "distance";
const POINTS_A_CHUNK: usize = 4096;

/// Gives every vertex and point the field. Each copy of a shape has distances of its own, and so is
/// no longer shared. The parts' world coordinates are the stated ones times `stretch`.
pub fn add_distances(
    parts: &mut Vec<Part>,
    stretch: &Vec3,
    reference: &Reference,
    job: &Job,
) -> Outcome {
    let index = reference.index(job)?;
    let mut weight = Weight::default();
    let mut points = 0;
    for part in parts.iter() {
        points += part.geometry.point_sets().iter().map(PointSet::len).sum::<usize>();
        weight = weight + part.geometry.weight();
    }
    reference.check_budget(weight + Weight::of_bytes((points * size_of::<f64>()) as u64))?;
    job.begin(format!("comparing with {}", reference.source.short_name()), points);

    let info = info();
    let unstretch = Affine::about(Mat3::from_diagonal(&stretch.map(f64::recip)), Vec3::zeros());
    let distances = |points: PointSet, to_world: &Affine| {
        let mut distances = vec![0.0; points.len()];
        let chunks = distances.par_chunks_mut(POINTS_A_CHUNK).enumerate();
        // A cancelled job leaves zeros, and its result is thrown away below.
        let _ = chunks.try_for_each(|(chunk, distances)| {
            for (distance, row) in distances.iter_mut().zip(chunk * POINTS_A_CHUNK..) {
                *distance = index.distance(&to_world.apply(&points.position(row)));
            }
            job.advance(distances.len())
        });
        Field { info: info.clone(), values: distances.into() }
    };
    let measured = |part: &Part| -> Outcome<Part> {
        let to_world = unstretch.after(part.to_world.affine());
        let geometry = part.geometry.with_field(|points| distances(points, &to_world));
        job.check()?;
        Ok(Part { geometry, ..*part })
    };
    *parts = parts.par_iter().map(measured).collect::<Outcome<_>>()?;
    Ok(())
}

/// Gives every node of some data sets the field, so that what is made of their insides has it too.
pub fn with_distances(
    datasets: &[PlacedDataset],
    reference: &Reference,
    job: &Job,
) -> Outcome<Vec<PlacedDataset>> {
    let index = reference.index(job)?;
    let mut measured = Vec::new();
    for alike in datasets.chunk_by(PlacedDataset::shares_nodes_with) {
        let PlacedDataset { dataset, to_world, .. } = &alike[0];
        job.begin(format!("comparing with {}", reference.source.short_name()), dataset.nodes.len());
        job.check_bytes(dataset.nodes.len() * size_of::<f64>())?;
        let mut distances = vec![f64::NAN; dataset.nodes.len()];
        distances.par_chunks_mut(POINTS_A_CHUNK).enumerate().try_for_each(
            |(chunk, distances)| {
                for (distance, node) in distances.iter_mut().zip(chunk * POINTS_A_CHUNK..) {
                    let position = to_world.affine().apply(&dataset.nodes.position(node as u32));
                    if is_drawable(&position) {
                        *distance = index.distance(&position);
                    }
                }
                job.advance(distances.len())
            },
        )?;
        measured
            .extend(with_field_on_nodes(alike, Field { info: info(), values: distances.into() }));
    }
    Ok(measured)
}

fn info() -> Arc<FieldInfo> {
    let info = FieldInfo::new(DISTANCE.as_bytes(), Location::Points);
    Arc::new(FieldInfo { prominence: Prominence::Distance, ..info })
}

/// The statistics of the distances.
#[derive(Clone, Copy)]
pub struct Deviation {
    pub max: f64,
    pub mean: f64,
    pub rms: f64,
}

impl Deviation {
    /// Returns `None` unless the parts have been compared.
    pub fn of(parts: &Parts) -> Option<Self> {
        let mut count = 0.0;
        let mut max = 0.0f64;
        let mut sum = 0.0;
        let mut sum_of_squares = 0.0;
        for StatedField { field, .. } in parts.fields().filter(|it| it.field.info.is_distance()) {
            for distance in field.values.iter() {
                count += 1.0;
                max = max.max(distance);
                sum += distance;
                sum_of_squares += distance * distance;
            }
        }
        (count > 0.0).then(|| Self { max, mean: sum / count, rms: (sum_of_squares / count).sqrt() })
    }
}
