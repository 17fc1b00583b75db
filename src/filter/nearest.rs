//! The distance from a point to the nearest place on some geometry.

use super::box_tree::{BoxTree, LANES, Leaf, Triangle, dot};
use crate::scene::{Geometry, Part, Parts};
use crate::space::{Vec3, simd};
use fearless_simd::dispatch;
use rayon::prelude::*;

/// A triangle whose corner has a smaller squared sine than this has no reliable plane, so only its
/// sides are measured to.
const SLIVER: f64 = 1e-20;
/// Fewer triangles are listed sooner than another thread could be woken.
const TRIANGLES_A_THREAD: usize = 1 << 14;

/// Returns the squared distance from a point to a triangle, and the weight of each corner at the
/// nearest place.
#[inline(always)]
pub(super) fn nearest_on([a, b, c]: [Vec3; 3], point: &Vec3) -> (f64, [f64; 3]) {
    let sides = [b - a, c - b, a - c];
    let reaches = [point - a, point - b, point - c];
    let normal = sides[0].cross(&sides[1]);
    let has_a_plane =
        normal.norm_squared() > SLIVER * sides[0].norm_squared() * sides[1].norm_squared();
    let area_on = |side: usize| sides[side].cross(&reaches[side]).dot(&normal);
    // The test is strict, so that a corner is measured along a side, which gives exactly zero.
    if has_a_plane && (0..3).all(|side| area_on(side) > 0.0) {
        let weights = [1, 2, 0].map(|side| area_on(side) / normal.norm_squared());
        return (reaches[0].dot(&normal).powi(2) / normal.norm_squared(), weights);
    }
    let from_side = |side: usize| {
        let length = sides[side].norm_squared().max(f64::MIN_POSITIVE);
        let share = (reaches[side].dot(&sides[side]) / length).clamp(0.0, 1.0);
        let mut weights = [0.0; 3];
        weights[side] = 1.0 - share;
        weights[(side + 1) % 3] = share;
        ((reaches[side] - sides[side] * share).norm_squared(), weights)
    };
    let nearer =
        |one: (f64, [f64; 3]), other: (f64, [f64; 3])| if other.0 < one.0 { other } else { one };
    nearer(nearer(from_side(0), from_side(1)), from_side(2))
}

/// Returns the squared distance that [`nearest_on`] does, to the nearest of eight triangles. It has no
/// branches, so that the eight are measured at once.
#[inline(always)]
fn squared_distance(leaf: &Leaf, point: &Vec3) -> f64 {
    let mut distances = [0.0; LANES];
    for (lane, distance) in distances.iter_mut().enumerate() {
        let [a, b, c] = leaf.get(lane);
        let sides = [b - a, c - b, a - c];
        let reaches = [point - a, point - b, point - c];
        let normal = cross(&sides[0], &sides[1]);
        let squared_normal = dot(&normal, &normal);
        let mut is_over_it =
            squared_normal > SLIVER * dot(&sides[0], &sides[0]) * dot(&sides[1], &sides[1]);
        let mut to_sides = f64::INFINITY;
        for (side, reach) in sides.iter().zip(&reaches) {
            is_over_it &= dot(&cross(side, reach), &normal) > 0.0;
            let share = dot(reach, side) / (dot(side, side) + f64::MIN_POSITIVE);
            let gap = reach - side * lesser(if share > 0.0 { share } else { 0.0 }, 1.0);
            to_sides = lesser(dot(&gap, &gap), to_sides);
        }
        let to_plane = dot(&reaches[0], &normal).powi(2) / squared_normal;
        *distance = if is_over_it { to_plane } else { to_sides };
    }
    distances.into_iter().fold(f64::INFINITY, lesser)
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn cross(a: &Vec3, b: &Vec3) -> Vec3 {
    Vec3::new(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)
}

/// Faces, lines and points, indexed by where they are.
pub struct SpatialIndex {
    tree: BoxTree,
}

impl SpatialIndex {
    /// The approximate peak memory for each face, segment and point, in bytes.
    pub const BYTES_A_SHAPE: u64 = 200;

    /// Builds the index, or returns `None` if there is nothing to measure to.
    pub fn of(parts: &Parts) -> Option<Self> {
        let mut shapes = Vec::new();
        for part in &parts.list {
            add_shapes(part, &mut shapes);
        }
        (!shapes.is_empty()).then(|| Self { tree: BoxTree::of(shapes) })
    }

    pub(super) fn search(&self) -> Search<'_> {
        Search { tree: &self.tree, waiting: Vec::new() }
    }
}

