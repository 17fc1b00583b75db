//! Outliers, depth cameras, rooms, terrain and splats, with no options; and the keys that lead back.

use crate::blocks::Blocks;
use crate::run::*;
use crate::shapes::*;
use std::f64::consts::{PI, TAU};

fn ball(centre: Position, radii: Position) -> Vec<Position> {
    sheet(60, |u, v| {
        let z = 2.0 * v - 1.0;
        let ring = (1.0 - z * z).sqrt();
        let on_unit = [ring * (TAU * u).cos(), ring * (TAU * u).sin(), z];
        [0, 1, 2].map(|axis| centre[axis] + radii[axis] * on_unit[axis])
    })
}

fn ball_with_strays() -> String {
    let strays = [[900.0, 0.0, 0.0], [0.0, -70.0, 0.0], [0.0, 0.0, 5000.0]];
    table("", &[ball([0.0; 3], [1.0; 3]), strays.to_vec()].concat())
}

fn camera(arguments: &str, input: &str, name: &str) -> Position {
    vector(&info(arguments, input)["camera"][name])
}

#[test]
fn strays_are_counted_and_bounded_but_not_framed() {
    let cloud = ball_with_strays();
    assert!(fills_the_frame("", &cloud));
    let found = info("", &cloud);
    assert_eq!(found["points"], 3603);
    assert_eq!(found["bounds"]["max"][0], 900.0);
    assert_eq!(found["bounds"]["max"][2], 5000.0);
    assert!(warnings("", &cloud).contains("3 outlying points"));
    assert!(fills_the_frame("--keys wwwwq0", &cloud));
    // Each stray is a dot, and the ball is one or two more.
    assert!((3..8).contains(&dots(&print("--keys 00 --style points", &cloud)).len()));
}

#[test]
fn rows_of_zeros_among_map_coordinates_are_outliers_however_many() {
    let site =
        sheet(40, |u, v| [500_000.0 + 90.0 * u, 5_400_000.0 + 90.0 * v, 300.0 + 20.0 * hill(u, v)]);
    for zeros in [1, 900] {
        let text = table("", &[site.clone(), vec![[0.0; 3]; zeros]].concat());
        assert!(fills_the_frame("", &text), "{zeros}");
        assert!(warnings("", &text).contains(&format!("frame {zeros} outlying")));
        assert_near(&info("", &text)["bounds"]["min"], [0.0; 3]);
    }
}

#[test]
fn heights_that_stand_for_no_data_are_outliers() {
    let mut ground = sheet(30, |u, v| [300.0 * u, 300.0 * v, 40.0 * hill(u, v)]);
    for point in ground.iter_mut().step_by(13) {
        point[2] = -9999.0;
    }
    assert!(fills_the_frame("", table("", &ground)));
    assert!(warnings("", table("", &ground)).contains("70 outlying"));
}

#[test]
fn a_mast_and_a_second_thing_are_no_outliers() {
    let ground = sheet(60, |u, v| [40.0 * u, 40.0 * v, hill(u, v)]);
    let mast = (0..40).map(|step| [20.0, 20.0, f64::from(step)]).collect();
    assert_eq!(warnings("", table("", &[ground, mast].concat())), "[]");
    let pair = [ball([0.0; 3], [1.0; 3]), ball([50.0, 0.0, 0.0], [1.0; 3])].concat();
    assert_eq!(warnings("", table("", &pair)), "[]");
    let sparse = pair[3600..].iter().step_by(13).copied();
    let unequal: Vec<Position> = pair[..3600].iter().copied().chain(sparse).collect();
    assert_eq!(warnings("", table("", &unequal)), "[]");
}

#[test]
fn a_stray_does_not_set_the_end_of_the_colour_map() {
    // It is too near to matter to the framing.
    let ground = sheet(60, |u, v| [1000.0 * u, 1000.0 * v, 100.0 + 10.0 * u]);
    let text = table("", &[ground, vec![[500.0, 500.0, 200.0]]].concat());
    let legend = colored_cells(&print("--color-by height --color truecolor", text));
    let words: String =
        legend.iter().map(|(glyph, _)| glyph.as_str()).filter(|glyph| glyph.is_ascii()).collect();
    assert_eq!(words, "height100>110");
}

/// A wall two units along `sign` z, as a camera of 40x40 pixels sees it, moved by `place`.
fn depth_picture(viewpoint: &str, sign: f64, place: impl Fn(Position) -> Position) -> String {
    let header = format!("FIELDS x y z\nWIDTH 40\nHEIGHT 40\nVIEWPOINT {viewpoint}\nDATA ascii");
    let pixel =
        |u: f64, v: f64| [u - 0.5, (v - 0.5) * sign, sign].map(|ray| ray * (2.0 - hill(u, v)));
    table(&header, &sheet(40, |u, v| place(pixel(u, v))))
}

