//! An arrow key held over a slow link: 256 kbit/s and an 80 ms round trip, at 160x48. Linux only.
//!
//! `cargo bench --bench link -- [MODEL]`, with `WIREFLY_CASE` to choose cases by their names, between commas.
//!
//! Like SSH, the near end of the relay takes all that the
//! program writes, at once. The far end is a terminal that gets it late and slowly.

mod support;

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{sleep, spawn};
use std::time::{Duration, Instant};
use support::pty::{CLOCK_TICK, Counter, FRAME_END, Process, RECEIPT, RECEIPT_QUERY};

const BYTES_A_SECOND: u32 = 32_000;
const ONE_WAY: Duration = Duration::from_millis(40);
const KEY_REPEAT: Duration = Duration::from_millis(33);
const HOLDS: u32 = 3;
/// After this long without a frame the picture is at rest.
const QUIET: Duration = Duration::from_millis(1200);
/// Each is a name, and a command in which `VIEW` stands for the program and the model.
const CASES: [(&str, &str); 10] = [
    ("dots", "VIEW --fill dots"),
    ("cells", "VIEW --fill cells"),
    ("kitty", "VIEW --fill pixels --graphics kitty"),
    ("sixel", "VIEW --fill pixels --graphics sixel"),
    ("tmux", "TMUX VIEW"),
    ("tmux with passthrough", "TMUX VIEW \\; set -g allow-passthrough on"),
    ("tmux at 200 kbit/s", "TMUX VIEW --bandwidth 200"),
    ("tmux in cells", "TMUX VIEW --fill cells"),
    ("screen", "SCREEN VIEW"),
    ("screen in cells", "SCREEN VIEW --fill cells"),
];

#[derive(Default)]
struct Log {
    /// A multiplexer does not pass on where frames end, so it has none.
    frames: usize,
    /// When output last reached the terminal.
    last_arrival: Option<Instant>,
    bytes: usize,
    longest_queue: Duration,
}

/// Hands each parcel to `deliver` at the time that it carries.
fn delayed(mut deliver: impl FnMut(&[u8]) + Send + 'static) -> Sender<(Instant, Vec<u8>)> {
    let (sender, parcels) = mpsc::channel::<(Instant, Vec<u8>)>();
    spawn(move || {
        for (due, bytes) in parcels {
            sleep(due.saturating_duration_since(Instant::now()));
            deliver(&bytes);
        }
    });
    sender
}

/// Puts the relay on a program's terminal, and returns the far end's keyboard.
fn connect(process: &Process, log: &Arc<Mutex<Log>>) -> Sender<(Instant, Vec<u8>)> {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let near = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let mut far = listener.accept().unwrap().0;
    [&near, &far].iter().for_each(|socket| socket.set_nodelay(true).unwrap());
    let (mut output, mut input) =
        (process.master.try_clone_reader().unwrap(), process.master.take_writer().unwrap());
    let [mut sent, mut typed, mut back] =
        [&near, &near, &far].map(|socket| socket.try_clone().unwrap());
    spawn(move || std::io::copy(&mut output, &mut sent));
    spawn(move || std::io::copy(&mut typed, &mut input));

    let keyboard = delayed(move |bytes| _ = back.write_all(bytes));
    let (replies, seen, queued) = (keyboard.clone(), log.clone(), log.clone());
    let (mut ends, mut queries) = (Counter(FRAME_END, 0), Counter(RECEIPT_QUERY, 0));
    let terminal = delayed(move |bytes| {
        let mut log = seen.lock().unwrap();
        log.bytes += bytes.len();
        log.last_arrival = Some(Instant::now());
        for &byte in bytes {
            log.frames += usize::from(ends.feed(byte));
            if queries.feed(byte) {
                let _ = replies.send((Instant::now() + ONE_WAY, RECEIPT.into()));
            }
        }
    });
    spawn(move || {
        let (mut packet, mut link_free) = ([0; 256], Instant::now());
        while let Ok(count @ 1..) = far.read(&mut packet) {
            let (now, mut log) = (Instant::now(), queued.lock().unwrap());
            link_free = link_free.max(now) + Duration::from_secs(count as u64) / BYTES_A_SECOND;
            log.longest_queue = log.longest_queue.max(link_free - now);
            let _ = terminal.send((link_free + ONE_WAY, packet[..count].into()));
        }
    });
    keyboard
}

