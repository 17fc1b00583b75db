//! `--iso` and `--contours`.

use crate::models::models;
use crate::run::*;
use crate::shapes::FLAT_ON;
use crate::vtk_samples::{arrays, image, piece, unstructured};
use std::f64::consts::PI;

pub fn radius([x, y, z]: [f64; 3]) -> Vec<f64> {
    vec![(x * x + y * y + z * z).sqrt()]
}

/// The distance from the middle of a cube whose side is 2.
pub fn ball() -> String {
    image([24; 3], 1.0 / 12.0, [&[("r", &radius), ("h", &|at| vec![at[2]])], &[("c", &radius)]])
}

#[test]
fn the_isosurface_of_a_radius_is_a_sphere_in_place_of_the_solid() {
    let found = info("--iso r=0.75", ball());
    assert_within(found["shown"]["area"].as_f64().unwrap(), 4.0 * PI * 0.75 * 0.75, 0.01);
    assert_eq!(found["shown"]["field"], serde_json::json!({"name": "r", "min": 0.75, "max": 0.75}));
    assert_eq!(["cells", "segments"].map(|name| &found["shown"][name]), [0, 0]);
    assert_near(&found["shown"]["bounds"]["max"], [0.75; 3]);
    assert_eq!((&found["cells"], &found["grid"]), (&13824.into(), &[25; 3].into()));
    assert_bounds(&found, [-1.0; 3], [1.0; 3]);
    assert_within(shown("--iso 0.5,0.75", ball(), "area"), 4.0 * PI * (0.25 + 0.5625), 0.01);
    assert_within(shown("--iso c=0.75", ball(), "area"), 4.0 * PI * 0.75 * 0.75, 0.02);
    let bent = "volume r 1 2 8 a 0 pi 60 h 0 3 2 r*cos(a) r*sin(a) h \"r\" r";
    assert_within(shown("--iso 1.3", bent, "area"), PI * 1.3 * 3.0, 0.001);
}

#[test]
fn an_isosurface_is_coloured_by_the_field_that_is_shown() {
    let field = &info("--iso r=0.5 --field h", ball())["shown"]["field"];
    assert_eq!(field["name"], "h");
    assert_within(field["min"].as_f64().unwrap(), -0.5, 1e-9);
}

#[test]
fn cells_with_a_nan_are_left_out() {
    let half = |[x, _, z]: [f64; 3]| vec![if x > 0.1 { f64::NAN } else { z }];
    assert_within(
        shown("--iso 0.1", image([4; 3], 0.5, [&[("f", &half)], &[]]), "area"),
        2.0,
        1e-9,
    );
}

#[test]
fn a_curved_cell_is_cut_and_contoured_by_its_own_shape_functions() {
    #[rustfmt::skip]
    let nodes = [
        [0., 0., 0.], [2., 0., 0.], [0., 2., 0.], [0., 0., 2.], [1., 0., 0.],
        [1., 1., 0.], [0., 1., 0.], [0., 0., 1.], [1., 0., 1.], [0., 1., 1.],
    ];
    let data =
        format!("<PointData>{}</PointData>", arrays(&nodes, &[("f", &|at| vec![at[2] * at[2]])]));
    let file = unstructured(&piece(&nodes, 24, 10, &data));
    // The square of z is 0.25 at z = 0.5, where the tetrahedron's legs are 1.5.
    assert_within(shown("--iso 0.25", &file, "area"), 1.5 * 1.5 / 2.0, 0.01);
    #[cfg(unix)]
    crate::pty::Pty::viewing(&format!(
        "cat >a.vtu <<'END'\n{file}\nEND\nwirefly a.vtu --section z=0.5"
    ))
    .wait_for("  0.25 on it");
}

#[test]
fn nested_surfaces_can_all_be_seen() {
    let view =
        "--eye 0,0,99 --look-at 0,0,0 --up y --projection orthographic --frustum=-2,2,-1.2,1.2";
    // The outer surface is around the higher values of one field, and the lower of the other.
    for levels in ["--iso r=0.25,0.5,0.75", "--let s=-r --field s --iso=-0.25,-0.5,-0.75"] {
        let dots = dots(&print(&format!("{view} --style outline {levels}"), ball()));
        let has_a_rim_at =
            |dots_out: i32| (-1..=1).any(|it| dots.contains(&(80 + dots_out + it, 48)));
        assert_eq!([10, 15, 20, 25, 30].map(has_a_rim_at), [true, false, true, false, true]);
    }
}

