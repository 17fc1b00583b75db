//! This build beside an earlier one, to see what a change has cost. Linux only.
//!
//! `WIREFLY_BASELINE=path/to/wirefly cargo bench --bench baseline -- [MODEL.obj]`.

mod support;

use support::figures::{Figures, measure};
use support::inputs::{Folder, Mesh};
use support::{WIREFLY, median};

/// The builds take turns this many times, so that a change in the machine's pace falls on both.
const ROUNDS: usize = 9;

fn main() {
    let Ok(baseline) = std::env::var("WIREFLY_BASELINE") else {
        println!("Skipped: WIREFLY_BASELINE names no build to compare with.");
        return;
    };
    let model = Mesh::from_argument();
    let folder = Folder::new();
    let inputs = [("mesh.obj", model.split_to(1.1e6).obj()), ("cloud.ply", model.cloud(2_000_000))];
    let paths = inputs.map(|(name, bytes)| (name, folder.save(name, bytes)));

    println!(
        "| Input | Figure | Baseline | This build | Change |\n| --- | --- | --- | --- | --- |"
    );
    for (name, path) in paths {
        let round = |_| [measure(&baseline, &path), measure(WIREFLY, &path)];
        let rounds: Vec<[Figures; 2]> = (0..ROUNDS).map(round).collect();
        let row = |figure: &str, unit: &str, of: fn(&Figures) -> f64| {
            let [old, new] =
                [0, 1].map(|build| median(rounds.iter().map(|round| of(&round[build])).collect()));
            let change = 100.0 * (new / old - 1.0);
            println!("| {name} | {figure} | {old:.1} {unit} | {new:.1} {unit} | {change:+.0}% |");
        };
        row("First picture", "ms", |figures| figures.first_ms);
        row("A frame while turning", "ms", |figures| figures.frame_ms);
        row("Peak memory", "MiB", |figures| figures.peak_mib);
    }
}
