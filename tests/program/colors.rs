//! Which colour goes where: stated colours, heights and objects.

use crate::run::*;
use std::collections::BTreeSet;

/// The same point many times, at (x, x, x).
fn rows(count: usize, x: u32, color: &str) -> String {
    format!("{x} {x} {x} {color}\n").repeat(count)
}

#[test]
fn a_files_colour_range_does_not_depend_on_the_order_of_its_rows() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 300\nproperty float x\nproperty float y\n\
        property float z\nproperty ushort red\nproperty ushort green\nproperty ushort blue\nend_header\n";
    // 200 of 65,535 is 1 of 255, and 50,000 is 195.
    let words = [rows(250, 0, "200 0 0"), rows(50, 1, "50000 0 0")];
    let bytes = [rows(250, 0, "1 0 0"), rows(50, 1, "195 0 0")];
    let as_obj = |rows: &String| rows.lines().map(|row| format!("v {row}\n")).collect();
    let cases = [
        ("x y z red green blue\n", words.clone()),
        ("", words.clone()),
        (ply, words),
        ("x y z r g b\n", bytes.clone()),
        ("COFF 300 0 0\n", bytes.clone()),
        ("", bytes.each_ref().map(as_obj)),
    ];
    for (header, [dark, bright]) in cases {
        for text in [format!("{header}{dark}{bright}"), format!("{header}{bright}{dark}")] {
            let colors = stated_colors(|options| run(options, &text));
            assert_eq!(colors, BTreeSet::from([[1, 0, 0], [195, 0, 0]]), "{text:.60}");
        }
    }
}

#[test]
fn each_file_has_its_own_colour_range() {
    let files = folder(&[
        ("bytes.xyz", b"0 0 0 200 0 0\n"),
        ("words.xyz", b"1 1 1 0 65535 0\n"),
        ("both.world", b"model bytes.xyz; model words.xyz"),
    ]);
    for names in ["bytes.xyz words.xyz", "both.world"] {
        let colors =
            stated_colors(|options| run_in(files.path(), &format!("{names} {options}"), ""));
        assert_eq!(colors, BTreeSet::from([[200, 0, 0], [0, 255, 0]]), "{names}");
    }
}

#[test]
fn deleting_or_replacing_an_object_leaves_the_others_their_colours() {
    let object = |name: &str, x: i32| format!("object {name}; label {x} 0 0 {name}; end\n");
    let world = object("a", -2) + &object("b", -1) + &object("c", 1) + &object("d", 2);
    let colors = |world: &str| {
        colored_cells(&print(
            "--eye 0,0,9 --look-at 0,0,0 --color truecolor --color-by object",
            world,
        ))
    };
    let before = colors(&world);
    assert!((1..4).all(|place| before[..place].iter().all(|other| other.1 != before[place].1)));
    assert_eq!(colors(&format!("{world}delete a")), before[1..]);
    assert_eq!(colors(&format!("{world}delete a; delete b; {}", object("c", 1))), before[2..]);
}

#[track_caller]
fn assert_color_near(found: [u8; 3], expected: [f64; 3], tolerance: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (f64::from(*a) - b).abs() <= tolerance);
    assert!(is_near, "{found:?} is not {expected:?}");
}

/// The colour for a share of the height, on a dark background: the upper 72% of viridis.
fn height_color(share: f64) -> [f64; 3] {
    colorous::VIRIDIS.eval_continuous(0.28 + 0.72 * share).into_array().map(f64::from)
}

/// The ramp has sixteen colours, and a channel changes by up to this much in half a step.
const RAMP_TOLERANCE: f64 = 17.0;
/// From the origin along −z, with F = 48 dots at 80x24.
const AHEAD: &str = "--eye 0,0,0 --look-at 0,0,-1 --fov 90 --color truecolor";

#[test]
fn a_face_that_the_near_plane_cuts_keeps_its_colours() {
    // A floor at y = −1 that runs from red, 2 behind the eye, to blue, 8 ahead of it.
    let floor =
        "v -50 -1 2 1 0 0\nv 50 -1 2 1 0 0\nv 50 -1 -8 0 0 1\nv -50 -1 -8 0 0 1\nf 1 2 3 4\n";
    let frame = print(&format!("{AHEAD} --color-by file --style shaded --fill dots"), floor);
    for row in [15, 18, 23] {
        // A cell has the colour of its nearest dot, which is its lowest.
        let ahead = 48.0 / (f64::from(4 * row) + 3.5 - 48.0);
        let blue = 255.0 * (ahead + 2.0) / 10.0;
        assert_color_near(color_at(&frame, 40, row), [255.0 - blue, 0.0, blue], 2.0);
    }
}

