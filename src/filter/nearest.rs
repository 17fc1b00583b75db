//! The distance from a point to the nearest place on some geometry.

use super::box_tree::{BoxTree, LANES, Lanes, Leaf, MOST_LEVELS, Triangle, dot};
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
    least_of(distances)
}

/// The values are paired off, so that few comparisons wait for another.
#[inline(always)]
fn least_of([a, b, c, d, e, f, g, h]: Lanes) -> f64 {
    lesser(lesser(lesser(a, e), lesser(c, g)), lesser(lesser(b, f), lesser(d, h)))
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

    pub(super) fn distance(&self, point: &Vec3) -> f64 {
        dispatch!(simd::level(), _simd => self.squared_distance(point)).sqrt()
    }

    /// Searches the nearest box of a node first, and goes up a level when none left there is near enough.
    #[inline(always)]
    fn squared_distance(&self, point: &Vec3) -> f64 {
        let BoxTree { leaves, levels } = &self.tree;
        // The squared distance to each box that is left to search, in the present node of each level.
        let mut waiting = [[0.0; LANES]; MOST_LEVELS];
        let mut least = f64::INFINITY;
        let mut level = levels.len() - 1;
        let mut node = 0;
        waiting[level] = levels[level][node].squared_distances(point);
        while level < levels.len() {
            let boxes = waiting[level];
            let to_nearest = least_of(boxes);
            if to_nearest >= least {
                level += 1;
                node /= LANES;
                continue;
            }
            let nearest = lanes_where(&boxes, |it| it == to_nearest).trailing_zeros() as usize;
            waiting[level] =
                std::array::from_fn(
                    |lane| if lane == nearest { f64::INFINITY } else { boxes[lane] },
                );
            let inner = node * LANES + nearest;
            if level == 0 {
                least = lesser(squared_distance(&leaves[inner], point), least);
            } else {
                level -= 1;
                node = inner;
                waiting[level] = levels[level][node].squared_distances(point);
            }
        }
        least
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

/// Returns a bit for each lane whose value passes a test.
#[inline(always)]
fn lanes_where(values: &Lanes, test: impl Fn(f64) -> bool) -> u32 {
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
                prop_assert!((index.distance(&point) - expected).abs() < 1e-9);
            }
            prop_assert_eq!(index.distance(&triangles[0][2]), 0.0);
        }
    }
}
