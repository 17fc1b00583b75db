//! A disc for each point of a cloud, which lies along its neighbours and reaches them, so that the
//! discs together make a closed surface.

use super::Positions;
use super::neighbours::{Neighbour, Sweep};
use crate::space::Vec3;
use nalgebra::{Matrix3, Vector3};
use std::sync::{Arc, Mutex, PoisonError};

/// A disc is fitted to this many points, its own among them.
const NEIGHBOURS: usize = 13;
/// The larger numbers of neighbours to try. A scanner's points may be so much closer along its
/// lines than across them that the nearest all lie on one line. Then a disc is fitted to the first
/// of these numbers that takes in another line.
const MORE_NEIGHBOURS: [usize; 2] = [26, 52];
/// A disc's radius, as a share of the distance to its farthest neighbour. Of a surface that is
/// sampled at random, exp(−12 × 0.75²) is then left bare, which is a thousandth.
const RADIUS_SHARE: f32 = 0.75;
/// The same share for a rough heap of points. Foliage has no surface to close, and full discs would
/// only swell it.
const ROUGH_RADIUS_SHARE: f32 = 0.36;
/// Neighbours are a rough heap once they are this thick for their width, in variance.
const ROUGH: f32 = 0.35;
/// A point is a stray if it reaches this many times as far as its nearest neighbours do.
const STRAY_REACH: f32 = 1.8;
/// Discs are fitted again if the axes' proportions have changed by this factor.
const RESCALING: f64 = 1.3;

/// One point's disc, in offsets that have been multiplied by [`Discs::scale`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Disc {
    /// The radius, which is zero for a stray point.
    pub radius: f32,
    normal: [i8; 3],
}

impl Disc {
    /// Returns the normal, which is about a unit long and may be on either side. It is zero where
    /// the neighbours lie along a line, or in a heap.
    #[inline]
    pub fn normal(&self) -> Vec3 {
        Vec3::from(self.normal.map(f64::from)) / f64::from(i8::MAX)
    }
}

#[derive(Debug)]
pub struct Discs {
    /// The factors that make a cluster's offsets true to the proportions that it is shown in.
    pub scale: Vec3,
    pub list: Vec<Disc>,
}

/// A cluster's discs, which are fitted when a frame first needs them.
#[derive(Debug, Default)]
pub struct LazyDiscs(Mutex<Option<Arc<Discs>>>);

impl LazyDiscs {
    /// Returns the discs, and fits them first if need be. `stretch` is the length that a unit along
    /// each axis is shown at.
    pub fn get(&self, positions: &Positions, stretch: &Vec3) -> Arc<Discs> {
        let size = positions.bounds().size().component_mul(stretch).max();
        // A cluster one unit across keeps squared distances within `f32`.
        let scale = stretch / size.max(f64::MIN_POSITIVE);
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|discs| {
            let change = scale.component_div(&discs.scale);
            change.max() > RESCALING * change.min()
        });
        kept.get_or_insert_with(|| Arc::new(Discs { scale, list: fit(positions, &scale) })).clone()
    }
}

fn fit(positions: &Positions, scale: &Vec3) -> Vec<Disc> {
    let first = positions.offset(0);
    let scaled = |index| (positions.offset(index) - first).component_mul(scale).cast::<f32>();
    let points: Vec<Vector3<f32>> = (0..positions.len()).map(scaled).collect();
    if !points.iter().all(|point| point.norm_squared().is_finite()) {
        return vec![Disc::default(); points.len()];
    }
    let sweep = Sweep::new(&points);
    if sweep.len() < NEIGHBOURS {
        return vec![Disc::default(); points.len()];
    }
    let neighbours: Vec<[Neighbour; NEIGHBOURS]> =
        (0..sweep.len()).map(|place| sweep.nearest(place)).collect();
    let reach = |place: usize| neighbours[place][NEIGHBOURS - 1].distance();
    let disc_at = |place: usize| {
        let others = &neighbours[place][1..];
        let their_reach = others.iter().map(|other| reach(other.place())).sum::<f32>();
        if reach(place) > STRAY_REACH * their_reach / others.len() as f32 {
            return Disc::default();
        }
        let nearest = Patch::of(&sweep, &neighbours[place]);
        let wider = || {
            Patch::across_lines::<{ MORE_NEIGHBOURS[0] }>(&sweep, place)
                .or_else(|| Patch::across_lines::<{ MORE_NEIGHBOURS[1] }>(&sweep, place))
        };
        nearest.spread.is_a_line().then(wider).flatten().unwrap_or(nearest).disc()
    };
    let discs: Vec<Disc> = (0..sweep.len()).map(disc_at).collect();
    sweep.places.iter().map(|place| discs[*place]).collect()
}

