//! The pyramid of [`crate::samples`] as simulations and arrays have it, written from each format's
//! specification. Wherever there is room for it, its corners have the field `heat`.

use crate::samples::{CORNERS, FACES, corner_rows, face_rows};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use std::io::{Cursor, Write};

pub const HEAT: [f32; 4] = [5.0, 7.0, 6.0, 9.0];
const HEAT_ROWS: &str = "5\n7\n6\n9\n";

pub fn legacy(body: &str) -> String {
    format!("# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET {}\n", body.replace("; ", "\n"))
}

pub fn text_vtk() -> String {
    let points = corner_rows("", "");
    legacy(&format!(
        "UNSTRUCTURED_GRID; POINTS 4 float; {points}CELLS 1 5; 4 0 1 2 3; CELL_TYPES 1; 10; \
         POINT_DATA 4; SCALARS heat float; LOOKUP_TABLE default; {HEAT_ROWS}"
    ))
}

/// Version 5.1, with strings and metadata to be passed over.
pub fn binary_vtk() -> Vec<u8> {
    let floats =
        |numbers: &[f32]| numbers.iter().flat_map(|it| it.to_be_bytes()).collect::<Vec<u8>>();
    let longs = |numbers: &[u8]| {
        numbers.iter().flat_map(|it| i64::from(*it).to_be_bytes()).collect::<Vec<u8>>()
    };
    [
        &b"# vtk DataFile Version 5.1\n\nBINARY\nDATASET POLYDATA\n"[..],
        b"FIELD FieldData 1\nnote 1 2 string\n\xc2a\n\xc0\nPOINTS 4 float\n",
        &floats(CORNERS.as_flattened()),
        b"\nMETADATA\nCOMPONENT_NAMES\nx\n\nz\nINFORMATION 0\n\nPOLYGONS 5 12\nOFFSETS vtktypeint64\n",
        &longs(&[0, 3, 6, 9, 12]),
        b"\nCONNECTIVITY vtktypeint64\n",
        &longs(FACES.as_flattened()),
        b"\nPOINT_DATA 4\nFIELD FieldData 1\nheat 1 4 float\n",
        &floats(&HEAT),
    ]
    .concat()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut encoder =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

/// `storage` is `ascii`, `binary` or `raw`. With a compressor it has big-endian sizes of 64 bits.
pub fn vtu(storage: &str, compressor: Option<&str>) -> Vec<u8> {
    const BLOCK_BYTES: usize = 20;
    let mut appended = Vec::new();
    let mut array = |name: &str, components: usize, numbers: &[f32]| {
        let in_order = if compressor.is_some() { f32::to_be_bytes } else { f32::to_le_bytes };
        let bytes: Vec<u8> = numbers.iter().flat_map(|number| in_order(*number)).collect();
        let parts = match compressor {
            None => vec![[&(bytes.len() as u32).to_le_bytes()[..], &bytes].concat()],
            Some(name) => {
                let pack = match name {
                    "ZLib" => zlib,
                    "LZMA" => xz,
                    _ => lz4_flex::block::compress,
                };
                let blocks: Vec<Vec<u8>> = bytes.chunks(BLOCK_BYTES).map(pack).collect();
                let sizes = [blocks.len(), BLOCK_BYTES, bytes.len() % BLOCK_BYTES];
                let sizes = sizes.into_iter().chain(blocks.iter().map(Vec::len));
                vec![sizes.flat_map(|size| (size as u64).to_be_bytes()).collect(), blocks.concat()]
            }
        };
        let offset = appended.len();
        let (format, text): (&str, String) = match storage {
            "ascii" => (storage, numbers.iter().map(|number| format!("{number} ")).collect()),
            "binary" => (storage, parts.iter().map(|part| STANDARD.encode(part)).collect()),
            _ => {
                appended.extend(parts.concat());
                ("appended", String::new())
            }
        };
        format!(
            "<DataArray type='Float32' Name='{name}' NumberOfComponents='{components}' \
             format='{format}' offset='{offset}'>\n{text}\n</DataArray>\n"
        )
    };
    let heat = array("heat", 1, &HEAT);
    let points = array("", 3, CORNERS.as_flattened());
    let cells =
        [("connectivity", &[0.0, 1.0, 2.0, 3.0][..]), ("offsets", &[4.0]), ("types", &[10.0])];
    let cells = cells.map(|(name, numbers)| array(name, 1, numbers)).concat();
    let packing = compressor.map_or(String::new(), |name| {
        format!("byte_order='BigEndian' header_type='UInt64' compressor='vtk{name}DataCompressor'")
    });
    let xml = format!(
        "<?xml version='1.0'?>\n<VTKFile type='UnstructuredGrid' {packing}><UnstructuredGrid>\n\
         <Piece NumberOfPoints='4' NumberOfCells='1'>\n<PointData>{heat}</PointData>\n\
         <Points>{points}</Points>\n<Cells>{cells}</Cells>\n</Piece></UnstructuredGrid>\n\
         <AppendedData encoding='raw'>\n_"
    );
    [xml.as_bytes(), &appended, b"\n</AppendedData></VTKFile>\n"].concat()
}

const GMSH_HEAT: &str = "$NodeData\n1\n\"heat\"\n1\n0.0\n3\n0\n1\n4\n";

pub const PARSED_VIEW: &str = "View \"heat\" {\nSS(0,0,0, 2,0,0, 0,3,0, 0,0,4){5,7,6,9};\n};\n";

pub fn old_gmsh() -> String {
    let nodes: String = corner_rows("", "")
        .lines()
        .zip([7, 3, 9, 20])
        .map(|(row, tag)| format!("{tag} {row}\n"))
        .collect();
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 1 \"the tip\"\n$EndPhysicalNames\n\
         $Nodes\n4\n{nodes}$EndNodes\n$Elements\n1\n1 4 2 1 1 7 3 9 20\n$EndElements\n\
         {GMSH_HEAT}20 9\n7 5\n3 7\n9 6\n$EndNodeData\n"
    )
}

