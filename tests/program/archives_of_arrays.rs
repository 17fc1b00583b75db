//! Which of an `.npz`'s arrays are taken for what.

use crate::result_samples::{floats, npy, zip};
use crate::run::*;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// The corners of a tetrahedron, and then a point beyond its slanted face.
const CORNERS: [f32; 15] = [0., 0., 0., 2., 0., 0., 0., 3., 0., 0., 0., 4., 2., 3., 4.];

fn reals(shape: &str, numbers: &[f32]) -> Vec<u8> {
    npy("'<f4'", false, shape, &floats(numbers))
}

fn wholes(shape: &str, numbers: &[i32]) -> Vec<u8> {
    let bytes: Vec<u8> = numbers.iter().flat_map(|number| number.to_le_bytes()).collect();
    npy("'<i4'", false, shape, &bytes)
}

fn npz(arrays: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let names: Vec<String> = arrays.iter().map(|(name, _)| format!("{name}.npy")).collect();
    let members: Vec<(&str, &[u8])> =
        names.iter().zip(arrays).map(|(name, (_, array))| (&name[..], &array[..])).collect();
    zip(&members, zip::CompressionMethod::Deflated)
}

/// Describes an archive, which must read the same from a file as from a pipe, with no warning.
#[track_caller]
fn described(arrays: &[(&str, Vec<u8>)]) -> Value {
    let archive = npz(arrays);
    let found = run_in(folder(&[("a.npz", &archive)]).path(), "a.npz --json", "").json();
    assert_eq!(found, info("", archive));
    assert_eq!(found["warnings"], json!([]));
    found
}

#[test]
fn a_velocity_is_not_taken_for_the_position() {
    let velocity = || reals("5, 3", &[3.0, 4.0, 12.0].repeat(5));
    let axis = |axis: usize| reals("5,", &[0, 1, 2, 3, 4].map(|row| CORNERS[3 * row + axis]));
    let mut archives =
        vec![vec![("v", velocity()), ("x", axis(0)), ("y", axis(1)), ("z", axis(2))]];
    for name in ["position", "atom_pos", "r", "x", "data"] {
        archives.push(vec![("v", velocity()), (name, reals("5, 3", &CORNERS))]);
    }
    for arrays in archives {
        let found = described(&arrays);
        assert_bounds(&found, [0.0; 3], [2.0, 3.0, 4.0]);
        assert_eq!(field_range(&found, "v"), [13.0, 13.0]);
    }
    let unnamed = info("", npz(&[("a", velocity()), ("b", velocity())]));
    assert!(unnamed["warnings"].to_string().contains("several arrays"));
}

#[test]
fn a_record_s_position_is_found_among_its_fields() {
    let record = |row: &[f32]| [&7i32.to_le_bytes()[..], &floats(&[9.0; 3]), &floats(row)].concat();
    let data: Vec<u8> = CORNERS.chunks(3).flat_map(record).collect();
    for position in
        ["('pos', '<f4', (3,))", "(('Title', 'px'), '<f4'), ('py', '<f4'), ('pz', '<f4')"]
    {
        let array =
            npy(&format!("[('id', '<i4'), ('vel', '<f4', (3,)), {position}]"), false, "5,", &data);
        assert_bounds(&info("", &array), [0.0; 3], [2.0, 3.0, 4.0]);
        assert_bounds(&described(&[("particles", array)]), [0.0; 3], [2.0, 3.0, 4.0]);
    }
}

