//! What values a field has, over a whole scene.

use super::spread::{Tolerance, ValueRange};
use crate::scene::{Component, FieldInfo, Meaning, Parts, Prominence, Selection, StatedField};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::sync::Arc;

/// Outliers are judged from about this many values.
const SAMPLE_SIZE: usize = 8192;
const LARGE_SAMPLE_SIZE: usize = 40_000;
const ROWS_A_JOB: usize = 1 << 16;
const BLOCK: usize = 512;
/// More whole numbers than this are not told apart by their colours.
const MOST_CLASSES: usize = 1024;

/// Returns the metadata of each field, in the order in which the fields are stated. A measured
/// distance comes first.
pub fn field_infos(parts: &Parts) -> Vec<Arc<FieldInfo>> {
    let mut found = IndexMap::new();
    for StatedField { field, .. } in parts.fields() {
        let info = &field.info;
        found.entry(info.identity()).or_insert(info);
    }
    let mut field_infos: Vec<_> = found.into_values().cloned().collect();
    field_infos.sort_by_key(|info| !info.is_distance());
    field_infos
}

/// Returns the field to show when none is asked for: an active one, or else the first result. A
/// field that has a single value throughout shows nothing, and is passed over.
pub fn usual_field(
    field_infos: &[Arc<FieldInfo>],
    tally: impl Fn(&Selection) -> Tally,
) -> Option<Selection> {
    let of_prominence =
        |prominence| field_infos.iter().filter(move |it| it.prominence == prominence);
    let candidates = [Prominence::Active, Prominence::Result].into_iter().flat_map(of_prominence);
    candidates.map(Selection::whole).find(|selection| tally(selection).tells_anything())
}

/// A field's extremes and counts, which are exact over every value.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    least: f64,
    least_positive: f64,
    greatest: f64,
    pub finite: usize,
    pub not_finite: usize,
}

impl Tally {
    const EMPTY: Self = Self {
        least: f64::INFINITY,
        least_positive: f64::INFINITY,
        greatest: f64::NEG_INFINITY,
        finite: 0,
        not_finite: 0,
    };

    pub fn of(parts: &Parts, selection: &Selection) -> Self {
        let of_job = |job: &Job| {
            let StatedField { field, is_hidden } = job.stated;
            if field.info.components > 1 || !is_hidden.is_empty() {
                return job.values().fold(Self::EMPTY, Self::with);
            }
            let mut block = [0.0; BLOCK];
            let of_block = |start: usize| {
                let block = &mut block[..BLOCK.min(job.rows.end - start)];
                field.values.map_into(start, block, |value| value);
                Self::of_block(block)
            };
            job.rows.clone().step_by(BLOCK).map(of_block).fold(Self::EMPTY, Self::merged)
        };
        let mut tally =
            jobs(parts, selection).par_iter().map(of_job).reduce(|| Self::EMPTY, Self::merged);
        let left_out = parts.clouds().flat_map(|cloud| &cloud.thinning.gaps);
        let own = left_out.filter(|(info, _)| info.matches(&selection.info));
        tally.not_finite += own.map(|(_, count)| count).sum::<usize>();
        tally
    }

    /// Returns the least and the greatest finite value.
    pub fn extremes(&self) -> Option<[f64; 2]> {
        (self.finite > 0).then_some([self.least, self.greatest])
    }

    pub fn has_positive_values(&self) -> bool {
        self.greatest > 0.0
    }

    pub fn tells_anything(&self) -> bool {
        self.least < self.greatest || self.not_finite > 0
    }

