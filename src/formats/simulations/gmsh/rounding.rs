//! Whether the values that several elements give to one node are the same.

/// Two values at one node are the same if they differ by this share of the field's range, or less.
/// Solvers work them out in each element anew.
const ROUNDING_SHARE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Rounding(f64);

impl Rounding {
    pub fn of(field: &[f64]) -> Self {
        let finite = field.iter().copied().filter(|value| value.is_finite());
        let range = finite.clone().fold(f64::MIN, f64::max) - finite.fold(f64::MAX, f64::min);
        Self(ROUNDING_SHARE * range)
    }

    pub fn explains(self, one: &[f64], other: &[f64]) -> bool {
        let differ = |(a, b): (&f64, &f64)| (a - b).abs() > self.0 || a.is_nan() != b.is_nan();
        !one.iter().zip(other).any(differ)
    }
}
