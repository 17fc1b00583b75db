//! `--split` and lists in `--view`.

use crate::pty::{ESC, Pty, click};
use crate::run::*;
use serde_json::json;

/// Returns a block of side 2 whose field T is `factor` times x.
fn block(factor: u32) -> String {
    format!("volume u 0 2 2 v 0 2 2 w 0 2 2 u v w \"T\" {factor}*u")
}

/// Returns the dots in a range of columns and rows of text, from its own corner.
fn dots_within(frame: &str, columns: std::ops::Range<i32>, rows: std::ops::Range<i32>) -> Dots {
    let inside = dots(frame)
        .into_iter()
        .filter(|(x, y)| columns.contains(&(x / 2)) && rows.contains(&(y / 4)));
    inside.map(|(x, y)| (x - 2 * columns.start, y - 4 * rows.start)).collect()
}

#[test]
fn each_pane_is_the_picture_of_its_input_alone() {
    let files = folder(&[("a.world", b"box 0 0 0 2 2 2"), ("b.world", b"wirebox 0 1 0 3 1 1")]);
    let printed = |arguments: &str| {
        run_in(
            files.path(),
            &format!("{arguments} --eye 3,4,8 --look-at 0,0,0 --section x=0.5"),
            "",
        )
        .printed()
    };
    let both = printed("a.world b.world --split --size 81x21");
    let names = both.lines().next().unwrap();
    assert!(names.find("a.world").unwrap() < names.find("b.world").unwrap());
    assert_eq!(dots_within(&both, 0..40, 1..21), dots(&printed("a.world --size 40x20")));
    assert_eq!(dots_within(&both, 41..81, 1..21), dots(&printed("b.world --size 40x20")));
}

#[test]
fn a_list_of_views_is_at_one_scale() {
    let frame = print("--view front,top,right,iso --size 81x42", "box 0 0 0  4 2 1");
    assert!(["front", "top", "right", "iso"].iter().all(|name| frame.contains(name)));
    let size = |columns, rows| {
        let [left, right, top, bottom] = extent(&dots_within(&frame, columns, rows));
        [right - left, bottom - top].map(f64::from)
    };
    let [front, top, right] = [size(0..40, 1..21), size(41..81, 1..21), size(0..40, 22..42)];
    let unit = front[0] / 4.0;
    for (found, sides) in [(front, [4.0, 2.0]), (top, [4.0, 1.0]), (right, [1.0, 2.0])] {
        assert!(
            (0..2).all(|axis| (found[axis] - sides[axis] * unit).abs() < 1.5),
            "{found:?}\n{frame}"
        );
    }

    // Only the last pane turns, and the printed view gives all of them again.
    let arguments = "--view front,top,right,iso --size 81x42 --keys <Left>";
    let turned = print(arguments, "box 0 0 0  4 2 1");
    assert_eq!(dots_within(&turned, 0..81, 0..21), dots_within(&frame, 0..81, 0..21));
    assert!(turned.contains("turned"));
    let view = view_of(&info(arguments, "box 0 0 0  4 2 1"));
    assert_eq!(print(&format!("{view} --size 81x42"), "box 0 0 0  4 2 1"), turned);
}

#[test]
fn panes_share_a_range_and_each_answers_a_probe() {
    let files = folder(&[("a.world", block(1).as_bytes()), ("b.world", block(5).as_bytes())]);
    let arguments = "a.world b.world --split --name low --name high --field T";
    let found = run_in(files.path(), &format!("{arguments} --probe 1,1,1 --json"), "").json();
    let answer = |pane: usize| {
        (&found["panes"][pane]["name"], &found["panes"][pane]["probes"][0]["values"]["T"])
    };
    assert_eq!(
        [answer(0), answer(1)],
        [(&json!("low"), &json!(1.0)), (&json!("high"), &json!(5.0))]
    );

    // The middle of each front is at T = 1 and T = 5 of 10, in every size of export.
    for width in [400, 3200] {
        let size = format!("--image-size {width}x{}", width * 3 / 8);
        run_in(
            files.path(),
            &format!("{arguments} --view front --colormap gray {size} -o a.png"),
            "",
        )
        .printed();
        let image = Image::of_png(&std::fs::read(files.path().join("a.png")).unwrap());
        let [low, high] =
            [1, 3].map(|quarter| f64::from(image.at(width * quarter / 4, image.height() / 2)[0]));
        assert_within(high - low, 0.4 * 0.85 * 255.0, 0.1);
    }
}

#[test]
fn a_step_applies_to_every_run() {
    let files = folder(&[]);
    for (run, factors) in [("coarse", [1, 2]), ("fine", [3, 4])] {
        std::fs::create_dir(files.path().join(run)).unwrap();
        for (step, factor) in factors.into_iter().enumerate() {
            std::fs::write(files.path().join(format!("{run}/{step}.world")), block(factor))
                .unwrap();
        }
    }
    let found = run_in(files.path(), "coarse fine --split --at 2 --probe 1,1,1 --json", "").json();
    let panes = found["panes"].as_array().unwrap().iter();
    let answers =
        Vec::from_iter(panes.map(|it| json!([it["name"], it["probes"][0]["values"]["T"]])));
    assert_eq!(answers, [json!(["coarse", 2.0]), json!(["fine", 4.0])]);
}

#[test]
fn the_reference_has_a_pane_and_leaves_the_distances_alone() {
    let files = folder(&[("guess.world", b"point 0 0 3"), ("truth.world", b"box 0 0 0 2 2 2")]);
    let found = run_in(files.path(), "guess.world --compare truth.world --split --json", "").json();
    assert_eq!(
        (&found["panes"][1]["name"], &found["compare"]["mean"]),
        (&json!("truth.world"), &json!(2.0))
    );
}

#[test]
fn a_click_in_one_pane_probes_both_and_a_small_window_says_so() {
    let pty = Pty::run("read go; wirefly a.world b.world --split --view front --field T");
    std::fs::write(pty.path("a.world"), block(1)).unwrap();
    std::fs::write(pty.path("b.world"), block(5)).unwrap();
    pty.send("\r");
    pty.wait_for("b.world");
    pty.send(&click(60, 12));
    pty.wait("two readings", |screen| screen.matches("1: T").count() == 2);
    pty.resize(26, 9);
    pty.wait_for("too small for 2 panes");
    pty.send(ESC);
}
