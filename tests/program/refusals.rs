//! Formats that are not read are refused by name, and nothing else is taken for one of them.

use crate::run::*;
use crate::samples::*;

const ROWS: &str = "1 2 3\n4 5 6\n7 8 9\n";
const PTX: &str =
    "2\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 2 3 0.5\n4 5 6 0.5\n";

fn run_file(name: &str, bytes: impl AsRef<[u8]>, options: &str) -> Run {
    run_in(folder(&[(name, bytes.as_ref())]).path(), &format!("{name} {options}"), "")
}

#[track_caller]
fn assert_refused(bytes: &[u8], name: &str) {
    let phrases = [name, "does not read", "hint: "];
    run("", bytes).refused(&phrases);
    run_file("a.xyz", bytes, "").refused(&phrases);
}

fn zip(first_entry: &str) -> Vec<u8> {
    let lengths = [first_entry.len() as u8, 0, 0, 0];
    [b"PK\x03\x04", &[0; 22][..], &lengths, first_entry.as_bytes()].concat()
}

#[test]
fn text_formats_are_refused_though_they_hold_rows_of_numbers() {
    let iges = format!("{:72}S      1\n", "A part");
    let cases = [
        (PTX, "PTX"),
        ("ncols 3\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\nNODATA_value -9999\n", "ESRI"),
        ("NCOLS\t3\nNROWS\t3\nXLLCENTER\t0\nYLLCENTER\t0\nDX\t1\nDY\t2\n", "ESRI"),
        ("north: 3\nsouth: 0\neast: 3\nwest: 0\nrows: 3\ncols: 3\n", "GRASS"),
        ("DSAA\n3 3\n0 2\n0 2\n1 9\n", "Surfer"),
        ("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\n", "STEP"),
        ("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\n", "IFC"),
        (&iges, "IGES"),
        ("999\na note\n  0\nSECTION\n  2\nENTITIES\n", "DXF"),
        ("; FBX 7.4.0 project file\n; ---\nFBXHeaderExtension:  {\n", "FBX"),
        ("#usda 1.0\ndef Mesh \"a\" {\n", "USD"),
        ("<?xml version=\"1.0\"?>\n<COLLADA version=\"1.4.1\">\n", "DAE"),
        ("#VRML V2.0 utf8\nShape { geometry PointSet { coord Coordinate { point [\n", "VRML"),
        ("<?xml version=\"1.0\"?>\n<X3D>\n", "X3D"),
        ("<VTKFile type=\"HyperTreeGrid\">\n", "VTK"),
        ("$NOD\n3\n", "Gmsh"),
        ("MeshVersionFormatted 1\nDimension 3\nVertices\n3\n", "Medit"),
        ("FoamFile\n{\n}\n", "OpenFOAM"),
        ("ATOM      1  N   ALA A   1      11.104   6.134  -6.504  1.00  0.00           N\n", "PDB"),
        ("{\"version\": 2, \"means\": {\"files\": [\"means_l.webp\"]}}\n", "SOG"),
    ];
    for (opening, name) in cases {
        let text = format!("{opening}{ROWS}");
        assert_refused(text.as_bytes(), name);
        run("", format!("\u{feff}{}", text.replace('\n', "\r\n"))).refused(&[name]);
    }
}

#[test]
fn binary_formats_are_refused_by_their_first_bytes() {
    let sketchup: Vec<u8> =
        "\u{feff}\u{eff}SketchUp Model".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&[u8], &str); 15] = [
        (b"Kaydara FBX Binary  \0\x1a\0", "FBX"),
        (b"PXR-USDC\0\x08", "USD"),
        (b"BLENDER-v402REND", "Blender"),
        (b"MM\x00\x10\x00\x00\x02\x00\x0a\x00", "3DS"),
        (b"AC1032", "DWG"),
        (b"AutoCAD Binary DXF\r\n\x1a\0", "DXF"),
        (b"3D Geometry File Format       70", "Rhino"),
        (&sketchup, "SketchUp"),
        (b"II*\0\x08", "GeoTIFF"),
        (b"DSRB\x04", "Surfer"),
        (b"NGSP\x02", "compressed splats"),
        (b"\0\x01\0\0\x01\0\0\0\x01\0\0\0\x09\0\0\0\x09", "compressed splats"),
        (&zip("scene.usdc"), "USDZ"),
        (&zip("means_l.webp"), "compressed splats"),
        (&zip("a.stl"), "ZIP"),
    ];
    for (opening, name) in cases {
        let bytes = [opening, &[0; 600]].concat();
        assert_refused(&bytes, name);
        run("", gzip(&bytes)).refused(&[name]);
    }
}

#[test]
fn compressed_splats_are_refused() {
    let floats = [1.5f32, 2.5, 3.5, 0.01, 0.02, 0.03].map(f32::to_le_bytes).concat();
    let splat = [&floats[..], &[200, 100, 50, 255], &[255, 128, 128, 128]].concat();
    assert_refused(&splat.repeat(40), "compressed splats");
    for elements in [
        "element chunk 1; property float min_x; element vertex 1; property uint packed_position",
        &format!("{PLY_CORNERS}; element codebook_centers 256; property short opacity"),
    ] {
        assert_refused(
            ply_header("binary_little_endian", elements).as_bytes(),
            "compressed splats",
        );
    }
}

#[test]
fn an_extension_names_what_the_content_does_not() {
    for (file, name) in
        [("a.splat", "compressed splats"), ("A.SLDPRT", "CAD"), ("a.hgt.gz", "elevation grid")]
    {
        run_file(file, [1, 2, 3, 200].repeat(200), "").refused(&[name, "--format"]);
    }
    run_file("a.blend", crate::result_samples::zstd(b"\0\0\0\0\0\0"), "").refused(&["Blender"]);
    run_file("a.xlsx", zip("[Content_Types].xml"), "").refused(&["spreadsheet"]);
    run_file("a.ptx", format!("3\n1\n{ROWS}"), "").refused(&["PTX"]);
    run_file("a.msh", format!("(0 \"a grid\")\n(10 (\n{ROWS}))\n"), "").refused(&["Fluent"]);
}

#[test]
fn tables_worlds_and_meshes_are_never_refused_by_mistake() {
    let points = |run: Run| counts(&run.json())[2];
    for title in
        ["#usda soil survey", "DSAA", "BLENDER test", "ncols 3\nnrows 3", "AC1032", "NGSP", "3\n3"]
    {
        assert_eq!(points(run("--json", format!("{title}\n{ROWS}"))), 3, "{title}");
    }
    // qhull and rbox list points under their dimension and their count.
    assert_eq!(points(run("--json", format!("3\n9\n{}", ROWS.repeat(3)))), 9);
    for name in ["a.asc", "a.step", "a.ptx", "a.dem"] {
        assert_eq!(points(run_file(name, ROWS, "--json")), 3, "{name}");
        assert_eq!(
            points(run_file(name, format!("A survey\n\nof a field\nx y z\n{ROWS}"), "--json")),
            3
        );
    }
    assert_eq!(counts(&run_file("a.wrl", CUBE, "--json").json()), [12, 0, 0]);
    for (_, bytes) in meshes() {
        assert_eq!(counts(&run_file("a.fbx", bytes, "--json").json()), [4, 0, 0]);
    }
    assert_eq!(points(run("--json --format table", format!("$MeshFormat\n{ROWS}"))), 3);
}
