//! Camera poses. Each reader turns its own conventions into a [`crate::scene::Camera`].

pub mod colmap;
pub mod nerf;
mod pose;
pub mod trajectory;

pub use pose::{CameraAxes, Matrix, add_all, check_room, face_outwards, is_a_pose, of_matrix};
