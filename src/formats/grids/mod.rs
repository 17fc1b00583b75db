//! The formats that hold arrays of numbers.

mod bare;
pub mod metaimage;
#[cfg(feature = "hdf5")]
pub mod netcdf;
pub mod nifti;
pub mod nrrd;
pub mod numpy;
mod volume;
