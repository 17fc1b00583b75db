//! Streamlines that cover a flow evenly. Each begins in the widest gap that is left, and ends where
//! it would crowd another.

use super::tracer::{Flow, Tracer};
use crate::filter::job::{Job, Outcome};
use crate::space::{Bounds, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each tier doubles the length of the lines, for a picture that is twice as large.
const TIERS: u8 = 3;
/// On the screen, the first tier's lines are about one part in this many of the diagonal apart.
const GAPS_A_DIAGONAL: f64 = 17.0;
/// A box covers about this share of three of its sides' area, seen from a corner.
const SOLID_SHARE: f64 = 0.6;
/// The first tier is at least this many diagonals long, however slender the model is.
const LEAST_LENGTH: f64 = 4.0;
/// Each way, a line is no longer than this many diagonals, in a flat flow and in a solid. In a solid,
/// a few long ones would wander through one part and leave the rest bare.
const LONGEST_LINES: [f64; 2] = [2.5, 0.4];
/// Two lines may not pass through one cube, whose side is this share of the usual gap. Through a
/// solid they seldom meet, though they cross on the screen.
const CUBE_SHARES: [f64; 2] = [0.5, 0.2];
/// A line must be this many gaps long, and after that it may meet itself.
const SHORTEST_LINE: f64 = 1.5;
/// A distance from a wall counts as this many times that from a line.
const WALL_WEIGHT: f64 = 2.0;
/// No more lines than this are tried for each tier.
const MOST_TRIES: usize = 400;

/// A place that a line may begin at.
pub struct Candidate {
    pub position: Vec3,
    /// The factor on its distance from the lines, which is less where the flow is slow.
    pub appeal: f64,
}

/// Returns the lines of each tier.
pub fn cover(
    flow: &Flow,
    candidates: &[Candidate],
    bounds: &Bounds,
    is_flat: bool,
    job: &Job,
) -> Outcome<Vec<Vec<Vec<Vec3>>>> {
    let size = bounds.size();
    let sides = size.x * size.y + size.y * size.z + size.z * size.x;
    let area_on_screen = if is_flat { sides } else { sides * SOLID_SHARE };
    let mut gap = flow.diagonal / GAPS_A_DIAGONAL;
    let mut wanted = (area_on_screen / gap).max(LEAST_LENGTH * flow.diagonal);
    // A flat flow is seen face on, so its lines keep apart whatever their depth.
    let flattening = Vec3::from_fn(|axis, _| f64::from(!is_flat || axis != size.imin()));
    // The walls count as lines, or the first seeds would all be in the corners.
    let from_walls = |candidate: &Candidate| {
        let distances = (candidate.position - bounds.min).inf(&(bounds.max - candidate.position));
        let axes = (0..3).filter(|axis| flattening[*axis] > 0.0);
        axes.map(|axis| WALL_WEIGHT * distances[axis] + gap / 2.0).fold(f64::INFINITY, f64::min)
    };
    let mut clearances = Vec::from_iter(candidates.iter().map(from_walls));
    let longest = LONGEST_LINES[usize::from(!is_flat)] * flow.diagonal;
    let mut tracer = Tracer::new(flow);
    let mut tiers: Vec<Vec<Vec<Vec3>>> = Vec::new();
    let mut total = 0.0;
    for _ in 0..TIERS {
        let side = gap * CUBE_SHARES[usize::from(!is_flat)];
        let cube_of =
            |at: &Vec3| ((at - bounds.min).component_mul(&flattening) / side).map(|it| it as i32);
        let earlier = tiers.iter().flatten().flatten();
        let mut taken: FxHashSet<_> = earlier.map(cube_of).collect();
        let mut is_tried = vec![false; candidates.len()];
        let mut lines = Vec::new();
        for _ in 0..MOST_TRIES {
            let is_free = |it: &usize| !is_tried[*it] && clearances[*it] > side;
            let score = |it: &usize| clearances[*it] * candidates[*it].appeal;
            let best =
                (0..candidates.len()).filter(is_free).max_by(|a, b| score(a).total_cmp(&score(b)));
            let Some(best) = best.filter(|_| total < wanted) else { break };
            job.check()?;
            is_tried[best] = true;
            let mut own = FxHashMap::default();
            let may_pass = |at: &Vec3, along: f64| {
                let first = *own.entry(cube_of(at)).or_insert(along);
                // A loop may come back to its seed, which closes it.
                let is_its_own =
                    (along - first).abs() < SHORTEST_LINE * gap || first.abs() < 2.0 * side;
                is_its_own && !taken.contains(&cube_of(at))
            };
            let line = tracer.line(&candidates[best].position, longest, may_pass);
            let length: f64 = line.array_windows().map(|[from, to]| (to - from).norm()).sum();
            if length < SHORTEST_LINE * gap {
                continue;
            }
            total += length;
            for at in &line {
                if taken.insert(cube_of(at)) {
                    for (clearance, candidate) in clearances.iter_mut().zip(candidates) {
                        *clearance = clearance
                            .min((candidate.position - at).component_mul(&flattening).norm());
                    }
                }
            }
            lines.push(line);
        }
        tiers.push(lines);
        gap /= 2.0;
        wanted *= 2.0;
    }
    Ok(tiers)
}
