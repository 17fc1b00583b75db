//! Movements. Each moves the points in camera space, opposite to the camera.

use super::Pose;
use crate::space::{MAX_COORDINATE, Vec3, rotation};

/// The greatest distance to the pivot. It is far enough to see the largest scene as a speck, and
/// well within the range of `f32`.
const FARTHEST_PIVOT: f64 = MAX_COORDINATE * 1e3;

#[derive(Clone, Debug, PartialEq)]
pub enum Movement {
    Translate(Vec3),
    /// A rotation about the eye. The axis is a unit vector in camera space.
    Turn {
        axis: Vec3,
        degrees: f64,
    },
    /// A rotation about the pivot.
    Orbit {
        axis: Vec3,
        degrees: f64,
    },
    /// A factor that multiplies the distance to the pivot.
    Zoom(f64),
    /// A jump, such as to a standard view.
    Place(Box<Pose>),
}

impl Movement {
    pub fn apply(&self, pose: &mut Pose) {
        match self {
            Self::Translate(by) => pose.translate(by),
            Self::Turn { axis, degrees } => pose.rotate(&rotation(axis, *degrees)),
            Self::Orbit { axis, degrees } => {
                pose.offset.z -= pose.distance;
                pose.rotate(&rotation(axis, *degrees));
                pose.offset.z += pose.distance;
            }
            Self::Zoom(factor) => {
                let distance = (pose.distance * factor).min(FARTHEST_PIVOT).max(pose.floor);
                pose.translate(&Vec3::new(0.0, 0.0, distance - pose.distance));
            }
            Self::Place(place) => *pose = **place,
        }
    }

    /// Circles to the right by `degrees` about the world's `up`, so the horizon stays as it is.
    pub fn circle(pose: &Pose, up: &Vec3, degrees: f64) -> Self {
        Self::Orbit { axis: (pose.matrix * up).normalize(), degrees }
    }

    /// Climbs over the pivot by `degrees`, and stops at the pole instead of turning upside down.
    pub fn climb(pose: &Pose, up: &Vec3, degrees: f64) -> Self {
        let up = pose.matrix * up;
        let axis = Vec3::new(up.y, -up.x, 0.0).try_normalize(1e-6).unwrap_or_else(Vec3::x);
        let elevation = (-up.z).atan2(up.xy().norm()).to_degrees();
        Self::Orbit { axis, degrees: elevation - (elevation + degrees).clamp(-90.0, 90.0) }
    }

    /// Rolls until the world's `up` points up the screen.
    pub fn level(pose: &Pose, up: &Vec3) -> Self {
        let up = pose.matrix * up;
        let degrees = if up.xy().norm() < 1e-9 { 0.0 } else { up.x.atan2(up.y).to_degrees() };
        Self::Turn { axis: Vec3::z(), degrees }
    }

    /// Returns the orbit for a drag between two screen positions, which are in ball radii from the
    /// pivot, with y up.
    pub fn trackball(from: [f64; 2], to: [f64; 2], speed: f64) -> Option<Self> {
        let from = on_ball(from);
        let to = on_ball(to);
        let cross = from.cross(&to);
        let degrees = cross.norm().atan2(from.dot(&to)).to_degrees() * speed;
        Some(Self::Orbit { axis: cross.try_normalize(1e-12)?, degrees })
    }
}

/// Returns the point under a position, on the side of the ball that faces the eye. Past 45° the
/// ball gives way to a hyperbolic sheet, so that a drag across the rim has no jump.
fn on_ball([x, y]: [f64; 2]) -> Vec3 {
    let squared = x * x + y * y;
    let height = if squared <= 0.5 { (1.0 - squared).sqrt() } else { 0.5 / squared.sqrt() };
    Vec3::new(x, y, -height).normalize()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::camera::{Handedness, Orientation};
    use crate::space::Point;

    fn start(handedness: Handedness) -> Pose {
        let orientation = Orientation { handedness, up: Vec3::y() };
        Pose::looking(Vec3::new(3.0, 2.0, 5.0), Vec3::new(1.0, 0.0, 1.0), &orientation)
    }

    #[test]
    fn the_ball_follows_the_pointer_and_keeps_its_pivot() {
        let before = start(Handedness::Right);
        let centre = Vec3::new(0.0, 0.0, before.distance);
        let grabbed = before.camera_to_world(Point::new(centre + Vec3::new(0.0, 0.6, -0.8)));
        let mut after = before;
        Movement::trackball([0.0, 0.6], [0.6, 0.0], 1.0).unwrap().apply(&mut after);
        let moved = after.world_to_camera().affine().apply(&grabbed) - centre;
        assert!((moved - Vec3::new(0.6, 0.0, -0.8)).norm() < 1e-12);
        assert!((after.pivot() - before.pivot()).norm() < 1e-12);
    }

    #[test]
    fn circling_goes_right_and_climbing_stops_overhead_in_either_hand() {
        for handedness in [Handedness::Right, Handedness::Left] {
            let before = start(handedness);
            let mut pose = before;
            Movement::circle(&pose, &Vec3::y(), 20.0).apply(&mut pose);
            assert!(before.world_to_camera().affine().apply(&pose.eye()).x > 0.0);
            assert!((pose.eye().y - 2.0).abs() < 1e-12);
            for _ in 0..9 {
                Movement::climb(&pose, &Vec3::y(), 20.0).apply(&mut pose);
                assert!(pose.matrix[(0, 1)].abs() < 1e-9, "the horizon stays level");
            }
            assert!((pose.forward() + Vec3::y()).norm() < 1e-9);
        }
    }

    #[test]
    fn flying_through_the_pivot_pushes_it_ahead() {
        let mut pose = start(Handedness::Right);
        Movement::Translate(Vec3::new(0.0, 0.0, -100.0)).apply(&mut pose);
        assert!(pose.distance > 0.0 && pose.distance < 0.01);
    }
}
