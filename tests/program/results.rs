//! The formats of simulations, arrays, 3D printing and scanners, and the kinds of compression.

use crate::result_samples::*;
use crate::run::*;
use crate::samples::{CORNERS, corner_rows, gzip, obj};
use serde_json::json;
use std::collections::BTreeSet;

/// Two unit cubes side by side along x, and then whatever follows.
fn two_cubes(rest: &str) -> String {
    let points: String =
        (0..12).map(|at| format!("{} {} {}\n", at % 3, at / 3 % 2, at / 6)).collect();
    legacy(&format!(
        "UNSTRUCTURED_GRID; POINTS 12 int; {points}CELLS 2 18; 8 0 1 4 3 6 7 10 9; 8 1 2 4 5 7 8 10 11; \
         CELL_TYPES 2; 12 11; {rest}"
    ))
}

#[test]
fn every_result_gives_the_same_picture_however_it_is_packed() {
    let view = "--eye 5,-6,7 --look-at 0,0,1 --up z --field heat --color truecolor --style wire";
    let picture = print(view, text_vtk());
    for (format, bytes) in results() {
        let found = info("", &bytes);
        assert_eq!(
            (found["format"].as_str(), counts(&found), &found["warnings"]),
            (Some(format), [4, 0, 0], &json!([]))
        );
        assert_bounds(&found, [0.0; 3], [2.0, 3.0, 4.0]);
        assert_eq!(field_range(&found, "heat"), [5.0, 9.0], "{format}");
        for packed in [gzip(&bytes), zstd(&bytes), xz(&bytes), bytes] {
            assert_eq!(print(view, packed), picture, "{format}");
        }
    }
}

#[test]
fn zstd_and_xz_may_be_joined_cut_short_or_damaged() {
    let rows = |count: u64| {
        (0..count).map(|row| format!("{row} {} 1\n", row * row % 9973)).collect::<String>()
    };
    for (name, pack) in [("zstd", zstd as fn(&[u8]) -> Vec<u8>), ("xz", xz)] {
        assert_eq!(info("", pack(rows(5).as_bytes()).repeat(3))["points"], 15, "{name}");
        let mut long = pack(rows(200_000).as_bytes());
        let cut = info("", &long[..long.len() * 9 / 10]);
        assert!((100_000..200_000).contains(&cut["points"].as_u64().unwrap()), "{name}");
        assert!(cut["warnings"].to_string().contains("cut short"), "{name}");
        let end = long.len() - 2;
        long[end] ^= 0xff;
        run("--info", long).refused(&[name, "damaged"]);
    }
    let files = folder(&[("a.off.zst", &zstd(b"4 1 0\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 1 2\n"))]);
    assert_eq!(run_in(files.path(), "a.off.zst --json", "").json()["triangles"], 1);
}

#[test]
fn a_decoder_that_has_failed_is_not_read_again() {
    /// Damaged zstd around more zstd, as the fuzzer made it.
    const NESTED: &str = "28b52ffd000000000059000028b52ffd0000fd0000007228b52ffd0000fd000000726f1f6f1f8b08009b9b9b65\
        6464641f28b52f5808340000000064ddb52ffd0000fd000000ffffffffffffffffffffffffffffffffffffffff\
        ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff726b000002007049000006da00\
        4d4d4d4d4d4d4d4d4d4d4d4d4d1f8b084d00005b000000000000000300009b8c6b9b9b9b9b0000";
    let byte = |at| u8::from_str_radix(&NESTED[at..at + 2], 16).unwrap();
    let bytes: Vec<u8> = (0..NESTED.len()).step_by(2).map(byte).collect();
    run("--info", bytes).refused(&["zstd", "damaged"]);
}

#[test]
fn a_million_blank_lines_are_no_gmsh() {
    run("--format msh", "\n".repeat(1_000_000)).refused(&["there is no `$MeshFormat`"]);
}

#[test]
fn a_solid_is_drawn_by_its_skin_with_its_own_edges() {
    let found = info("", two_cubes(""));
    assert_eq!((counts(&found), &found["cells"]), ([20, 0, 0], &json!(2)));
    let view = "--eye 5,-6,7 --look-at 1,0,0 --up z --style wire";
    let boxes = print(view, "box 0.5 0.5 0.5 1 1 1; box 1.5 0.5 0.5 1 1 1");
    assert_eq!(print(view, two_cubes("")), boxes);
    assert_eq!(print(view, legacy("STRUCTURED_POINTS; DIMENSIONS 3 2 2")), boxes);
}

