//! Telling a scan of a room, which from outside is only the back of its ceiling.

use crate::space::{Bounds, Vec3};

const FEWEST_POINTS: usize = 2000;
/// The least height of a room. It holds in metres, and so in any smaller unit. A model that has
/// been scaled to a unit box is no room.
const LEAST_HEIGHT: f64 = 2.0;
/// This share of the points at the top and at the bottom may be strays, such as reflections.
const STRAY_SHARE: f64 = 0.01;
/// The floor and the ceiling are each within this share of the height from its ends.
const SLAB_SHARE: f64 = 0.12;
/// The floor and the ceiling each have at least this many times the points of an average layer
/// between them.
const SLAB_DENSITY: f64 = 1.25;
/// Half of the ceiling's points are within this share of the height of one another. A dome's are not.
const CEILING_FLATNESS: f64 = 0.035;
/// At least this share of the points is on the walls and the furniture.
const LEAST_BETWEEN: f64 = 0.1;
/// The walls are where all but this share of the ceiling's points end.
const BEYOND_WALLS: f64 = 0.02;
/// A room is at least this many times as long as it is tall, which a crate is not.
const LEAST_LENGTH: f64 = 1.25;
/// A room is at least this many times as wide as it is tall, which a van is not.
const LEAST_WIDTH: f64 = 1.05;
/// The number of squares each way on the plan where floor and ceiling are compared.
const PLAN_SQUARES: usize = 8;
/// The share of the plan's squares that both floor and ceiling must cover.
const LEAST_COVERED: f64 = 0.4;
/// The cut is this share of the height below the ceiling: under its lamps, and through the doors.
const CUT_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    /// The axis that is up.
    pub axis: usize,
    pub height: f64,
    /// The coordinate on the up axis above which the ceiling is cut away.
    pub cut: f64,
}

impl Room {
    pub(super) fn find(sample: &[Vec3], axis: usize) -> Option<Self> {
        if sample.len() < FEWEST_POINTS {
            return None;
        }
        let with_z_up = |point: &Vec3| Vec3::from_fn(|place, _| point[(axis + 1 + place) % 3]);
        let mut points: Vec<Vec3> = sample.iter().map(with_z_up).collect();
        points.sort_unstable_by(|a, b| a.z.total_cmp(&b.z));
        let strays = (points.len() as f64 * STRAY_SHARE) as usize;
        let points = &points[strays..points.len() - strays];
        let top = points[points.len() - 1].z;
        let height = top - points[0].z;
        is_room(points, height).then_some(Self { axis, height, cut: top - height * CUT_SHARE })
    }

    pub fn up(&self) -> Vec3 {
        Vec3::ith(self.axis, 1.0)
    }
}

/// Returns whether `points`, which are in order of z, have a room's shape.
fn is_room(points: &[Vec3], height: f64) -> bool {
    if height < LEAST_HEIGHT {
        return false;
    }
    let below = |share: f64| points.partition_point(|point| point.z < points[0].z + height * share);
    let floor = &points[..below(SLAB_SHARE)];
    let ceiling = &points[below(1.0 - SLAB_SHARE)..];
    let between = (points.len() - floor.len() - ceiling.len()) as f64;
    let layer = between * SLAB_SHARE / (1.0 - 2.0 * SLAB_SHARE);
    let has_slabs = floor.len().min(ceiling.len()) as f64 >= SLAB_DENSITY * layer;
    if !has_slabs || between < LEAST_BETWEEN * points.len() as f64 {
        return false;
    }
    let mut halves = ceiling.windows(ceiling.len() / 2);
    let is_flat =
        halves.any(|half| half[half.len() - 1].z - half[0].z <= height * CEILING_FLATNESS);
    let walls = walls_around(ceiling);
    let size = walls.size().xy();
    let is_roomy = size.max() >= LEAST_LENGTH * height && size.min() >= LEAST_WIDTH * height;
    is_flat && is_roomy && is_covered(&walls, floor, ceiling)
}

fn walls_around(ceiling: &[Vec3]) -> Bounds {
    let skipped = (ceiling.len() as f64 * BEYOND_WALLS) as usize;
    let mut walls = Bounds::default();
    for axis in 0..3 {
        let mut values: Vec<f64> = ceiling.iter().map(|point| point[axis]).collect();
        values.sort_unstable_by(f64::total_cmp);
        walls.min[axis] = values[skipped];
        walls.max[axis] = values[values.len() - 1 - skipped];
    }
    walls
}

/// Returns whether the ceiling lies over the floor.
fn is_covered(walls: &Bounds, floor: &[Vec3], ceiling: &[Vec3]) -> bool {
    let plan_of = |points: &[Vec3]| {
        let mut plan = [[false; PLAN_SQUARES]; PLAN_SQUARES];
        for point in points {
            let place =
                (point - walls.min).xy().component_div(&walls.size().xy()) * PLAN_SQUARES as f64;
            if place.min() >= 0.0 && place.max() < PLAN_SQUARES as f64 {
                plan[place.y as usize][place.x as usize] = true;
            }
        }
        plan
    };
    let below = plan_of(floor);
    let above = plan_of(ceiling);
    let squares = below.as_flattened().iter().zip(above.as_flattened());
    let covered = squares.filter(|(below, above)| **below && **above).count();
    covered as f64 >= LEAST_COVERED * (PLAN_SQUARES * PLAN_SQUARES) as f64
}
