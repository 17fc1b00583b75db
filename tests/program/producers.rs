//! `--exec`, the log, and freezing a stream.

use crate::pty::{A_WHILE, ESC, Pty};
use crate::run::*;
use std::io::Write;
use std::process::Command;
use std::thread::sleep;

const VIEW: &str = "--eye 0,0,10 --look-at 0,0,0";

/// `script` is in the file `make.sh`.
fn producing(script: &str, command: &str) -> Pty {
    let pty = Pty::run(&format!("cat pipe >make.sh; {command}"));
    std::fs::write(pty.path("pipe"), script).unwrap();
    pty
}

fn printed_by(command: &str, arguments: &str) -> Run {
    let mut program = Command::new(WIREFLY);
    program.args(["--exec", command]);
    run_command(program, folder(&[("cube.world", CUBE.as_bytes())]).path(), arguments, "")
}

#[test]
fn a_traceback_goes_to_the_log_and_is_printed_at_the_end() {
    let script = r"cat cube.world
        printf 'Traceback:\n  \033[2Jline 3\n10%%\r90%%\n\033[1;31mValue\033[0mError' >&2; exit 3";
    let pty = producing(script, "wirefly --exec 'sh make.sh'");
    pty.wait_for("exited with status 3");
    pty.wait_for_frame("", CUBE);
    pty.send("L");
    let log = pty.wait_for("│ ValueError");
    assert!(
        log.contains("│   ?[2Jline 3") && log.contains("│ 90% ") && !log.contains("10%"),
        "{log}"
    );
    pty.send("q\x03");
    let screen = pty.assert_restored(0);
    assert!(screen.contains("Traceback:\n  ?[2Jline 3\n90%\nValueError\n"), "{screen}");
}

#[test]
fn a_producer_that_fails_before_it_draws_is_an_error_with_its_last_words() {
    let pty = producing("seq 100 >&2; exit 4", "wirefly --exec 'sh make.sh'");
    let screen = pty.assert_restored(1);
    assert!(screen.contains("99\n100\nwirefly: `sh make.sh`: exited with status 4"), "{screen}");
}

#[test]
fn a_producer_that_asks_for_the_terminal_is_told_why_it_cannot() {
    let pty = producing("read -r password </dev/tty", "wirefly --exec 'sh make.sh'");
    assert!(pty.assert_restored(1).contains("needs the terminal"));
}

#[test]
fn every_way_of_quitting_ends_the_producers_children() {
    // The child ignores the polite signal, and writes nothing that could fail.
    let script = "sh -c 'trap \"\" TERM; echo $$ >pid; cat cube.world; exec sleep 60' & wait";
    for (key, status) in [(Some(ESC), 0), (Some("\x1c"), 130), (None, 143)] {
        let command = r#"trap : INT; sh -c 'echo $$ >own; exec wirefly --exec "sh make.sh"'"#;
        let pty = producing(script, command);
        pty.wait_for_picture();
        assert!(pty.signal("0"));
        match key {
            Some(key) => pty.send(key),
            None => {
                let mut kill = Command::new("sh");
                kill.args(["-c", "kill $(cat own)"]).current_dir(pty.path("")).status().unwrap();
            }
        }
        pty.assert_restored(status);
        pty.wait("the child to end", |_| !pty.signal("0"));
    }
}

#[test]
fn the_producer_is_suspended_with_the_view() {
    let script = "echo $$ >pid; cat cube.world; exec sleep 60";
    let command = "set -m; wirefly --exec 'sh make.sh'; read -r _; fg >/dev/null";
    let pty = producing(script, command);
    pty.wait_for_picture();
    pty.send("\x1a");
    pty.wait("it to stop", |_| pty.is_stopped());
    sleep(A_WHILE);
    pty.send("\n");
    pty.wait_for_picture();
    pty.wait("it to go on", |_| !pty.is_stopped());
    pty.send(ESC);
    pty.assert_restored(0);
}

