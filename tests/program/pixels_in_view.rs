//! Cells and pixels in the interactive view, on terminals that answer as real ones do.

use crate::blocks::Blocks;
use crate::images::Display;
use crate::pty::*;
use crate::run::*;
use crate::shapes::*;
use std::time::Duration;

const BACKGROUND: (&str, &str) = ("\x1b]11;?\x1b\\", "\x1b]11;rgb:3333/0000/3333\x1b\\");
const PAPER: [u8; 3] = [0x33, 0, 0x33];
const CELL_SIZE: (&str, &str) = ("\x1b[16t", "\x1b[6;16;8t");
const NO_SIXEL: (&str, &str) = ("\x1b[c", "\x1b[?62;22c");

const KITTY: Make = Make {
    replies: &[BACKGROUND, ("f=24;AAAA\x1b\\", "\x1b_Gi=31;OK\x1b\\"), CELL_SIZE, NO_SIXEL],
    ..PLAIN
};
/// Its largest image is smaller than its window.
const XTERM: Make = Make {
    replies: &[
        BACKGROUND,
        ("\x1b[>0q", "\x1bP>|XTerm(379)\x1b\\"),
        CELL_SIZE,
        ("\x1b[?2;1;0S", "\x1b[?2;0;500;300S"),
        ("\x1b[c", "\x1b[?63;1;2;4;6;9;15;16;22;28c"),
    ],
    ..PLAIN
};
const ITERM2: Make = Make {
    replies: &[BACKGROUND, ("\x1b[>0q", "\x1bP>|iTerm2 3.4.19\x1b\\"), CELL_SIZE, NO_SIXEL],
    ..PLAIN
};
const WITHOUT_GRAPHICS: Make = Make { replies: &[BACKGROUND, CELL_SIZE, NO_SIXEL], ..PLAIN };

/// As [`FLAT_ON`], with the last row left to the status bar.
const VIEW: &str = "--eye 0,0,99 --look-at 0,0,0 --up y --projection orthographic \
    --frustum=-40,40,-22,24 --color-by file";

/// `script` has the file `input`.
fn with_input(make: Make, input: &str, script: &str) -> Pty {
    let pty = Pty::on(make, &format!("cat pipe >input; {script}"));
    std::fs::write(pty.path("pipe"), input).unwrap();
    pty
}

#[track_caller]
fn wait_for_display(pty: &Pty, what: &str, is_ready: impl Fn(&Display) -> bool) -> Display {
    let display = || {
        let output = pty.emulator().output.clone();
        Display::after(&output, 80, 24)
    };
    pty.wait(what, |_| is_ready(&display()));
    display()
}

/// Every third pixel above the status bar, each way.
fn places() -> impl Iterator<Item = [usize; 2]> {
    (0..368).step_by(3).flat_map(|y| (0..640).step_by(3).map(move |x| [x, y]))
}

#[track_caller]
fn wait_for_flag(pty: &Pty) -> Display {
    wait_for_display(pty, "the flag in pixels", |display| {
        places().all(|at| is_flag(at, display.seen_at(at), PAPER))
    })
}

#[track_caller]
fn assert_silent(pty: &Pty) {
    std::thread::sleep(A_WHILE);
    let sent = pty.emulator().output.len();
    std::thread::sleep(A_WHILE);
    assert_eq!(pty.emulator().output.len(), sent);
}

#[test]
fn cells_sharpen_to_pixels_under_panels_and_clicks_and_leave_nothing_behind() {
    for (make, marker) in [(KITTY, "\x1b_Ga=T"), (XTERM, "\x1bP9"), (ITERM2, "\x1b]1337;")] {
        let pty = with_input(make, &flag(), &format!("wirefly input {VIEW}"));
        assert!(wait_for_flag(&pty).text().contains("orthographic  pixels"));
        assert!(pty.emulator().count(marker) > 0);
        // Asking a terminal what it can do may have cleared it once more.
        let clearings = pty.emulator().count("\x1b[2J");

        pty.send("?");
        wait_for_display(&pty, "help beside the picture", |display| {
            let has_image = |x| display.image_at([x, 100]).is_some();
            display.text().contains("? for more") && has_image(160) && !has_image(500)
        });
        pty.send("?");
        wait_for_display(&pty, "help with nothing over it", |display| {
            display.text().contains("the opening view") && display.image_at([300, 200]).is_none()
        });
        pty.send(ESC);
        wait_for_flag(&pty);

        pty.send(&click(50, 10));
        wait_for_display(&pty, "the click", |display| display.text().contains("(10.25, 3.25, 0)"));
        pty.send(":probe off\rb");
        wait_for_display(&pty, "dots", |display| display.images() == 0);
        pty.send("bb");
        wait_for_flag(&pty);
        assert_silent(&pty);
        assert_eq!(pty.emulator().count("\x1b[2J"), clearings, "clearing the screen flickers");

        pty.send(ESC);
        pty.assert_restored(0);
        wait_for_display(&pty, "no image", |display| display.images() == 0);
    }
}

