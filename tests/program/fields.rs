//! Colouring by a field: what readers keep, how it is mapped, and how it is explained.

use crate::blocks::Blocks;
use crate::result_samples::legacy;
use crate::run::*;
use crate::samples::ply_header;
use serde_json::json;

/// A unit is a cell across.
const FLAT_ON: &str =
    "--eye 0,0,99 --look-at 0,0,0 --up y --projection orthographic --frustum=-40,40,-24,24";
/// At 0, a half and 1, from matplotlib.
const VIRIDIS: [[u8; 3]; 3] = [[68, 1, 84], [33, 145, 140], [253, 231, 37]];

/// One square that is wider than it is tall, and that fills the frame from side to side.
fn square(data: &str) -> String {
    legacy(&format!(
        "POLYDATA; POINTS 4 float; -40 -10 0 40 -10 0 40 30 0 -40 30 0; POLYGONS 1 5; 4 0 1 2 3; {data}"
    ))
}

fn across(left: &str, right: &str) -> String {
    square(&format!("POINT_DATA 4; SCALARS p double; {left} {right} {right} {left}"))
}

/// The colour at each of these shares of the way across.
fn colors_across<const COUNT: usize>(
    options: &str,
    input: &str,
    shares: [f64; COUNT],
) -> [[u8; 3]; COUNT] {
    let blocks = Blocks::of(&print(&format!("{FLAT_ON} --color truecolor {options}"), input));
    shares.map(|share| blocks.at((share * 639.0) as usize, 100).unwrap())
}

#[track_caller]
fn assert_alike<const COUNT: usize>(found: [[u8; 3]; COUNT], expected: [[u8; 3]; COUNT]) {
    // The light takes a little from each.
    assert!(found.iter().zip(expected).all(|(a, b)| difference(*a, b) < 32), "{found:?}");
}

fn last_rows(frame: &str) -> Vec<Vec<&str>> {
    frame
        .lines()
        .skip(22)
        .map(|row| row.split_whitespace().filter(|it| it.is_ascii()).collect())
        .collect()
}

#[test]
fn the_value_is_interpolated_and_then_mapped() {
    assert_alike(colors_across("", &across("10", "30"), [0.0, 0.5, 1.0]), VIRIDIS);
    assert_alike(colors_across("--range 15,20", &across("10", "30"), [0.1, 0.375, 0.8]), VIRIDIS);
    // 10 is halfway from 1 to 100 on the map, and 9/99 of the way across.
    assert_alike(
        colors_across("--log", &across("1", "100"), [9.0 / 99.0, 1.0]),
        [VIRIDIS[1], VIRIDIS[2]],
    );
    assert_alike(
        colors_across("--colormap coolwarm", &across("-1", "1"), [0.0, 0.5, 1.0]),
        [[59, 76, 192], [221; 3], [180, 4, 38]],
    );
    assert_eq!(
        print("--color truecolor --keys CCC", across("0", "1")),
        print("--color truecolor --colormap coolwarm", across("0", "1"))
    );
}

#[test]
fn a_cells_value_is_flat_and_nan_is_grey() {
    let grid = legacy(
        "STRUCTURED_POINTS; DIMENSIONS 5 2 1; ORIGIN -40 -10 0; SPACING 20 40 1; CELL_DATA 4; SCALARS p float; 1 2 3 nan",
    );
    let [a, b, c, d, e, missing] = colors_across("", &grid, [0.02, 0.22, 0.3, 0.47, 0.6, 0.9]);
    assert_eq!((a, c), (b, d));
    assert_alike([a, c, e, missing], [VIRIDIS[0], VIRIDIS[1], VIRIDIS[2], [128; 3]]);
    assert!(print("", &grid).contains("NaN"));
    assert!(print("--info", &grid).contains("p: 1 to 3, on cells; 1 value not finite"));
}

