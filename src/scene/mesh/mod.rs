//! Triangle meshes. What only some frames need is worked out when it is first asked for.

mod build;
mod coarse;
mod creases;
mod diagonals;
mod faces;
mod normals;
mod polygon;
mod sets;
mod types;
mod weld;

pub use faces::Faces;
pub use polygon::ears;
pub use sets::DisjointSets;
pub use types::{Coarsening, CornerNormals, Level, Mesh, RUN_LENGTH};
pub use weld::Welder;
