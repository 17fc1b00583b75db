//! Arrays that say nothing of where their values lie.

use crate::result_samples::npy;
use crate::run::*;
use serde_json::json;

/// Returns an array whose elements count up in the order that they are kept.
fn counting(shape: &[u32], is_fortran: bool) -> Vec<u8> {
    let numbers = (0..shape.iter().product()).flat_map(|number: u32| (number as f32).to_le_bytes());
    let sizes = Vec::from_iter(shape.iter().map(u32::to_string));
    npy("'<f4'", is_fortran, &sizes.join(", "), &Vec::from_iter(numbers))
}

#[test]
fn the_first_index_of_a_numpy_grid_is_x() {
    for (is_fortran, expected) in [(false, 11 * 12 + 2 * 12 + 3), (true, 1 + 2 * 10 + 3 * 110)] {
        let found = info("--probe 1,2,3", counting(&[10, 11, 12], is_fortran));
        assert_eq!(found["grid"], json!([10, 11, 12]));
        assert_eq!(found["probes"][0]["values"]["value"], f64::from(expected));
        assert_eq!(found["warnings"], json!([]));
    }
    assert_eq!(info("", counting(&[40, 50], false))["grid"], json!([40, 50, 1]));
}

#[test]
fn where_both_readings_are_likely_the_warning_names_an_option_that_works() {
    let cube = counting(&[5, 5, 5], false);
    assert!(info("", &cube)["warnings"][0].as_str().unwrap().contains("--columns 1,2,3"));
    assert_eq!(info("--columns 1,2,3", &cube)["points"], 25);
    let image = counting(&[30, 40, 6], false);
    assert_eq!(info("", &image)["points"], 1200);
    assert!(info("", &image)["warnings"][0].as_str().unwrap().contains("--format array"));
    assert_eq!(info("--format array", &image)["grid"], json!([30, 40, 6]));
    run("", &cube[..cube.len() - 4]).refused(&["cut short"]);
}

#[test]
fn the_last_index_of_a_grid_in_hdf5_is_x_and_arrays_of_one_shape_are_its_fields() {
    let boxes = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solvers/boxes");
    for (name, grid) in [("bare.h5", [4, 5, 6]), ("bare.npz", [12, 11, 10])] {
        let found = run_in(&boxes, &format!("{name} --json --probe 1,2,3"), "").json();
        assert_eq!(found["grid"], json!(grid));
        assert_eq!(found["probes"][0]["values"], json!({"f": 14.0, "g": -14.0}));
    }
}
