//! One pyramid in every mesh format, and its corners in every cloud format.

use base64::Engine;
use serde_json::{Value, json};
use std::io::Write;

pub const CORNERS: [[f32; 3]; 4] =
    [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 4.0]];
pub const FACES: [[u8; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
pub const ORANGE: [u8; 3] = [255, 128, 0];

pub fn corner_rows(before: &str, after: &str) -> String {
    CORNERS.map(|[x, y, z]| format!("{before}{x} {y} {z}{after}\n")).concat()
}

pub fn face_rows(before: &str, first: u8, after: &str) -> String {
    FACES
        .map(|face| face.map(|index| index + first))
        .map(|[a, b, c]| format!("{before}{a} {b} {c}{after}\n"))
        .concat()
}

pub fn obj() -> String {
    corner_rows("v ", "") + &face_rows("f ", 1, "")
}

pub fn off() -> String {
    format!("OFF\n4 4 6\n{}{}", corner_rows("", ""), face_rows("3 ", 0, ""))
}

pub fn text_stl() -> String {
    let vertices = |face: [u8; 3]| {
        face.map(|index| CORNERS[usize::from(index)])
            .map(|[x, y, z]| format!("vertex {x} {y} {z}\n"))
            .concat()
    };
    format!(
        "solid pyramid\n{}endsolid pyramid\n",
        FACES
            .map(|face| format!(
                "facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n",
                vertices(face)
            ))
            .concat()
    )
}

pub fn binary_stl() -> Vec<u8> {
    let mut bytes = format!("{:80}\x04\0\0\0", "solid, but binary").into_bytes();
    for face in FACES {
        bytes.extend([0; 12]);
        bytes.extend(
            face.iter().flat_map(|index| CORNERS[usize::from(*index)]).flat_map(f32::to_le_bytes),
        );
        bytes.extend([0; 2]);
    }
    bytes
}

pub fn ply_header(format: &str, rest: &str) -> String {
    format!(
        "ply\nformat {format} 1.0\ncomment no end_header here\nobj_info x\nMade by hand\n{}\nend_header\n",
        rest.replace("; ", "\n")
    )
}

pub const PLY_CORNERS: &str =
    "element vertex 4; property float x; property float y; property float z";

pub fn text_ply() -> String {
    ply_header(
        "ascii",
        &format!("{PLY_CORNERS}; element face 4; property list uchar int vertex_indices"),
    ) + &corner_rows("", "")
        + &face_rows("3 ", 0, "")
}

/// With doubles in an odd order, a list among them, and an unknown element before the faces.
pub fn binary_ply(big_endian: bool) -> Vec<u8> {
    let elements = "element vertex 4; property double z; property list uchar uchar junk; property double x; property double y; \
        property uchar red; property uchar green; property uchar blue; element other 1; property short a; \
        element face 4; property uchar flags; property list uchar ushort vertex_index";
    let mut bytes =
        ply_header(if big_endian { "binary_big_endian" } else { "binary_little_endian" }, elements)
            .into_bytes();
    for corner in CORNERS {
        let [x, y, z] =
            corner.map(f64::from).map(if big_endian { f64::to_be_bytes } else { f64::to_le_bytes });
        bytes.extend([&z[..], &[2, 9, 9], &x, &y, &ORANGE].concat());
    }
    bytes.extend([7, 7]);
    for face in FACES {
        bytes.extend([1, 3].into_iter().chain(
            face.into_iter().flat_map(|index| if big_endian { [0, index] } else { [index, 0] }),
        ));
    }
    bytes
}

pub fn gltf_buffer() -> Vec<u8> {
    CORNERS
        .as_flattened()
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .chain(FACES.concat())
        .collect()
}

pub fn gltf() -> Value {
    let uri = format!(
        "data:application/octet-stream;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(gltf_buffer())
    );
    json!({
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": 0}]}],
        // In linear light, 0.216 is sRGB's 128.
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [1, 0.216, 0, 1]}}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
            {"bufferView": 0, "byteOffset": 48, "componentType": 5121, "count": 12, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 60}],
        "buffers": [{"byteLength": 60, "uri": uri}],
    })
}

pub fn glb() -> Vec<u8> {
    let mut document = gltf();
    document["buffers"] = json!([{"byteLength": 60}]);
    let text = document.to_string();
    let text = format!("{text:0$}", text.len().next_multiple_of(4));
    let word = |value: usize| (value as u32).to_le_bytes();
    [
        b"glTF",
        &word(2)[..],
        &word(88 + text.len()),
        &word(text.len()),
        b"JSON",
        text.as_bytes(),
        &word(60),
        b"BIN\0",
        &gltf_buffer(),
    ]
    .concat()
}

pub fn pcd(encoding: &str) -> Vec<u8> {
    let header = format!(
        "# .PCD\nVERSION 0.7\nFIELDS x y z rgb\nSIZE 4 4 4 4\nTYPE F F F U\nCOUNT 1 1 1 1\nWIDTH 4\nHEIGHT 1\nPOINTS 4\nDATA {encoding}\n"
    );
    let field = |point: usize, field: usize| {
        CORNERS[point].get(field).map_or(0xff8000u32.to_le_bytes(), |value| value.to_le_bytes())
    };
    let body: Vec<u8> = match encoding {
        "ascii" => corner_rows("", " 16744448").into(),
        "binary" => (0..16).flat_map(|place| field(place / 4, place % 4)).collect(),
        _ => {
            let packed = lzf::compress(
                &(0..16).flat_map(|place| field(place % 4, place / 4)).collect::<Vec<u8>>(),
            )
            .unwrap();
            [&(packed.len() as u32).to_le_bytes()[..], &64u32.to_le_bytes(), &packed].concat()
        }
    };
    [header.into_bytes(), body].concat()
}

/// Written by the `las` crate, with the corners moved by `offset`.
pub fn las(format: u8, is_compressed: bool, offset: f64, copies: usize) -> Vec<u8> {
    let mut builder = las::Builder::from((1, 4));
    builder.point_format =
        las::point::Format { is_compressed, ..las::point::Format::new(format).unwrap() };
    let transform = las::Transform { scale: 0.001, offset: offset.floor() };
    builder.transforms = las::Vector { x: transform, y: transform, z: transform };
    let mut writer =
        las::Writer::new(std::io::Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for [x, y, z] in CORNERS
        .repeat(copies)
        .into_iter()
        .map(|corner| corner.map(|value| f64::from(value) + offset))
    {
        let color = Some(las::Color::new(0xffff, 0x8080, 0));
        writer
            .write_point(las::Point { x, y, z, color, gps_time: Some(0.0), ..Default::default() })
            .unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn meshes() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("obj", obj().into()),
        ("off", off().into()),
        ("stl", text_stl().into()),
        ("stl", binary_stl()),
        ("ply", text_ply().into()),
        ("ply", binary_ply(false)),
        ("ply", binary_ply(true)),
        ("gltf", gltf().to_string().into()),
        ("glb", glb()),
    ]
}

pub fn clouds() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("pcd", pcd("ascii")),
        ("pcd", pcd("binary")),
        ("pcd", pcd("binary_compressed")),
        ("las", las(3, false, 0.0, 1)),
        ("laz", las(3, true, 0.0, 1)),
        ("las", las(7, false, 0.0, 1)),
        ("laz", las(7, true, 0.0, 1)),
        ("table", corner_rows("", " 255 128 0").into()),
        ("obj", corner_rows("v ", " 1 0.502 0").into()),
        ("world", corner_rows("point ", " #ff8000").into()),
    ]
}