#[test]
fn an_organised_cloud_is_seen_from_its_sensor() {
    for sign in [1.0, -1.0] {
        let picture = depth_picture("0 0 0 1 0 0 0", sign, |position| position);
        let found = &info("", &picture)["camera"];
        assert_near(&found["eye"], [0.0; 3]);
        assert_near(&found["forward"], [0.0, 0.0, sign]);
        assert_near(&found["up"], [0.0, -sign, 0.0]);
        assert!(fills_the_frame("", &picture));
        assert_near(&info("--keys ww5y9", &picture)["camera"]["eye"], [0.0; 3]);
    }
    // A quarter turn about x takes the sensor's z to y, and its y to −z.
    let turned = depth_picture("5 6 7 1 -1 0 0", 1.0, |[x, y, z]| [5.0 + x, 6.0 + z, 7.0 - y]);
    let found = &info("", turned)["camera"];
    assert_near(&found["eye"], [5.0, 6.0, 7.0]);
    assert_near(&found["forward"], [0.0, 1.0, 0.0]);
    assert_near(&found["up"], [0.0, 0.0, 1.0]);
}

#[test]
fn a_spinning_lidar_is_no_depth_camera() {
    let sweep = sheet(40, |u, v| [9.0 * (TAU * u).cos(), 9.0 * (TAU * u).sin(), v]);
    let text = table("FIELDS x y z\nWIDTH 40\nHEIGHT 40\nDATA ascii", &sweep);
    assert!(camera("", &text, "eye")[2] > 5.0);
}

/// 7 by 5 by 3, with z up.
fn room() -> Vec<Position> {
    let sides = [0.0, 1.0].map(|end| {
        let level = sheet(70, |u, v| [7.0 * u, 5.0 * v, 3.0 * end]);
        let long = sheet(50, |u, v| [7.0 * u, 5.0 * end, 3.0 * v]);
        let short = sheet(40, |u, v| [7.0 * end, 5.0 * u, 3.0 * v]);
        [level, long, short].concat()
    });
    sides.concat()
}

#[test]
fn a_room_opens_without_its_ceiling() {
    // The highest of viridis is yellow, and the lowest blue.
    let is_top_in_the_middle = |arguments: &str, text: &str| {
        let frame = print(&format!("--color-by height --color truecolor {arguments}"), text);
        let [red, _, blue] = Blocks::of(&frame).at(320, 192).unwrap();
        red > blue
    };
    let y_up: Vec<Position> = room().iter().map(|[x, y, z]| [*x, *z, -*y]).collect();
    for text in [table("", &room()), ply("scanned", &room()), ply("scanned", &y_up)] {
        assert!(!is_top_in_the_middle("--view top", &text));
        assert!(is_top_in_the_middle("--view top --ceiling keep", &text));
        assert!(warnings("", &text).contains("--ceiling keep"));
    }
    let from_inside = "--ceiling cut --eye 1,2.5,1 --look-at 5,2.5,3";
    assert!(is_top_in_the_middle(from_inside, &table("", &room())));
}

#[test]
fn what_only_resembles_a_room_is_left_whole() {
    let dome = ball([0.0; 3], [6.0, 5.0, 2.0]);
    let cube: Vec<Position> =
        room().iter().map(|[x, y, z]| [x / 7.0 * 3.0, y / 5.0 * 3.0, *z]).collect();
    let van = room().iter().map(|[x, y, z]| [*x, y / 2.0, *z]).filter(|[.., z]| *z > 0.0).collect();
    for points in [dome, cube, van] {
        assert_eq!(warnings("", table("", &points)), "[]");
    }
}

#[test]
fn a_terrain_is_seen_from_above_and_a_road_from_its_side() {
    let terrain = sheet(60, |u, v| [900.0 * u, 900.0 * v, 40.0 * hill(u, v)]);
    assert!(camera("", &ply("from a drone", &terrain), "up")[2] > 0.7);
    let mountain = sheet(60, |u, v| [500.0 * u, 500.0 * v, 150.0 * hill(u, v)]);
    assert!(camera("", &ply("from a drone", &mountain), "up")[2] > 0.7);
    let tree = |u: f64, v: f64| 20.0 * (997.0 * u + 641.0 * v).fract().powi(3);
    let wood = sheet(60, |u, v| [90.0 * u, 110.0 * v, tree(u, v)]);
    assert!(camera("", &ply("from a drone", &wood), "up")[2] > 0.7);
    let thin_body = ball([0.0; 3], [0.8, 0.9, 0.13]);
    assert!(camera("", &ply("scanned", &thin_body), "up")[1] > 0.7);
    // It runs straight away from the usual corner.
    let (sin, cos) = (-PI / 3.0).sin_cos();
    let road = sheet(60, |u, v| [400.0 * u * cos + 30.0 * v, 400.0 * u * sin, hill(u, v)]);
    assert!(filled("", table("", &road))[0] > 0.8);
}

