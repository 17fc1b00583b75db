//! The formats that solvers and meshers keep cells and fields in.

pub mod calculix;

pub mod ensight;
#[cfg(feature = "hdf5")]
pub mod exodus;
pub mod gmsh;
mod numbering;
pub mod openfoam;
pub mod tecplot;
pub mod vtk;
#[cfg(feature = "hdf5")]
pub mod xdmf;