#[test]
fn suspending_and_resizing_take_the_old_image_away() {
    let script = format!("set -m; wirefly input {VIEW}; echo stopped; read -r _; fg >/dev/null");
    let pty = with_input(KITTY, &flag(), &script);
    wait_for_flag(&pty);
    pty.send("\x1a");
    pty.wait_for("stopped");
    wait_for_display(&pty, "no image", |display| display.images() == 0);
    pty.send("\n");
    wait_for_flag(&pty);

    pty.resize(40, 12);
    wait_for_display(&pty, "a smaller picture", |display| {
        places().all(|[x, y]| display.image_at([x, y]).is_some() == (x < 320 && y < 176))
    });
}

#[test]
fn a_fast_link_moves_in_pixels_and_images_do_not_pile_up() {
    let pty = Pty::on(KITTY, "wirefly cube.world --fill pixels --spin --size 30x10");
    pty.wait("many images", |_| pty.emulator().count("a=T") > 40);
    let output = pty.emulator().output.clone();
    assert!(Display::after(&output, 80, 24).images() <= 4);
}

#[test]
fn a_slow_link_moves_in_dots_and_sharpens_in_small_pieces() {
    /// In 0.15 s this link carries 4,800 bytes.
    const LARGEST_PIECE: usize = 7000;
    const KEY_REPEAT: Duration = Duration::from_millis(33);
    let cloud = table("", &sheet(80, |u, v| [9.0 * u, 9.0 * v, 2.0 * hill(u, v)]));
    let view = "--eye 20,-9,14 --look-at 4.5,4.5,0 --fov 24 --background dark --mode orbit --color truecolor";
    let exported = format!("{view} --keys hhhhhhhhhhhh --image-size 640x368");
    let expected = Image::of_png(&export("hill.png", &exported, &cloud));
    let is_sharp = |display: &Display| {
        let is_near = |at: [usize; 2]| {
            display.seen_at(at).is_some_and(|seen| difference(seen, expected.at(at[0], at[1])) < 60)
        };
        // An export has a legend of its own in the last rows.
        places().filter(|at| at[1] < 290).all(is_near)
    };
    std::thread::scope(|scope| {
        for make in [KITTY, XTERM] {
            let (cloud, is_sharp) = (&cloud, &is_sharp);
            scope.spawn(move || {
                let slow = Make { time_a_byte: Duration::from_secs(1) / 32_000, ..make };
                let pty = with_input(slow, cloud, &format!("wirefly input {view}"));
                wait_for_display(&pty, "the sharpening", |display| {
                    display.image_at([320, 130]).is_some() && !is_sharp(display)
                });
                let before_the_key = pty.emulator().count(FRAME_END);
                for _ in 0..12 {
                    pty.send("h");
                    std::thread::sleep(KEY_REPEAT);
                }
                wait_for_display(&pty, "the sharp picture", is_sharp);
                assert_silent(&pty);
                // Two pieces may have been on their way and one being made, and a first key is no motion.
                let next = &pty.frames()[before_the_key..][..6];
                assert!(next.iter().any(|frame| dots(frame).len() > 100), "{next:#?}");
                let output = String::from_utf8(pty.emulator().output.clone()).unwrap();
                let largest = output.split(FRAME_END).map(str::len).max().unwrap();
                assert!(largest < LARGEST_PIECE, "{largest}");
            });
        }
    });
}

#[track_caller]
fn wait_for_flag_in_cells(pty: &Pty) {
    pty.wait("the flag in cells", |_| {
        let blocks = Blocks(pty.emulator().parser.screen().clone());
        [[100, 200], [200, 200], [400, 200]]
            .iter()
            .all(|at| blocks.at(at[0], at[1]) == flag_at(*at))
    });
}

