//! The nearest neighbours among a cluster's few thousand points.
//!
//! The points are sorted along their longest side, and a search goes outwards until that coordinate
//! alone is too far. At this size that is several times as fast as an R-tree.

use nalgebra::Vector3;

/// Distances are worked out for this many points at a time, which the compiler vectorises.
const BATCH: usize = 16;

/// A neighbour's squared distance and then its place, packed so that the nearer neighbour is the
/// lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Neighbour(u64);

impl Neighbour {
    fn new(squared_distance: f32, place: usize) -> Self {
        Self(u64::from(squared_distance.to_bits()) << u32::BITS | place as u64)
    }

    fn squared_distance(self) -> f32 {
        f32::from_bits((self.0 >> u32::BITS) as u32)
    }

    pub fn distance(self) -> f32 {
        self.squared_distance().sqrt()
    }

    pub fn place(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Distinct points, each at a place in their order along one axis.
pub struct Sweep {
    coordinates: [Vec<f32>; 3],
    axis: usize,
    /// The place of each point that the sweep was made from. Points that coincide share one place.
    pub places: Vec<usize>,
}

impl Sweep {
    /// Sorts the points, which must be finite, along their longest side.
    pub fn new(points: &[Vector3<f32>]) -> Self {
        let low = points.iter().fold(Vector3::repeat(f32::MAX), |low, point| low.inf(point));
        let high = points.iter().fold(Vector3::repeat(f32::MIN), |high, point| high.sup(point));
        let axis = (high - low).imax();
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_unstable_by(|a, b| {
            let along = |axis: usize| points[*a][axis % 3].total_cmp(&points[*b][axis % 3]);
            along(axis).then_with(|| along(axis + 1)).then_with(|| along(axis + 2))
        });
        let mut sweep =
            Self { coordinates: Default::default(), axis, places: vec![0; points.len()] };
        for same in order.chunk_by(|a, b| points[*a] == points[*b]) {
            for index in same {
                sweep.places[*index] = sweep.len();
            }
            for (list, coordinate) in sweep.coordinates.iter_mut().zip(&points[same[0]]) {
                list.push(*coordinate);
            }
        }
        sweep
    }

    pub fn len(&self) -> usize {
        self.coordinates[0].len()
    }

    #[inline]
    pub fn point(&self, place: usize) -> Vector3<f32> {
        Vector3::from_fn(|axis, _| self.coordinates[axis][place])
    }

    /// Returns a point's `COUNT` nearest neighbours in order, beginning with the point itself. The
    /// sweep must have that many points.
    pub fn nearest<const COUNT: usize>(&self, place: usize) -> [Neighbour; COUNT] {
        let along = &self.coordinates[self.axis];
        let centre = self.point(place);
        let mut nearest = [Neighbour::new(f32::INFINITY, 0); COUNT];
        let mut seen = place..place;
        loop {
            let apart = |other: Option<&f32>| {
                other.map_or(f32::INFINITY, |other| (other - along[place]).powi(2))
            };
            let before = apart(along[..seen.start].last());
            let after = apart(along.get(seen.end));
            if before.min(after) >= nearest[COUNT - 1].squared_distance() {
                return nearest;
            }
            let batch = if before < after {
                seen.start.saturating_sub(BATCH)..seen.start
            } else {
                seen.end..along.len().min(seen.end + BATCH)
            };
            seen = seen.start.min(batch.start)..seen.end.max(batch.end);
            let mut squared_distances = [0.0; BATCH];
            for (list, own) in self.coordinates.iter().zip(&centre) {
                for (sum, other) in squared_distances.iter_mut().zip(&list[batch.clone()]) {
                    *sum += (other - own).powi(2);
                }
            }
            for (other, squared_distance) in batch.zip(squared_distances) {
                if squared_distance < nearest[COUNT - 1].squared_distance() {
                    insert(&mut nearest, Neighbour::new(squared_distance, other));
                }
            }
        }
    }
}

/// Inserts a neighbour into a sorted list, and drops the list's last. It has no branches to
/// mispredict.
#[inline]
fn insert<const COUNT: usize>(nearest: &mut [Neighbour; COUNT], mut new: Neighbour) {
    for kept in nearest {
        (*kept, new) = (new.min(*kept), new.max(*kept));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded())]
        #[test]
        fn the_nearest_are_those_that_brute_force_finds(
            points in prop::collection::vec([0..9u8, 0..30, 0..4], 40..200),
        ) {
            let as_vector = |point: &[u8; 3]| Vector3::from(point.map(f32::from));
            let sweep = Sweep::new(&points.iter().map(as_vector).collect::<Vec<_>>());
            let distinct: std::collections::BTreeSet<&[u8; 3]> = points.iter().collect();
            for (point, place) in points.iter().zip(&sweep.places) {
                let distance = |other: &&[u8; 3]| (as_vector(other) - as_vector(point)).norm();
                let mut expected: Vec<f32> = distinct.iter().map(distance).collect();
                expected.sort_by(f32::total_cmp);
                prop_assert_eq!(&sweep.nearest::<7>(*place).map(Neighbour::distance), &expected[..7]);
            }
        }
    }
}
