//! Draco's compressed meshes and clouds, alone or inside glTF.

use crate::error::{Error, Result};
use crate::formats::guard::guarded;
use crate::formats::model::add_model;
use crate::formats::whole::read_to_end;
use crate::input::buffer::Input;
use crate::input::number::index;
use crate::scene::{Color, ColorRange, Piece, Vertices};
use crate::sink::Sink;
use crate::space::widen;
use crate::text::excerpt;
use draco_core::{
    DecodeLimits, DecoderBuffer, GeometryAttributeType, Mesh, MeshDecoder, PointCloudDecoder,
};

pub const MAGIC: &[u8] = b"DRACO";
/// The byte of the header that is zero for a cloud.
const KIND_AT: usize = 7;

/// About the memory that decoding holds for each point or face.
const BYTES_AN_ELEMENT: u64 = 100;
const LONGEST_CAUSE: usize = 160;

pub fn is_head(head: &[u8]) -> bool {
    matches!(head.get(MAGIC.len()), Some(1 | 2))
}

/// Decodes a mesh, or a cloud as a mesh with no faces.
pub fn decode(bytes: &[u8], sink: &Sink) -> Result<Mesh> {
    let mut limits = DecodeLimits::default();
    limits.max_points = sink.room() / BYTES_AN_ELEMENT;
    limits.max_faces = sink.room() / BYTES_AN_ELEMENT;
    limits.max_decoded_bytes = sink.room();
    let mut buffer = DecoderBuffer::new(bytes).with_limits(limits);
    let mut mesh = Mesh::new();
    let outcome = guarded(|| match bytes.get(KIND_AT) {
        Some(0) => PointCloudDecoder::new().decode(&mut buffer, &mut mesh),
        _ => MeshDecoder::new().decode(&mut buffer, &mut mesh),
    });
    let cause = match outcome {
        Some(Ok(())) => return Ok(mesh),
        Some(Err(error)) => excerpt(error.to_string().as_bytes(), LONGEST_CAUSE),
        None => "it is damaged".into(),
    };
    Err(Error::new(format!("the Draco data cannot be decoded: {cause}")))
}

/// Returns the corners of the triangles, each checked against the number of points.
pub fn corners(mesh: &Mesh) -> Result<Vec<u32>> {
    let all = mesh.faces().as_flattened().iter();
    all.map(|corner| index(corner.0.into(), mesh.num_points() as u64)).collect()
}

pub fn read(input: &mut Input, sink: &mut Sink) -> Result<()> {
    let mesh = decode(read_to_end(input, sink)?, sink)?;
    let triples = |kind| Some(mesh.named_attribute(kind)?.read_f32s(mesh.num_points(), 3));
    let positions = triples(GeometryAttributeType::Position)
        .ok_or_else(|| Error::new("it has no positions"))?;
    let colors = triples(GeometryAttributeType::Color).unwrap_or_default();

    let mut vertices = Vertices::default();
    for (point, position) in positions.as_chunks::<3>().0.iter().enumerate() {
        let channels = colors.as_chunks::<3>().0.get(point).map(|it| it.map(f64::from));
        let color = channels.and_then(|it| Color::in_open_range(it, ColorRange::Fractions));
        vertices.push(widen(*position), color);
    }
    let mut piece = Piece::default();
    for triangle in corners(&mesh)?.as_chunks::<3>().0 {
        piece.faces.push_triangle(*triangle);
    }
    add_model(vertices, vec![piece], sink)
}
