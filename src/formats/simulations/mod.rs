//! The formats that solvers and meshers keep cells and fields in.

pub mod gmsh;
pub mod vtk;
