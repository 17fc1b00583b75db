//! The formats that scanners and lidars keep point clouds in.

pub mod e57;
pub mod las;
pub mod lidar_frame;
pub mod pcd;
