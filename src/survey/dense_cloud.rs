//! Whether a scene's points are so many, and lie so, that they should be shown as a surface.

use crate::scene::{Cloud, Cluster, Geometry, Part, Parts, Spread};
use crate::space::{Bounds, Vec3, median};
use nalgebra::Vector3;

/// The fewest points that are a dense cloud, if they lie on surfaces. Fewer are always shown one by
/// one.
const FEWEST_ON_A_SURFACE: usize = 3000;
/// The fewest points that are a dense cloud even if they fill a volume.
const FEWEST_IN_A_VOLUME: usize = 20_000;
/// The fewest points in a cloud that joins the surface. A smaller cloud beside a dense one marks
/// places, and stays points.
pub const FEWEST_IN_A_CLOUD: usize = 256;
const SAMPLE_SIZE: usize = 2048;
/// The number of the sample's points around which the shape is judged.
const PROBES: usize = 128;
/// The number of neighbours whose shape is judged at each probe.
const NEIGHBOURS: usize = 13;
/// The share of probes that must find a sheet, for the points to lie on surfaces.
const MOSTLY_SHEETS: f32 = 0.4;
/// The share of probes that must find a line, for the points to lie on a curve.
const MOSTLY_LINES: f32 = 0.6;
/// Gaps are closed up to this share of the scene's size.
const GAP_SHARE: f64 = 1.0 / 40.0;
/// Gaps are also closed up to this many times the usual gap.
const USUAL_GAPS: f64 = 2.0;
/// Points with no colours, and a side thinner than this share of the longest, are a scatter plot.
const FLAT_SHARE: f64 = 1e-6;
/// A cloud is spread over the whole scene if this share of the probes lie in its clusters. Such
/// clouds are layers of one surface if they hold this share of the points.
const NEARLY_ALL: f64 = 0.8;

#[derive(Clone, Copy, Debug)]
pub struct DenseCloud {
    /// The widest gap that is closed, in world space. A point that is further than this from its
    /// neighbours stays a point.
    pub widest_gap: f64,
    layers: Layers,
    /// The same for the detail of a thinned cloud, which lies apart from the rest.
    detail_layers: Layers,
}

/// The clouds that sample the same surfaces. Points are packed into clouds as they arrive, so there
/// are none if they arrived place by place, and many if they arrived in no order.
#[derive(Clone, Copy, Debug, Default)]
struct Layers {
    points: usize,
    largest: usize,
}

impl DenseCloud {
    /// Returns how many clouds like this one sample its surfaces.
    pub fn layers_of(&self, cloud: &Cloud) -> f64 {
        let Layers { points, largest } =
            if cloud.thinning.is_detail { self.detail_layers } else { self.layers };
        // Thinning leaves clouds of any size, and a file's pieces are all of one.
        let size = if cloud.thinning.is_sifted() { cloud.count } else { largest };
        (points / size.max(1)).max(1) as f64
    }

    /// Returns the scene's dense cloud, if it has one. `bulk` holds all but the outliers. A stream
    /// that `was_dense` stays so with half the points, so that its picture does not keep changing
    /// kind.
    pub fn find(parts: &Parts, bulk: &Bounds, was_dense: bool) -> Option<Self> {
        let count: usize = clouds(parts).map(|(_, cloud)| cloud.count).sum();
        let counted = if was_dense { 2 * count } else { count };
        let size = bulk.size().max();
        if counted < FEWEST_ON_A_SURFACE || !size.is_normal() {
            return None;
        }
        let has_colors = clouds(parts).any(|(part, _)| part.has_colors());
        if bulk.size().min() < size * FLAT_SHARE && !has_colors {
            return None;
        }
        let in_unit_box = |point: Vec3| ((point - bulk.centre()) / size).cast::<f32>();
        let sample: Vec<Vector3<f32>> = sample(clouds(parts), count).map(in_unit_box).collect();
        let probes: Vec<Probe> = (sample.iter().step_by(sample.len().div_ceil(PROBES)))
            .filter_map(|point| Probe::at(point, &sample))
            .collect();
        let share = |is_so: fn(&Spread) -> bool| {
            probes.iter().filter(|probe| is_so(&probe.spread)).count() as f32 / probes.len() as f32
        };
        let is_dense = !probes.is_empty()
            && share(Spread::is_a_line) < MOSTLY_LINES
            && (counted >= FEWEST_IN_A_VOLUME || share(Spread::is_a_sheet) >= MOSTLY_SHEETS);
        if !is_dense {
            return None;
        }
        // On a surface, gaps shrink with the root of the number of points.
        let mut reaches: Vec<f64> = probes.iter().map(|probe| probe.reach).collect();
        let usual_gap = median(&mut reaches) * (sample.len() as f64 / count as f64).sqrt();
        Some(Self {
            widest_gap: size * GAP_SHARE.max(USUAL_GAPS * usual_gap),
            layers: find_layers(parts, false),
            detail_layers: find_layers(parts, true),
        })
    }
}