#[test]
fn a_vector_shows_its_length_or_a_component() {
    let flow = square("POINT_DATA 4; VECTORS air%20flow float; 3 4 0  0 -12 5  0 -12 5  3 4 0");
    let expected = json!([{"name": "air flow", "on": "points", "components": 3, "min": 5.0, "max": 13.0, "not_finite": 0}]);
    assert_eq!(info("", &flow)["fields"], expected);
    let flow = flow.replace("air%20flow", "U");
    assert_alike(colors_across("", &flow, [0.0, 0.5, 1.0]), VIRIDIS);
    for component in ["U:y", "u:2"] {
        assert_alike(
            colors_across(&format!("--field {component}"), &flow, [1.0, 0.5, 0.0]),
            VIRIDIS,
        );
    }
    run("--field U:4", &flow).refused(&["3 components"]);
    run("--field V", &flow).refused(&["no field `V`", "the fields are U"]);
    assert_eq!(run("--range 2,1", &flow).status, Some(2));
    assert_eq!(run("--range 0,1 --log", &flow).status, Some(2));
}

#[test]
fn the_legend_has_the_name_the_ends_and_round_ticks_in_every_output() {
    let input = across("0.355", "1.641");
    assert_eq!(
        last_rows(&print(FLAT_ON, &input)),
        [vec!["p"], vec!["0.355", "0.8", "1", "1.2", "1.64"]]
    );
    assert_eq!(
        last_rows(&print(&format!("{FLAT_ON} --log"), across("1e-6", "1e-2")))[1],
        ["1e-6", "1e-5", "1e-4", "0.001", "0.01"]
    );
    assert_eq!(last_rows(&print(&format!("{FLAT_ON} --range 0,1"), &input))[1].last(), Some(&">1"));
    for options in
        ["--color 256", "--color 16", "--glyphs ascii", "--stereo anaglyph --color truecolor"]
    {
        let frame = print(options, &input);
        assert!(frame.contains(" p ") && frame.contains("1.64"), "{options}");
    }
    let svg =
        String::from_utf8(export("a.svg", "", &input.replace("S p ", "S <b>%1b[2J "))).unwrap();
    assert!(svg.contains("&lt;b&gt;?[2J") && svg.contains("1.64"), "{svg}");
    let image = Image::of_png(&export("a.png", "", &input));
    let in_legend = |color: [u8; 3]| (280..1000).any(|x| difference(image.at(x, 900), color) < 12);
    assert!(VIRIDIS.into_iter().all(in_legend));
}

#[test]
fn without_colour_the_stipple_shows_the_value() {
    let lit = dots(&print(FLAT_ON, across("0", "1")));
    let in_band = |band: i32| {
        lit.iter().filter(|(x, y)| (x - 8) / 36 == band && *x >= 8 && (8..56).contains(y)).count()
    };
    let counts = [0, 1, 2, 3].map(in_band);
    assert!(counts.is_sorted_by(|a, b| a + 150 < *b), "{counts:?}");
}

#[test]
fn a_far_outlier_is_left_off_the_map_and_marked() {
    let rows: String = (0..200)
        .map(|row| {
            format!("{} {} 0 {}\n", row % 20, row / 20, if row == 7 { 9999 } else { row % 11 })
        })
        .collect();
    assert_eq!(last_rows(&print("--field column4", &rows))[1].last(), Some(&">10"));
    assert_eq!(field_range(&info("", &rows), "column4"), [0.0, 9999.0]);
}

#[test]
fn a_simulation_opens_on_its_result_and_keys_step_through_its_fields() {
    let arrays = "POINT_DATA 4; FIELD f 4; GlobalNodeId 1 4 int; 1 2 3 4; same 1 4 int; 7 7 7 7; first 1 4 int; 1 2 3 4; last 1 4 int; 4 3 2 1";
    let shown = |options: &str, input: &str| {
        last_rows(&print(&format!("{FLAT_ON} {options}"), input))[0].concat()
    };
    let input = square(arrays);
    assert_eq!(
        ["", "--keys n", "--keys nn", "--keys N"].map(|keys| shown(keys, &input)),
        ["first", "last", "GlobalNodeId", "same"]
    );
    assert_eq!(shown("", &square(&format!("{arrays}; SCALARS active int; 1 2 3 4"))), "active");
    let colored = square(&format!("{arrays}; COLOR_SCALARS c 3; 1 0 0 1 0 0 1 0 0 1 0 0"));
    assert_eq!(colors_across("--color-by file --fill cells", &colored, [0.5]), [[255, 0, 0]]);
    assert_eq!(shown("", &colored), "");
}