#[test]
fn every_kind_of_cell_has_the_triangles_of_its_faces() {
    // A face of n nodes is n − 2 triangles.
    let cases = [
        (2, 3, [0, 0, 3]),
        (4, 3, [0, 2, 0]),
        (6, 5, [3, 0, 0]),
        (8, 4, [2, 0, 0]),
        (13, 6, [8, 0, 0]),
        (14, 5, [6, 0, 0]),
        (15, 10, [16, 0, 0]),
        (16, 12, [20, 0, 0]),
        (21, 3, [0, 2, 0]),
        (22, 6, [4, 0, 0]),
        (24, 10, [16, 0, 0]),
        (25, 20, [36, 0, 0]),
        (26, 15, [26, 0, 0]),
        (27, 13, [22, 0, 0]),
        (79, 27, [12, 0, 0]),
    ];
    let points: String =
        (0..27).map(|at| format!("{at} {} {}\n", at * at % 7, at * at * at % 11)).collect();
    let one_cell = |cell_type: u8, nodes: Vec<usize>| {
        let list: String = nodes.iter().map(|node| format!(" {node}")).collect();
        let length = nodes.len();
        let cells = format!("CELLS 1 {}; {length}{list}; CELL_TYPES 1; {cell_type}", length + 1);
        legacy(&format!("UNSTRUCTURED_GRID; POINTS 27 int; {points}{cells}"))
    };
    for (cell_type, nodes, expected) in cases {
        assert_eq!(
            counts(&info("", one_cell(cell_type, (0..nodes).collect()))),
            expected,
            "{cell_type}"
        );
    }
    let polyhedron = vec![4, 3, 0, 2, 1, 3, 0, 1, 3, 3, 0, 3, 2, 3, 1, 2, 3];
    assert_eq!(counts(&info("", one_cell(42, polyhedron))), [4, 0, 0]);
    run("", one_cell(12, vec![0, 1, 2])).refused(&["cell 0", "3 of the 8 nodes"]);
    assert!(info("", one_cell(99, vec![0, 1]))["warnings"].to_string().contains("not read"));
}

#[test]
fn ghost_and_blanked_cells_are_left_out_with_their_values() {
    let ghosts =
        "CELL_DATA 2; SCALARS p float; 3 1e30; FIELD f 1; vtkGhostType 1 2 unsigned_char; 0 1";
    let blanked =
        format!("POINT_DATA 12; SCALARS vtkGhostType unsigned_char; 0 0 2{}", " 0".repeat(9));
    for rest in [ghosts, &blanked] {
        for file in
            [two_cubes(rest), legacy(&format!("STRUCTURED_POINTS; DIMENSIONS 3 2 2; {rest}"))]
        {
            let found = info("", file);
            assert_eq!((counts(&found), &found["cells"]), ([12, 0, 0], &json!(2)));
            assert_bounds(&found, [0.0; 3], [1.0; 3]);
        }
    }
    assert_eq!(field_range(&info("", two_cubes(ghosts)), "p"), [3.0, 3.0]);
}

#[test]
fn a_grid_stays_implicit() {
    let found = info(
        "--max-memory 64",
        legacy("STRUCTURED_POINTS; DIMENSIONS 201 201 201; ORIGIN 1 2 3; SPACING 1 2 -1"),
    );
    assert_eq!((&found["cells"], &found["triangles"]), (&json!(8_000_000), &json!(480_000)));
    assert_bounds(&found, [1.0, 2.0, -197.0], [201.0, 402.0, 3.0]);
    let sheet = info("--max-memory 16", legacy("STRUCTURED_POINTS; DIMENSIONS 30000 30000 1"));
    assert_eq!(sheet["sampled"]["grid"], json!([30000, 30000, 1]));
    run("", legacy("STRUCTURED_POINTS; DIMENSIONS 900000000 9 9")).refused(&["over the limit"]);
}

#[test]
fn pieces_and_blocks_are_one_scene() {
    let file = |kind: &str, inside: &str| {
        format!("<VTKFile type='{kind}'><{kind}>{inside}</{kind}></VTKFile>")
    };
    let empty = file("UnstructuredGrid", "<Piece NumberOfPoints='0' NumberOfCells='0'/>");
    let pieces = file(
        "PUnstructuredGrid",
        "<Piece Source='in/a.vtu'/><Piece Source='in/empty.vtu'/><Piece Source='gone.vtu'/>",
    );
    let blocks = file(
        "vtkMultiBlockDataSet",
        "<Block name='b'><DataSet name='c' file='in/a.vtu'/><DataSet file='a.pvtu'/></Block>",
    );
    let files = folder(&[
        ("in/a.vtu", &vtu("raw", None)),
        ("in/empty.vtu", empty.as_bytes()),
        ("a.pvtu", pieces.as_bytes()),
        ("a.vtm", blocks.as_bytes()),
    ]);
    let found = run_in(files.path(), "a.vtm --json", "").json();
    assert_eq!((&found["cells"], &found["triangles"]), (&json!(2), &json!(8)));
    assert_eq!(found["warnings"].as_array().unwrap().len(), 1);
    assert!(found["warnings"][0].to_string().contains("gone.vtu"));
}

