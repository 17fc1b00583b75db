//! Where a list of numbers lies, less its outliers.
//!
//! A share is trimmed from each end, which leaves the core. The core then grows back over every
//! value that follows on without a gap. So a mast or a tail is kept, and a stray is not.

use crate::scene::Hints;

/// A gap is this share of the core's size.
const GAP_SHARE: f64 = 0.25;
/// However few values there are, this many at each end may be strays.
const FEW_STRAYS: usize = 5;
/// The few strays at each end may be at most one value in this many.
const FEWEST_VALUES_A_STRAY: usize = 10;
/// The fewest points that are judged as a scan. Fewer have wide gaps by chance.
const FEWEST_IN_A_SCAN: usize = 300;

/// The readiness with which values are taken for outliers.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// The share of the values at each end that may be outliers.
    trimmed: f64,
    /// The most that the core grows at each end, as a share of its size.
    growth: f64,
    /// Outliers are left out only if the whole is this many times the size of the rest.
    pub worth: f64,
}

impl Tolerance {
    /// The tolerance for a scanned cloud, whose few strays would otherwise make it small in the
    /// frame.
    const SCAN: Self = Self { trimmed: 0.02, growth: 1.0, worth: 1.5 };
    /// The tolerance for a cloud of under [`FEWEST_IN_A_SCAN`] points, whose gaps may be chance.
    const SPARSE: Self = Self { worth: 5.0, ..Self::SCAN };
    /// The tolerance for far values. Many more may be outliers if they are far enough, as heights
    /// of −9999 for "no data" are.
    pub const FAR: Self = Self { trimmed: 0.12, growth: 1.0, worth: 5.0 };
    /// The tolerance for a plot, whose extremes are often what it was made to show.
    pub const PLOT: Self = Self { worth: 20.0, ..Self::SCAN };
    /// The tolerance for a mesh. Its vertices gather wherever there is detail, and say little about
    /// its size.
    const MESH: Self = Self { worth: 100.0, ..Self::SCAN };
    /// The tolerance for a room. What a scanner saw through doors and windows trails off without a
    /// gap.
    pub const ROOM: Self = Self { trimmed: 0.05, growth: 0.1, worth: 1.5 };
    /// The tolerance for a field. Its peak is often what is looked for, so only a few far values
    /// may be outliers.
    pub const FIELD: Self = Self { trimmed: 0.005, growth: 3.0, worth: 5.0 };
    /// The tolerance for points that were triangulated from pictures. Their strays trail off without
    /// a gap.
    pub const RECONSTRUCTION: Self = Self { trimmed: 0.08, growth: 0.3, worth: 1.3 };
    /// The tolerance for splats, a good part of which are the background around the subject.
    const SPLATS: Self = Self { trimmed: 0.15, growth: 0.5, worth: 1.5 };

    pub fn suiting(hints: &Hints, is_cloud: bool, count: usize) -> Self {
        if !is_cloud {
            Self::MESH
        } else if hints.has_splats {
            Self::SPLATS
        } else if count < FEWEST_IN_A_SCAN {
            Self::SPARSE
        } else {
            Self::SCAN
        }
    }
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::MESH
    }
}

pub struct Spread {
    sorted: Vec<f64>,
    tolerance: Tolerance,
    /// The number of values at each end that are not in the core.
    trimmed: usize,
}

impl Spread {
    /// Sorts the values and finds their core. There must be at least one value.
    pub fn new(mut values: Vec<f64>, tolerance: Tolerance) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let by_share = (values.len() as f64 * tolerance.trimmed) as usize;
        let trimmed = by_share.max(FEW_STRAYS.min(values.len() / FEWEST_VALUES_A_STRAY));
        Self { sorted: values, tolerance, trimmed }
    }

    pub fn core_size(&self) -> f64 {
        self.sorted[self.sorted.len() - 1 - self.trimmed] - self.sorted[self.trimmed]
    }

    /// Returns the least and greatest values that are no outliers, in a thing whose core is `size`
    /// across.
    pub fn ends(&self, size: f64) -> [f64; 2] {
        let downwards = self.sorted[..=self.trimmed].iter().rev();
        let upwards = self.sorted[self.sorted.len() - 1 - self.trimmed..].iter();
        [self.grown(downwards, size), self.grown(upwards, size)]
    }

    /// Returns [`Self::ends`], each moved a gap further out. That leaves room for the values that
    /// were not sampled.
    pub fn fence(&self, size: f64) -> [f64; 2] {
        let [low, high] = self.ends(size);
        let room = size * GAP_SHARE.min(self.tolerance.growth);
        [low - room, high + room]
    }

    /// Returns the last value that follows on without a gap. `outwards` begins at an end of the
    /// core.
    fn grown<'a>(&self, mut outwards: impl Iterator<Item = &'a f64>, size: f64) -> f64 {
        let start = outwards.next().copied().unwrap_or_default();
        let mut end = start;
        for value in outwards {
            let is_past_a_gap = (value - end).abs() > size * GAP_SHARE;
            if is_past_a_gap || (value - start).abs() > size * self.tolerance.growth {
                break;
            }
            end = *value;
        }
        end
    }
}

/// The ends of a colour map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ValueRange {
    pub ends: [f64; 2],
    /// Whether there are outliers beyond each end.
    pub is_exceeded: [bool; 2],
}

impl ValueRange {
    /// Returns the range with these ends, for values whose least and greatest are `extremes`.
    pub fn between(ends: [f64; 2], [least, greatest]: [f64; 2]) -> Self {
        Self { ends, is_exceeded: [least < ends[0], greatest > ends[1]] }
    }

    /// Returns the range of some values, less their outliers. `sample` is taken evenly from the
    /// values, whose least and greatest are `extremes`.
    pub(super) fn of(sample: Vec<f64>, extremes: [f64; 2], tolerance: Tolerance) -> Self {
        let whole = Self { ends: extremes, is_exceeded: [false; 2] };
        if sample.is_empty() {
            return whole;
        }
        let spread = Spread::new(sample, tolerance);
        let size = spread.core_size();
        let fence = spread.fence(size);
        let sampled_ends = spread.ends(size);
        let is_exceeded = [extremes[0] < fence[0], extremes[1] > fence[1]];
        let ends =
            [0, 1].map(|end| if is_exceeded[end] { sampled_ends[end] } else { extremes[end] });
        let is_worth_it = extremes[1] - extremes[0] > tolerance.worth * (ends[1] - ends[0]);
        if size > 0.0 && is_worth_it { Self { ends, is_exceeded } } else { whole }
    }
}
