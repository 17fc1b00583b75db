//! `--section` and its keys.

use crate::blocks::Blocks;
#[cfg(unix)]
use crate::pty::{Pty, click};
use crate::run::*;
use crate::shapes::FLAT_ON;

const RED: [u8; 3] = [255, 0, 0];
/// Its field is linear, so that interpolation within a cell is exact.
const SOLID: &str = "volume x -20 20 2 y -10 10 2 z -10 10 2 x y z \"f\" (100+x+2*y+3*z)\n";
const TUBE: &str = "surface a 0 tau 48 z -5 5 1 12*cos(a) 12*sin(a) z red\n";
const RING: &str = "object ring; torus 0 0 0 14 5 red; rotate 90 x; end\n";

/// The colour at a place in the plane that faces [`FLAT_ON`].
fn colors(options: &str, world: &str) -> impl Fn(f64, f64) -> Option<[u8; 3]> + use<> {
    let frame = print(&format!("{FLAT_ON} --fill cells --color truecolor {options}"), world);
    let blocks = Blocks::of(&frame);
    move |x, y| blocks.at((320.0 + 8.0 * x) as usize, (192.0 - 8.0 * y) as usize)
}

#[test]
fn the_plane_clips_faces_lines_points_and_labels() {
    let row: String = (-30..=30).map(|x| format!("point {x} 0 0\n")).collect();
    for world in ["line -30 0 0 30 0 0", "face -30 0 0 30 0 0 30 9 0 -30 9 0", &row] {
        for (plane, kept) in [("x=10", [-30, 10]), ("-x=10", [10, 30]), ("x", [-30, 0])] {
            let frame = print(&format!("{FLAT_ON} --section {plane}"), world);
            let [left, right, ..] = extent(&dots(&frame));
            let expected = kept.map(|x| 80 + 2 * x);
            assert!((left - expected[0]).abs() <= 1 && (right - expected[1]).abs() <= 1, "{frame}");
        }
    }
    let labels = "label -20 0 0 \"kept\"; label 20 0 0 \"gone\"";
    let frame = print(&format!("{FLAT_ON} --section x=0"), labels);
    assert!(frame.contains("kept") && !frame.contains("gone"));
}

#[test]
fn a_slanted_plane_has_a_unit_normal() {
    // 3,4,0 is 5 long, so the plane meets the x axis at 6 * 5 / 3.
    let frame = print(&format!("{FLAT_ON} --section 3,4,0=6"), "line -30 0 0 30 0 0");
    assert!((extent(&dots(&frame))[1] - 100).abs() <= 1);
}

#[test]
fn a_solids_cut_face_shows_its_field_unlit() {
    let at = colors("--section z=4 --range 50,170 --style shaded", SOLID);
    let viridis = |share: f64| colorous::VIRIDIS.eval_continuous(share).as_array();
    for (x, y) in [(-14.5, -5.0), (5.5, 5.0), (14.5, 5.0)] {
        let share = (100.0 + x + 2.0 * y + 12.0 - 50.0) / 120.0;
        let found = at(x, y).unwrap();
        // The map loses a little of its dark end.
        let is_near = |more: u8| difference(found, viridis(share + f64::from(more) / 200.0)) < 6;
        assert!((0..14).any(is_near), "{found:?} at {x}, {y}");
    }
    let tilted = "--section z=4 --range 50,170 --style shaded --eye 0,60,60";
    assert!(difference(colors(tilted, SOLID)(0.5, -2.83).unwrap(), at(0.5, 0.0).unwrap()) < 8);
}

#[test]
fn a_closed_mesh_is_capped_in_its_colour_and_its_holes_stay_open() {
    let at = colors("--section z=0 --style shaded --color-by file", RING);
    assert_eq!([at(14.0, 0.0), at(0.0, -14.0), at(0.0, 0.0)], [Some(RED), Some(RED), None]);

    let hollow = "object a; box 0 0 0 30 30 30 red; box 0 0 0 10 10 10 red; end";
    let at = colors("--section z=0 --style shaded", hollow);
    // Pure red is lightened a little, to stand out from black.
    assert!(difference(at(10.0, 0.0).unwrap(), RED) < 25);
    assert_ne!(at(0.0, 0.0), at(10.0, 0.0), "the cavity's floor is lit");
}

#[test]
fn a_cap_without_colour_is_hatched() {
    let inside = |options: &str| {
        let frame = print(&format!("{FLAT_ON} --style hidden {options}"), "box 0 0 0 30 30 30");
        let is_inside = |(x, y): &(i32, i32)| (x - 80).abs() < 25 && (y - 48).abs() < 25;
        dots(&frame).into_iter().filter(is_inside).collect::<Dots>()
    };
    assert!(inside("").is_empty());
    let hatch = inside("--section z=0");
    let diagonal =
        |step: i32| hatch.iter().filter(|(x, y)| hatch.contains(&(x + 1, y + step))).count();
    assert!(hatch.len() > 200 && diagonal(1).max(diagonal(-1)) * 10 > hatch.len() * 9);
}

#[test]
fn an_open_mesh_shows_its_outline_and_no_cap() {
    let frame = print(&format!("{FLAT_ON} --section z=0 --style shaded"), TUBE);
    let radii: Vec<f64> = dots(&frame)
        .iter()
        .map(|(x, y)| f64::from(x - 80).hypot(f64::from(y - 48)) / 2.0)
        .collect();
    assert!(radii.len() > 100 && radii.iter().all(|radius| (radius - 12.0).abs() < 1.0), "{frame}");
}

