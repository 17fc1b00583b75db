//! Geometry and numbers that are derived from a scene's parts: skins, distances, sections and
//! faults.
//!
//! A filter that can be slow takes a [`Job`], through which it reports its progress and is
//! cancelled.

mod average;
mod box_tree;
mod cargo;
mod contour;
mod distance;
mod edges;
mod job;
mod mesh_check;
mod nearest;
mod peak;
mod planar;
mod reference;
mod section;
mod skin;
mod totals;
mod welded;

pub use cargo::Cargo;
pub use distance::{Deviation, add_distances};
pub use job::{Job, Outcome, Stop};
pub use mesh_check::{Fault, FaultKind, MeshCheck};
pub use peak::Peak;
pub use reference::Reference;
pub use section::Slicer;
pub use skin::Skins;
pub use totals::Totals;