fn add_shapes(part: &Part, shapes: &mut Vec<Triangle>) {
    for points in part.geometry.point_sets() {
        let at = |row: usize| *part.to_world.apply(points.position(row));
        match &part.geometry {
            Geometry::Mesh(mesh) => {
                let triangles = mesh.faces.triangles().par_iter().with_min_len(TRIANGLES_A_THREAD);
                shapes.par_extend(triangles.map(|corners| corners.map(|it| at(it as usize))));
            }
            Geometry::Lines(_) => {
                let starts = (0..points.len()).step_by(2);
                shapes.extend(starts.map(|row| [row, row + 1, row + 1].map(at)));
            }
            _ => shapes.extend((0..points.len()).map(|row| [at(row); 3])),
        }
    }
}

/// A run of queries, which share their scratch space.
pub(super) struct Search<'a> {
    tree: &'a BoxTree,
    /// The boxes still to search. The last is tried next.
    waiting: Vec<Waiting>,
}

#[derive(Clone, Copy)]
struct Waiting {
    squared_distance: f64,
    /// The number of levels of nodes in the box. A leaf has none.
    height: u32,
    index: u32,
}

impl Search<'_> {
    pub fn distance(&mut self, point: &Vec3) -> f64 {
        dispatch!(simd::level(), _simd => self.squared_distance(point)).sqrt()
    }

    #[inline(always)]
    fn squared_distance(&mut self, point: &Vec3) -> f64 {
        let BoxTree { leaves, levels } = self.tree;
        let mut least = f64::INFINITY;
        self.waiting.push(Waiting { squared_distance: 0.0, height: levels.len() as u32, index: 0 });
        while let Some(Waiting { squared_distance: to_box, height, index }) = self.waiting.pop() {
            if to_box >= least {
                continue;
            }
            let Some(height) = height.checked_sub(1) else {
                least = lesser(squared_distance(&leaves[index as usize], point), least);
                continue;
            };
            let mut distances = levels[height as usize][index as usize].squared_distances(point);
            let inner = |lane: usize, squared_distance: f64| Waiting {
                squared_distance,
                height,
                index: index * LANES as u32 + lane as u32,
            };
            // The nearest box goes last, so that it is searched first.
            let to_nearest = distances.into_iter().fold(f64::INFINITY, lesser);
            let nearest =
                lanes_where(&distances, |it| it == to_nearest).trailing_zeros() as usize % LANES;
            distances[nearest] = f64::INFINITY;
            let mut others = lanes_where(&distances, |it| it < least);
            while others != 0 {
                let lane = others.trailing_zeros() as usize;
                others &= others - 1;
                self.waiting.push(inner(lane, distances[lane]));
            }
            self.waiting.push(inner(nearest, to_nearest));
        }
        least
    }
}

/// Returns a bit for each lane whose value passes a test.
#[inline(always)]
fn lanes_where(values: &[f64; LANES], test: impl Fn(f64) -> bool) -> u32 {
    (0..LANES).fold(0, |bits, lane| bits | u32::from(test(values[lane])) << lane)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{position, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_tree_finds_what_trying_every_shape_does(
            shapes in prop::collection::vec((position(9.0), position(1.0), position(1.0), 0..4), 1..600),
            points in prop::collection::vec(position(12.0), 8),
        ) {
            let triangle = |(a, b, c, kind): &(Vec3, Vec3, Vec3, i32)| match kind {
                0 => [*a; 3],
                1 => [*a, a + b * 9.0, a + b * 9.0],
                _ => [*a, a + b, a + c],
            };
            let triangles = Vec::from_iter(shapes.iter().map(triangle));
            let index = SpatialIndex { tree: BoxTree::of(triangles.clone()) };
            for point in points {
                let each = triangles.iter().map(|corners| nearest_on(*corners, &point).0);
                let expected = each.fold(f64::INFINITY, f64::min).sqrt();
                prop_assert!((index.search().distance(&point) - expected).abs() < 1e-9);
            }
            prop_assert_eq!(index.search().distance(&triangles[0][2]), 0.0);
        }
    }
}
