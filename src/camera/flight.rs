//! The stored sequence of movements, folded into a pose as it grows.

use super::{Movement, Pose};

/// Undo folds again from the last checkpoint, so its cost does not grow with the flight.
const CHECKPOINT_EVERY: usize = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A fresh start from this pose, which forgets the past.
    Start(Box<Pose>),
    Move(Movement),
    /// More of the last gesture, such as a drag or a spin, which is undone as one.
    Continue(Movement),
    Undo,
    Redo,
}

#[derive(Clone, Debug)]
pub struct Flight {
    /// Each movement, and whether it continues the one before.
    movements: Vec<(Movement, bool)>,
    /// The number of movements that are in force. The rest wait for a redo.
    done: usize,
    /// The pose after 0, `CHECKPOINT_EVERY`, ... movements.
    checkpoints: Vec<Pose>,
    pose: Pose,
}

impl Flight {
    pub fn new(pose: Pose) -> Self {
        Self { movements: Vec::new(), done: 0, checkpoints: vec![pose], pose }
    }

    pub fn pose(&self) -> &Pose {
        &self.pose
    }

    pub fn apply(&mut self, event: &Event) {
        match event {
            Event::Start(pose) => *self = Self::new(**pose),
            Event::Move(movement) => self.push(movement, false),
            Event::Continue(movement) => self.push(movement, true),
            Event::Undo => {
                let gesture = self.movements[..self.done].iter().rposition(|(_, more)| !more);
                self.seek(gesture.unwrap_or(0));
            }
            Event::Redo => {
                let rest = self.movements.iter().skip(self.done + 1).take_while(|(_, more)| *more);
                self.seek((self.done + 1 + rest.count()).min(self.movements.len()));
            }
        }
    }

    fn push(&mut self, movement: &Movement, continues: bool) {
        self.movements.truncate(self.done);
        self.checkpoints.truncate(self.done / CHECKPOINT_EVERY + 1);
        movement.apply(&mut self.pose);
        self.movements.push((movement.clone(), continues));
        self.done += 1;
        if self.done.is_multiple_of(CHECKPOINT_EVERY) {
            self.checkpoints.push(self.pose);
        }
    }

    fn seek(&mut self, done: usize) {
        let checkpoint = done / CHECKPOINT_EVERY;
        self.pose = self.checkpoints[checkpoint];
        for (movement, _) in &self.movements[checkpoint * CHECKPOINT_EVERY..done] {
            movement.apply(&mut self.pose);
        }
        self.done = done;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::camera::{Handedness, Orientation};
    use crate::space::{Mat3, Vec3};
    use crate::testing::{direction, position, seeded};
    use nalgebra::{Rotation3, Unit};
    use proptest::prelude::*;

    fn start() -> Pose {
        let orientation = Orientation { handedness: Handedness::Right, up: Vec3::y() };
        Pose::looking(Vec3::new(1.0, 2.0, 9.0), Vec3::zeros(), &orientation)
    }

    fn turn(step: usize) -> Movement {
        Movement::Turn { axis: Vec3::ith(step % 3, 1.0), degrees: 1.0 + (step % 17) as f64 }
    }

    #[test]
    fn the_pose_is_orthonormal_after_a_million_events() {
        let mut flight = Flight::new(start());
        (0..1_000_000).for_each(|step| flight.apply(&Event::Move(turn(step))));
        let matrix = flight.pose().matrix;
        assert!((matrix * matrix.transpose() - Mat3::identity()).norm() < 1e-14);
        assert!((matrix.determinant() + 1.0).abs() < 1e-14);
        assert!((flight.pose().eye() - start().eye()).norm() < 1e-8);
    }

    #[test]
    fn undo_and_redo_take_a_whole_gesture_exactly() {
        let mut flight = Flight::new(start());
        (0..300).for_each(|step| flight.apply(&Event::Move(turn(step))));
        let before = *flight.pose();
        flight.apply(&Event::Move(turn(0)));
        (0..600).for_each(|step| flight.apply(&Event::Continue(turn(step))));
        let after = *flight.pose();
        flight.apply(&Event::Undo);
        assert_eq!(*flight.pose(), before);
        flight.apply(&Event::Redo);
        flight.apply(&Event::Redo);
        assert_eq!(*flight.pose(), after);
        (0..400).for_each(|_| flight.apply(&Event::Undo));
        assert_eq!(*flight.pose(), start());
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn the_fold_equals_the_events_one_by_one(
            steps in prop::collection::vec((position(3.0), direction(), -180.0..180.0), 0..40),
            world in position(10.0),
        ) {
            let mut flight = Flight::new(start());
            let mut expected = start().world_to_camera().affine().apply(&world);
            for (by, axis, degrees) in steps {
                flight.apply(&Event::Move(Movement::Translate(by)));
                flight.apply(&Event::Move(Movement::Turn { axis, degrees }));
                let turn = Rotation3::from_axis_angle(&Unit::new_normalize(axis), f64::to_radians(degrees));
                expected = turn * (expected + by);
            }
            prop_assert!((flight.pose().world_to_camera().affine().apply(&world) - expected).norm() < 1e-9);
        }
    }
}
