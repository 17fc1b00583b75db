//! The field `quality`, and inverted cells. The expected values are from `vtkMeshQuality` 9.7.

use crate::run::*;
use crate::vtk_samples::{arrays, piece, unstructured};

const TETRAHEDRON: [[f64; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];

#[rustfmt::skip]
const CELLS: [(u8, &[[f64; 3]], f64); 8] = [
    (5, &[[0.1, 0.2, 0.1], [0.7, 0.2, 0.1], [-0.1, 1.1, 0.1]], 0.5616550448917311),
    (9, &[[0.1, 0.0, 0.1], [0.9, 0.0, -0.1], [1.1, 1.0, -0.1], [-0.2, 0.9, 0.0]], 0.9470773963364371),
    (9, &[[-0.2, 0.7, 0.6], [-0.5, -1.0, -0.1], [0.8, 1.1, 0.1], [1.2, 0.4, -0.2]], -0.7374993927686471),
    (10, &[[0.4, 0.1, 0.1], [0.9, -0.3, 0.0], [0.0, 0.8, -0.1], [0.0, -0.2, 1.0]], 0.04725843386486782),
    (14, &[[0.0, 0.0, -0.1], [1.1, 0.2, 0.1], [0.8, 1.1, -0.1], [0.2, 0.8, 0.2], [0.5, 0.3, 0.9]], 0.6626437509334508),
    (13, &[[0.0, 0.1, -0.2], [0.8, 0.0, -0.1], [0.0, 1.2, -0.3], [0.1, 0.2, 0.9], [0.8, 0.2, 1.1], [0.2, 0.9, 0.7]], 0.5646620209980835),
    (12, &[[0.0, -0.1, 0.1], [1.0, -0.2, -0.2], [1.1, 1.1, -0.1], [0.0, 1.1, 0.1], [0.1, 0.0, 1.0], [1.0, 0.2, 0.7], [1.0, 1.0, 0.8], [0.0, 0.9, 1.1]], 0.794959401583626),
    (12, &[[0.0, 0.2, 0.4], [1.1, -0.3, -0.5], [1.6, 1.0, -0.2], [0.1, 0.9, 0.3], [0.0, 0.0, 0.7], [1.2, -0.4, 1.2], [1.5, 0.5, 0.1], [0.2, 1.9, 0.6]], -0.21330499091279678),
];

fn quality(input: &str) -> [f64; 2] {
    let field = &info("--field quality", input)["shown"]["field"];
    ["min", "max"].map(|end| field[end].as_f64().unwrap())
}

/// Separate tetrahedra, of which the first few are mirrored.
fn tetrahedra(count: usize, mirrored: usize) -> String {
    let cell = |number: usize| {
        let sign = if number < mirrored { -1.0 } else { 1.0 };
        TETRAHEDRON.map(|[x, y, z]| [x + 2.0 * number as f64, y, z * sign])
    };
    unstructured(&piece(&Vec::from_iter((0..count).flat_map(cell)), 10, 4, ""))
}

#[test]
fn quality_is_verdicts_scaled_jacobian() {
    for (cell_type, corners, expected) in CELLS {
        let [found, _] = quality(&unstructured(&piece(corners, cell_type, corners.len(), "")));
        assert!((found - expected).abs() < 1e-12, "{found} for type {cell_type}");
    }
}

#[test]
fn the_faces_of_a_mesh_have_a_quality_and_a_files_own_comes_first() {
    let [least, greatest] =
        quality("v 0 0 0\nv 2 0 0\nv 3 1 0\nv 1 1 0\nv 0 2 0\nf 1 2 3 4\nf 1 2 5\n");
    assert_within(least, 45f64.to_radians().sin(), 1e-12);
    assert_within(greatest, 45f64.to_radians().sin() / 60f64.to_radians().sin(), 1e-12);
    let own =
        format!("<CellData>{}</CellData>", arrays(&[[0.0; 3]], &[("quality", &|_| vec![7.0])]));
    assert_eq!(quality(&unstructured(&piece(&TETRAHEDRON, 10, 4, &own))), [7.0; 2]);
}

#[test]
fn inverted_cells_are_counted_marked_and_selected() {
    let tangled = tetrahedra(40, 9);
    let result = run("--check --json", &tangled);
    let check = &serde_json::from_str::<serde_json::Value>(&result.out).unwrap()["check"];
    assert!(result.status == Some(3) && check["inverted_cells"] == 9);
    assert_within(check["worst_quality"].as_f64().unwrap(), -0.5f64.sqrt(), 1e-12);
    assert!(run("--check", &tangled).out.contains("9 inverted cells"));
    assert!(print("--keys !", tetrahedra(3, 1)).contains("inverted"));
    assert_eq!(shown("--where quality<0.2", &tangled, "cells"), 9.0);
}

#[test]
fn a_mesh_that_is_wound_the_other_way_is_told_once_and_passes() {
    let result = run("--check", tetrahedra(40, 40));
    assert_eq!((result.errors.clone() + &result.out).matches("the other way").count(), 1);
    assert!(result.printed().contains("no faults"));
    assert!(quality(&tetrahedra(40, 40))[0] > 0.7);
    assert!(run("--check", tetrahedra(40, 38)).out.contains("2 inverted cells"));
    assert_eq!(run("--check", tetrahedra(40, 0)).errors, "");
}

#[test]
fn both_halves_of_a_meshs_quadrilateral_have_its_quality() {
    let (_, corners, expected) = CELLS[1];
    let vertices = String::from_iter(corners.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")));
    let obj = vertices + "f 1 2 3 4\n";
    quality(&obj).into_iter().for_each(|found| assert_within(found, expected, 1e-6));
    assert_eq!(info("--where quality>0.9", obj)["shown"]["triangles"], 2);
}
