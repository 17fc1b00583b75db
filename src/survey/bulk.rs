//! The scene less its outliers.

use super::Stretch;
use super::spread::{Spread, Tolerance};
use crate::scene::{Geometry, Parts, PlacedCameras};
use crate::space::{Bounds, Vec3};

/// The fence keeps this share of their radius away from the cameras, whose marks are rounded.
const CAMERA_MARGIN: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub struct Bulk {
    /// The box outside which a point is an outlier.
    fence: Bounds,
    /// The tight box around the points that are no outliers.
    pub bounds: Bounds,
    pub outliers: u64,
}

impl Bulk {
    /// Finds the bulk, or returns `None` if leaving out the outliers would gain too little. Sizes
    /// are judged as they would be shown, with `stretch`.
    pub(super) fn find(
        parts: &Parts,
        sample: &[Vec3],
        stretch: &Stretch,
        tolerance: Tolerance,
        keeps_meshes: bool,
    ) -> Option<Self> {
        let mut fence = fence_around(sample, stretch, tolerance)?;
        for part in parts.list.iter().filter(|_| keeps_meshes) {
            if let Geometry::Mesh(mesh) = &part.geometry {
                fence =
                    fence.union(mesh.positions.outer_bounds().transformed(part.to_world.affine()));
            }
        }
        let cameras: Bounds = parts.cameras.iter().flat_map(PlacedCameras::positions).collect();
        if !cameras.is_empty() {
            fence = fence.union(cameras.grown(cameras.radius() * CAMERA_MARGIN));
        }
        let size_of = |bounds: &Bounds| stretch.longest_side(&bounds.size());
        let is_worth_it = |rest: &Bounds| size_of(&parts.bounds) > tolerance.worth * size_of(rest);
        // The sample settles most scenes, without a visit to their points.
        if !is_worth_it(&sample.iter().filter(|point| fence.holds(point)).copied().collect()) {
            return None;
        }
        let bulk = Self::inside(fence, parts);
        (bulk.outliers > 0 && is_worth_it(&bulk.bounds)).then_some(bulk)
    }

    fn inside(fence: Bounds, parts: &Parts) -> Self {
        let mut bulk = Self { fence, bounds: Bounds::default(), outliers: 0 };
        for run in parts.runs() {
            if fence.encloses(&run.bounds()) {
                bulk.bounds = bulk.bounds.union(run.bounds());
                continue;
            }
            for point in run.points() {
                if fence.holds(&point) {
                    bulk.bounds.include(&point);
                } else {
                    bulk.outliers += 1;
                }
            }
        }
        bulk
    }

    /// Returns whether the outliers lie together, as a second thing does. Noise is scattered, and a
    /// number that stands for "no data" is the same in every row.
    pub(super) fn leaves_out_a_thing(&self, sample: &[Vec3], stretch: &Stretch) -> bool {
        /// A second thing is at most this many times the size of the first.
        const LARGEST_THING: f64 = 3.0;
        let outliers: Bounds = sample.iter().filter(|point| !self.holds(point)).copied().collect();
        let is_no_data = |axis: usize| {
            let is_in_range =
                (self.fence.min[axis]..=self.fence.max[axis]).contains(&outliers.min[axis]);
            outliers.size()[axis] == 0.0 && !is_in_range
        };
        let size = stretch.longest_side(&outliers.size());
        size < LARGEST_THING * stretch.longest_side(&self.bounds.size()) && !(0..3).any(is_no_data)
    }

    pub fn holds(&self, point: &Vec3) -> bool {
        self.fence.holds(point)
    }

    pub fn stretched(self, stretch: &Stretch) -> Self {
        Self {
            fence: stretch.shown_box(&self.fence),
            bounds: stretch.shown_box(&self.bounds),
            ..self
        }
    }

    /// Returns the greatest value of direction·P over the points of `parts` that are no outliers.
    pub fn reach(&self, parts: &Parts, direction: &Vec3) -> f64 {
        let mut greatest = f64::NEG_INFINITY;
        for run in parts.runs() {
            if run.bounds().reach(direction) > greatest {
                let kept = run.points().filter(|point| self.holds(point));
                greatest = kept.map(|point| point.dot(direction)).fold(greatest, f64::max);
            }
        }
        greatest
    }
}

fn fence_around(sample: &[Vec3], stretch: &Stretch, tolerance: Tolerance) -> Option<Bounds> {
    let spread_on =
        |axis: usize| Spread::new(sample.iter().map(|point| point[axis]).collect(), tolerance);
    let spreads = [0, 1, 2].map(spread_on);
    // All axes use one size, so that a mast on a wide plain is not far from it.
    let size = stretch.longest_side(&Vec3::from_fn(|axis, _| spreads[axis].core_size()));
    let sizes = stretch.stated_lengths(size);
    let fences = [0, 1, 2].map(|axis| spreads[axis].fence(sizes[axis]));
    (size > 0.0).then(|| Bounds {
        min: fences.map(|[low, _]| low).into(),
        max: fences.map(|[_, high]| high).into(),
    })
}
