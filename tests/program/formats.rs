//! Mesh and cloud formats, as they are specified and as they are really saved.

use crate::run::*;
use crate::samples::*;
use serde_json::json;
use std::collections::BTreeSet;

const VIEW: &str = "--eye 5,4,9 --up y --style wire";

fn everything() -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    meshes().into_iter().chain(clouds())
}

#[test]
fn every_format_gives_the_same_picture_plain_or_gzipped() {
    for (samples, expected) in [(meshes(), [4, 0, 0]), (clouds(), [0, 0, 4])] {
        let picture = print(VIEW, &samples[0].1);
        for (format, bytes) in samples {
            let found = info("", &bytes);
            assert_eq!(
                (found["format"].as_str(), counts(&found), &found["warnings"]),
                (Some(format), expected, &json!([]))
            );
            assert_bounds(&found, [0.0; 3], [2.0, 3.0, 4.0]);
            assert_eq!(print(VIEW, gzip(&bytes)), picture, "{format}");
            // The content decides, whatever the name.
            assert_eq!(
                run_in(folder(&[("A.TXT", &bytes)]).path(), &format!("A.TXT {VIEW}"), "").printed(),
                picture,
                "{format}"
            );
        }
    }
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    for (format, bytes) in everything() {
        let Some(text) =
            String::from_utf8(bytes).ok().filter(|text| !text.contains('\0') && format != "gltf")
        else {
            continue;
        };
        let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        let variants = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.trim_end().into(),
            text.to_uppercase().into(),
            format!("\u{feff}{text}").into(),
            text.replace('\n', " \n\n# a note\n").replace(' ', " \t").into(),
            [b"# caf\xe9\n", text.as_bytes()].concat(),
            utf16(u16::to_le_bytes, "\u{feff}"),
            utf16(u16::to_be_bytes, "\u{feff}"),
            utf16(u16::to_le_bytes, ""),
        ];
        let expected = info("", &text);
        for (number, variant) in variants.iter().enumerate() {
            assert_eq!(info("", variant), expected, "{format}, variant {number}");
        }
    }
    assert_eq!(print("", b"label 0 0 0 \"caf\xe9\"").trim(), "café");
}

#[test]
fn stated_colours_are_read() {
    let splat = ply_header(
        "ascii",
        &format!(
            "{PLY_CORNERS}; property float f_dc_0; property float f_dc_1; property float f_dc_2"
        ),
    ) + &corner_rows("", " 2 0.007 -2");
    let by_vertex = format!(
        "CNOFF 4 4 0\n{}{}",
        corner_rows("", " 0 0 1 255 128 0 255"),
        face_rows("3 ", 0, "")
    );
    let by_face =
        format!("OFF4 4 0\n{}{}", corner_rows("", ""), face_rows("3 ", 0, " 1.0 0.502 0.0 1.0"));
    for bytes in clouds().into_iter().map(|(_, bytes)| bytes).chain([
        binary_ply(true),
        glb(),
        splat.into(),
        by_vertex.into(),
        by_face.into(),
    ]) {
        assert_eq!(
            stated_colors(|options| run(options, &bytes)),
            BTreeSet::from([ORANGE]),
            "{}",
            bytes.escape_ascii()
        );
    }
    let model = format!("mtllib my paint.mtl\nusemtl peel\n{}", obj());
    let files = folder(&[
        ("a/m.obj", model.as_bytes()),
        ("a/my paint.mtl", b"newmtl other\nKd 0 0 1\nnewmtl peel\nKd 1 0.502 0\n"),
    ]);
    assert_eq!(
        stated_colors(|options| run_in(files.path(), &format!("a/m.obj {options}"), "")),
        BTreeSet::from([ORANGE])
    );
    assert!(info("", &model)["warnings"][0].as_str().unwrap().contains("my paint.mtl"));
}

#[test]
fn obj_has_many_ways_to_say_the_same_thing() {
    let faces = "vt 0 0\nvn 0 0 1\nf 1/1 3/1 2/1\nf 1//1 2//1 \\\n 4//1\ns off\ng side\nf -4/1/1 -1/1/1 -2/1/1 # back\nf 2 3 4";
    assert_eq!(print(VIEW, corner_rows("v ", " 1.0") + faces), print(VIEW, obj()));
    let mixed = info("", corner_rows("v ", "") + "v 99 99 99\nf 1 2 3 4\nl 1 2 3\np 1 2 -2\n");
    assert_eq!(counts(&mixed), [2, 2, 3]);
    assert_bounds(&mixed, [0.0; 3], [2.0, 3.0, 4.0]);
    let groups = corner_rows("v ", "") + "g a\nl 1 2\ng b\nl 1 3\n";
    assert_eq!(
        stated_colors(|options| run(&format!("{options} --color-by object --view front"), &groups))
            .len(),
        2
    );
}

