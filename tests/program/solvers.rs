//! One box in each of the solvers' formats. `tests/solvers/make.py` writes them: the box runs from
//! (1, 2, 3) to (3, 5, 7), and its field is x + 2y + 3z + 10t.

use crate::run::*;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A linear field is exact here only if each node and each axis is in its right place.
const PROBE: &str = "--probe 1.3,2.9,5.1";
const PROBED: f64 = 1.3 + 2.0 * 2.9 + 3.0 * 5.1;
const OPENED: [&str; 13] = [
    "exo", "e", "vtkhdf", "xdmf", "xmf", "case", "nc", "msh", "nhdr", "mhd", "tec", "nii.gz", "frd",
];

const DECK: &str = "** A brick.\n*Node\n1, 1, 2, 3\n2, 3, 2, 3\n3, 3, 5, 3\n4, 1, 5, 3\n5, 1, 2, 7\n\
    6, 3, 2, 7\n7, 3, 5, 7\n80, 1, 5, 7\n*Element, type=C3D8R, elset=Brick\n1, 1, 2, 3, 4,\n5, 6, 7, 80\n\
    *ELEMENT, TYPE=S3, ELSET=lid\n2, 5, 6, 7\n";

fn boxes() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solvers/boxes")
}

fn read(name: &str) -> Vec<u8> {
    std::fs::read(boxes().join(name)).unwrap()
}

fn copy_of(names: &[&str]) -> tempfile::TempDir {
    let contents = Vec::from_iter(names.iter().map(|name| read(name)));
    folder(&Vec::from_iter(names.iter().copied().zip(contents.iter().map(Vec::as_slice))))
}

/// Returns the small files that need no other, each after the name of its format.
pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let text = [
        ("abaqus", DECK),
        (
            "nrrd",
            "NRRD0004\ntype: short\ndimension: 3\nsizes: 2 2 2\nencoding: text\n\n1 2 3 4 5 6 7 8\n",
        ),
        (
            "mha",
            "ObjectType = Image\nNDims = 3\nDimSize = 2 2 2\nElementType = MET_UCHAR\nElementDataFile = LOCAL\nabcdefgh",
        ),
        (
            "xdmf",
            "<Xdmf><Domain><Grid><Topology Type=\"Mixed\"><DataItem>4 0 1 2 2 2 0 1</DataItem></Topology>\
            <Geometry Type=\"XY\"><DataItem>0 0 1 0 0 1</DataItem></Geometry></Grid></Domain></Xdmf>",
        ),
    ];
    let files = [
        ("tecplot", "elements.tec"),
        ("netcdf", "steps.nc"),
        ("netcdf", "steps.exo"),
        ("hdf5", "image.vtkhdf"),
        ("nii", "turned.nii.gz"),
        ("frd", "steps.frd"),
    ];
    let text = text.map(|(format, text)| (format, text.into()));
    text.into_iter().chain(files.map(|(format, name)| (format, read(name)))).collect()
}

#[track_caller]
fn assert_box_at(found: &Value, time: f64) {
    assert_bounds(found, [1.0, 2.0, 3.0], [3.0, 5.0, 7.0]);
    assert_within(found["shown"]["volume"].as_f64().unwrap(), 24.0, 1e-6);
    let values = &found["probes"][0]["values"];
    let value = values["f"].as_f64().or(values["value"].as_f64()).unwrap();
    assert_within(value, PROBED + 10.0 * time, 1e-5);
}

#[test]
fn each_file_holds_the_box_and_opens_on_its_last_step() {
    let names =
        boxes().read_dir().unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let is_opened = |name: &String| OPENED.contains(&name.split_once('.').unwrap().1);
    let names = Vec::from_iter(names.filter(is_opened));
    assert!(names.len() >= 25);
    for name in names {
        println!("{name}");
        let at = |step: &str| run_in(&boxes(), &format!("{name} --json {PROBE} {step}"), "").json();
        let found = at("");
        assert_eq!(found["warnings"], json!([]));
        let has_steps = name.starts_with("steps");
        assert_box_at(&found, if has_steps { 0.5 } else { 0.0 });
        if has_steps {
            assert_eq!(found["times"], json!([0.0, 0.5]));
            assert_box_at(&at("--at 1"), 0.0);
        }
    }
}

#[test]
fn a_pipe_gives_the_last_step_and_says_so() {
    for name in ["steps.exo", "steps.nc", "steps-turned.nc", "steps.vtkhdf", "steps.frd"] {
        let found = info(PROBE, read(name));
        assert_box_at(&found, 0.5);
        assert!(found["warnings"][0].as_str().unwrap().contains("last of 2 steps"), "{name}");
    }
}

