//! `--streamlines`, `--arrows` and `--warp`.

use crate::models::models;
use crate::run::*;
use crate::shapes::FLAT_ON;
use crate::vtk_samples::{arrays, image, piece, unstructured};
use std::f64::consts::TAU;

fn circling([x, y, _]: [f64; 3]) -> Vec<f64> {
    vec![-y, x, 0.0]
}

fn flow(cells: [usize; 3], side: f64, velocity: &dyn Fn([f64; 3]) -> Vec<f64>) -> String {
    image(cells, side, [&[("U", velocity), ("p", &|at| vec![at[0]])], &[]])
}

#[test]
fn a_circular_flow_closes_on_its_circle_in_every_kind_of_mesh() {
    let corners = [[-3.0, -3.0, -1.0], [9.0, -3.0, -1.0], [-3.0, 9.0, -1.0], [0.0, 0.0, 9.0]];
    let one_cell = |corners: &[[f64; 3]], kind: u8| {
        let data = format!("<PointData>{}</PointData>", arrays(corners, &[("U", &circling)]));
        unstructured(&piece(corners, kind, corners.len(), &data))
    };
    let pentagon =
        [[-2.0, -2.0, 0.0], [2.0, -2.0, 0.0], [3.0, 1.0, 0.0], [0.0, 3.0, 0.0], [-3.0, 1.0, 0.0]];
    let meshes = [
        flow([8; 3], 0.5, &circling),
        flow([1; 3], 4.0, &circling),
        flow([8, 8, 0], 0.5, &circling),
        image([16; 3], 0.25, [&[], &[("U", &circling)]]),
        "volume u -2 2 9 v -2 2 9 w -1 1 2 u+0.1*sin(v) v w \"U\" -v u+0.1*sin(v) 0".into(),
        one_cell(&corners, 10),
        one_cell(&pentagon, 7),
    ];
    for mesh in meshes {
        let found = &info("--streamlines U --seed 1,0,0", &mesh)["shown"];
        assert_within(found["length"].as_f64().unwrap(), TAU, 0.002);
        assert_within(vector(&found["bounds"]["min"])[0], -1.0, 0.002);
        assert_eq!(["cells", "triangles"].map(|name| &found[name]), [0, 0]);
        assert_eq!(found["field"]["name"], "U");
    }
}

#[test]
fn a_line_ends_at_the_wall_or_a_still_point_and_never_runs_for_ever() {
    let length = |velocity: &dyn Fn([f64; 3]) -> Vec<f64>| {
        shown("--streamlines U --seed 1,0.3,0", flow([8; 3], 0.5, velocity), "length")
    };
    assert_within(length(&|_| vec![5.0, 0.0, 0.0]), 4.0, 1e-3);
    assert_within(length(&|[x, ..]| vec![-x, 0.0, 0.0]), 2.0, 1e-3);
    assert_within(
        length(&|[x, ..]| vec![if x < -0.7 { f64::NAN } else { 1.0 }, 0.0, 0.0]),
        2.5,
        1e-3,
    );
    // This spirals on to a circle that its seed is not on.
    let cycle = |[x, y, _]: [f64; 3]| {
        vec![-y + x * (2.0 - x * x - y * y), x + y * (2.0 - x * x - y * y), 0.0]
    };
    assert!((50.0..400.0).contains(&length(&cycle)));
    let still = run("--streamlines U", flow([2; 3], 1.0, &|_| vec![0.0; 3]));
    assert!(still.printed().contains("streamlines U leaves nothing"));
}

#[test]
fn lines_with_no_seeds_cover_the_flow_without_becoming_a_mat() {
    let sheet = flow([40, 24, 0], 2.0, &|[x, ..]| vec![1.0, (x / 9.0).sin() / 2.0, 0.0]);
    let dots = dots(&print(&format!("{FLAT_ON} --streamlines U"), sheet));
    for (left, top) in (0..4).flat_map(|column| (0..3).map(move |row| (40 * column, 32 * row))) {
        let lit = dots
            .iter()
            .filter(|(x, y)| (left..left + 40).contains(x) && (top..top + 32).contains(y));
        assert!((60..400).contains(&lit.count()), "at {left}, {top}");
    }
}

/// Returns the sets of dots that touch.
fn figures(mut dots: Dots) -> Vec<Dots> {
    let mut figures = Vec::new();
    while let Some(first) = dots.pop_first() {
        let mut figure = vec![first];
        for next in 0.. {
            let Some(&(x, y)) = figure.get(next) else { break };
            let around = (0..9).map(|it| (x + it % 3 - 1, y + it / 3 - 1));
            figure.extend(around.filter(|dot| dots.remove(dot)));
        }
        figures.push(Dots::from_iter(figure));
    }
    figures
}

/// Returns whether the dots that are off a level shaft are in its right half.
fn points_right(arrow: &Dots) -> bool {
    let [left, right, top, _] = extent(arrow);
    arrow.iter().filter(|(_, y)| *y == top).all(|(x, _)| 2 * x >= left + right)
}

#[test]
fn arrows_stand_apart_and_have_their_heads_at_the_front() {
    for way in [1.0, -1.0] {
        let sheet = flow([200, 200, 0], 1.0, &|_| vec![way, 0.0, 0.0]);
        let rows = (0..3000)
            .map(|it| format!("{} {} 0 {way} 0 0\n", it % 60 * 40 - 1200, it / 60 * 40 - 1000));
        let cloud = "x y z nx ny nz\n".to_string() + &String::from_iter(rows);
        for (vector, input, fewest) in [("U", sheet, 70), ("nx,ny,nz", cloud, 1)] {
            let frame = print(&format!("{FLAT_ON} --arrows {vector} --scale none"), input);
            let mut arrows = figures(dots(&frame));
            let is_whole =
                |it: &Dots| matches!(extent(it), [2..150, 10..158, 6..96, 0..92]) && it.len() > 1;
            arrows.retain(is_whole);
            assert!(arrows.len() >= fewest, "{frame}");
            assert!(
                arrows.iter().all(|it| it.len() < 20 && points_right(it) == (way > 0.0)),
                "{frame}"
            );
        }
    }
}