    /// Tallies in lanes that have no branch, which the compiler vectorises. Only a block with a value
    /// that is not finite needs a second look.
    fn of_block(values: &[f64]) -> Self {
        const LANES: usize = 4;
        let (rows, rest) = values.as_chunks::<LANES>();
        let [mut least, mut least_positive] = [[f64::INFINITY; LANES]; 2];
        let mut greatest = [f64::NEG_INFINITY; LANES];
        let mut sum = [0.0; LANES];
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        for row in rows {
            for (lane, &value) in row.iter().enumerate() {
                let positive = if value > 0.0 { value } else { f64::INFINITY };
                least[lane] = lesser(value, least[lane]);
                least_positive[lane] = lesser(positive, least_positive[lane]);
                greatest[lane] = if value > greatest[lane] { value } else { greatest[lane] };
                sum[lane] += value;
            }
        }
        if !sum.iter().all(|sum| sum.is_finite()) {
            return values.iter().copied().fold(Self::EMPTY, Self::with);
        }
        let of_lane = |lane: usize| Self {
            least: least[lane],
            least_positive: least_positive[lane],
            greatest: greatest[lane],
            finite: rows.len(),
            not_finite: 0,
        };
        let of_rows = (0..LANES).map(of_lane).fold(Self::EMPTY, Self::merged);
        rest.iter().copied().fold(of_rows, Self::with)
    }

    #[inline]
    fn with(mut self, value: f64) -> Self {
        if !value.is_finite() {
            self.not_finite += 1;
            return self;
        }
        self.finite += 1;
        // These are plain comparisons, because `f64::min` pays for its NaN rules.
        self.least = if value < self.least { value } else { self.least };
        self.greatest = if value > self.greatest { value } else { self.greatest };
        if value > 0.0 && value < self.least_positive {
            self.least_positive = value;
        }
        self
    }

    fn merged(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            least_positive: self.least_positive.min(other.least_positive),
            greatest: self.greatest.max(other.greatest),
            finite: self.finite + other.finite,
            not_finite: self.not_finite + other.not_finite,
        }
    }
}

/// Returns the ends of a colour map for a field, less a few far outliers. A logarithmic map needs a
/// positive value, and takes the values that are not positive for outliers.
pub fn usual_range(
    parts: &Parts,
    selection: &Selection,
    tally: &Tally,
    is_log: bool,
) -> ValueRange {
    if selection.info.is_distance() && !is_log {
        // The few places that differ are what is being looked for.
        return ValueRange { ends: [0.0, tally.greatest.max(0.0)], is_exceeded: [false; 2] };
    }
    let sample = finite_values(parts, selection, tally.finite.div_ceil(SAMPLE_SIZE).max(1));
    let extremes = tally.extremes().unwrap_or_default();
    if differ_only_by_rounding(&sample, extremes) {
        return ValueRange {
            ends: [extremes[0].midpoint(extremes[1]); 2],
            is_exceeded: [false; 2],
        };
    }
    if !is_log {
        return ValueRange::of(sample, extremes, Tolerance::FIELD);
    }
    let extremes = [tally.least_positive, tally.greatest];
    let logarithms = sample.into_iter().filter(|value| *value > 0.0).map(f64::ln).collect();
    let found = ValueRange::of(logarithms, extremes.map(f64::ln), Tolerance::FIELD);
    let end =
        |end: usize| if found.is_exceeded[end] { found.ends[end].exp() } else { extremes[end] };
    let is_exceeded = [found.is_exceeded[0] || tally.least <= 0.0, found.is_exceeded[1]];
    ValueRange { ends: [end(0), end(1)], is_exceeded }
}

/// Returns the plain mean of a field's finite values, or NaN if it has none.
pub fn mean(parts: &Parts, selection: &Selection, tally: &Tally) -> f64 {
    let Some([least, greatest]) = tally.extremes() else { return f64::NAN };
    // Shares of the distance from the middle cannot overflow, and leave a constant field exact.
    let middle = least.midpoint(greatest);
    let share = |value: f64| (value - middle) / tally.finite as f64;
    let of_job = |job: &Job| job.values().filter(|it| it.is_finite()).map(share).sum::<f64>();
    let sums: Vec<f64> = jobs(parts, selection).par_iter().map(of_job).collect();
    middle + sums.iter().sum::<f64>()
}

/// Returns a sample of a field's finite values, which is large enough to catch a small feature.
pub fn large_sample(parts: &Parts, selection: &Selection, tally: &Tally) -> Vec<f64> {
    // An odd stride does not keep to one side of a grid whose size is a power of two.
    finite_values(parts, selection, (tally.finite / LARGE_SAMPLE_SIZE) | 1)
}

