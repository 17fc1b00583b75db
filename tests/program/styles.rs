//! Styles, glyphs, colours and labels.

use crate::contrast::{self, BLACK, WHITE};
use crate::run::*;
use std::collections::BTreeSet;
use vt100::Color;

const FRONT: &str = "--eye 0.01,0.01,10 --look-at 0.01,0.01,0";
const WALL: &str = "face -30 -30 0  30 -30 0  30 30 0  -30 30 0\n";
const DENSE_BALL: &str = "surface u 0 2*pi 120 v 0 pi 60 sin(v)*cos(u) cos(v) sin(v)*sin(u)\n";

/// The sizes of the groups of dots that touch.
fn clumps(mut dots: Dots) -> Vec<usize> {
    std::iter::from_fn(|| {
        let (mut waiting, mut size) = (vec![dots.pop_first()?], 0);
        while let Some((x, y)) = waiting.pop() {
            size += 1;
            waiting.extend(
                (0..9).filter_map(|place| dots.take(&(x + place % 3 - 1, y + place / 3 - 1))),
            );
        }
        Some(size)
    })
    .collect()
}

#[test]
fn a_cube_from_a_corner_has_nine_edges() {
    let view = "--eye 5,4,6 --look-at 0,0,0";
    let nine = "loop 1 1 1  1 1 -1  -1 1 -1  -1 1 1; loop 1 1 1  1 -1 1  -1 -1 1  -1 1 1; loop 1 1 1  1 1 -1  1 -1 -1  1 -1 1";
    let expected = dots(&print(view, nine));
    for style in ["auto", "hidden", "outline"] {
        assert_eq!(dots(&print(&format!("{view} --style {style}"), CUBE)), expected, "{style}");
    }
    // Its corners again, as triangles wound any way: the outline has no diagonals.
    let corners: String = (0..8)
        .map(|bits| format!("v {} {} {}\n", (bits & 1) * 2 - 1, (bits & 2) - 1, (bits & 4) / 2 - 1))
        .collect();
    let faces = [
        "1 2 4", "1 3 4", "5 6 8", "8 7 5", "1 2 6", "1 6 5", "3 4 8", "3 7 8", "1 3 7", "7 5 1",
        "2 4 8", "2 6 8",
    ];
    assert_eq!(
        dots(&print(&format!("{view} --style outline"), corners + "f " + &faces.join("\nf "))),
        expected
    );
    assert_eq!(dots(&print(&format!("{view} --style points"), CUBE)).len(), 8);
    assert!(dots(&print(&format!("{view} --style wire"), CUBE)).len() > expected.len() + 50);
}

#[test]
fn faces_hide_what_is_behind_them_and_not_what_is_on_them() {
    let things =
        |z: f64| format!("line -2 1 {z} 2 2 {z}; point 1 -1 {z}; label 0 -2 {z} \"sign\"\n");
    assert_eq!(print(FRONT, WALL.to_string() + &things(-0.001)).trim(), "");
    assert_eq!(print(FRONT, WALL.to_string() + &things(0.0)), print(FRONT, things(0.0)));
    assert_eq!(
        print(&format!("{FRONT} --style wire"), WALL.to_string() + &things(-1.0)),
        print(FRONT, things(-1.0))
    );
}

#[test]
fn from_inside_a_room_its_edges_are_whole_and_the_outside_is_hidden() {
    let view = "--eye 0.3,0.2,0.5 --look-at -1,-0.7,-1 --fov 100";
    assert_eq!(
        print(view, format!("{CUBE}line -3 -9 -3 -3 9 -3; sphere -4 0 -2 1")),
        print(&format!("{view} --style wire"), CUBE)
    );
}

#[test]
fn a_concave_face_keeps_its_notch_and_has_no_diagonals() {
    let outline = "3 3 0  1 3 0  1 -1 0  -1 -1 0  -1 3 0  -3 3 0  -3 -3 0  0 -3 0  3 -3 0";
    let in_the_notch = "point 0 2 -1";
    assert_eq!(
        print(FRONT, format!("face {outline}; {in_the_notch}; point 2 2 -1; point 0 -2 -1")),
        print(FRONT, format!("loop {outline}; {in_the_notch}"))
    );
}

