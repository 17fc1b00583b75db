//! An input that is slow to load is shown meanwhile.

use crate::pty::{ESC, Pty};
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
