//! Inputs that are past the budget: thinned clouds, and coarse grids.

use crate::pty::*;
use crate::result_samples::{floats, npy};
use crate::run::*;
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
    for grid in grids() {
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
