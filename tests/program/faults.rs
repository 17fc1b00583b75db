//! Small inputs in the forms that real programs write, with the results that they must give.
//! They are not part of the project. `WIREFLY_FAULTS` lists their folders, as `PATH` does.

use crate::run::*;
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;

#[test]
#[ignore = "needs the folder of faulty inputs"]
fn every_input_gives_its_row() {
    let folders = std::env::var_os("WIREFLY_FAULTS").expect("WIREFLY_FAULTS is set");
    for folder in std::env::split_paths(&folders) {
        let rows = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
        assert!(rows.lines().count() >= 35);
        for row in rows.lines() {
            println!("{row}");
            check(&folder, &serde_json::from_str(row).unwrap());
        }
    }
}

fn check(folder: &Path, row: &Value) {
    let run =
        |options: &str| run_in(folder, &format!("{} {options}", row["file"].as_str().unwrap()), "");
    if let Some(word) = row["refused"].as_str() {
        return run("--json").refused(&[word]);
    }
    let found = run("--json").json();
    for (key, expected) in row.as_object().unwrap() {
        match key.as_str() {
            "file" | "why" => {}
            "warns" => assert_eq!(found["warnings"][0].is_string(), *expected),
            "colours" => {
                let spelled = |[red, green, blue]: [u8; 3]| format!("{red};{green};{blue}");
                let colors: BTreeSet<String> =
                    stated_colors(run).into_iter().map(spelled).collect();
                assert_eq!(colors, serde_json::from_value(expected.clone()).unwrap());
            }
            "up" => {
                let up = vector(&found["camera"]["up"]);
                assert!(up.iter().zip(vector(expected)).map(|(a, b)| a * b).sum::<f64>() > 0.7);
            }
            "eye_within" => {
                let squared: f64 =
                    vector(&found["camera"]["eye"]).iter().map(|along| along * along).sum();
                assert!(squared.sqrt() <= expected.as_f64().unwrap());
            }
            "fills" => {
                let path = folder.join(row["file"].as_str().unwrap());
                assert!(crate::shapes::fills_the_frame("--no-box", std::fs::read(path).unwrap()));
            }
            _ => check_json(key, row, &found),
        }
    }
}

/// Holds what `--json` has found against one key of a row.
pub fn check_json(key: &str, row: &Value, found: &Value) {
    let expected = &row[key];
    match key {
        "triangles" | "points" | "segments" | "cells" | "steps" | "grid" => {
            assert_eq!(found[key], *expected, "{key}")
        }
        "min" | "max" => {
            let sides = [0, 1, 2].map(|axis| vector(&row["max"])[axis] - vector(&row["min"])[axis]);
            let tolerance = 1e-4 * sides.into_iter().fold(0.0, f64::max);
            for (found, expected) in vector(&found["bounds"][key]).into_iter().zip(vector(expected))
            {
                assert!((found - expected).abs() <= tolerance, "{key}: {found}");
            }
        }
        "fields" | "von_mises" => {
            for (name, ends) in expected.as_object().unwrap() {
                let ends: [f64; 2] = serde_json::from_value(ends.clone()).unwrap();
                let tolerance = 1e-4 * ends[0].abs().max(ends[1].abs());
                let found = field_range(found, name);
                assert!(
                    (0..2).all(|end| (found[end] - ends[end]).abs() <= tolerance),
                    "{name}: {found:?}"
                );
            }
        }
        _ => panic!("nothing checks {key}"),
    }
}
