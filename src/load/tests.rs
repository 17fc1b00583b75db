//! Large clouds: their samples, which a quick machine may never show, and their pieces.

use super::*;
use crate::scene::Counts;
use crate::sink::Extent;
use crate::space::Vec3;
use std::io::Cursor;

const SIDE: usize = 800;
const POINTS: usize = SIDE * SIDE;

/// Row by row, so that the start of a file is only one edge of the whole.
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
        // Its value says where it is, so that a field that strays from its point is seen.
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
    let files = [
        ("ply", ply()),
        ("table", table()),
        ("las", las(1, false)),
        ("laz", las(1, true)),
        ("laz", las(6, true)),
    ];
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
            let times =
                points.fields().list.iter().find(|field| &*field.heading.name == "gps_time");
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
fn nothing_is_sampled_unless_it_is_wanted_or_from_compressed_bytes() {
    assert!(loaded(&ply(), false).preview().is_none());
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut gzip, &ply()).unwrap();
    let preview = loaded(&gzip.finish().unwrap(), true).preview();
    assert!(preview.is_none_or(|(_, extent)| extent == Extent::SoFar));
}

#[test]
fn a_large_cloud_that_is_cut_short_keeps_its_whole_points() {
    let bytes = ply();
    let scene = loaded(&bytes[..bytes.len() - 12 * 200_000 - 5], true).snapshot();
    assert_eq!(scene.at(0.0).counts().points as usize, POINTS - 200_001);
    assert!(
        scene.warnings()[0].contains("cut short after 439999 of 640,000"),
        "{:?}",
        scene.warnings()
    );
}
