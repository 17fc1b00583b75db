//! What a new user meets first.

use crate::pty::{Pty, click};
use crate::run::*;
use std::io::Write;

#[test]
fn the_arrows_circle_a_demo_that_is_one_object() {
    for demo in ["knot", "ripple"] {
        let lit =
            |keys: &str| dots(&print(&format!("--demo {demo} --glyphs braille {keys}"), "")).len();
        assert!(lit("--keys hhhhhhhhhhhh") * 2 > lit(""), "{demo}");
    }
}

#[test]
fn zero_returns_to_a_camera_that_stands_inside_its_world_and_then_frames_it_all() {
    let place = "camera eye 0 2 9 look 0 2 0; box 0 2 0 4 8 4; line -400 0 -400 400 0 400";
    let eye = |keys: &str| info(&format!("--keys {keys}"), place)["camera"]["eye"].take();
    assert_near(&eye("hhww0"), [0.0, 2.0, 9.0]);
    assert!(vector(&eye("00"))[2] > 400.0);
}

#[test]
fn the_first_q_says_how_to_quit_and_the_bar_has_no_bare_auto() {
    let pty = Pty::viewing("wirefly cube.world");
    pty.wait_for("cube.world  orbit  perspective");
    pty.send("q");
    pty.wait_for("Esc or :q quits");
    pty.send("q");
    pty.wait_for_frame("--keys qq", CUBE);
    pty.wait_for("cube.world  orbit  perspective");
}

#[test]
fn the_first_b_changes_the_fill_that_is_seen() {
    let colored =
        |options: &str, scene: &str| print(&format!("--color truecolor {options}"), scene);
    assert_eq!(colored("--keys b", CUBE), colored("--fill cells", CUBE));
    assert_eq!(colored("--demo heat --keys b", ""), colored("--demo heat --fill dots", ""));
}

#[test]
fn a_failed_producers_last_line_is_on_the_bar() {
    let script = r#"cat cube.world; printf "Traceback\nKeyError: 7\n\n" >&2; exit 3"#;
    let pty = Pty::viewing(&format!("wirefly --exec '{script}'"));
    pty.wait_for("status 3  KeyError: 7");
}

#[test]
fn the_distance_between_two_picks_is_on_the_bar_in_map_coordinates() {
    // F is 46, so these are in cells (40, 11) and (51, 11).
    let world = "point 637000.123 5400007.05 1200.125; point 637005.123 5400007.05 1200.125";
    let camera = "--eye 637000,5400007,1210.125 --look-at 637000,5400007,1200.125 --fov 90";
    let pty = Pty::viewing(&format!("echo '{world}' | wirefly {camera}"));
    pty.send(&(click(40, 11) + &click(51, 11)));
    let screen = pty.wait_for("dx 5 dy 0 dz 0");
    assert!(screen.lines().last().unwrap().contains("1200.125)  distance 5 "), "{screen}");
}

#[test]
fn each_number_of_an_svgs_legend_is_under_its_colour() {
    let svg = export("a.svg", "--field T", "x y z T\n0 0 0 0\n1 0 1 40\n0 1 2 100\n");
    let svg = String::from_utf8(svg).unwrap();
    let number_after = |line: &str, mark: &str| -> f64 {
        line.split_once(mark).unwrap().1.split(['"', ' ']).next().unwrap().parse().unwrap()
    };
    let swatches = svg.lines().filter(|line| line.contains("butt"));
    let lefts: Vec<f64> = swatches.map(|line| number_after(line, "d=\"M")).collect();
    let swatch = (lefts[lefts.len() - 1] - lefts[0]) / (lefts.len() - 1) as f64;
    for value in [20.0, 40.0, 60.0, 80.0] {
        let text = svg.lines().find(|line| line.ends_with(&format!(">{value}</text>"))).unwrap();
        let expected = lefts[0] + swatch * lefts.len() as f64 * value / 100.0;
        assert!((number_after(text, "x=\"") - expected).abs() <= swatch * 1.01, "{value}");
    }
}

#[test]
fn a_field_that_differs_only_by_rounding_is_constant_but_a_close_time_is_not() {
    let frame = |values: &[&str]| {
        let row = |(x, value)| format!("{x} {} {} {value}\n", x % 3, x * x);
        let rows: String = values.iter().cycle().take(12).enumerate().map(row).collect();
        print("--field T --color truecolor", format!("x y z T\n{rows}"))
    };
    let constant = frame(&["300.5"]);
    assert_eq!(frame(&["300.49997", "300.5", "300.50003"]), constant);
    assert_eq!(frame(&["300.49999999999994", "300.50000000000006"]), constant);
    let times = ["4000000.25", "4000000.26", "4000000.3", "4000000.4", "4000000.45", "4000000.5"];
    assert!(frame(&times).contains("4000000.25 "));
}

#[test]
fn a_whole_ply_is_shown_while_its_pipe_stays_open() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\n\
        property float z\nend_header\n0 0 0\n1 2 3\n";
    let pty = Pty::run("wirefly pipe");
    let mut pipe = pty.open_pipe();
    pipe.write_all(ply.as_bytes()).unwrap();
    pty.wait_for_frame("", ply);
}