/// A point's neighbours.
struct Patch {
    spread: Spread,
    /// The distance to the farthest neighbour.
    reach: f32,
}

impl Patch {
    fn of<const COUNT: usize>(sweep: &Sweep, neighbours: &[Neighbour; COUNT]) -> Self {
        let points = neighbours.map(|neighbour| sweep.point(neighbour.place()));
        Self { spread: Spread::of(&points), reach: neighbours[COUNT - 1].distance() }
    }

    fn across_lines<const COUNT: usize>(sweep: &Sweep, place: usize) -> Option<Self> {
        let patch = (sweep.len() >= COUNT).then(|| Self::of(sweep, &sweep.nearest::<COUNT>(place)));
        patch.filter(|patch| patch.spread.is_a_sheet())
    }

    fn disc(&self) -> Disc {
        let [thickness, width, _] = self.spread.variances;
        if thickness > ROUGH * width || self.spread.is_a_line() {
            return Disc { radius: self.reach * ROUGH_RADIUS_SHARE, normal: [0; 3] };
        }
        let normal = self.spread.thinnest.map(|along| (along * f32::from(i8::MAX)).round() as i8);
        Disc { radius: self.reach * RADIUS_SHARE, normal: normal.into() }
    }
}

/// The principal components of a few points, which say how the points lie.
pub struct Spread {
    /// The variance along each component, from the least to the greatest.
    pub variances: [f32; 3],
    /// The unit direction of the least variance.
    thinnest: Vector3<f32>,
}

impl Spread {
    /// Points lie along a line if their variance across it is under this share of that along it.
    const LINE: f32 = 0.02;
    /// A number of iterations that is enough for any matrix of this size that converges at all.
    const MOST_ITERATIONS: usize = 30;

    pub fn of(points: &[Vector3<f32>]) -> Self {
        let mean = points.iter().sum::<Vector3<f32>>() / points.len() as f32;
        let from_mean = points.iter().map(|point| point - mean);
        let scatter: Matrix3<f32> = from_mean.map(|step| step * step.transpose()).sum();
        let Some(eigen) = scatter.try_symmetric_eigen(1e-4, Self::MOST_ITERATIONS) else {
            return Self { variances: [0.0; 3], thinnest: Vector3::zeros() };
        };
        let mut variances: [f32; 3] = eigen.eigenvalues.into();
        variances.sort_unstable_by(f32::total_cmp);
        Self { variances, thinnest: eigen.eigenvectors.column(eigen.eigenvalues.imin()).into() }
    }

    pub fn is_a_line(&self) -> bool {
        self.variances[1] <= Self::LINE * self.variances[2]
    }

    pub fn is_a_sheet(&self) -> bool {
        !self.is_a_line() && self.variances[0] <= ROUGH / 2.0 * self.variances[1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns a square grid with this spacing in the plane x = 0, and one point far off it.
    fn grid_and_a_stray(spacing: f64) -> Positions {
        Positions::new(401, |index| match index {
            400 => Vec3::new(15.0, 10.0, 10.0) * spacing,
            _ => Vec3::new(0.0, (index % 20) as f64, (index / 20) as f64) * spacing,
        })
    }

    #[test]
    fn discs_lie_in_their_surface_and_cover_it() {
        for spacing in [1e-12, 1.0, 1e20] {
            let discs = LazyDiscs::default().get(&grid_and_a_stray(spacing), &Vec3::repeat(1.0));
            let middle = discs.list[210];
            assert_eq!(middle.normal().abs(), Vec3::x());
            // The twelfth neighbour in a square grid is two steps away.
            let steps = f64::from(middle.radius) / discs.scale.x / spacing;
            assert!((steps - 1.5).abs() < 1e-3, "{steps}");
            assert_eq!(discs.list[400].radius, 0.0);
        }
    }
}
