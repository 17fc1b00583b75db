//! Public models, which are not part of the project. `WIREFLY_MODELS` names their folder.

use crate::run::*;
use serde_json::Value;
use std::path::PathBuf;

pub fn models() -> PathBuf {
    std::env::var_os("WIREFLY_MODELS").expect("WIREFLY_MODELS names the folder of models").into()
}

#[test]
#[ignore = "needs the public models"]
fn every_model_has_the_counts_and_bounds_that_other_tools_found() {
    let table = std::fs::read_to_string(models().join("expected.tsv")).unwrap();
    assert!(table.lines().count() > 100);
    for row in table.lines().skip(1) {
        let (name, numbers) = row.split_once('\t').unwrap();
        let numbers: Vec<f64> = numbers.split('\t').map(|number| number.parse().unwrap()).collect();
        let longest = (0..3).map(|axis| numbers[6 + axis] - numbers[3 + axis]).fold(0.0, f64::max);
        let by_name = run_in(&models(), &format!("--info --json {name}"), "").json();
        let piped = (!name.ends_with(".gltf"))
            .then(|| info("", std::fs::read(models().join(name)).unwrap()));
        for found in piped.into_iter().chain([by_name]) {
            assert_eq!(
                counts(&found).map(|count| count as f64),
                [numbers[0], numbers[2], numbers[1]],
                "{name}"
            );
            let bounds =
                [vector(&found["bounds"]["min"]), vector(&found["bounds"]["max"])].concat();
            assert!(
                bounds.iter().zip(&numbers[3..]).all(|(a, b)| (a - b).abs() <= 1e-4 * longest),
                "{name}: {bounds:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs the public models"]
fn every_scan_and_result_has_the_counts_bounds_and_fields_that_other_tools_found() {
    let text = std::fs::read_to_string(models().join("expected.jsonl")).unwrap();
    assert!(text.lines().count() > 80);
    for row in text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let name = row["file"].as_str().unwrap();
        println!("{name}");
        let by_name = run_in(&models(), &format!("--info --json {name}"), "").json();
        let piped = info("", std::fs::read(models().join(name)).unwrap());
        for found in [by_name, piped] {
            assert!(!found["warnings"].to_string().contains("cut short"));
            for key in row.as_object().unwrap().keys().filter(|key| *key != "file") {
                crate::faults::check_json(key, &row, &found);
            }
        }
    }
}

#[test]
#[ignore = "needs the public models"]
fn auto_lights_under_half_of_wires_dots_on_dense_models() {
    for name in ["stanford-bunny", "teapot", "cow", "spot", "fandisk"] {
        let [auto, wire] = ["auto", "wire"].map(|style| {
            dots(&run_in(&models(), &format!("classic/{name}.obj --style {style}"), "").printed())
                .len()
        });
        println!("{name}: {auto} of {wire} dots");
        assert!(auto > 300 && auto * 2 < wire, "{name}");
    }
}
