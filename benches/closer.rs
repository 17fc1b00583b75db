//! Solids, sections, faults, comparisons and the list of objects, each at several sizes:
//! `cargo bench --bench closer -- [MODEL.obj]`. Linux only.

mod support;

use std::time::Duration;
use support::figures::{KeyTimes, RUNS, Run, key_times, milliseconds};
use support::inputs::{Folder, Mesh, grid, hexahedra, named_boxes};
use support::pty::{FRAME_END, Watched};
use support::{WIREFLY, median};

fn viewing(arguments: &[&str]) -> Watched {
    let watched = Watched::launch(WIREFLY, arguments, FRAME_END);
    watched.next_frame();
    std::thread::sleep(Duration::from_secs(2));
    watched
}

/// Times a turn and then Ctrl-C, each while a step of the section is being computed.
fn while_cutting(path: &str) -> [f64; 2] {
    /// A frame of fewer bytes changes only the bar.
    const BYTES_OF_A_TURN: usize = 1000;
    const INTO_THE_CUT: Duration = Duration::from_millis(150);
    let watched = viewing(&[path, "--section", "3,2,1"]);
    key_times(&watched, "h");
    let interrupt = |key: &str| {
        watched.press("}");
        std::thread::sleep(INTO_THE_CUT);
        watched.frames.try_iter().for_each(drop);
        watched.press(key)
    };
    let pressed = interrupt("h");
    let turned = watched.frames.iter().find(|(_, bytes)| bytes.len() > BYTES_OF_A_TURN);
    let to_turn = turned.expect("a frame").0 - pressed;
    let pressed = interrupt("\x03");
    watched.frames.iter().for_each(drop);
    [to_turn, pressed.elapsed()].map(milliseconds)
}

fn main() {
    let model = Mesh::from_argument();
    let folder = Folder::new();
    println!("| Work | Size | Time | Peak memory |\n| --- | --- | --- | --- |");
    let run = |work: &str, size: usize, arguments: &[&str]| {
        let Run { milliseconds, peak_mib } = Run::median_of(WIREFLY, arguments);
        println!("| {work} | {size} | {milliseconds:.0} ms | {peak_mib:.0} MiB |");
    };
    let press = |work: &str, size: usize, watched: Watched, keys: &[&str]| {
        let times: Vec<KeyTimes> = keys.iter().map(|key| key_times(&watched, key)).collect();
        let first = median(times.iter().map(|times| times.to_first_frame).collect());
        let last = median(times.iter().map(|times| times.to_last_frame).collect());
        let peak = watched.process.peak_mib();
        println!("| {work} | {size} | {last:.0} ms, answered in {first:.0} ms | {peak:.0} MiB |");
    };
    for side in [46, 100, 215] {
        let path = folder.save("cells.vtu", hexahedra(side));
        run("A zlib VTU printed, in hexahedra", side.pow(3), &[&path, "--print"]);
        let watched = viewing(&[&path, "--section", "3,2,1"]);
        press("A step of the section, in hexahedra", side.pow(3), watched, &["}"; 9]);
    }
    let side = 512;
    let path = folder.save("grid.vti", grid(side));
    let watched = viewing(&[&path, "--section", "3,2,1"]);
    press("A step of the section, in nodes of a grid", side.pow(3), watched, &["}"; 9]);
    let tries: Vec<[f64; 2]> = (0..RUNS).map(|_| while_cutting(&path)).collect();
    for (place, key) in ["A turn", "Ctrl-C"].into_iter().enumerate() {
        let slowest = tries.iter().map(|times| times[place]).fold(0.0, f64::max);
        println!("| {key} during that step, at worst | {} | {slowest:.0} ms | |", side.pow(3));
    }
    for triangles in [0.11e6, 1.1e6] {
        let mesh = model.split_to(triangles);
        let size = mesh.triangles.len();
        let path = folder.save("mesh.obj", mesh.obj());
        run("`--check`, in triangles", size, &[&path, "--check"]);
        let watched = viewing(&[&path, "--section", "x"]);
        press("A step of the section, in triangles", size, watched, &["}"; 9]);
        let mut moved = model.clone();
        moved.vertices.iter_mut().for_each(|vertex| *vertex *= 1.01);
        let cloud = folder.save("cloud.ply", moved.cloud(size));
        run("The mesh printed, in triangles", size, &[&path, "--print"]);
        run("`--compare`, in points and triangles", size, &[&cloud, "--compare", &path, "--print"]);
    }
    for objects in [10_000, 100_000] {
        let watched = viewing(&[&folder.save("boxes.world", named_boxes(objects)), "--keys", "O"]);
        press("A key in the list, in objects", objects, watched, &["\x1b[6~"; 9]);
    }
}
