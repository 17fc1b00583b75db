//! The building of a data set, which the readers of simulations and of grids share. Cells and arrays are
//! described in VTK's terms, since most formats' can be put in those.

pub mod cell_kind;
pub mod cell_types;
pub mod coarse;
pub mod draft;
mod lagrange;
pub mod lists;
pub mod planes;
