//! Telling which format an HDF5 or NetCDF file is laid out in. Only its content says.

use super::containers::{Hdf5, NetCdf, Store};
use super::grids::{bare_hdf5, netcdf};
use super::simulations::{exodus, vtk};
use super::steps::{StepReader, read_last_time};
use crate::error::Result;
use crate::input::buffer::Input;
use crate::sink::Sink;
use std::path::Path;

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    read_last_time(&*open_store(&Store::of_input(input, sink)?)?, sink)
}

/// Other programs use some of the extensions, such as `.e` for a job's errors.
pub fn is_a_container(path: &Path) -> bool {
    Store::of_path(path).is_ok_and(|store| store.is_of_either_kind())
}

pub fn open(path: &Path) -> Result<Box<dyn StepReader>> {
    open_store(&Store::of_path(path)?)
}

fn open_store(store: &Store) -> Result<Box<dyn StepReader>> {
    if store.is_hdf5() {
        let file = Hdf5::open(store)?;
        if file.group(vtk::hdf::ROOT).is_some() {
            return vtk::hdf::open(file, store.clone());
        }
        if !is_netcdf(&file)? {
            return Ok(bare_hdf5::open(file, store.clone()));
        }
    }
    let file = NetCdf::open(store)?;
    if exodus::is_one(&file) { exodus::open(file) } else { netcdf::open(file) }
}

/// NetCDF-4 signs its files only since its version 4.4.1, and has always numbered its dimensions.
fn is_netcdf(file: &Hdf5) -> Result<bool> {
    let root = file.root()?;
    Ok(root.has_attribute("_NCProperties")
        || root.members()?.1.iter().any(|array| array.has_attribute("DIMENSION_LIST")))
}