pub fn binary_gmsh() -> Vec<u8> {
    let sizes =
        |numbers: &[u64]| numbers.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<u8>>();
    let ints =
        |numbers: &[i32]| numbers.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<u8>>();
    let doubles = |numbers: &[f32]| {
        numbers.iter().flat_map(|it| f64::from(*it).to_le_bytes()).collect::<Vec<u8>>()
    };
    let rows = (1..).zip(HEAT).flat_map(|(tag, heat)| [ints(&[tag]), doubles(&[heat])].concat());
    [
        &b"$MeshFormat\n4.1 1 8\n\x01\0\0\0\n$EndMeshFormat\n$Entities\n"[..],
        &[
            sizes(&[0, 0, 0, 1]),
            ints(&[1]),
            doubles(&[0.0; 6]),
            sizes(&[1]),
            ints(&[8]),
            sizes(&[0]),
        ]
        .concat(),
        b"\n$EndEntities\n$Nodes\n",
        &[
            sizes(&[1, 4, 1, 4]),
            ints(&[3, 1, 0]),
            sizes(&[4, 1, 2, 3, 4]),
            doubles(CORNERS.as_flattened()),
        ]
        .concat(),
        b"\n$EndNodes\n$Elements\n",
        &[sizes(&[1, 1, 1, 1]), ints(&[3, 1, 4]), sizes(&[1, 1, 1, 2, 3, 4])].concat(),
        b"\n$EndElements\n",
        GMSH_HEAT.as_bytes(),
        &rows.collect::<Vec<u8>>(),
        b"\n$EndNodeData\n",
    ]
    .concat()
}

