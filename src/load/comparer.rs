//! Comparing scenes with a reference, which is read and indexed once for all of them.

use super::{LoadOptions, PartialScene, load};
use crate::error::{Error, Result};
use crate::filter::{Progress, Reference, compared};
use crate::input::source::Source;
use crate::limits::{Budget, Weight};
use crate::scene::{Counts, Scene};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub struct Comparer {
    pub source: Source,
    options: LoadOptions,
    /// The moment of any animation.
    seconds: f64,
    indexed: Mutex<Option<Result<Arc<Indexed>>>>,
    stage: Mutex<Stage>,
    progress: Progress,
}

struct Indexed {
    reference: Reference,
    warnings: Vec<String>,
}

enum Stage {
    Idle,
    Reading(Arc<PartialScene>),
    Indexing,
    Measuring,
}

impl Comparer {
    /// `options` are the input's. The reference may well be in another format.
    pub fn new(source: Source, options: &LoadOptions, seconds: f64) -> Self {
        Self {
            source,
            options: LoadOptions { format: None, ..options.clone() },
            seconds,
            indexed: Mutex::default(),
            stage: Mutex::new(Stage::Idle),
            progress: Progress::default(),
        }
    }

    pub fn compare(&self, scene: &Scene) -> Result<Scene> {
        let indexed = locked(&self.indexed).get_or_insert_with(|| self.index()).clone();
        let outcome = indexed.and_then(|indexed| {
            *locked(&self.stage) = Stage::Measuring;
            let mut compared =
                compared(scene, self.seconds, &indexed.reference, self.budget(), &self.progress)?;
            compared.warnings.extend_from_slice(&indexed.warnings);
            Ok(compared)
        });
        *locked(&self.stage) = Stage::Idle;
        outcome.map_err(|error| error.in_source(&self.source.name()))
    }

    /// The next comparison reads the reference again.
    pub fn forget(&self) {
        *locked(&self.indexed) = None;
    }

    /// What it is doing, if anything.
    pub fn progress(&self) -> Option<String> {
        let name = self.source.short_name();
        match &*locked(&self.stage) {
            Stage::Idle => None,
            Stage::Reading(partial) => {
                let done = crate::text::progress(partial.bytes_read(), self.source.length());
                Some(format!("reading {name}: {done}"))
            }
            Stage::Indexing => Some(format!("indexing {name}")),
            Stage::Measuring => {
                Some(format!("comparing with {name}: {:.0}%", self.progress.share() * 100.0))
            }
        }
    }

    fn budget(&self) -> Budget {
        Budget::new(self.options.max_memory, false)
    }

    fn index(&self) -> Result<Arc<Indexed>> {
        let partial = Arc::new(PartialScene::default());
        *locked(&self.stage) = Stage::Reading(partial.clone());
        load(&self.source, &self.options, &partial)?;
        *locked(&self.stage) = Stage::Indexing;
        let scene = partial.snapshot();
        let parts = scene.loosely_at(self.seconds);
        if let Some(failure) = parts.failure {
            return Err(failure);
        }
        let Counts { triangles, segments, points } = parts.counts();
        let bytes = (triangles + segments + points) * Reference::BYTES_A_SHAPE;
        self.budget().check(Weight::of_bytes(bytes))?;
        let reference = Reference::of(&parts)
            .ok_or_else(|| Error::new("it has no faces, lines or points to compare with"))?;
        Ok(Arc::new(Indexed { reference, warnings: scene.warnings }))
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
