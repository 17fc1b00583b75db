//! Telling a map's coordinates from a model's.

use crate::space::Bounds;

/// Map coordinates are at least this large on both level axes.
const LEAST_MAP_COORDINATE: f64 = 1e4;
/// Map coordinates are at least this many times the size of the thing that they place.
const MAP_REMOTENESS: f64 = 10.0;

/// Returns whether x and y are eastings and northings, and z is a height.
pub fn is_on_a_map(bounds: &Bounds) -> bool {
    let centre = bounds.centre().abs();
    let least = centre.x.min(centre.y);
    least > LEAST_MAP_COORDINATE
        && least > MAP_REMOTENESS * bounds.size().x.max(bounds.size().y)
        && centre.z < LEAST_MAP_COORDINATE
}
