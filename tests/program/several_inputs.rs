//! A scan beside marks, and beside its other tiles.

use crate::run::*;
use crate::shapes::{hill, sheet, table};

const MARKS: &str = "sphere 637050 5400050 118 1; point 637020 5400030 110";

fn scan() -> String {
    let place = |u: f64, v: f64| {
        [637_000.0 + 100.0 * u, 5_400_000.0 + 100.0 * v, 100.0 + 20.0 * u * v + hill(u, v) / 100.0]
    };
    table("x y z\n", &sheet(90, place))
}

#[test]
fn a_scan_keeps_its_view_and_colours_beside_marks() {
    let far = format!("{MARKS}; point 0 0 0");
    let files = folder(&[
        ("scan.xyz", scan().as_bytes()),
        ("marks.world", MARKS.as_bytes()),
        ("far.world", far.as_bytes()),
    ]);
    let run = |arguments: &str| run_in(files.path(), &format!("{arguments} --color truecolor"), "");
    let alone = run("scan.xyz").printed();
    let eye = |inputs: &str| vector(&run(&format!("{inputs} --json")).json()["camera"]["eye"]);
    for inputs in ["scan.xyz marks.world", "marks.world scan.xyz"] {
        let (own, expected) = (eye(inputs), eye("scan.xyz"));
        assert!(
            (0..3).all(|axis| (own[axis] - expected[axis]).abs() < 30.0),
            "{own:?} {expected:?}"
        );
        let frame = run(inputs).printed();
        assert_eq!(frame.lines().last(), alone.lines().last());
        assert!(frame.contains("scan.xyz") && frame.contains("marks.world"), "{frame}");
        assert!(frame.contains("255;127;14"), "the marks have no colour of their own");
    }
    assert!((eye("scan.xyz far.world")[0] - 637_000.0).abs() < 500.0);
}

#[test]
fn a_folder_of_tiles_says_how_to_see_them_as_one_scan() {
    let tile = |offset: f64| crate::lidar::tile(offset);
    let files =
        folder(&[("t/a.las", &tile(0.0)), ("t/b.las", &tile(10.0)), ("again.las", &tile(0.0))]);
    let warnings = run_in(files.path(), "t --json", "").json()["warnings"].to_string();
    assert!(warnings.contains("name them: FOLDER/*.las"), "{warnings}");
    let names_them = |inputs: &str| {
        run_in(files.path(), &format!("{inputs} --color truecolor"), "").printed().contains("a.las")
    };
    assert!(!names_them("t/a.las t/b.las"));
    assert!(names_them("t/a.las again.las"));
}
