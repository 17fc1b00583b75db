//! Inputs that are past the budget: thinned clouds, and coarse grids.

use crate::pty::*;
use crate::result_samples::{floats, npy, zip, zlib};
use crate::run::*;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};
use std::io::Write;

const SIDE: usize = 700;
const SMALL: &str = "--max-memory 2";
/// It sees about 16 by 10 of the points, each on a dot of its own.
const CLOSE_UP: &str = "--eye 300.3,200.4,5 --look-at 300.3,200.4,0 --up y --fov 90  --fill dots";

/// A flat square of points a unit apart. Its field has one peak, one pit, and a gap in each row.
fn square() -> Vec<u8> {
    let value = |x: usize, y: usize| match (x, y) {
        (123, 456) => 99.0,
        (654, 321) => -7.0,
        (5, _) => f32::NAN,
        _ => 1.0,
    };
    let row =
        |at: usize| [(at % SIDE) as f32, (at / SIDE) as f32, 0.0, value(at % SIDE, at / SIDE)];
    let properties =
        ["x", "y", "z", "heat"].map(|name| format!("property float {name}\n")).concat();
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {}\n{properties}end_header\n",
        SIDE * SIDE
    );
    [header.into_bytes(), floats(&Vec::from_iter((0..SIDE * SIDE).flat_map(row)))].concat()
}

#[test]
fn a_thinned_cloud_has_exact_counts_bounds_and_ranges() {
    let found = info(SMALL, square());
    assert_eq!(found["points"], SIDE * SIDE);
    assert_eq!(found["bounds"], json!({"min": [0.0, 0.0, 0.0], "max": [699.0, 699.0, 0.0]}));
    let field = &found["fields"][0];
    assert_eq!(
        [&field["min"], &field["max"], &field["not_finite"]],
        [&json!(-7.0), &json!(99.0), &json!(SIDE)]
    );

    // A point takes 16 bytes.
    let held = found["sampled"]["points"].as_f64().unwrap();
    assert!((20_000.0..2.0 * 1024.0 * 1024.0 / 16.0).contains(&held), "{found}");
    assert_within(found["sampled"]["share"].as_f64().unwrap() * (SIDE * SIDE) as f64, held, 0.01);
    assert!(found["warnings"][0].as_str().unwrap().contains("thinned to"), "{found}");
}

#[test]
fn the_advised_budget_holds_it_all() {
    let files = folder(&[("a.ply", &square()), ("a.nrrd", &nrrd("raw", &samples()))]);
    for name in ["a.ply", "a.nrrd"] {
        let errors = run_in(files.path(), &format!("{name} {SMALL}"), "").errors;
        let advice = errors.split_once("--max-memory ").unwrap().1.split(' ').next().unwrap();
        let found =
            run_in(files.path(), &format!("{name} --json --max-memory {advice}"), "").json();
        assert_eq!(found["sampled"], Value::Null);
    }
}

#[test]
fn thinning_is_even() {
    let cloud = square();
    let held = info(SMALL, &cloud)["sampled"]["points"].as_f64().unwrap();
    for (strip, share) in [("y<70", 0.1), ("y>=630", 0.1), ("x<350", 0.5)] {
        let found = info(&format!("{SMALL} --where {strip}"), &cloud);
        assert_within(found["shown"]["points"].as_f64().unwrap() / held, share, 0.05);
    }
}

#[test]
fn a_printed_close_up_has_every_point() {
    let files = folder(&[("a.ply", &square())]);
    let lit =
        |options: &str| dots(&run_in(files.path(), &format!("{CLOSE_UP} {options}"), square()).out);
    // The frame is 10 units tall and 16⅔ wide.
    assert_eq!(lit("a.ply").len(), 10 * 17);
    assert_eq!(lit(&format!("a.ply {SMALL}")), lit("a.ply"));
    // A pipe cannot be read again.
    assert!(lit(&format!("- {SMALL}")).len() < 50);
}

#[test]
fn a_close_look_fills_in_and_follows_the_camera() {
    let pty = Pty::run(&format!("read go; wirefly a.ply {SMALL} {CLOSE_UP}"));
    std::fs::write(pty.path("a.ply"), square()).unwrap();
    pty.send("\r");
    let is_full = |screen: &str| screen.contains("close-up 100%") && dots(screen).len() >= 150;
    pty.wait("every point", is_full);
    pty.send(":look-at 500.3,500.4,0\r:eye 500.3,500.4,2.5\rL");
    pty.send("L");
    pty.wait("every point there", |screen| (36..=48).contains(&dots(screen).len()));
    pty.send(ESC);
}

