//! OBJ, STL, OFF, PLY and PCD as real programs bend them.

use crate::run::*;
use crate::samples::*;
use serde_json::json;
use std::collections::BTreeSet;

#[test]
fn a_hash_may_be_part_of_a_materials_name_or_begin_a_comment() {
    // The name in the library, the name in the model, and another material's.
    let cases = [
        ("Material_#25", "Material_#25", "Material_#26"),
        ("Material #25", "Material #25", "Material #26"),
        ("#ff8000", "#ff8000", "#0000ff"),
        ("paint #ff8000", "paint #ff8000", "paint #f00"),
        ("peel#2", "peel#2 # ripe", "peel"),
        ("peel # ripe", "peel #the skin", "pith"),
        ("peel", "peel#ripe", "pith"),
    ];
    for (defined, used, other) in cases {
        let library =
            format!("newmtl {defined}\nKd 1 0.502 0 # orange\nnewmtl {other}\nKd 0 0 1\n");
        let model = format!("mtllib paint#1.mtl # beside it\nusemtl {used}\n{}", obj());
        let files = folder(&[("m.obj", model.as_bytes()), ("paint#1.mtl", library.as_bytes())]);
        let colors = stated_colors(|options| run_in(files.path(), &format!("m.obj {options}"), ""));
        assert_eq!(colors, BTreeSet::from([ORANGE]), "{used}");
    }
}

#[test]
fn a_hash_may_be_part_of_an_objects_name() {
    let objects = |text: String| {
        stated_colors(|options| run(&format!("{options} --color-by object --view front"), &text))
            .len()
    };
    let groups = |first: &str, second: &str| {
        corner_rows("v ", "") + &format!("g {first}\nl 1 2\ng {second}\nl 1 3\n")
    };
    assert_eq!(objects(groups("part#1", "part#2")), 2);
    assert_eq!(objects(groups("Part #1", "Part #2")), 2);
    assert!(objects(groups("part # one", "part # two")) < 2);

    let one_line = text_stl().replace('\n', " ").replace("pyramid", "part#1");
    assert_eq!(counts(&info("", one_line)), [4, 0, 0]);

    let named_field =
        String::from_utf8(pcd("ascii")).unwrap().replace("x y z rgb", "x class#1 y z");
    assert_eq!(info("", named_field)["bounds"]["max"][1], json!(4.0));
}

#[test]
fn an_obj_face_with_too_few_corners_is_a_segment_or_a_point() {
    let found = info("", obj() + "f 1/1 4/1\nf -1 -2\nf 2\nl 3\n");
    assert_eq!(counts(&found), [4, 2, 2]);
    run("", obj() + "f\n").refused(&[":9:", "missing"]);
}

#[test]
fn old_windows_nans_are_missing_values_and_begin_no_comment() {
    for nan in ["1.#QNAN", "-1.#IND00", "1.#INF00e+000"] {
        let nans = format!(" {nan} {nan} {nan}");
        let normals = "property float nx; property float ny; property float nz";
        let with_missing_extras = [
            ply_header("ascii", &format!("{PLY_CORNERS}; {normals}")) + &corner_rows("", &nans),
            format!("NOFF\n4 0 0\n{}", corner_rows("", &nans)),
            format!(
                "FIELDS normal_x x y z rgb\nPOINTS 4\nDATA ascii\n{}",
                corner_rows(&format!("{nan} "), &format!(" {nan}"))
            ),
            corner_rows("v ", &format!("{nans} # a note")),
            text_stl().replace("normal 0 0 0", &format!("normal{nans}")),
        ];
        for text in with_missing_extras {
            let found = info("", &text);
            assert_eq!(found["warnings"], json!([]), "{text}");
            assert_bounds(&found, [0.0; 3], [2.0, 3.0, 4.0]);
            assert_eq!(stated_colors(|options| run(options, &text)), BTreeSet::new(), "{text}");
        }
        for text in [text_ply(), off(), obj(), text_stl(), String::from_utf8(pcd("ascii")).unwrap()]
        {
            let found = info("", text.replace("0 0 4", &format!("0 0 {nan}")));
            assert!(found["warnings"].to_string().contains("left out 1 point"), "{text}");
            assert_bounds(&found, [0.0; 3], [2.0, 3.0, 0.0]);
        }
    }
}