#[test]
fn a_folder_opens_its_results_unless_it_has_other_geometry() {
    let files = copy_of(&["steps.xdmf", "steps.h5"]);
    std::fs::write(files.path().join("job.e"), "Segmentation fault\n").unwrap();
    assert_box_at(&run_in(files.path(), &format!(". --json {PROBE}"), "").json(), 0.5);
    std::fs::write(files.path().join("a.world"), "point 0 0 0\n").unwrap();
    assert_eq!(run_in(files.path(), ". --json", "").json()["points"], 1);
    let files = copy_of(&["image.vtkhdf", "polyhedron.vtkhdf"]);
    let found = run_in(files.path(), ". --json", "").json();
    assert_eq!([&found["step"], &found["steps"]], [1, 2]);
}

#[test]
fn a_companion_that_is_missing_or_cut_short_is_named() {
    let cases: [&[&str]; 5] = [
        &["steps.xdmf", "steps.h5"],
        &["binary.xdmf", "binary0.bin", "binary1.bin", "binary2.bin"],
        &["steps-in-binary.case", "binary.geo", "binary.f03"],
        &["compressed.mhd", "compressed.zraw"],
        &["detached.nhdr", "detached.raw.gz"],
    ];
    for names in cases {
        let files = copy_of(names);
        let (companion, whole) = (files.path().join(names[1]), read(names[1]));
        std::fs::write(&companion, &whole[..whole.len() / 2]).unwrap();
        run_in(files.path(), names[0], "").refused(&[names[1]]);
        std::fs::remove_file(companion).unwrap();
        run_in(files.path(), names[0], "").refused(&[names[1], "no such file"]);
    }
}

#[test]
fn a_step_that_is_half_written_is_not_listed() {
    for (name, lacking) in [("steps.exo", 9), ("steps.nc", 9), ("steps.frd", 60)] {
        let whole = read(name);
        let files = folder(&[(name, &whole[..whole.len() - lacking])]);
        assert_box_at(&run_in(files.path(), &format!("{name} --json {PROBE}"), "").json(), 0.0);
    }
}

#[test]
fn xdmf_that_includes_itself_or_names_an_unknown_cell_is_refused_at_its_line() {
    let endless = "<Xdmf><Domain>\n<xi:include xpointer=\"element(/1/1/1)\"/></Domain></Xdmf>";
    run("", endless).refused(&[":2:", "levels"]);
    let (_, sound) = samples().into_iter().find(|(format, _)| *format == "xdmf").unwrap();
    assert_eq!(counts(&info("", &sound)), [1, 1, 0]);
    let unknown = String::from_utf8(sound).unwrap().replace("Mixed", "Hex_64");
    run("", unknown).refused(&[":1:", "HEX_64"]);
}

#[test]
fn the_sets_of_an_input_deck_are_objects() {
    let (nodes, elements) = DECK.split_at(DECK.find("*Element").unwrap());
    let main = format!("*HEADING\n*INCLUDE, INPUT=nodes.msh\n{elements}");
    let files = folder(&[("job.inp", main.as_bytes()), ("nodes.msh", nodes.as_bytes())]);
    let only = |set: &str| run_in(files.path(), &format!("job.inp --json --only {set}"), "").json();
    assert_within(only("Brick")["shown"]["volume"].as_f64().unwrap(), 24.0, 1e-9);
    assert_within(only("lid")["shown"]["area"].as_f64().unwrap(), 3.0, 1e-9);
    run("", DECK.replace("7, 80", "7, 8")).refused(&["node 8"]);
    run("", DECK.replace("*Node", "*Node, system=C")).refused(&[":2:", "cylindrical"]);
}

#[test]
fn formats_that_need_converting_are_named() {
    let dicom = [&[0; 128][..], b"DICM"].concat();
    let hdf5 = read("steps.h5");
    let pair = [&[0; 344][..], b"ni1\0"].concat();
    let cases: [(&str, &[u8], &str); 6] = [
        ("a.hdr", &pair, "NIfTI"),
        ("a.cgns", &hdf5, "CGNS"),
        ("a.cas.h5", &hdf5, "Fluent"),
        ("a.odb", &[0, 1, 2, 3], "Abaqus"),
        ("a.plt", b"#!TDV112\x01\0\0\0", "Tecplot"),
        ("a", &dicom, "DICOM"),
    ];
    for (name, bytes, format) in cases {
        run_in(folder(&[(name, bytes)]).path(), name, "").refused(&[format, "hint: "]);
    }
}

#[test]
fn tecplot_finds_its_axes_and_keeps_static_zones() {
    let cube = "ZONE I=2,J=2,K=2,F=BLOCK\n0 1 0 1 0 1 0 1 0 0 1 1 0 0 1 1 4*0 4*3 8*2\n";
    for names in ["X-coordinate Y-coordinate Z-coordinate P", "I J K P", "X R Z P"] {
        assert_bounds(&info("", format!("VARIABLES = {names}\n{cube}")), [0.0; 3], [1.0, 1.0, 3.0]);
    }
    let zones = "VARIABLES = X Y\nZONE I=2,F=POINT,STRANDID=0,SOLUTIONTIME=0\n0 0\n1 1\n\
        ZONE I=2,J=2,F=BLOCK,STRANDID=1,SOLUTIONTIME=1\n2 3 2 3 0 0 1 1\n";
    assert_bounds(&info("", zones), [0.0; 3], [3.0, 1.0, 0.0]);
}

