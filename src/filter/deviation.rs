//! A scene with its distance from a reference, as a field.

use super::Reference;
use crate::error::Result;
use crate::limits::{Budget, Weight};
use crate::scene::{
    Field, FieldInfo, Geometry, Item, Location, Parts, PointSet, Prominence, Scene, StatedField,
};
use crate::space::Affine;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The field's name.
pub const DISTANCE: &str = "distance";
const POINTS_A_JOB: usize = 4096;
const STILL: &str = "the comparison is of one moment, so the animation stands still";

/// In points. Another thread may look at it.
#[derive(Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64
    }
}

/// The scene as it is at one moment, with the field on every vertex and point. Each copy of a shape has
/// distances of its own, and so is no longer shared.
pub fn compared(
    scene: &Scene,
    seconds: f64,
    reference: &Reference,
    budget: Budget,
    progress: &Progress,
) -> Result<Scene> {
    let parts = scene.loosely_at(seconds);
    if let Some(failure) = parts.failure {
        return Err(failure);
    }
    let mut weight = Weight::default();
    let mut points = 0;
    for part in parts.list {
        points += part.geometry.point_sets().iter().map(PointSet::len).sum::<usize>();
        weight = weight + Item::Geometry(part.geometry).weight();
    }
    budget.check(weight + Weight::of_bytes((points * size_of::<f64>()) as u64))?;
    progress.done.store(0, Relaxed);
    progress.total.store(points as u64, Relaxed);

    let info = FieldInfo::new(DISTANCE.as_bytes(), Location::Points);
    let info = Arc::new(FieldInfo { prominence: Prominence::Distance, ..info });
    let measured = |geometry: &Geometry, to_world: &Affine| {
        geometry.with_field(|points| Field {
            info: info.clone(),
            values: distances(points, to_world, reference, progress).into(),
        })
    };
    let mut compared = scene.with_leaves(seconds, &measured)?;
    compared.warnings.extend(scene.root.is_animated.then(|| STILL.into()));
    Ok(compared)
}

fn distances(
    points: PointSet,
    to_world: &Affine,
    reference: &Reference,
    progress: &Progress,
) -> Vec<f64> {
    let mut distances = vec![0.0; points.len()];
    distances.par_chunks_mut(POINTS_A_JOB).enumerate().for_each(|(job, distances)| {
        let mut search = reference.search();
        for (distance, row) in distances.iter_mut().zip(job * POINTS_A_JOB..) {
            *distance = search.distance(&to_world.apply(&points.position(row)));
        }
        progress.done.fetch_add(distances.len() as u64, Relaxed);
    });
    distances
}

#[derive(Clone, Copy)]
pub struct Deviation {
    pub max: f64,
    pub mean: f64,
    pub rms: f64,
}

impl Deviation {
    /// `None` unless the parts have been compared.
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