/// A key is held, let go, and pressed again while the picture sharpens.
fn hold(keyboard: &Sender<(Instant, Vec<u8>)>, log: &Mutex<Log>, presses: u32) -> String {
    *log.lock().unwrap() = Log::default();
    let press = || keyboard.send((Instant::now() + ONE_WAY, b"\x1b[D".into())).unwrap();
    let began = Instant::now();
    for number in 0..presses {
        sleep((began + KEY_REPEAT * number).saturating_duration_since(Instant::now()));
        press();
    }
    let held = began.elapsed();
    let (frames, bytes) = log.lock().map(|log| (log.frames, log.bytes)).unwrap();
    let released = Instant::now();
    let lag = wait_for_rest(log) - released;

    press();
    sleep(lag / 2);
    press();
    wait_for_rest(log);
    let rate = |count: usize| count as f64 / held.as_secs_f64();
    format!(
        "{} | {:.0} | {:.2} s | {:.2} s",
        if frames > 0 { format!("{:.1}", rate(frames)) } else { String::new() },
        rate(bytes) * 8.0 / 1000.0,
        log.lock().unwrap().longest_queue.as_secs_f64(),
        lag.as_secs_f64()
    )
}

/// Returns when the last output came.
fn wait_for_rest(log: &Mutex<Log>) -> Instant {
    loop {
        sleep(QUIET / 4);
        let last = log.lock().unwrap().last_arrival;
        if let Some(last) = last.filter(|last| last.elapsed() > QUIET) {
            return last;
        }
    }
}

/// As SSH would. A multiplexer has a server of its own, and none of the user's settings.
fn launch(command: &str, model: &str, sockets: &Path) -> Process {
    let command = command
        .replace("TMUX", r#"tmux -S "$2/tmux" -f /dev/null start \; set -g status-right '' \; new"#)
        .replace("SCREEN", r#"env SCREENDIR="$2/screen" screen -U -c /dev/null"#)
        .replace("VIEW", r#""$0" "$1""#);
    let script =
        format!("unset TMUX STY; export SSH_CONNECTION='127.0.0.1 1 127.0.0.1 22'; exec {command}");
    Process::launch("sh", &["-c", &script, support::WIREFLY, model, sockets.to_str().unwrap()])
}

fn main() {
    let generated = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&generated, support::inputs::Mesh::generated(56).obj()).unwrap();
    let model = support::argument().unwrap_or_else(|| generated.path().to_string_lossy().into());
    let only = std::env::var("WIREFLY_CASE").unwrap_or_default();
    println!("| Case | Frames a second | kbit/s | Most queued | Final picture |");
    println!("| --- | --- | --- | --- | --- |");
    let is_wanted = |case: &str| only.is_empty() || only.split(',').any(|name| name == case);
    for (case, command) in CASES.into_iter().filter(|(case, _)| is_wanted(case)) {
        let sockets = tempfile::tempdir().unwrap();
        let process = launch(command, &model, sockets.path());
        let log = Arc::default();
        let keyboard = connect(&process, &log);
        wait_for_rest(&log);
        let opening = log.lock().unwrap().longest_queue;
        println!("| {case}, opening | | | {:.2} s | |", opening.as_secs_f64());
        for number in 0..HOLDS {
            println!("| {case} | {} |", hold(&keyboard, &log, 150 + number));
        }

        let bytes_before = log.lock().unwrap().bytes;
        let cpu_before = process.cpu_time();
        sleep(Duration::from_secs(3));
        let bytes = log.lock().unwrap().bytes - bytes_before;
        let cpu = (process.cpu_time() - cpu_before).as_millis();
        let tick = CLOCK_TICK.as_millis();
        println!("| {case}, idle for 3 s | | {bytes} | | {cpu} ms of CPU, in steps of {tick} |");
        // A multiplexer would outlive its terminal.
        keyboard.send((Instant::now(), b"\x03".into())).unwrap();
        sleep(QUIET);
    }
}
