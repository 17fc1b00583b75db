//! Probes, profiles and histories: `cargo bench --bench numbers`. Linux only.

mod support;

use std::time::Instant;
use support::figures::Run;
use support::inputs::{Folder, hexahedra, hexahedra_with_a_flow};
use support::{WIREFLY, median};
use wirefly::{Scene, Viewer};

const QUESTIONS: u32 = 21;

fn main() {
    let folder = Folder::new();
    println!("| Work | Size | Time | Peak memory |");
    println!("| --- | --- | --- | --- |");
    let mut viewer = Viewer::new(Scene::read("cells.vtu", &hexahedra(100)[..]).unwrap());
    viewer.command("skin").unwrap();
    let first = asked(&mut viewer, "probe 0.5,0.5,0.5");
    println!("| The first probe, which indexes the cells | 1000000 | {first:.0} ms | |");
    let mut times = |work: &str, line: &dyn Fn(f64) -> String| {
        let shares = (1..=QUESTIONS).map(|number| f64::from(number) / f64::from(QUESTIONS + 1));
        let time = median(shares.map(|share| asked(&mut viewer, &line(share))).collect());
        println!("| {work} | 1000000 | {time:.2} ms | |");
    };
    times("A probe, with those before it", &|share| format!("probe {share},0.41,0.63"));
    times("A profile", &|share| format!("profile {share},0.1,0.1,0.9,0.9,0.9"));
    times("A profile that is half outside", &|share| {
        format!("profile {share},-0.5,-0.5,1,1.5,1.5")
    });

    let step = hexahedra_with_a_flow(46);
    for steps in [10, 100] {
        let save = |number| folder.save(&format!("step{number}.vtu"), step.clone());
        let paths = Vec::from_iter((0..steps).map(save));
        let mut arguments = vec!["--each", "--json", "--history", "--probe=0.5,0.5,0.5", "--skin"];
        arguments.extend(paths.iter().map(String::as_str));
        let Run { milliseconds, peak_mib } = Run::median_of(WIREFLY, &arguments);
        println!(
            "| A history, in steps of 97336 cells | {steps} | {milliseconds:.0} ms | {peak_mib:.0} MiB |"
        );
    }
}

/// Returns the milliseconds to the answer. `skin` changes nothing, but has the stage run at once.
fn asked(viewer: &mut Viewer, line: &str) -> f64 {
    let began = Instant::now();
    viewer.command(line).unwrap();
    viewer.command("skin").unwrap();
    began.elapsed().as_secs_f64() * 1000.0
}
