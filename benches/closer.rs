//! Solids, sections, faults, comparisons and the list of objects, each at several sizes:
//! `cargo bench --bench closer -- [MODEL.obj]`. Linux only.

mod support;

use std::time::Duration;
use support::figures::{Run, key_milliseconds};
use support::inputs::{Folder, Mesh, hexahedra, named_boxes};
use support::pty::{FRAME_END, Watched};
use support::{WIREFLY, median};

fn viewing(arguments: &[&str]) -> Watched {
    let watched = Watched::launch(WIREFLY, arguments, FRAME_END);
    watched.next_frame();
    std::thread::sleep(Duration::from_secs(2));
    watched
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
        let time = median(keys.iter().map(|key| key_milliseconds(&watched, key)).collect());
        println!("| {work} | {size} | {time:.0} ms | {:.0} MiB |", watched.process.peak_mib());
    };
    for side in [46, 100, 215] {
        let path = folder.save("cells.vtu", hexahedra(side));
        run("A zlib VTU printed, in hexahedra", side.pow(3), &[&path, "--print"]);
        let watched = viewing(&[&path, "--section", "3,2,1"]);
        press("A step of the section, in hexahedra", side.pow(3), watched, &["}"; 9]);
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
        run("`--compare`, in points and triangles", size, &[&cloud, "--compare", &path, "--json"]);
    }
    for objects in [10_000, 100_000] {
        let watched = viewing(&[&folder.save("boxes.world", named_boxes(objects)), "--keys", "O"]);
        press("A key in the list, in objects", objects, watched, &["\x1b[6~"; 9]);
    }
}
