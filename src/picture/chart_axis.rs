//! The range of a chart's axis, and the round numbers along it.

use crate::survey::differ_only_by_rounding;
use crate::text::{abridged, round_number};

/// The columns between the numbers along the bottom.
const GAP: usize = 3;
const MOST_TICKS: usize = 10;
/// A tick within this share of a step beyond an end is at that end.
const ROUNDING: f64 = 1e-9;
/// Any round number times this lies between the next two.
const TO_THE_NEXT: f64 = 2.6;

pub struct Axis {
    /// The ends, which differ. On a logarithmic axis they are powers of ten.
    ends: [f64; 2],
    is_log: bool,
}

impl Axis {
    pub fn of_places(places: &[f64]) -> Option<Self> {
        Some(Self { ends: apart(extremes(places.iter().copied())?), is_log: false })
    }

    /// Returns an axis that rises by so many rows of text, each of which is at a round value. It is
    /// logarithmic only if that is wanted and the values span a power of ten.
    pub fn of_values(
        values: impl Iterator<Item = f64> + Clone,
        wants_log: bool,
        rows: usize,
    ) -> Option<Self> {
        /// The rise of a row is one of these times a power of ten.
        const RISES: [f64; 9] = [1.0, 2.0, 2.5, 5.0, 10.0, 20.0, 25.0, 50.0, 100.0];
        let powers = extremes(values.clone().map(f64::log10));
        let powers = powers.filter(|[low, high]| wants_log && high - low >= 1.0);
        let ends = powers.or_else(|| extremes(values).map(apart))?;
        let tight = Self { ends, is_log: powers.is_some() };
        let rows = rows as f64;
        let power = 10f64.powf((tight.half_span() / rows * 2.0).log10().floor());
        let covering = |rise: f64| {
            let first = (ends[0] / rise + ROUNDING).floor();
            let wider = [first * rise, (first + rows) * rise];
            let is_enough = first + rows >= ends[1] / rise - ROUNDING;
            (is_enough && wider.iter().all(|end| end.is_finite())).then_some(wider)
        };
        let wider = RISES.iter().find_map(|rise| covering(rise * power));
        Some(Self { ends: wider.unwrap_or(ends), ..tight })
    }

    /// Returns how far along the axis a value is, from 0 to 1. It is not finite for a gap.
    pub fn share(&self, value: f64) -> f64 {
        let along = if self.is_log { value.log10() } else { value };
        let share = (along / 2.0 - self.ends[0] / 2.0) / self.half_span();
        if share.is_finite() { share.clamp(0.0, 1.0) } else { f64::NAN }
    }

    /// Returns a tick for every other of the rows that the axis was made for.
    pub fn ticks_on_rows(&self, rows: usize) -> Vec<(f64, String)> {
        let step = (self.half_span() / rows as f64 * 4.0).min(f64::MAX);
        self.ticks(if self.is_log { step.max(1.0) } else { step })
    }

    /// Returns the multiples of a step, with their texts.
    fn ticks(&self, step: f64) -> Vec<(f64, String)> {
        /// An end that is large beside the step is rounded by up to this share of it.
        const SLACK: f64 = 1e-3;
        let first = (self.ends[0] / step - SLACK).ceil();
        let counts = (0..=MOST_TICKS).map(|count| first + count as f64);
        let within = counts.filter(|count| *count <= self.ends[1] / step + SLACK);
        let tick = |along: f64| match self.is_log {
            true => (10f64.powf(along), abridged(10f64.powf(along), 10f64.powf(along), 1)),
            false => (along, abridged(along + 0.0, step * (1.0 + SLACK), 1)),
        };
        within.map(|count| tick(count * step)).collect()
    }

    /// Returns as many ticks as can be written side by side in so many columns.
    pub fn spaced_ticks(&self, columns: usize, are_whole: bool) -> Vec<(f64, String)> {
        let fits = |ticks: &Vec<(f64, String)>| {
            ticks.array_windows().all(|[(from, one), (to, other)]| {
                let room = (self.share(*to) - self.share(*from)) * columns as f64;
                room as usize >= one.len().max(other.len()) * 3 / 2 + GAP
            })
        };
        (1..=MOST_TICKS)
            .rev()
            .map(|steps| self.ticks(self.step(steps, are_whole)))
            .find(fits)
            .unwrap_or_default()
    }

    /// The span itself overflows in a run that has blown up.
    fn half_span(&self) -> f64 {
        self.ends[1] / 2.0 - self.ends[0] / 2.0
    }

    /// Returns the least round step of which `steps` cover the axis.
    fn step(&self, steps: usize, is_whole: bool) -> f64 {
        let exact = (self.half_span() / steps.max(1) as f64 * 2.0).min(f64::MAX / 4.0);
        let below = round_number(exact);
        let is_enough = below >= exact * (1.0 - ROUNDING);
        let step = if is_enough { below } else { round_number(TO_THE_NEXT * below) };
        if is_whole { step.max(1.0) } else { step }
    }
}

fn extremes(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.filter(|value| value.is_finite()).map(|value| [value; 2]);
    finite.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// Gives some room to values that are all one, and that would otherwise show only their rounding.
fn apart(ends @ [low, high]: [f64; 2]) -> [f64; 2] {
    /// The share of the value that is shown on each side of it.
    const ROOM: f64 = 0.01;
    /// Interpolation leaves less than this share of a value as noise.
    const NOISE: f64 = 1e-12;
    let size = low.abs().max(high.abs());
    if (high - low).is_normal() && high - low > NOISE * size && !differ_only_by_rounding(&[], ends)
        || (high - low).is_infinite()
    {
        return ends;
    }
    let room = Some(ROOM * size).filter(|room| room.is_normal()).unwrap_or(1.0);
    [(low - room).max(f64::MIN), (high + room).min(f64::MAX)]
}
