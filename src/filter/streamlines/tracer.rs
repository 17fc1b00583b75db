//! Following a flow from one place, by the Bogacki-Shampine method: a step of the third order, whose
//! length is set by its difference from one of the second.

use crate::filter::average::AtNodes;
use crate::filter::locate::{Domain, Finder};
use crate::scene::VectorField;
use crate::space::Vec3;

/// The error of a step may be this share of the longest step.
const TOLERANCE: f64 = 2e-4;
/// A step is no longer than its cell, nor than this share of the model's diagonal.
const LONGEST_STEP: f64 = 0.01;
/// A line ends where a step would be this share of the longest. That is at a wall, or where the flow
/// turns back on itself.
const SHORTEST_STEP: f64 = 1e-3;
const MOST_STEPS: usize = 20_000;
/// A line has closed when it passes its seed within this share of the furthest that it has been.
const CLOSING: f64 = 0.004;

/// A vector field through the cells of a domain.
pub struct Flow<'a> {
    pub domain: &'a Domain,
    /// The components on each of the domain's data sets, if it has them.
    pub components: Vec<Option<Vec<AtNodes<'a>>>>,
    pub diagonal: f64,
    /// The flow is still below this speed.
    pub least_speed: f64,
}

#[derive(Clone, Copy)]
struct Heading {
    position: Vec3,
    /// The unit vector along which the line is being traced.
    direction: Vec3,
    longest_step: f64,
}

pub struct Tracer<'a> {
    flow: &'a Flow<'a>,
    pub finder: Finder<'a>,
}

impl<'a> Tracer<'a> {
    pub fn new(flow: &'a Flow<'a>) -> Self {
        Self { flow, finder: flow.domain.finder() }
    }

    /// Returns the line through a seed, in the direction of the flow. Each way, it ends once it is
    /// `longest` long, or before a position that `may_pass` refuses. That is also given the length
    /// so far, which is negative upstream.
    pub fn line(
        &mut self,
        seed: &Vec3,
        longest: f64,
        mut may_pass: impl FnMut(&Vec3, f64) -> bool,
    ) -> Vec<Vec3> {
        let (downstream, is_closed) = self.half(seed, 1.0, longest, &mut may_pass);
        if is_closed {
            return downstream;
        }
        let (upstream, _) = self.half(seed, -1.0, longest, &mut may_pass);
        upstream.into_iter().skip(1).rev().chain(downstream).collect()
    }

    /// Returns the positions one way from a seed, and whether they have come back to it.
    fn half(
        &mut self,
        seed: &Vec3,
        way: f64,
        longest: f64,
        may_pass: &mut impl FnMut(&Vec3, f64) -> bool,
    ) -> (Vec<Vec3>, bool) {
        let Some(start) = self.heading(seed, way) else { return (Vec::new(), false) };
        let mut positions = vec![start.position];
        let mut here = start;
        let mut step = here.longest_step;
        let mut length = 0.0;
        let mut furthest = 0.0f64;
        while length < longest && positions.len() < MOST_STEPS {
            let Some(next) = self.advance(&here, way, &mut step) else { break };
            let chord = next.position - here.position;
            let share = (start.position - here.position).dot(&chord) / chord.norm_squared();
            let miss = (here.position + chord * share - start.position).norm();
            if (0.0..=1.0).contains(&share)
                && miss < CLOSING * furthest
                && chord.dot(&start.direction) > 0.0
            {
                positions.push(start.position);
                return (positions, true);
            }
            length += chord.norm();
            if !may_pass(&next.position, way * length) {
                break;
            }
            furthest = furthest.max((next.position - start.position).norm());
            positions.push(next.position);
            here = next;
        }
        (positions, false)
    }

    /// Takes one step, as long as the error allows, and leaves `step` as the length to try next.
    fn advance(&mut self, here: &Heading, way: f64, step: &mut f64) -> Option<Heading> {
        /// The step grows a little less than the estimate allows, and by no more than these factors.
        const CAUTION: f64 = 0.9;
        const GROWTH: [f64; 2] = [0.2, 4.0];
        let shortest = SHORTEST_STEP * here.longest_step;
        *step = step.clamp(shortest, here.longest_step);
        while *step >= shortest {
            let Some((next, error)) = self.try_step(here, way, *step) else {
                *step /= 2.0;
                continue;
            };
            let excess = error / (TOLERANCE * here.longest_step);
            *step *= (CAUTION / excess.cbrt()).clamp(GROWTH[0], GROWTH[1]);
            if excess <= 1.0 {
                return Some(next).filter(|next| next.direction.dot(&here.direction) > 0.0);
            }
        }
        None
    }

    /// Returns the end of a step and an estimate of its error, unless it leaves the flow.
    fn try_step(&mut self, here: &Heading, way: f64, step: f64) -> Option<(Heading, f64)> {
        let first = here.direction;
        let second = self.heading(&(here.position + first * (step / 2.0)), way)?.direction;
        let third = self.heading(&(here.position + second * (step * 0.75)), way)?.direction;
        let mean = (first * 2.0 + second * 3.0 + third * 4.0) / 9.0;
        let next = self.heading(&(here.position + mean * step), way)?;
        let rougher = (first * 7.0 + second * 6.0 + third * 8.0 + next.direction * 3.0) / 24.0;
        Some((next, (mean - rougher).norm() * step))
    }

    fn heading(&mut self, position: &Vec3, way: f64) -> Option<Heading> {
        let spot = self.finder.find(position)?;
        let components = self.flow.components[spot.dataset].as_ref()?;
        let own =
            VectorField::assemble(components, |values| spot.interpolate(|node| values.get(node)));
        let velocity = self.flow.domain.datasets[spot.dataset].to_world.affine().linear * own;
        let velocity = velocity - spot.normal * velocity.dot(&spot.normal);
        let speed = velocity.norm();
        let direction = velocity * (way / speed);
        // A flat cell has no thickness, and no flow across it.
        let crossings = direction
            .abs()
            .zip_map(&spot.size, |it, side| if side > 0.0 { it / side } else { 0.0 });
        let longest_step = crossings.max().recip().min(LONGEST_STEP * self.flow.diagonal);
        (speed > self.flow.least_speed && speed.is_finite() && longest_step > 0.0)
            .then_some(Heading { position: spot.position, direction, longest_step })
    }
}
