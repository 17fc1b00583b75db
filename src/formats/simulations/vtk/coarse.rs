//! Reading a grid of any size: at a coarser step if it is past the budget.
//!
//! The last plane on each axis is always kept, so the bounds are exact. So are the planes on both
//! sides of a probe or a cut, so that these read the file's own values.

use crate::error::{Error, Result};
use crate::formats::simulations::vtk::data::{self, Draft};
use crate::input::buffer::Input;
use crate::limits::{ELEMENTS, check_claim};
use crate::scene::{CoarseGrid, Dataset, Focus, Grid, Values, places};
use crate::sink::Sink;
use crate::space::Affine;
use crate::text::counted;
use std::collections::BTreeSet;

/// A grid is read whole if its values take at most this share of the budget.
const WHOLE_ROOM: f64 = 0.75;
/// A coarse grid takes at most this share. The rest is for what filters make of it.
const COARSE_ROOM: f64 = 1.0 / 3.0;
/// A cut is made finer at the cost of the planes beside it, down to this many.
const FEWEST_PLANES_BESIDE_A_CUT: usize = 24;
/// A normal lies along an axis if its other components are this much smaller.
const ALONG_AN_AXIS: f64 = 1e-9;

/// The planes that are kept along one axis.
#[derive(Clone)]
pub struct Axis {
    length: usize,
    step: usize,
    others: BTreeSet<usize>,
}

impl Axis {
    fn keeps(&self, index: usize) -> bool {
        index.is_multiple_of(self.step) || self.others.contains(&index)
    }

    fn count(&self) -> usize {
        let others = self.others.iter().filter(|index| !index.is_multiple_of(self.step));
        self.length.div_ceil(self.step) + others.count()
    }

    fn indices(&self) -> impl Iterator<Item = usize> {
        (0..self.length).filter(|index| self.keeps(*index))
    }

    fn keep_around(&mut self, place: f64) {
        let inside = [place.floor(), place.ceil()]
            .into_iter()
            .filter(|it| (0.0..self.length as f64).contains(it));
        self.others.extend(inside.map(|index| index as usize));
    }
}

/// The samples that are kept of a grid.
#[derive(Clone)]
pub struct Plan {
    pub axes: [Axis; 3],
    placing: Affine,
    bytes_a_node: f64,
}

impl Plan {
    /// Plans for the budget and the focus. `placing` takes indices to positions.
    pub fn new(size: [f64; 3], bytes_a_node: f64, placing: Affine, sink: &Sink) -> Result<Self> {
        for length in size {
            check_claim(length as u64, "node")?;
        }
        let axis = |length: f64| {
            let length = length as usize;
            Axis { length, step: 1, others: length.checked_sub(1).into_iter().collect() }
        };
        let mut plan = Self { axes: size.map(axis), placing, bytes_a_node };
        let room = sink.room() as f64;
        if plan.least_budget() > room || plan.nodes() > ELEMENTS as f64 {
            let cut_axis = plan.keep_the_focus(&sink.options.focus);
            plan.coarsen(&[0, 1, 2], COARSE_ROOM * room);
            if let Some(across) = cut_axis {
                let axis = &mut plan.axes[across];
                axis.step = axis.step.max(axis.length / FEWEST_PLANES_BESIDE_A_CUT);
                plan.coarsen(&[(across + 1) % 3, (across + 2) % 3], COARSE_ROOM * room);
            }
        }
        sink.check_bytes((plan.nodes() * bytes_a_node) as usize)?;
        sink.expansion().note_grid(size.iter().product::<f64>() as usize);
        Ok(plan)
    }

    pub fn is_whole(&self) -> bool {
        self.axes.iter().all(|axis| axis.step == 1)
    }

    pub fn size(&self) -> [usize; 3] {
        self.axes.each_ref().map(Axis::count)
    }

    fn nodes(&self) -> f64 {
        self.size().iter().map(|count| *count as f64).product()
    }

    fn skin_bytes(&self) -> f64 {
        Grid { nodes: self.size() }.outside() as f64 * Dataset::BYTES_A_FACE as f64
    }

    fn least_budget(&self) -> f64 {
        (self.nodes() * self.bytes_a_node / WHOLE_ROOM).max(self.skin_bytes())
    }