#[test]
fn an_obj_of_many_chunks_keeps_its_indices_and_its_line_numbers() {
    let triangle =
        |at: u32| format!("v {at} 0 0\r\nv {at} 1 0\r\nv {at} 0 \\\r\n 1\r\nf -3 -2 -1\r\n");
    let text: String = (0..60_000).map(triangle).collect();
    let found = info("", &text);
    assert_eq!(counts(&found), [60_000, 0, 0]);
    assert_bounds(&found, [0.0; 3], [59_999.0, 1.0, 1.0]);
    run("", text + "f 1 2 180001\r\n").refused(&[":300001:", "180001 is out of range"]);
}

#[test]
fn stl_may_have_several_solids_or_bytes_to_spare() {
    assert_eq!(counts(&info("", text_stl().repeat(2))), [8, 0, 0]);
    let undercounted = [binary_stl(), binary_stl()[84..].repeat(2)].concat();
    assert!(info("", undercounted)["warnings"].to_string().contains("more triangles"));
    assert_eq!(info("", [binary_stl(), vec![7; 77]].concat()), info("", binary_stl()));
}

#[test]
fn ply_has_strips_edges_and_empty_elements() {
    let with = |element: &str, rows: &str| {
        counts(&info(
            "",
            ply_header("ascii", &format!("{PLY_CORNERS}; {element}")) + &corner_rows("", "") + rows,
        ))
    };
    assert_eq!(
        with("element tristrips 1; property list int int vertex_indices", "8 0 1 2 3 -1 0 1 3\n"),
        [3, 0, 0]
    );
    assert_eq!(
        with("element edge 2; property int vertex1; property int vertex2", "0 1\n2 3\n"),
        [0, 2, 0]
    );
    assert_eq!(with("element face 0; property list uchar int vertex_indices", ""), [0, 0, 4]);
}

