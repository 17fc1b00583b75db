//! Input that arrives, or changes, while it is shown.

use crate::pty::{A_WHILE, ESC, Pty};
use crate::run::*;
use std::io::Write;
use std::thread::sleep;

const VIEW: &str = "--eye 0,0,10 --look-at 0,0,0";

fn label(row: i32, text: &str) -> String {
    format!("label 0 {row} 0 {text}")
}

#[test]
fn a_stream_is_shown_as_it_arrives_and_stays_at_its_end() {
    let pty = Pty::run(&format!("wirefly {VIEW} <pipe"));
    let mut pipe = pty.open_pipe();
    sleep(A_WHILE);
    assert_eq!(pty.emulator().count(ESC), 0, "the producer may still need the terminal");

    writeln!(pipe, "object a; {}; end; {}", label(1, "first"), label(2, "loose")).unwrap();
    pty.wait_for("first");
    writeln!(pipe, "lien\nobject a; {}; end", label(-1, "second")).unwrap();
    pty.wait("a replacement", |screen| {
        screen.contains("second")
            && !screen.contains("first")
            && screen.contains("1 bad line skipped")
    });
    writeln!(pipe, "delete a").unwrap();
    pty.wait("a deletion", |screen| screen.contains("loose") && !screen.contains("second"));
    writeln!(pipe, "clear").unwrap();
    pty.wait_for("the scene is empty");
    writeln!(pipe, "{}", label(0, "last")).unwrap();
    drop(pipe);
    pty.wait("the end", |screen| screen.contains("last") && !screen.contains("live"));
    pty.send(ESC);
    assert!(pty.assert_restored(0).contains("<stdin>:2: unknown statement `lien`"));
}

#[test]
fn a_banner_does_not_decide_what_a_stream_is() {
    for rest in ["point 1 2 3; point 4 5 9", "x,y,z\n1,2,3\n4,5,9"] {
        let pty = Pty::run("wirefly --view front --up y pipe");
        let mut pipe = pty.open_pipe();
        writeln!(pipe, "seed 42 steps 1000").unwrap();
        sleep(A_WHILE);
        writeln!(pipe, "{rest}").unwrap();
        pty.wait_for_frame("--view front --up y", rest);
    }
}

#[test]
fn after_frame_no_half_built_state_is_shown() {
    let pty = Pty::run(&format!("wirefly {VIEW} pipe"));
    let mut pipe = pty.open_pipe();
    writeln!(pipe, "{}; frame; clear; {}", label(1, "old"), label(2, "half")).unwrap();
    pty.wait_for("old");
    sleep(A_WHILE);
    assert!(pty.screen().contains("old") && !pty.screen().contains("half"));
    writeln!(pipe, "frame; {}", label(-2, "tail")).unwrap();
    assert!(!pty.wait_for("half").contains("tail"));
    drop(pipe);
    pty.wait_for("tail");
}

#[test]
fn a_growing_table_is_kept_in_frame_until_the_user_moves() {
    let pty = Pty::run("wirefly pipe");
    let (mut pipe, shows) = (pty.open_pipe(), |count: usize| {
        pty.wait("the points", |screen| dots(screen).len() == count)
    });
    writeln!(pipe, "0 0 0\n1 1 1").unwrap();
    shows(2);
    writeln!(pipe, "9 0 9").unwrap();
    let grown = dots(&shows(3));
    writeln!(pipe, "5 0 5").unwrap();
    assert!(dots(&shows(4)).is_superset(&grown), "a point inside the view does not move it");
    pty.send("[-");
    let moved = dots(
        &pty.wait("a zoom", |screen| dots(screen).len() == 4 && !dots(screen).is_superset(&grown)),
    );
    writeln!(pipe, "-900 0 900\n7 0 7").unwrap();
    assert!(dots(&shows(5)).is_superset(&moved));
}

#[test]
fn a_flood_leaves_the_keys_working_and_stays_within_a_small_limit() {
    let pty = Pty::viewing("yes 'object a; box 0 0 0 2 2 2; end; frame' | wirefly --max-memory 1");
    sleep(A_WHILE);
    pty.send("ss");
    pty.wait_for_frame("--keys ss", CUBE);
    pty.send(ESC);
    pty.assert_restored(0);
}

