//! The nearest places on faces, lines and points to some positions along one line. A single pass
//! finds them all, so nothing has to be indexed.

use super::nearest::nearest_on;
use crate::scene::{Geometry, Part, PointSet};
use crate::space::{Bounds, Vec3};
use rayon::prelude::*;
use std::ops::Range;

const SHAPES_A_CHUNK: usize = 1 << 15;

/// A place on a leaf.
#[derive(Clone, Copy)]
pub struct Touch<'a> {
    pub part: &'a Part,
    pub points: PointSet<'a>,
    /// The index of the triangle, the segment or the point.
    pub shape: usize,
    /// The rows of the shape's corners, each with its weight.
    pub weights: [(u32, f64); 3],
    /// The position in world space.
    pub position: Vec3,
    squared_distance: f64,
}

/// Positions that lie in order along a line.
struct Targets<'a> {
    positions: &'a [Vec3],
    direction: Vec3,
    /// The distance of each from the first.
    alongs: Vec<f64>,
}

impl Targets<'_> {
    /// Returns the positions that may be within `radius` of a centre.
    #[inline]
    fn near(&self, centre: &Vec3, radius: f64) -> Range<usize> {
        let offset = centre - self.positions[0];
        let along = offset.dot(&self.direction);
        if (offset - self.direction * along).norm_squared() > radius * radius {
            return 0..0;
        }
        self.alongs.partition_point(|it| *it < along - radius)
            ..self.alongs.partition_point(|it| *it <= along + radius)
    }
}

/// Some of a leaf's shapes, and how near a position must be to touch them.
struct Chunk<'a> {
    part: &'a Part,
    points: PointSet<'a>,
    shapes: Range<usize>,
    reach: f64,
}

/// Returns the nearest place to each position, among parts that each have their own reach.
pub fn touches<'a>(
    parts: impl Iterator<Item = (&'a Part, f64)>,
    positions: &[Vec3],
) -> Vec<Option<Touch<'a>>> {
    let (Some(first), Some(last)) = (positions.first(), positions.last()) else {
        return Vec::new();
    };
    let direction = (last - first).try_normalize(0.0).unwrap_or_else(Vec3::x);
    let alongs = positions.iter().map(|position| (position - first).dot(&direction)).collect();
    let targets = Targets { positions, direction, alongs };
    let mut chunks = Vec::new();
    for (part, reach) in parts {
        let is_near = |bounds: Bounds| {
            let bounds = bounds.transformed(part.to_world.affine()).grown(reach);
            let near = targets.near(&bounds.centre(), bounds.radius());
            positions[near].iter().any(|position| bounds.holds(position))
        };
        for points in part.geometry.point_sets() {
            let (bounds, count) = match (points, &part.geometry) {
                (PointSet::Ends(lines), _) => (lines.bounds, lines.len()),
                (PointSet::Stored(own, _), Geometry::Mesh(mesh)) => {
                    (own.bounds(), mesh.faces.len())
                }
                (PointSet::Stored(own, _), _) => (own.bounds(), own.len()),
            };
            for start in (0..if is_near(bounds) { count } else { 0 }).step_by(SHAPES_A_CHUNK) {
                let shapes = start..count.min(start + SHAPES_A_CHUNK);
                chunks.push(Chunk { part, points, shapes, reach });
            }
        }
    }
    let found: Vec<_> = chunks.par_iter().map(|chunk| chunk.touches(&targets)).collect();
    let mut nearest: Vec<Option<Touch>> = vec![None; positions.len()];
    for (target, touch) in found.into_iter().flatten() {
        if nearest[target].is_none_or(|known| touch.squared_distance < known.squared_distance) {
            nearest[target] = Some(touch);
        }
    }
    nearest
}

/// Returns the nearest place to a position, if there is one within `reach`.
pub fn nearest_place<'a>(
    parts: impl Iterator<Item = &'a Part>,
    position: &Vec3,
    reach: f64,
) -> Option<Vec3> {
    Some(touches(parts.map(|part| (part, reach)), &[*position])[0]?.position)
}

impl<'a> Chunk<'a> {
    /// Returns each place that was the nearest so far to a target, with the index of that.
    fn touches(&self, targets: &Targets) -> Vec<(usize, Touch<'a>)> {
        let Self { part, points, reach, .. } = *self;
        let mut least = vec![reach * reach; targets.positions.len()];
        let mut found = Vec::new();
        let position = |row: u32| *part.to_world.apply(points.position(row as usize));
        for shape in self.shapes.clone() {
            let rows = match &part.geometry {
                Geometry::Mesh(mesh) => mesh.faces.triangles()[shape],
                Geometry::Lines(_) => [0, 1, 1].map(|end| 2 * shape as u32 + end),
                _ => [shape as u32; 3],
            };
            let corners @ [a, b, c] = rows.map(position);
            let size = (b - a).norm_squared().max((c - a).norm_squared()).sqrt();
            for target in targets.near(&a, size + reach) {
                let (squared_distance, shares) = nearest_on(corners, &targets.positions[target]);
                if squared_distance <= least[target] {
                    least[target] = squared_distance;
                    let weights = [0, 1, 2].map(|corner| (rows[corner], shares[corner]));
                    let position = a + (b - a) * shares[1] + (c - a) * shares[2];
                    let touch = Touch { part, points, shape, weights, position, squared_distance };
                    found.push((target, touch));
                }
            }
        }
        found
    }
}