#[test]
fn a_streamline_has_heads_that_show_its_way() {
    for way in [1.0, -1.0] {
        let sheet = flow([100, 100, 0], 1.0, &|_| vec![way, 0.0, 0.0]);
        let dots = dots(&print(&format!("{FLAT_ON} --streamlines U --seed 0,0.2,0"), sheet));
        let first_at = |y: i32| dots.iter().find(|dot| dot.1 == y).unwrap().0;
        // The barbs trail behind their tip.
        assert_eq!(first_at(45) < first_at(46), way > 0.0);
    }
}

#[test]
fn arrows_are_on_the_cut_face_or_else_inside_walls_that_are_at_rest() {
    let bump = |at: [f64; 3]| vec![at.iter().map(|it| 1.0 - it * it).product(), 0.0, 0.0];
    let duct = flow([8; 3], 0.25, &bump);
    for options in ["", "--section z", "--iso p=0.9"] {
        assert!(shown(&format!("--arrows U {options}"), &duct, "segments") > 8.0, "{options}");
    }
}

#[test]
fn a_warp_moves_nodes_by_a_factor_that_the_picture_states() {
    let beam = "volume x 0 10 10 y 0 1 1 z 0 1 1 x y z \"T\" x \"disp\" 0 x/5000 0";
    let top = |options: &str| vector(&info(options, beam)["shown"]["bounds"]["max"])[1];
    assert_within(top("--warp disp=1000"), 3.0, 1e-6);
    // A tenth of the diagonal is 505 times the largest move.
    assert_within(top("--warp disp"), 2.0, 1e-6);
    assert!(print("--keys X", beam).contains("warp disp x500"));
    assert_within(top("--warp disp=1000 --iso 5"), 2.0, 1e-6);
    assert_within(
        top("--warp disp=1000 --let u=1 --let v=0 --streamlines u,v --seed 1,0.5,0.5"),
        2.5,
        1e-3,
    );
    assert_bounds(&info("--warp disp=1000", beam), [0.0; 3], [10.0, 1.0, 1.0]);
    let sheet = flow([4, 4, 0], 1.0, &circling);
    assert_near(&info("--warp p=0.5", sheet)["shown"]["bounds"]["max"], [2.0, 2.0, 1.0]);
    let cloud = "x y z dx dy dz\n0 0 0 1 0 0\n1 1 1 0 0 2\n";
    assert_near(&info("--warp dx,dy,dz=2", cloud)["shown"]["bounds"]["max"], [2.0, 1.0, 5.0]);
}

#[test]
fn a_chosen_factor_holds_for_all_steps() {
    let step = |load: f64| format!("volume x 0 10 2 y 0 1 1 z 0 1 1 x y z \"disp\" 0 x*{load} 0");
    let [first, second, third] = [0.0, 1e-6, 2e-4].map(step);
    let files = folder(&[
        ("1.world", first.as_bytes()),
        ("2.world", second.as_bytes()),
        ("3.world", third.as_bytes()),
    ]);
    for at in 1..=3 {
        let found = run_in(files.path(), &format!(". --json --warp disp --at {at}"), "").json();
        assert!(view_of(&found).contains("--warp disp=500 "), "{}", view_of(&found));
    }
}

#[test]
fn the_key_goes_through_arrows_and_streamlines() {
    let sheet = flow([4, 4, 0], 1.0, &circling);
    let has = |keys: &str| {
        ["--arrows U", "--streamlines U"].map(|it| view_of(&info(keys, &sheet)).contains(it))
    };
    assert_eq!(
        ["--keys V", "--keys VV", "--keys VVV"].map(has),
        [[true, false], [false, true], [false; 2]]
    );
}

#[test]
fn a_scalar_or_a_seed_outside_is_refused() {
    let block = flow([2; 3], 1.0, &circling);
    for option in ["--arrows p", "--streamlines p", "--warp p", "--arrows U:x"] {
        run(option, &block).refused(&["is a scalar, and a vector is needed", "try `U`"]);
    }
    run("--streamlines U --seed 0,0.5,0 --seed 0,0,3", &block)
        .refused(&["seed 0,0,3 is outside", "-1,-1,-1"]);
    run("--streamlines u,v", "x y z u v\n0 0 0 1 0\n1 1 1 1 0\n").refused(&["need cells"]);
}

/// The figures are from `vtkStreamTracer` and `vtkWarpVector` of VTK 9.7.
#[test]
#[ignore = "needs the public models"]
fn public_results_have_the_streamline_and_the_warp_that_vtk_finds() {
    let json =
        |arguments: &str| run_in(&models().join("vtk"), arguments, "").json()["shown"].clone();
    let line = json("office.binary.vtk --json --streamlines vectors --seed 0.1,2.1,0.5");
    assert_within(line["length"].as_f64().unwrap(), 9.416, 0.005);
    assert_within(vector(&line["bounds"]["max"])[0], 3.339, 0.001);
    assert_near(
        &json("can.vtu --json --warp DISPL=-1")["bounds"]["min"],
        [-5.2000003, 0.0, -14.999999],
    );
}
