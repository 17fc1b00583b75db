//! A scene's parts as a filter changes them: its data sets, and the leaves that are of none.

use super::job::{Job, Outcome};
use super::skin::Skins;
use crate::scene::{Geometry, Origin, Part, Parts, PlacedDataset};
use rayon::prelude::*;

pub struct Pieces {
    pub datasets: Vec<PlacedDataset>,
    pub leaves: Vec<Part>,
}

impl Pieces {
    pub fn of(parts: &Parts) -> Self {
        let leaves = parts.list.iter().filter(|part| part.origin != Origin::Dataset);
        Self { datasets: parts.datasets.clone(), leaves: leaves.cloned().collect() }
    }

    /// Changes each run of data sets that share their nodes, and each leaf that is not a mark. A
    /// leaf that is changed to `None` is left out.
    pub fn map(
        &self,
        of_datasets: impl Fn(&[PlacedDataset]) -> Outcome<Vec<PlacedDataset>>,
        of_leaf: impl Fn(&Part) -> Outcome<Option<Geometry>> + Sync,
    ) -> Outcome<Self> {
        let mut datasets = Vec::new();
        for alike in self.datasets.chunk_by(PlacedDataset::shares_nodes_with) {
            datasets.extend(of_datasets(alike)?);
        }
        let changed = |part: &Part| match part.origin {
            Origin::Mark => Ok(Some(part.clone())),
            _ => Ok(of_leaf(part)?.map(|geometry| Part { geometry, ..*part })),
        };
        let leaves: Vec<Option<Part>> =
            self.leaves.par_iter().map(changed).collect::<Outcome<_>>()?;
        Ok(Self { datasets, leaves: leaves.into_iter().flatten().collect() })
    }

    /// Returns the pieces as parts that can be drawn, in the objects of `before`.
    pub fn skinned(self, before: &Parts, skins: &mut Skins, job: &Job) -> Outcome<Parts> {
        let mut parts = before.replaced(self.leaves, self.datasets);
        skins.add_to(&mut parts, job)?;
        parts.bounds = parts.tight_bounds();
        Ok(parts)
    }
}
