//! The interactive view: keys, the mouse, pacing, and giving the terminal back.

use crate::contrast::{self, WHITE};
use crate::pty::{A_WHILE, ESC, FRAME_END, Pty, click, mouse};
use crate::run::*;
use std::thread::sleep;
use std::time::{Duration, Instant};

const FRAME: &str = "\x1b[?2026h";
const LEFT: &str = "\x1b[D";

/// Quits a view that was recording to `flight`, and returns where the camera ended.
fn recorded_camera(pty: &Pty) -> serde_json::Value {
    pty.send("\x03");
    pty.assert_restored(0);
    run_in(&pty.path(""), "--json --replay flight", CUBE).json()["camera"].take()
}

#[test]
fn keys_fly_through_a_piped_world_and_esc_gives_the_shell_back() {
    let pty = Pty::viewing("cat cube.world | wirefly");
    pty.wait_for_frame("", CUBE);
    pty.send(&format!("ww{LEFT}qm"));
    pty.wait_for_frame("--keys ww<Left>qm", CUBE);
    pty.send(ESC);
    pty.assert_restored(0);
}

#[test]
fn with_no_arguments_it_opens_the_demo() {
    assert!(Pty::viewing("wirefly").screen().contains("harbour"));
}

#[test]
fn panels_open_and_esc_closes_them_first() {
    let pty = Pty::viewing("wirefly cube.world");
    pty.send("?");
    pty.wait_for("Close a panel, or quit");
    pty.send("?");
    pty.wait_for("Fly forward");
    pty.send(ESC);
    pty.wait_for_frame("", CUBE);
    pty.send("DDDDDD");
    pty.wait_for("nothing in view: 0 frames everything");
    pty.send(&format!("0{LEFT}qi"));
    let facts = pty.wait("the facts", |screen| {
        screen.contains("--projection perspective") && screen.contains("Esc closes")
    });
    assert!(facts.contains("12 triangles") && facts.contains("vanishing"));
    let rows =
        facts[facts.find("--eye").unwrap()..].lines().take_while(|row| !row.starts_with('└'));
    let options = rows
        .map(|row| row.trim_start_matches('│').split('│').next().unwrap())
        .collect::<Vec<_>>()
        .join(" ");
    pty.send("i");
    pty.wait_for_frame(&options, CUBE);
}

#[test]
fn signals_restore_the_terminal() {
    for (name, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let pty = Pty::viewing("noted wirefly cube.world --spin");
        pty.signal(name);
        pty.assert_restored(status);
    }
}

