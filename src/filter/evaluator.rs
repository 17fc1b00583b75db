//! Working out an expression at the points and the cells of some geometry.

use super::job::{Job, Outcome};
use crate::scene::{Fields, Sampler};
use crate::space::{Local, Point, Transform, Vec3, World};
use crate::world::{FieldExpression, Operand};
use rayon::prelude::*;

const ROWS_A_CHUNK: usize = 1 << 13;

/// An expression whose terms have been given their meaning.
#[derive(Clone, Copy)]
pub struct Formula<'a> {
    pub expression: &'a FieldExpression,
    pub operands: &'a [Operand],
}

/// A formula on one set of points and cells.
#[derive(Clone)]
pub struct Evaluator<'a> {
    expression: &'a FieldExpression,
    /// The terms that vary, each after its place among the terms.
    samplers: Vec<(usize, Sampler<'a>)>,
    terms: Vec<f64>,
    stack: Vec<f64>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        formula: Formula<'a>,
        to_world: &Transform<Local, World>,
        on_points: &'a Fields,
        on_cells: Option<&'a Fields>,
    ) -> Self {
        let mut samplers = Vec::new();
        let mut terms = vec![f64::NAN; formula.operands.len()];
        for (place, operand) in formula.operands.iter().enumerate() {
            match operand {
                Operand::Number(number) => terms[place] = *number,
                Operand::Of(quantity) => {
                    samplers.push((place, quantity.sampler(to_world, on_points, on_cells)));
                }
            }
        }
        Self { expression: formula.expression, samplers, terms, stack: Vec::new() }
    }

    pub fn lacks_a_field(&self) -> bool {
        self.samplers.iter().any(|(_, sampler)| matches!(sampler, Sampler::Absent))
    }

    pub fn reads_cells(&self) -> bool {
        self.samplers.iter().any(|(_, sampler)| matches!(sampler, Sampler::OnCells(..)))
    }

    pub fn reads_points(&self) -> bool {
        let is_of_points =
            |it: &Sampler| matches!(it, Sampler::OnPoints(..) | Sampler::Linear { .. });
        self.samplers.iter().any(|(_, sampler)| is_of_points(sampler))
    }

    /// Returns the value at a point, as a corner of one cell.
    #[inline]
    pub fn at(&mut self, point: usize, cell: usize, position: impl Fn(usize) -> Vec3) -> f64 {
        for (place, sampler) in &self.samplers {
            self.terms[*place] = sampler.value(point, cell, || Point::new(position(point)));
        }
        self.expression.value(&self.terms, &mut self.stack)
    }

    /// Returns the value in a cell, where each term is its mean over these points.
    pub fn within(&mut self, points: &[u32], cell: usize, position: impl Fn(usize) -> Vec3) -> f64 {
        for (place, sampler) in &self.samplers {
            let at = |point: usize| sampler.value(point, cell, || Point::new(position(point)));
            self.terms[*place] = match sampler {
                Sampler::OnCells(..) => at(0),
                _ => points.iter().map(|it| at(*it as usize)).sum::<f64>() / points.len() as f64,
            };
        }
        self.expression.value(&self.terms, &mut self.stack)
    }

    /// Returns a result for each of `count` rows, using every core.
    pub fn for_each_row<T: Clone + Default + Send>(
        &self,
        count: usize,
        job: &Job,
        result: impl Fn(&mut Self, usize) -> T + Sync,
    ) -> Outcome<Vec<T>> {
        job.check_bytes(count * size_of::<T>())?;
        let mut results = vec![T::default(); count];
        results.par_chunks_mut(ROWS_A_CHUNK).enumerate().try_for_each(|(chunk, results)| {
            let mut own = self.clone();
            for (own_result, row) in results.iter_mut().zip(chunk * ROWS_A_CHUNK..) {
                *own_result = result(&mut own, row);
            }
            job.check()
        })?;
        Ok(results)
    }
}
