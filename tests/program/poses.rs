//! Cameras. In each format one camera stands at (1, 2, 3), looks along +x, and has +z above it.
//! Its matrix is worked out by hand: the columns are its right (−y), its down (−z) and its forward.

use crate::pty::{ESC, Pty, click};
use crate::result_samples::{floats, npy, zip};
use crate::run::*;
use serde_json::{Value, json};

const MATRIX: [f32; 12] = [0.0, 0.0, 1.0, 1.0, -1.0, 0.0, 0.0, 2.0, 0.0, -1.0, 0.0, 3.0];
const KITTI: &str = "0 0 1 1 -1 0 0 2 0 -1 0 3\n";

#[track_caller]
fn assert_faces_x_with_z_up(found: &Value, format: &str) {
    assert_eq!((&found["format"], &found["cameras"]), (&json!(format), &json!(1)), "{found}");
    assert_bounds(found, [1.0, 2.0, 3.0], [1.0, 2.0, 3.0]);
    let [min, max] = ["min", "max"].map(|end| vector(&found["shown"]["bounds"][end]));
    let depth = max[0] - 1.0;
    assert!(depth > 0.0 && (min[0] - 1.0).abs() < depth / 100.0, "{min:?} {max:?}");
    assert!(((2.0 - min[1]) - (max[1] - 2.0)).abs() < depth / 100.0);
    // The peak over the picture's top reaches further than its bottom.
    assert!(max[2] - 3.0 > 1.5 * (3.0 - min[2]), "{min:?} {max:?}");
    assert!(vector(&found["camera"]["up"])[2] > 0.5);
}

#[test]
fn every_convention_gives_the_same_camera() {
    let euroc = "#timestamp, p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []\n\
        1403636580838555648,1,2,3,0,0.707107,0,0.707107\n";
    let nerf = json!({"camera_angle_x": 0.7, "frames": [{"transform_matrix": [[0, 0, -1, 1], [-1, 0, 0, 2], [0, 1, 0, 3], [0, 0, 0, 1]]}]});
    let square = [&MATRIX[..], &[0.0, 0.0, 0.0, 1.0]].concat();
    let array = npy("'<f4'", false, "1, 4, 4", &floats(&square));
    let by_columns = Vec::from_iter((0..12).map(|place| MATRIX[place % 3 * 4 + place / 3]));
    for (format, file) in [
        ("poses", KITTI.into()),
        ("tum", "# time tx ty tz qx qy qz qw\n5.5 1 2 3 -0.5 0.5 -0.5 0.5\n".into()),
        ("tum", "t,x,y,z,qw,qx,qy,qz\n5.5,1,2,3,0.5,-0.5,0.5,-0.5\n".into()),
        ("euroc", euroc.into()),
        ("nerf", nerf.to_string().into()),
        ("npy", npy("'<f4'", false, "1, 3, 4", &floats(&MATRIX))),
        ("npy", npy("'<f4'", true, "1, 3, 4", &floats(&by_columns))),
        ("npz", zip(&[("poses.npy", &array)], zip::CompressionMethod::Stored)),
        ("npy", array),
    ] {
        assert_faces_x_with_z_up(&info("", &file), format);
    }
}

#[test]
fn colmaps_poses_take_the_world_to_the_camera() {
    // The rotation is the inverse of the others', and the translation is minus that times (1, 2, 3).
    let model = folder(&[
        ("cameras.txt", b"# A lens\n7 PINHOLE 640 480 500 500 320 240\n"),
        ("images.txt", b"# An image\n4 0.5 0.5 -0.5 0.5 2 3 -1 7 a b.jpg\n\n"),
        ("points3D.txt", b"1 9 2 3 255 0 0 0.25 4 0 4 1\n"),
    ]);
    for path in [".", "images.txt"] {
        let found = run_in(model.path(), &format!("{path} --json --only cameras"), "").json();
        assert_faces_x_with_z_up(&found, "colmap");
    }
    let found = run_in(model.path(), ". --json", "").json();
    assert_eq!([field_range(&found, "error"), field_range(&found, "views")], [[0.25; 2], [2.0; 2]]);
    assert!(found["steps"].is_null());

    std::fs::write(model.path().join("images.txt"), "\n4 0.5 0.5 x\n").unwrap();
    run_in(model.path(), ".", "").refused(&["images.txt:2", "`x`"]);
}

#[test]
fn a_reconstruction_is_framed_on_its_core_and_its_cameras() {
    let point = |number: u32| {
        // One in twenty trails off to a thousand.
        let far = if number.is_multiple_of(20) { number } else { 0 };
        format!("{number} {} {} {} 9 9 9 1\n", 9 + number % 3 + far, number % 7, number % 5)
    };
    let points: String = (0..1000).map(point).collect();
    let image = b"4 0.5 0.5 -0.5 0.5 2 3 30 7 a.jpg\n\n";
    let model =
        folder(&[("cameras.txt", b""), ("images.txt", image), ("points3D.txt", points.as_bytes())]);
    let found = run_in(model.path(), ". --json --view top", "").json();
    // The camera is at x = −30, and the core ends at 11.
    assert!((vector(&found["camera"]["eye"])[0] + 9.5).abs() < 3.0, "{found}");
}

