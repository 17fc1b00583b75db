//! The camera's flight, and the events of it that a recorder has yet to collect.

use crate::camera::{Event, Flight, Pose};
use crate::space::{Mat3, Vec3};

#[derive(Clone)]
pub struct Journal {
    flight: Flight,
    /// The time that new events are stamped with.
    uptime: f64,
    /// The events that the recorder has yet to collect, or `None` if there is no recorder.
    unrecorded: Option<Vec<(f64, Event)>>,
}

impl Default for Journal {
    fn default() -> Self {
        let flight = Flight::new(Pose::placed(Mat3::identity(), Vec3::zeros(), 1.0));
        Self { flight, uptime: 0.0, unrecorded: None }
    }
}

impl Journal {
    pub fn pose(&self) -> &Pose {
        self.flight.pose()
    }

    pub fn set_uptime(&mut self, seconds: f64) {
        self.uptime = seconds;
    }

    /// Applies an event, which is the one way that the pose changes.
    pub fn apply(&mut self, event: Event) {
        self.flight.apply(&event);
        if let Some(events) = &mut self.unrecorded {
            events.push((self.uptime, event));
        }
    }

    /// Starts to keep events for [`Self::take_events`], beginning with the present pose.
    pub fn start_recording(&mut self) {
        self.unrecorded = Some(Vec::new());
        self.apply(Event::Start(Box::new(*self.pose())));
    }

    pub fn take_events(&mut self) -> Vec<(f64, Event)> {
        self.unrecorded.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
