//! A smooth flight through timed waypoints.

use super::{Orientation, Pose};
use crate::space::Vec3;

/// The number of places at which a leg's line of sight is checked.
const SIGHT_CHECKS: u32 = 32;
/// The least that the level part of a line of sight may be, as a share of its length at the leg's
/// ends.
const LEAST_LEVEL_SIGHT: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    pub seconds: f64,
    pub eye: Vec3,
    pub target: Vec3,
}

/// Returns the pose at `seconds`. `waypoints` is not empty, and is in order of time. The tour rests
/// at its ends, unless it finishes where it began: then it repeats without a pause.
pub fn tour_pose(waypoints: &[Waypoint], seconds: f64, orientation: &Orientation) -> Pose {
    let pose_of = |stop: &Waypoint| Pose::looking(stop.eye, stop.target, orientation);
    let first = &waypoints[0];
    let last = &waypoints[waypoints.len() - 1];
    let tour = Tour { waypoints, repeats: Waypoint::repeats(waypoints) };
    let seconds = match seconds - first.seconds {
        since if tour.repeats && since > 0.0 => {
            first.seconds + since % (last.seconds - first.seconds)
        }
        _ => seconds,
    };
    let next = waypoints.partition_point(|stop| stop.seconds <= seconds);
    if next == 0 || next == waypoints.len() {
        return pose_of(if next == 0 { first } else { last });
    }
    let from = pose_of(&waypoints[next - 1]);
    let to = pose_of(&waypoints[next]);
    let share = (seconds - waypoints[next - 1].seconds) / tour.span(next);
    let eye = tour.spline(next, share, |stop| stop.eye);
    let eased = share * share * (3.0 - 2.0 * share);
    // Following the target keeps it in sight and the horizon level. That is undefined where the
    // line of sight shrinks to nothing or crosses the pole, so such a leg turns about one axis.
    let follows = (0..=SIGHT_CHECKS).all(|step| {
        let sight = tour
            .spline(next, f64::from(step) / f64::from(SIGHT_CHECKS), |stop| stop.target - stop.eye);
        sight.cross(&orientation.up).norm() > LEAST_LEVEL_SIGHT * from.distance.min(to.distance)
    });
    if follows {
        return Pose::looking(eye, tour.spline(next, share, |stop| stop.target), orientation);
    }
    let distance = from.distance + (to.distance - from.distance) * eased;
    Pose::placed(from.turned_towards(&to, eased), eye, distance)
}

impl Waypoint {
    pub fn repeats(waypoints: &[Self]) -> bool {
        matches!(waypoints, [first, _, .., last] if first.eye == last.eye && first.target == last.target)
    }
}

struct Tour<'a> {
    waypoints: &'a [Waypoint],
    repeats: bool,
}

impl Tour<'_> {
    /// Returns the length in seconds of the leg that ends at waypoint `end`.
    fn span(&self, end: usize) -> f64 {
        self.waypoints[end].seconds - self.waypoints[end - 1].seconds
    }

    /// Returns a point of a cubic Hermite curve with Catmull-Rom velocities, on the leg that ends
    /// at `end`.
    fn spline(&self, end: usize, share: f64, value: impl Fn(&Waypoint) -> Vec3) -> Vec3 {
        let last = self.waypoints.len() - 1;
        let at = |index: usize| value(&self.waypoints[index]);
        let velocity = |index: usize| match index {
            inner if inner > 0 && inner < last => {
                (at(inner + 1) - at(inner - 1)) / (self.span(inner) + self.span(inner + 1))
            }
            _ if self.repeats => (at(1) - at(last - 1)) / (self.span(1) + self.span(last)),
            _ => Vec3::zeros(),
        };
        let s = share;
        let rest = 1.0 - share;
        at(end - 1)
            + (at(end) - at(end - 1)) * (s * s * (3.0 - 2.0 * s))
            + (velocity(end - 1) * rest - velocity(end) * s) * (s * rest * self.span(end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::camera::Handedness;

    #[test]
    fn a_tour_is_on_time_and_never_jumps_even_overhead_or_turning_about() {
        let stop = |seconds, eye: [f64; 3], target: [f64; 3]| Waypoint {
            seconds,
            eye: eye.into(),
            target: target.into(),
        };
        let waypoints = [
            stop(0.0, [0.0, 1.0, 8.0], [0.0; 3]),
            stop(2.0, [8.0, 2.0, 0.0], [0.0; 3]),
            stop(5.0, [0.0, 9.0, 0.0], [0.0; 3]),
            stop(7.0, [0.0, 1.0, 0.0], [0.0, 1.0, 5.0]),
            stop(9.0, [0.0, 1.0, 0.0], [0.0, 1.0, -5.0]),
        ];
        let orientation = Orientation { handedness: Handedness::Right, up: Vec3::y() };
        let at = |seconds| tour_pose(&waypoints, seconds, &orientation);
        for stop in &waypoints {
            assert!((at(stop.seconds).eye() - stop.eye).norm() < 1e-9);
            assert!((at(stop.seconds).pivot() - stop.target).norm() < 1e-9);
        }
        for step in 0..1000 {
            let before = at(f64::from(step) / 100.0);
            let after = at(f64::from(step + 1) / 100.0);
            assert!((after.eye() - before.eye()).norm() < 0.1);
            assert!((after.matrix - before.matrix).norm() < 0.05, "a jump at step {step}");
        }
    }
}
