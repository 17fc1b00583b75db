//! VTK's legacy and XML formats. They are read by hand because the `vtkio` crate needs a C library
//! for LZMA, panics on some files, and refuses a quarter of the public ones that were tried.

#[cfg(feature = "hdf5")]
pub mod hdf;
pub mod legacy;
pub mod xml;
