//! The one table of formats, and the ways to look one up.

use super::cameras::trajectory::{self, Layout};
use super::cameras::{CameraAxes, colmap, nerf};
use super::clouds::lidar_frame::{KITTI, NUSCENES};
use super::clouds::{e57, las, pcd};
use super::format::{Format, LineKind, Signature, Up};
use super::grids::{metaimage, nifti, nrrd, numpy};
use super::head::{TEXT_BYTES, Verdict};
use super::meshes::{draco, gltf, obj, off, ply, stl, threemf};
use super::refusals::Refusal;
use super::simulations::calculix::{frd, inp};
use super::simulations::{ensight, gmsh, openfoam, tecplot, vtk};
use super::steps::{Role, SeriesFormat};
use super::tables;
#[cfg(feature = "hdf5")]
use super::{
    container_formats,
    containers::{HDF5_MAGIC, NETCDF_MAGIC, is_classic},
    simulations::xdmf,
};
use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::compression::Compression;
use crate::sink::Sink;
use crate::world;
use Signature::{BareRows, Binary, Header, Json, Keyword, Lines, Magic, Opening, Start, Zip};
use std::path::Path;

/// The format that a file's extension names.
#[derive(Clone, Copy, Debug)]
pub enum Extension {
    Read(&'static Format),
    Refused(&'static Refusal),
    Unknown,
}

#[rustfmt::skip]
pub static FORMATS: &[Format] = &[
    Format { names: &["world"], signatures: &[Lines(LineKind::World)], up: Up::Y, streams: true, read: world::read },
    Format { names: &["obj"], signatures: &[Lines(LineKind::Obj)], up: Up::Y, streams: false, read: obj::read },
    Format { names: &["nii"], signatures: &[Binary(nifti::is_head)], up: Up::Z, streams: false, read: nifti::read },
    Format { names: &["stl"], signatures: &[Binary(stl::is_head), Keyword(stl::is_first_line)], up: Up::Z, streams: false, read: stl::read },
    Format { names: &["ply"], signatures: &[Header(ply::is_first_line)], up: Up::Y, streams: false, read: ply::read },
    Format { names: &["off"], signatures: &[Keyword(off::is_first_line), Opening(off::is_qhull), BareRows], up: Up::Y, streams: false, read: off::read },
    Format { names: &["gltf"], signatures: &[Json], up: Up::Y, streams: false, read: read_gltf },
    Format { names: &["glb"], signatures: &[Magic(b"glTF", |_| true)], up: Up::Y, streams: false, read: read_gltf },
    Format { names: &["drc"], signatures: &[Magic(draco::MAGIC, draco::is_head)], up: Up::Y, streams: false, read: draco::read },
    Format { names: &["pcd"], signatures: &[Header(pcd::is_first_line)], up: Up::Z, streams: false, read: pcd::read },
    Format { names: &["las"], signatures: &[Magic(b"LASF", |head| !las::is_compressed(head))], up: Up::Z, streams: false, read: las::read },
    Format { names: &["laz"], signatures: &[Magic(b"LASF", las::is_compressed)], up: Up::Z, streams: false, read: las::read },
    Format { names: &["vtk"], signatures: &[Start(vtk::legacy::is_head)], up: Up::Z, streams: false, read: vtk::legacy::read },
    Format { names: &["vtu", "pvtu"], signatures: &[Start(|head| vtk::xml::is_of(head, "UnstructuredGrid"))], up: Up::Z, streams: false, read: vtk::xml::read },
    Format { names: &["vtp", "pvtp"], signatures: &[Start(|head| vtk::xml::is_of(head, "PolyData"))], up: Up::Z, streams: false, read: vtk::xml::read },
    Format { names: &["vts", "pvts"], signatures: &[Start(|head| vtk::xml::is_of(head, "StructuredGrid"))], up: Up::Z, streams: false, read: vtk::xml::read },
    Format { names: &["vtr", "pvtr"], signatures: &[Start(|head| vtk::xml::is_of(head, "RectilinearGrid"))], up: Up::Z, streams: false, read: vtk::xml::read },
    Format { names: &["vti", "pvti"], signatures: &[Start(|head| vtk::xml::is_of(head, "ImageData"))], up: Up::Z, streams: false, read: vtk::xml::read },
    Format { names: &["vtm"], signatures: &[Start(vtk::xml::is_composite)], up: Up::Z, streams: false, read: vtk::xml::read },
    Format { names: &["pvd"], signatures: &[Start(|head| vtk::xml::is_of(head, vtk::xml::collection::TYPE))], up: Up::Z, streams: false, read: vtk::xml::read },
    Format { names: &["series"], signatures: &[Start(vtk::xml::series::is_head)], up: Up::Z, streams: false, read: vtk::xml::series::read },
    Format { names: &["msh"], signatures: &[Header(gmsh::is_first_line)], up: Up::Z, streams: false, read: gmsh::read },
    Format { names: &["pos"], signatures: &[Start(gmsh::parsed::is_head)], up: Up::Z, streams: false, read: gmsh::parsed::read },
    Format { names: &["frd"], signatures: &[Start(frd::is_head)], up: Up::Z, streams: false, read: frd::read },
    // These two have no extension, since other programs use `.inp` and `.dat` for other things.
    Format { names: &["abaqus"], signatures: &[Start(inp::is_head)], up: Up::Z, streams: false, read: inp::read },
    Format { names: &["tecplot"], signatures: &[Start(tecplot::is_head)], up: Up::Z, streams: false, read: tecplot::read },
    Format { names: &["ensight", "case", "encas"], signatures: &[Start(ensight::is_head)], up: Up::Z, streams: false, read: ensight::read },
    #[cfg(feature = "hdf5")]
    Format { names: &["xdmf", "xmf", "xdmf2", "xdmf3"], signatures: &[Start(xdmf::is_head)], up: Up::Z, streams: false, read: xdmf::read },
    // These four are read alike, since only the arrays in a file say which it is.
    #[cfg(feature = "hdf5")]
    Format { names: &["hdf5", "h5"], signatures: &[Magic(HDF5_MAGIC, |_| true)], up: Up::Z, streams: false, read: container_formats::read },
    #[cfg(feature = "hdf5")]
    Format { names: &["netcdf", "nc", "nc4", "cdf"], signatures: &[Magic(HDF5_MAGIC, |_| true), Magic(NETCDF_MAGIC, is_classic)], up: Up::Z, streams: false, read: container_formats::read },
    #[cfg(feature = "hdf5")]
    Format { names: &["exodus", "exo", "ex2", "exii", "e"], signatures: &[Magic(HDF5_MAGIC, |_| true), Magic(NETCDF_MAGIC, is_classic)], up: Up::Z, streams: false, read: container_formats::read },
    #[cfg(feature = "hdf5")]
    Format { names: &["vtkhdf", "hdf"], signatures: &[Magic(HDF5_MAGIC, |_| true)], up: Up::Z, streams: false, read: container_formats::read },
    Format { names: &["nrrd", "nhdr"], signatures: &[Magic(nrrd::MAGIC, |_| true)], up: Up::Z, streams: false, read: nrrd::read },
    Format { names: &["mha", "mhd"], signatures: &[Start(metaimage::is_head)], up: Up::Z, streams: false, read: metaimage::read },
    Format { names: &["npy"], signatures: &[Magic(numpy::MAGIC, |_| true)], up: Up::Z, streams: true, read: numpy::read },
    Format { names: &["poses"], signatures: &[Opening(|input| trajectory::verdict(input, is_matrix))], up: Up::Z, streams: true, read: read_poses },
    Format { names: &["tum"], signatures: &[Opening(|input| trajectory::verdict(input, is_tum))], up: Up::Z, streams: true, read: |input, sink| trajectory::read(input, sink, is_tum, Layout::Tum) },
    Format { names: &["euroc"], signatures: &[Opening(|input| trajectory::verdict(input, is_euroc))], up: Up::Z, streams: true, read: |input, sink| trajectory::read(input, sink, is_euroc, Layout::Euroc) },
    Format { names: &["nerf"], signatures: &[Start(nerf::is_head)], up: Up::Z, streams: false, read: read_nerf },
    Format { names: &["array"], signatures: &[], up: Up::Z, streams: false, read: numpy::read_as_grid },
    Format { names: &["npz"], signatures: &[Zip(numpy::npz::is_member)], up: Up::Z, streams: false, read: numpy::npz::read },
    Format { names: &["3mf"], signatures: &[Zip(threemf::is_member)], up: Up::Z, streams: false, read: threemf::read },
    Format { names: &["e57"], signatures: &[Magic(b"ASTM-E57", |_| true)], up: Up::Z, streams: false, read: e57::read },
    Format { names: &["nuscenes"], signatures: &[Binary(|head| NUSCENES.is_head(head))], up: Up::Z, streams: false, read: |input, sink| NUSCENES.read(input, sink) },
    Format { names: &["kitti", "bin"], signatures: &[Binary(|head| KITTI.is_head(head))], up: Up::Z, streams: false, read: read_kitti },
    Format { names: &["table", "xyz", "csv", "tsv", "pts"], signatures: &[Lines(LineKind::Row)], up: Up::Z, streams: true, read: tables::read },
];

/// The formats that have no sure signature, with the readers that make the input prove itself.
#[rustfmt::skip]
static TRIALS: &[Format] = &[
    Format { names: &["stl"], signatures: &[], up: Up::Z, streams: false, read: |input, sink| stl::read_on_trial(input, sink, unknown) },
    Format { names: &["table"], signatures: &[], up: Up::Z, streams: true, read: |input, sink| tables::read_on_trial(input, sink, unknown) },
];

/// The endings that mean something else than their last part does.
const DOUBLE_EXTENSIONS: [(&str, &str); 4] =
    [(".pcd.bin", "nuscenes"), (".cas.h5", "cas"), (".dat.h5", "cas"), (".msh.h5", "cas")];

/// The formats that are opened by their path, and are paged through.
#[rustfmt::skip]
static SERIES_FORMATS: &[SeriesFormat] = &[
    SeriesFormat { name: "pvd", claims: |path| is_file_of(path, "pvd"), up: Up::Z, role: Role::Index, open: vtk::xml::collection::open },
    SeriesFormat { name: "series", claims: |path| is_file_of(path, "series"), up: Up::Z, role: Role::Index, open: vtk::xml::series::open },
    SeriesFormat { name: "openfoam", claims: openfoam::claims, up: Up::Z, role: Role::Results, open: openfoam::open },
    SeriesFormat { name: "colmap", claims: colmap::claims, up: Up::Z, role: Role::Mesh, open: colmap::open },
    SeriesFormat { name: "frd", claims: frd::claims, up: Up::Z, role: Role::Results, open: frd::open },
    SeriesFormat { name: "msh", claims: |path| is_file_of(path, "msh") && gmsh::steps::ends_in_a_view(path), up: Up::Z, role: Role::Mesh, open: gmsh::steps::open },
    SeriesFormat { name: "ensight", claims: |path| is_file_of(path, "ensight"), up: Up::Z, role: Role::Results, open: ensight::open },
    #[cfg(feature = "hdf5")]
    SeriesFormat { name: "xdmf", claims: |path| is_file_of(path, "xdmf"), up: Up::Z, role: Role::Results, open: xdmf::open },
    #[cfg(feature = "hdf5")]
    SeriesFormat { name: "exodus", claims: |path| is_container_of(path, "exodus"), up: Up::Z, role: Role::Results, open: container_formats::open },
    #[cfg(feature = "hdf5")]
    SeriesFormat { name: "netcdf", claims: |path| is_container_of(path, "netcdf"), up: Up::Z, role: Role::Results, open: container_formats::open },
    #[cfg(feature = "hdf5")]
    SeriesFormat { name: "vtkhdf", claims: |path| is_container_of(path, "vtkhdf"), up: Up::Z, role: Role::Results, open: container_formats::open },
    #[cfg(feature = "hdf5")]
    SeriesFormat { name: "hdf5", claims: |path| is_container_of(path, "hdf5"), up: Up::Z, role: Role::Results, open: container_formats::open },
];

impl SeriesFormat {
    /// Returns the series that files of a format may be, and its rank. One that lists files comes
    /// before those files.
    pub fn of_format(format: &Format) -> Option<(usize, &'static Self)> {
        SERIES_FORMATS.iter().enumerate().find(|(_, series)| series.name == format.name())
    }

    pub fn of(path: &Path) -> Option<&'static Self> {
        SERIES_FORMATS.iter().find(|format| (format.claims)(path))
    }
}

#[cfg(feature = "hdf5")]
fn is_container_of(path: &Path, name: &str) -> bool {
    is_file_of(path, name) && container_formats::is_a_container(path)
}

fn is_file_of(path: &Path, name: &str) -> bool {
    let extension = Format::of_file(&path.file_name().unwrap_or_default().to_string_lossy());
    matches!(extension, Extension::Read(format) if format.name() == name) && path.is_file()
}

impl Format {
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    pub fn all_names() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().flat_map(|format| format.names).copied()
    }