#[test]
fn nrrd_tells_its_axes_in_space_from_the_others() {
    let nrrd = |fields: &str| {
        format!("NRRD0004\ntype: uchar\nencoding: raw\n{fields}\n\n{}", "a".repeat(24))
    };
    let bounds = |fields: &str, min, max| assert_bounds(&info("", nrrd(fields)), min, max);
    bounds("sizes: 3 2 2 2\nspacings: nan 2 3 4", [0.0; 3], [2.0, 3.0, 4.0]);
    bounds("sizes: 2 4 3\nkinds: domain domain RGB-color", [0.0; 3], [1.0, 3.0, 0.0]);
    let ends = "sizes: 2 3 4\naxis mins: 0 0 0\naxis maxs: 12 12 12\ncenters:";
    bounds(&format!("{ends} node node node"), [0.0; 3], [12.0; 3]);
    bounds(&format!("{ends} cell cell cell"), [3.0, 2.0, 1.5], [9.0, 10.0, 10.5]);
    run("", nrrd("sizes: 2 2 3 2\nkinds: domain domain list domain"))
        .refused(&["next to each other"]);
}

#[test]
fn results_with_no_nodes_are_refused() {
    let frd = "    1C\n    1U\n    3C\n -3\n  100C\n -4  f\n -5  f\n -2     1.0\n -3\n";
    run("", frd).refused(&[]);
}

#[test]
fn tecplots_zones_are_each_counted_at_their_own_size() {
    let small = "ZONE I=2, J=2\n0 0\n1 0\n0 1\n1 1\n".repeat(300);
    let rows = String::from_iter((0..10_000).map(|at| format!("{} {}\n", at % 100, at / 100)));
    let found =
        info("--max-memory 16", format!("VARIABLES = X, Y\n{small}ZONE I=100, J=100\n{rows}"));
    assert_eq!(found["cells"], 300 + 99 * 99);
}

#[test]
fn a_node_that_cannot_be_drawn_is_counted_in_tecplot_too() {
    let found = info("", "VARIABLES = X, Y\nZONE I=3, J=2\n0 0\n1 0\nnan 0\n0 1\n1 1\n2 1\n");
    assert!(found["warnings"][0].as_str().unwrap().contains("left out 1 point"), "{found}");
}

#[test]
fn a_volumes_checksum_is_tested_and_its_file_may_have_any_name() {
    let mut packed = crate::result_samples::zlib(&Vec::from_iter(0..64u8));
    let header = b"ObjectType = Image\nNDims = 3\nDimSize = 4 4 4\nElementType = MET_UCHAR
CompressedData = True\nElementDataFile = LISTER.zraw\n";
    let read = |packed: &[u8]| {
        run_in(folder(&[("a.mhd", header), ("LISTER.zraw", packed)]).path(), "a.mhd --json", "")
    };
    assert_eq!(field_range(&read(&packed).json(), "value"), [0.0, 63.0]);
    *packed.last_mut().unwrap() ^= 1;
    read(&packed).refused(&["damaged"]);
}

#[test]
fn a_triangle_among_tecplots_quadrilaterals_is_one_triangle() {
    let zone = "ZONE N=3, E=1, F=FEPOINT, ET=QUADRILATERAL\n0 0\n1 0\n0 1\n1 2 3 3\n";
    let found = info("--field quality", format!("VARIABLES = X, Y\n{zone}"));
    assert_eq!(found["triangles"], 1);
    // That is sin 45° over sin 60°.
    assert_within(found["shown"]["field"]["min"].as_f64().unwrap(), (2.0f64 / 3.0).sqrt(), 1e-6);
}

#[test]
fn a_nifti_is_shifted_only_if_it_says_that_it_has_a_quaternion() {
    let with_code = |code: i16| {
        let mut file = vec![0; 352];
        let mut put =
            |offset: usize, bytes: &[u8]| file[offset..][..bytes.len()].copy_from_slice(bytes);
        put(0, &348i32.to_le_bytes());
        put(40, [3i16, 2, 2, 2].map(i16::to_le_bytes).as_flattened());
        put(70, &2i16.to_le_bytes());
        put(76, [1f32, 2.0, 3.0, 4.0].map(f32::to_le_bytes).as_flattened());
        put(108, &352f32.to_le_bytes());
        put(252, &code.to_le_bytes());
        put(268, [10f32, 20.0, 30.0].map(f32::to_le_bytes).as_flattened());
        put(344, b"n+1\0");
        file.extend(0..8);
        info("--skin", file)
    };
    assert_bounds(&with_code(0), [0.0; 3], [2.0, 3.0, 4.0]);
    assert_bounds(&with_code(1), [10.0, 20.0, 30.0], [12.0, 23.0, 34.0]);
}