pub fn npy(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

pub fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

pub fn zip(members: &[(&str, &[u8])], method: zip::CompressionMethod) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        writer
            .start_file(*name, zip::write::SimpleFileOptions::default().compression_method(method))
            .unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn npz() -> Vec<u8> {
    let members: [(&str, &[u8]); 3] = [
        ("heat.npy", &npy("'<f4'", false, "4,", &floats(&HEAT))),
        ("faces.npy", &npy("'|u1'", false, "4, 3", FACES.as_flattened())),
        ("vertices.npy", &npy("'<f4'", false, "4, 3", &floats(CORNERS.as_flattened()))),
    ];
    zip(&members, zip::CompressionMethod::Deflated)
}

/// `properties` are attributes for each triangle.
pub fn threemf_mesh(properties: &str) -> String {
    let vertices = CORNERS.map(|[x, y, z]| format!("<vertex x='{x}' y='{y}' z='{z}'/>\n")).concat();
    let triangles = FACES
        .map(|[a, b, c]| format!("<triangle v1='{a}' v2='{b}' v3='{c}' {properties}/>\n"))
        .concat();
    format!("<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>")
}

pub fn threemf_model(resources: &str, items: &str) -> String {
    format!("<model><resources>{resources}</resources><build>{items}</build></model>")
}

pub fn threemf(resources: &str, items: &str) -> Vec<u8> {
    zip(
        &[("3D/3dmodel.model", threemf_model(resources, items).as_bytes())],
        zip::CompressionMethod::Stored,
    )
}

/// Written by the `e57` crate. The second scan is spherical, is turned a quarter about z and raised
/// by 10, and has one point that is 2 along its x and one that is invalid.
pub fn e57() -> Vec<u8> {
    e57_with(|xml| xml)
}

/// The same, with its XML changed.
pub fn e57_with(change: impl Fn(String) -> String) -> Vec<u8> {
    use e57::{Record, RecordValue::*};
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = e57::E57Writer::new(&mut bytes, "file").unwrap();
    let intensity =
        Record { name: e57::RecordName::Intensity, data_type: e57::RecordDataType::U16 };
    let prototype =
        vec![Record::CARTESIAN_X_F32, Record::CARTESIAN_Y_F32, Record::CARTESIAN_Z_F32, intensity];
    let mut scan = writer.add_pointcloud("a", prototype).unwrap();
    for ([x, y, z], heat) in CORNERS.into_iter().zip(HEAT) {
        scan.add_point(vec![Single(x), Single(y), Single(z), Integer(heat as i64)]).unwrap();
    }
    scan.finalize().unwrap();
    let prototype = vec![
        Record::SPHERICAL_RANGE_F64,
        Record::SPHERICAL_AZIMUTH_F64,
        Record::SPHERICAL_ELEVATION_F64,
        Record::SPHERICAL_INVALID_STATE,
    ];
    let mut scan = writer.add_pointcloud("b", prototype).unwrap();
    let half = 0.5f64.sqrt();
    scan.set_transform(Some(e57::Transform {
        rotation: e57::Quaternion { w: half, x: 0.0, y: 0.0, z: half },
        translation: e57::Translation { x: 0.0, y: 5.0, z: 10.0 },
    }));
    for (range, invalidity) in [(2.0, 0), (99.0, 2)] {
        scan.add_point(vec![Double(range), Double(0.0), Double(0.0), Integer(invalidity)]).unwrap();
    }
    scan.finalize().unwrap();
    writer.finalize_customized_xml(|xml| Ok(change(xml))).unwrap();
    drop(writer);
    bytes.into_inner()
}

/// A turn of 40 points at a radius of 20, with intensities from 0 to 0.975, and perhaps rings.
pub fn lidar_frame(has_rings: bool) -> Vec<u8> {
    let point = |step: u8| {
        let (sine, cosine) = (f32::from(step) * 0.157).sin_cos();
        let values =
            [20.0 * cosine, 20.0 * sine, -1.5, f32::from(step) / 40.0, f32::from(step % 32)];
        floats(&values[..4 + usize::from(has_rings)])
    };
    (0..40).flat_map(point).collect()
}

/// Each is the whole pyramid, with its field.
pub fn results() -> Vec<(&'static str, Vec<u8>)> {
    let mut samples = vec![
        ("vtk", text_vtk().into()),
        ("vtk", binary_vtk()),
        ("vtu", vtu("ascii", None)),
        ("msh", old_gmsh().into()),
        ("msh", binary_gmsh()),
        ("pos", PARSED_VIEW.into()),
        ("npz", npz()),
    ];
    for compressor in [None, Some("ZLib"), Some("LZ4"), Some("LZMA")] {
        samples.extend(["binary", "raw"].map(|storage| ("vtu", vtu(storage, compressor))));
    }
    samples
}

pub fn others() -> Vec<(&'static str, Vec<u8>)> {
    let object = format!("<object id='1'>{}</object>", threemf_mesh(""));
    let grid =
        "STRUCTURED_POINTS; DIMENSIONS 3 2 2; SPACING 1 2 3; CELL_DATA 2; SCALARS a int; 1 2";
    let strips = format!(
        "POLYDATA; POINTS 4 float; {}LINES 1 3; 2 0 1; TRIANGLE_STRIPS 4 16; {}",
        corner_rows("", ""),
        face_rows("3 ", 0, "")
    );
    vec![
        ("vtk", legacy(grid).into()),
        ("vtk", legacy(&strips).into()),
        ("npy", npy("'<f4'", true, "3, 4", &floats(CORNERS.as_flattened()))),
        (
            "npy",
            npy("[('x', '<f4'), ('y', '<f4', (2,))]", false, "4,", &floats(CORNERS.as_flattened())),
        ),
        ("3mf", threemf(&object, "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 0 0 0'/>")),
        ("e57", e57()),
        ("kitti", lidar_frame(false)),
        ("nuscenes", lidar_frame(true)),
    ]
}
