//! The file formats, and the one table that lists them. A reader takes bytes from an `Input` and
//! puts geometry in a `Sink`, and knows nothing of who called it.

mod advice;
mod archive;
mod cameras;
mod clouds;
#[cfg(feature = "hdf5")]
mod container_formats;
#[cfg(feature = "hdf5")]
mod containers;
mod dataset;
mod detect;
mod format;
mod frames;
mod grids;
mod guard;
mod head;
mod meshes;
mod model;
mod refusals;
mod registry;
mod simulations;
mod steps;
mod tables;
mod whole;
mod xml;

pub use detect::detect;
pub use format::{Format, Up};
pub use guard::is_guarded_panic;
pub use registry::Extension;
pub use steps::{Role, SeriesFormat, StepReader, read_last_time};
