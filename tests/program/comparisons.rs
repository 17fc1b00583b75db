//! `--compare`.

use crate::run::*;
use crate::shapes::{Position, hill, ply, sheet};
use nalgebra::Vector3;

/// The maximum, the mean and the RMS.
fn deviation(input: &str, reference: &str) -> [f64; 3] {
    let files = folder(&[("reference", reference.as_bytes())]);
    let found = run_in(files.path(), "--json --compare reference", input).json();
    assert_eq!(field_range(&found, "distance")[1], found["compare"]["max"]);
    ["max", "mean", "rms"].map(|key| found["compare"][key].as_f64().unwrap())
}

#[track_caller]
fn assert_of(found: [f64; 3], distances: &[f64], tolerance: f64) {
    let mean =
        |power| distances.iter().map(|it| it.powi(power)).sum::<f64>() / distances.len() as f64;
    let expected = [distances.iter().copied().fold(0.0, f64::max), mean(1), mean(2).sqrt()];
    assert!(
        (0..3).all(|it| (found[it] - expected[it]).abs() < tolerance),
        "{found:?} {expected:?}"
    );
}

#[test]
fn the_distance_is_to_the_nearest_place_and_not_the_nearest_vertex() {
    let points = "point 2 2 1; point 5 -3 4; point -6 -8 0";
    assert_of(deviation(points, "face 0 0 0 10 0 0 0 10 0"), &[1.0, 5.0, 10.0], 1e-9);
    assert_of(deviation(points, "line 0 0 0 10 0 0"), &[5f64.sqrt(), 5.0, 10.0], 1e-9);
    assert_of(deviation(points, "point 0 0 0"), &[3.0, 50f64.sqrt(), 10.0], 1e-9);
}

#[test]
fn each_copy_of_a_shape_has_its_own_distances() {
    let copies = "shape p; point 0 0 1; end; object a; use p; end; object b; use p; scale 3; end";
    assert_of(deviation(copies, "face -9 -9 0 9 -9 0 0 9 0"), &[1.0, 3.0], 1e-9);
}

#[test]
fn it_agrees_with_trying_every_triangle() {
    const SAMPLES_A_SIDE: usize = 40;
    let corners = sheet(9, |u, v| [u, v, 0.3 * hill(u, v) + 0.1 * (40.0 * u * v).sin()]);
    let triangles: Vec<&[Position]> = corners.windows(3).step_by(2).collect();
    let face = |corners: &&[Position]| {
        let numbers: Vec<String> = corners.as_flattened().iter().map(f64::to_string).collect();
        format!("face {}\n", numbers.join(" "))
    };
    let reference: String = triangles.iter().map(face).collect();
    // Sampling needs none of the geometry that is being tested.
    let mut samples = Vec::new();
    for triangle in triangles {
        let [a, b, c] = [0, 1, 2].map(|corner| Vector3::from(triangle[corner]));
        for along in 0..=SAMPLES_A_SIDE {
            let place = |across: usize| (b - a) * along as f64 + (c - a) * across as f64;
            samples.extend(
                (0..=SAMPLES_A_SIDE - along).map(|it| a + place(it) / SAMPLES_A_SIDE as f64),
            );
        }
    }
    let points = sheet(12, |u, v| [2.0 * u - 0.5, 2.0 * v - 0.5, (9.0 * u + 5.0 * v).cos()]);
    let nearest = |point: &Position| {
        samples.iter().map(|it| (it - Vector3::from(*point)).norm()).fold(f64::INFINITY, f64::min)
    };
    let distances: Vec<f64> = points.iter().map(nearest).collect();
    assert_of(deviation(&ply("", &points), &reference), &distances, 5e-4);
}

#[test]
fn a_reference_that_is_shared_among_several_trees_gives_the_same() {
    let ground = sheet(400, |u, v| [399.0 * u, 399.0 * v, 0.0]);
    let above = sheet(20, |u, v| [(399.0 * u).round(), (399.0 * v).round(), 1.0 + 8.0 * u]);
    let heights: Vec<f64> = above.iter().map(|point| point[2]).collect();
    assert_of(deviation(&ply("", &above), &ply("", &ground)), &heights, 1e-5);
}

#[test]
fn map_coordinates_keep_their_millimetres() {
    let at = |shift: f64| {
        ply("", &sheet(5, |u, v| [512_345.678 + 40.0 * u, 4_123_456.789 + 40.0 * v + shift, 9.0]))
    };
    assert_of(deviation(&at(0.002), &at(0.0)), &[0.002], 1e-5);
}

#[test]
fn identical_files_give_zero_and_say_so() {
    let world = "torus 1e5 0 0 2 0.7; line 0 0 0 1 2 3; point 0.1 0.2 0.3";
    let files = folder(&[("a.world", world.as_bytes())]);
    assert_eq!(
        run_in(files.path(), "a.world --compare a.world --json", "").json()["compare"]["max"],
        0.0
    );
    assert!(run_in(files.path(), "a.world --compare a.world", "").errors.contains("no difference"));
}

#[test]
fn the_distance_is_shown_with_its_legend_and_a_bad_reference_is_named() {
    let files = folder(&[("a.world", CUBE.as_bytes()), ("empty.world", b"# nothing")]);
    assert!(
        run_in(files.path(), "--compare a.world", "sphere 0 0 0 1").printed().contains("distance")
    );
    run_in(files.path(), "a.world --compare empty.world", "").refused(&["empty.world"]);
    run_in(files.path(), "a.world --compare gone.stl", "").refused(&["gone.stl"]);
}

#[test]
fn every_point_of_a_large_mesh_and_a_large_cloud_has_its_own_distance() {
    const SIDE: u32 = 100;
    let ground = "face -9 -9 0 9 -9 0 0 9 0";
    let points = sheet(SIDE, |u, v| [u, v, 1.0 + u / 100.0 + v]);
    let heights: Vec<f64> = points.iter().map(|point| point[2]).collect();
    assert_of(deviation(&ply("", &points), ground), &heights, 1e-6);
    let mesh = format!("surface u 0 1 {0} v 0 1 {0} u v (1+u/100+v)", SIDE - 1);
    assert_of(deviation(&mesh, ground), &heights, 1e-6);
}
