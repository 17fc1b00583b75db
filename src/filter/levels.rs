//! The choice of levels, for isosurfaces and for contour lines.

use crate::text::{round_number, rounded_number};

/// A level is rounded to this many digits of the range.
const LEVEL_DIGITS: i32 = 2;
/// Enough digits of a step are kept to drop only the noise of multiplying it.
const STEP_DIGITS: i32 = 3;
/// A field has a background if half of its values are within this share of its range of the median.
const BACKGROUND_WIDTH: f64 = 0.05;
/// One side of a background counts if it has this share of the range.
const LEAST_SIDE: f64 = 0.2;

/// Returns about `count` round values between two ends, in rising order.
pub fn round_levels([low, high]: [f64; 2], count: usize, is_log: bool) -> Vec<f64> {
    if is_log && low > 0.0 && high / low > 100.0 {
        return logarithmic_levels([low, high], count);
    }
    let step = nearest_round((high / 2.0 - low / 2.0) / count as f64 * 2.0);
    if !step.is_normal() {
        return Vec::new();
    }
    let multiples = (0..=2 * count + 1).map(|place| ((low / step).floor() + place as f64) * step);
    let mut levels = Vec::from_iter(multiples.map(|it| rounded_number(it, step, STEP_DIGITS)));
    levels.retain(|level| low < *level && *level < high);
    levels.dedup();
    levels
}

/// Returns powers of ten, and 2 and 5 times those if there is room.
fn logarithmic_levels([low, high]: [f64; 2], count: usize) -> Vec<f64> {
    let [first, last] = [low, high].map(|end| end.log10().floor() as i32);
    let decades = (last - first) as usize;
    let leading = if 2 * decades <= count { &[1, 2, 5][..] } else { &[1] };
    let powers = (first..=last).step_by((decades / count).max(1));
    let spelled = powers.flat_map(|power| leading.iter().map(move |it| format!("{it}e{power}")));
    spelled.flat_map(|it| it.parse()).filter(|level| low < *level && *level < high).collect()
}

/// Returns the nearest of 1, 2 and 5 times a power of ten, by ratio.
pub fn nearest_round(value: f64) -> f64 {
    /// This is about the square root of the ratio between two round numbers.
    const HALF_A_STEP: f64 = 1.5;
    let round = round_number(value * HALF_A_STEP);
    // Parsing gives the nearest number to the decimal, which a product may miss.
    format!("{round:.0e}").parse().unwrap_or(round)
}

/// Returns the level that parts a sample of values best, by Otsu's method. A field that departs
/// from its background both ways gets a level on each side.
pub fn telling_levels(mut sample: Vec<f64>, [low, high]: [f64; 2]) -> Vec<f64> {
    sample.retain(|value| value.is_finite());
    sample.iter_mut().for_each(|value| *value = value.clamp(low, high));
    sample.sort_unstable_by(f64::total_cmp);
    let range = high - low;
    let Some(&median) = sample.get(sample.len() / 2) else { return Vec::new() };
    let near = sample.iter().filter(|it| (*it - median).abs() < BACKGROUND_WIDTH * range).count();
    let has_two_sides = (median - low).min(high - median) > LEAST_SIDE * range;
    let (below, above) = sample.split_at(sample.len() / 2);
    let sets = if 2 * near > sample.len() && has_two_sides {
        vec![below, above]
    } else {
        vec![&sample[..]]
    };
    let mut levels: Vec<f64> = sets.into_iter().filter_map(otsu).collect();
    if levels.is_empty() {
        levels.push(low.midpoint(high));
    }
    for level in &mut levels {
        let round = rounded_number(*level, range, LEVEL_DIGITS + 1);
        let rounder = rounded_number(*level, range.min(level.abs()), LEVEL_DIGITS);
        *level = [rounder, round].into_iter().find(|it| low < *it && *it < high).unwrap_or(*level);
    }
    levels.dedup();
    levels
}

/// Returns the value between two sets of sorted values whose means differ most, by their sizes.
fn otsu(sorted: &[f64]) -> Option<f64> {
    let first = *sorted.first()?;
    let count = sorted.len() as f64;
    let total: f64 = sorted.iter().map(|value| value - first).sum();
    let mut sum = 0.0;
    let mut best = None;
    let mut greatest = 0.0;
    for (before, value) in (1..sorted.len()).map(|it| it as f64).zip(sorted) {
        sum += value - first;
        let means = [sum / before, (total - sum) / (count - before)];
        let between = (before * (count - before)).sqrt() * (means[1] - means[0]);
        if between > greatest {
            greatest = between;
            best = Some(first + means[0].midpoint(means[1]));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contour_levels_are_round_and_strictly_inside() {
        assert_eq!(round_levels([0.0, 1.0], 5, false), [0.2, 0.4, 0.6, 0.8]);
        assert_eq!(round_levels([-13.0, 27.0], 4, false), [-10.0, 0.0, 10.0, 20.0]);
        assert_eq!(round_levels([0.005, 30.0], 4, true), [0.01, 0.1, 1.0, 10.0]);
        assert_eq!(round_levels([3.0, 3.0], 4, false), [0.0; 0]);
    }

    #[test]
    fn a_level_lies_between_two_materials_and_on_each_side_of_a_background() {
        let values = |runs: &[(f64, usize)]| runs.iter().flat_map(|it| vec![it.0; it.1]).collect();
        assert_eq!(telling_levels(values(&[(0.0, 990), (80.0, 10)]), [0.0, 80.0]), [40.0]);
        let lobes = values(&[(-1.0, 20), (0.0, 960), (1.0, 20)]);
        assert_eq!(telling_levels(lobes, [-1.0, 1.0]), [-0.5, 0.5]);
    }
}
