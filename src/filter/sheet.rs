//! A sheet of triangles over a cloud as it is seen from above, for contour lines to be drawn on.

use crate::scene::{Part, PointSet, Quantity};
use crate::space::{Bounds, Mat3, Vec3, perpendicular};

/// The sheet has a vertex for about this many points, so that few have none.
const POINTS_A_VERTEX: f64 = 12.0;
/// The most vertices in a sheet. A finer one would show the scan's noise.
const MOST_VERTICES: f64 = 40_000.0;

/// Each vertex is the mean of the points in one square, in world space.
pub struct Sheet {
    pub positions: Vec<Vec3>,
    /// The mean value at each vertex, which is NaN where there are no points.
    pub values: Vec<f64>,
    pub triangles: Vec<[u32; 3]>,
}

impl Sheet {
    /// Returns `None` unless the clouds cover some area.
    pub fn over(clouds: &[&Part], quantity: &Quantity, up: &Vec3) -> Option<Self> {
        let up = up.normalize();
        let across = perpendicular(&up).normalize();
        let to_map = Mat3::from_columns(&[across, up.cross(&across), up]).transpose();
        let corners = clouds.iter().flat_map(|part| Vec::from_iter(part.bounds().corners()));
        let bounds: Bounds = corners.map(|corner| to_map * corner).collect();
        let point_sets = || clouds.iter().map(|part| (part, part.geometry.point_sets()));
        let count: usize =
            point_sets().flat_map(|(_, sets)| sets).map(|it| PointSet::len(&it)).sum();
        let vertices = (count as f64 / POINTS_A_VERTEX).min(MOST_VERTICES);
        let size = bounds.size().xy();
        let side = (size.product() / vertices).sqrt().max(size.max() / vertices);
        if count == 0 || !side.is_normal() {
            return None;
        }

        let [columns, rows] = [size.x, size.y].map(|length| (length / side) as usize + 1);
        let mut sums = vec![(Vec3::zeros(), 0.0, 0.0); columns * rows];
        for (part, sets) in point_sets() {
            for points in sets {
                let sampler = quantity.sampler(&part.to_world, points.fields(), None);
                for row in 0..points.len() {
                    let value = sampler.value(row, 0, || points.position(row));
                    let position = *part.to_world.apply(points.position(row));
                    let square = (to_map * position - bounds.min) / side;
                    let square = (square.y as usize).min(rows - 1) * columns
                        + (square.x as usize).min(columns - 1);
                    if value.is_finite() {
                        let (positions, values, count) = sums[square];
                        sums[square] = (positions + position, values + value, count + 1.0);
                    }
                }
            }
        }
        let mut triangles = Vec::new();
        for row in 1..rows {
            for here in row * columns + 1..(row + 1) * columns {
                let [here, below] = [here, here - columns].map(|vertex| vertex as u32);
                triangles.extend([[below - 1, below, here], [below - 1, here, here - 1]]);
            }
        }
        let means =
            sums.iter().map(|(positions, values, count)| (positions / *count, values / count));
        let (positions, values) = means.unzip();
        Some(Self { positions, values, triangles })
    }
}
