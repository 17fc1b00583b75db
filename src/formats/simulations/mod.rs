//! The formats that solvers and meshers keep cells and fields in.

mod cell_kind;
pub mod gmsh;
pub mod vtk;
