//! Under `ulimit -v`, as on a shared login node.

use crate::pty::Pty;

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
fn threads_leave_room_to_save_a_picture() {
    let pty = Pty::viewing("(ulimit -v 300000; wirefly --demo knot)");
    pty.send("t");
    pty.wait_for("saved wirefly-1.png");
}
