//! Reading a grid of any size: at a coarser step if it is past the budget.
//!
//! The last plane on each axis is always kept, so the bounds are exact. So are the planes on both
//! sides of a probe or a cut, so that these read the file's own values.

use super::draft::{self, Draft};
use super::planes::{Picker, Planes};
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::limits::{ELEMENTS, check_claim};
use crate::scene::{Dataset, Focus, Grid, Nodes};
use crate::sink::Sink;
use crate::space::Affine;
use crate::text::counted;

/// A grid is read whole if its values take at most this share of the budget.
const WHOLE_ROOM: f64 = 0.75;
/// A coarse grid takes at most this share. The rest is for what filters make of it.
const COARSE_ROOM: f64 = 1.0 / 3.0;
/// A cut is made finer at the cost of the planes beside it, down to this many.
const FEWEST_PLANES_BESIDE_A_CUT: usize = 24;
/// A normal lies along an axis if its other components are this much smaller.
const ALONG_AN_AXIS: f64 = 1e-9;

/// Returns a grid that may be past the budget, until [`fit`] is called on its lattice.
pub fn unfitted_grid(size: [f64; 3], sink: &Sink) -> Result<Grid> {
    let mut nodes = [0; 3];
    for (count, stated) in nodes.iter_mut().zip(size) {
        *count = check_claim(stated as u64, "node")? as usize;
    }
    sink.check_bytes(nodes.iter().sum::<usize>() * Dataset::BYTES_A_FACE)?;
    Ok(Grid { nodes })
}

/// Returns a lattice as it is, or at a coarser step if its arrays are past the budget. One that comes
/// after other geometry may be a piece of a larger grid, and is refused instead.
pub fn fit(whole: Draft, bytes_a_node: f64, sink: &Sink) -> Result<Draft> {
    let Nodes::Lattice(lattice) = &*whole.dataset.nodes else { return Ok(whole) };
    let size = lattice.size().map(|count| count as f64);
    if sink.room() == sink.budget().bytes() && !size.contains(&0.0) {
        let plan =
            Plan::over(size, Some(lattice.axes.clone()), bytes_a_node, lattice.placing, sink)?;
        if !plan.is_whole() {
            return plan.draft(sink);
        }
    }
    draft::grid(size, sink)?;
    Ok(whole)
}

/// The samples that are kept of a grid.
#[derive(Clone)]
pub struct Plan {
    pub axes: [Planes; 3],
    /// The coordinate of each plane, unless that is its index.
    coordinates: Option<[Vec<f64>; 3]>,
    placing: Affine,
    bytes_a_node: f64,
}

impl Plan {
    /// Plans for the budget and the focus. `placing` takes indices to positions.
    pub fn new(size: [f64; 3], bytes_a_node: f64, placing: Affine, sink: &Sink) -> Result<Self> {
        Self::over(size, None, bytes_a_node, placing, sink)
    }

    fn over(
        size: [f64; 3],
        coordinates: Option<[Vec<f64>; 3]>,
        bytes_a_node: f64,
        placing: Affine,
        sink: &Sink,
    ) -> Result<Self> {
        for length in size {
            check_claim(length as u64, "node")?;
        }
        let axes = size.map(|length| Planes::all(length as usize));
        let mut plan = Self { axes, coordinates, placing, bytes_a_node };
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
        self.axes.each_ref().map(Planes::count)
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
            (0..3).for_each(|axis| self.keep_around(axis, place[axis]));
        }
        let (normal, limit) = focus.cut?;
        let slopes = self.placing.linear.tr_mul(&normal);
        let across = slopes.iamax();
        let is_square = slopes.abs().sum() <= slopes[across].abs() * (1.0 + ALONG_AN_AXIS);
        is_square.then(|| {
            self.keep_around(across, (limit - normal.dot(&self.placing.shift)) / slopes[across]);
            across
        })
    }

    fn keep_around(&mut self, axis: usize, coordinate: f64) {
        let is_between = |[a, b]: &[f64; 2]| (a.min(*b)..=a.max(*b)).contains(&coordinate);
        let index = match &self.coordinates {
            Some(all) => {
                all[axis].array_windows().position(is_between).map(|first| first as f64 + 0.5)
            }
            None => Some(coordinate),
        };
        index.into_iter().for_each(|index| self.axes[axis].keep_around(index));
    }

    pub fn picker(&self) -> Picker {
        Picker::new(self.coarse_planes())
    }

    fn coarse_planes(&self) -> Option<[Planes; 3]> {
        (!self.is_whole()).then(|| self.axes.clone())
    }

    /// Returns the grid that the kept samples lie on, and says so if it is a coarse one.
    pub fn draft(&self, sink: &Sink) -> Result<Draft> {
        let grid = draft::grid(self.size().map(|count| count as f64), sink)?;
        if !self.is_whole() {
            let mut whole = self.clone();
            whole.axes.iter_mut().for_each(|axis| axis.step = 1);
            let cause = format!(
                "the grid is read at a step of {}; its counts and ranges are of those samples",
                draft::coarse_grid(&self.axes).spelled_steps()
            );
            sink.warn(Error::new(cause).hint(sink.budget().advice_for_all(whole.least_budget())));
        }
        let kept = |axis: usize| {
            let at = |index: usize| {
                self.coordinates.as_ref().map_or(index as f64, |all| all[axis][index])
            };
            self.axes[axis].indices().into_iter().map(at).collect()
        };
        let planes = self.coarse_planes();
        Ok(Draft { planes, ..draft::lattice([0, 1, 2].map(kept), self.placing, grid) })
    }
}

/// Reads one block, and hands `take` the kept samples of each row that is kept. The first of the
/// `axes` changes fastest.
pub fn read_rows(
    [across, along, deep]: [&Planes; 3],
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