fn stl_of(title: &str, normal: [f32; 3], triangles: &[[f32; 9]], spare: &[u8; 2]) -> Vec<u8> {
    let mut bytes = format!("{title:80}").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        bytes.extend(normal.iter().chain(triangle).flat_map(|value| value.to_le_bytes()));
        bytes.extend(spare);
    }
    bytes
}

#[test]
fn binary_stl_is_known_whatever_its_first_triangles() {
    let dust = 7.5e-33;
    let dusty = [0.0, 0.0, dust, 1.0, dust, dust, dust, 1.0, dust];
    let [a, b, c] = [b"AAAA", b"AAAB", b"zzzA"].map(|letters| f32::from_le_bytes(*letters));
    let lettered = [a, a, a, b, a, a, a, c, a];
    for title in ["solid part", "made by a program", "AC10 bracket", "solid\nfacet normal"] {
        for count in [1, 20] {
            let files = [
                stl_of(title, [dust, 0.0, 1.0], &vec![dusty; count], b"\0\0"),
                stl_of(title, [a; 3], &vec![lettered; count], b"  "),
            ];
            for file in files {
                assert_eq!(counts(&info("", file)), [count as u64, 0, 0], "{title}");
            }
        }
    }
    let mut degenerate_first = vec![[0.0; 9]; 10];
    degenerate_first.push(dusty);
    assert_eq!(
        counts(&info("", stl_of("solid", [0.0; 3], &degenerate_first, b"\0\0"))),
        [11, 0, 0]
    );

    let padded_name = text_stl().replacen("pyramid", &format!("pyramid{}", "\0".repeat(80)), 1);
    assert_eq!(counts(&info("", padded_name)), [4, 0, 0]);
}

#[test]
fn stl_keywords_may_have_a_blank_after_end() {
    let spaced = text_stl().replace("end", "end ");
    for text in [spaced.clone(), spaced.to_uppercase(), spaced.replace('\n', " ")] {
        assert_eq!(info("", text.repeat(2)), info("", text_stl().repeat(2)));
    }
}

#[test]
fn qhulls_off_is_read_by_name_and_on_a_pipe() {
    let hull = off().replace("OFF", "3");
    assert_eq!(info("", &hull), info("", off()));
    let by_name = run_in(folder(&[("a.off", hull.as_bytes())]).path(), "a.off --json", "").json();
    assert_eq!(counts(&by_name), [4, 0, 0]);

    let flat = info("", "2\n3 3 3\n0 0\n2 0\n0 3\n2 0 1\n2 1 2\n2 2 0\n");
    assert_eq!(counts(&flat), [0, 3, 0]);
    let rows: String = (0..30_000).map(|row| format!("{row}.5 {} 1\n", row % 7)).collect();
    assert_eq!(counts(&info("", format!("3\n30000 1 3\n{rows}3 0 1 2\n"))), [1, 0, 0]);

    run("", "2\n3 1 1\n-10.101 -10.101\n0 0\n1 1\n3 0 1 2\n").refused(&["Voronoi"]);
    run("", format!("4\n4 1 4\n{}4 0 1 2 3\n", corner_rows("", " 1"))).refused(&["4 dimensions"]);
    // A count and that many points is no hull.
    assert_eq!(counts(&info("", "3\n1 2 3\n4 5 6\n7 8 9\n")), [0, 0, 3]);
}

#[test]
fn binary_data_may_begin_with_a_line_feed_after_any_header() {
    let x = f32::from_le_bytes([b'\n', 0, 0x80, 0x3f]);
    let data = [x, 2.0, 3.0].map(f32::to_le_bytes).concat();
    let headers = [
        ply_header("binary_little_endian", &PLY_CORNERS.replace('4', "1")),
        "# .PCD\nVERSION 0.7\nFIELDS x y z\nPOINTS 1\nDATA binary\n".into(),
    ];
    for header in headers {
        for ending in ["\n", "\r\n", "\r"] {
            let found = info("", [header.replace('\n', ending).as_bytes(), &data].concat());
            let position = [x.into(), 2.0, 3.0];
            assert_bounds(&found, position, position);
        }
    }
}
