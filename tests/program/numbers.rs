//! Probes, profiles and extremes. Each field is a formula, which gives the expected value.

#[cfg(unix)]
use crate::pty::{Pty, click};
use crate::run::*;
use crate::vtk_samples::{arrays, image, piece, unstructured};
use serde_json::{Value, json};

const BLOCK: &str = "volume x 0 4 4 y 0 2 2 z 0 1 1 x y z \"T\" (10*x+y) \"U\" x 2*y 2";
const CUBE_CORNERS: [[f64; 3]; 8] = [
    [0., 0., 0.],
    [1., 0., 0.],
    [1., 1., 0.],
    [0., 1., 0.],
    [0., 0., 1.],
    [1., 0., 1.],
    [1., 1., 1.],
    [0., 1., 1.],
];

fn values(position: &str, input: &str) -> Value {
    info(&format!("--probe={position}"), input)["probes"][0]["values"].clone()
}

fn numbers(list: &Value) -> Vec<Option<f64>> {
    list.as_array().unwrap().iter().map(Value::as_f64).collect()
}

/// Each kind of cell, by its type, the cube's corners that it has, and the corners that its other
/// nodes are the middles of.
type Kind = (u8, &'static [usize], &'static [&'static [usize]]);

#[rustfmt::skip]
const KINDS: [Kind; 13] = [
    (5, &[0, 1, 3], &[]), (9, &[0, 1, 2, 3], &[]), (10, &[0, 1, 3, 4], &[]), (14, &[0, 1, 2, 3, 4], &[]),
    (13, &[0, 1, 3, 4, 5, 7], &[]), (12, &[0, 1, 2, 3, 4, 5, 6, 7], &[]),
    (22, &[0, 1, 3], &[&[0, 1], &[1, 2], &[2, 0]]),
    (23, &[0, 1, 2, 3], &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]]),
    (28, &[0, 1, 2, 3], &[&[0, 1], &[1, 2], &[2, 3], &[3, 0], &[0, 1, 2, 3]]),
    (24, &[0, 1, 3, 4], &[&[0, 1], &[1, 2], &[2, 0], &[0, 3], &[1, 3], &[2, 3]]),
    (27, &[0, 1, 2, 3, 4], &[&[0, 1], &[1, 2], &[2, 3], &[3, 0], &[0, 4], &[1, 4], &[2, 4], &[3, 4]]),
    (26, &[0, 1, 3, 4, 5, 7], &[&[0, 1], &[1, 2], &[2, 0], &[3, 4], &[4, 5], &[5, 3], &[0, 3], &[1, 4], &[2, 5]]),
    (25, &[0, 1, 2, 3, 4, 5, 6, 7], &[&[0, 1], &[1, 2], &[2, 3], &[3, 0], &[4, 5], &[5, 6], &[6, 7], &[7, 4], &[0, 4], &[1, 5], &[2, 6], &[3, 7]]),
];

fn one_cell(
    kind: Kind,
    place: impl Fn([f64; 3]) -> [f64; 3],
    field: &dyn Fn([f64; 3]) -> Vec<f64>,
) -> String {
    let (cell_type, corners, middles) = kind;
    let middle = |of: &&[usize]| {
        [0, 1, 2].map(|axis| {
            of.iter().map(|it| CUBE_CORNERS[corners[*it]][axis]).sum::<f64>() / of.len() as f64
        })
    };
    let sites = corners.iter().map(|it| CUBE_CORNERS[*it]).chain(middles.iter().map(middle));
    let nodes = Vec::from_iter(sites.map(place));
    let data = format!("<PointData>{}</PointData>", arrays(&nodes, &[("f", field)]));
    unstructured(&piece(&nodes, cell_type, nodes.len(), &data))
}

