//! What can be worked out from geometry: whether a mesh is sound, what a plane cuts through, how far
//! it is from a reference, and where a field is highest.

mod deviation;
mod edges;
mod mesh_check;
mod nearest;
mod peak;
mod section;
mod welded;

pub use deviation::{DISTANCE, Deviation, Progress, compared};
pub use mesh_check::{Fault, FaultKind, MeshCheck};
pub use nearest::Reference;
pub use peak::Peak;
pub use section::{Shown, Slicer};
