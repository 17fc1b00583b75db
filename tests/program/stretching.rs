//! Degrees, plots, `--scale` and `--box`.

use crate::run::*;
use crate::shapes::*;

/// At latitude 60, from tables of the WGS 84 ellipsoid.
const METRES_A_DEGREE_EAST: f64 = 55_800.0;
const METRES_A_DEGREE_NORTH: f64 = 111_412.0;
const PLAN: &str = "--view top --projection orthographic --style points";

/// 1,000 metres from west to east, and 800 from south to north.
fn site() -> Vec<Position> {
    sheet(30, |u, v| {
        let north = 60.0 + (v - 0.5) * 800.0 / METRES_A_DEGREE_NORTH;
        [24.9 + u * 1000.0 / METRES_A_DEGREE_EAST, north, 200.0 * u * v]
    })
}

fn sweep() -> Vec<Position> {
    sheet(25, |u, v| [0.2 * u, 3.0 * v, 20_000.0 + 40_000.0 * hill(u, v)])
}

/// The width of what is drawn over its height.
fn proportion(arguments: &str, input: impl AsRef<[u8]>) -> f64 {
    let [left, right, top, bottom] = extent(&dots(&print(arguments, input)));
    f64::from(right - left) / f64::from(bottom - top)
}

fn words(frame: &str) -> Vec<&str> {
    frame.split(|c: char| !c.is_ascii_graphic()).filter(|word| !word.is_empty()).collect()
}

#[test]
fn degrees_are_shown_as_metres_and_keep_their_numbers() {
    let swapped: Vec<Position> =
        site().iter().map(|[east, north, up]| [*north, *east, *up]).collect();
    let with_no_fix = [site(), vec![[0.0; 3]; 50]].concat();
    let inputs = [
        table("lon lat alt", &site()),
        table("Latitude Longitude Height", &swapped),
        table("", &site()),
        table("GPSLongitude GPSLatitude GPSAltitude", &site()),
        table("lon lat alt", &with_no_fix),
    ];
    for text in &inputs {
        assert!((proportion(PLAN, text) - 1.25).abs() < 0.03, "{}", &text[..40]);
        assert_near(&info("", text)["bounds"]["max"], site()[899]);
        assert!(words(&print("", text)).is_empty());
    }
    assert!((proportion("--view front --projection orthographic", &inputs[0]) - 5.0).abs() < 0.3);
    assert!(
        (proportion("--view front --projection orthographic --scale 1,1,5 --no-box", &inputs[0])
            - 1.0)
            .abs()
            < 0.03
    );
    assert_eq!(warnings("", &inputs[0]), "[]");
    assert!(warnings("", &inputs[2]).contains("--scale none"));
    assert!(filled("--scale none", &inputs[0])[0] < 0.05);
}

#[test]
fn a_depth_goes_down_in_its_own_unit() {
    let in_km: Vec<Position> =
        site().iter().map(|[east, north, down]| [*east, *north, down / 1000.0]).collect();
    let below: Vec<Position> =
        site().iter().map(|[east, north, down]| [*east, *north, -down]).collect();
    let side = "--view front --projection orthographic --size 60x20";
    let as_depths = dots(&print(side, table("lon lat depth_km", &in_km)));
    let as_heights = dots(&print(side, table("lon lat alt", &below)));
    assert!(as_depths.symmetric_difference(&as_heights).count() * 20 < as_heights.len());
}

#[cfg(unix)]
#[test]
fn a_pick_is_in_the_files_numbers_and_a_distance_in_metres() {
    use crate::pty::{Pty, click};
    // F is 46, so the second point, 558 metres east and 1,116 below the eye, is 23 dots to the right.
    let rows = r"lon,lat,alt\n24.9,60,10\n24.91,60,10\n";
    let camera = "--eye 24.9,60,1126 --look-at 24.9,60,10 --fov 90";
    let pty = Pty::viewing(&format!("printf '{rows}' >site.csv; wirefly site.csv {camera}"));
    pty.send(&click(40, 11));
    pty.wait_for("(24.9, 60, 10)");
    pty.send(&click(51, 11));
    pty.wait_for("(24.91, 60, 10)  distance 558");
}

#[test]
fn a_plot_is_stretched_and_gets_a_numbered_box() {
    for (header, names) in [("rate decay cost", ["rate", "decay", "cost"]), ("", ["x", "y", "z"])] {
        let text = table(header, &sweep());
        assert!(fills_the_frame("--no-box", &text));
        let frame = print("", &text);
        for word in names.into_iter().chain(["0.1", "2", "20000", "60000"]) {
            assert!(words(&frame).contains(&word), "{word} in\n{frame}");
        }
        assert!(filled("--scale none", &text)[0] < 0.05);
        assert_bounds(&info("", &text), [0.0, 0.0, 20_000.0], [0.2, 3.0, 60_000.0]);
    }
    let mild = sheet(20, |u, v| [1.0 + u, 3.0 + v, 100.0 + 800.0 * hill(u, v)]);
    assert!(fills_the_frame("--no-box", table("", &mild)));
    let curve: String =
        (0..50).map(|step| format!("{} {}\n", 1000 * step, f64::from(step).sin())).collect();
    assert!(fills_the_frame("--no-box", curve));
}

