//! wirefly beside terminal3d, and how it grows with its input. Linux only.
//!
//! `cargo bench --bench compare -- [MODEL.obj]`. The peer is `$T3D`, or `t3d` on the path, or else is
//! installed under `target/`.

mod support;

use std::io::Write;
use std::process::Command;
use std::time::{Duration, Instant};
use support::figures::{Figures, RUNS, measure};
use support::inputs::{Folder, Mesh};
use support::pty::{FRAME_END, Watched};
use support::{WIREFLY, median};
use wirefly::crossterm::event::{Event, KeyCode};
use wirefly::ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
use wirefly::{Scene, Style, Viewer};

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

fn main() {
    // First, because forking takes longer once this process holds large meshes.
    let start_up = median(
        (0..15).map(|_| first_picture(&Watched::launch(WIREFLY, &["--demo"], FRAME_END))).collect(),
    );
    println!("The demo is on screen {start_up:.1} ms after launch.\n");

    let model = Mesh::from_argument();
    let folder = Folder::new();
    let save = |name: &str, bytes: Vec<u8>| folder.save(name, bytes);

    let mesh = model.split_to(1.1e6);
    let path = save("mesh.obj", mesh.obj());
    println!(
        "{} triangles, {} MB of OBJ, 160x48\n",
        mesh.triangles.len(),
        std::fs::metadata(&path).unwrap().len() / 1_000_000
    );
    drop(mesh);
    let (peer, own) = (measure_peer(&path), measure(WIREFLY, &path));
    println!("| | terminal3d | wirefly | Ratio |\n| --- | --- | --- | --- |");
    let row = |name: &str, unit: &str, peer: f64, own: f64| {
        println!("| {name} | {peer:.0} {unit} | {own:.1} {unit} | {:.1} |", peer / own)
    };
    row("First picture", "ms", peer.first_ms, own.first_ms);
    row("A frame while turning", "ms", peer.frame_ms, own.frame_ms);
    row("The same, exact", "ms", peer.frame_ms, exact_frame(&path, Style::Auto));
    row(
        "The same, exact and with every edge",
        "ms",
        peer.frame_ms,
        exact_frame(&path, Style::Wire),
    );
    row("Peak memory", "MiB", peer.peak_mib, own.peak_mib);

    println!(
        "\n| Input | Printed frame | Moving frame | Peak memory | Bytes each |\n| --- | --- | --- | --- | --- |"
    );
    let growth = |count: usize, what: &str, path: String| {
        let Figures { first_ms, frame_ms, peak_mib } = measure(WIREFLY, &path);
        let each = peak_mib * 1_048_576.0 / count as f64;
        println!(
            "| {:.1} million {what} | {first_ms:.0} ms | {frame_ms:.1} ms | {peak_mib:.0} MiB | {each:.1} |",
            count as f64 / 1e6
        );
    };
    for points in [2_000_000, 20_000_000] {
        growth(points, "coloured points", save("cloud.ply", model.cloud(points)));
    }
    let mesh = model.split_to(11e6);
    growth(mesh.triangles.len(), "triangles", save("mesh.obj", mesh.obj()));

    println!();
    let lines: String = (0..100_000)
        .map(|step| {
            format!("line {} {}.25 {} 1.5 2.5 {}.125\n", step % 97, step % 89, step % 83, step % 79)
        })
        .collect();
    live("adds lines", &save("adds.world", lines.into()), 100_000.0);
    let objects: String = (0..25_000)
        .map(|step| {
            format!("object a{}\nline 0 0 0 {} 1 {}\nend\nframe\n", step % 50, step % 97, step % 89)
        })
        .collect();
    live("replaces objects", &save("replaces.world", objects.into()), 100_000.0);
}

fn first_picture(watched: &Watched) -> f64 {
    (watched.next_frame() - watched.process.launched).as_secs_f64() * 1000.0
}

/// The widget's, which is always exact. It is drawn into a buffer, and not sent to a terminal.
fn exact_frame(path: &str, style: Style) -> f64 {
    const FRAMES: usize = 25;
    let mut viewer = Viewer::new(Scene::open(path).unwrap());
    viewer.set_style(style);
    let mut buffer = Buffer::empty(Rect::new(0, 0, 160, 48));
    let frame = |_| {
        let start = Instant::now();
        viewer.handle_event(&Event::Key(KeyCode::Left.into()));
        viewer.render(buffer.area, &mut buffer);
        start.elapsed().as_secs_f64() * 1000.0
    };
    median((0..FRAMES).map(frame).collect())
}

fn measure_peer(path: &str) -> Figures {
    let runs = |program: &String| Command::new(program).arg("--version").output().is_ok();
    let peer = std::env::var("T3D").ok().or(Some("t3d".into()).filter(runs)).unwrap_or_else(|| {
        let install = Command::new(env!("CARGO"))
            .args(["install", "terminal3d", "--version", "0.1.0", "--root", SCRATCH])
            .status();
        assert!(install.unwrap().success());
        format!("{SCRATCH}/bin/t3d")
    });
    // It redraws all the time, and ends each frame by clearing its status line.
    let launch = || Watched::launch(&peer, &[path], b"\x1b[2K");
    let first_ms = median((0..RUNS).map(|_| first_picture(&launch())).collect());
    let watched = launch();
    Figures {
        first_ms,
        frame_ms: watched.frame_milliseconds(),
        peak_mib: watched.process.peak_mib(),
    }
}

/// Pipes a file in again and again, and meanwhile times a key that changes the status bar.
fn live(what: &str, path: &str, statements: f64) {
    let fifo = format!("{path}.fifo");
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    let (watched, text) = (
        Watched::launch(WIREFLY, &[&fifo, "--max-memory", "4096"], FRAME_END),
        std::fs::read(path).unwrap(),
    );
    let producer = std::thread::spawn(move || {
        let (mut pipe, start) = (std::fs::File::create(fifo).unwrap(), Instant::now());
        (0..100).for_each(|_| pipe.write_all(&text).unwrap());
        100.0 * statements / start.elapsed().as_secs_f64()
    });
    watched.next_frame();
    let mut slowest = Duration::ZERO;
    for (key, echo) in
        [("\t", "fly"), ("\t", "orbit")].into_iter().cycle().take_while(|_| !producer.is_finished())
    {
        let pressed = Instant::now();
        watched.keys.lock().unwrap().write_all(key.as_bytes()).unwrap();
        let answer =
            watched.frames.iter().find(|(_, frame)| String::from_utf8_lossy(frame).contains(echo));
        slowest = slowest.max(answer.unwrap().0 - pressed);
        std::thread::sleep(Duration::from_millis(100));
    }
    let (rate, peak) = (producer.join().unwrap() / 1e6, watched.process.peak_mib());
    println!(
        "A stream that {what}: {rate:.1} million statements a second, slowest key {} ms, {peak:.0} MiB after 10 million.",
        slowest.as_millis()
    );
}