#[test]
fn exports_have_the_cap_too() {
    let options = format!("{FLAT_ON} --section z=0 --color-by file --image-size 640x384");
    let image = Image::of_png(&export("a.png", &options, RING));
    let [red, green, _] = image.at(320 + 8 * 14, 192);
    assert!(red > 100 && green < 20);
    assert_eq!(image.at(320, 192), image.at(0, 0));
}

#[test]
fn counts_ignore_the_section_and_a_bad_plane_is_a_usage_error() {
    assert_eq!(counts(&info("--section x", CUBE)), counts(&info("", CUBE)));
    for plane in ["w", "x=", "x=nan", "0,0,0=1", "1,2=3"] {
        assert_eq!(run(&format!("--section {plane}"), CUBE).status, Some(2), "{plane}");
    }
}

#[test]
#[cfg(unix)]
fn the_keys_turn_slide_and_flip_the_plane_that_the_status_bar_spells() {
    let pty = Pty::viewing("wirefly cube.world --color never");
    // The cube is 2 wide, so a step is the round number under 2 / 32.
    for (keys, plane) in
        [("/", "x=0"), ("}}", "x=0.1"), ("\\", "-x=0.1"), ("/", "y=0"), ("/{", "z=-0.05")]
    {
        pty.send(keys);
        pty.wait_for(&format!("section {plane} "));
    }
    pty.wait_for_frame("--section z=-0.05", CUBE);
    pty.send("//");
    pty.wait_for("section off");
    pty.wait_for_frame("", CUBE);
}

#[test]
#[cfg(unix)]
fn the_status_bar_and_a_click_give_the_values_on_the_cut() {
    let pty = Pty::viewing(&format!("echo '{SOLID}' | wirefly {FLAT_ON} --section z=4"));
    pty.wait_for("72 to 152 on it");
    pty.send(&click(50, 9));
    let screen = pty.wait_for(")  f ");
    let numbers = screen.lines().last().unwrap().split([' ', ',', '(', ')']);
    let numbers: Vec<f64> = numbers.filter_map(|word| word.parse().ok()).collect();
    let [x, y, z, value] = numbers[..4] else { panic!("{screen}") };
    assert!(z == 4.0 && (100.0 + x + 2.0 * y + 3.0 * z - value).abs() < 0.3, "{screen}");
}

/// Makes a cube of side 20 into a slab of 40 by 20 by 10, whose long side dips by 30°.
const TURNED_AND_SCALED: &str = "scale 2 1 0.5; rotate 30 y";

#[test]
fn the_cap_of_a_turned_and_unevenly_scaled_mesh_lies_in_the_plane() {
    let world = format!("object a; box 0 0 0 20 20 20 red; {TURNED_AND_SCALED}; end");
    let at = colors("--section z=0 --style shaded --color-by file", &world);
    // The plane leaves the slab through its wide faces, at x = ±5 / sin 30°.
    assert_eq!([at(-9.0, 8.0), at(9.0, -8.0)], [Some(RED); 2]);
    assert_eq!(at(-11.5, 0.0), None);
}

#[test]
#[cfg(unix)]
fn the_cut_face_of_a_turned_and_unevenly_scaled_solid_lies_in_the_plane() {
    // The field is each node's z in the world, plus 100.
    let field = "(100+0.5*w*cos(pi/6)-2*u*sin(pi/6)+3)";
    let solid = format!("volume u -10 10 2 v -10 10 2 w -10 10 2 u v w \"f\" {field}");
    let world = format!("object a; {solid}; {TURNED_AND_SCALED}; translate 5 0 3; end");
    let pty = Pty::viewing(&format!("echo '{world}' | wirefly {FLAT_ON} --section z=1"));
    pty.wait_for("  101 on it");
}

#[test]
#[cfg(unix)]
fn a_comparison_shows_the_distance_on_the_cut() {
    // The reference is the plane x = −30, so the distance is 30 + x, however the axes are stretched.
    let wall = "echo 'face -30 -99 -99 -30 99 -99 -30 0 99' >wall.world";
    for world in [SOLID, "box 0 0 0 40 20 20\n"] {
        let view = "--compare wall.world --section x=5 --scale 2,1,1";
        Pty::viewing(&format!("{wall}; echo '{world}' >a.world; wirefly a.world {view}"))
            .wait_for("  35 on it");
    }
}

#[test]
fn the_colour_range_has_room_for_the_distances_inside_a_solid() {
    // The skin lies on the reference, and the middle of the solid is 10 from it.
    let files = folder(&[("box.world", b"box 0 0 0 40 20 20")]);
    let frame =
        run_in(files.path(), &format!("{FLAT_ON} --compare box.world --section z=0"), SOLID)
            .printed();
    assert_eq!(frame.lines().last().unwrap().split_whitespace().last(), Some("10"), "{frame}");
}

#[test]
fn cut_cells_show_their_edges_without_hatching() {
    let frame =
        |options: &str, world: &str| print(&format!("{FLAT_ON} --style hidden {options}"), world);
    let cells = "volume x -20 20 2 y -10 10 2 z -10 10 1 x y z \"f\" 1";
    assert_eq!(frame("--section z=0", cells), frame("", cells));
}