#[test]
fn axes_and_an_array_over_them_are_a_grid() {
    let axes = || vec![("x", reals("3,", &[1.0, 2.0, 3.0])), ("y", reals("2,", &[10.0, 20.0]))];
    let heights = [11.0, 12.0, 13.0, 21.0, 22.0, 23.0];
    let by_columns = [11.0, 21.0, 12.0, 22.0, 13.0, 23.0];
    let picture = print("--view iso", "1 10 11\n2 10 12\n3 10 13\n1 20 21\n2 20 22\n3 20 23\n");
    for z in [
        reals("2, 3", &heights),
        reals("3, 2", &by_columns),
        npy("'<f4'", true, "2, 3", &floats(&by_columns)),
    ] {
        assert_eq!(print("--view iso", npz(&[axes(), vec![("z", z)]].concat())), picture);
    }
    let volume = vec![("z", reals("1,", &[5.0])), ("heat", reals("3, 2, 1", &by_columns))];
    let found = described(&[axes(), volume].concat());
    assert_bounds(&found, [1.0, 10.0, 5.0], [3.0, 20.0, 5.0]);
    assert_eq!(field_range(&found, "heat"), [11.0, 23.0]);
}

#[test]
fn cells_are_read_however_they_are_listed() {
    let two = [0, 1, 2, 3, 1, 2, 3, 4];
    for (name, array, expected) in [
        ("simplices", wholes("2, 4", &two), [6, 0, 0]),
        ("cells", wholes("2, 4", &two), [6, 0, 0]),
        ("quads", wholes("2, 4", &two), [4, 0, 0]),
        ("simplices", wholes("2, 3", &two[..6]), [2, 0, 0]),
        ("simplices", wholes("4, 2", &two), [0, 4, 0]),
        ("faces", wholes("9,", &[3, 0, 1, 2, 4, 1, 2, 3, 4]), [3, 0, 0]),
        ("faces", wholes("2, 4", &[3, 0, 1, 2, 3, 1, 2, 4]), [2, 0, 0]),
        ("faces", wholes("6,", &[0, 1, 2, 1, 2, 4]), [2, 0, 0]),
        ("faces", wholes("2, 4", &[0, 1, 2, -1, 1, 2, 3, 4]), [3, 0, 0]),
        ("lines", wholes("4,", &[3, 0, 1, 2]), [0, 2, 0]),
        ("segments", wholes("5,", &[0, 0, 1, 1, 2]), [0, 0, 5]),
    ] {
        let found = described(&[("points", reals("5, 3", &CORNERS)), (name, array)]);
        assert_eq!(counts(&found), expected, "{name}");
    }
    let faulty = |faces| npz(&[("v", reals("5, 3", &CORNERS)), ("f", faces)]);
    run("", faulty(wholes("4,", &[0, 1, 2, 3]))).refused(&["`f`", "does not divide"]);
    run("", faulty(wholes("1, 3", &[0, 1, 5]))).refused(&["row 0 of `f`", "out of range"]);
}

#[test]
fn one_number_named_rgb_is_a_packed_colour() {
    const PACKED: u32 = 0xff_ff_80_01;
    let bits = PACKED.to_le_bytes().repeat(5);
    for array in [
        npy("'<u4'", false, "5,", &bits),
        npy("'<f4'", false, "5, 1", &bits),
        npy("'>i8'", false, "5,", &u64::from(PACKED).to_be_bytes().repeat(5)),
    ] {
        let archive = npz(&[("points", reals("5, 3", &CORNERS)), ("rgb", array)]);
        assert_eq!(stated_colors(|options| run(options, archive)), BTreeSet::from([[255, 128, 1]]));
    }
}

#[test]
fn a_long_cloud_keeps_its_arrays_in_step() {
    let numbers: Vec<f32> = (0..140_000).map(|number| number as f32).collect();
    let list = || reals("140000,", &numbers);
    let found = described(&[("x", list()), ("y", list()), ("heat", list())]);
    assert_eq!(counts(&found), [0, 0, 140_000]);
    assert_bounds(&found, [0.0; 3], [139_999.0, 139_999.0, 0.0]);
    assert_eq!(field_range(&found, "heat"), [0.0, 139_999.0]);
}

