//! VTK's legacy and XML formats. They are read by hand because the `vtkio` crate needs a C library
//! for LZMA, panics on some files, and refuses a quarter of the public ones that were tried.

pub mod cell_types;
pub mod coarse;
pub mod data;
#[cfg(feature = "hdf5")]
pub mod hdf;
mod lagrange;
pub mod legacy;
mod lists;
pub mod planes;
pub mod xml;