#[test]
fn a_dense_ball_has_one_thin_unbroken_outline() {
    let outline = dots(&print("--style outline", DENSE_BALL));
    assert_eq!(clumps(outline.clone()).len(), 1);
    let neighbours = |(x, y): (i32, i32)| {
        (0..9).filter(|place| outline.contains(&(x + place % 3 - 1, y + place / 3 - 1))).count() - 1
    };
    assert!(outline.iter().all(|dot| neighbours(*dot) == 2));
}

#[test]
fn auto_shades_a_dense_mesh_and_reveals_its_edges_up_close() {
    assert_eq!(print("", DENSE_BALL), print("--style shaded", DENSE_BALL));
    assert!(
        dots(&print("", DENSE_BALL)).len() * 2 < dots(&print("--style wire", DENSE_BALL)).len()
    );
    let close = "--eye 0.1,0.1,1.3 --look-at 0,0,0";
    assert_eq!(print(close, DENSE_BALL), print(&format!("{close} --style hidden"), DENSE_BALL));
}

#[test]
fn near_points_of_a_dense_cloud_hide_far_ones_and_leave_gaps() {
    // F is 48, so a dot is one unit wide at z = 0 and two at z = -48.
    let view = "--size 80x24 --eye 0,0,48 --look-at 0,0,0 --fov 90";
    let sheet = |half: i32, spacing: f64, z: i32, color: &str| {
        let places = || (-half..half).map(|step| (f64::from(step) + 0.5) * spacing);
        let points = places().flat_map(|x| places().map(move |y| (x, y)));
        points.map(|(x, y)| format!("point {x} {y} {z} {color}\n")).collect::<String>()
    };
    // Red is in every third dot and a cell is two wide, so some cells hold only blue, which is in
    // every dot. The red sheet overlaps the blue on all sides.
    let cloud = sheet(13, 3.0, 0, "red") + &sheet(32, 2.0, -48, "blue");
    let colors = |style: &str| {
        stated_colors(|options| run(&format!("{view} {options} --style {style}"), &cloud))
    };
    assert_eq!(colors("points"), BTreeSet::from([[255, 0, 0], [0, 0, 255]]));
    assert_eq!(colors("auto"), BTreeSet::from([[255, 0, 0]]));

    let lit = |style: &str| dots(&print(&format!("{view} --style {style}"), &cloud)).len();
    assert!(lit("auto") * 3 < lit("points") * 2, "{} of {}", lit("auto"), lit("points"));
}

#[test]
fn ascii_follows_the_direction_of_the_line() {
    for (line, glyph) in [
        ("-9 0.2 0 9 0.2 0", '-'),
        ("0.1 -9 0 0.1 9 0", '|'),
        ("-4 -8 0 4 8 0", '/'),
        ("-4 8 0 4 -8 0", '\\'),
        ("-8 -8 0 8 8 0", '/'),
    ] {
        let frame = print(&format!("{FRONT} --glyphs ascii"), format!("line {line}"));
        assert!(frame.matches(glyph).count() >= 22, "{frame}");
    }
    for style in ["wire", "hidden", "outline", "shaded", "points"] {
        let frame = |glyphs: &str| {
            print(
                &format!("--style {style} --glyphs {glyphs}"),
                format!("{DENSE_BALL}label 0 1.2 0 \"é漢\""),
            )
        };
        assert!(frame("ascii").is_ascii() && frame("ascii").split_whitespace().count() > 10);
        assert!(
            frame("blocks").contains(|glyph| ('▀'..='▟').contains(&glyph))
                && dots(&frame("blocks")).is_empty()
        );
    }
}

