//! The formats that modellers, games and 3D printers keep meshes in. A PLY may hold a cloud too.

pub mod draco;
pub mod gltf;
mod images;
pub mod obj;
pub mod off;
pub mod ply;
pub mod stl;
pub mod threemf;