/// A ball in a faint haze, and inside a far shell of background.
fn splats(comment: &str) -> String {
    let row = |opacity: f64| move |[x, y, z]: &Position| format!("{x} {y} {z} 0 0 0 {opacity}\n");
    let mut rows: Vec<String> = ball([0.0; 3], [1.0; 3]).iter().map(row(2.0)).collect();
    rows.extend(ball([0.0; 3], [3.0; 3]).iter().map(row(-5.0)));
    rows.extend(ball([0.0; 3], [80.0; 3]).iter().step_by(7).map(row(2.0)));
    let names = ["x", "y", "z", "f_dc_0", "f_dc_1", "f_dc_2", "opacity"];
    let properties = names.map(|name| format!("property float {name}\n")).concat();
    let count = rows.len();
    format!(
        "ply\nformat ascii 1.0\ncomment {comment}\nelement vertex {count}\n{properties}end_header\n{}",
        rows.concat()
    )
}

#[test]
fn splats_open_on_their_subject_the_right_way_up() {
    let found = info("", splats("trained"));
    assert_eq!(found["points"], 3600 + 515);
    assert!(found["warnings"].to_string().contains("3,600 nearly transparent splats"));
    assert!(vector(&found["camera"]["eye"]).iter().all(|along| along.abs() < 6.0));
    let comments = [
        ("trained", 1, -1.0),
        ("Vertical Axis: z", 2, 1.0),
        ("up_axis=Y", 1, 1.0),
        ("up: -x", 0, -1.0),
    ];
    for (comment, axis, sign) in comments {
        assert!(camera("", &splats(comment), "up")[axis] * sign > 0.7, "{comment}");
    }
}

#[test]
fn nine_returns_to_the_opening_view_and_can_be_undone() {
    let placed = format!("{CUBE}camera eye 1 2 9 look 0 1 0");
    for world in [CUBE, &placed] {
        let camera_after = |keys: &str| info(&format!("--keys {keys}"), world)["camera"].clone();
        assert_eq!(camera_after("ww<Left>qy39"), camera_after("i"));
        assert_eq!(camera_after("wyq9u"), camera_after("wyq"));
    }
}

#[test]
fn zero_levels_the_horizon() {
    let upside_down = format!("--view front --keys {}0", "q".repeat(36));
    for arguments in ["--view front --keys qqq0", &upside_down] {
        assert_near(&info(arguments, CUBE)["camera"]["up"], [0.0, 1.0, 0.0]);
    }
}

/// A mesh that is turned about z, from the radius at each height from 0 to 1. It is 4 tall.
fn turned_about_z(radius: impl Fn(f64) -> f64) -> String {
    const SIDE: usize = 120;
    let points = sheet(SIDE as u32, |u, v| {
        [radius(v) * (TAU * u).cos(), radius(v) * (TAU * u).sin(), 4.0 * v]
    });
    let vertices = points.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n"));
    let corners = (1..SIDE * (SIDE - 1)).filter(|corner| corner % SIDE != 0);
    let faces = corners.map(|at| format!("f {at} {} {} {}\n", at + 1, at + SIDE + 1, at + SIDE));
    vertices.chain(faces).collect()
}

#[test]
fn a_model_that_is_long_along_z_stands_on_its_base() {
    let up = |radius: fn(f64) -> f64| camera("", &turned_about_z(radius), "up");
    assert!(up(|v| 1.0 - v)[2] > 0.8);
    assert!(up(|v| v)[2] < -0.8);
    assert!(up(|v| 1.0 - (2.0 * v - 1.0).abs())[1] > 0.8, "a spindle has no base");
    assert!(up(|v| 3.0 * (1.0 - v))[1] > 0.8, "a wide cone may be a relief");
}

#[test]
fn a_cloud_that_is_mostly_black_is_coloured_by_height() {
    let is_by_height = |black_share: f64| {
        let row = |[x, y, z]: &Position| {
            format!("{x} {y} {z} {} 0 0\n", if *x < black_share { 0 } else { 255 })
        };
        let rows: String = sheet(150, |u, v| [u, v, 0.3 * hill(u, v)]).iter().map(row).collect();
        print("--color truecolor", format!("x y z red green blue\n{rows}")).contains("height")
    };
    assert_eq!([0.8, 0.2].map(is_by_height), [true, false]);
}
