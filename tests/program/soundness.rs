//! `--check`, and the key that marks faults.

use crate::models::models;
use crate::run::*;
use serde_json::{Value, json};

/// A corner of a box with sides 2, 3 and 6. Its slanted face has half the root of 18² + 12² + 6².
const CORNERS: &str = "v 0 0 0\nv 2 0 0\nv 0 3 0\nv 0 0 6\n";
const THREE_FACES: &str = "f 1 3 2\nf 1 2 4\nf 1 4 3\n";
const COUNTS: [&str; 6] = [
    "shells",
    "holes",
    "open_edges",
    "non_manifold_edges",
    "flipped_edges",
    "degenerate_triangles",
];

fn check(result: Run) -> (Option<i32>, Value) {
    let printed: Value = serde_json::from_str(&result.out).expect(&result.errors);
    (result.status, printed["check"].clone())
}

fn check_corner(more: &str) -> (Option<i32>, Value) {
    check(run("--check --json", format!("{CORNERS}{THREE_FACES}{more}")))
}

fn is_near(found: &Value, expected: f64) -> bool {
    found.as_f64().is_some_and(|found| (found - expected).abs() <= 1e-5 * expected)
}

#[test]
fn each_kind_of_fault_is_counted_and_sets_the_status() {
    let cases = [
        ("f 2 3 4", 0, [1, 0, 0, 0, 0, 0]),
        ("", 3, [1, 1, 3, 0, 0, 0]),
        ("f 4 3 2", 3, [1, 0, 0, 0, 3, 0]),
        ("f 2 3 4\nv 5 5 -5\nf 1 2 5", 3, [1, 1, 2, 1, 0, 0]),
        ("f 2 3 4\nv 1 0 0\nf 1 5 2\nf 1 1 2", 0, [1, 0, 0, 0, 0, 2]),
        // The same positions again, in another object.
        ("o lid\nv 2 0 0\nv 0 3 0\nv 0 0 6\nf 5 6 7", 0, [1, 0, 0, 0, 0, 0]),
        ("v 9 0 0\nv 9 1 0\nv 9 0 1\nf 5 6 7", 3, [2, 2, 6, 0, 0, 0]),
    ];
    for (more, status, expected) in cases {
        let (found_status, found) = check_corner(more);
        assert_eq!(
            COUNTS.map(|key| found[key].clone()),
            expected.map(|count| json!(count)),
            "{more}"
        );
        assert_eq!(
            (found_status, found["volume"].is_null()),
            (Some(status), status == 3),
            "{more}"
        );
    }
}

#[test]
fn area_and_volume_are_those_of_the_formulas_even_on_a_map() {
    let area = 3.0 + 6.0 + 9.0 + 504f64.sqrt() / 2.0;
    let on_a_map = "v 5e5 4e6 0\nv 500002 4e6 0\nv 5e5 4000003 0\nv 5e5 4e6 6\n";
    for corners in [CORNERS, on_a_map] {
        let (_, found) = check(run("--check --json", format!("{corners}{THREE_FACES}f 2 3 4")));
        assert!(is_near(&found["area"], area) && is_near(&found["volume"], 6.0), "{found}");
    }
    let mirrored = "object a; box 0 0 0 1 2 3; scale -2 1 1; end; box 9 0 0 1 1 1";
    let (_, found) = check(run("--check --json --scale 1,5,1 --section x", mirrored));
    assert!(is_near(&found["volume"], 13.0) && found["shells"] == 2, "{found}");
}

#[test]
fn the_report_says_where_a_hole_is() {
    let report = run("--check", format!("{CORNERS}{THREE_FACES}")).out;
    assert!(report.contains("hole at (1, 1.5, 3), 6 across"), "{report}");
}

#[test]
fn every_solid_of_a_world_is_watertight() {
    let solids = "sphere 0 0 0 1; torus 9 0 0 2 1; cylinder 0 5 0 1 7 2 1; cone 0 -5 0 1 -7 2 1";
    for solid in solids.split(';').chain([CUBE]) {
        let report = print("--check", solid);
        assert!(
            report.contains("watertight: no faults") && !report.contains("inside out"),
            "{solid}"
        );
    }
}

#[test]
fn a_tiny_hole_on_the_far_side_is_marked() {
    // A flat grid with one square missing, behind a wall that is closed.
    const SIDE: usize = 100;
    let mut obj = String::new();
    for vertex in 0..SIDE * SIDE {
        obj += &format!("v {} {} 0\n", vertex % SIDE, vertex / SIDE);
    }
    for corner in (0..SIDE * (SIDE - 1)).filter(|it| it % SIDE < SIDE - 1 && *it != 50 * SIDE + 50)
    {
        obj += &format!(
            "f {} {} {} {}\n",
            corner + 1,
            corner + 2,
            corner + SIDE + 2,
            corner + SIDE + 1
        );
    }
    let files = folder(&[("grid.obj", obj.as_bytes()), ("wall.world", b"box 50 50 9 200 200 1")]);
    let frame = |keys| {
        run_in(files.path(), &format!("grid.obj wall.world --view front {keys}"), "").printed()
    };
    assert!(!frame("").contains("hole"));
    assert!(frame("--keys !").contains("hole"), "{}", frame("--keys !"));
}

#[test]
#[cfg(unix)]
fn the_key_says_how_many_faults_there_are() {
    let pty = crate::pty::Pty::viewing(&format!("echo '{CORNERS}{THREE_FACES}' | wirefly"));
    pty.send("!");
    pty.wait_for(" 1 hole ");
    pty.send("!");
    pty.wait("the marks to go", |screen| !screen.contains("hole"));
}

#[test]
#[ignore = "needs the public models"]
fn the_public_meshes_have_the_faults_that_trimesh_found() {
    /// The area of a bent quadrilateral depends on which diagonal splits it.
    const AREA_TOLERANCE: f64 = 2e-4;
    let mut disagreements = Vec::new();
    for row in include_str!("soundness.tsv").lines().filter(|row| !row.starts_with('#')) {
        let columns: Vec<&str> = row.split('\t').collect();
        let (_, found) = check(run_in(&models(), &format!("--check --json {}", columns[0]), ""));
        let mut counts = COUNTS[1..].iter().zip(&columns[1..]);
        let has_volume = match columns[7].parse() {
            Ok(volume) => is_near(&found["volume"], volume),
            Err(_) => found["volume"].is_null(),
        };
        let agrees = counts.all(|(key, count)| found[key].as_u64() == count.parse().ok())
            && (found["area"].as_f64().unwrap() / columns[6].parse::<f64>().unwrap() - 1.0).abs()
                < AREA_TOLERANCE
            && has_volume;
        disagreements.extend((!agrees).then(|| format!("{row}\n{found}")));
    }
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));
}
