//! glTF and GLB: the default scene's nodes, with their transforms and meshes. `gltf-json` reads the
//! document. Its indices are followed here, each with a check, because the `gltf` crate either
//! refuses a file for faults in parts that are not drawn or panics on them.

mod accessor;
mod container;
mod hierarchy;
mod lookup;
mod material;
mod meshopt;
mod primitive;
mod reader;
mod skin;
mod texture;
mod transform;

pub use reader::read;
