//! The numbers along a legend.

use crate::render::{Mapping, ValueScale};
use crate::text::{abridged, round_number};

const SIGNIFICANT_DIGITS: i32 = 3;
/// Round values are tried for up to this many steps along the map.
const MOST_STEPS: u32 = 6;

/// A number, and the character of the bar at which it begins.
pub struct Tick {
    pub start: usize,
    pub text: String,
}

/// Returns the text for each end of the scale. An end with outliers beyond it is marked `<` or `>`.
pub fn ends(scale: &ValueScale) -> [String; 2] {
    [(0, "<"), (1, ">")].map(|(end, sign)| {
        let sign = if scale.range.is_exceeded[end] { sign } else { "" };
        format!("{sign}{}", spell(scale, scale.range.ends[end]))
    })
}

/// Returns the ticks for a bar of `width` characters: its ends, and as many round values as fit
/// between them. Returns `None` if not even the ends fit.
pub fn along(scale: &ValueScale, width: usize) -> Option<Vec<Tick>> {
    let [low, high] = ends(scale);
    let high_start = width.checked_sub(high.len()).filter(|start| *start > low.len())?;
    let centred = |value: f64| {
        let text = spell(scale, value);
        let middle = scale.place(scale.paint(value)) * (width - 1) as f32 + 0.5;
        Tick { start: (middle - text.len() as f32 / 2.0).round() as usize, text }
    };
    let is_clear_of_the_ends =
        |tick: &Tick| tick.start > low.len() + 1 && tick.end() + 1 < high_start;
    let series = (2..=MOST_STEPS).map(|steps| -> Vec<Tick> {
        round_values(scale, steps).into_iter().map(centred).filter(is_clear_of_the_ends).collect()
    });
    let is_spaced =
        |ticks: &Vec<Tick>| ticks.windows(2).all(|pair| pair[0].end() + 1 < pair[1].start);
    let mut ticks = series.filter(is_spaced).max_by_key(Vec::len).unwrap_or_default();
    ticks.insert(0, Tick { start: 0, text: low });
    ticks.push(Tick { start: high_start, text: high });
    Some(ticks)
}

/// Returns evenly spaced round values for a bar of `width` characters, each after its place from 0
/// to 1. There are as many as can be read.
pub fn round(scale: &ValueScale, width: usize) -> Vec<(f32, String)> {
    /// The characters between two numbers.
    const GAP: usize = 3;

    let series = (2..=MOST_STEPS).map(|steps| {
        let tick = |value: f64| (scale.place(scale.paint(value)), spell(scale, value));
        Vec::from_iter(round_values(scale, steps).into_iter().map(tick))
    });
    let is_spaced = |ticks: &Vec<(f32, String)>| {
        ticks.array_windows().all(|[(from, one), (to, other)]| {
            (to - from) * width as f32 >= ((one.len() + other.len()) / 2 + GAP) as f32
        })
    };
    series.filter(is_spaced).max_by_key(Vec::len).unwrap_or_default()
}

impl Tick {
    fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

fn spell(scale: &ValueScale, value: f64) -> String {
    let [low, high] = scale.range.ends;
    let span = (high - low).min(f64::MAX);
    let size = match scale.mapping {
        _ if high <= low => value.abs(),
        Mapping::Log => value.min(span),
        // An end that is small beside the other keeps another digit.
        _ if scale.is_of_a_field() => value.abs().clamp(span / 10.0, span),
        _ => span,
    };
    abridged(value, size, SIGNIFICANT_DIGITS)
}

/// Returns round values in rising order, about `steps` of them to the whole map.
fn round_values(scale: &ValueScale, steps: u32) -> Vec<f64> {
    let multiples = |[low, high]: [f64; 2], step: f64| {
        let first = (low / step).ceil();
        let values = (0..3 * steps).map(move |count| (first + f64::from(count)) * step);
        values.filter(move |value| low < *value && *value < high)
    };
    let ends @ [low, high] = scale.range.ends;
    if scale.mapping == Mapping::Log && high > 10.0 * low {
        let decades = ends.map(f64::log10);
        let step = ((decades[1] - decades[0]) / f64::from(steps)).ceil();
        return multiples(decades, step).map(|power| 10f64.powf(power)).collect();
    }
    multiples(ends, round_number((high - low) / f64::from(steps))).collect()
}
