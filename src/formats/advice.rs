//! The error and the advice for a file in a format that wirefly does not read.

use crate::error::Error;

pub const EXPORT_MESH: &str = "export it as glTF, OBJ, PLY or STL";
pub const EXPORT_CAD: &str =
    "mesh it in a CAD program such as FreeCAD, and export STL, OBJ or glTF";
pub const EXPORT_SURFACE: &str = "export its surface as PLY, OBJ or STL, as ParaView or meshio can";
pub const EXPORT_SCAN: &str = "export it as LAS, PLY or XYZ, as CloudCompare can";
pub const EXPORT_GRID: &str = "turn it into points with `gdal_translate -of XYZ IN OUT.xyz`";
pub const EXPORT_SPLATS: &str = "convert it to an uncompressed PLY, as SuperSplat can";
pub const EXPORT_TABLE: &str = "save its coordinates as CSV";
/// The advice for an archive or a compression, which may hold a file of any format.
pub const UNPACK: &str = "unpack it first, or pipe what it holds to wirefly";

/// Returns the error for a format that is not read. `name` completes "this is".
pub fn not_read(name: &str, advice: &'static str) -> Error {
    Error::new(format!("this is {name}, which wirefly does not read")).hint(advice)
}