#[test]
fn saving_a_named_file_runs_it_again_and_a_broken_run_keeps_the_picture() {
    // The first names the script in the command, beside a file that the command writes.
    for named in ["'sh make.sh >cube.world && cat cube.world'", "'sh make.s?' make.sh"] {
        let pty =
            producing("echo oops >&2; exit 2", &format!("wirefly {VIEW} --watch --exec {named}"));
        let save = |script: &str| {
            std::fs::write(pty.path("make.sh"), format!("echo >>runs; {script}")).unwrap();
        };
        pty.wait_for("exited with status 2");
        save("echo label 0 0 0 first");
        pty.wait_for("first");
        pty.send("a");
        save("exit 5");
        pty.wait("the old picture", |screen| {
            screen.contains("status 5") && screen.contains("first")
        });
        save("cat <<END\nbox 0 0 0 2 2 2\nEND");
        pty.wait_for_frame(&format!("{VIEW} --keys a"), CUBE);
        sleep(2 * A_WHILE);
        assert_eq!(std::fs::read(pty.path("runs")).unwrap(), b"\n\n\n");
        pty.send(ESC);
        assert!(!pty.assert_restored(0).contains("oops"));
    }
}

#[test]
fn a_save_ends_a_run_that_is_still_going() {
    let script = "echo $$ >pid; echo label 0 0 0 first; exec sleep 60";
    let pty = producing(script, &format!("wirefly {VIEW} --watch --exec 'sh make.sh'"));
    pty.wait_for("first");
    std::fs::write(pty.path("make.sh"), "echo label 0 0 0 second").unwrap();
    pty.wait("the new run alone", |screen| screen.contains("second") && !screen.contains("first"));
    assert!(!pty.signal("0") && !pty.screen().contains("signal"));
    pty.send(ESC);
    pty.assert_restored(0);
}

#[test]
fn without_a_view_a_failed_producer_fails_the_run() {
    assert_eq!(printed_by("cat cube.world", "").printed(), print("", CUBE));
    printed_by("cat cube.world; echo oops >&2; exit 3", "").refused(&["oops\n", "status 3"]);
    printed_by("echo 'box 0 0'; exit 0", "--info").refused(&[":1: "]);
    printed_by("no-such-program", "").refused(&["status 127"]);
    assert_eq!(printed_by("true", "cube.world").status, Some(2));
}

#[test]
fn the_log_has_every_skipped_line_with_its_cause_and_keeps_the_newest() {
    let pty = Pty::run("wirefly <pipe");
    let mut pipe = pty.open_pipe();
    let bad_lines = |numbers: std::ops::Range<u32>| -> String {
        numbers.map(|number| format!("wrong{number}\x07\n")).collect()
    };
    write!(pipe, "{CUBE}").unwrap();
    pty.wait_for_picture();
    write!(pipe, "delete nobody\n{}", bad_lines(0..8)).unwrap();
    pty.wait_for("8 bad lines skipped (L)");
    pty.send("L");
    let log = pty.wait_for("skipped: <stdin>:10: unknown statement `wrong7`");
    assert!(log.contains("warning: <stdin>:2: ") && log.contains("    wrong0? "), "{log}");

    write!(pipe, "{}", bad_lines(8..1500)).unwrap();
    pty.wait_for("`wrong1499`");
    pty.send("\x1b[H");
    assert!(pty.wait_for("[501 earlier entries were dropped]").contains("`wrong500`"));
    assert_eq!(pty.emulator().count("\x07"), 0);
}

#[test]
fn space_freezes_a_stream_and_nothing_is_lost() {
    let pty = Pty::run(&format!("wirefly {VIEW} <pipe"));
    let mut pipe = pty.open_pipe();
    write!(pipe, "{CUBE}").unwrap();
    pty.wait_for("live");
    pty.send(" ");
    pty.wait_for("frozen");
    // More than a pipe holds, so the producer is not kept waiting.
    let later = "point 3 3 0\n".repeat(10_000) + "label 0 -3 0 last\n";
    write!(pipe, "{later}").unwrap();
    drop(pipe);
    sleep(A_WHILE);
    pty.send("a");
    pty.wait_for_frame(&format!("{VIEW} --keys a"), CUBE);
    pty.send(" ");
    pty.wait_for_frame(&format!("{VIEW} --keys a"), &format!("{CUBE}{later}"));
}