#[test]
fn without_graphics_pixels_are_cells_and_it_says_so() {
    let cases =
        [(WITHOUT_GRAPHICS, ""), (PLAIN, ""), (KITTY, "TMUX=1"), (XTERM, "TERM=tmux-256color")];
    for (make, variables) in cases {
        let pty =
            with_input(make, &flag(), &format!("{variables} wirefly input {VIEW} --fill pixels"));
        wait_for_flag_in_cells(&pty);
        pty.wait_for("cells, since no graphics");
        assert_silent(&pty);
        let emulator = pty.emulator();
        assert_eq!(Display::after(&emulator.output, 80, 24).images(), 0);
        // A multiplexer would take kitty's query for a title, and a silent terminal might be one.
        let is_asked = variables.is_empty() && !make.replies.is_empty();
        assert_eq!(emulator.count("\x1b_G"), usize::from(is_asked));
    }
}

#[test]
fn printing_asks_the_terminal_and_leaves_no_answer_for_the_shell() {
    let script = format!("wirefly input {FLAT_ON} --color-by file --print --fill pixels");
    let pty = with_input(KITTY, &flag(), &script);
    pty.assert_restored(0);
    let output = String::from_utf8(pty.emulator().output.clone()).unwrap();
    let printed = &output[output.find("\x1b_Ga=T").unwrap()..output.find("status").unwrap()];
    let image = crate::pixels::printed_image(&printed.replace('\r', ""));
    assert!(places().all(|at| is_flag(at, Some(image.at(at[0], at[1])), PAPER)));

    let pty = with_input(WITHOUT_GRAPHICS, &flag(), &script);
    pty.wait_for("drawn in cells");
}

#[test]
fn a_click_between_the_points_of_a_closed_cloud_picks_it() {
    let wall = sheet(60, |u, v| [300.0 * u - 150.0, 300.0 * v - 150.0, 0.01 * u]);
    let pty = with_input(PLAIN, &table("", &wall), &format!("wirefly input {VIEW} --scale none"));
    pty.wait_for("cells");
    // The nearest points are at ±2.54, and this cell spans 0 to 1.
    pty.send(&click(40, 11));
    pty.wait_for("(2.54");
}

#[test]
#[ignore = "needs tmux"]
fn cells_come_through_tmux() {
    let inside = format!("wirefly input {VIEW} --color 256");
    let script = format!("tmux -u -S socket -f /dev/null new '{inside}' \\; set status off");
    let pty = with_input(PLAIN, &flag(), &script);
    wait_for_flag_in_cells(&pty);
    pty.send("\x03");
    pty.wait_for("status 0");
}

#[test]
fn a_heavy_scene_that_moves_has_its_pixels_in_the_same_places() {
    // Many copies of a face that is out of view. The spin is too slow to shift a pixel.
    let heavy = flag() + "v 900 0 0\nv 901 0 0\nv 900 1 0\n" + &"f -3 -2 -1\n".repeat(60_000);
    let script = format!("wirefly input {VIEW} --fill pixels --spin --spin-rate 1e-9");
    wait_for_flag(&with_input(KITTY, &heavy, &script));
}

#[test]
fn a_terminal_that_names_itself_tmux_is_never_sent_kittys_query() {
    let tmux = Make { replies: &[("\x1b[>0q", "\x1bP>|tmux 3.3a\x1b\\"), NO_SIXEL], ..PLAIN };
    for (options, last_words) in [("", "no graphics were found"), ("--print", "status 0")] {
        let pty = Pty::on(tmux, &format!("wirefly cube.world --fill pixels {options}"));
        pty.wait_for(last_words);
        assert_silent(&pty);
        assert_eq!(pty.emulator().count("\x1b_"), 0);
    }
}

#[test]
fn ctrl_c_while_pixels_are_printed_closes_their_sequence() {
    let slow = Make { time_a_byte: Duration::from_secs(1) / 100_000, ..PLAIN };
    for (protocol, start) in [("kitty", "\x1b_G"), ("sixel", "\x1bP"), ("iterm2", "\x1b]1337")] {
        let options = format!("--print --fill pixels --graphics {protocol} --image-size 2400x1600");
        let pty = Pty::on(slow, &format!("trap : INT; wirefly --demo knot {options}"));
        pty.wait("the image to begin", |_| pty.emulator().count(start) > 0);
        pty.send("\x03");
        pty.wait_for("status 130");
        let ending = if protocol == "kitty" { "m=0;\x1b\\\x1b[m" } else { "\x1b\\\x1b[m" };
        assert_eq!(pty.emulator().count(ending), 1, "{protocol}");
    }
}