#[test]
fn a_linear_field_is_exact_in_a_distorted_cell_of_every_kind() {
    let bent = |[x, y, z]: [f64; 3]| {
        [x + 0.2 * x * y + 0.1 * y * z, y + 0.15 * x * x, z * (1.0 + 0.3 * x)]
    };
    for kind in KINDS {
        let height = if kind.1.len() > 4 || kind.1.contains(&4) { 0.2 } else { 0.0 };
        let cell = one_cell(kind, bent, &|[x, y, z]| vec![1.0 + 2.0 * x - 3.0 * y + 5.0 * z]);
        let found = values(&format!("0.3,0.25,{height}"), &cell)["f"].as_f64().unwrap();
        assert!((found - (0.85 + 5.0 * height)).abs() < 1e-11, "{found} in type {}", kind.0);
    }
}

#[test]
fn a_quadratic_field_is_exact_in_a_quadratic_cell() {
    let sheared = |[x, y, z]: [f64; 3]| [x + 0.3 * y, y + 0.1 * z, z];
    let field = |[x, y, z]: [f64; 3]| vec![x * x - 2.0 * x * y + 3.0 * y * y + z * z + x * z];
    for kind in KINDS.into_iter().filter(|kind| !kind.2.is_empty()) {
        let height = if kind.1.contains(&4) { 0.2 } else { 0.0 };
        let found = values(&format!("0.3,0.2,{height}"), &one_cell(kind, sheared, &field));
        assert_within(found["f"].as_f64().unwrap(), field([0.3, 0.2, height])[0], 1e-12);
    }
}

#[test]
fn a_probe_gives_every_field_and_a_cells_own_value() {
    let found = values("1.5,0.5,0.5", BLOCK);
    assert_eq!(found["T"], 15.5);
    assert!(vector(&found["U"]).iter().zip([1.5, 1.0, 2.0]).all(|(a, b)| (a - b).abs() < 1e-14));
    let both =
        image([4, 1, 1], 1.0, [&[("c", &|[x, ..]| vec![x])], &[("c", &|[x, ..]| vec![x * 10.0])]]);
    assert_eq!(values("0.25,0,0", &both), json!({"c": 0.25, "c@cells": 5.0}));
    assert_eq!(info("--let d=T*2 --probe 1,1,1", BLOCK)["probes"][0]["values"]["d"], 22.0);
}

#[test]
fn a_probe_outside_a_solid_says_so_and_is_null() {
    let result = run("--json --probe 4.01,1,0.5 --probe 4,2,1", BLOCK);
    assert!(result.errors.contains("probe 1, at 4.01,1,0.5, is outside the model"));
    let probes = &result.json()["probes"];
    assert_eq!(probes[0]["values"], json!({"T": null, "U": null}));
    assert_eq!(probes[1]["values"]["T"], 42.0);
}

#[test]
fn a_surface_or_a_cloud_is_read_from_a_hundredth_of_its_diagonal_away() {
    let sheet = image([3, 4, 0], 1.0, [&[("f", &|[x, y, _]| vec![x * y])], &[]]);
    assert_within(values("0.25,0.5,0.049", &sheet)["f"].as_f64().unwrap(), 0.125, 1e-12);
    assert!(values("0.25,0.5,0.051", &sheet)["f"].is_null());
    let cloud = "x y z T kind\n0 0 0 1 oak\n30 40 0 2 elm\n30 39.8 0 3 oak\n";
    assert_eq!(values("30,40.4,0", cloud), json!({"T": 2.0, "kind": "elm"}));
    assert!(values("30,40.6,0", cloud)["T"].is_null());
}

#[test]
fn map_coordinates_keep_their_precision() {
    let moved = |[x, y, z]: [f64; 3]| [637000.123 + x / 100.0, 5400007.456 + y / 100.0, z / 100.0];
    let cell = one_cell(KINDS[5], moved, &|[_, y, _]| vec![(y - 5400007.456) * 1000.0]);
    let found = info("--probe 637000.125,5400007.459,0.005 --extremes", &cell);
    assert_within(found["probes"][0]["values"]["f"].as_f64().unwrap(), 3.0, 1e-6);
    assert_eq!(vector(&found["fields"][0]["min_at"]), [637000.123, 5400007.456, 0.0]);
}

