//! Isosurfaces and streamlines beside VTK's, each at its full size and at a tenth:
//! `cargo bench --bench inside`. Linux only. `$PYTHON`, or else `python3`, runs VTK.

mod support;

use std::time::Duration;
use support::figures::{Run, key_times};
use support::inputs::{Folder, grid, hexahedra, hexahedra_with_a_flow, tetrahedra};
use support::peer::Peer;
use support::pty::{FRAME_END, Watched};
use support::{WIREFLY, median};

// These are as in peers.py.
const LEVEL: &str = "--iso=0.5";
const SEEDS: u8 = 200;
const GOLDEN_ANGLE: f64 = 2.399963;

fn main() {
    let folder = Folder::new();
    println!("| Work | Size | Time | Peak memory | Beside | Its time | Ratio |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for side in [256, 119] {
        let path = folder.save("grid.vti", grid(side));
        printed("An isosurface, in nodes", side.pow(3), &path, &[LEVEL.into()], "vtk-iso");
    }
    for side in [80, 37] {
        let path = folder.save("cells.vtu", tetrahedra(side));
        printed("An isosurface, in tetrahedra", 6 * side.pow(3), &path, &[LEVEL.into()], "vtk-iso");
    }
    let seed = |number: u8| {
        let radius = 0.3 * (f64::from(number + 1) / f64::from(SEEDS)).sqrt();
        let (sin, cos) = (GOLDEN_ANGLE * f64::from(number)).sin_cos();
        format!("--seed={},{},0.5", 0.55 + radius * cos, 0.55 + radius * sin)
    };
    let options = Vec::from_iter((0..SEEDS).map(seed).chain(["--streamlines=flow".into()]));
    for side in [100, 46] {
        let path = folder.save("cells.vtu", hexahedra_with_a_flow(side));
        printed("200 streamlines, in hexahedra", side.pow(3), &path, &options, "vtk-streamlines");
    }
    for side in [100, 46] {
        let path = folder.save("cells.vtu", hexahedra(side));
        stepped("A step of the level, in hexahedra", side.pow(3), &[&path, "--iso=0"], ")");
    }
    for side in [512, 238] {
        let path = folder.save("grid.vti", grid(side));
        for (way, section) in [("along an axis", "--section=x"), ("slanted", "--section=3,2,1")] {
            let work = format!("A step of a section {way}, in nodes");
            stepped(&work, side.pow(3), &[&path, section], "}");
        }
    }
}

fn printed(work: &str, size: usize, path: &str, options: &[String], peer: &str) {
    let mut arguments = vec![path, "--print", "--size", "160x48", "--color", "truecolor"];
    arguments.extend(options.iter().map(String::as_str));
    let Run { milliseconds, peak_mib } = Run::median_of(WIREFLY, &arguments);
    let beside = match Peer::measure(peer, path) {
        Ok(Peer { name, milliseconds: other }) => {
            format!("{name} | {other:.0} ms | {:.2}", milliseconds / other)
        }
        Err(reason) => format!("skipped: {reason} | |"),
    };
    println!("| {work} | {size} | {milliseconds:.0} ms | {peak_mib:.0} MiB | {beside} |");
}

/// Times a key to the first frame that it causes, and to the last.
fn stepped(work: &str, size: usize, arguments: &[&str], key: &str) {
    const PRESSES: usize = 9;
    const SETTLING: Duration = Duration::from_secs(2);
    let watched = Watched::launch(WIREFLY, arguments, FRAME_END);
    watched.next_frame();
    std::thread::sleep(SETTLING);
    key_times(&watched, "h");
    let times = Vec::from_iter((0..PRESSES).map(|_| key_times(&watched, key)));
    let last = median(times.iter().map(|times| times.to_last_frame).collect());
    let first = median(times.iter().map(|times| times.to_first_frame).collect());
    let peak = watched.process.peak_mib();
    println!("| {work} | {size} | {last:.0} ms, answered in {first:.0} ms | {peak:.0} MiB | | | |");
}
