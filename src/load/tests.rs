//! Tests of large clouds: their samples, which a quick machine may never show, and their pieces.

use super::*;
use crate::scene::Counts;
use crate::sink::Extent;
use crate::space::Vec3;
use std::io::Cursor;

const SIDE: usize = 800;
const POINTS: usize = SIDE * SIDE;

/// Returns a grid of positions row by row, so that the start of a file is only one edge of the
/// whole.
fn positions() -> impl Iterator<Item = [f32; 3]> {
    (0..POINTS).map(|index| [index % SIDE, index / SIDE, index % 7].map(|along| along as f32))
}

fn ply() -> Vec<u8> {
    let properties = "property float x\nproperty float y\nproperty float z\n";
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {POINTS}\n{properties}end_header\n"
    );
    header.bytes().chain(positions().flatten().flat_map(f32::to_le_bytes)).collect()
}

/// Returns a PLY file that claims enough points to be sampled, and to be read on all cores.
fn overstated_ply() -> Vec<u8> {
    let mut bytes = ply();
    let count_at = memchr::memmem::find(&bytes, b"640000").unwrap();
    bytes.splice(count_at..count_at, *b"9");
    bytes
}

fn table() -> Vec<u8> {
    let rows = positions().map(|[x, y, z]| format!("{x:.9},{y:.9},{z:.9}\n"));
    std::iter::once("x,y,z\n".into()).chain(rows).collect::<String>().into()
}

fn las(point_format: u8, is_compressed: bool) -> Vec<u8> {
    let mut header = las::Builder::from((1, 4));
    header.point_format =
        las::point::Format { is_compressed, ..las::point::Format::new(point_format).unwrap() };
    let mut writer =
        las::Writer::new(Cursor::new(Vec::new()), header.into_header().unwrap()).unwrap();
    for [x, y, z] in positions().map(|position| position.map(f64::from)) {
        // A point's value says where it is, so that a field that strays from its point is noticed.
        let gps_time = Some(y * SIDE as f64 + x);
        writer.write_point(las::Point { x, y, z, gps_time, ..Default::default() }).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

fn loaded(bytes: &[u8], previews: bool) -> PartialScene {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cloud");
    std::fs::write(&path, bytes).unwrap();
    let scene = PartialScene::watched(|| {});
    load(&Source::File(path), &LoadOptions { previews, ..LoadOptions::default() }, &scene).unwrap();
    scene
}

#[test]
fn a_large_cloud_is_first_sampled_from_end_to_end_and_is_then_whole() {
    let files =
        [("table", table()), ("las", las(1, false)), ("laz", las(1, true)), ("laz", las(6, true))];
    for (format, bytes) in files {
        let scene = loaded(&bytes, true);
        let (sample, extent) = scene.preview().expect(format);
        let parts = sample.at(0.0);
        assert_eq!((extent, &sample.formats[..]), (Extent::Sample, &[format][..]));
        assert!((POINTS / 40..POINTS / 10).contains(&(parts.counts().points as usize)), "{format}");
        // A LAZ's last chunk has 50 of the rows, and is sampled at its start.
        assert!(parts.bounds.min.amax() < 8.0 && parts.bounds.max.xy().min() > 745.0, "{format}");

        let whole = scene.snapshot();
        assert!(whole.warnings().is_empty());
        let parts = whole.at(0.0);
        assert_eq!(parts.counts(), Counts { points: POINTS as u64, ..Counts::default() });
        let mut are_seen = vec![false; POINTS];
        for points in parts.list.iter().flat_map(|part| part.geometry.point_sets()) {
            let times = points.fields().list.iter().find(|field| &*field.info.name == "gps_time");
            assert_eq!(times.is_some(), format.starts_with("la"));
            for row in 0..points.len() {
                let position: Vec3 = points.position(row).map(f64::round);
                let index = position.y as usize * SIDE + position.x as usize;
                are_seen[index] = position.z as usize == index % 7;
                assert!(times.is_none_or(|times| times.values.get(row) == index as f64));
            }
        }
        assert!(!are_seen.contains(&false), "{format}");
    }
}

#[test]
fn a_huge_mesh_is_sampled_by_its_vertices_and_a_smaller_one_is_not() {
    const HUGE: u64 = 1 << 27;
    let corners = || positions().map(|position| position.map(f32::to_le_bytes).concat());
    let header = "ply\nformat binary_little_endian 1.0\nelement vertex 640000\nproperty float x\n\
        property float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n";
    let face = [3, 0, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0];
    let ply: Vec<u8> = header.bytes().chain(corners().flatten()).chain(face).collect();
    let other_corners = [1f32, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes).concat();
    let record = |corner: Vec<u8>| [&[0; 12][..], &corner, &other_corners, &[0; 2]].concat();
    let stl =
        [vec![0; 80], (POINTS as u32).to_le_bytes().into(), corners().flat_map(record).collect()]
            .concat();
    for (name, bytes) in [("mesh.ply", ply), ("mesh.stl", stl)] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let sample = || {
            let scene = PartialScene::watched(|| {});
            let options = LoadOptions { previews: true, ..LoadOptions::default() };
            load(&Source::File(path.clone()), &options, &scene).unwrap();
            scene.preview().map(|(sample, _)| sample.at(0.0))
        };
        assert!(sample().is_none());
        // What follows the geometry is not read, so a hole makes the file huge at no cost.
        std::fs::File::options().write(true).open(&path).unwrap().set_len(HUGE).unwrap();
        let parts = sample().expect(name);
        assert!(
            parts.counts().points > 150_000 && parts.bounds.max == Vec3::new(799.0, 799.0, 6.0)
        );
    }
}

#[test]
fn nothing_is_sampled_unless_it_is_wanted_or_from_compressed_bytes() {
    assert!(loaded(&overstated_ply(), false).preview().is_none());
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut gzip, &overstated_ply()).unwrap();
    let preview = loaded(&gzip.finish().unwrap(), true).preview();
    assert!(preview.is_none_or(|(_, extent)| extent == Extent::SoFar));
}