#[test]
fn a_mesh_is_refused_with_about_the_budget_that_it_needs() {
    let vertices = (0..SIDE * SIDE).map(|at| format!("v {} {} 0\n", at % SIDE, at / SIDE));
    let files = folder(&[("a.obj", (String::from_iter(vertices) + "f 1 2 701\n").as_bytes())]);
    run_in(files.path(), &format!("a.obj {SMALL}"), "").refused(&["2 MiB", "it needs about"]);
}

const SIZE: [usize; 3] = [90, 80, 70];

/// The value at a node, which no interpolation between other nodes would give.
fn value([x, y, z]: [usize; 3]) -> f32 {
    ((x * 7 + y * y * 3 + z * z * z) % 101) as f32
}

fn samples() -> Vec<u8> {
    let [across, along, deep] = SIZE;
    let nodes = (0..across * along * deep)
        .map(|at| [at % across, at / across % along, at / across / along]);
    floats(&Vec::from_iter(nodes.map(value)))
}

fn nrrd(encoding: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("NRRD0004\ntype: float\ndimension: 3\nsizes: 90 80 70\nencoding: {encoding}\n\n");
    [header.as_bytes(), data].concat()
}

fn grids() -> [Vec<u8>; 4] {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(&samples()).unwrap();
    let [across, along, deep] = SIZE;
    let z_fastest = (0..across * along * deep)
        .map(|at| value([at / deep / along, at / deep % along, at % deep]));
    [
        nrrd("raw", &samples()),
        nrrd("gzip", &packed.finish().unwrap()),
        npy("'<f4'", true, "90, 80, 70", &samples()),
        npy("'<f4'", false, "90, 80, 70", &floats(&Vec::from_iter(z_fastest))),
    ]
}

#[test]
fn a_coarse_grid_has_its_bounds_and_a_probe_reads_the_true_value() {
    for grid in grids().into_iter().chain(other_grids()) {
        let files = folder(&[("a", &grid)]);
        let found = run_in(
            files.path(),
            &format!("a --json --skin {SMALL} --probe 31,47,13 --probe 53.5,1,61"),
            "",
        )
        .json();
        assert_eq!(found["bounds"], json!({"min": [0.0, 0.0, 0.0], "max": [89.0, 79.0, 69.0]}));
        assert_eq!(found["sampled"]["grid"], json!(SIZE));
        assert!(found["sampled"]["step"][0].as_u64().unwrap() > 1);
        assert!(found["warnings"].to_string().contains("at a step of"));
        let read = |probe: usize| found["probes"][probe]["values"]["value"].as_f64().unwrap();
        assert_within(read(0), value([31, 47, 13]).into(), 1e-6);
        assert_within(read(1), value([53, 1, 61]).midpoint(value([54, 1, 61])).into(), 1e-6);
    }
}

#[test]
fn a_cut_through_a_coarse_grid_shows_a_plane_between_its_steps() {
    let plane = SIZE[0] * SIZE[1];
    let samples =
        Vec::from_iter((0..plane * SIZE[2]).map(|at| if at / plane == 37 { 8.0 } else { 0.0 }));
    let files = folder(&[("a.nrrd", &nrrd("raw", &floats(&samples)))]);
    let greatest = |options: &str| {
        run_in(files.path(), &format!("a.nrrd --json {SMALL} {options}"), "").json()["fields"][0]["max"].clone()
    };
    assert_eq!([greatest("--skin"), greatest("--section z=37")], [json!(0.0), json!(8.0)]);
}

#[test]
fn a_rare_label_outlives_thinning() {
    let label = |at: usize| {
        if at == 150_000 {
            "rare"
        } else if at < 200_000 {
            ["ash", "oak"][at % 2]
        } else {
            "yew"
        }
    };
    let rows = (0..300_000).map(|at| format!("{}.5,{},0,{}\n", at % 500, at / 500, label(at)));
    let found = info("--max-memory 1", format!("x,y,z,kind\n{}", String::from_iter(rows)));
    assert!(found["sampled"]["share"].as_f64().unwrap() < 0.1);
    assert_eq!(found["fields"][0]["labels"].as_array().unwrap().len(), 4, "{found}");
}

#[test]
fn a_close_look_leaves_room_for_a_filter_and_other_inputs_whole() {
    let small = npy(
        "'<f4'",
        false,
        "120000, 3",
        &floats(&Vec::from_iter((0..360_000).map(|at| (at % 701) as f32))),
    );
    let files =
        folder(&[("a.ply", &square()), ("b.npy", &small), ("c.nrrd", &nrrd("raw", &samples()))]);
    let half = format!(
        "{SMALL} --json --eye 350,350,250 --look-at 350,350,0 --up y --fov 90 --size 40x20"
    );
    let found = run_in(files.path(), &format!("a.ply {half} --where x>0"), "").json();
    assert!(found["sampled"]["share_in_view"].is_number());

    let found = run_in(files.path(), &format!("a.ply b.npy c.nrrd {half} --skin"), "").json();
    assert!(!found["warnings"].to_string().contains("b.npy"), "{found}");
    assert!(found["sampled"]["share"].is_number() && found["sampled"]["step"].is_array());
}