    /// Gives these axes about the least step that fits.
    fn coarsen(&mut self, axes: &[usize], room: f64) {
        let mut step = 1;
        loop {
            axes.iter().for_each(|axis| self.axes[*axis].step = step);
            let bytes = self.nodes() * self.bytes_a_node + self.skin_bytes();
            let fits = bytes <= room && self.nodes() <= ELEMENTS as f64;
            if fits || axes.iter().all(|axis| step >= self.axes[*axis].length) {
                return;
            }
            step += 1 + step / 16;
        }
    }

    /// Keeps the planes around the focus, and returns the axis that a cut is square to, if any.
    fn keep_the_focus(&mut self, focus: &Focus) -> Option<usize> {
        let to_indices = self.placing.inverse()?;
        for place in focus.probes.iter().map(|probe| to_indices.apply(probe)) {
            self.axes.iter_mut().zip(&place).for_each(|(axis, place)| axis.keep_around(*place));
        }
        let (normal, limit) = focus.cut?;
        let slopes = self.placing.linear.tr_mul(&normal);
        let across = slopes.iamax();
        let is_square = slopes.abs().sum() <= slopes[across].abs() * (1.0 + ALONG_AN_AXIS);
        is_square.then(|| {
            self.axes[across]
                .keep_around((limit - normal.dot(&self.placing.shift)) / slopes[across]);
            across
        })
    }

    /// Returns the kept samples of a whole block.
    pub fn select(&self, values: Values, components: usize) -> Values {
        if self.is_whole() {
            return values;
        }
        let size = self.axes.each_ref().map(|axis| axis.length);
        let is_kept = |at: &usize| {
            self.axes.iter().zip(places(at / components, size)).all(|(axis, it)| axis.keeps(it))
        };
        values.select((0..values.len()).filter(is_kept))
    }

    /// Returns the grid that the kept samples lie on, and says so if it is a coarse one.
    pub fn draft(&self, sink: &mut Sink) -> Result<Draft> {
        let grid = data::grid(self.size().map(|count| count as f64), sink)?;
        if !self.is_whole() {
            let size = self.axes.each_ref().map(|axis| axis.length);
            let coarse = CoarseGrid { size, steps: self.axes.each_ref().map(|axis| axis.step) };
            let mut whole = self.clone();
            whole.axes.iter_mut().for_each(|axis| axis.step = 1);
            let cause = format!(
                "the grid is read at a step of {}; its counts and ranges are of those samples",
                coarse.spelled_steps()
            );
            sink.warn(Error::new(cause).hint(sink.budget().advice_for_all(whole.least_budget())));
            sink.hints.coarse_grid = Some(coarse);
        }
        let axes = self.axes.each_ref().map(|axis| axis.indices().map(|it| it as f64).collect());
        Ok(data::lattice(axes, self.placing, grid))
    }
}

/// Reads one block, and hands `take` the kept samples of each row that is kept. The first of the
/// `axes` changes fastest.
pub fn read_rows(
    [across, along, deep]: [&Axis; 3],
    [value_bytes, components]: [usize; 2],
    input: &mut Input,
    sink: &Sink,
    mut take: impl FnMut(&[u8]),
) -> Result<()> {
    let sample_bytes = value_bytes * components;
    let row_bytes = across.length.saturating_mul(sample_bytes);
    let rows = along.length * deep.length;
    sink.check_bytes(row_bytes)?;
    let mut kept = Vec::new();
    let mut columns = Vec::new();
    for number in 0..rows {
        let Some(row) = input.take(row_bytes)? else {
            let whole = (number * row_bytes + input.buffered().len()) / value_bytes;
            let stated = counted((row_bytes / value_bytes).saturating_mul(rows) as u64, "value");
            return Err(Error::new(format!("cut short after {whole} of {stated}")).unfinished());
        };
        if !along.keeps(number % along.length) || !deep.keeps(number / along.length) {
            continue;
        }
        sink.options.check_wanted()?;
        if across.step == 1 {
            take(row);
            continue;
        }
        if columns.is_empty() {
            columns.extend(across.indices());
        }
        kept.clear();
        kept.extend(
            columns.iter().flat_map(|column| &row[column * sample_bytes..][..sample_bytes]),
        );
        take(&kept);
    }
    Ok(())
}
