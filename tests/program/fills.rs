//! Two-colour cells, decoded back to a picture, and when `--fill auto` chooses them.

use crate::blocks::{Blocks, CELL};
use crate::contrast;
use crate::run::*;
use crate::shapes::*;
use std::collections::BTreeSet;
use std::f64::consts::TAU;

fn in_cells(arguments: &str, input: &str) -> Blocks {
    Blocks::of(&print(&format!("{FLAT_ON} --fill cells --color truecolor {arguments}"), input))
}

/// A square of points that faces the camera, as rows of a table.
fn wall(half: f64, z: f64, side: u32, color: &str) -> String {
    let points = sheet(side, |u, v| [half * (2.0 * u - 1.0), half * (2.0 * v - 1.0), z]);
    points.iter().map(|[x, y, z]| format!("{x} {y} {z} {color}\n")).collect()
}

fn scan(rows: &str) -> String {
    format!("x y z red green blue\n{rows}")
}

fn terrain(side: u32) -> String {
    table("", &sheet(side, |u, v| [9.0 * u, 9.0 * v, 2.0 * hill(u, v)]))
}

/// An OBJ of a pillar along y, of radius 20.
fn pillar(sides: u32) -> String {
    let mut text = String::new();
    for side in 0..sides {
        let (x, z) = (TAU * (f64::from(side) + 0.5) / f64::from(sides)).sin_cos();
        text += &format!("v {0} -20 {1}\nv {0} 20 {1}\n", 20.0 * x, 20.0 * z);
    }
    for [here, next] in (0..sides).map(|side| [side, (side + 1) % sides].map(|side| 2 * side + 1)) {
        text += &format!("f {here} {next} {} {}\n", next + 1, here + 1);
    }
    text
}

#[test]
fn blocks_follow_edges_inside_cells_and_leave_the_rest_to_the_terminal() {
    let blocks = in_cells("--color-by file", &flag());
    let wrong = blocks.pixels().filter(|(at, color)| *color != flag_at(*at));
    let wrong_cells: BTreeSet<_> = wrong.map(|([x, y], _)| [x / CELL[0], y / CELL[1]]).collect();
    // Only where two edges meet is there no block of the right shape.
    let corners = [[19, 6], [40, 6], [59, 6], [19, 17], [40, 17], [59, 17]].into();
    assert!(wrong_cells.is_subset(&corners), "{wrong_cells:?}");
}

#[test]
fn detail_finer_than_a_block_is_mixed_in_linear_light() {
    // Stripes of a quarter of a cell. Half of full light is 188 in sRGB, and not 128.
    let stripe = |number: i32| {
        let left = f64::from(number) / 4.0;
        panel([left, left + 0.25, -9.0, 9.0], ["1 0 0", "0 1 0"][number.rem_euclid(2) as usize])
    };
    let blocks = in_cells("--color-by file", &(-16..16).map(stripe).collect::<String>());
    let linear = |level: u8| ((f64::from(level) / 255.0 + 0.055) / 1.055).powf(2.4);
    for channel in [0, 1] {
        let light: f64 = (320..328).map(|x| linear(blocks.at(x, 200).unwrap()[channel])).sum();
        assert!((light / 8.0 - 0.5).abs() < 0.02, "{light}");
    }
}

#[test]
fn wires_and_labels_lie_on_the_colour_of_the_surface() {
    let world =
        "color #0000ff; box 0 0 -2 40 40 1; line -9 5.3 0  9 5.3 0 yellow; label 0 -7 0 here";
    let blocks = in_cells("--color-by file", world);
    let wire = blocks.cell(40, 9);
    assert_eq!(dots(wire.contents()).len(), 2);
    assert_eq!(wire.fgcolor(), vt100::Color::Rgb(255, 255, 0));
    let label: String = (38..42).map(|column| blocks.cell(column, 15).contents()).collect();
    assert_eq!(label, "here");
    for cell in [wire, blocks.cell(40, 15)] {
        assert_eq!(cell.bgcolor(), vt100::Color::Rgb(0, 0, 255));
    }
}

