//! VTK's arrays that are longer than they need be, or are for several times, and `.series` files.

use crate::result_samples::{legacy, vtu};
use crate::run::*;
use crate::vtk_samples::*;
use serde_json::json;

const TETRAHEDRON: [[f64; 3]; 4] = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0], [0.0, 0.0, 4.0]];

fn with_arrays(arrays: &str) -> String {
    unstructured(&piece(&TETRAHEDRON, 10, 4, &format!("<PointData>{arrays}</PointData>")))
}

#[test]
fn only_the_first_time_is_read() {
    let at =
        |time: &str, first: u32| array(&format!("Name='heat' TimeStep='{time}'"), first..first + 4);
    let arrays = [at("2", 200), at("0 1", 1), at("3", 300), array("Name='always'", 5..9)].concat();
    let later_points = array("NumberOfComponents='3' TimeStep='1'", 0..12);
    let xml = with_arrays(&arrays)
        .replace("<Points><DataArray", &format!("<Points>{later_points}<DataArray TimeStep='0'"));
    let found = info("", xml);
    assert_eq!(
        [field_range(&found, "heat"), field_range(&found, "always")],
        [[1.0, 4.0], [5.0, 8.0]]
    );
    assert_bounds(&found, [0.0; 3], [2.0, 3.0, 4.0]);
    assert!(found["warnings"].to_string().contains("only the first"));
}

#[test]
fn a_long_array_is_cut_with_a_warning_and_a_short_one_is_left_out() {
    let xml = with_arrays(&array("Name='heat'", [5, 6, 7, 8, 900, -900]));
    let text = legacy(
        "STRUCTURED_POINTS; DIMENSIONS 2 2 1; POINT_DATA 4; FIELD f 1; heat 1 5 int; 5 6 7 8 900",
    );
    for input in [xml, text] {
        let found = info("", input);
        assert_eq!(field_range(&found, "heat"), [5.0, 8.0]);
        assert!(found["warnings"].to_string().contains("more than the 4 values"));
    }
    let short = info("", with_arrays(&array("Name='heat'", 0..3)));
    assert!(short["fields"] == json!([]) && short["warnings"].to_string().contains("3 values"));
}

#[test]
fn the_start_of_an_array_is_read_however_it_is_stored() {
    for compressor in [None, Some("ZLib"), Some("LZ4"), Some("LZMA")] {
        for storage in ["ascii", "binary", "raw"] {
            let mut bytes = vtu(storage, compressor);
            let (whole, start) = (b"Points='4' NumberOfCells='1'", b"Points='3' NumberOfCells='0'");
            let at = bytes.windows(whole.len()).position(|it| it == whole).unwrap();
            bytes[at..at + start.len()].copy_from_slice(start);
            let found = info("", bytes);
            assert_eq!(field_range(&found, "heat"), [5.0, 7.0], "{storage} {compressor:?}");
            assert_bounds(&found, [0.0; 3], [2.0, 3.0, 0.0]);
        }
    }
}

#[test]
fn no_components_are_the_usual_number() {
    for stated in ["0", ""] {
        let attribute = format!("NumberOfComponents='{stated}'");
        let xml = with_arrays(&array(&format!("Name='heat' {attribute}"), 5..9));
        let found = info("", xml.replace("NumberOfComponents='3'", &attribute));
        assert_eq!((field_range(&found, "heat"), &found["warnings"]), ([5.0, 8.0], &json!([])));
    }
}

#[test]
fn a_series_file_lists_steps_by_their_times() {
    let step = |first: u32| with_arrays(&array("Name='heat'", first..first + 4));
    let list = json!({"file-series-version": "1.0", "files": [
        {"name": "in/b.vtu", "time": 2.5}, {"name": "gone.vtu", "time": -1}, {"name": "in/a.vtu", "time": -1},
    ]});
    let files = folder(&[
        ("in/a.vtu", step(1).as_bytes()),
        ("in/b.vtu", step(11).as_bytes()),
        ("a.vtu.series", list.to_string().as_bytes()),
        ("bad.series", br#"{"files": [{"time": 1}]}"#),
    ]);
    let run = |arguments: &str| run_in(files.path(), arguments, "");
    for (at, range) in [(1, [1.0, 4.0]), (2, [11.0, 14.0])] {
        let found = run(&format!("a.vtu.series --json --at {at}")).json();
        assert_eq!((&found["times"], field_range(&found, "heat")), (&json!([-1.0, 2.5]), range));
    }
    let beside = run("a.vtu.series in/a.vtu --json").json();
    assert!(beside["warnings"].to_string().contains("only the first of 2 times"));
    run("bad.series").refused(&["file 1", "no `name`"]);
}

#[test]
fn the_encoding_and_the_kind_of_data_may_share_a_line() {
    for title in ["plain", "ASCII field data"] {
        let file = format!(
            "# vtk DataFile Version 3.0\n{title}\nASCII DATASET POLYDATA\nPOINTS 1 float\n1 2 3\n"
        );
        assert_bounds(&info("", file), [1.0, 2.0, 3.0], [1.0, 2.0, 3.0]);
    }
}

#[test]
fn offsets_may_begin_with_a_zero() {
    let points = array("NumberOfComponents='3'", TETRAHEDRON.concat());
    let polygons =
        array("Name='connectivity'", [0, 1, 2, 0, 1, 3]) + &array("Name='offsets'", [0, 3, 6]);
    let piece = format!(
        "<Piece NumberOfPoints='4' NumberOfPolys='2'><Points>{points}</Points><Polys>{polygons}</Polys></Piece>"
    );
    // The triangles' areas are 3 and 4.
    assert_eq!(info("", file("PolyData", "", &piece))["shown"]["area"], 7.0);
}
