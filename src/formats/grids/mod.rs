//! The formats that hold arrays of numbers.

mod bare;
pub mod metaimage;
pub mod nifti;
pub mod nrrd;
pub mod numpy;
mod volume;
