//! What real solvers and scanners wrote, with the results that it must give. The files are not part
//! of the project. `WIREFLY_SOLVERS` names their folder.

use crate::faults::check_json;
use crate::run::*;
use serde_json::{Value, json};
use std::path::PathBuf;

#[test]
#[ignore = "needs the folder of solvers' files"]
fn every_file_gives_its_row() {
    let folder = PathBuf::from(std::env::var_os("WIREFLY_SOLVERS").expect("it is set"));
    let rows = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
    assert!(rows.lines().count() >= 43);
    for row in rows.lines() {
        println!("{row}");
        let row: Value = serde_json::from_str(row).unwrap();
        let file = row["file"].as_str().unwrap();
        for name in [file, file.trim_end_matches("/case.foam")] {
            check(&row, &run_in(&folder, &format!("{name} --json"), "").json());
        }
    }
}

fn check(row: &Value, found: &Value) {
    let check_field =
        |name: &str, ends: Value| check_json("fields", &json!({"fields": {name: ends}}), found);
    assert_eq!(found["warnings"], json!([]));
    for (key, expected) in row.as_object().unwrap() {
        match key.as_str() {
            "file" => {}
            "times" => assert_eq!(found[key], *expected),
            "range" => check_field(found["fields"][0]["name"].as_str().unwrap(), expected.clone()),
            "uniform" => {
                for (name, value) in expected.as_object().unwrap() {
                    check_field(name, json!([value, value]));
                }
            }
            _ => check_json(key, row, found),
        }
    }
}

#[test]
fn tecplots_zones_are_each_counted_at_their_own_size() {
    let small = "ZONE I=2, J=2\n0 0\n1 0\n0 1\n1 1\n".repeat(300);
    let rows = String::from_iter((0..10_000).map(|at| format!("{} {}\n", at % 100, at / 100)));
    let found =
        info("--max-memory 16", format!("VARIABLES = X, Y\n{small}ZONE I=100, J=100\n{rows}"));
    assert_eq!(found["cells"], 300 + 99 * 99);
}

#[test]
fn a_node_that_cannot_be_drawn_is_counted_in_tecplot_too() {
    let found = info("", "VARIABLES = X, Y\nZONE I=3, J=2\n0 0\n1 0\nnan 0\n0 1\n1 1\n2 1\n");
    assert!(found["warnings"][0].as_str().unwrap().contains("left out 1 point"), "{found}");
}

#[test]
fn a_volumes_checksum_is_tested_and_its_file_may_have_any_name() {
    let mut packed = crate::result_samples::zlib(&Vec::from_iter(0..64u8));
    let header = b"ObjectType = Image\nNDims = 3\nDimSize = 4 4 4\nElementType = MET_UCHAR
CompressedData = True\nElementDataFile = LISTER.zraw\n";
    let read = |packed: &[u8]| {
        run_in(folder(&[("a.mhd", header), ("LISTER.zraw", packed)]).path(), "a.mhd --json", "")
    };
    assert_eq!(field_range(&read(&packed).json(), "value"), [0.0, 63.0]);
    *packed.last_mut().unwrap() ^= 1;
    read(&packed).refused(&["damaged"]);
}