#[test]
fn a_clipped_line_shows_the_heights_that_are_in_view() {
    // The frame spans y = ±1 here, which is the lowest quarter of the line.
    let line = "line 0.01 -1 -1  0.01 7 -1";
    let frame = print(&format!("{AHEAD} --color-by height"), line);
    let image = Image::of_png(&export(
        "a.png",
        &format!("{AHEAD} --color-by height --image-size 1000x1000"),
        line,
    ));
    for row in [0, 11, 20] {
        let share = (1.0 - (f64::from(row) + 0.5) / 24.0) / 4.0;
        assert_color_near(color_at(&frame, 40, row), height_color(share), RAMP_TOLERANCE);
        let y = (usize::from(row) * 1000 + 500) / 24;
        assert_color_near(image.at(505, y), height_color(share), RAMP_TOLERANCE);
    }
}

#[test]
fn a_line_runs_from_the_colour_of_one_end_to_the_others() {
    let obj = "v -1 0.01 -1 1 0 0\nv 1 0.01 -1 0 1 0\nl 1 2\n";
    let table = "x y z r g b\n-1 0.01 -1 255 0 0\n1 0.01 -1 0 255 0\n";
    for (input, options) in [(obj, ""), (table, "--connect --up y")] {
        let options = format!("{AHEAD} --color-by file {options}");
        let frame = print(&options, input);
        let image =
            Image::of_png(&export("a.png", &format!("{options} --image-size 1000x1000"), input));
        for column in [17, 40, 62] {
            // The line spans columns 16 to 64.
            let share = (f64::from(column) + 0.5 - 16.0) / 48.0;
            let expected = [255.0 * (1.0 - share), 255.0 * share, 0.0];
            assert_color_near(color_at(&frame, column, 11), expected, 3.0);
            // The line is a hair under two pixels wide, so it is a little dimmed.
            assert_color_near(image.at((share * 1000.0) as usize, 495), expected, 25.0);
        }
    }
}

#[test]
fn vertices_take_the_colours_of_their_faces() {
    let boxes = "box 0 0 0 1 1 1 red; box 2 0 0 1 1 1 blue; box 4 0 0 1 1 1";
    let frame = print(
        "--style points --color-by file --color truecolor --view front --projection orthographic",
        boxes,
    );
    let top_row: Vec<_> =
        colored_cells(&frame).into_iter().take(6).map(|(_, color)| color).collect();
    let [red, blue] = [vt100::Color::Rgb(255, 0, 0), vt100::Color::Rgb(0, 0, 255)];
    assert_eq!(top_row, [red, red, blue, blue, vt100::Color::Default, vt100::Color::Default]);
}

#[test]
fn cells_and_images_have_the_same_labels_and_legend() {
    let world =
        "line 0 120 0  90 345 90; label 40 200 0 near; label 40 200 -1 behind; label 0 340 0 top";
    let options = "--view front --color-by height --color truecolor";
    let frame = print(options, world);
    let svg = String::from_utf8(export("a.svg", options, world)).unwrap();
    let in_cells: String = colored_cells(&frame).into_iter().map(|(glyph, _)| glyph).collect();
    for (word, is_shown) in
        [("near", true), ("behind", false), ("top", true), ("120", true), ("345", true)]
    {
        assert_eq!(
            [in_cells.contains(word), svg.contains(&format!(">{word}<"))],
            [is_shown; 2],
            "{word}"
        );
    }
    let swatches = colored_cells(&print(&format!("{options} --background light"), world));
    let swatches =
        swatches.iter().filter(|(glyph, _)| glyph == "█").map(|(_, color)| match color {
            vt100::Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
            other => panic!("{other:?}"),
        });
    let mut in_svg = svg
        .lines()
        .filter(|line| line.contains("butt"))
        .map(|line| line.split('"').nth(1).unwrap());
    // A figure's bar has finer steps, of the same colours.

    assert!(swatches.clone().count() > 5);
    assert!(swatches.take(5).all(|swatch| in_svg.any(|color| color == swatch)));
}