#[test]
fn bad_results_are_refused_with_their_place() {
    let xml = String::from_utf8(vtu("ascii", None)).unwrap();
    let cases = [
        (text_vtk().replace("4 0 1 2 3", "4 0 1 2 4"), vec![":10:", "index 4 is out of range"]),
        (text_vtk().replace("POINTS 4", "POINTS 5"), vec![":10:", "`CELLS` is not a number"]),
        (text_vtk().replace("POINTS 4", "POINTS 3"), vec![":9:", "expected a VTK keyword"]),
        (text_vtk().replace("POINT_DATA 4", "POINT_DATA 3"), vec!["3 points, but there are 4"]),
        (text_vtk().replace("POINTS 4", "POINTS 99999999999"), vec!["over the limit"]),
        (xml.replace("0 1 2 3", "0 1 2 -3"), vec!["-3 is not an index"]),
        (
            xml.replace("NumberOfPoints='4'", "NumberOfPoints='5'"),
            vec![":8:", "12 coordinates for 5 points"],
        ),
        (xml[..xml.len() / 2].into(), vec!["cut short"]),
        (old_gmsh().replace("7 3 9 20", "7 3 9 21"), vec![":17:", "node 21"]),
        (old_gmsh().replace("2.2 0 8", "4 0 8"), vec!["version `4`", "msh41"]),
        (old_gmsh().replace("$Nodes\n4", "$Nodes\n3"), vec!["expected `$EndNodes`"]),
    ];
    for (text, phrases) in cases {
        run("", text).refused(&phrases);
    }
    let text = text_vtk();
    let cut = info("", &text[..text.len() - 5]);
    assert_eq!((counts(&cut), &cut["fields"]), ([4, 0, 0], &json!([])));
    assert!(cut["warnings"].to_string().contains("cut short"));
}

#[test]
fn entities_are_not_expanded_and_archives_keep_to_the_budget() {
    let xml = String::from_utf8(vtu("ascii", None)).unwrap();
    let declared = "<!DOCTYPE a [<!ENTITY one '1'><!ENTITY url SYSTEM 'file:///a'>]><VTKFile";
    run("", xml.replace("<VTKFile", declared).replace("0 1 2 3", "0 &one; 2 3"))
        .refused(&["`&one;` is not a number"]);
    let zeros = npy("'|u1'", false, "2000000, 3", &vec![0; 6_000_000]);
    let found = info("--max-memory 2", zip(&[("a.npy", &zeros)], zip::CompressionMethod::Deflated));
    assert!(found["sampled"]["points"].as_u64().unwrap() < (2 << 20) / 12);
}

