//! A turning frame in each fill, at 160x48: `cargo bench --bench fills -- [FILE...]`.
//!
//! A generated mesh and a generated cloud come first. Each figure is the median of three runs.

mod support;

use std::path::{Path, PathBuf};
use std::time::Duration;
use support::figures::turning;
use support::inputs::Mesh;
use support::{WIREFLY, median};

const RUNS: usize = 3;
const SETTLING: Duration = Duration::from_millis(500);

fn frame_milliseconds(path: &Path, fill: &str) -> f64 {
    let graphics = if fill == "pixels" { "kitty" } else { "none" };
    let options = ["--fill", fill, "--graphics", graphics];
    let run = |_| turning(WIREFLY, path.to_str().unwrap(), &options, SETTLING).frame_milliseconds();
    median((0..RUNS).map(run).collect())
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = Mesh::generated(186);
    let generated = [
        ("1.1 million triangles", mesh.split_to(1.1e6).obj()),
        ("2 million points", mesh.cloud(2_000_000)),
    ];
    let mut paths = Vec::new();
    for (name, bytes) in generated {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        paths.push(path);
    }
    paths.extend(support::arguments().map(PathBuf::from));

    println!("| Input | Dots | Cells | Ratio | Pixels |\n| --- | --- | --- | --- | --- |");
    for path in paths {
        let [dots, cells, pixels] =
            ["dots", "cells", "pixels"].map(|fill| frame_milliseconds(&path, fill));
        let name = path.file_name().unwrap().display();
        println!(
            "| {name} | {dots:.1} ms | {cells:.1} ms | {:.1} | {pixels:.0} ms |",
            cells / dots
        );
    }
}
