//! The real tmux and GNU screen, on the far side of what looks like SSH. What counts is what they send.

use crate::pty::{A_WHILE, Pty};
use crate::run::{CUBE, Image};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use std::thread::sleep;
use std::time::Instant;

const AFAR: &str = "SSH_CONNECTION='127.0.0.1 1 127.0.0.1 22'";
/// Nearly every cell changes in every frame.
const BUSY: &str = "wirefly --demo knot --style wire --spin --spin-rate 200";
const RECEIPT_QUERY: &str = "\x1b[6n";
/// 256 kbit/s.
const CAREFUL_BYTES_A_SECOND: f64 = 32_000.0;

fn in_tmux(command: &str) -> String {
    format!("tmux -u -S socket -f /dev/null new '{command}' \\; set status off")
}

fn in_screen(command: &str) -> String {
    format!("SCREENDIR=$PWD/sockets screen -U -c /dev/null {command}")
}

fn quit(pty: &Pty) {
    pty.send("\x03");
    pty.wait_for("status 0");
}

/// How far the output is ahead of a link of this speed, in seconds.
fn backlog(pty: &Pty, began: Instant, bytes_a_second: f64) -> f64 {
    let sent = pty.emulator().output.len();
    sent as f64 / bytes_a_second - began.elapsed().as_secs_f64()
}

#[test]
#[ignore = "needs tmux and screen"]
fn without_receipts_a_far_multiplexer_keeps_to_the_careful_or_the_stated_rate() {
    let cases = [
        (in_tmux(BUSY), CAREFUL_BYTES_A_SECOND, 1.5),
        (in_screen(BUSY), CAREFUL_BYTES_A_SECOND, 1.5),
        (in_tmux(&format!("{BUSY} --bandwidth 100")), CAREFUL_BYTES_A_SECOND / 2.0, 0.5),
    ];
    for (command, bytes_a_second, most_seconds) in cases {
        let began = Instant::now();
        let pty = Pty::with(&format!("{AFAR} {command}"), false);
        pty.wait_for_picture();
        sleep(6 * A_WHILE);
        let backlog = backlog(&pty, began, bytes_a_second);
        quit(&pty);
        assert!(backlog < most_seconds, "{backlog} s behind in {command}");
    }
}

#[test]
#[ignore = "needs tmux"]
fn a_local_tmux_is_not_slowed() {
    let pty = Pty::viewing(&in_tmux(BUSY));
    let began = Instant::now();
    pty.wait("more than the careful rate", |_| backlog(&pty, began, CAREFUL_BYTES_A_SECOND) > 2.0);
    quit(&pty);
}

#[test]
#[ignore = "needs tmux and screen"]
fn receipts_come_from_the_terminal_outside_where_they_can() {
    let view = "wirefly cube.world --glyphs braille";
    for command in [in_tmux(view) + " \\; set -g allow-passthrough on", in_screen(view)] {
        let pty = Pty::viewing(&format!("{AFAR} {command}"));
        for count in 1..=6 {
            pty.send("h");
            pty.wait_for_frame(&format!("--keys {}", "h".repeat(count)), CUBE);
        }
        // Only two are asked unless the answers get back.
        pty.wait("queries", |_| {
            pty.send("h");
            pty.emulator().count(RECEIPT_QUERY) > 8
        });
        quit(&pty);
    }
}

#[test]
#[ignore = "needs tmux"]
fn a_rate_that_is_only_guessed_is_told() {
    for (options, is_told) in [("", true), ("--bandwidth 9000", false)] {
        let command = in_tmux(&format!("wirefly cube.world --fill cells {options}"));
        let pty = Pty::with(&format!("{AFAR} {command}"), false);
        pty.wait_for_picture();
        pty.send("h");
        pty.wait("the bar", |screen| {
            screen.contains("cube.world") && screen.contains("--bandwidth 256") == is_told
        });
        quit(&pty);
    }
}

/// The first marks that spell a number after a placeholder, from kitty's documentation.
const MARKS: [char; 4] = ['\u{305}', '\u{30d}', '\u{30e}', '\u{310}'];

/// The start of the command that sends an image and places it.
const TRANSMISSION: &str = "\x1b_Ga=T,";

/// An image that was sent for placeholders to stand for.
struct Tile {
    id: u32,
    cells: u32,
    image: Image,
}

impl Tile {
    fn of_commands(commands: &str) -> Self {
        let keys = commands.split_once(';').unwrap().0;
        let number = |name: &str| -> u32 {
            keys.split(',').find_map(|key| key.strip_prefix(name)).unwrap().parse().unwrap()
        };
        assert_eq!(number("U="), 1);
        let chunks = commands
            .split("\x1b_G")
            .map(|it| it.split_once('\x1b').unwrap().0.split_once(';').unwrap());
        let mut payload = String::new();
        for (keys, data) in chunks {
            payload += data;
            if !keys.contains("m=1") {
                break;
            }
        }
        let image = Image::of_png(&STANDARD.decode(payload).unwrap());
        Self { id: number("i="), cells: number("c=") * number("r="), image }
    }
}

#[test]
#[ignore = "needs tmux"]
fn pixels_pass_through_tmux_and_placeholders_stand_for_them() {
    let tmux = "tmux -u -S socket -f /dev/null start \\; set -g allow-passthrough on \\; set -g status off \\;";
    let pty = Pty::run(&format!(
        "{tmux} new 'wirefly cube.world --graphics kitty --fill pixels; echo the view has ended; read over'"
    ));
    let cell =
        |row: u16, column: u16| pty.emulator().parser.screen().cell(row, column).cloned().unwrap();
    pty.wait("placeholders", |_| cell(22, 79).contents().starts_with('\u{10EEEE}'));

    // A busy machine looks like a slow link, so the picture may come in any number of tiles.
    // The first is at least three rows tall.
    for (row, column) in [(0, 0), (1, 3), (2, 1)] {
        let marks = Vec::from_iter(cell(row, column).contents().chars().skip(1));
        assert_eq!(
            (&marks[..2], marks.len()),
            (&[MARKS[usize::from(row)], MARKS[usize::from(column)]][..], 3)
        );
    }
    let places = (0..23).flat_map(|row| (0..80).map(move |column| (row, column)));
    let colors = Vec::from_iter(places.map(|(row, column)| cell(row, column).fgcolor()));

    // tmux drops the last output of a pane that closes, so a shell outlives the view.
    pty.send(crate::pty::ESC);
    pty.wait_for("the view has ended");
    pty.send("\r");
    pty.wait_for("status 0");

    let output = String::from_utf8_lossy(&pty.emulator().output).into_owned();
    let tiles = Vec::from_iter(output.split(TRANSMISSION).skip(1).map(Tile::of_commands));
    assert!(tiles.iter().map(|tile| tile.cells).sum::<u32>() >= 80 * 23);
    for color in colors {
        let tile = tiles.iter().find(|tile| color == vt100::Color::Idx(tile.id as u8));
        let id = tile.expect("each cell names an image that was sent").id;
        assert!(output.contains(&format!("a=d,d=I,i={id},")), "image {id} was not deleted");
    }
    let shows_something = |Tile { image, .. }: &Tile| {
        (0..image.height()).any(|y| image.at(image.width / 2, y) != image.at(0, 0))
    };
    assert!(tiles.iter().any(shows_something));
}