#[test]
fn on_a_flat_mesh_a_level_is_a_line_and_contours_carry_round_values() {
    let sheet = image([80, 40, 0], 1.0, [&[("r", &radius), ("f", &|at| vec![at[0] * 1.1])], &[]]);
    let found = info("--iso 15", &sheet);
    assert_within(found["shown"]["length"].as_f64().unwrap(), 2.0 * PI * 15.0, 0.002);
    assert_eq!(found["shown"]["cells"], 3200);
    assert_within(shown("--field f --contours 4", &sheet, "length"), 5.0 * 40.0, 1e-9);
    let frame = print(&format!("{FLAT_ON} --field f --contours 4"), &sheet);
    for level in [-20, 0, 20] {
        let column = (40.0 + f64::from(level) / 1.1) as usize;
        let around = |row: &str| String::from_iter(row.chars().skip(column - 3).take(6));
        let is_labelled = frame.lines().any(|row| around(row).contains(&level.to_string()));
        assert!(is_labelled, "{level} in\n{frame}");
    }
}

#[test]
fn contours_are_on_a_cut_face_and_on_the_terrain_of_a_mesh_or_a_cloud() {
    let cut = "--field r --section z=0 --contours 8 --view top";
    assert!(print(cut, ball()).contains("0.4"));
    let cone = "surface r 0 1 20 a 0 tau 200 r*cos(a) 1-r r*sin(a)";
    assert_within(shown("--contours 2", cone, "length"), PI, 0.001);
    let slope: String = (0..40_000)
        .map(|it| format!("{} {} {}\n", it % 200, it / 200, f64::from(it % 200) / 10.0))
        .collect();
    assert_within(shown("--iso 5,10,15", slope, "length"), 3.0 * 199.0, 0.03);
}

#[test]
fn a_level_outside_the_range_is_refused_with_the_range() {
    run("--iso r=0.5,2", ball()).refused(&["no level 2", "from 0 to 1.73205"]);
    run("--iso rr=1", ball()).refused(&["no field `rr`", "did you mean `r`"]);
    run("--keys :iso=9<Enter>", ball()).refused(&["no level 9"]);
    assert_eq!(run("--iso r=low", ball()).status, Some(2));
}

#[test]
fn keys_make_a_level_and_slide_it_within_the_range() {
    let view = |keys: &str| view_of(&info(&format!("--field h --keys {keys}"), ball()));
    assert!(view("I").contains("--iso h="), "{}", view("I"));
    assert!(view(":iso=0.25<Enter>))").contains("--iso h=0.4 "));
    assert!(view(":iso=0.25<Enter>(").contains("--iso h=0.2 "));
    assert!(view(":iso=0.8<Enter>))))").contains("--iso h=0.9 "));
    assert!(view(":iso=0.25<Enter>n").contains("--iso h=0.25 "));
    assert!(!view("II").contains("--iso"));
}

#[test]
fn derived_geometry_counts_against_the_budget() {
    let waves = "volume x 0 9 30 y 0 9 30 z 0 9 30 x y z \"f\" sin(3*x)*sin(3*y)*sin(3*z)";
    assert!(shown("--max-memory 3", waves, "cells") > 0.0);
    run("--max-memory 3 --iso=-0.1,0,0.1", waves).refused(&["3 MiB", "--max-memory"]);
}

/// The figures are from `vtkContourFilter` and `vtkThreshold` of VTK 9.7.
#[test]
#[ignore = "needs the public models"]
fn public_results_have_the_isosurfaces_and_selections_that_vtk_finds() {
    let cases = [
        ("hydrogen.vti", "probability_density", 0.2, ("area", 2694.1128), 3944.0),
        ("office.binary.vtk", "scalars", -1.0, ("area", 35.439249), 3332.0),
        ("post.vtk", "Pressure", 1.0, ("area", 8.4853369), 1224.0),
        ("disk_out_ref_surface.vtp", "Temp", 400.0, ("length", 23.908563), 382.0),
    ];
    for (name, field, level, (measure, size), cells) in cases {
        let file = std::fs::read(models().join("vtk").join(name)).unwrap();
        assert_within(shown(&format!("--iso {field}={level}"), &file, measure), size, 1e-4);
        assert_eq!(shown(&format!("--where {field}>={level}"), &file, "cells"), cells);
    }
}
