//! Where the viewer stands, how it moves, and how camera space lands on the frame.
//!
//! Camera space has the eye at the origin, x to the right, y up and z forward.

mod fit;
mod flight;
mod mode;
mod movement;
mod orientation;
mod pose;
mod projection;
mod recording;
mod tour;
mod viewport;

pub use fit::Framing;
pub use flight::{Event, Flight};
pub use mode::Mode;
pub use movement::Movement;
pub use orientation::{Handedness, Orientation, View, Views};
pub use pose::Pose;
pub use projection::{Lens, Projection, Projector, Stereo, Window};
pub use recording::{FLIGHT_HEADER, Recording, flight_line, scale_line};
pub use tour::{Waypoint, tour_pose};
pub use viewport::{Neighbour, Viewport};