#[test]
fn every_reader_keeps_its_other_values() {
    let elements = "element vertex 3; property float x; property float y; property float z; property short Quality; \
        element face 1; property list uchar int vertex_indices; property float stress";
    let found =
        info("", ply_header("ascii", elements) + "0 0 0 -3\n1 0 0 8\n0 1 0 2\n3 0 1 2 2.5\n");
    assert_eq!(
        (field_range(&found, "Quality"), &found["fields"][1]["on"]),
        ([-3.0, 8.0], &json!("cells"))
    );
    let pcd = "VERSION .7\nFIELDS x y _ z Echo\nSIZE 4 4 1 4 2\nTYPE F F U F U\nCOUNT 1 1 2 1 2\nPOINTS 2\nDATA ascii\n0 0 0 0 0 1 5\n1 1 0 0 1 2 6\n";
    assert_eq!(field_range(&info("", pcd), "Echo_2"), [5.0, 6.0]);
    for options in ["", "--connect"] {
        let found = info(options, "name;x;y;z;T\na;0;0;0;1,5\nb;1;0;0;\nc;1;1;1;4\n");
        assert_eq!(
            (field_range(&found, "T"), found["fields"].as_array().unwrap().len()),
            ([1.5, 4.0], 1)
        );
    }
}

#[test]
fn las_has_its_attributes_and_named_classes() {
    for (format, is_compressed) in [(1, false), (6, true)] {
        let mut builder = las::Builder::from((1, 4));
        builder.point_format = las::point::Format {
            is_compressed,
            extra_bytes: 2,
            ..las::point::Format::new(format).unwrap()
        };
        // A signed short with a scale of a half.
        let mut data = vec![0; 192];
        data[2..9].copy_from_slice(b"\x04\x08depth");
        data[112..120].copy_from_slice(&0.5f64.to_le_bytes());
        builder.vlrs.push(las::Vlr {
            user_id: "LASF_Spec".into(),
            record_id: 4,
            description: String::new(),
            data,
        });
        let mut writer =
            las::Writer::new(std::io::Cursor::new(Vec::new()), builder.into_header().unwrap())
                .unwrap();
        for (step, class) in [(1u8, 2), (2, 6), (3, 9)] {
            let point = las::Point {
                x: step.into(),
                intensity: 1000 * u16::from(step),
                return_number: step,
                number_of_returns: 5,
                classification: las::point::Classification::new(class).unwrap(),
                is_key_point: true,
                gps_time: Some(f64::from(step) / 4.0),
                extra_bytes: (-i16::from(step)).to_le_bytes().into(),
                ..Default::default()
            };
            writer.write_point(point).unwrap();
        }
        let bytes = writer.into_inner().unwrap().into_inner();
        let found = info("", &bytes);
        let names = [
            "intensity",
            "classification",
            "return_number",
            "number_of_returns",
            "gps_time",
            "depth",
        ];
        let expected =
            [[1000.0, 3000.0], [2.0, 9.0], [1.0, 3.0], [5.0, 5.0], [0.25, 0.75], [-1.5, -0.5]];
        assert_eq!(names.map(|name| field_range(&found, name)), expected);
        let frame = print("--field classification", &bytes);
        assert!(
            ["2 ground", "6 building", "9 water"].iter().all(|class| frame.contains(class)),
            "{frame}"
        );
    }
}

#[test]
fn a_column_of_words_is_classes_in_distinct_colours() {
    let table = "x,y,z,tree\n-20,9,0,oak\n-10,9,0,elm\n10,9,0,oak\n20,9,0,elm\n";
    assert_eq!(info("", table)["fields"][0]["labels"], json!(["elm", "oak"]));
    let frame = print(&format!("{FLAT_ON} --field tree --color truecolor"), table);
    let colors: Vec<_> = colored_cells(&frame).into_iter().map(|(_, color)| color).collect();
    assert!(colors[0] == colors[2] && colors[1] == colors[3] && colors[0] != colors[1]);
    assert!(frame.contains("elm") && frame.contains("oak"));
}

