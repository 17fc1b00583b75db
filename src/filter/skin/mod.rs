//! The filter that makes data sets drawable. A solid is drawn by its skin, and other cells as they
//! are.

mod boundary;
mod lattice;
mod leaves;
mod seams;

pub use boundary::scrambled;

use super::job::{Job, Outcome};
use crate::limits::Weight;
use crate::scene::{Dataset, Geometry, Origin, Parts, PlacedDataset, Wall};
use indexmap::IndexMap;
use leaves::Leaves;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Weak};

/// The leaves that data sets are drawn with. They are kept for as long as their data set exists, so
/// a step that is turned back to, or a stream's unchanged object, is not worked out again.
#[derive(Clone, Default)]
pub struct Skins {
    /// The leaves of each mesh, by the addresses of its pieces.
    known: FxHashMap<Vec<usize>, Known>,
}

#[derive(Clone)]
struct Known {
    /// The pieces. These weak pointers keep their addresses from being used again.
    pieces: Vec<Weak<Dataset>>,
    leaves: Arc<[Leaves]>,
}

/// The pieces of one mesh by their addresses, each as it was first placed.
type Pieces<'a> = IndexMap<usize, &'a PlacedDataset>;

impl Skins {
    /// Adds the leaves of each data set to the parts.
    pub fn add_to(&mut self, parts: &mut Parts, job: &Job) -> Outcome {
        self.known.retain(|_, known| known.pieces.iter().all(|piece| piece.strong_count() > 0));
        if parts.datasets.is_empty() {
            return Ok(());
        }
        job.begin("finding the skin", parts.datasets.len());
        let mut added = Vec::new();
        let mut walls = Vec::new();
        let mut spent = Spent::default();
        for whole in parts.datasets.chunk_by(|a, b| a.whole == b.whole) {
            let mut pieces = Pieces::new();
            for placed in whole {
                pieces.entry(address(placed)).or_insert(placed);
            }
            let all = self.of(&pieces, job)?;
            let inside = whole.iter().find(|placed| !placed.dataset.is_boundary);
            for placed in whole {
                let leaves = &all[pieces.get_index_of(&address(placed)).expect("it was added")];
                spent.add(placed, leaves)?;
                let part = |leaf: &Geometry| placed.part(leaf.clone(), Origin::Dataset);
                let drawn = leaves.drawn.iter().map(part);
                match inside.filter(|_| placed.dataset.is_boundary) {
                    Some(it) => walls.extend(drawn.map(|part| Wall { part, behind: it.object })),
                    None => added.extend(drawn.map(|part| (placed.place, part))),
                }
                for (other, leaf) in &leaves.walls {
                    walls.push(Wall { part: part(leaf), behind: pieces[*other].object });
                }
                job.advance(1)?;
            }
        }
        parts.walls = walls;
        parts.insert(added);
        Ok(())
    }

    fn of(&mut self, pieces: &Pieces, job: &Job) -> Outcome<Arc<[Leaves]>> {
        let addresses: Vec<usize> = pieces.keys().copied().collect();
        if let Some(known) = self.known.get(&addresses) {
            return Ok(known.leaves.clone());
        }
        let datasets: Vec<&Dataset> = pieces.values().map(|placed| &*placed.dataset).collect();
        let are_objects = pieces.values().any(|placed| placed.object != pieces[0].object);
        let leaves: Arc<[Leaves]> = leaves::of(&datasets, are_objects, job)?.into();
        let pieces = pieces.values().map(|placed| Arc::downgrade(&placed.dataset)).collect();
        self.known.insert(addresses, Known { pieces, leaves: leaves.clone() });
        Ok(leaves)
    }
}

fn address(placed: &PlacedDataset) -> usize {
    Arc::as_ptr(&placed.dataset).addr()
}

/// The weight of each input with its leaves so far.
#[derive(Default)]
struct Spent {
    of_inputs: FxHashMap<usize, Weight>,
    /// The leaves whose memory has been counted. Their other copies share it.
    counted: FxHashSet<*const Leaves>,
}

impl Spent {
    /// Adds a data set's leaves, and holds its input to its budget.
    fn add(&mut self, placed: &PlacedDataset, leaves: &Leaves) -> Outcome {
        let is_new = self.counted.insert(leaves);
        let Some(input) = &placed.input else { return Ok(()) };
        let all = leaves.drawn.iter().chain(leaves.walls.iter().map(|(_, leaf)| leaf));
        let weight = all.map(Geometry::weight).fold(Weight::default(), |sum, weight| sum + weight);
        let total = self.of_inputs.entry(Arc::as_ptr(input).addr()).or_insert(input.weight);
        // The input's weight has an estimate of the elements.
        *total = *total - Weight { bytes: 0, ..placed.dataset.weight() };
        *total = *total + if is_new { weight } else { Weight { bytes: 0, ..weight } };
        Ok(input.budget.check(*total).map_err(|error| error.in_source(&input.source))?)
    }
}
