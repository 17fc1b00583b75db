//! Geometry and numbers that are derived from a scene's parts: skins, new fields, selections,
//! isosurfaces, streamlines, warps, sections, contour lines, distances and faults.
//!
//! A filter that can be slow takes a [`Job`], through which it reports its progress and is
//! cancelled.

mod arrows;
mod average;
mod box_tree;
mod cargo;
mod contour;
mod define;
mod distance;
mod edges;
mod evaluator;
mod extremes;
mod gauge;
mod iso;
mod job;
mod level_lines;
mod levels;
mod locate;
mod mesh_check;
mod nearest;
mod outline;
mod pieces;
mod planar;
mod quality;
mod reference;
mod scatter;
mod section;
mod select;
mod sheet;
mod skin;
mod streamlines;
mod totals;
mod touch;
mod warp;
mod welded;

pub use arrows::{arrows, inner_vectors};
pub use cargo::Cargo;
pub use define::define;
pub use distance::{Deviation, add_distances, with_distances};
pub use evaluator::Formula;
pub use extremes::{Extremes, Peak};
pub use gauge::{Gauge, Reading};
pub use iso::{has_solids_with, isosurfaces};
pub use job::{Job, Outcome, Stop};
pub use level_lines::Contouring;
pub use levels::{nearest_round, round_levels, telling_levels};
pub use locate::Domain;
pub use mesh_check::{Fault, FaultKind, MeshCheck};
pub use outline::outline;
pub use pieces::Pieces;
pub use quality::with_quality;
pub use reference::Reference;
pub use scatter::scatter;
pub use section::Slicer;
pub use select::select;
pub use skin::Skins;
pub use streamlines::Streamlines;
pub use totals::Totals;
pub use touch::nearest_place;
pub use warp::Displacement;
