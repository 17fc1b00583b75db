//! OpenFOAM's cases. The mesh is two unit cubes along x, with an inlet at x = 0.

use crate::run::*;
use serde_json::{Value, json};
use std::path::Path;

const MESH: [(&str, &str, &str); 5] = [
    (
        "points",
        "vectorField",
        "12((0 0 0)(1 0 0)(2 0 0)(0 1 0)(1 1 0)(2 1 0)(0 0 1)(1 0 1)(2 0 1)(0 1 1)(1 1 1)(2 1 1))",
    ),
    (
        "faces",
        "faceList",
        "11(4(1 4 10 7) 4(0 6 9 3) 4(2 5 11 8) 4(0 1 7 6) 4(1 2 8 7) 4(3 9 10 4) 4(4 10 11 5) 4(0 3 4 1) 4(1 4 5 2) 4(6 7 10 9) 4(7 8 11 10))",
    ),
    ("owner", "labelList", "11(0 0 1 0 1 0 1 0 1 0 1)"),
    ("neighbour", "labelList", "1(1)"),
    (
        "boundary",
        "polyBoundaryMesh",
        "2(inlet { type patch; nFaces 1; startFace 1; } walls { type wall; nFaces 9; startFace 2; })",
    ),
];

fn write(case: &Path, name: &str, class: &str, text: &str) {
    let path = case.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let header = format!("FoamFile\n{{ version 2.0; format ascii; class {class}; }}\n");
    std::fs::write(path, header + text).unwrap();
}

fn write_mesh(case: &Path) {
    for (name, class, text) in MESH {
        write(case, &format!("constant/polyMesh/{name}"), class, text);
    }
}

/// The pressure is the time in one cell, one more in the other, and 100 at the inlet.
fn pressure(time: u32) -> String {
    format!(
        "high 100;\ninternalField nonuniform List<scalar> 2({time} {});\nboundaryField {{\n\
        \"in.*\" {{ type fixedValue; value uniform $high; }}\nwalls {{ type zeroGradient; }}\n}}\n",
        time + 1
    )
}

fn write_time(case: &Path, time: u32) {
    write(case, &format!("{time}/p"), "volScalarField", &pressure(time));
}

fn case(times: &[u32]) -> tempfile::TempDir {
    let case = folder(&[]);
    write_mesh(case.path());
    times.iter().for_each(|time| write_time(case.path(), *time));
    case
}

fn described(case: &tempfile::TempDir, options: &str) -> Value {
    run_in(case.path(), &format!(". --json {options}"), "").json()
}

#[test]
fn a_case_opens_on_its_last_time_in_numeric_order() {
    let case = case(&[0, 10, 9]);
    let found = described(&case, "");
    assert_eq!(found["times"], json!([0.0, 9.0, 10.0]));
    assert_eq!(found["cells"], 2);
    assert_eq!(field_range(&found, "p"), [10.0, 11.0]);
    assert_eq!(found["shown"]["area"], 10.0);
    assert_eq!(field_range(&described(&case, "--at t=9"), "p"), [9.0, 10.0]);
}

#[test]
fn a_patch_is_an_object_with_its_own_values() {
    let found = described(&case(&[0]), "--only inlet --probe 0,0.5,0.5");
    assert_eq!(found["shown"]["area"], 1.0);
    assert_eq!(found["probes"][0]["values"]["p"], 100.0);
}

#[test]
fn a_case_opens_beside_other_inputs_and_in_the_library() {
    let case = case(&[0, 1]);
    std::fs::write(case.path().join("marks.world"), "point 5 0 0\n").unwrap();
    assert_eq!(field_range(&described(&case, "marks.world"), "p"), [1.0, 2.0]);
    assert!(wirefly::Scene::open(case.path()).is_ok());
}

#[test]
fn a_mesh_moves_with_the_points_of_its_time() {
    let case = case(&[0, 1]);
    write(case.path(), "1/polyMesh/points", "vectorField", &MESH[0].2.replace("(2 ", "(3 "));
    assert_bounds(&described(&case, ""), [0.0; 3], [3.0, 1.0, 1.0]);
    assert_bounds(&described(&case, "--at 1"), [0.0; 3], [2.0, 1.0, 1.0]);
}

#[test]
fn code_in_a_field_is_never_run() {
    let case = case(&[0]);
    let text =
        "internalField #codeStream { code #{ system(\"touch ran\"); #}; };\nboundaryField {}\n";
    write(case.path(), "0/T", "volScalarField", text);
    let found = described(&case, "");
    assert!(found["warnings"].to_string().contains("codeStream"), "{}", found["warnings"]);
    assert_eq!(field_range(&found, "p"), [0.0, 1.0]);
    assert!(!case.path().join("ran").exists());
}

#[test]
fn a_file_of_the_mesh_that_is_wrong_or_missing_is_named() {
    let case = case(&[0]);
    write(case.path(), "constant/polyMesh/faces", "faceList", &MESH[1].2.replace("11 8", "12 8"));
    run_in(case.path(), ".", "").refused(&["12"]);
    write_mesh(case.path());
    std::fs::remove_file(case.path().join("constant/polyMesh/owner")).unwrap();
    run_in(case.path(), ".", "").refused(&["owner"]);
}

#[test]
#[cfg(unix)]
fn a_running_job_is_followed_through_half_written_and_purged_times() {
    let case = case(&[0, 1]);
    let pty = crate::pty::Pty::run(&format!("wirefly {} --watch", case.path().display()));
    pty.wait_for("2/2 t=1");
    write(case.path(), "2/p", "volScalarField", &pressure(2)[..50]);
    assert_eq!(described(&case, "")["times"], json!([0.0, 1.0]));
    write_time(case.path(), 2);
    pty.wait_for("3/3 t=2");
    write_time(case.path(), 3);
    for purged in ["1", "2"] {
        std::fs::remove_dir_all(case.path().join(purged)).unwrap();
    }
    pty.wait_for("2/2 t=3");
}

#[test]
fn a_cyclic_patch_across_processors_keeps_its_name() {
    let case = case(&[0]);
    let patches = MESH[4]
        .2
        .replace("inlet { type patch", "procBoundary0to1throughleft { type processorCyclic");
    write(case.path(), "constant/polyMesh/boundary", MESH[4].1, &patches);
    assert_eq!(described(&case, "--only left")["shown"]["area"], 1.0);
}
