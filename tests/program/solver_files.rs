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