    pub fn named(word: &str) -> Option<&'static Self> {
        FORMATS
            .iter()
            .find(|format| format.names.iter().any(|name| name.eq_ignore_ascii_case(word)))
    }

    /// Returns the format that a file's extension names, ignoring a compression's such as `.gz`.
    pub fn of_file(name: &str) -> Extension {
        let name = name.to_ascii_lowercase();
        let name =
            Compression::EXTENSIONS.iter().fold(&*name, |name, it| name.trim_end_matches(it));
        let Some((_, extension)) = name.rsplit_once('.') else {
            return Extension::Unknown;
        };
        let double = DOUBLE_EXTENSIONS.iter().find(|(ending, _)| name.ends_with(ending));
        let extension = double.map_or(extension, |(_, meant)| meant);
        match Self::named(extension) {
            Some(format) => Extension::Read(format),
            None => Refusal::by_extension(extension).map_or(Extension::Unknown, Extension::Refused),
        }
    }

    /// Returns the format as it is read when it was only detected, and not named by the user.
    pub(super) fn on_trial(&'static self) -> &'static Self {
        TRIALS.iter().find(|trial| trial.name() == self.name()).unwrap_or(self)
    }

    /// Returns the first format with a signature that `matches`.
    pub(super) fn find(matches: impl Fn(&Signature) -> bool) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.signatures.iter().any(&matches))
    }
}