#[test]
fn a_large_cloud_that_is_cut_short_keeps_its_whole_points() {
    let bytes = overstated_ply();
    let loaded = loaded(&bytes[..bytes.len() - 12 * 200_000 - 5], true);
    let (sample, _) = loaded.preview().unwrap();
    let scene = loaded.snapshot();
    assert_eq!(sample.at(0.0).bounds, scene.at(0.0).bounds);
    let parts = scene.at(0.0);
    assert_eq!((parts.counts().points, parts.bounds.max), (439_999, Vec3::new(799.0, 549.0, 6.0)));
    assert!(
        scene.warnings()[0].contains("cut short after 439999 of 9,640,000"),
        "{:?}",
        scene.warnings()
    );
}

#[test]
fn a_read_for_one_field_passes_over_the_others_in_every_piece() {
    let folder = tempfile::tempdir().unwrap();
    let piece = "<VTKFile type='ImageData'><ImageData><Piece Extent='0 1 0 0 0 0'><PointData>\
        <DataArray type='Int8' Name='T'>1 2</DataArray><DataArray type='Int8' Name='p'>3 4</DataArray>\
        </PointData></Piece></ImageData></VTKFile>";
    let whole = "<VTKFile type='vtkMultiBlockDataSet'><vtkMultiBlockDataSet>\
        <DataSet file='a.vti'/></vtkMultiBlockDataSet></VTKFile>";
    std::fs::write(folder.path().join("a.vti"), piece).unwrap();
    std::fs::write(folder.path().join("a.vtm"), whole).unwrap();
    let partial = PartialScene::default();
    let options = LoadOptions::default().for_fields(vec!["p".into()]);
    load(&Source::File(folder.path().join("a.vtm")), &options, &partial).unwrap();
    let parts = partial.snapshot().at(0.0);
    assert_eq!(Vec::from_iter(parts.fields().map(|it| &*it.field.info.name)), ["p"]);
}
