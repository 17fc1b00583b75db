//! The geometry, with values worked out from the formulas in `docs/geometry.md`.

use crate::run::*;
use vt100::Color;

const WORKED: &str = "--size 40x10 --fov 90 --near 1 --step 1 --turn 30";
const LEFT_HANDED: &str = "handedness left; camera eye 0 0 0 look 0 0 10\n";

fn worked(arguments: &str, world: &str) -> Dots {
    dots(&print(&format!("{WORKED} {arguments}"), format!("{LEFT_HANDED}{world}")))
}

#[test]
fn the_worked_point_lands_on_its_dot() {
    let cases = [
        ("", (47, 15)),
        ("--keys wwd", (46, 13)),
        ("--keys <Right>", (36, 15)),
        ("--keys <Up>", (48, 26)),
        ("--keys q", (48, 20)),
        ("--keys <Right>wer", (34, 21)),
        ("--projection orthographic", (44, 17)),
        ("--projection cavalier", (39, 23)),
        ("--projection cabinet", (41, 20)),
        ("--oblique 0.5,45", (41, 20)),
        // u = 2(2.35 + 0) and v = 2(1.3 − 4).
        ("--oblique 1,90", (44, 25)),
        // u is 7.83, and half as much again.
        ("--cell-aspect 3", (51, 15)),
        // On the near plane it is at (0.392, 0.217).
        ("--frustum 0,1,0,1", (31, 31)),
        ("--projection orthographic --frustum -1,7,0,2", (33, 14)),
        // Two steps closer makes D = 8, so u = 2.5·2.35.
        ("--projection orthographic --keys ww", (45, 16)),
    ];
    for (arguments, dot) in cases {
        assert_eq!(worked(arguments, "point 2.35 1.3 6"), Dots::from([dot]), "{arguments}");
    }
}

#[test]
fn each_eye_sees_the_worked_point_in_its_own_place_and_colour() {
    let arguments = "--stereo anaglyph --eye-separation 2";
    assert_eq!(worked(arguments, "point 2.35 1.3 6"), Dots::from([(46, 15), (49, 15)]));
    let (red, cyan) = (Color::Rgb(255, 0, 0), Color::Rgb(0, 255, 255));
    // The right eye's dot is the one further left, and a point at the pivot is seen by both.
    for (background, expected) in [
        ("dark", [cyan, red, Color::Rgb(255, 255, 255)]),
        ("light", [red, cyan, Color::Rgb(0, 0, 0)]),
    ] {
        let frame = print(
            &format!("{WORKED} {arguments} --color truecolor --background {background}"),
            format!("{LEFT_HANDED}point 2.35 1.3 6; point 0.2 -3 10"),
        );
        assert_eq!(
            colored_cells(&frame).into_iter().map(|(_, color)| color).collect::<Vec<_>>(),
            expected
        );
    }
    // Each half is 40 dots wide, so its middle is 20 further left.
    assert_eq!(
        worked("--stereo parallel --eye-separation 2", "point 2.35 1.3 6"),
        Dots::from([(29, 15), (66, 15)])
    );
    assert_eq!(
        worked("--stereo cross --eye-separation 2", "point 2.35 1.3 6"),
        Dots::from([(26, 15), (69, 15)])
    );
}

#[test]
fn lines_are_clipped_by_the_planes_and_the_frame() {
    let cut = worked("", "line 1 0.5 -3  1 0.5 5");
    assert_eq!((extent(&cut), cut.len()), ([44, 60, 10, 18], 17));
    assert_eq!(extent(&worked("--far 2", "line 1 0.5 -3  1 0.5 5")), [50, 60, 10, 15]);
    assert_eq!(
        worked("", "line 0 0 -1 1 1 -9; line -1e12 0.1 5  1e12 0.1 5"),
        (0..80).map(|x| (x, 19)).collect()
    );
    assert_eq!(worked("", "line 0.1 0.1 5  0.1 0.1 5"), Dots::from([(40, 19)]));
}

#[test]
fn a_right_handed_world_is_not_mirrored() {
    let frame = print("--size 40x10 --fov 90 --eye 0,0,0 --look-at 0,0,-10", "point 2.35 1.3 -6");
    assert_eq!(dots(&frame), Dots::from([(47, 15)]));
}

#[test]
fn every_movement_key_goes_its_own_way() {
    let camera = |keys: &str| {
        info(&format!("--eye 0,0,10 --look-at 0,0,0 --step 1 --turn 90 --keys {keys}"), CUBE)["camera"].take()
    };
    let eyes = [
        ("w", [0.0, 0.0, 9.0]),
        ("s", [0.0, 0.0, 11.0]),
        ("a", [-1.0, 0.0, 10.0]),
        ("d", [1.0, 0.0, 10.0]),
        ("r", [0.0, 1.0, 10.0]),
        ("f", [0.0, -1.0, 10.0]),
        ("WD", [5.0, 0.0, 5.0]),
        ("]w[[d", [0.5, 0.0, 8.0]),
        ("+", [0.0, 0.0, 10.0 / 1.15]),
        ("-", [0.0, 0.0, 11.5]),
        ("wdu", [0.0, 0.0, 9.0]),
        ("wduuU", [0.0, 0.0, 9.0]),
        ("<Tab><Left>", [-10.0, 0.0, 0.0]),
        ("<Tab>ww<Right>", [8.0, 0.0, 0.0]),
        ("<Tab><Up><Up>", [0.0, 10.0, 0.0]),
        ("<Tab>d<Down>", [1.0, -10.0, 0.0]),
        ("dppppp", [1.0, 0.0, 10.0]),
    ];
    eyes.into_iter().for_each(|(keys, eye)| assert_near(&camera(keys)["eye"], eye));
    let forwards = [
        ("h", [-1.0, 0.0, 0.0]),
        ("l", [1.0, 0.0, 0.0]),
        ("k", [0.0, 1.0, 0.0]),
        ("j", [0.0, -1.0, 0.0]),
        ("3", [1.0, 0.0, 0.0]),
    ];
    forwards.into_iter().for_each(|(keys, forward)| assert_near(&camera(keys)["forward"], forward));
    let ups = [
        ("q", [-1.0, 0.0, 0.0]),
        ("e", [1.0, 0.0, 0.0]),
        ("qz", [0.0, 1.0, 0.0]),
        ("y1", [0.0, 0.0, 1.0]),
        ("yu1", [0.0, 1.0, 0.0]),
        ("yuU1", [0.0, 0.0, 1.0]),
    ];
    ups.into_iter().for_each(|(keys, up)| assert_near(&camera(keys)["up"], up));
}