#[test]
fn a_profile_has_both_ends_and_a_gap_where_its_line_is_outside() {
    let profile = &info("--profile=-1,1,0.5,3,1,0.5", BLOCK)["profile"];
    let [distances, values] = ["distance", "values"].map(|key| numbers(&profile[key]));
    assert!(distances.len() >= 200 && distances.len() == values.len());
    assert_eq!([distances[0], distances[distances.len() - 1]], [Some(0.0), Some(4.0)]);
    for (distance, value) in distances.iter().flatten().zip(values) {
        assert_eq!(value.is_some(), *distance >= 1.0, "at {distance}");
        assert!(value.is_none_or(|value| (value - (10.0 * (distance - 1.0) + 1.0)).abs() < 1e-9));
    }
    assert!(run("--profile 9,9,9,8,8,8", BLOCK).errors.contains("line is outside the model"));
    let no_length = run("--profile 1,1,1,1,1,1", BLOCK);
    assert!(no_length.status == Some(2) && no_length.errors.contains("no length"));
}

#[test]
fn a_chart_has_numbered_axes_and_the_fields_name_in_every_output() {
    let profile = "--profile 0,0,0,4,0,0";
    let frame = print(&format!("{profile} --size 80x23"), BLOCK);
    insta::assert_snapshot!(frame);
    let ascii = print(&format!("{profile} --glyphs ascii"), BLOCK);
    assert!(ascii.is_ascii() && ascii.contains("T from (0, 0, 0) to (4, 0, 0)  0 to 40"));
    let svg = String::from_utf8(export("a.svg", profile, BLOCK)).unwrap();
    assert!([">distance<", ">T from (0, 0, 0) to (4, 0, 0)<"].iter().all(|it| svg.contains(it)));
    // The profile's colour is in the lowest quarter of a picture only if there is a chart.
    let png = export("a.png", &format!("{profile} --image-size 400x300"), BLOCK);
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    let is_orange = |pixel: &[u8]| pixel[0] > 150 && pixel[2] < 60;
    assert!(pixels[pixels.len() * 3 / 4..].chunks(3).filter(|it| is_orange(it)).count() > 50);
}

#[test]
fn no_size_and_no_values_break_a_chart() {
    for field in ["1e308*(x/2-1)", "0*x", "300+0*x", "x*1e-320", "1/(x-x)", "10^(70*x)"] {
        for size in ["80x24", "12x12", "30x13", "200x60 --log", "1x40"] {
            print(&format!("--let f={field} --field f --profile 0,0,0,4,0,0 --size {size}"), BLOCK);
        }
    }
}

#[test]
fn the_extremes_are_found_deep_inside() {
    let hot = |[x, y, z]: [f64; 3]| match [x, y, z] {
        [-1.0, 0.0, 1.0] | [0.0, 1.0, 1.0] => vec![f64::NAN],
        _ => vec![50.0 - (x - 1.0).powi(2) - (y + 1.0).powi(2) - (z - 0.1).powi(2)],
    };
    let grid = image([6; 3], 1.0, [&[("T", &hot)], &[("c", &|[x, y, z]| vec![x + y + z])]]);
    let fields = &info("--extremes", &grid)["fields"];
    let places = ["min_at", "max_at", "not_finite_at"].map(|key| vector(&fields[0][key]));
    assert_eq!(places, [[-3.0, 3.0, -3.0], [1.0, -1.0, 0.0], [-1.0, 0.0, 1.0]]);
    assert!(fields[1]["max_at"] == json!([2.5, 2.5, 2.5]) && fields[1]["not_finite_at"].is_null());
    let frame = print("--extremes --skin", &grid);
    for words in
        ["max 49.99", "highest: T 49.99 at (1, -1, 0)", "invalid: T NaN at (-1, 0, 1), and 1 more"]
    {
        assert!(frame.contains(words), "{words} in\n{frame}");
    }
}