#[test]
fn a_damaged_array_fails_its_checksum() {
    let array = reals("5000, 3", &CORNERS.repeat(1000));
    let mut archive = zip(&[("points.npy", &array)], zip::CompressionMethod::Stored);
    archive[30_000] ^= 1;
    run("", archive).refused(&["`points`", "cannot be unpacked"]);
}

/// Describes the cells on [`CORNERS`], whose heights are multiplied by `height`.
fn with_cells(height: f32, arrays: &[(&str, &str, &[i32])]) -> Value {
    let points: Vec<f32> =
        CORNERS.iter().zip([1.0, 1.0, height].iter().cycle()).map(|(a, b)| a * b).collect();
    let mut all = vec![("points", reals("5, 3", &points))];
    all.extend(arrays.iter().map(|(name, shape, indices)| (*name, wholes(shape, indices))));
    described(&all)
}

#[test]
fn indices_may_be_transposed() {
    let edges = with_cells(1.0, &[("edges", "2, 4", &[0, 0, 0, 0, 1, 2, 3, 1])]);
    assert_eq!(edges["shown"]["length"], 11.0);
    let fans = [[0; 12], [1; 12], [2; 12]];
    assert_eq!(with_cells(1.0, &[("faces", "3, 12", fans.as_flattened())])["shown"]["area"], 36.0);
}

#[test]
fn a_name_gives_the_size_of_a_cell_and_shapes_may_be_mixed() {
    let volume = |shape: &str, nodes: &[i32]| {
        with_cells(1.0, &[("tets", shape, nodes)])["shown"]["volume"].take()
    };
    assert_eq!(volume("12,", &[0, 1, 2, 3].repeat(3)), 12.0);
    assert_eq!(volume("1, 10", &[0, 1, 2, 3, 4, 4, 4, 4, 4, 4]), 4.0);
    let mixed = [("triangles", "1, 3", &[0, 1, 3][..]), ("quads", "1, 4", &[0, 1, 4, 2])];
    assert_eq!(with_cells(1.0, &mixed)["triangles"], 3);
}

#[test]
fn thin_tetrahedra_are_told_by_the_faces_that_they_share() {
    let found = with_cells(0.001, &[("cells", "2, 4", &[1, 2, 3, 0, 1, 2, 3, 4])]);
    assert!((found["shown"]["volume"].as_f64().unwrap() - 0.012).abs() < 1e-6);
}

#[test]
fn a_grid_may_be_square_or_have_only_a_vector() {
    let axis = |count: u8| reals(&format!("{count},"), &Vec::from_iter((0..count).map(f32::from)));
    let square = described(&[("x", axis(5)), ("y", axis(5)), ("u", reals("5, 5", &[7.0; 25]))]);
    assert_eq!(square["points"], 25);
    let flow =
        described(&[("x", axis(5)), ("y", axis(4)), ("velocity", reals("4, 5, 2", &[7.0; 40]))]);
    assert_bounds(&flow, [0.0; 3], [4.0, 3.0, 0.0]);
}

#[test]
fn a_record_may_hold_another() {
    let kinds = "[('x', '<f4'), ('s', [('a', '<f4'), ('b', '<f4')]), ('y', '<f4'), ('z', '<f4')]";
    let found = info("", npy(kinds, false, "1,", &floats(&[1.0, 7.0, 8.0, 2.0, 3.0])));
    assert_bounds(&found, [1.0, 2.0, 3.0], [1.0, 2.0, 3.0]);
    assert_eq!(field_range(&found, "s_b"), [8.0; 2]);
}

#[test]
fn three_counted_triangles_are_not_four_transposed() {
    let faces = wholes("3, 4", &[3, 0, 1, 2, 3, 0, 1, 3, 3, 0, 2, 3]);
    let found = described(&[("points", reals("5, 3", &CORNERS)), ("triangles", faces)]);
    // Their areas are 3, 4 and 6.
    assert_eq!([&found["triangles"], &found["shown"]["area"]], [&json!(3), &json!(13.0)]);
}