#[test]
fn an_error_after_the_screen_is_taken_restores_it() {
    let pty = Pty::run("wirefly pipe");
    let mut pipe = pty.open_pipe();
    std::io::Write::write_all(&mut pipe, b"v 0 0 0\nf 1 2 3\n").unwrap();
    pty.wait_for("loading pipe");
    drop(pipe);
    assert!(pty.assert_restored(1).contains("pipe:2: vertex index 3 is out of range"));
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_restores_the_terminal() {
    assert!(
        Pty::run("RUST_BACKTRACE=0 WIREFLY_PANIC=1 wirefly cube.world")
            .assert_restored(101)
            .contains("panicked")
    );
}

#[test]
fn it_exits_when_the_terminal_goes_even_with_sighup_ignored() {
    // A spinning view can learn of it from a failed write, but a still one only from a read.
    for motion in ["", "--spin"] {
        let mut pty =
            Pty::viewing(&format!("trap '' HUP; noted wirefly cube.world {motion}; exit"));
        assert!(pty.signal("0"));
        pty.hang_up();
        pty.wait(&format!("`wirefly {motion}` to end"), |_| !pty.signal("0"));
    }
}

#[test]
fn any_size_of_window_will_do() {
    // A stated camera, because a fitted one depends on the size at the start.
    let view = "--eye 5,4,6 --look-at 0,0,0 --fov 40";
    let pty = Pty::viewing(&format!("wirefly cube.world {view} --axes --color-by height --keys ?"));
    for (columns, rows) in [(0, 0), (1, 1), (2, 30), (200, 2), (5, 5), (3, 3), (20, 0), (120, 40)] {
        let frames = pty.emulator().count(FRAME_END);
        pty.resize(columns, rows);
        pty.wait(&format!("a frame at {columns}x{rows}"), |_| {
            pty.emulator().count(FRAME_END) > frames
        });
    }
    pty.resize(80, 24);
    pty.wait_for("frame the scene");
    pty.send("qxxcc");
    pty.wait_for_frame(view, CUBE);
    for (columns, rows) in [(120, 40), (50, 12)] {
        pty.resize(columns, rows);
        pty.wait_for_frame(view, CUBE);
    }
}

#[test]
fn an_arrow_key_in_pieces_does_not_quit() {
    let attempt = || {
        let pty = Pty::viewing("wirefly cube.world");
        let began = Instant::now();
        for byte in [ESC, "[", "D"] {
            sleep(Duration::from_millis(15));
            pty.send(byte);
        }
        // A busy machine may stretch the pauses until the first byte really is Esc.
        (began.elapsed() < Duration::from_millis(70)).then_some(pty)
    };
    (0..20).find_map(|_| attempt()).unwrap().wait_for_frame("--keys <Left>", CUBE);
}

#[test]
fn an_idle_view_sends_nothing_and_each_frame_is_synchronized() {
    let pty = Pty::viewing("wirefly cube.world");
    pty.send("w");
    pty.wait_for_frame("--keys w", CUBE);
    sleep(A_WHILE);
    let sent = pty.emulator().output.len();
    pty.send("%");
    sleep(A_WHILE);
    let emulator = pty.emulator();
    assert_eq!(emulator.output.len(), sent);
    assert!(emulator.count(FRAME) >= 2 && emulator.count(FRAME) == emulator.count(FRAME_END));
}

#[test]
fn frames_wait_for_receipts_and_no_key_is_lost() {
    let pty = Pty::viewing("wirefly cube.world");
    sleep(A_WHILE);
    pty.emulator().answers = false;
    let (before, began) = (pty.emulator().count(FRAME), Instant::now());
    for _ in 0..20 {
        pty.send(LEFT);
        sleep(Duration::from_millis(20));
    }
    // Two may be in flight, and a stalled terminal gets another every two seconds.
    let sent = pty.emulator().count(FRAME) - before;
    assert!(sent <= 2 + began.elapsed().as_secs() as usize / 2);
    pty.emulator().answers = true;
    pty.emulator().answer();
    pty.wait_for_frame(&format!("--keys {}", "<Left>".repeat(20)), CUBE);
}

#[test]
fn after_a_slow_motion_the_picture_is_the_same_as_on_a_fast_link() {
    /// A busy machine may stretch the pause between two keys until they are not one motion.
    const ATTEMPTS: usize = 20;
    let world = "sphere 0 0 0 1 red; torus 1 0 0 2 0.5 blue; style shaded";
    let script = format!("echo '{world}' | wirefly --color truecolor");
    let fast = Pty::viewing(&script);
    let slow = Pty::viewing(&script);
    let mut keys = String::new();
    // Turns the view on the fast link, and returns the exact picture.
    let mut next_picture = || {
        fast.send(LEFT);
        keys += "<Left>";
        fast.wait_for_frame(&format!("--keys {keys}"), world)
    };
    for _ in 0..ATTEMPTS {
        let first = next_picture();
        let second = next_picture();
        let last = next_picture();

        // A late receipt makes the link look slow.
        slow.emulator().answers = false;
        slow.send(LEFT);
        slow.wait("the first turn", |screen| screen.starts_with(&first));
        sleep(A_WHILE);

        // Two keys make a motion. The receipts come with the last, so that it is drawn before the
        // view is at rest.
        slow.send(LEFT);
        slow.wait("the second turn", |screen| screen.starts_with(&second));
        slow.send(LEFT);
        slow.emulator().answers = true;
        slow.emulator().answer();
        slow.wait("the same picture", |screen| {
            screen.starts_with(&last) && slow.colors() == fast.colors()
        });

        let frames = slow.frames();
        let mut since_second = frames.iter().rev().take_while(|frame| !frame.starts_with(&second));
        if since_second.any(|frame| !frame.starts_with(&last)) {
            return;
        }
    }
    panic!("no motion ended on a degraded frame");
}

#[test]
fn a_late_reply_does_not_reach_the_shell() {
    let pty = Pty::viewing("wirefly cube.world");
    pty.emulator().answers = false;
    pty.send("w");
    pty.wait_for_frame("--keys w", CUBE);
    pty.send("\x03");
    pty.wait_for("before");
    // A program that does not wait for the reply ends in this time.
    sleep(A_WHILE);
    pty.emulator().answers = true;
    pty.emulator().answer();
    pty.assert_restored(0);
    // The screen would not show an escape sequence in the line that the shell prints back.
    assert_eq!(pty.emulator().count("read [next]"), 1, "the shell read more than was typed");
}

#[test]
fn a_terminal_that_answers_nothing_still_works() {
    let pty = Pty::with("wirefly cube.world", false);
    pty.wait_for_picture();
    for count in 1..6 {
        pty.send("a");
        pty.wait_for_frame(&format!("--keys {}", "a".repeat(count)), CUBE);
    }
    pty.send(ESC);
    pty.assert_restored(0);
}

#[test]
fn plain_terminals_get_plain_output() {
    for variables in ["TERM=linux", "TERM=vt100", "LANG=C"] {
        let pty = Pty::viewing(&format!("{variables} wirefly cube.world --keys ?"));
        assert!(pty.emulator().output.is_ascii(), "{variables}");
    }
    let mouse_mode =
        |script: &str| Pty::viewing(script).emulator().parser.screen().mouse_protocol_mode();
    let modes = ["wirefly cube.world", "wirefly cube.world --no-mouse", "STY=1 wirefly cube.world"]
        .map(mouse_mode);
    assert_eq!(modes.map(|mode| mode != vt100::MouseProtocolMode::None), [true, false, false]);
    let dumb = Pty::run("TERM=dumb wirefly cube.world");
    dumb.wait_for("status 0");
    assert_eq!(dumb.emulator().count(ESC), 0);
}

#[test]
fn the_terminals_own_answer_sets_the_background() {
    const BACKGROUND_QUERY: &str = "\x1b]11;?";
    let pty =
        Pty::viewing("echo 'line 0 0 0 1 0 0 white' | wirefly --color truecolor --view front");
    pty.wait("a white line", |_| pty.colors().contains(&vt100::Color::Rgb(255, 255, 255)));
    pty.wait("the query", |_| pty.emulator().count(BACKGROUND_QUERY) > 0);
    pty.send("\x1b]11;rgb:ffff/ffff/ffff\x07");
    pty.wait("a line that shows on white", |_| {
        let colors: Vec<_> = pty.colors().into_iter().filter_map(contrast::xterm_rgb).collect();
        !colors.is_empty()
            && colors.iter().all(|rgb| contrast::ratio(*rgb, WHITE) >= contrast::LEAST_RATIO)
    });
}

#[test]
fn clicks_give_true_positions_and_a_double_click_moves_the_pivot() {
    // F is 46, so these are at dots (80, 45) and (103, 45), in cells (40, 11) and (51, 11).
    let world = "object post; point 5400000.123 7.05 0; end; point 5400005.123 7.05 0";
    let pty = Pty::viewing(&format!(
        "echo '{world}' | wirefly --eye 5400000,7,10 --look-at 5400000,7,0 --fov 90 --record flight"
    ));
    pty.send(&click(40, 11));
    pty.wait_for("(5400000.123, 7.05, 0)  post");
    pty.send(&click(5, 2));
    pty.wait_for("nothing there");
    pty.send(&click(51, 11));
    pty.wait_for("(5400005.123, 7.05, 0)  distance 5");
    pty.send(&(click(5, 2) + &click(51, 11).repeat(2)));
    pty.wait_for("pivot (5400005.123");
    assert_near(&recorded_camera(&pty)["eye"], [5_400_005.123, 7.05, 10.0]);
}

#[test]
fn drags_and_the_wheel_move_the_camera() {
    let camera_after = |mode: &str, reports: String| {
        let pty = Pty::viewing(&format!(
            "wirefly cube.world --eye 0,0,10 --fov 90 --mode {mode} --record flight"
        ));
        pty.send(&reports);
        recorded_camera(&pty)
    };
    // From 23 dots left of the middle to 23 right of it: half of F, and half of the ball's radius.
    let drag = |button: u8| {
        mouse(button, 28, 11, true)
            + &mouse(32 + button, 51, 11, true)
            + &mouse(button, 51, 11, false)
    };
    assert_near(&camera_after("orbit", drag(0))["eye"], [-10.0 * 0.75f64.sqrt(), 0.0, 5.0]);
    assert_near(&camera_after("fly", drag(0))["forward"], [0.5f64.sqrt(), 0.0, -(0.5f64.sqrt())]);
    assert_near(&camera_after("orbit", drag(2))["eye"], [-10.0, 0.0, 10.0]);
    assert_near(&camera_after("orbit", mouse(65, 9, 9, true))["eye"], [0.0, 0.0, 11.5]);
    assert_near(&camera_after("orbit", drag(0) + "u")["eye"], [0.0, 0.0, 10.0]);
}

#[test]
fn animation_runs_until_it_is_paused() {
    let pty = Pty::viewing("echo 'object a; box 0 0 0 1 1 1; rotate 90*time y; end' | wirefly");
    let first = pty.screen();
    pty.wait("movement", |screen| screen != first);
    pty.send(" ");
    pty.wait_for("paused");
    sleep(A_WHILE);
    let sent = pty.emulator().output.len();
    sleep(A_WHILE);
    assert_eq!(pty.emulator().output.len(), sent);
}

#[test]
fn a_live_replay_keeps_to_the_recorded_times() {
    let flight = "wirefly flight 1\n0 start 0 0 9  1 0 0 0 1 0 0 0 -1  9 0.1\n0.5 translate -1 0 0\n999 zoom 9";
    let pty = Pty::viewing(&format!("echo '{flight}' >flight; wirefly cube.world --replay flight"));
    pty.wait_for_frame("--eye 1,0,9 --look-at 1,0,0 --fov 30", CUBE);
}

#[test]
fn a_key_saves_the_view_under_a_new_name() {
    let pty = Pty::viewing("echo precious >wirefly-1.png; wirefly cube.world");
    pty.send("t");
    pty.wait_for("saved wirefly-2.png");
    assert!(std::fs::read(pty.path("wirefly-2.png")).unwrap().starts_with(b"\x89PNG"));
    assert_eq!(std::fs::read(pty.path("wirefly-1.png")).unwrap(), b"precious\n");
}