#[test]
fn a_table_has_a_header_every_digit_and_empty_cells() {
    let table = |options: &str| String::from_utf8(export("a.csv", options, BLOCK)).unwrap();
    let probes = table("--probe 0.123456789012345,0,0 --probe 9,9,9");
    let rows = Vec::from_iter(probes.lines().map(|row| Vec::from_iter(row.split(','))));
    assert_eq!(rows[0], ["x", "y", "z", "T", "U:x", "U:y", "U:z"]);
    assert_within(rows[1][3].parse().unwrap(), 1.23456789012345, 1e-14);
    assert_eq!(rows[2], ["9", "9", "9", "", "", "", ""]);
    let profile = table("--probe 1,1,1 --profile 0,0,0,8,0,0");
    assert!(
        profile.starts_with("distance,x,y,z,T\n0,0,0,0,0\n") && profile.ends_with("\n8,8,0,0,\n")
    );
    let files = folder(&[]);
    run_in(files.path(), "-o a.csv", BLOCK).refused(&["a.csv", "no table", "profile"]);
    assert!(!files.path().join("a.csv").exists());
}

#[test]
fn a_name_never_becomes_a_formula() {
    let one = |_| vec![1.0];
    let grid = image([1; 3], 1.0, [&[("=1+1", &one), ("a;@b", &one), ("-c,d", &one)], &[]]);
    let table = String::from_utf8(export("a.csv", "--probe 0,0,0", &grid)).unwrap();
    assert_eq!(table.lines().next(), Some(r#"x,y,z,'=1+1,"a;'@b","'-c,d""#));
}

#[cfg(unix)]
#[test]
fn picks_stay_marked_and_are_kept_by_a_saved_view() {
    let view = "--view top --up z --projection orthographic --skin --color never";
    let pty = Pty::viewing(&format!("echo '{BLOCK}' | wirefly {view} --save-view a.view"));
    pty.wait_for("4 x 2 x 1");
    pty.send(&(click(30, 8) + &click(50, 14) + "P"));
    pty.wait_for("distance");
    pty.send(&(click(40, 10) + "\x7fhh"));
    pty.wait("both probes and the chart", |it| {
        ["1: T", "2: T", "T from ("].iter().all(|w| it.contains(w))
    });
    pty.send(":q\r");
    pty.assert_restored(0);
    let saved = info(&format!("--load-view {}", pty.path("a.view").display()), BLOCK);
    assert!(saved["profile"]["values"].as_array().unwrap().iter().all(Value::is_number));
    assert_eq!(saved["probes"].as_array().unwrap().len(), 2);
    for probe in saved["probes"].as_array().unwrap() {
        let [x, y, z] = vector(&probe["position"]);
        assert_eq!(z, 1.0);
        assert_within(probe["values"]["T"].as_f64().unwrap(), 10.0 * x + y, 1e-9);
    }
}

#[cfg(unix)]
#[test]
fn a_pick_on_a_warped_model_is_of_its_place_at_rest() {
    let beam = "volume x 0 4 4 y 0 2 2 z 0 1 1 x y z \"U\" 0 0 (1+x/4)";
    let view = "--view top --up z --projection orthographic --warp U=1";
    let pty = Pty::viewing(&format!("echo '{beam}' | wirefly {view} --save-view a.view"));
    pty.send(&click(45, 10));
    pty.wait_for("1: U");
    pty.send(":q\r");
    pty.assert_restored(0);
    let saved = info(&format!("--load-view {}", pty.path("a.view").display()), beam);
    assert_within(vector(&saved["probes"][0]["position"])[2], 1.0, 1e-5);
}
