//! The planes that a coarse grid keeps, and the picking of their values from an array as it is read.

use crate::scene::Values;
#[cfg(feature = "hdf5")]
use crate::{error::Result, sink::Sink};
use std::collections::BTreeSet;
use std::ops::Range;

/// The planes that are kept along one axis.
#[derive(Clone)]
pub struct Planes {
    pub length: usize,
    pub step: usize,
    others: BTreeSet<usize>,
    /// Whether the file counts the planes from the last.
    is_reversed: bool,
}

impl Planes {
    pub fn all(length: usize) -> Self {
        let last = length.checked_sub(1);
        Self { length, step: 1, others: last.into_iter().collect(), is_reversed: false }
    }

    #[inline]
    pub fn keeps(&self, index: usize) -> bool {
        index < self.length && {
            let index = if self.is_reversed { self.length - 1 - index } else { index };
            index.is_multiple_of(self.step) || self.others.contains(&index)
        }
    }

    pub fn count(&self) -> usize {
        let others = self.others.iter().filter(|index| !index.is_multiple_of(self.step));
        self.length.div_ceil(self.step) + others.count()
    }

    pub fn indices(&self) -> Vec<usize> {
        let mut all = Vec::from_iter((0..self.length).step_by(self.step));
        all.extend(self.others.iter().filter(|index| !index.is_multiple_of(self.step)));
        all.sort();
        all
    }

    /// Keeps the planes on both sides of an index that need not be whole.
    pub fn keep_around(&mut self, place: f64) {
        let inside = [place.floor(), place.ceil()]
            .into_iter()
            .filter(|it| (0.0..self.length as f64).contains(it));
        self.others.extend(inside.map(|index| index as usize));
    }

    #[cfg(feature = "hdf5")]
    pub fn reversed_if(&self, is_reversed: bool) -> Self {
        Self { is_reversed, ..self.clone() }
    }

    /// Returns the layers of cells that are kept. A coarse cell takes the first of those in it.
    pub fn of_cells(&self) -> Self {
        Self { length: self.length.saturating_sub(1).max(1), ..self.clone() }
    }
}

/// A picker of the values on some planes. The default one keeps every value.
#[derive(Clone, Default)]
pub struct Picker {
    /// The first axis changes fastest.
    axes: Option<[Planes; 3]>,
    components: usize,
    /// The number of values that have been offered.
    next: usize,
}

impl Picker {
    pub fn new(axes: Option<[Planes; 3]>) -> Self {
        Self { axes, components: 1, next: 0 }
    }

    /// Returns a picker for another array on the same planes.
    pub fn for_components(&self, components: usize) -> Self {
        Self { axes: self.axes.clone(), components: components.max(1), next: 0 }
    }

    pub fn keeps_all(&self) -> bool {
        self.axes.is_none()
    }

    /// Returns the number of nodes or cells in the file, if not all are kept.
    pub fn stated_rows(&self) -> Option<usize> {
        Some(self.axes.as_ref()?.iter().map(|axis| axis.length).fold(1, usize::saturating_mul))
    }

    /// Returns those of the array's next values that are kept.
    pub fn pick(&mut self, run: Values) -> Values {
        let Some([across, ..]) = &self.axes else { return run };
        let start = self.next;
        let end = start + run.len();
        let mut kept = Vec::new();
        for row in self.kept_rows(start..end) {
            let is_kept = |at: &usize| across.keeps((at - row.start) / self.components);
            kept.extend((row.start.max(start)..row.end.min(end)).filter(is_kept));
        }
        self.next = end;
        run.select(kept.iter().map(|at| at - start))
    }

    /// Returns the kept values of an array of `count` layers, of which `read` reads any range.
    #[cfg(feature = "hdf5")]
    pub fn read_layers(
        mut self,
        count: u64,
        sink: &Sink,
        read: &dyn Fn(Range<u64>) -> Result<Values>,
    ) -> Result<Values> {
        /// The most values that are read at once from an array that is stored in layers.
        const MOST_IN_A_SLAB: u64 = 1 << 23;
        /// Such a slab has at most one value for this many bytes of the budget.
        const BUDGET_A_VALUE: u64 = 64;

        let Some(rows) = self.stated_rows() else { return read(0..count) };
        let in_a_layer = (rows.saturating_mul(self.components) as u64 / count.max(1)).max(1);
        let in_a_slab = MOST_IN_A_SLAB.min(sink.budget().bytes() / BUDGET_A_VALUE);
        let at_once = (in_a_slab / in_a_layer).max(1);
        let mut values = Values::U8(Vec::new());
        for first in (0..count).step_by(at_once as usize) {
            sink.options.check_wanted()?;
            let layers = first..count.min(first + at_once);
            let [start, end] =
                [layers.start, layers.end].map(|layer| (layer * in_a_layer) as usize);
            if self.kept_rows(start..end).next().is_some() {
                self.next = start;
                values.append(self.pick(read(layers)?));
            }
        }
        Ok(values)
    }

    /// Returns the values of each kept row along the first axis that has any in a range.
    fn kept_rows(&self, values: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        self.axes.iter().flat_map(move |[across, along, deep]| {
            let length = across.length.saturating_mul(self.components);
            let rows = values.start / length..values.end.div_ceil(length);
            let kept = rows
                .filter(|row| along.keeps(row % along.length) && deep.keeps(row / along.length));
            kept.map(move |row| row * length..(row * length).saturating_add(length))
        })
    }
}