#[test]
fn what_is_merely_long_or_flat_is_not_stretched() {
    let road = sheet(40, |u, v| [6000.0 * u, 8.0 * v, 0.1 * hill(u, v)]);
    let plate = sheet(40, |u, v| [300.0 * u, 200.0 * v, 1e-5 * hill(u, v)]);
    let needle =
        "v 0 0 0\nv 0.1 0 0\nv 0 0.1 0\nv 0 0 90000\nf 1 2 4\nf 2 3 4\nf 3 1 4\n".to_string();
    let around = |share: f64| (share * std::f64::consts::TAU).sin_cos();
    let mast = sheet(40, |u, v| [10.0 + 0.4 * around(u).0, 20.0 + 0.4 * around(u).1, 120.0 * v]);
    let pipe = sheet(40, |u, v| [2000.0 * v, 0.15 * around(u).0, 0.15 * around(u).1]);
    assert!(warnings("", table("", &pipe)).contains("--scale fit"));
    let inputs = [
        table("", &mast),
        table("x y z", &pipe),
        table("chainage offset level", &road),
        table("", &road),
        table("x y z", &road),
        table("V1 V2 V3", &road),
        table("", &plate),
        ply("", &sweep()),
        needle,
    ];
    for text in inputs {
        assert_eq!(print("", &text), print("--scale none", &text), "{}", &text[..40]);
    }
}

#[test]
fn scale_stretches_the_picture_and_nothing_else() {
    let front = "--view front --projection orthographic --no-box";
    assert!((proportion(&format!("{front} --scale 3,2,1"), CUBE) - 1.5).abs() < 0.03);
    assert!((proportion(&format!("{front} --scale fit"), "box 0 0 0 40 2 7") - 1.0).abs() < 0.03);
    let found = info("--scale 3,2,1 --eye 1,2,9 --look-at 1,2,0", CUBE);
    assert_bounds(&found, [-1.0; 3], [1.0; 3]);
    assert_near(&found["camera"]["eye"], [1.0, 2.0, 9.0]);
    for bad in ["1,2", "1,0,1", "big"] {
        assert_eq!(run(&format!("--scale {bad}"), CUBE).status, Some(2));
    }
}

#[test]
fn the_boxs_numbers_stand_at_their_coordinates() {
    let plot = "line 0 0 0  40 20 0; point 10 15 0";
    let frame = print("--box --projection orthographic", plot);
    let [left, right, ..] =
        extent(&dots(&print("--box --projection orthographic --style points", plot)));
    let row = frame.lines().rfind(|row| words(row).contains(&"40")).unwrap();
    let column_of = |word: &str| row[..row.find(word).unwrap()].chars().count() as i32;
    // The box's own width is what is drawn, less the ticks on its left.
    let middle = (left + 2 + right) / 2 / 2;
    assert!((column_of("20") + 1 - middle).abs() <= 1, "{frame}");
    assert!((column_of("40") + 1 - right / 2).abs() <= 1, "{frame}");
    assert!(words(&print("", plot)).is_empty());
    assert_eq!(dots(&print("--box", "point 1 2 3")).len(), 1);
    let svg =
        String::from_utf8(export("plot.svg", "", &table("a<b> decay cost", &sweep()))).unwrap();
    assert!(svg.contains(">a&lt;b&gt;<") && svg.contains(">60000<"));
}

#[test]
fn a_flight_replays_with_the_stretch_that_it_was_flown_in() {
    let files = folder(&[]);
    let text = table("rate decay cost", &sweep());
    for scale in ["", "--scale none", "--scale 9000,700,1"] {
        let flown = run_in(files.path(), &format!("{scale} --keys w<Left> --record flight"), &text)
            .printed();
        assert_eq!(run_in(files.path(), "--replay flight", &text).printed(), flown);
    }
}

#[cfg(unix)]
#[test]
fn a_streamed_plot_ends_as_the_file_would() {
    use std::io::Write;
    let text = table("rate decay cost", &sweep());
    let (early, late) = text.split_at(text.match_indices('\n').nth(100).unwrap().0 + 1);
    let pty = crate::pty::Pty::run("wirefly <pipe");
    let mut pipe = pty.open_pipe();
    pipe.write_all(early.as_bytes()).unwrap();
    pty.wait_for("stretched");
    pipe.write_all(late.as_bytes()).unwrap();
    drop(pipe);
    pty.wait_for_frame("", &text);
}
