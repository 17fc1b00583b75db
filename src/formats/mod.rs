//! The file formats, and the one table that lists them. A reader takes bytes from an [`Input`] and
//! puts geometry in a [`Sink`], and knows nothing of who called it.

mod archive;
mod clouds;
mod detect;
mod grids;
mod guard;
mod meshes;
mod model;
mod refusals;
mod simulations;
mod tables;
mod xml;

pub use detect::detect;
pub use guard::is_guarded_panic;
pub use simulations::vtk::xml::collection::times as collection_times;

use crate::error::{Error, Result};
use crate::input::buffer::Input;
use crate::input::compression::Compression;
use crate::sink::Sink;
use crate::space::Vec3;
use crate::world;
use Signature::{BareRows, Binary, Header, Json, Keyword, Lines, Magic, Opening, Start, Zip};
use clouds::lidar_frame::{KITTI, NUSCENES};
use clouds::{e57, las, pcd};
use detect::Verdict;
use grids::numpy;
use meshes::{gltf, obj, off, ply, stl, threemf};
use refusals::Refusal;
use simulations::{gmsh, vtk};

#[derive(Debug)]
pub struct Format {
    /// For `--format`, and as extensions. The first is the one that is reported.
    names: &'static [&'static str],
    signatures: &'static [Signature],
    pub up: Up,
    /// Whether a live view shows it as it arrives.
    pub streams: bool,
    pub read: fn(&mut Input, &mut Sink) -> Result<()>,
}

/// How a format is told from its content, from the surest way to the least sure.
#[derive(Debug)]
enum Signature {
    /// It begins with these bytes, and its first few hundred pass the test.
    Magic(&'static [u8], fn(&[u8]) -> bool),
    /// It is a ZIP archive, and the name of a member passes the test.
    Zip(fn(&[u8]) -> bool),
    /// Its first few thousand bytes pass the test, comments and all.
    Start(fn(&[u8]) -> bool),
    /// Its first line of text passes the test. Binary data may follow.
    Header(fn(&[u8]) -> bool),
    /// It is binary, and its first few hundred bytes pass the test.
    Binary(fn(&[u8]) -> bool),
    Json,
    /// It is text whose first line passes the test, which a table's title might too.
    Keyword(fn(&[u8]) -> bool),
    /// It opens as a table might, and later lines tell.
    Opening(fn(&Input) -> Verdict),
    /// It is text with no header, and most of its lines are of this kind.
    Lines(LineKind),
    /// It may look just like a table, and then only its extension tells.
    BareRows,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LineKind {
    Row,
    Obj,
    World,
}

/// What a file's extension says that it is.
#[derive(Clone, Copy, Debug)]
pub enum Extension {
    Read(&'static Format),
    Refused(&'static Refusal),
    Unknown,
}

/// The axis that is up in most files of a format.
#[derive(Clone, Copy, Debug)]
pub enum Up {
    /// The viewer's default, which gives way to any other input's axis.
    Y,
    Z,
}

impl Up {
    pub fn vector(self) -> Option<Vec3> {
        match self {
            Self::Y => None,
            Self::Z => Some(Vec3::z()),
        }
    }
}

#[rustfmt::skip]
static FORMATS: &[Format] = &[
    Format { names: &["world"], signatures: &[Lines(LineKind::World)], up: Up::Y, streams: true, read: world::read },
    Format { names: &["obj"], signatures: &[Lines(LineKind::Obj)], up: Up::Y, streams: false, read: obj::read },
    Format { names: &["stl"], signatures: &[Binary(stl::is_head), Keyword(stl::is_first_line)], up: Up::Z, streams: false, read: stl::read },
    Format { names: &["ply"], signatures: &[Header(ply::is_first_line)], up: Up::Y, streams: false, read: ply::read },
    Format { names: &["off"], signatures: &[Keyword(off::is_first_line), Opening(off::is_qhull), BareRows], up: Up::Y, streams: false, read: off::read },
    Format { names: &["gltf"], signatures: &[Json], up: Up::Y, streams: false, read: gltf::read },
    Format { names: &["glb"], signatures: &[Magic(b"glTF", |_| true)], up: Up::Y, streams: false, read: gltf::read },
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
    Format { names: &["msh"], signatures: &[Header(gmsh::is_first_line)], up: Up::Z, streams: false, read: gmsh::read },
    Format { names: &["npy"], signatures: &[Magic(numpy::MAGIC, |_| true)], up: Up::Z, streams: true, read: numpy::read },
    Format { names: &["npz"], signatures: &[Zip(numpy::npz::is_member)], up: Up::Z, streams: false, read: numpy::npz::read },
    Format { names: &["3mf"], signatures: &[Zip(threemf::is_member)], up: Up::Z, streams: false, read: threemf::read },
    Format { names: &["e57"], signatures: &[Magic(b"ASTM-E57", |_| true)], up: Up::Z, streams: false, read: e57::read },
    Format { names: &["nuscenes"], signatures: &[Binary(|head| NUSCENES.is_head(head))], up: Up::Z, streams: false, read: |input, sink| NUSCENES.read(input, sink) },
    Format { names: &["kitti", "bin"], signatures: &[Binary(|head| KITTI.is_head(head))], up: Up::Z, streams: false, read: |input, sink| KITTI.read(input, sink) },
    Format { names: &["table", "xyz", "csv", "tsv", "pts"], signatures: &[Lines(LineKind::Row)], up: Up::Z, streams: true, read: tables::read },
];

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

    /// What a file's extension names, under any such as `.gz`.
    pub fn of_file(name: &str) -> Extension {
        let name = name.to_ascii_lowercase();
        let name =
            Compression::EXTENSIONS.iter().fold(&*name, |name, it| name.trim_end_matches(it));
        let Some((_, extension)) = name.rsplit_once('.') else {
            return Extension::Unknown;
        };
        let extension = if name.ends_with(".pcd.bin") { "nuscenes" } else { extension };
        match Self::named(extension) {
            Some(format) => Extension::Read(format),
            None => Refusal::by_extension(extension).map_or(Extension::Unknown, Extension::Refused),
        }
    }

    /// The first format with a signature that `matches`.
    fn find(matches: impl Fn(&Signature) -> bool) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.signatures.iter().any(&matches))
    }
}

/// Buffers all the rest of the input, for a format that cannot be read in order.
fn read_to_end<'a>(input: &'a mut Input, sink: &Sink) -> Result<&'a [u8]> {
    while input.read_more()? {
        sink.check_bytes(input.buffered().len())?;
    }
    Ok(input.buffered())
}

/// The error for input that is in none of the formats.
fn unknown() -> Error {
    let known = Format::all_names().collect::<Vec<_>>().join(", ");
    Error::new(format!("unknown format; the known ones are {known}"))
        .hint("name one with --format, if it is one of them")
}
