//! The formats that wirefly knows and does not read. Many hold rows of numbers, which would
//! otherwise be shown as a cloud that looks right and is not.

use super::advice::{
    EXPORT_CAD, EXPORT_GRID, EXPORT_MESH, EXPORT_SCAN, EXPORT_SPLATS, EXPORT_SURFACE, EXPORT_TABLE,
    UNPACK, not_read,
};
use super::archive;
use super::head::{TEXT_BYTES, Verdict, content, head};
use super::meshes::stl;
use crate::error::Error;
use crate::input::buffer::{Input, first_bytes, has_binary_bytes, lines, words};
use crate::input::number::{count, number};
use crate::input::scalar::{Scalar, u16_at, u32_at};
use Sign::{Binary, Json, Magic, Opening, Prefix, Step, Text, Xml, Zip};
use memchr::memmem;

#[derive(Debug)]
pub struct Refusal {
    /// The format's name, in words that complete "this is".
    name: &'static str,
    extensions: &'static [&'static str],
    signs: &'static [Sign],
    advice: &'static str,
}

/// A way to tell a refused format from its content. No table or world may show any of these.
#[derive(Debug)]
enum Sign {
    /// The input begins with these bytes, after any blanks.
    Prefix(&'static [u8]),
    /// The input is binary, and begins with these bytes, which the title of a table or an STL might
    /// too.
    Magic(&'static [u8]),
    /// The input is binary, and its first few hundred bytes pass the test.
    Binary(fn(&[u8]) -> bool),
    /// The input's first few thousand bytes pass the test.
    Text(fn(&[u8]) -> bool),
    /// The input opens as a table might, and later lines tell.
    Opening(fn(&Input) -> Verdict),
    // In these four, the input is of a family of formats, and has this text near its start or in
    // the name of a member.
    Xml(&'static str),
    Json(&'static str),
    Step(&'static str),
    Zip(&'static str),
}

/// The most lines in a header of keywords and values.
const HEADER_LINES: usize = 12;

const fn row(
    name: &'static str,
    extensions: &'static [&'static str],
    signs: &'static [Sign],
    advice: &'static str,
) -> Refusal {
    Refusal { name, extensions, signs, advice }
}

/// The formats that are refused. The first row that matches is taken, so a family comes after its
/// members.
#[rustfmt::skip]
static REFUSALS: &[Refusal] = &[
    row("a PTX scan", &["ptx"], &[Opening(is_ptx)], EXPORT_SCAN),
    row("a scanner's own project file", &["rcp", "rcs", "fls", "zfs", "ptg", "rxp"], &[], EXPORT_SCAN),

    row("an ESRI ASCII elevation grid", &[], &[Text(is_esri_grid)], EXPORT_GRID),
    row("a GRASS ASCII elevation grid", &[], &[Text(is_grass_grid)], EXPORT_GRID),
    row("a Surfer elevation grid", &[], &[Text(is_surfer_grid), Magic(b"DSBB"), Magic(b"DSRB")], EXPORT_GRID),
    row("a TIFF image or GeoTIFF elevation grid", &["tif", "tiff"], &[Prefix(b"II*\0"), Prefix(b"MM\0*"), Prefix(b"II+\0"), Prefix(b"MM\0+")], EXPORT_GRID),
    row("an elevation grid", &["grd", "dem", "hgt", "bil", "flt", "gxf", "zmap", "dt0", "dt1", "dt2"], &[], EXPORT_GRID),

    row("a SPLAT file of compressed splats", &["splat"], &[Binary(is_splat)], EXPORT_SPLATS),
    row("a KSPLAT file of compressed splats", &["ksplat"], &[Binary(is_ksplat)], EXPORT_SPLATS),
    row("an SPZ file of compressed splats", &["spz"], &[Magic(b"NGSP")], EXPORT_SPLATS),
    row("a SOG file of compressed splats", &["sog"], &[Zip("means_l.webp"), Json("means_l.webp")], EXPORT_SPLATS),

    row("an IFC building model", &["ifc", "ifczip"], &[Step("('IFC"), Xml("<ifcXML")], "convert it to glTF or OBJ, as IfcConvert can"),
    row("a STEP model", &["step", "stp", "stpz", "p21"], &[Step("")], EXPORT_CAD),
    row("an IGES model", &["iges", "igs"], &[Text(is_iges)], EXPORT_CAD),
    row("an Open CASCADE BREP model", &["brep"], &[Prefix(b"DBRep_DrawableShape"), Prefix(b"CASCADE Topology V")], EXPORT_CAD),
    row("a Parasolid model", &["x_t", "x_b"], &[Prefix(b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ")], EXPORT_CAD),
    row("an ACIS model", &["sat", "sab"], &[Magic(b"ACIS BinaryFile")], EXPORT_CAD),
    row("a DXF drawing", &["dxf"], &[Text(is_dxf), Magic(b"AutoCAD Binary DXF")], EXPORT_CAD),
    row("a DWG drawing", &["dwg"], &[Magic(b"AC10")], EXPORT_CAD),
    row("a Rhino 3DM model", &["3dm"], &[Prefix(b"3D Geometry File Format ")], EXPORT_MESH),
    // SketchUp's file begins like UTF-16, and has been decoded as that.
    row("a SketchUp model", &["skp"], &[Prefix("\u{eff}SketchUp Model".as_bytes())], EXPORT_MESH),
    row("a CAD program's own file", &["sldprt", "sldasm", "ipt", "iam", "catpart", "catproduct", "f3d", "fcstd", "jt", "rvt", "dgn", "scad"], &[], EXPORT_MESH),

    row("an FBX scene", &["fbx"], &[Prefix(b"Kaydara FBX Binary"), Text(is_text_fbx)], EXPORT_MESH),
    row("a USDZ package", &["usdz"], &[Zip(".usd")], EXPORT_MESH),
    row("a USD scene", &["usd", "usda", "usdc"], &[Prefix(b"#usda 1."), Prefix(b"PXR-USDC")], EXPORT_MESH),
    row("a COLLADA (DAE) scene", &["dae", "zae"], &[Xml("<COLLADA")], EXPORT_MESH),
    row("a Blender file", &["blend", "blend1"], &[Binary(is_blender)], EXPORT_MESH),
    row("a 3DS scene", &["3ds"], &[Binary(is_3ds)], EXPORT_MESH),
    row("a 3ds Max scene", &["max", "ase"], &[Prefix(b"*3DSMAX_ASCIIEXPORT")], EXPORT_MESH),
    row("a Maya scene", &["ma", "mb"], &[Prefix(b"//Maya ASCII")], EXPORT_MESH),
    row("a Cinema 4D scene", &["c4d"], &[], EXPORT_MESH),
    row("a LightWave object", &["lwo"], &[], EXPORT_MESH),
    row("an Alembic archive", &["abc"], &[Magic(b"Ogawa")], EXPORT_MESH),
    row("a VRML scene", &["wrl", "wrz", "vrml"], &[Prefix(b"#VRML V")], EXPORT_MESH),
    row("an X3D scene", &["x3d", "x3dv", "x3db", "x3dz"], &[Prefix(b"#X3D V"), Xml("<X3D")], EXPORT_MESH),
    row("an Open Inventor scene", &["iv"], &[Prefix(b"#Inventor V")], EXPORT_MESH),
    row("a DirectX model", &[], &[Prefix(b"xof 03")], EXPORT_MESH),
    row("an AC3D model", &["ac"], &[Prefix(b"AC3Db")], EXPORT_MESH),
    row("a MagicaVoxel model", &["vox"], &[Magic(b"VOX ")], EXPORT_MESH),
    row("a 3D Tiles tile", &["b3dm", "i3dm", "pnts"], &[Magic(b"b3dm"), Magic(b"i3dm"), Magic(b"pnts")], EXPORT_MESH),
    row("an AMF model", &["amf"], &[Xml("<amf")], EXPORT_MESH),

    row("a VTK file of a rare kind", &["vtkhdf", "htg", "vtt"], &[Xml("<VTKFile")], "save it as VTU or VTP, as ParaView can"),
    row("a Gmsh mesh of version 1", &[], &[Text(is_old_gmsh)], "convert it with `gmsh IN -save -format msh41 -o OUT`"),
    row("a Fluent mesh (and not Gmsh's)", &[], &[Prefix(b"(0 \""), Prefix(b"(1 \"")], EXPORT_SURFACE),
    row("a Medit mesh", &["meshb"], &[Text(is_medit)], EXPORT_SURFACE),
    row("one file of an OpenFOAM case", &[], &[Text(is_of_openfoam)], "name the case's folder"),
    row("an Abaqus output database", &["odb"], &[], "export it as VTK, as odb2vtk can; the mesh is in the job's .inp"),
    row("a binary Tecplot file", &["plt", "szplt"], &[Magic(b"#!TDV"), Magic(b"#!SZPLT")], "save it as text from Tecplot, or as VTU from ParaView"),
    row("a CGNS file", &["cgns"], &[], "save it as VTM or VTU, as ParaView can"),
    row("a Fluent case", &["cas"], &[], "export it as Tecplot text from Fluent, or as VTU from ParaView"),
    row("a DICOM image", &["dcm", "dicom"], &[Binary(is_dicom)], "convert the series to NIfTI, as dcm2niix can"),
    row("a NIfTI pair", &[], &[Binary(is_nifti_pair)], "save it as one .nii file"),
    row("a Nastran model", &["bdf", "nas"], &[], EXPORT_SURFACE),
    row("a PDB structure", &["pdb"], &[Text(is_pdb)], "convert it to XYZ, as Open Babel can"),
    #[cfg(not(feature = "hdf5"))]
    row("an HDF5 or NetCDF file", &["h5", "hdf5", "nc"], &[Prefix(b"\x89HDF"), Prefix(b"CDF\x01"), Prefix(b"CDF\x02")], EXPORT_TABLE),
    row("a Parquet table", &["parquet"], &[Magic(b"PAR1")], EXPORT_TABLE),
    row("a spreadsheet", &["xlsx", "xls", "ods"], &[Zip("xl/")], EXPORT_TABLE),
    row("a map layer", &["shp", "gpkg", "geojson", "kml", "kmz", "gpx"], &[Xml("<kml"), Xml("<gpx")], EXPORT_TABLE),
    row("an XML document", &[], &[Prefix(b"<?xml")], EXPORT_MESH),

    row("a ZIP archive", &["zip"], &[Zip("")], UNPACK),
    row("a 7-Zip or RAR archive", &["7z", "rar"], &[Prefix(b"7z\xbc\xaf"), Prefix(b"Rar!\x1a")], UNPACK),
    row("bzip2-compressed data", &["bz2"], &[Magic(b"BZh")], UNPACK),
    row("LZ4-compressed data", &["lz4"], &[Prefix(b"\x04\x22\x4d\x18")], UNPACK),
];

impl Refusal {
    /// Returns the refusal for an extension, which must be in lower case.
    pub fn by_extension(extension: &str) -> Option<&'static Self> {
        REFUSALS.iter().find(|refusal| refusal.extensions.contains(&extension))
    }

    /// Returns the refusal that the content shows, going by what has arrived.
    pub fn by_content(input: &Input) -> Option<&'static Self> {
        let is_shown = |sign: &Sign| sign.verdict(input) == Verdict::Yes;
        REFUSALS.iter().find(|refusal| refusal.signs.iter().any(is_shown))
    }

    /// Returns whether more of the input might yet show it to be a refused format.
    pub fn is_too_soon(input: &Input) -> bool {
        let mut signs = REFUSALS.iter().flat_map(|refusal| refusal.signs);
        signs.any(|sign| sign.verdict(input) == Verdict::TooSoon)
    }

    /// Returns whether this format may hold any other, so that an extension says more.
    pub fn is_wrapper(&self) -> bool {
        self.advice == UNPACK
    }

    pub fn error(&self) -> Error {
        not_read(self.name, self.advice)
    }

    /// Returns the error for a file that only its extension shows to be in this format.
    pub fn error_by_extension(&self) -> Error {
        let cause = format!("by its extension this is {}, which wirefly does not read", self.name);
        Error::new(cause)
            .hint(format!("{}; or if it is not, name its format with --format", self.advice))
    }
}

impl Sign {
    fn verdict(&self, input: &Input) -> Verdict {
        let head = head(input);
        let text = first_bytes(input.buffered(), TEXT_BYTES);
        let begins = |prefix: &[u8]| text.trim_ascii_start().starts_with(prefix);
        let holds = |part: &str| memmem::find(text, part.as_bytes()).is_some();
        let is_shown = match self {
            Opening(test) => return test(input),
            Prefix(prefix) => begins(prefix),
            Magic(magic) => {
                head.starts_with(magic) && has_binary_bytes(head) && !stl::is_titled(head)
            }
            Binary(test) => has_binary_bytes(head) && test(head),
            Text(test) => test(text),
            Xml(part) => begins(b"<") && holds(part),
            Json(part) => begins(b"{") && holds(part),
            Step(part) => begins(b"ISO-10303-21") && holds(part),
            Zip(part) => has_zip_entry(input.buffered(), part),
        };
        if is_shown { Verdict::Yes } else { Verdict::No }
    }
}

/// Returns whether `bytes` are a ZIP archive that has `part` in the name of a file that has
/// arrived.
fn has_zip_entry(bytes: &[u8], part: &str) -> bool {
    archive::names_so_far(bytes).any(|name| memmem::find(name, part.as_bytes()).is_some())
}

/// Judges whether the input is PTX, which begins with the grid's columns and rows, the scanner's
/// place and three axes, and a matrix.
fn is_ptx(input: &Input) -> Verdict {
    /// The count of numbers on each line, up to the matrix's first row. No list of points goes from
    /// rows of three to one of four.
    const NUMBERS_ON_EACH_LINE: [usize; 7] = [1, 1, 3, 3, 3, 3, 4];
    let mut lines = content(input);
    for numbers in NUMBERS_ON_EACH_LINE {
        let Some(line) = lines.next() else { return Verdict::TooSoon };
        if words(line).count() != numbers || !words(line).all(|word| number(word).is_some()) {
            return Verdict::No;
        }
    }
    Verdict::Yes
}

fn header_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let trimmed = lines(text).map(<[u8]>::trim_ascii);
    trimmed.filter(|line| !line.is_empty() && line[0] != b'#').take(HEADER_LINES)
}

/// Returns whether a line of the header is this keyword and one value.
fn states(text: &[u8], keyword: &str) -> bool {
    header_lines(text).any(|line| {
        let parts = line.split(|byte| b" \t:=".contains(byte));
        let parts: Vec<&[u8]> = parts.filter(|part| !part.is_empty()).collect();
        matches!(parts[..], [first, _] if first.eq_ignore_ascii_case(keyword.as_bytes()))
    })
}

fn is_esri_grid(text: &[u8]) -> bool {
    let placing = ["xllcorner", "xllcenter", "cellsize"];
    states(text, "ncols")
        && states(text, "nrows")
        && placing.iter().any(|keyword| states(text, keyword))
}

fn is_grass_grid(text: &[u8]) -> bool {
    ["north", "south", "rows", "cols"].iter().all(|keyword| states(text, keyword))
}

/// Returns whether the text begins with `DSAA`, and then the grid's columns and rows.
fn is_surfer_grid(text: &[u8]) -> bool {
    let mut rest = header_lines(text);
    let is_size =
        |line: &[u8]| words(line).count() == 2 && words(line).all(|word| count(word).is_ok());
    rest.next() == Some(b"DSAA") && rest.next().is_some_and(is_size)
}

/// Returns whether the text is IGES. Each line of that ends with the letter of its section, in
/// column 73, and its number there.
fn is_iges(text: &[u8]) -> bool {
    const SECTION_AT: usize = 72;
    const LINE_BYTES: usize = 80;
    let ending = lines(text).next().and_then(|line| line.get(SECTION_AT..LINE_BYTES));
    matches!(ending, Some([b'S' | b'G', place @ ..]) if count(place.trim_ascii()).is_ok_and(|place| place == 1))
}

/// Returns whether the text is DXF, which is codes and values on alternate lines. After any
/// comments, code 0 begins a section.
fn is_dxf(text: &[u8]) -> bool {
    const COMMENT_CODE: &[u8] = b"999";
    let mut rest = lines(text.trim_ascii_start()).map(<[u8]>::trim_ascii);
    while let Some((code, value)) = rest.next().zip(rest.next()) {
        if code != COMMENT_CODE {
            return code == b"0" && value == b"SECTION";
        }
    }
    false
}

fn is_text_fbx(text: &[u8]) -> bool {
    let is_title = |line: &[u8]| line.starts_with(b"; FBX ") && line.ends_with(b"project file");
    header_lines(text).any(|line| is_title(line) || line.starts_with(b"FBXHeaderExtension:"))
}

fn is_old_gmsh(text: &[u8]) -> bool {
    header_lines(text).any(|line| line == b"$NOD")
}

fn is_medit(text: &[u8]) -> bool {
    header_lines(text).next().is_some_and(|line| line.starts_with(b"MeshVersionFormatted"))
}

/// Returns whether a header of OpenFOAM's follows the banner.
fn is_of_openfoam(text: &[u8]) -> bool {
    lines(text).any(|line| line.trim_ascii() == b"FoamFile")
}

fn is_nifti_pair(head: &[u8]) -> bool {
    const MAGIC_AT: usize = 344;
    head.get(MAGIC_AT..).is_some_and(|rest| rest.starts_with(b"ni1\0"))
}

fn is_dicom(head: &[u8]) -> bool {
    const PREAMBLE_BYTES: usize = 128;
    head.get(PREAMBLE_BYTES..).is_some_and(|rest| rest.starts_with(b"DICM"))
}

/// Returns whether the text has an atom of a PDB structure. An atom's coordinates stand in fixed
/// columns, and so do their decimal points.
fn is_pdb(text: &[u8]) -> bool {
    const DECIMAL_POINTS_AT: [usize; 3] = [34, 42, 50];
    lines(text).any(|line| {
        (line.starts_with(b"ATOM  ") || line.starts_with(b"HETATM"))
            && DECIMAL_POINTS_AT.iter().all(|place| line.get(*place) == Some(&b'.'))
    })
}

/// Returns whether `head` begins a Blender file. After the name come marks for the size of a
/// pointer and the byte order, or the header's length.
fn is_blender(head: &[u8]) -> bool {
    let rest = head.strip_prefix(b"BLENDER").unwrap_or_default();
    matches!(rest, [b'_' | b'-', b'v' | b'V', b'0'..=b'9', ..] | [b'1', b'7', b'-', ..])
}

/// Returns whether `head` begins as 3DS does: the main chunk's tag and length, and then the tag of
/// the version's chunk or the editor's.
fn is_3ds(head: &[u8]) -> bool {
    matches!(
        head,
        [b'M', b'M', _, _, _, _, 0x02, 0x00, 0x0a, 0x00, ..]
            | [b'M', b'M', _, _, _, _, 0x3d, 0x3d, ..]
    )
}

/// Returns whether `head` begins a SPLAT file, which has no header. Each record is a position,
/// three sizes, a colour, and a unit quaternion.
fn is_splat(head: &[u8]) -> bool {
    const RECORD_BYTES: usize = 32;
    const SIZES_AT: usize = 12;
    const ROTATION_AT: usize = 28;
    /// The byte that stands for zero. A byte of the quaternion is 128 + 128·q.
    const ZERO: f64 = 128.0;
    /// The tolerance of the quaternion's squared length, well above what rounding to bytes does to
    /// it.
    const TOLERANCE: f64 = 0.1;
    let is_record = |record: &[u8]| {
        let rotation = record[ROTATION_AT..].iter().map(|byte| (f64::from(*byte) - ZERO) / ZERO);
        let length_squared: f64 = rotation.map(|part| part * part).sum();
        let sizes = Scalar::F32.three_at(record, SIZES_AT);
        (length_squared - 1.0).abs() < TOLERANCE && sizes.iter().all(|size| *size > 0.0)
    };
    head.len() >= 2 * RECORD_BYTES && head.chunks_exact(RECORD_BYTES).all(is_record)
}

/// Returns whether `head` begins as KSPLAT does: version 0.1, counts of sections and splats, a
/// level of compression, and then mostly zeros.
fn is_ksplat(head: &[u8]) -> bool {
    const VERSION: &[u8] = &[0, 1, 0, 0];
    const SECTIONS_AT: usize = 4;
    const LEVEL_AT: usize = 20;
    const HIGHEST_LEVEL: u16 = 2;
    const UNUSED_AT: usize = 64;
    head.len() > UNUSED_AT
        && head.starts_with(VERSION)
        && u32_at(head, SECTIONS_AT) > 0
        && u16_at(head, LEVEL_AT) <= HIGHEST_LEVEL
        && head[UNUSED_AT..].iter().all(|byte| *byte == 0)
}