fn finite_values(parts: &Parts, selection: &Selection, stride: usize) -> Vec<f64> {
    let jobs = jobs(parts, selection);
    jobs.iter().flat_map(|job| job.every(stride)).filter(|value| value.is_finite()).collect()
}

/// Returns whether values are one number to within the rounding of `f64` or of `f32`. Times and map
/// coordinates can be as close as `f32`'s steps, but they are whole or have values between the steps.
pub fn differ_only_by_rounding(sample: &[f64], [least, greatest]: [f64; 2]) -> bool {
    /// A few operations leave no more than this many steps of error.
    const MOST_STEPS: f64 = 8.0;
    let size = least.abs().max(greatest.abs());
    let spread = (greatest - least) / size;
    if least.fract() == 0.0 && greatest.fract() == 0.0 {
        return false;
    }
    let single_step = f64::from(f32::EPSILON);
    let are_singles = || {
        let distinct: FxHashSet<u64> = sample.iter().map(|value| value.to_bits()).collect();
        // Just below a power of two, the steps are half as large.
        distinct.len() as f64 <= (2.0 * spread / single_step).round() + 1.0
    };
    spread <= MOST_STEPS * f64::EPSILON || spread <= MOST_STEPS * single_step && are_singles()
}

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    pub value: f64,
    pub count: usize,
    /// The class's word, if the field is of text.
    pub label: Option<Arc<str>>,
}

/// Returns a field's classes in rising order of value, or `None` if the field is not of classes.
pub fn classes(parts: &Parts, selection: &Selection) -> Option<Vec<Class>> {
    type Counts = FxHashMap<i64, usize>;
    let info = &selection.info;
    if matches!(info.meaning, Meaning::Amounts) || info.components > 1 {
        return None;
    }
    let add = |mut counts: Counts, (value, count): (f64, usize)| {
        *counts.entry(value as i64).or_default() += count;
        (value as i64 as f64 == value && counts.len() <= MOST_CLASSES).then_some(counts)
    };
    let of_job = |job: &Job| {
        let values = job.values().filter(|value| value.is_finite());
        values.map(|value| (value, 1)).try_fold(Counts::default(), add)
    };
    let merged = |counts: Counts, more: Counts| {
        more.into_iter().map(|(value, count)| (value as f64, count)).try_fold(counts, add)
    };
    let jobs = jobs(parts, selection);
    let counts = jobs.par_iter().map(of_job).try_reduce(Counts::default, merged)?;
    let class = |(value, count): (i64, usize)| {
        let value = value as f64;
        let label = jobs.iter().find_map(|job| match &job.stated.field.info.meaning {
            Meaning::Labels(labels) => labels.label_of(value),
            _ => None,
        });
        Class { value, count, label }
    };
    let mut classes: Vec<Class> = counts.into_iter().map(class).collect();
    classes.sort_by(|a, b| a.value.total_cmp(&b.value));
    (!classes.is_empty()).then_some(classes)
}

/// Some rows of one piece of a field.
struct Job<'a> {
    stated: StatedField<'a>,
    component: Component,
    rows: Range<usize>,
}

impl Job<'_> {
    fn values(&self) -> impl Iterator<Item = f64> {
        self.every(1)
    }

    fn every(&self, stride: usize) -> impl Iterator<Item = f64> {
        let rows = self.rows.clone().step_by(stride);
        let shown = rows.filter(|row| self.stated.is_hidden.get(*row) != Some(&true));
        shown.map(|row| self.stated.field.number(row, self.component))
    }
}

fn jobs<'a>(parts: &'a Parts, selection: &Selection) -> Vec<Job<'a>> {
    let mut jobs = Vec::new();
    for stated in parts.fields().filter(|it| it.field.info.matches(&selection.info)) {
        let rows = stated.field.rows();
        jobs.extend((0..rows).step_by(ROWS_A_JOB).map(|start| Job {
            stated,
            component: selection.component,
            rows: start..rows.min(start + ROWS_A_JOB),
        }));
    }
    jobs
}
