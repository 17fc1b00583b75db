//! Whether a scene's points are so many, and lie so, that they should be shown as a surface.

use crate::scene::{Cloud, Geometry, Part, Parts, Spread};
use crate::space::{Bounds, Vec3, median};
use nalgebra::Vector3;

/// Fewer points are always shown one by one. This many are a crowd if they lie on surfaces...
const FEWEST_ON_A_SURFACE: usize = 3000;
/// ...and this many are one even if they fill a volume.
const FEWEST_IN_A_VOLUME: usize = 20_000;
/// A smaller cloud beside a crowded one marks places, and stays points.
pub const FEWEST_IN_A_CLOUD: usize = 256;
const SAMPLE_SIZE: usize = 2048;
/// Around this many of the sample's points, the shape of this many neighbours is judged.
const PROBES: usize = 128;
const NEIGHBOURS: usize = 13;
/// The share of probes that must find a sheet for surfaces, or a line for a curve.
const MOSTLY_SHEETS: f32 = 0.4;
const MOSTLY_LINES: f32 = 0.6;
/// Gaps are closed up to this share of the scene's size, or this many times the usual gap.
const GAP_SHARE: f64 = 1.0 / 40.0;
const USUAL_GAPS: f64 = 2.0;
/// Points with no colours, and a side thinner than this share of the longest, are a scatter plot.
const FLAT_SHARE: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub struct Crowd {
    /// In world space. A point that is further than this from its neighbours stays a point.
    pub widest_gap: f64,
}

impl Crowd {
    /// `bulk` holds all but the outliers. A stream that `was_crowded` stays so with half the
    /// points, so that its picture does not keep changing kind.
    pub fn find(parts: &Parts, bulk: &Bounds, was_crowded: bool) -> Option<Self> {
        let count: usize = clouds(parts).map(|(_, cloud)| cloud.count).sum();
        let counted = if was_crowded { 2 * count } else { count };
        let size = bulk.size().max();
        if counted < FEWEST_ON_A_SURFACE || !size.is_normal() {
            return None;
        }
        let has_colors = clouds(parts).any(|(part, _)| part.has_colors());
        if bulk.size().min() < size * FLAT_SHARE && !has_colors {
            return None;
        }
        let in_unit_box = |point: Vec3| ((point - bulk.centre()) / size).cast::<f32>();
        let sample: Vec<Vector3<f32>> = sample(parts, count).map(in_unit_box).collect();
        let probes: Vec<Probe> = (sample.iter().step_by(sample.len().div_ceil(PROBES)))
            .filter_map(|point| Probe::at(point, &sample))
            .collect();
        let share = |is_so: fn(&Spread) -> bool| {
            probes.iter().filter(|probe| is_so(&probe.spread)).count() as f32 / probes.len() as f32
        };
        let is_crowded = !probes.is_empty()
            && share(Spread::is_a_line) < MOSTLY_LINES
            && (counted >= FEWEST_IN_A_VOLUME || share(Spread::is_a_sheet) >= MOSTLY_SHEETS);
        if !is_crowded {
            return None;
        }
        // On a surface, gaps shrink with the root of the number of points.
        let mut reaches: Vec<f64> = probes.iter().map(|probe| probe.reach).collect();
        let usual_gap = median(&mut reaches) * (sample.len() as f64 / count as f64).sqrt();
        Some(Self { widest_gap: size * GAP_SHARE.max(USUAL_GAPS * usual_gap) })
    }
}

fn clouds(parts: &Parts) -> impl Iterator<Item = (&Part, &Cloud)> {
    parts.list.iter().filter_map(|part| match &part.geometry {
        Geometry::Cloud(cloud) if cloud.count >= FEWEST_IN_A_CLOUD => Some((part, &**cloud)),
        _ => None,
    })
}

/// Of `count` points in all.
fn sample(parts: &Parts, count: usize) -> impl Iterator<Item = Vec3> {
    let stride = count.div_ceil(SAMPLE_SIZE);
    let clusters = clouds(parts)
        .flat_map(|(part, cloud)| cloud.clusters.iter().map(move |cluster| (part, cluster)));
    let mut next = 0;
    clusters.flat_map(move |(part, cluster)| {
        let length = cluster.positions.len();
        let indices = (next..length).step_by(stride);
        next = next + indices.len() * stride - length;
        indices.map(move |index| *part.to_world.apply(cluster.positions.get(index)))
    })
}

/// The neighbours of one point of the sample.
struct Probe {
    spread: Spread,
    /// The distance to the last of them.
    reach: f64,
}

impl Probe {
    fn at(point: &Vector3<f32>, sample: &[Vector3<f32>]) -> Option<Self> {
        let mut by_distance: Vec<(f32, &Vector3<f32>)> =
            sample.iter().map(|other| ((other - point).norm_squared(), other)).collect();
        if by_distance.len() <= NEIGHBOURS {
            return None;
        }
        let (nearest, (squared_reach, _), _) =
            by_distance.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
        let nearest: Vec<Vector3<f32>> = nearest.iter().map(|(_, other)| **other).collect();
        let reach = f64::from(squared_reach.sqrt());
        reach.is_finite().then(|| Self { spread: Spread::of(&nearest), reach })
    }
}