fn find_layers(parts: &Parts, of_detail: bool) -> Layers {
    let own = || clouds(parts).filter(move |(_, cloud)| cloud.thinning.is_detail == of_detail);
    let count: usize = own().map(|(_, cloud)| cloud.count).sum();
    let sample: Vec<Vec3> = sample(own(), count).collect();
    let probes: Vec<&Vec3> = sample.iter().step_by(sample.len().div_ceil(PROBES).max(1)).collect();
    let is_widespread = |(part, cloud): &(&Part, &Cloud)| {
        let in_world =
            |cluster: &Cluster| cluster.positions.bounds().transformed(part.to_world.affine());
        let boxes: Vec<Bounds> = cloud.clusters.iter().map(in_world).collect();
        let inside = probes.iter().filter(|probe| boxes.iter().any(|own| own.holds(probe)));
        inside.count() as f64 >= NEARLY_ALL * probes.len() as f64
    };
    let sizes: Vec<usize> = own().filter(is_widespread).map(|(_, cloud)| cloud.count).collect();
    let points: usize = sizes.iter().sum();
    match sizes.iter().max() {
        Some(largest) if points as f64 >= NEARLY_ALL * count as f64 => {
            Layers { points, largest: *largest }
        }
        _ => Layers::default(),
    }
}

fn clouds(parts: &Parts) -> impl Iterator<Item = (&Part, &Cloud)> {
    parts.list.iter().filter_map(|part| match &part.geometry {
        Geometry::Cloud(cloud) if cloud.count >= FEWEST_IN_A_CLOUD => Some((part, &**cloud)),
        _ => None,
    })
}

/// Returns an even sample of the clouds, which have `count` points in all.
fn sample<'a>(
    clouds: impl Iterator<Item = (&'a Part, &'a Cloud)>,
    count: usize,
) -> impl Iterator<Item = Vec3> {
    let stride = count.div_ceil(SAMPLE_SIZE);
    let clusters =
        clouds.flat_map(|(part, cloud)| cloud.clusters.iter().map(move |cluster| (part, cluster)));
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
    /// The distance to the farthest neighbour.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{GroupBuilder, Scene};

    /// Returns the layers of a bowl that is sampled on a grid of 768 × 512, in the order of
    /// multiples of `stride`.
    fn layers(stride: usize) -> usize {
        const POINTS: usize = 768 * 512;
        let mut group = GroupBuilder::default();
        for step in 0..POINTS {
            let place = step * stride % POINTS;
            let x = (place / 512) as f64;
            let y = (place % 512) as f64;
            group.point(Vec3::new(x, y, (x * x + y * y) / 4000.0), None);
        }
        let parts = Scene { root: group.finish().into(), ..Scene::default() }.at(0.0);
        let dense_cloud = DenseCloud::find(&parts, &parts.bounds, false).unwrap();
        dense_cloud.layers_of(parts.clouds().next().unwrap()) as usize
    }

    #[test]
    fn points_in_no_order_are_as_many_layers_as_clouds() {
        assert_eq!(layers(1), 1);
        assert_eq!(layers(243_011), 3);
    }
}