#[test]
fn a_crowded_cloud_is_closed_and_hides_what_is_behind_it() {
    // The near wall's points are five pixels apart, and a sample is two.
    let cloud = scan(&(wall(20.0, 5.0, 64, "255 0 0") + &wall(20.0, -5.0, 150, "0 255 0")));
    let blocks = in_cells("", &cloud);
    let is_inside = |[x, y]: [usize; 2]| (168..472).contains(&x) && (48..336).contains(&y);
    for (at, color) in blocks.pixels().filter(|(at, _)| is_inside(*at)) {
        assert!(
            color.is_some_and(|[red, green, _]| red > 100 && green < 60),
            "{color:?} at {at:?}"
        );
    }
}

#[test]
fn a_sparse_cloud_stays_points() {
    let cloud = scan(&wall(20.0, 0.0, 7, "255 0 0"));
    let frame = print(&format!("{FLAT_ON} --fill cells --color truecolor"), cloud);
    assert!(!Blocks::of(&frame).has_a_surface());
    assert_eq!(dots(&frame).len(), 49);
}

#[test]
fn a_dark_scan_and_a_white_one_stand_out_in_any_colours() {
    let cases = [("dark", "9 8 7", contrast::BLACK), ("light", "255 255 255", contrast::WHITE)];
    for (background, color, paper) in cases {
        for depth in ["truecolor", "256"] {
            let cloud = scan(&wall(20.0, 0.0, 70, color));
            let blocks = in_cells(&format!("--background {background} --color {depth}"), &cloud);
            let shown = blocks.at(320, 192).unwrap();
            assert!(difference(shown, paper) >= 25, "{shown:?} on {background} in {depth}");
        }
    }
}

#[test]
fn light_runs_smoothly_round_a_curve_and_jumps_at_a_crease() {
    let levels = |sides: u32| {
        let blocks = in_cells("--style shaded", &pillar(sides));
        (200..440).map(|x| blocks.at(x, 200).unwrap()[1]).collect::<Vec<u8>>()
    };
    // Eight of these sides are in view, and three of the other's.
    assert!(BTreeSet::from_iter(levels(24)).len() > 16);
    let creased = levels(6);
    assert!(creased.windows(2).any(|pair| pair[0].abs_diff(pair[1]) > 15), "{creased:?}");
    assert!(BTreeSet::from_iter(&creased).len() <= 3, "{creased:?}");
}

#[test]
fn each_eye_of_a_pair_has_its_surface() {
    let frame = print("--stereo parallel --fill cells --color 256", CUBE);
    let blocks = Blocks::of(&frame);
    assert_eq!([160, 320, 480].map(|x| blocks.at(x, 192).is_some()), [true, false, true]);
}

#[test]
fn auto_chooses_cells_only_where_dots_cannot_tell_the_story() {
    let cases = [
        ("--color 256", terrain(80), true),
        ("--color 256", flag(), true),
        ("--color 256", terrain(20), false),
        ("--color 256", pillar(24), false),
        ("--color 256", CUBE.into(), false),
        ("--color 256 --style wire", flag(), false),
        ("--color 256 --glyphs braille", terrain(80), false),
        ("--color 256 --stereo anaglyph", terrain(80), false),
        ("--color 16", terrain(80), false),
    ];
    for (number, (arguments, input, has_cells)) in cases.into_iter().enumerate() {
        for keys in ["", "--keys hhhk", "--keys jjjjj---"] {
            let frame = print(&format!("{arguments} {keys}"), &input);
            assert_eq!(Blocks::of(&frame).has_a_surface(), has_cells, "case {number} {keys}");
        }
    }
    let saved = String::from_utf8(export("scan.ans", "", &terrain(80))).unwrap();
    assert!(Blocks::of(&saved).has_a_surface());
}

#[test]
fn a_fill_that_cannot_be_had_falls_back_and_says_so() {
    let cloud = terrain(80);
    let cases = [
        ("--fill cells", "--fill dots", "dots, since cells need 256 colours"),
        ("--fill pixels --color 256", "--fill cells --color 256", "cells, since no graphics"),
        ("--keys bb", "--fill dots", "dots, since"),
    ];
    for (asked, instead, warning) in cases {
        let found = run(asked, &cloud);
        assert!(found.errors.contains(warning), "{}", found.errors);
        assert_eq!(found.printed(), print(instead, &cloud));
    }
    let in_a_pipe = run("", &cloud);
    assert_eq!(in_a_pipe.errors, "");
    assert_eq!(in_a_pipe.printed(), print("--fill dots", &cloud));
}
