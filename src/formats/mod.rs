//! The file formats.

pub mod detect;
pub mod gltf;
pub mod las;
pub mod model;
pub mod obj;
pub mod off;
pub mod pcd;
pub mod ply;
pub mod stl;
pub mod table;