#[test]
fn arrays_open_in_any_type_and_order() {
    let by_columns: Vec<f32> = (0..12).map(|at| CORNERS[at % 4][at / 4]).collect();
    let each = |spell: fn(f32) -> Vec<u8>| {
        CORNERS.as_flattened().iter().flat_map(|it| spell(*it)).collect::<Vec<u8>>()
    };
    let half =
        |number: f32| [0, 0, 0x4000u16, 0x4200, 0x4400][number as usize].to_le_bytes().into();
    for array in [
        npy("'<f4'", true, "4, 3", &floats(&by_columns)),
        npy("'>f8'", false, "2, 2, 3", &each(|it| f64::from(it).to_be_bytes().into())),
        npy("'>i2'", false, "4, 3", &each(|it| (it as i16).to_be_bytes().into())),
        npy("'<f2'", false, "4, 3", &each(half)),
        npy(
            "[('z', '|u1'), ('', '|V1'), ('x', '|u1'), ('y', '|u1')]",
            false,
            "4,",
            &CORNERS.map(|[x, y, z]| [z as u8, 9, x as u8, y as u8]).concat(),
        ),
    ] {
        assert_eq!(print("--view iso", array), print("--view iso", corner_rows("", "")));
    }
    let wide = npy("'|u1'", false, "2, 5", &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    assert_eq!(field_range(&info("", &wide), "column5"), [5.0, 10.0]);
    assert_bounds(&info("--columns 5,1", &wide), [5.0, 1.0, 0.0], [10.0, 6.0, 0.0]);
    assert!(info("", &wide[..wide.len() - 1])["warnings"].to_string().contains("after 1 of 2"));
    assert_eq!(info("", [wide, npy("'|u1'", false, "1, 2", &[1, 2])].concat())["points"], 1);

    let objects = npy("'|O'", false, "2,", b"\x80\x04pickled");
    run("", &objects).refused(&["Python objects", "never unpickled"]);
    run("", zip(&[("a.npy", &objects)], zip::CompressionMethod::Stored))
        .refused(&["`a`", "Python objects"]);
    run("", npy("'<f4'", false, "4,", &floats(&HEAT))).refused(&["shape (4)"]);
}

#[test]
fn lidar_frames_are_told_by_name_and_by_their_values() {
    for (name, format, has_rings) in [("0.bin", "kitti", false), ("0.pcd.bin", "nuscenes", true)] {
        let frame = lidar_frame(has_rings);
        let first = &frame[..frame.len() / 20];
        assert_eq!(
            run_in(folder(&[(name, first)]).path(), &format!("{name} --json"), "").json()["points"],
            2
        );
        let found = info("", &frame);
        assert_eq!((found["format"].as_str(), &found["points"]), (Some(format), &json!(40)));
        assert_eq!(field_range(&found, "intensity").map(|end| end as f32), [0.0, 0.975]);
    }
    let other: Vec<u8> = (0..400u16).flat_map(u16::to_le_bytes).collect();
    run_in(folder(&[("a.bin", &other)]).path(), "a.bin", "").refused(&["not a KITTI frame"]);
}

#[test]
fn a_3mf_has_its_components_transforms_and_colours() {
    let colors = "<basematerials id='5'><base displaycolor='#FF000080'/></basematerials>\
                  <m:colorgroup id='6'><m:color color='#00FF00'/><m:color color='#0000FF'/></m:colorgroup>";
    let parts = format!(
        "{colors}<object id='1' pid='5' pindex='0'>{}</object><object id='2'>{}</object>",
        threemf_mesh(""),
        threemf_mesh("pid='6' p1='1'")
    );
    let whole = "<object id='1' name='pair'><components><component objectid='1' p:path='/3D/My%20parts.model'/>\
        <component objectid='2' p:path='/3D/my parts.model' transform='0 1 0 -1 0 0 0 0 1 10 0 0'/></components></object>";
    let root = threemf_model(whole, "<item objectid='1' transform='1 0 0 0 1 0 0 0 2 0 0 1'/>");
    let members: [(&str, &[u8]); 3] = [
        ("_rels/.rels", b"<Relationships><Relationship Type='a/3dmodel' Target='/3D/top.model'/></Relationships>"),
        ("3D/top.model", root.as_bytes()),
        ("3D/My parts.model", &threemf_model(&parts, "").into_bytes()),
    ];
    let package = zip(&members, zip::CompressionMethod::Deflated);
    let found = info("", &package);
    assert_eq!(counts(&found), [8, 0, 0]);
    assert_bounds(&found, [0.0, 0.0, 1.0], [10.0, 3.0, 9.0]);
    assert_eq!(
        stated_colors(|options| run(options, &package)),
        BTreeSet::from([[255, 0, 0], [0, 0, 255]])
    );

    let item = "<item objectid='1'/>";
    run(
        "",
        threemf("<object id='1'><components><component objectid='1'/></components></object>", item),
    )
    .refused(&["itself"]);
    run("", threemf(&parts.replace("v3='3'", "v3='4'"), item))
        .refused(&["3dmodel.model", "index 4"]);
    assert_eq!(counts(&info("", threemf(&parts, item))), counts(&info("", obj())));
}

#[test]
fn an_e57_has_every_scan_in_its_pose() {
    let found = info("", e57());
    assert_eq!((counts(&found), &found["warnings"]), ([0, 0, 5], &json!([])));
    assert_bounds(&found, [0.0; 3], [2.0, 7.0, 10.0]);
    assert_eq!(field_range(&found, "intensity"), [5.0, 9.0]);
    run("", &e57()[..1500]).refused(&["cut short"]);
}

#[test]
fn an_images_direction_is_read_row_by_row() {
    // The grid's first axis points along y, its second along z, and its third along x.
    let direction = "0 0 1 1 0 0 0 1 0";
    let extent = "0 1 0 2 0 3";
    let xml = format!(
        "<VTKFile type='ImageData'><ImageData WholeExtent='{extent}' Origin='5 0 0' \
         Spacing='1 10 100' Direction='{direction}'><Piece Extent='{extent}'/></ImageData></VTKFile>"
    );
    let text = legacy(&format!(
        "STRUCTURED_POINTS; DIMENSIONS 2 3 4; ORIGIN 5 0 0; SPACING 1 10 100; DIRECTION {direction}"
    ));
    for input in [xml, text] {
        assert_bounds(&info("", input), [5.0, 0.0, 0.0], [305.0, 1.0, 20.0]);
    }
}
