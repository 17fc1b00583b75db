//! Finding which loops in a plane lie inside which.

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, Envelope, RTree};
use std::cell::OnceCell;

/// The number of a loop's corners that must be inside another.
const CORNERS_TRIED: usize = 8;
/// A loop with fewer sides is walked sooner than it could be indexed.
const FEWEST_INDEXED_SIDES: usize = 64;

pub type Place = [f64; 2];

/// A loop in the plane's own two coordinates.
pub struct Flat {
    pub points: Vec<Place>,
    pub area: f64,
    bounds: AABB<Place>,
    indexed_sides: OnceCell<RTree<Line<Place>>>,
}

impl Flat {
    pub fn new(points: impl Iterator<Item = Place>) -> Self {
        let points: Vec<Place> = points.collect();
        let swept = |Line { from, to }: Line<Place>| from[0] * to[1] - from[1] * to[0];
        let area = sides(&points).map(swept).sum::<f64>().abs() / 2.0;
        Self { bounds: AABB::from_points(&points), points, area, indexed_sides: OnceCell::new() }
    }

    /// Returns whether `other` lies wholly inside this loop. Loops that only overlap are two
    /// solids, and neither is a hole in the other.
    fn encloses(&self, other: &Self) -> bool {
        let mut tried = other.points.iter().step_by(other.points.len().div_ceil(CORNERS_TRIED));
        self.bounds.contains_envelope(&other.bounds) && tried.all(|point| self.holds(*point))
    }

    /// Returns whether a ray to the right of the point crosses an odd number of sides.
    pub fn holds(&self, [x, y]: Place) -> bool {
        let is_crossed = |Line { from, to }: &Line<Place>| {
            (from[1] > y) != (to[1] > y)
                && from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1]) > x
        };
        let crossed = if self.points.len() < FEWEST_INDEXED_SIDES {
            sides(&self.points).filter(is_crossed).count()
        } else {
            let index = || RTree::bulk_load(sides(&self.points).collect());
            let ray = AABB::from_corners([x, y], [self.bounds.upper()[0], y]);
            let near = self.indexed_sides.get_or_init(index).locate_in_envelope_intersecting(ray);
            near.filter(|side| is_crossed(side)).count()
        };
        crossed % 2 == 1
    }
}

fn sides(points: &[Place]) -> impl Iterator<Item = Line<Place>> {
    points.iter().zip(points.iter().cycle().skip(1)).map(|(from, to)| Line::new(*from, *to))
}

/// The boxes of some loops.
pub struct Boxes(RTree<GeomWithData<Rectangle<Place>, usize>>);

impl Boxes {
    pub fn of(flats: &[&Flat]) -> Self {
        let boxed = |(place, flat): (usize, &&Flat)| {
            GeomWithData::new(Rectangle::from_aabb(flat.bounds), place)
        };
        Self(RTree::bulk_load(flats.iter().enumerate().map(boxed).collect()))
    }

    /// Returns the places of the loops whose boxes hold a point.
    pub fn around(&self, point: Place) -> impl Iterator<Item = usize> {
        self.0.locate_in_envelope_intersecting(AABB::from_point(point)).map(|found| found.data)
    }
}

/// Returns, for each loop, the place of the smallest loop around it. The loops must be in falling
/// order of area.
pub fn innermost_around(flats: &[&Flat]) -> Vec<Option<usize>> {
    if flats.len() < 2 {
        return vec![None; flats.len()];
    }
    let boxes = Boxes::of(flats);
    let mut larger = Vec::new();
    let innermost = |(place, flat): (usize, &&Flat)| {
        larger.clear();
        larger.extend(boxes.around(flat.points[0]).filter(|other| *other < place));
        larger.sort_unstable();
        larger.iter().copied().rfind(|other| flats[*other].encloses(flat))
    };
    flats.iter().enumerate().map(innermost).collect()
}
