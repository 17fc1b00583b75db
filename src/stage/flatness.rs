//! Whether a model is flat, or is a single cell thick, as a solver makes a case in two dimensions.

use super::content::Content;
use crate::scene::{Geometry, PlacedDataset};
use crate::space::{Bounds, Point, Vec3};

/// A model is flat if it is no thicker than this share of its longest side.
const FLAT_SHARE: f64 = 1e-6;
/// A slanted plane's coordinates are rounded, and so it may be this much thicker.
const SLANTED_SHARE: f64 = 1e-5;
/// This many cells of each data set are enough to find one that does not reach across.
const SAMPLED_CELLS: usize = 200;
/// A solid of fewer cells is a block, whose thickness is worth seeing.
const FEWEST_CELLS: u64 = 16;

impl Content {
    /// Returns the one axis along which the model has no thickness, or that of one cell.
    pub fn thin_axis(&self) -> Option<usize> {
        let size = self.bulk_bounds().size();
        only_axis(|axis| size[axis] <= size.max() * FLAT_SHARE).or_else(|| self.axis_of_one_cell())
    }

    /// Returns the unit normal of a model that is flat or one cell thick, in the file's own numbers.
    pub fn flat_normal(&self) -> Option<Vec3> {
        self.thin_axis().map(|axis| Vec3::ith(axis, 1.0)).or_else(|| self.slanted_normal())
    }

    fn axis_of_one_cell(&self) -> Option<usize> {
        let parts = self.stated_parts();
        if !parts.has_solids() {
            return self.source()?.axis_of_one_cell();
        }
        let middle = parts.without_marks().bounds.centre();
        let mut spans = [parts.cells() >= FEWEST_CELLS; 3];
        let mut nodes = Vec::new();
        for PlacedDataset { dataset, to_world, .. } in &parts.datasets {
            let count = dataset.cells.len();
            for index in (0..count).step_by((count / SAMPLED_CELLS) | 1) {
                nodes.clear();
                dataset.cells.with_cell(index, |cell| {
                    if cell.shape.is_solid() {
                        cell.distinct_nodes(&mut nodes);
                    }
                });
                let in_world =
                    |node: &u32| *to_world.apply(Point::new(dataset.nodes.position(*node)));
                let Bounds { min, max } = nodes.iter().map(in_world).collect();
                for axis in (0..3).filter(|_| !nodes.is_empty()) {
                    spans[axis] &= min[axis] < middle[axis] && middle[axis] < max[axis];
                }
            }
        }
        only_axis(|axis| spans[axis])
    }

    fn slanted_normal(&self) -> Option<Vec3> {
        let parts = self.stated_parts().without_marks();
        let normal = parts.list.iter().find_map(|part| {
            let Geometry::Mesh(mesh) = &part.geometry else { return None };
            let twice_area = |triangle: usize| {
                let [a, b, c] =
                    mesh.corners(triangle).map(|it| part.to_world.affine().linear * *it);
                (b - a).cross(&(c - a))
            };
            (0..mesh.faces.len()).map(twice_area).sum::<Vec3>().try_normalize(0.0)
        })?;
        let thickness = parts.reach(&normal) + parts.reach(&-normal);
        (thickness <= SLANTED_SHARE * parts.bounds.size().max())
            .then(|| normal * normal[normal.iamax()].signum())
    }
}

fn only_axis(is_thin: impl Fn(usize) -> bool) -> Option<usize> {
    let mut thin = (0..3).filter(|axis| is_thin(*axis));
    thin.next().filter(|_| thin.next().is_none())
}
