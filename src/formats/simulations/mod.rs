//! The formats that solvers and meshers keep cells and fields in.

mod cell_kind;
pub mod gmsh;
mod numbering;
pub mod openfoam;
pub mod vtk;
