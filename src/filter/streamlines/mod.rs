//! The lines that follow a vector field through the cells.

mod cover;
mod tracer;

use super::average::AtNodes;
use super::cargo::Cargo;
use super::job::{Job, Outcome};
use super::locate::{Domain, Spot};
use super::scatter::scatter;
use super::warp::{Displacement, moved};
use crate::scene::{Fields, Geometry, Lines, Origin, Part, VectorField};
use crate::space::{Bounds, Vec3};
use cover::Candidate;
use rayon::prelude::*;
use tracer::{Flow, Tracer};

const CANDIDATES: usize = 3000;
/// The flow is still below this share of its usual speed.
const STILL: f64 = 1e-5;
/// The usual speed is that which this share of the moving places are below.
const USUAL_SPEED: f64 = 0.8;
/// A seed's appeal is its share of the usual speed, to this power.
const APPEAL_POWER: f64 = 0.3;
/// Each way, a line from a stated seed is no longer than this many diagonals.
const LONGEST_STATED: f64 = 25.0;

/// The streamlines of a vector field, in world space and at rest.
pub struct Streamlines {
    /// The lines of each tier, each from upstream.
    tiers: Vec<Vec<Vec<Vec3>>>,
}

impl Streamlines {
    /// Traces lines from `seeds`, or with none from places that cover the flow. `bounds` are the
    /// model's.
    pub fn trace(
        domain: &Domain,
        vector: &VectorField,
        seeds: &[Vec3],
        bounds: &Bounds,
        is_flat: bool,
        job: &Job,
    ) -> Outcome<Self> {
        job.begin("tracing streamlines", seeds.len());
        let components = AtNodes::of_vector(&domain.datasets, &vector.components);
        let mut moving: Vec<(Vec3, f64)> = Vec::new();
        scatter(
            &domain.datasets,
            |cell| domain.takes(cell),
            CANDIDATES,
            |place| {
                let Some(components) = &components[place.dataset] else { return };
                let speed =
                    VectorField::assemble(components, |it| place.interpolate(|node| it.get(node)))
                        .norm();
                moving.extend(speed.is_normal().then_some((place.position, speed)));
            },
        );
        moving.sort_by(|a, b| a.1.total_cmp(&b.1));
        let usual = moving.get((moving.len() as f64 * USUAL_SPEED) as usize).map_or(0.0, |it| it.1);
        let diagonal = 2.0 * bounds.radius();
        let flow = Flow { domain, components, diagonal, least_speed: STILL * usual };
        if seeds.is_empty() {
            let candidate = |(position, speed): (Vec3, f64)| Candidate {
                position,
                appeal: (speed / usual).min(1.0).powf(APPEAL_POWER),
            };
            let candidates = Vec::from_iter(moving.into_iter().map(candidate));
            return Ok(Self { tiers: cover::cover(&flow, &candidates, bounds, is_flat, job)? });
        }
        let from_seed = |seed: &Vec3| {
            let line = Tracer::new(&flow).line(seed, LONGEST_STATED * diagonal, |_, _| true);
            job.spend(size_of_val(&line[..]))?;
            job.advance(1).map(|()| line)
        };
        Ok(Self { tiers: vec![seeds.par_iter().map(from_seed).collect::<Outcome<_>>()?] })
    }

    /// Returns the lines as parts that carry a field, and that are moved as a warp moves the cells.
    pub fn parts(
        &self,
        domain: &Domain,
        cargo: Option<&Cargo>,
        warp: Option<(&Displacement, f64)>,
        job: &Job,
    ) -> Outcome<Vec<Part>> {
        let moves = warp.map(|(by, _)| AtNodes::of_vector(&domain.datasets, &by.components()));
        let displacement = |spot: &Spot| {
            let ((by, factor), components) = warp.zip(moves.as_ref()?[spot.dataset].as_ref())?;
            let own = by.of(|place| spot.interpolate(|node| components[place].get(node)));
            Some(domain.datasets[spot.dataset].to_world.affine().linear * own * factor)
        };
        let ends_of = |line: &Vec<Vec3>| {
            let mut finder = domain.finder();
            let mut ends = Vec::new();
            for position in line {
                let Some(spot) = finder.find(position) else { continue };
                let value = cargo.and_then(|cargo| value_at(domain, spot, cargo));
                let position = moved(*position, displacement(spot).unwrap_or_default());
                ends.push((position, value.unwrap_or(f64::NAN), spot.dataset));
            }
            job.spend(2 * size_of_val(&ends[..]))?;
            job.check().map(|()| ends)
        };
        let mut parts = Vec::new();
        for (tier, lines) in (0..).zip(&self.tiers) {
            let lines: Vec<Vec<_>> = lines.par_iter().map(ends_of).collect::<Outcome<_>>()?;
            let pairs = || lines.iter().flat_map(|ends| ends.array_windows::<2>());
            let Some([(_, _, first), _]) = pairs().next() else { continue };
            let values = pairs().flatten().map(|(_, value, _)| *value).collect();
            let fields = cargo.map_or(Fields::default(), |cargo| vec![cargo.field(values)].into());
            let segments = pairs().map(|ends| ends.map(|(position, ..)| position)).collect();
            let geometry = Geometry::Lines(Lines::new(segments, fields).into());
            let part = domain.datasets[*first].part(geometry, Origin::Streamlines { tier });
            parts.push(Part { to_world: Default::default(), ..part });
        }
        Ok(parts)
    }
}

/// Returns the one number that a cargo carries to a spot.
fn value_at(domain: &Domain, spot: &Spot, cargo: &Cargo) -> Option<f64> {
    let dataset = &domain.datasets[spot.dataset].dataset;
    Some(match dataset.nodes.fields().find(&cargo.info) {
        Some(source) => cargo.number(source, spot.weights.iter().copied()),
        None => cargo
            .number(dataset.cell_fields.find(&cargo.info)?, [(spot.cell as u32, 1.0)].into_iter()),
    })
}