#[test]
fn a_stream_that_only_adds_meets_the_limit_and_keeps_its_picture() {
    let pty = Pty::run(
        "(echo 'line 0 0 0 1 1 1'; cat pipe; yes 'line 0 0 0 1 1 1') | wirefly --max-memory 2",
    );
    pty.wait_for_picture();
    drop(pty.open_pipe());
    assert!(!dots(&pty.wait_for("over the limit of 2 MiB")).is_empty());
    pty.send(ESC);
    assert!(pty.assert_restored(1).contains("--max-memory"));
}

#[test]
fn a_load_that_never_ends_shows_progress_and_can_be_left() {
    for key in [ESC, "\x03"] {
        let pty = Pty::run("wirefly pipe");
        let mut pipe = pty.open_pipe();
        pipe.write_all(&b"v 0 0 0\n".repeat(300_000)).unwrap();
        pty.wait_for("loading pipe: 2 MB");
        pty.send(key);
        pty.assert_restored(0);
    }
}

#[test]
fn a_watched_file_is_reloaded_however_it_is_saved_and_the_camera_stays() {
    let pty = Pty::viewing("wirefly --watch cube.world");
    let camera = info("--size 80x23", CUBE)["camera"].take();
    let [eye, forward] = ["eye", "forward"].map(|name| vector(&camera[name]));
    let view = format!(
        "--fov 30 --eye {},{},{} --look-at {},{},{}",
        eye[0],
        eye[1],
        eye[2],
        eye[0] + forward[0],
        eye[1] + forward[1],
        eye[2] + forward[2]
    );

    std::fs::write(pty.path("new"), "box 0 0 0 1 1 1").unwrap();
    std::fs::rename(pty.path("new"), pty.path("cube.world")).unwrap();
    pty.wait_for_frame(&view, "box 0 0 0 1 1 1");
    std::fs::write(pty.path("cube.world"), "bix 0 0 0").unwrap();
    pty.wait_for("cube.world:1: unknown statement");
    pty.wait_for_frame(&view, "box 0 0 0 1 1 1");
    std::fs::write(pty.path("cube.world"), "model late.world").unwrap();
    pty.wait_for("cannot read `late.world`");
    std::fs::write(pty.path("late.world"), "box 0 0 0 1 2 1").unwrap();
    pty.wait_for_frame(&view, "box 0 0 0 1 2 1");
    pty.wait("the error to go", |screen| !screen.contains("cannot"));
}

#[test]
fn objects_keep_their_colours_when_a_watched_file_changes() {
    let object = |name: &str, row: i32| format!("object {name}; {}; end\n", label(row, name));
    let pty = Pty::run(&format!("read -r _; wirefly --watch cube.world {VIEW} --color-by object"));
    let color_of = |name: &str| {
        let screen = pty.wait_for(name);
        let (row, line) = screen.lines().enumerate().find(|(_, line)| line.contains(name)).unwrap();
        let column = line.find(name).unwrap();
        pty.emulator().parser.screen().cell(row as u16, column as u16).unwrap().fgcolor()
    };
    std::fs::write(pty.path("cube.world"), object("first", 1) + &object("second", 0)).unwrap();
    pty.send("\n");
    let before = color_of("second");
    std::fs::write(pty.path("cube.world"), object("second", 0) + &object("third", -1)).unwrap();
    assert_ne!(color_of("third"), before);
    assert_eq!(color_of("second"), before);
}

#[test]
fn an_animation_that_outgrows_its_budget_is_left_out_and_reported() {
    let world = "label 0 0 0 still; surface u 0 1 2+900*time v 0 1 2+900*time u v 0";
    let pty = Pty::run(&format!("echo '{world}' >growing; wirefly growing {VIEW} --max-memory 1"));
    assert!(pty.wait_for("growing:1: over the limit of 1 MiB").contains("still"));
    pty.send(ESC);
    assert!(pty.assert_restored(1).contains("--max-memory"));
    run_in(&pty.path(""), "--max-memory 1 --image-size 40x30 -o never.gif", world)
        .refused(&["<stdin>:1: over the limit"]);
}

#[test]
fn the_example_producers_make_valid_input() {
    let produce = |program: &str, script: &str| {
        let script = format!("{}/examples/{script}", env!("CARGO_MANIFEST_DIR"));
        std::process::Command::new(program)
            .args([&script, "10"])
            .output()
            .map(|output| output.stdout)
    };
    assert_eq!(counts(&info("--connect", produce("sh", "lorenz.sh").unwrap())), [0, 9, 0]);
    // Python is not needed to build or test the project.
    if let Ok(world) = produce("python3", "bounce.py") {
        assert_eq!(counts(&info("", world)), [3 * 528, 10, 0]);
    }
}