#[cfg(unix)]
#[test]
fn a_click_gives_the_value_and_a_live_table_has_fields() {
    use crate::pty::{Pty, click};
    use std::io::Write;
    let pty = Pty::run(&format!("cat pipe >a.vtk; wirefly a.vtk {FLAT_ON}"));
    std::fs::write(pty.path("pipe"), across("60", "140")).unwrap();
    pty.wait_for("140");
    pty.send(&click(50, 5));
    // The value is 100 more than x.
    let screen = pty.wait_for(")  p ");
    let (position, rest) = screen.lines().last().unwrap().split_once(")  p ").unwrap();
    let x: f64 =
        position.trim_start_matches([' ', '(']).split(',').next().unwrap().parse().unwrap();
    let value: f64 = rest.split(' ').next().unwrap().parse().unwrap();
    assert!((9.0..12.0).contains(&x) && (value - 100.0 - x).abs() < 0.02, "{screen}");

    let pty = Pty::run("wirefly --field loss <pipe");
    let mut pipe = pty.open_pipe();
    pipe.write_all(b"x,y,z,loss\n0,0,0,3\n1,1,1,5\n").unwrap();
    pty.wait_for(" loss ");
    pipe.write_all(b"2,1,0,777\n").unwrap();
    pty.wait_for("777");
}

#[test]
fn let_names_a_number_for_the_rest_of_its_block() {
    let world = "let r 2; object a; let r (r * 3); let R = r + time; point r R 0; end; curve r 0 1 1 0 0 r; point -r 0 0";
    assert_bounds(&info("--time 4", world), [-2.0, 0.0, 0.0], [6.0, 10.0, 1.0]);
    run("", "object a; let r 1; end; point r 0 0")
        .refused(&["`r` is not a number or a known name"]);
    run("", "let red 1; point 0 0 0").refused(&["it is a colour"]);
    run("", format!("let a time\n{}point a 0 0", "let a a+a\n".repeat(40))).refused(&["terms"]);
    assert_eq!(info("", "set 1 2 3\nleft 4 5 6\nvolume 7 8 9\n")["points"], 3);
}

#[test]
fn a_volume_is_a_solid_with_a_field() {
    let found = info("", "volume u 0 1 2  v 0 2 3  w 0 3 4  u v w  \"sum\" u+v+w");
    assert_eq!((&found["cells"], &found["triangles"]), (&json!(24), &json!(4 * (6 + 12 + 8))));
    assert_eq!(field_range(&found, "sum"), [0.0, 6.0]);
    assert!(print("--demo heat", "").contains("temperature"));
}

#[test]
fn each_swatch_of_a_legend_has_the_colour_that_its_class_is_drawn_in() {
    // The order of the rows, of the names and of the counts all differ.
    let classes = [("pine", -30, 1), ("ash", -20, 3), ("oak", -10, 2), ("elm", 0, 4)];
    let rows = classes.map(|(name, x, count)| format!("{x}.5,21,0,{name}\n").repeat(count));
    let options = format!("{FLAT_ON} --field tree --color truecolor --style points");
    let frame = print(&options, format!("x,y,z,tree\n{}", rows.concat()));
    let blocks = Blocks::of(&frame);
    let text: Vec<String> = blocks.0.rows(0, 80).collect();
    for (name, x, _) in classes {
        let row = text.iter().position(|row| row.contains(name)).unwrap();
        let column = text[row].split(name).next().unwrap().chars().count();
        let swatch = blocks.at((column - 2) * 8, row * 16 + 8).unwrap();
        let place = if x < 0 { 40 + x - 1 } else { 40 };
        assert!(difference(swatch, color_at(&frame, place as u16, 1)) < 8, "{name}");
    }
}
