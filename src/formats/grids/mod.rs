//! The formats that hold arrays of numbers.

mod bare;
#[cfg(feature = "hdf5")]
pub mod bare_hdf5;

pub mod metaimage;
#[cfg(feature = "hdf5")]
pub mod netcdf;
pub mod nifti;
pub mod nrrd;
pub mod numpy;
mod volume;
