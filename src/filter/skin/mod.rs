//! The filter that makes data sets drawable. A solid is drawn by its skin, and other cells as they
//! are.

mod boundary;
mod leaves;

use super::job::{Job, Outcome};
use crate::limits::Weight;
use crate::scene::{Dataset, Geometry, Origin, Parts};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Weak};

/// The leaves that data sets are drawn with. They are kept for as long as their data set exists, so
/// a step that is turned back to, or a stream's unchanged object, is not worked out again.
#[derive(Clone, Default)]
pub struct Skins {
    /// The leaves of each data set, by its address. The weak pointer keeps the address from being
    /// used again.
    known: FxHashMap<usize, (Weak<Dataset>, Arc<[Geometry]>)>,
}

impl Skins {
    /// Adds the leaves of each data set to the parts.
    pub fn add_to(&mut self, parts: &mut Parts, job: &Job) -> Outcome {
        self.known.retain(|_, (dataset, _)| dataset.strong_count() > 0);
        if parts.datasets.is_empty() {
            return Ok(());
        }
        job.begin("finding the skin", parts.datasets.len());
        let mut added = Vec::new();
        let mut spent: FxHashMap<usize, Weight> = FxHashMap::default();
        let mut counted = FxHashSet::default();
        for placed in &parts.datasets {
            let leaves = self.of(&placed.dataset, job)?;
            let is_new = counted.insert(Arc::as_ptr(&placed.dataset));
            if let Some(input) = &placed.input {
                let weights = leaves.iter().map(Geometry::weight);
                let weight = weights.fold(Weight::default(), |sum, weight| sum + weight);
                let total = spent.entry(Arc::as_ptr(input).addr()).or_insert(input.weight);
                // The input's weight has an estimate of the elements, and copies share their
                // memory.
                *total = *total - Weight { bytes: 0, ..placed.dataset.weight() };
                *total = *total + if is_new { weight } else { Weight { bytes: 0, ..weight } };
                input.budget.check(*total).map_err(|error| error.in_source(&input.source))?;
            }
            let part = |leaf: &Geometry| (placed.place, placed.part(leaf.clone(), Origin::Dataset));
            added.extend(leaves.iter().map(part));
            job.advance(1)?;
        }
        parts.insert(added);
        Ok(())
    }

    fn of(&mut self, dataset: &Arc<Dataset>, job: &Job) -> Outcome<Arc<[Geometry]>> {
        let address = Arc::as_ptr(dataset).addr();
        if let Some((_, leaves)) = self.known.get(&address) {
            return Ok(leaves.clone());
        }
        let leaves: Arc<[Geometry]> = leaves::of(dataset, job)?.into();
        self.known.insert(address, (Arc::downgrade(dataset), leaves.clone()));
        Ok(leaves)
    }
}