#[test]
fn a_cell_takes_the_nearest_colour_in_each_depth_of_colour() {
    let world = "point 0.03 0.03 0 #00f; point 0.03 0.03 1 #ff0000; point 0.03 0.03 -1 lime";
    for (depth, expected) in [
        ("truecolor", Color::Rgb(255, 0, 0)),
        ("256", Color::Idx(196)),
        ("16", Color::Idx(9)),
        ("never", Color::Default),
    ] {
        let cells =
            colored_cells(&print(&format!("{FRONT} --color {depth} --color-by file"), world));
        assert_eq!(cells.iter().map(|(_, color)| *color).collect::<Vec<_>>(), [expected]);
    }
}

#[test]
fn every_colouring_stands_out_from_the_background() {
    // Ten objects, to use every colour of `--color-by object`. Shaded balls have bright outlines
    // and faded stipple, and the second row is farther off, which fades it more.
    let stated =
        ["white", "yellow", "cyan", "lime", "pink", "black", "navy", "blue", "maroon", "#030"];
    let mut world = String::new();
    for (color, x) in stated.iter().zip((0..).step_by(3)) {
        world +=
            &format!("object at{x}; color {color}; sphere {x} 0 0 1; sphere {x} 4 -9 1; end\n");
    }
    for (background, paper) in [("dark", BLACK), ("light", WHITE)] {
        for depth in ["truecolor", "256", "16"] {
            for coloring in ["auto", "depth", "height", "object"] {
                let options = format!(
                    "--fill dots --background {background} --color {depth} --color-by {coloring}"
                );
                let frame =
                    print(&format!("--size 160x48 --view front --style shaded {options}"), &world);
                let shown: BTreeSet<_> = colored_cells(&frame)
                    .into_iter()
                    .filter_map(|(_, color)| contrast::xterm_rgb(color))
                    .collect();
                assert!(shown.len() > 1, "{options}");
                for rgb in shown {
                    let ratio = contrast::ratio(rgb, paper);
                    assert!(ratio >= contrast::LEAST_RATIO, "{rgb:?} has {ratio:.2}: {options}");
                }
            }
        }
    }
    let legend = print("--color truecolor --color-by height", "line 0 120 0  9 345 9");
    let text: String = colored_cells(&legend).into_iter().map(|(glyph, _)| glyph).collect();
    assert!(text.ends_with(&format!("120{}345", "█".repeat(12))));
}

#[test]
fn labels_keep_apart_stay_text_and_count_wide_characters() {
    let frame = print(FRONT, "label 0 0 0 \"behind\"; label 0 0 1 \"漢字 \\\"a;b\\\" # \x1b[2J\"");
    let line = frame.lines().find(|line| !line.trim().is_empty()).unwrap();
    assert_eq!((frame.trim(), line.chars().count()), ("漢字 \"a;b\" # ?[2J", 78));
}

#[test]
fn the_axis_marker_and_the_grid_are_added_on_request() {
    assert!(["x", "y", "z"].iter().all(|name| print("--axes", CUBE).contains(name)));
    let (plain, gridded) = (dots(&print("", CUBE)), dots(&print("--grid", CUBE)));
    assert!(gridded.is_superset(&plain) && gridded.len() > plain.len() + 100);
}

#[test]
fn the_first_picture_leaves_out_only_the_diagonals_of_flat_polygons() {
    let square = "v -9 -9 0\nv 9 -9 0\nv 9 9 0\nv -9 9 0\nv 0 0 0\nv 9 9 5\n";
    let frame = |style: &str, faces: &str| {
        print(&format!("{} --style {style}", crate::shapes::FLAT_ON), format!("{square}{faces}"))
    };
    let halves = "f 1 2 3\nf 1 3 4\n";
    assert_eq!(frame("auto", halves), frame("wire", "f 1 2 3 4\n"));
    assert_ne!(frame("auto", halves), frame("wire", halves));
    for kept in ["f 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n", "f 1 2 4\nf 2 6 4\n"] {
        assert_eq!(frame("auto", kept), frame("hidden", kept));
    }
}
