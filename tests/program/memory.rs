//! Under `ulimit -v`, as on a shared login node.

use crate::pty::Pty;
use crate::result_samples::{npy, zip};
use crate::run::{WIREFLY, folder, run_command};
use std::process::Command;

/// In KiB.
const LIMIT: &str = "ulimit -v 600000";
/// Lines without end.
const FLOOD: &str = "yes 'line 0 0 0 1 1 1 2 0 0 3 1 1 4 0 0 5 1 1 6 0 0 7 1 1 8 0 0 9 1 1'";

#[test]
fn the_budget_is_half_of_the_limit() {
    let huge = "echo 'surface u 0 1 4000 v 0 1 4000 u v 0' >huge.world";
    let pty = Pty::run(&format!("{huge}; ({LIMIT}; wirefly huge.world)"));
    let screen = pty.assert_restored(1).replace('\n', "");
    assert!(screen.contains("292 MiB of geometry"), "{screen}");
}

#[test]
fn running_out_is_a_message_and_a_clean_terminal() {
    for (backtrace, options) in [(0, ""), (1, ""), (0, "--print")] {
        let program = format!("RUST_BACKTRACE={backtrace} wirefly --max-memory 9999 {options}");
        let pty = Pty::run(&format!("{FLOOD} | ({LIMIT}; {program})"));
        assert!(pty.assert_restored(1).contains("wirefly: out of memory"));
    }
}

#[test]
fn an_archive_of_arrays_takes_little_more_than_its_cloud() {
    /// These take 48 MB in the file, and half of that as a cloud.
    const POINTS: usize = 2_000_000;
    let row = [1.0, 2.0, 3.0f64].map(f64::to_le_bytes).concat();
    let array = npy("'<f8'", false, &format!("{POINTS}, 3"), &row.repeat(POINTS));
    for method in [zip::CompressionMethod::Stored, zip::CompressionMethod::Deflated] {
        let files = folder(&[("a.npz", &zip(&[("points.npy", &array)], method))]);
        let mut command = Command::new("sh");
        command.args(["-c", r#"ulimit -d 80000; exec "$0" "$@""#, WIREFLY]);
        assert_eq!(run_command(command, files.path(), "a.npz --json", "").json()["points"], POINTS);
    }
}

#[test]
fn threads_leave_room_to_save_a_picture() {
    let pty = Pty::viewing("(ulimit -v 300000; wirefly --demo knot)");
    pty.send("t");
    pty.wait_for("saved wirefly-1.png");
}

#[test]
fn a_series_holds_no_more_steps_than_fit() {
    // Each step is a grid with 120 MB of zeros, and three of them are over the limit.
    let step = crate::vtk_samples::zero_grid(100, 15, 2);
    let files = crate::run::folder(&["1.vti", "2.vti", "3.vti"].map(|name| (name, &step[..])));
    let folder = files.path().display();
    let pty = Pty::viewing(&format!("(ulimit -v 409600; wirefly {folder})"));
    for (key, step) in [(".", 2), (".", 3), (",", 2)] {
        pty.send(key);
        let shown = format!("step {step}/3 {step}.vti");
        pty.wait(&shown, |screen| screen.contains(&shown) && !screen.contains("loading"));
        assert!(!pty.wait_for_picture().contains("limit"));
    }
    pty.send("\x03");
    pty.assert_restored(0);
}
