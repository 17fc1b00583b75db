//! An input that is slow to load is shown meanwhile, and `--preview` waits for none.

use crate::pty::{ESC, Pty};
use crate::run::{folder, print, run_in};
use std::io::Write;
use std::thread::sleep;
use std::time::Duration;

/// More than are read between two chances to show them.
const ROWS_A_PIECE: usize = 70_000;
const PIECES: usize = 3;

fn header() -> String {
    let properties = "property float x\nproperty float y\nproperty float z\n";
    format!(
        "ply\nformat ascii 1.0\nelement vertex {}\n{properties}end_header\n",
        PIECES * ROWS_A_PIECE
    )
}

fn piece(number: usize) -> String {
    (0..ROWS_A_PIECE)
        .map(|row| format!("{} {} {}\n", row % 300, row / 300, 90 * number + row % 11))
        .collect()
}

/// Writes all but the last piece, and waits for their picture.
fn previewing(pty: &Pty) -> std::fs::File {
    /// Longer than a load may take with no preview.
    const STALL: Duration = Duration::from_millis(400);
    let mut pipe = pty.open_pipe();
    pipe.write_all((header() + &piece(0)).as_bytes()).unwrap();
    sleep(STALL);
    pipe.write_all(piece(1).as_bytes()).unwrap();
    pty.wait("a preview", |screen| screen.contains("loading: 1 MB") && screen.contains('⣿'));
    pipe
}

#[test]
fn keys_work_during_a_load_and_its_end_is_the_printed_picture() {
    let pty = Pty::run("wirefly pipe --color never --style points");
    let mut pipe = previewing(&pty);
    pty.send("p");
    pty.wait_for("orthographic");
    pipe.write_all(piece(2).as_bytes()).unwrap();
    drop(pipe);
    pty.wait_for_picture();
    pty.send("i");
    pty.wait_for("210,000 points");
    pty.send(ESC);

    let pty = Pty::run("wirefly pipe --color never --style points");
    previewing(&pty).write_all(piece(2).as_bytes()).unwrap();
    let whole: String = std::iter::once(header()).chain((0..PIECES).map(piece)).collect();
    pty.wait_for_frame("--style points", &whole);
}

#[test]
fn a_fault_or_a_missing_field_after_a_preview_still_ends_the_run() {
    for (options, rest, said) in
        [("", "1 2 three\n".into(), "three"), ("--field heat", piece(2), "heat")]
    {
        let pty = Pty::run(&format!("wirefly pipe --color never --style points {options}"));
        previewing(&pty).write_all(rest.as_bytes()).unwrap();
        assert!(pty.assert_restored(1).contains(said));
    }
}

#[test]
fn a_preview_is_the_printed_frame_in_colour_with_a_caption() {
    let world = "box 0 0 0 1 1 1 red; point 2 0 0";
    let frame = print("--size 40x11 --color always", world);
    assert!(frame.contains('\x1b'));
    assert_eq!(print("--preview --size 40x12", world), frame + "12 triangles, 1 point\n");
    assert_eq!(print("--preview --size 40x1", world), "12 triangles, 1 point\n");
}

#[test]
fn a_preview_of_what_is_no_geometry_is_one_short_line() {
    let files = folder(&[
        ("notes.txt", b"Dear all,\nthe run is done.\n"),
        ("a.bin2", &[1, 2, 0, 3, 255, 7, 0, 0]),
    ]);
    for name in ["notes.txt", "a.bin2", "missing"] {
        let refusal = run_in(files.path(), &format!("--preview {name}"), "");
        assert_eq!((refusal.status, &*refusal.out), (Some(1), ""));
        assert!(refusal.errors.starts_with(&format!("wirefly: {name}")), "{}", refusal.errors);
        assert!(
            refusal.errors.lines().count() == 1 && refusal.errors.len() < 80,
            "{}",
            refusal.errors
        );
    }
}

#[test]
fn a_preview_does_not_wait_for_the_end_of_its_input() {
    // Nothing ever opens the other end.
    let pty = Pty::run("wirefly --preview pipe; read -r _");
    pty.wait_for("too large or too slow to preview");

    // A machine that is busy may have nothing to show in time.
    let shows_the_start = |_| {
        let pty =
            Pty::run("yes 'point 1 2 3' | wirefly --preview --size 60x9; echo done; read -r _");
        pty.wait_for("done").contains("the start of it")
    };
    assert!((0..5).any(shows_the_start));
}
