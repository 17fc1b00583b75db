//! The numbers that a history takes from each step.

use super::other_step::with_new_fields;
use super::pipeline::Derived;
use super::shared::Shared;
use crate::error::{Error, Result};
use crate::filter::{
    Formula, Gauge, Job, Outcome, Pieces, Reference, Skins, Stop, add_distances, select,
    with_distances,
};
use crate::load::{LoadOptions, PartialScene, Step};
use crate::scene::{FieldInfo, Parts, Scene, Selection, Visibility};
use crate::space::Vec3;
use crate::state::Definitions;
use crate::survey::{Tally, mean};
use crate::text::quoted;
use crate::world::{FieldExpression, Operand};
use std::sync::Arc;

/// Everything that a step's record depends on, but for the step.
#[derive(Clone, PartialEq)]
pub struct Question {
    pub field: Selection,
    pub probes: Vec<Vec3>,
    visibility: Visibility,
    has_quality: bool,
    definitions: Definitions,
    condition: Option<FieldExpression>,
    /// The geometry that distances are measured to, if they are needed.
    reference: Option<Shared<Reference>>,
    /// The names of the fields that must be read.
    needed: Vec<Arc<str>>,
}

/// One step's numbers. Each is NaN where there is none.
#[derive(Clone)]
pub struct Record {
    pub least: f64,
    pub mean: f64,
    pub greatest: f64,
    pub not_finite: usize,
    pub probes: Vec<f64>,
}

#[derive(Clone)]
pub struct Entry {
    pub time: Option<f64>,
    /// The record, or why the step has none.
    pub record: Result<Record>,
}

pub struct History {
    pub question: Question,
    /// An entry for each step that has been read so far.
    pub entries: Vec<Option<Entry>>,
}

impl History {
    pub fn records(&self) -> impl Iterator<Item = Option<&Record>> {
        self.entries.iter().map(|entry| entry.as_ref()?.record.as_ref().ok())
    }

    pub fn times(&self) -> impl Iterator<Item = Option<f64>> {
        self.entries.iter().map(|entry| entry.as_ref()?.time)
    }

    /// Returns each step's time, if the steps state times that never fall. It is NaN for a step that
    /// has not been read.
    pub fn time_axis(&self) -> Option<Vec<f64>> {
        let stated = Vec::from_iter(self.times().flatten());
        let is_telling = stated.is_sorted() && stated.first() != stated.last();
        let has_all =
            self.records().zip(self.times()).all(|(it, time)| it.is_none() || time.is_some());
        (is_telling && has_all).then(|| self.times().map(|it| it.unwrap_or(f64::NAN)).collect())
    }

    /// Returns the index of the first step with a value that is not finite.
    pub fn first_not_finite(&self) -> Option<usize> {
        self.records().position(|record| record.is_some_and(|record| record.not_finite > 0))
    }

    /// Returns a warning for each of the first few steps that have no record.
    pub fn warnings(&self) -> Vec<String> {
        const MOST_LISTED: usize = 5;
        let errors = self.entries.iter().map(|entry| entry.as_ref()?.record.as_ref().err());
        let mut gaps = (1..).zip(errors).filter_map(|(step, error)| Some((step, error?)));
        let warn = |(step, error): (usize, &Error)| {
            format!("step {step} is a gap in the history: {}", error.summary())
        };
        let mut warnings = Vec::from_iter(gaps.by_ref().take(MOST_LISTED).map(warn));
        let more = gaps.count();
        warnings.extend((more > 0).then(|| format!("the history has {more} more gaps")));
        warnings
    }
}

impl Question {
    /// Returns what the stage's last order asks of every step, or `None` if there is no field.
    pub fn of(derived: &Derived) -> Option<Self> {
        let Derived { order, named, answers, .. } = derived;
        let field = answers.field.as_ref()?;
        let definitions = order.filters.definitions.clone();
        let condition = order.filters.condition.clone();
        let expressions = definitions.0.iter().map(|it| &it.value).chain(&condition);
        let known = [named.all_field_infos(), named.file().all_field_infos()].concat();
        let operands =
            Vec::from_iter(expressions.flat_map(|it| it.operands(&known, 0.0)).flatten());
        let needed = operands.iter().filter_map(Operand::field).chain([&field.info]);
        let is_compared = needed.clone().any(|info| info.is_distance());
        Some(Self {
            has_quality: needed.clone().any(|info| Arc::ptr_eq(info, &FieldInfo::quality())),
            reference: named.document().reference.clone().filter(|_| is_compared).map(Shared::from),
            needed: needed.map(|info| info.name.clone()).collect(),
            probes: order.numbers.probes.clone(),
            visibility: order.subject.visibility.clone(),
            field: field.clone(),
            definitions,
            condition,
        })
    }

    /// Reads a step, and keeps only its numbers.
    pub(super) fn ask(&self, step: &Step, options: &LoadOptions, partial: &PartialScene) -> Entry {
        let scene = step.load(&options.for_fields(self.needed.clone()), partial);
        let time = scene.as_ref().map_or(step.time(), |scene| scene.time);
        let record = scene.and_then(|scene| {
            self.record(&scene, &Job::default()).map_err(|stop| match stop {
                Stop::Failed(error) => error.in_source(&step.source().name()),
                Stop::Cancelled => unreachable!("nobody has the job to cancel"),
            })
        });
        Entry { time, record }
    }

    fn record(&self, scene: &Scene, job: &Job) -> Outcome<Record> {
        let mut parts = scene.loosely_at(0.0);
        parts.hide(&self.visibility);
        if let Some(reference) = &self.reference {
            parts.datasets = with_distances(&parts.datasets, reference, job)?;
            add_distances(&mut parts.list, &Vec3::repeat(1.0), reference, job)?;
        }
        let (pieces, fields) = with_new_fields(&parts, self.has_quality, &self.definitions, job)?;
        if fields.iter().all(|info| !info.matches(&self.field.info)) {
            let name = quoted(self.field.info.name.as_bytes());
            return Err(Error::new(format!("there is no field {name}")).into());
        }
        let probes = self.read_probes(&pieces, &parts, job)?;
        let selected = match &self.condition {
            Some(expression) => {
                let operands = &expression.operands(&fields, 0.0)?;
                select(&pieces, Formula { expression, operands }, job)?
            }
            None => pieces,
        };
        let selected = parts.replaced(selected.leaves, selected.datasets);
        let tally = Tally::of(&selected, &self.field);
        let [least, greatest] = tally.extremes().unwrap_or([f64::NAN; 2]);
        let mean = mean(&selected, &self.field, &tally);
        Ok(Record { least, mean, greatest, not_finite: tally.not_finite, probes })
    }

    /// The skin is found only if a probe is in no cell.
    fn read_probes(&self, pieces: &Pieces, before: &Parts, job: &Job) -> Outcome<Vec<f64>> {
        if self.probes.is_empty() {
            return Ok(Vec::new());
        }
        let bare = before.replaced(pieces.leaves.clone(), pieces.datasets.clone());
        let gauge = Gauge::of(&bare, job)?;
        let read = |parts: &Parts| {
            let wanted = [self.field.info.clone()];
            let at = |position: &Vec3| gauge.read(parts, &[*position], &wanted).remove(0);
            Vec::from_iter(self.probes.iter().map(|it| Some(at(it)?.number(&self.field))))
        };
        let mut values = read(&bare);
        if values.contains(&None) && !bare.datasets.is_empty() {
            values = read(&Pieces::of(&bare).skinned(before, &mut Skins::default(), job)?);
        }
        Ok(values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
    }
}
