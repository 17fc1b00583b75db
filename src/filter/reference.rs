//! The geometry that `--compare` measures to. It is read and indexed once, when it is first needed.

use super::job::{Job, Outcome, Stop};
use super::nearest::SpatialIndex;
use super::skin::Skins;
use crate::error::{Error, Result};
use crate::input::source::Source;
use crate::limits::{Budget, Weight};
use crate::load::{LoadOptions, PartialScene, load};
use crate::scene::{Counts, Parts};
use std::sync::{Arc, OnceLock};

pub struct Reference {
    pub source: Source,
    options: LoadOptions,
    /// The moment at which an animated reference is taken.
    seconds: f64,

    indexed: OnceLock<Result<Indexed>>,
}

struct Indexed {
    index: SpatialIndex,
    parts: Parts,
    warnings: Vec<String>,
}

impl Reference {
    /// Creates a reference that is read with the input's `options`, except that it may be in
    /// another format.
    pub fn new(source: Source, options: &LoadOptions, seconds: f64) -> Self {
        let options = LoadOptions { format: None, ..options.clone() };
        Self { source, options, seconds, indexed: OnceLock::new() }
    }

    /// Returns a reference that will read the same file afresh.
    pub fn reopened(&self) -> Self {
        Self::new(self.source.clone(), &self.options, self.seconds)
    }

    /// Returns the warnings from reading the file, once it has been read.
    pub fn warnings(&self) -> &[String] {
        match self.indexed.get() {
            Some(Ok(indexed)) => &indexed.warnings,
            _ => &[],
        }
    }

    /// Returns what the file holds, once it has been read.
    pub fn parts(&self) -> Option<&Parts> {
        Some(&self.indexed.get()?.as_ref().ok()?.parts)
    }

    /// Returns the index. Building it is never cancelled, since a pipe cannot be read twice.
    pub(super) fn index(&self, job: &Job) -> Outcome<&SpatialIndex> {
        match self.indexed.get_or_init(|| self.read(job)) {
            Ok(indexed) => Ok(&indexed.index),
            Err(error) => Err(error.clone().in_source(&self.source.name()).into()),
        }
    }

    pub(super) fn check_budget(&self, weight: Weight) -> Result<()> {
        let budget = Budget::new(self.options.max_memory, false);
        budget.check(weight).map_err(|error| error.in_source(&self.source.name()))
    }

    fn read(&self, job: &Job) -> Result<Indexed> {
        let partial = Arc::new(PartialScene::default());
        let watched = Arc::downgrade(&partial);
        let name = self.source.short_name();
        let length = self.source.length();
        job.begin_described(move || {
            let done = watched.upgrade().map_or(0, |partial| partial.bytes_read());
            format!("reading {name}: {}", crate::text::progress(done, length))
        });
        load(&self.source, &self.options, &partial)?;
        job.begin(format!("indexing {}", self.source.short_name()), 0);
        let scene = partial.snapshot();
        let mut parts = scene.loosely_at(self.seconds);
        if let Some(failure) = parts.failure.take() {
            return Err(failure);
        }
        if let Err(Stop::Failed(error)) = Skins::default().add_to(&mut parts, &Job::default()) {
            return Err(error);
        }
        let Counts { triangles, segments, points } = parts.counts();
        let bytes = (triangles + segments + points) * SpatialIndex::BYTES_A_SHAPE;
        self.check_budget(Weight::of_bytes(bytes))?;
        let index = SpatialIndex::of(&parts)
            .ok_or_else(|| Error::new("it has no faces, lines or points to compare with"))?;
        parts.bounds = parts.tight_bounds();
        Ok(Indexed { index, parts, warnings: scene.warnings })
    }
}