#[test]
fn only_rotations_are_poses_unless_an_option_says_otherwise() {
    let scaled = KITTI.replace("0 0 1 1 -1", "0 0 2 1 -2");
    for table in [
        &scaled[..],
        "1 2 3 4 5 6 7 8\n",
        "2 0 0 0 0 0 0 1\n1 0 0 0 0 0 0 1\n",
        "id,x,y,z,a,b,c,d\n1,0,0,0,0,0,0,1\n",
    ] {
        assert_eq!(info("", table)["format"], "table", "{table}");
    }
    for option in ["--columns 4,8,12", "--format table"] {
        assert_eq!(info(option, KITTI)["format"], "table");
    }
    assert_faces_x_with_z_up(&info("--format poses", &scaled), "poses");
    assert_faces_x_with_z_up(&info("--format kitti", KITTI), "kitti");
    assert!(info("", npy("'<f4'", false, "1, 3, 4", &floats(&[2.0; 12])))["cameras"].is_null());
    run("--format tum", "1 0 0 0 0 0 0 1\n2 0 0\n").refused(&[":2", "3 numbers"]);
}

fn road(cameras: u32) -> String {
    (0..cameras).map(|number| format!("{number}.5 {number} 0 0 -0.5 0.5 -0.5 0.5\n")).collect()
}

#[test]
fn thousands_are_thinned_and_the_path_stays_whole() {
    let found = info("--size 80x24", road(5000));
    assert_eq!((&found["cameras"], counts(&found)), (&json!(5000), [0, 4999, 0]));
    let frustums = |found: &Value| (found["shown"]["segments"].as_u64().unwrap() - 4999) / 10;
    assert!((3..20).contains(&frustums(&found)), "{found}");
    assert!(frustums(&info("--size 80x24 --keys ++++++++++", road(5000))) > 3 * frustums(&found));
}

#[test]
fn a_pick_names_a_camera_of_a_live_stream() {
    let pty = Pty::run("wirefly --eye 20,-9,0 --look-at 20,0,0 <pipe");
    let mut pipe = pty.open_pipe();
    std::io::Write::write_all(&mut pipe, road(40).as_bytes()).unwrap();
    pty.wait_for("39 x 0 x 0");
    pty.send(&click(40, 11));
    pty.wait_for("camera 20: t=20.5");
    pty.send(ESC);
}

#[test]
fn a_world_has_frustums_and_boxes_of_wire() {
    let found = info("", "up z; wirebox 0 0 0  4 2 6  90 red");
    assert_eq!(counts(&found), [0, 12, 0]);
    assert_bounds(&found, [-1.0, -2.0, -3.0], [1.0, 2.0, 3.0]);
    // The picture is 4:3, and has a peak over it.
    assert_bounds(&info("", "frustum 0 0 0  0 0 -3  90"), [-4.0, -3.0, -3.0], [4.0, 5.1, 0.0]);
    run("", "frustum 0 0 0  0 0 0").refused(&["the same"]);
}

#[test]
fn points_have_their_stated_width_in_every_fill() {
    let view = "--eye 0,0,5 --look-at 0,0,0";
    for (size, dots_lit) in [(1, 1), (2, 4), (3, 9), (5, 21)] {
        for fill in ["dots", "cells --color 256"] {
            let frame = print(&format!("{view} --point-size {size} --fill {fill}"), "point 0 0 0");
            let lit = frame.chars().filter_map(|it| u32::from(it).checked_sub(0x2800));
            assert_eq!(lit.map(u32::count_ones).sum::<u32>(), dots_lit, "{size} in {fill}");
        }
        let image = Image::of_png(&export(
            "a.png",
            &format!("{view} --point-size {size} --image-size 40x40"),
            "point 0 0 0",
        ));
        let is_lit = |place: &usize| image.at(place % 40, place / 40) != image.at(0, 0);
        assert_eq!((0..1600).filter(is_lit).count() as u32, dots_lit);
    }
    let svg = String::from_utf8(export("a.svg", "--point-size 7", "point 0 0 0")).unwrap();
    assert!(svg.contains(r#"stroke-width="7.00""#));
}

#[test]
fn json_behind_a_comment_is_not_taken_for_a_table() {
    let json = "{\n\"camera_angle_x\": 0.7,\n\"frames\": [{\"transform_matrix\": [\n[1,0,0,1],\n[0,1,0,2],\n[0,0,1,3],\n[0,0,0,1]\n]}]}\n";
    for remark in ["// a note", "# a note", "```json"] {
        run("", format!("{remark}\n{json}")).refused(&["JSON"]);
    }
    assert_eq!(info("", "// corners\n{1, 2, 3},\n{4, 5, 6},\n{7, 8, 0},\n")["points"], 3);
}