/// Returns the error for input that is in none of the formats.
pub fn unknown() -> Error {
    let known = Format::all_names().collect::<Vec<_>>().join(", ");
    Error::new(format!("unknown format; the known ones are {known}"))
        .hint("name one with --format, if it is one of them")
}

/// Reads glTF. Detection takes all JSON for glTF, so other JSON is of an unknown format.
fn read_gltf(input: &mut Input, sink: &mut Sink) -> Result<()> {
    gltf::read(input, sink, unknown)
}

fn is_matrix(layout: Layout) -> bool {
    layout == Layout::Matrix
}

fn is_tum(layout: Layout) -> bool {
    matches!(layout, Layout::Tum | Layout::ScalarFirst)
}

fn is_euroc(layout: Layout) -> bool {
    layout == Layout::Euroc
}

/// Reads matrices, from an array or from rows of text.
fn read_poses(input: &mut Input, sink: &mut Sink) -> Result<()> {
    match input.starts_with(numpy::MAGIC)? {
        true => numpy::read_as_poses(input, CameraAxes::OpenCv, sink),
        false => trajectory::read(input, sink, |_| true, Layout::Matrix),
    }
}

/// Reads NeRF's JSON, or an array of matrices that have its axes.
fn read_nerf(input: &mut Input, sink: &mut Sink) -> Result<()> {
    match input.starts_with(numpy::MAGIC)? {
        true => numpy::read_as_poses(input, CameraAxes::OpenGl, sink),
        false => nerf::read(input, sink),
    }
}

/// Reads a lidar's frame, or the poses that KITTI gives its name to as well.
fn read_kitti(input: &mut Input, sink: &mut Sink) -> Result<()> {
    input.peek(TEXT_BYTES)?;
    match trajectory::verdict(input, is_matrix) {
        Verdict::Yes => read_poses(input, sink),
        Verdict::No | Verdict::TooSoon => KITTI.read(input, sink),
    }
}
