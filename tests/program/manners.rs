//! What people expect of a pager: job control, loops, pastes and the usual keys.

use crate::pty::{A_WHILE, ESC, FRAME_END, Pty};
use crate::run::{CUBE, dots};
use std::thread::sleep;

const CTRL_Z: &str = "\x1a";
const CTRL_BACKSLASH: &str = "\x1c";

#[test]
fn with_no_shell_to_resume_it_ctrl_z_does_not_hang() {
    // Without `set -m` the group is an orphan, as under `ssh -t`.
    let pty = Pty::viewing("wirefly cube.world");
    pty.send(CTRL_Z);
    pty.wait("the screen to be taken again", |_| pty.emulator().count("\x1b[?1049h") == 2);
    pty.send("w");
    pty.wait_for_frame("--keys w", CUBE);
    pty.send(ESC);
    pty.assert_restored(0);
}

#[test]
fn a_suspended_job_leaves_the_keys_to_the_shell_and_can_be_killed() {
    for before in ["", "bg >/dev/null; sleep 0.5;"] {
        let pty = Pty::viewing(&format!(
            "set -m; sh -c 'echo $$ >pid; exec wirefly cube.world'; {before} \
             echo stopped; read -r word; echo \"got $word\"; read -r _"
        ));
        pty.send(CTRL_Z);
        pty.wait_for("stopped");
        pty.wait("it to stop", |_| pty.is_stopped());
        pty.send("this\n");
        pty.wait_for("got this");
        // What `kill %1` sends.
        pty.signal("TERM");
        pty.signal("CONT");
        pty.wait("it to end", |_| !pty.signal("0"));
        pty.assert_usual_modes();
    }
}

#[test]
fn a_job_begun_in_the_background_can_be_killed() {
    let pty = Pty::run("set -m; sh -c 'echo $$ >pid; exec wirefly cube.world' & read -r _");
    pty.wait("it to stop", |_| pty.is_stopped());
    pty.signal("TERM");
    pty.signal("CONT");
    pty.wait("it to end", |_| !pty.signal("0"));
    pty.assert_usual_modes();
}

#[test]
fn a_command_a_script_or_a_pipeline_is_suspended_whole_with_the_terminal_restored() {
    for job in
        ["wirefly cube.world", "sh -c 'wirefly cube.world; exit'", "cat cube.world | wirefly"]
    {
        let pty = Pty::viewing(&format!("set -m; {job}; echo stopped; read -r _; fg >/dev/null"));
        pty.send(CTRL_Z);
        pty.wait_for("stopped");
        pty.assert_usual_modes();
        pty.send("\n");
        pty.wait_for_frame("", CUBE);
        pty.send(ESC);
        pty.assert_restored(0);
    }
}

#[test]
fn a_pipeline_that_was_sent_to_the_background_comes_back() {
    let job = "{ cat cube.world; sleep 60; } | wirefly";
    let pty = Pty::run("HISTFILE= bash --norc -i");
    pty.send(&format!("{job}\n"));
    pty.wait_for_picture();
    pty.send(CTRL_Z);
    pty.wait_for("Stopped");
    pty.send("bg; sleep 1; echo waited$?\n");
    pty.wait_for("waited0");
    pty.send("fg\n");
    pty.wait_for_frame("", CUBE);
    pty.send(CTRL_BACKSLASH);
}

#[test]
fn ctrl_backslash_stops_a_loop_and_the_other_keys_go_on_to_the_next() {
    for shell in ["sh", "bash"] {
        let looping =
            "for f in a b c d; do cp cube.world $f.world; wirefly $f.world || exit 7; done";
        let pty = Pty::run(&format!("trap : INT; {shell} -c '{looping}'"));
        for (name, key) in [("a.world", ESC), ("b.world", "\x03"), ("c.world", CTRL_BACKSLASH)] {
            pty.wait_for(name);
            pty.send(key);
        }
        pty.assert_restored(130);
        assert!(!pty.path("d.world").exists());
    }
}

#[test]
fn a_default_of_watching_does_not_stop_a_pipe() {
    Pty::run("cat cube.world | WIREFLY_OPTIONS=--watch wirefly").wait_for_frame("", CUBE);
}

#[test]
fn pasted_text_is_not_keys() {
    let pty = Pty::viewing("wirefly cube.world");
    assert!(pty.emulator().parser.screen().bracketed_paste());
    pty.send("\x1b[200~git status; cat test.txt\n:q\n\x1b[201~");
    pty.wait_for("pasted text is ignored");
    pty.send("w");
    pty.wait_for_frame("--keys w", CUBE);
    assert!(!pty.path("wirefly-1.png").exists());
}

#[test]
fn alt_with_a_key_does_not_quit() {
    let pty = Pty::viewing("wirefly cube.world");
    for key in ["\r", "\t", "q", "\x7f", "\x1b[3~", "\x1b[D"] {
        pty.send(&format!("{ESC}{key}"));
    }
    sleep(A_WHILE);
    pty.send("w");
    pty.wait_for_frame("--keys <Left>w", CUBE);
}

#[test]
fn q_closes_what_is_open_and_f1_is_help() {
    let pty = Pty::viewing("wirefly cube.world");
    let openers =
        [("\x1bOP", "Keys"), ("\x1b[11~", "Keys"), ("i", "Facts"), ("L", "Log"), ("O", "Objects")];
    for (key, title) in openers {
        pty.send(key);
        pty.wait_for(title);
        pty.send("q");
        pty.wait_for_frame("", CUBE);
    }
    pty.send("q");
    pty.wait_for_frame("--keys q", CUBE);
}

#[test]
fn colon_q_quits_and_never_flies() {
    let pty = Pty::viewing("wirefly cube.world");
    pty.send(":ws\r");
    pty.wait_for("there is no command `ws`");
    pty.send("\x1b:w\x7fq");
    pty.wait_for("\n:q ");
    pty.wait_for_frame("", CUBE);
    pty.send("\r");
    pty.assert_restored(0);
}

#[test]
fn on_a_very_slow_link_lines_move_in_ascii_and_come_to_rest_in_braille() {
    let pty = Pty::viewing("wirefly cube.world --spin --spin-rate 200 --bandwidth 64");
    pty.wait("strokes alone", |screen| dots(screen).is_empty() && screen.matches('|').count() > 9);
    pty.send("o1");
    pty.wait_for_frame("--keys 1", CUBE);
}

#[test]
fn bandwidth_caps_what_is_sent() {
    const BYTES_A_SECOND: f64 = 40_000.0 / 8.0;
    let began = std::time::Instant::now();
    let pty = Pty::viewing("wirefly cube.world --spin --spin-rate 200 --bandwidth 40");
    sleep(4 * A_WHILE);
    let output = String::from_utf8_lossy(&pty.emulator().output).into_owned();
    // The newest frame is paid for by the wait after it.
    let largest = output.split(FRAME_END).map(str::len).max().unwrap();
    assert!((output.len() - largest) as f64 <= BYTES_A_SECOND * began.elapsed().as_secs_f64());
}
