//! Each kind of scene beside its yardstick, at its full size and at a tenth. Linux only.
//!
//! `cargo bench --bench peers -- [MODEL.obj]`. `$PYTHON`, or else `python3`, runs the peers, and one that it
//! lacks is skipped.

mod support;

use std::time::Duration;
use support::figures::{RUNS, Run, turning};
use support::inputs::{Folder, Mesh, hexahedra, named_boxes, random_numbers, spheres};
use support::peer::Peer;
use support::pty::{FRAME_END, Watched};
use support::survey::{POINT_FORMATS, aerial_laz};
use support::{WIREFLY, median};

/// What each row's size is divided by.
const SCALES: [usize; 2] = [1, 10];
const TRIANGLES: usize = 1_100_000;
const OBJECTS: usize = 100_000;
const LAZ_POINTS: usize = 10_000_000;
const PLY_POINTS: usize = 20_000_000;
const CELLS: usize = 1_000_000;
/// Long enough for a mesh's coarser copies to be built.
const SETTLING: Duration = Duration::from_millis(700);
const TURNING_RUNS: usize = 3;
const DOTS: [&str; 2] = ["--fill", "dots"];

/// What a figure is set against, or why there is nothing.
type Yardstick = Result<(String, f64), String>;

fn main() {
    let model = Mesh::from_argument();
    let folder = Folder::new();
    let mesh_of = |scale: usize| {
        folder.save(&format!("mesh{scale}.obj"), model.split_to((TRIANGLES / scale) as f64).obj())
    };
    let mesh = mesh_of(1);
    println!("| Work | Size | Time | Peak memory | Beside | Its time | Ratio |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");

    for scale in SCALES {
        let count = OBJECTS / scale;
        let size = format!("{count}");
        let path = folder.save("spheres.world", spheres(count));
        row("Spheres, printed", &size, printed(&path), own("the mesh", printed(&mesh)));
        let beside_the_mesh = || own("the mesh", turned(&mesh, &DOTS));
        row("Spheres, turning", &size, turned(&path, &DOTS), beside_the_mesh());
        let path = folder.save("boxes.world", named_boxes(count));
        row("Named boxes, turning", &size, turned(&path, &DOTS), beside_the_mesh());
    }
    for scale in SCALES {
        let path = mesh_of(scale);
        let size =
            format!("{} triangles", model.split_to((TRIANGLES / scale) as f64).triangles.len());
        let in_style = |style| turned(&path, &[&DOTS[..], &["--style", style]].concat());
        for style in ["wire", "hidden"] {
            let work = format!("The mesh in `{style}`, turning");
            row(&work, &size, in_style(style), own("`shaded`", in_style("shaded")));
        }
        let in_pixels = turned(&path, &["--fill", "pixels", "--graphics", "kitty"]);
        row("The mesh in pixels, turning", &size, in_pixels, peer("f3d", &path));
    }
    for scale in SCALES {
        let size = format!("{} points", LAZ_POINTS / scale);
        for format in POINT_FORMATS {
            let path = folder.save("survey.laz", aerial_laz(LAZ_POINTS / scale, format));
            let whole = printed(&path);
            row(&format!("LAZ of format {format}, printed"), &size, whole, peer("laspy", &path));
            row("Its first picture", &size, first_picture(&path), own("printed", whole));
        }
        let path = folder.save("table.csv", table(LAZ_POINTS / scale));
        row("CSV, printed", &size, printed(&path), peer("pyarrow", &path));

        let size = format!("{} points", PLY_POINTS / scale);
        let path = folder.save("cloud.ply", model.cloud(PLY_POINTS / scale));
        row("PLY, first picture", &size, first_picture(&path), own("printed", printed(&path)));
    }
    for scale in SCALES {
        let side = ((CELLS / scale) as f64).cbrt().round() as usize;
        let path = folder.save("solid.vtu", hexahedra(side));
        let size = format!("{} cells", side.pow(3));
        row("VTU, printed", &size, printed(&path), peer("vtk", &path));
    }
}

/// Points in no order on a wavy sheet, with four decimals.
fn table(rows: usize) -> Vec<u8> {
    let mut random = random_numbers();
    let row = |_| {
        let [x, y] = [100.0 * random(), 100.0 * random()];
        format!("{x:.4},{y:.4},{:.4}\n", 3.0 * (x / 9.0).sin() * (y / 7.0).cos())
    };
    ["x,y,z\n".into()].into_iter().chain((0..rows).map(row)).collect::<String>().into()
}

fn row(work: &str, size: &str, run: Run, yardstick: Yardstick) {
    let beside = match yardstick {
        Ok((name, other)) => format!("{name} | {other:.1} ms | {:.2}", run.milliseconds / other),
        Err(reason) => format!("skipped: {reason} | |"),
    };
    println!(
        "| {work} | {size} | {:.1} ms | {:.0} MiB | {beside} |",
        run.milliseconds, run.peak_mib
    );
}

fn own(name: &str, run: Run) -> Yardstick {
    Ok((name.into(), run.milliseconds))
}

fn peer(package: &str, path: &str) -> Yardstick {
    let peer = Peer::measure(package, path).map_err(|reason| format!("{package}, for {reason}"))?;
    Ok((peer.name, peer.milliseconds))
}

fn printed(path: &str) -> Run {
    let options = [path, "--print", "--size", "160x48", "--color", "truecolor"];
    Run::median_of(WIREFLY, &[&options[..], &DOTS].concat())
}

fn turned(path: &str, options: &[&str]) -> Run {
    median_run(TURNING_RUNS, || {
        let watched = turning(WIREFLY, path, options, SETTLING);
        Run { milliseconds: watched.frame_milliseconds(), peak_mib: watched.process.peak_mib() }
    })
}

fn first_picture(path: &str) -> Run {
    median_run(RUNS, || {
        let watched = Watched::launch(WIREFLY, &[&[path][..], &DOTS].concat(), FRAME_END);
        let elapsed = watched.next_frame() - watched.process.launched;
        Run { milliseconds: elapsed.as_secs_f64() * 1000.0, peak_mib: watched.process.peak_mib() }
    })
}

fn median_run(count: usize, run: impl Fn() -> Run) -> Run {
    let runs: Vec<Run> = (0..count).map(|_| run()).collect();
    let of = |figure: fn(&Run) -> f64| median(runs.iter().map(figure).collect());
    Run { milliseconds: of(|run| run.milliseconds), peak_mib: of(|run| run.peak_mib) }
}