#[test]
fn the_standard_views_look_along_the_axes() {
    let diagonal = -(1.0f64 / 3.0).sqrt();
    let cases = [
        ("--view front", [0.0, 0.0, -1.0]),
        ("--view back", [0.0, 0.0, 1.0]),
        ("--view left", [1.0, 0.0, 0.0]),
        ("--view right", [-1.0, 0.0, 0.0]),
        ("--view top", [0.0, -1.0, 0.0]),
        ("--view bottom", [0.0, 1.0, 0.0]),
        ("--view iso", [diagonal; 3]),
        ("--projection isometric", [diagonal; 3]),
        ("--view front --up z", [0.0, 1.0, 0.0]),
        ("--view top --up -y", [0.0, 1.0, 0.0]),
        ("--eye 0,9,0", [0.0, -1.0, 0.0]),
    ];
    for (arguments, forward) in cases {
        assert_near(&info(arguments, CUBE)["camera"]["forward"], forward);
        assert!(dots(&print(arguments, CUBE)).len() > 50, "{arguments}");
    }
}

#[test]
fn tours_paths_and_spins_follow_the_clock() {
    let eye = |arguments: &str, world: &str| {
        info(arguments, format!("{CUBE}{world}"))["camera"]["eye"].take()
    };
    let tour = "waypoint 0 eye 0 0 9 look 0 0 0; waypoint 2 eye 9 1 0 look 0 0 0; waypoint 5 eye 0 2 -9 look 0 0 0";
    assert_near(&eye("--time 2", tour), [9.0, 1.0, 0.0]);
    assert_near(&eye("--time 99", tour), [0.0, 2.0, -9.0]);
    assert_near(&eye("--time 3", "camera eye time 0 9 look 0 0 0"), [3.0, 0.0, 9.0]);
    assert_near(&eye("--eye 0,0,9 --spin --spin-rate 30 --time 3", ""), [-9.0, 0.0, 0.0]);
}

#[test]
fn the_first_view_fills_the_frame_and_cuts_nothing_off() {
    let scenes = [
        CUBE,
        "box 0 0 0 1e-6 1e-6 1e-6",
        "box 5e6 0 0 1e6 1e6 1e6",
        "line 0 0 0 0 100 0",
        "line 0 0 0 100 0 0.1",
        "grid 10 1",
        "loop 0 0 0 1 0 0 0 1 0",
        "sphere 0 0 0 1; point 9 9 -30",
        "0 0\n1 3\n5 1\n",
    ];
    for scene in scenes {
        for (arguments, width, height) in [
            ("", 160, 96),
            ("--size 30x40 --projection cabinet", 60, 160),
            ("--projection orthographic", 160, 96),
        ] {
            let [left, right, top, bottom] = extent(&dots(&print(arguments, scene)));
            assert!(
                left > 0 && top > 0 && right < width - 1 && bottom < height - 1,
                "{scene} {arguments}"
            );
            assert!(
                (right - left) * 3 >= width * 2 || (bottom - top) * 3 >= height * 2,
                "{scene} {arguments}"
            );
        }
    }
    let [x, _, y, _] = extent(&dots(&print("", "point 4e6 5e6 6")));
    assert!((79..=80).contains(&x) && (47..=48).contains(&y));
}

#[test]
fn a_cameras_up_follows_the_time() {
    let world = "point 0 0 0; camera eye 0 0 5 look 0 0 0 up sin(time) cos(time) 0";
    assert_near(&info("--time 1", world)["camera"]["up"], [1f64.sin(), 1f64.cos(), 0.0]);
    assert_near(&info("--time 1 --up y", world)["camera"]["up"], [0.0, 1.0, 0.0]);
}

#[test]
fn look_at_alone_turns_a_tour_to_face_it() {
    let tour = "point 0 0 0; waypoint 0 eye 0 0 5 look 0 0 0; waypoint 2 eye 3 0 4 look 0 0 0";
    for (time, eye, forward) in
        [(0, [0.0, 0.0, 5.0], [0.6, 0.0, -0.8]), (2, [3.0, 0.0, 4.0], [0.0, 0.0, -1.0])]
    {
        let camera = info(&format!("--look-at 3,0,1 --time {time}"), tour)["camera"].take();
        assert_near(&camera["eye"], eye);
        assert_near(&camera["forward"], forward);
    }
}
