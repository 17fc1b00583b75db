//! Solvers' files beside VTK's readers: `cargo bench --bench solvers`. Linux only. `$PYTHON`, or else
//! `python3`, writes the cases with `benches/cases.py` and runs VTK.

mod support;

use std::process::Command;
use support::WIREFLY;
use support::figures::Run;
use support::peer::Peer;

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cases.py");
/// The first three are OpenFOAM's.
const KINDS: [&str; 5] = ["text", "binary", "decomposed", "exodus", "xdmf"];
const LARGE_SIDE: u32 = 100;
const SMALL_SIDE: u32 = 10;

fn main() {
    println!("| A million cells | Printed | Its skin | Memory | Beside | Its time | Ratio |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for kind in KINDS {
        with_case(kind, LARGE_SIDE, 2, |path| {
            // A flow may open on streamlines, and VTK finds only the skin.
            let plain = printed(&[path]).milliseconds;
            let Run { milliseconds, peak_mib } = printed(&[path, "--skin"]);
            let beside = match Peer::measure("vtk-case", path) {
                Ok(Peer { name, milliseconds: other }) => {
                    format!("{name} | {other:.0} ms | {:.2}", milliseconds / other)
                }
                Err(reason) => format!("skipped: {reason} | |"),
            };
            println!(
                "| {kind} | {plain:.0} ms | {milliseconds:.0} ms | {peak_mib:.0} MiB | {beside} |"
            );
        });
    }
    for kind in ["text", "exodus", "xdmf"] {
        for steps in [10, 1000] {
            with_case(kind, SMALL_SIDE, steps, |path| {
                println!("| {kind}, {steps} steps | {:.0} ms |", printed(&[path]).milliseconds);
            });
        }
    }
}

fn with_case(kind: &str, side: u32, steps: u32, measure: impl FnOnce(&str)) {
    let folder = tempfile::tempdir().unwrap();
    let mut python = Command::new(std::env::var("PYTHON").unwrap_or("python3".into()));
    python.args([SCRIPT, kind]).arg(folder.path()).args([side, steps].map(|it| it.to_string()));
    let output = python.output().unwrap();
    match output.status.success() {
        true => measure(String::from_utf8_lossy(&output.stdout).trim()),
        false => println!("{kind} is skipped: {}", String::from_utf8_lossy(&output.stderr)),
    }
}

fn printed(arguments: &[&str]) -> Run {
    let frame = ["--print", "--size", "160x48", "--color", "truecolor"];
    Run::median_of(WIREFLY, &[arguments, &frame].concat())
}