/// Returns the grid in each of VTK's forms, and as text NRRD and `.npz`. Along x, the rectilinear
/// one's nodes are unevenly spaced past 60.
fn other_grids() -> Vec<Vec<u8>> {
    let numbers = Vec::from_iter(samples().as_chunks().0.iter().map(|it| f32::from_le_bytes(*it)));
    let text = String::from_iter(numbers.iter().map(|number| format!("{number:.3}\n")));
    let big_endian = Vec::from_iter(numbers.iter().flat_map(|it| it.to_be_bytes()));
    let sized = |bytes: &[u8]| [&(bytes.len() as u32).to_le_bytes(), bytes].concat();
    let blocks = Vec::from_iter(samples().chunks(30_001).map(zlib));
    let sizes = [blocks.len(), 30_001, samples().len() % 30_001].into_iter();
    let sizes = sizes.chain(blocks.iter().map(Vec::len)).flat_map(|it| (it as u32).to_le_bytes());
    let compressed = [Vec::from_iter(sizes), blocks.concat()].concat();

    let xml = |kind: &str, compressor: &str, array: &str, more: &str, appended: &[u8]| {
        let extent = "0 89 0 79 0 69";
        let start = format!(
            r#"<VTKFile type="{kind}" compressor="{compressor}"><{kind} WholeExtent="{extent}">
<Piece Extent="{extent}"><PointData><DataArray type="Float32" Name="value" {array}</DataArray>
</PointData>{more}</Piece></{kind}><AppendedData encoding="raw">_"#
        );
        [start.as_bytes(), appended, b"</AppendedData></VTKFile>"].concat()
    };
    let axis = |places: Vec<f64>| {
        let places = String::from_iter(places.iter().map(|place| format!("{place} ")));
        format!(r#"<DataArray type="Float64" format="ascii">{places}</DataArray>"#)
    };
    let even = |count: u8| Vec::from_iter((0..count).map(f64::from));
    let uneven = even(90).into_iter().map(|x| if (61.0..89.0).contains(&x) { x + 0.5 } else { x });
    let axes = [uneven.collect(), even(80), even(70)].map(axis).concat();
    let appended = r#"format="appended" offset="0">"#;
    let legacy = |encoding: &str, data: &[u8]| {
        let start = format!(
            "# vtk DataFile Version 3.0\na\n{encoding}\nDATASET STRUCTURED_POINTS\nDIMENSIONS 90 80 70
POINT_DATA {}\nSCALARS value float\nLOOKUP_TABLE default\n",
            numbers.len()
        );
        [start.as_bytes(), data].concat()
    };
    let base64 = STANDARD.encode(sized(&samples()));
    let wrapped = base64.as_bytes().chunks(75).collect::<Vec<_>>().join(&b'\n');
    let array = npy("'<f4'", true, "90, 80, 70", &samples());
    vec![
        xml("ImageData", "", appended, "", &sized(&samples())),
        xml("ImageData", "vtkZLibDataCompressor", appended, "", &compressed),
        xml("ImageData", "", &format!(r#"format="ascii">{text}"#), "", b""),
        xml(
            "ImageData",
            "",
            &format!(r#"format="binary">{}"#, str::from_utf8(&wrapped).unwrap()),
            "",
            b"",
        ),
        xml(
            "RectilinearGrid",
            "",
            appended,
            &format!("<Coordinates>{axes}</Coordinates>"),
            &sized(&samples()),
        ),
        legacy("BINARY", &big_endian),
        legacy("ASCII", text.as_bytes()),
        nrrd("text", text.as_bytes()),
        zip(&[("value.npy", &array)], zip::CompressionMethod::Deflated),
    ]
}

#[test]
fn a_coarse_grid_in_a_collection_says_so_and_is_probed_truly() {
    let collection =
        br#"<VTKFile type="Collection"><Collection><DataSet file="a.vti"/></Collection></VTKFile>"#;
    let files = folder(&[("a.vti", &other_grids()[1]), ("a.pvd", collection)]);
    let found =
        run_in(files.path(), &format!("a.pvd --json --skin {SMALL} --probe 31,47,13"), "").json();
    assert_eq!(found["sampled"]["grid"], json!(SIZE));
    assert_eq!(found["probes"][0]["values"]["value"], f64::from(value([31, 47, 13])));
}

#[test]
fn a_probe_in_a_coarse_grid_reads_the_true_cell() {
    let cells = (0..89 * 79 * 69).map(|at| value([at % 89, at / 89 % 79, at / 89 / 79]));
    let start =
        b"# vtk DataFile Version 3.0\na\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 90 80 70
CELL_DATA 485139\nFIELD f 1\nvalue 1 485139 float\n";
    let files = folder(&[(
        "a.vtk",
        &Vec::from_iter(start.iter().copied().chain(cells.flat_map(f32::to_be_bytes))),
    )]);
    let probes = "--probe 31.5,47.5,13.5 --probe 88.5,78.5,68.5";
    let found = run_in(files.path(), &format!("a.vtk --json --skin {SMALL} {probes}"), "").json();
    assert_eq!(found["sampled"]["grid"], json!(SIZE));
    for (probe, cell) in [[31, 47, 13], [88, 78, 68]].into_iter().enumerate() {
        assert_eq!(found["probes"][probe]["values"]["value"], f64::from(value(cell)));
    }
}

#[cfg(feature = "hdf5")]
#[test]
fn grids_in_hdf5_and_netcdf_are_coarse_too() {
    let files = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solvers/large");
    for name in ["bare.h5", "image.vtkhdf", "turned.nc"] {
        let options = "--json --skin --max-memory 1 --probe 31,47,13 --probe 63,1,53";
        let found = run_in(&files, &format!("{name} {options}"), "").json();
        assert_bounds(&found, [0.0; 3], [63.0, 59.0, 55.0]);
        assert_eq!(found["sampled"]["grid"], json!([64, 60, 56]), "{name}");
        // The field is x % 7 + 10 (y % 5) + 100 (z % 3).
        assert_within(found["probes"][0]["values"]["f"].as_f64().unwrap(), 123.0, 1e-9);
        assert_within(found["probes"][1]["values"]["f"].as_f64().unwrap(), 210.0, 1e-9);
    }
}

/// Returns files of 4 MB or more, each of a line of 20,000 nodes whose last is at x = `last`, which is on
/// line 20,005.
fn wordy_files(last: &str) -> [(&'static str, String); 4] {
    const NODES: usize = 20_000;
    let zero = format!("0.{}", "0".repeat(100));
    let x = |node: usize| if node == NODES { last.into() } else { node.to_string() };
    let rows = |row: &dyn Fn(usize) -> String| String::from_iter((1..=NODES).map(row));
    let positions = rows(&|node| format!("{} {zero} {zero}\r\n", x(node)));
    let tagged = rows(&|node| format!("{node} {} {zero} {zero}\n", x(node)));
    let listed = rows(&|node| format!("SP({},{zero},{zero}){{1}};\n", x(node)));
    [
        (
            "a.vtk",
            format!(
                "# vtk DataFile Version 3.0\na\nASCII\nDATASET POLYDATA\nPOINTS {NODES} float\n{positions}"
            ),
        ),
        (
            "a.msh",
            format!(
                "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{NODES}\n{tagged}$EndNodes
$Other\n{positions}$EndOther\n$Elements\n1\n1 1 0 1 {NODES}\n$EndElements\n"
            ),
        ),
        ("a.pos", format!("\n\n\n\nView \"a\" {{\n{listed}/* {positions} */ }};")),
        (
            "a.vtp",
            format!(
                r#"<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="{NODES}"><Points>
<DataArray type="Float32" format="ascii">{positions}</DataArray></Points></Piece></PolyData></VTKFile>"#
            ),
        ),
    ]
}

#[test]
fn vtk_and_gmsh_are_not_held_whole() {
    for (name, text) in wordy_files("30000") {
        let files = folder(&[(name, text.as_bytes())]);
        let found = run_in(files.path(), &format!("{name} --json --max-memory 3"), "").json();
        assert_bounds(&found, [1.0, 0.0, 0.0], [30_000.0, 0.0, 0.0]);
    }
}

#[test]
fn a_fault_far_into_a_file_is_told_with_its_line() {
    for (name, text) in &wordy_files("oops")[..3] {
        let files = folder(&[(name, text.as_bytes())]);
        run_in(files.path(), name, "").refused(&["20005", "oops"]);
    }
    let [.., (name, text)] = wordy_files("1");
    let files = folder(&[(name, text.replace("</Points>", "</Lines>").as_bytes())]);
    run_in(files.path(), name, "").refused(&["20002", "malformed"]);
}

#[test]
fn a_comment_may_cut_a_long_array() {
    let [.., (name, text)] = wordy_files("30000");
    let files =
        folder(&[(name, text.replace("\n9999 ", "\n<!-- a -->9999<!-- b --> ").as_bytes())]);
    let found = run_in(files.path(), &format!("{name} --json"), "").json();
    assert_bounds(&found, [1.0, 0.0, 0.0], [30_000.0, 0.0, 0.0]);
}
