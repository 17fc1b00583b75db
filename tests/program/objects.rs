//! `--objects`, `--hide`, `--only`, and the list of objects.

#[cfg(unix)]
use crate::pty::{ESC, Pty, click};
use crate::run::*;
use crate::shapes::FLAT_ON;
use serde_json::json;

const ENGINE: &str = "\
object engine
  object piston1; box -20 0 0 8 8 8; end
  object piston2; box 20 0 0 8 8 8; object pin; line 20 5 0 20 9 0 21 9 0; end; end
end
object probe; point 0 -20 0; end
";

#[test]
fn each_object_is_listed_with_all_that_is_in_it() {
    let entry = |name, triangles, segments, points| json!({"name": name, "triangles": triangles, "points": points, "segments": segments});
    let expected = json!([
        entry("engine", 24, 2, 0),
        entry("engine/piston1", 12, 0, 0),
        entry("engine/piston2", 12, 2, 0),
        entry("engine/piston2/pin", 0, 2, 0),
        entry("probe", 0, 0, 1),
    ]);
    assert_eq!(info("--objects", ENGINE)["objects"], expected);
    assert!(print("--objects", ENGINE).contains("\n    piston1  12 triangles\n"));
    assert!(info("", ENGINE).get("objects").is_none());
}

#[test]
fn what_is_hidden_is_neither_counted_nor_drawn() {
    let cases = [
        ("--hide piston2", [12, 0, 1]),
        ("--hide pin --hide probe", [24, 0, 0]),
        ("--only pis*2", [12, 2, 0]),
        ("--only engine/piston1 --only probe", [12, 0, 1]),
        ("--only engine --hide *1", [12, 2, 0]),
    ];
    for (options, expected) in cases {
        assert_eq!(counts(&info(options, ENGINE)), expected, "{options}");
    }
    assert_bounds(&info("--only piston1", ENGINE), [-24.0, -4.0, -4.0], [-16.0, 4.0, 4.0]);
    assert_eq!(print("--only piston1", ENGINE), print("", "box -20 0 0 8 8 8"));
}

#[test]
fn a_name_that_matches_nothing_is_an_error() {
    run("--hide pistn1", ENGINE).refused(&["pistn1", "piston1"]);
    run("--only piston?", ENGINE).refused(&["piston?"]);
}

#[test]
fn a_name_stays_text() {
    let listed = print("--objects --format obj", "o a\x1b[2Jb\nv 0 0 0\nv 1 0 0\nl 1 2\n");
    assert!(listed.contains("2Jb") && !listed.contains('\x1b'));
}

#[test]
#[cfg(unix)]
fn the_list_hides_an_object_and_shows_one_alone() {
    let pty = Pty::viewing(&format!("echo '{ENGINE}' | wirefly --color never"));
    pty.send("O\x1b[B\x1b[B ");
    let screen = pty.wait_for("[ ]   piston2");
    assert!(screen.contains("[x]   piston1") && screen.contains("[ ]    pin"), "{screen}");
    pty.send("\x1b[A\r");
    pty.wait_for("[ ]  probe");
    pty.send(ESC);
    pty.wait("the list to close", |screen| !screen.contains("Objects"));
    pty.send("0");
    pty.wait_for_frame("--only piston1", ENGINE);
    pty.send("O");
    pty.wait_for("Enter brings back the rest");
    pty.send("\r");
    assert!(pty.wait_for("[x]  probe").contains("[ ]   piston2"));
}

#[test]
#[cfg(unix)]
fn what_is_hidden_stays_hidden_when_a_stream_replaces_it() {
    use std::io::Write;
    let pty = Pty::run(&format!("wirefly pipe {FLAT_ON} --color never"));
    let mut pipe = pty.open_pipe();
    writeln!(pipe, "object a; box -20 0 0 8 8 8; end; object b; box 0 0 0 8 8 8; end").unwrap();
    pty.wait_for_picture();
    pty.send("O O");
    pty.wait_for("1 hidden");
    writeln!(pipe, "object a; box 20 0 0 8 8 8; end; object b; box 0 0 0 4 4 4; end").unwrap();
    pty.wait_for_frame(FLAT_ON, "box 0 0 0 4 4 4");
}

#[test]
#[cfg(unix)]
fn two_clicks_give_the_distance_and_its_components() {
    let world = "object a; point -15 0 0; end; object b; point 15 16 -12; end";
    let pty = Pty::viewing(&format!("echo '{world}' | wirefly {FLAT_ON}"));
    pty.send(&click(25, 11));
    pty.wait_for("  a ");
    pty.send(&click(55, 3));
    // The root of 30² + 16² + 12².
    let screen = pty.wait_for("distance 36.0");
    assert!(screen.contains("dx 30 dy 16 dz -12"), "{screen}");
}

#[test]
fn show_makes_exceptions_and_an_exact_path_names_one_of_two_namesakes() {
    assert_eq!(counts(&info("--hide engine --show pin", ENGINE)), [0, 2, 1]);
    assert_eq!(
        counts(&info("--only /engine/piston2 --hide /engine/piston2/pin", ENGINE)),
        [12, 0, 0]
    );
    run("--hide /pin", ENGINE).refused(&["/pin"]);
    let twins =
        "shape s; object a; point 0 0 0; end; end; use s; object b; line 0 0 0 1 1 1; end; use s";
    assert_eq!(
        ["a", "/a", "/a#2"].map(|name| info(&format!("--hide {name}"), twins)["points"].take()),
        [0, 1, 1]
    );
}
