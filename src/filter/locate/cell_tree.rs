//! A tree of the boxes of cells. It takes 32 bytes a cell and is built on every core, which the
//! crates for spatial search are not.

use super::inverse::{FACE_REACH, SLACK};
use crate::filter::job::{Job, Outcome};
use crate::scene::{Cell, Dataset};
use crate::space::{Bounds, Vec3, is_drawable, narrow};
use rayon::prelude::*;

const CELLS_A_LEAF: usize = 16;
/// Fewer cells are sorted sooner than another thread could be woken.
const WORTH_SHARING: usize = 1 << 13;
/// This many cells are enough to find which side of a set is the longest.
const SIDE_SAMPLE: usize = 16;
/// A curved cell may bulge beyond its nodes by this share of its size.
const BULGE: f64 = 0.15;

#[derive(Clone, Copy)]
struct CellBox {
    min: [f32; 3],
    max: [f32; 3],
}

impl CellBox {
    const EMPTY: Self = Self { min: [f32::INFINITY; 3], max: [f32::NEG_INFINITY; 3] };

    #[inline]
    fn union(self, other: Self) -> Self {
        Self {
            min: [0, 1, 2].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1, 2].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    #[inline]
    fn holds(&self, point: [f32; 3]) -> bool {
        (0..3).fold(true, |all, axis| {
            all & (self.min[axis] <= point[axis]) & (point[axis] <= self.max[axis])
        })
    }

    #[inline]
    fn twice_middle(&self, axis: usize) -> f32 {
        self.min[axis] + self.max[axis]
    }
}

type Entry = (CellBox, u32);

pub struct CellTree {
    /// The boxes are offsets from here. Rounding keeps the order of two offsets, so it loses no cell.
    origin: Vec3,
    cells: Vec<Entry>,
    /// Each node's box comes before those of its first half, and then of its second.
    boxes: Vec<CellBox>,
}

impl CellTree {
    /// Returns `None` if no cell that is shown `is_wanted`.
    pub fn of(
        dataset: &Dataset,
        is_wanted: impl Fn(Cell) -> bool + Sync,
        job: &Job,
    ) -> Outcome<Option<Self>> {
        let count = dataset.cells.len();
        job.spend(count * (size_of::<Entry>() + 4 * size_of::<CellBox>() / CELLS_A_LEAF))?;
        let positions = (0..dataset.nodes.len() as u32).map(|node| dataset.nodes.position(node));
        let origin = positions.into_iter().find(is_drawable).unwrap_or_default();
        let box_of = |cell: Cell| {
            let mut bounds = Bounds::default();
            cell.for_nodes(|nodes| {
                nodes
                    .iter()
                    .for_each(|node| bounds.include(&(dataset.nodes.position(*node) - origin)));
            });
            let margin = match cell.shape.is_solid() {
                true if cell.shape_functions().is_some() => BULGE,
                true => SLACK,
                false => FACE_REACH,
            };
            let Bounds { min, max } = bounds.grown(margin * bounds.size().max());
            CellBox { min: narrow(min), max: narrow(max) }
        };
        let mut cells = vec![(CellBox::EMPTY, 0); count];
        cells.par_chunks_mut(WORTH_SHARING).enumerate().try_for_each(|(chunk, entries)| {
            for (entry, index) in entries.iter_mut().zip(chunk * WORTH_SHARING..) {
                dataset.cells.with_cell(index, |cell| {
                    if is_wanted(cell) && !dataset.hides(index) {
                        *entry = (box_of(cell), index as u32);
                    }
                });
            }
            job.advance(entries.len())
        })?;
        cells.retain(|(own, _)| (0..3).all(|axis| own.twice_middle(axis).is_finite()));
        let leaves = cells.len().div_ceil(CELLS_A_LEAF).next_power_of_two();
        let mut boxes = vec![CellBox::EMPTY; 2 * leaves - 1];
        build(&mut cells, &mut boxes, job)?;
        Ok((!cells.is_empty()).then_some(Self { origin, cells, boxes }))
    }

    /// Offers each cell whose box holds a position, until one is taken.
    pub fn any_near(&self, position: &Vec3, mut takes: impl FnMut(usize) -> bool) -> bool {
        search(&self.cells, &self.boxes, narrow(position - self.origin), &mut takes)
    }
}

fn build(cells: &mut [Entry], boxes: &mut [CellBox], job: &Job) -> Outcome {
    let (own, inner) = boxes.split_first_mut().expect("each node has a box");
    if inner.is_empty() {
        *own = cells.iter().map(|entry| entry.0).fold(CellBox::EMPTY, CellBox::union);
        return Ok(());
    }
    let sample = cells.iter().step_by(cells.len().div_ceil(SIDE_SAMPLE));
    let middles = sample.map(|entry| Vec3::from_fn(|axis, _| entry.0.twice_middle(axis).into()));
    let axis = middles.collect::<Bounds>().size().imax();
    let half = cells.len() / 2;
    cells.select_nth_unstable_by(half, |a, b| {
        a.0.twice_middle(axis).total_cmp(&b.0.twice_middle(axis))
    });
    let (low, high) = cells.split_at_mut(half);
    let (low_boxes, high_boxes) = inner.split_at_mut(inner.len() / 2);
    if half < WORTH_SHARING {
        build(low, low_boxes, job)?;
        build(high, high_boxes, job)?;
    } else {
        job.advance(if half < 2 * WORTH_SHARING { 2 * half } else { 0 })?;
        let (first, second) =
            rayon::join(|| build(low, low_boxes, job), || build(high, high_boxes, job));
        first.and(second)?;
    }
    *own = low_boxes[0].union(high_boxes[0]);
    Ok(())
}

fn search(
    cells: &[Entry],
    boxes: &[CellBox],
    point: [f32; 3],
    takes: &mut impl FnMut(usize) -> bool,
) -> bool {
    match boxes {
        [own, ..] if !own.holds(point) => false,
        [] | [_] => cells.iter().any(|(own, cell)| own.holds(point) && takes(*cell as usize)),
        [_, inner @ ..] => {
            let (low, high) = cells.split_at(cells.len() / 2);
            let (low_boxes, high_boxes) = inner.split_at(inner.len() / 2);
            search(low, low_boxes, point, takes) || search(high, high_boxes, point, takes)
        }
    }
}