#[test]
fn gltf_places_instances_and_reads_every_mode() {
    let mut placed = gltf();
    let half_root = 0.5f64.sqrt();
    placed["nodes"] = json!([
        {"children": [1, 2], "translation": [10, 0, 0]},
        {"mesh": 0, "rotation": [0, 0, half_root, half_root], "scale": [2, 1, 1]},
        {"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1]},
    ]);
    let found = info("", placed.to_string());
    assert_eq!(counts(&found), [8, 0, 0]);
    assert_bounds(&found, [7.0, 0.0, 0.0], [12.0, 4.0, 9.0]);
    for (mode, expected) in
        [[0, 0, 12], [0, 6, 0], [0, 12, 0], [0, 11, 0], [4, 0, 0], [10, 0, 0], [10, 0, 0]]
            .into_iter()
            .enumerate()
    {
        let mut document = gltf();
        document["meshes"][0]["primitives"][0]["mode"] = mode.into();
        assert_eq!(counts(&info("", document.to_string())), expected, "mode {mode}");
    }
    let mut beside = gltf();
    beside["buffers"][0]["uri"] = "my%20data.bin".into();
    let files =
        folder(&[("a/m.gltf", beside.to_string().as_bytes()), ("a/my data.bin", &gltf_buffer())]);
    assert_eq!(counts(&run_in(files.path(), "a/m.gltf --json", "").json()), [4, 0, 0]);
}

#[test]
fn gltf_that_cannot_be_drawn_says_why() {
    let cases = [
        ("/buffers/0/uri", json!("http://127.0.0.1:1/data.bin"), "never fetches"),
        ("/nodes/0", json!({"children": [0]}), "contains itself"),
        ("/accessors/0/count", json!(4_000_000_000u64), "needs more than"),
        ("/accessors/0/count", json!(3), "index 3 is out of range"),
        ("/nodes/0/mesh", json!(7), "mesh 7 is out of range"),
    ];
    for (place, value, phrase) in cases {
        let mut document = gltf();
        *document.pointer_mut(place).unwrap() = value;
        run("", document.to_string()).refused(&[phrase]);
    }
}

#[test]
fn map_coordinates_keep_their_millimetres() {
    let (low, high) = ([5_400_000.123; 3], [5_400_002.123, 5_400_003.123, 5_400_004.123]);
    assert_bounds(&info("", las(3, true, low[0], 1)), low, high);
    let spiral = |keyword: &str, offset: f64| {
        let row = |step: f64| {
            format!(
                "{keyword}{:.6} {:.6} {:.6}\n",
                offset + 0.02 * step.cos(),
                offset + 0.02 * step.sin(),
                offset + step / 1e3
            )
        };
        (0..300).map(|step| row(f64::from(step) / 9.0)).collect::<String>()
    };
    for keyword in ["", "v ", "point "] {
        let [near, far] = [0.0, 5.4e6].map(|offset| dots(&print("", spiral(keyword, offset))));
        assert!(near.len() > 200 && near.symmetric_difference(&far).count() <= 4, "{keyword}");
    }
}

#[test]
fn points_that_are_not_finite_are_left_out_and_counted() {
    for (text, expected) in [
        (corner_rows("", "") + "nan 1 1\n1 inf 1\n", [0, 0, 4]),
        (obj() + "v nan 0 0\nv 0 -inf 0\nl 1 5\n", [4, 0, 0]),
    ] {
        let found = info("", text);
        assert_eq!(counts(&found), expected);
        assert!(found["warnings"][0].as_str().unwrap().contains("left out 2 points"));
    }
}

#[test]
fn a_file_that_is_still_being_written_shows_what_is_whole() {
    let cut = |bytes: &[u8], by: usize| bytes[..bytes.len() - by].to_vec();
    let cases = [
        (cut(obj().as_bytes(), 3), [3, 0, 0]),
        (cut(off().as_bytes(), 3), [3, 0, 0]),
        (cut(text_stl().as_bytes(), 38), [3, 0, 0]),
        (cut(&binary_stl(), 9), [3, 0, 0]),
        (cut(text_ply().as_bytes(), 3), [3, 0, 0]),
        (cut(&binary_ply(false), 3), [3, 0, 0]),
        (cut(&pcd("binary"), 3), [0, 0, 3]),
        (cut(&las(3, false, 0.0, 1), 3), [0, 0, 3]),
        (cut(corner_rows("", "").as_bytes(), 3), [0, 0, 3]),
        (cut(&gzip(obj().as_bytes()), 5), [4, 0, 0]),
        // The second chunk of 50,000 points is not whole.
        (cut(&las(7, true, 0.0, 15_000), 60), [0, 0, 50_000]),
    ];
    for (number, (bytes, expected)) in cases.into_iter().enumerate() {
        let found = info("", bytes);
        assert_eq!(counts(&found), expected, "case {number}");
        assert!(found["warnings"].to_string().contains("cut short"), "case {number}");
    }
}

#[test]
fn faults_name_their_place_and_claims_are_not_believed() {
    run("", obj() + "f 1 2 5").refused(&[":9:", "5 is out of range", "4 vertices"]);
    run("", obj() + "f 0 1 2\n").refused(&[":9:", "0 is out of range"]);
    run("", obj() + "f 1 2 -5\n").refused(&[":9:", "-5 is out of range"]);
    run("", obj() + "v 1 two 3").refused(&[":9:", "`two` is not a number"]);
    run("", off().replace("3 1 2 3", "3 1 2 4")).refused(&[":10:", "4 is out of range"]);
    let mut ply = binary_ply(true);
    *ply.last_mut().unwrap() = 9;
    run("", &ply).refused(&[&format!("byte offset {}", ply.len() - 8), "9 is out of range"]);

    run("", text_ply().replace("vertex 4", "vertex 99999999999"))
        .refused(&["claims 99,999,999,999"]);
    let mut stl = binary_stl();
    stl[80..84].copy_from_slice(&900_000_000u32.to_le_bytes());
    assert_eq!(counts(&info("", stl)), [4, 0, 0]);
    run("--format obj", gzip(&[&[b'#'; 999][..], b"\n"].concat().repeat(1000)).repeat(400))
        .refused(&["limit on decompressed size"]);
    for junk in [
        &b"Dear reader,\nthis is a letter.\n"[..],
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01",
        &[0; 5000],
        b"{\"name\": 1}",
    ] {
        run("", junk).refused(&["unknown format", "stl, ply, off"]);
    }
}
