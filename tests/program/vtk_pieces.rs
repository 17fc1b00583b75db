//! Meshes in pieces, cells with nodes of their own, and blocks inside blocks.

use crate::run::*;
use crate::vtk_samples::*;
use std::ops::Range;

const SPACING: f64 = 0.1;
/// The triangles of the skin of a block of 4x4x4 cells, and of half of it.
const WHOLE: u64 = 6 * 16 * 2;
const HALF: u64 = (2 * 16 + 4 * 8) * 2;

/// Some layers of a block of 4x4x4 voxels, each with nodes of its own that carry its own rounding.
fn voxels(layers: Range<u32>) -> Vec<[f64; 3]> {
    let cells =
        (0..64).map(|at| [at % 4, at / 4 % 4, at / 16]).filter(|it| layers.contains(&it[0]));
    let corner = |cell: [u32; 3], corner: u32| {
        [0, 1, 2].map(|axis| {
            (f64::from(cell[axis]) * SPACING - 0.3) + f64::from(corner >> axis & 1) * SPACING
        })
    };
    cells.flat_map(|cell| (0..8).map(move |it| corner(cell, it))).collect()
}

/// The half of the block that begins at this layer, as a piece of this kind of mesh.
fn half(kind: &str, first: u32) -> String {
    let inside = match kind {
        "UnstructuredGrid" => return piece(&voxels(first..first + 2), 11, 8, ""),
        "StructuredGrid" => {
            let nodes = (0..75).flat_map(|at| [first + at % 3, at / 3 % 5, at / 15]);
            format!("<Points>{}</Points>", array("NumberOfComponents='3'", nodes))
        }
        "RectilinearGrid" => {
            let axes = [first..first + 3, 0..5, 0..5].map(|axis| array("", axis));
            format!("<Coordinates>{}</Coordinates>", axes.concat())
        }
        _ => String::new(),
    };
    format!("<Piece Extent='{first} {} 0 4 0 4'>{inside}</Piece>", first + 2)
}

#[test]
fn the_skin_of_pieces_is_that_of_the_whole() {
    for kind in ["ImageData", "RectilinearGrid", "StructuredGrid", "UnstructuredGrid"] {
        let halves = [0, 2].map(|first| half(kind, first));
        let both = "<DataSet file='a'/><DataSet file='b'/>";
        let files = folder(&[
            ("a", file(kind, "", &halves[0]).as_bytes()),
            ("b", file(kind, "", &halves[1]).as_bytes()),
            ("joined", file(kind, "", &halves.concat()).as_bytes()),
            (
                "parallel",
                file(&format!("P{kind}"), "", "<Piece Source='a'/><Piece Source='b'/>").as_bytes(),
            ),
            ("partitions", file("vtkPartitionedDataSet", "", both).as_bytes()),
            ("blocks", file("vtkMultiBlockDataSet", "", both).as_bytes()),
        ]);
        let cases = [
            ("joined", WHOLE),
            ("parallel", WHOLE),
            ("partitions", WHOLE),
            ("blocks", 2 * HALF),
            ("parallel --hide b", HALF),
        ];
        for (arguments, triangles) in cases {
            let run = |option: &str| run_in(files.path(), &format!("{arguments} {option}"), "");
            assert_eq!(run("--json").json()["shown"]["triangles"], triangles, "{kind} {arguments}");
            run("--check").printed();
        }
    }
}

#[test]
fn cells_with_nodes_of_their_own_are_one_sound_solid() {
    let block = unstructured(&piece(&voxels(0..4), 11, 8, ""));
    assert_eq!(info("", &block)["triangles"], WHOLE);
    assert!(print("--check", &block).contains("0.064"));
}

#[test]
fn cells_that_overlap_or_are_thin_keep_their_faces() {
    let twice = piece(&voxels(0..2), 11, 8, "").repeat(2);
    assert_eq!(info("", unstructured(&twice))["triangles"], 2 * HALF);
    for thickness in [1e-6, 0.0] {
        let sheet: Vec<_> = voxels(0..1).iter().map(|[x, y, z]| [x * thickness, *y, *z]).collect();
        let area =
            info("", unstructured(&piece(&sheet, 11, 8, "")))["shown"]["area"].as_f64().unwrap();
        assert!((area - 0.32).abs() < 1e-5, "{area}");
    }
}

#[test]
fn a_parallel_image_places_its_pieces() {
    let pieces = "<Piece Extent='0 2 0 4 0 4' Source='a'/><Piece Extent='2 4 0 4 0 4' Source='b'/>";
    let image = |origin: u32, first: u32| {
        file(
            "ImageData",
            &format!("Origin='{origin} 20 30' Spacing='0.5 1 1'"),
            &half("ImageData", first),
        )
    };
    // The second piece has its own corner as its origin, and counts its nodes in either way.
    for first in [2, 0] {
        let files = folder(&[
            ("a", image(10, 0).as_bytes()),
            ("b", image(11, first).as_bytes()),
            ("whole", file("PImageData", "Origin='10 20 30' Spacing='0.5 1 1'", pieces).as_bytes()),
        ]);
        let found = run_in(files.path(), "whole --json", "").json();
        assert_bounds(&found, [10.0, 20.0, 30.0], [12.0, 24.0, 34.0]);
        assert_eq!(found["triangles"], WHOLE);
    }
}

#[test]
fn pieces_whose_extents_overlap_show_each_cell_once() {
    let extents = ["Extent='0 3 0 4 0 4'", "Extent='1 4 0 4 0 4'"];
    let [a, b] = extents.map(|extent| format!("<Piece {extent}/>"));
    let whole = "WholeExtent='0 4 0 4 0 4'";
    let named = format!("<Piece {} Source='a'/><Piece {} Source='b'/>", extents[0], extents[1]);
    let files = folder(&[
        ("a", file("ImageData", whole, &a).as_bytes()),
        ("b", file("ImageData", whole, &b).as_bytes()),
        ("joined", file("ImageData", whole, &(a + &b)).as_bytes()),
        ("parallel", file("PImageData", whole, &named).as_bytes()),
    ]);
    for name in ["joined", "parallel"] {
        let found = run_in(files.path(), &format!("{name} --json"), "").json();
        assert!(found["triangles"] == WHOLE && found["shown"]["volume"] == 64.0, "{found}");
    }
}

#[test]
fn separate_solids_in_one_object_are_checked_alone() {
    let solid =
        |from: u32| format!("volume x {from} {} 1 y 0 1 1 z 0 1 1 x y z \"f\" x\n", from + 1);
    print("--check", solid(0) + &solid(1));
}

#[test]
fn nesting_adds_up_across_files() {
    const FILES: usize = 31;
    let naming = |depth: usize, names: &[usize]| {
        let files: String = names.iter().map(|name| format!("<DataSet file='{name}'/>")).collect();
        let blocks = format!("{}{files}{}", "<Block>".repeat(depth), "</Block>".repeat(depth));
        file("vtkMultiBlockDataSet", "", &blocks)
    };
    let files = folder(&[("0", file("ImageData", "", &half("ImageData", 0)).as_bytes())]);
    let write = |name: &str, text: String| std::fs::write(files.path().join(name), text).unwrap();
    for number in 1..=FILES {
        write(&number.to_string(), naming(250, &[number - 1]));
    }
    // Here each file has been read by the time that the next names it.
    write("rising", naming(0, &Vec::from_iter(0..=FILES)));
    assert_eq!(run_in(files.path(), "1 --json", "").json()["triangles"], HALF);
    for name in [&FILES.to_string(), "rising"] {
        run_in(files.path(), name, "").refused(&["256 levels of nesting"]);
    }
}

#[test]
fn a_cell_that_the_next_level_refines_is_hidden() {
    let block = |spacing: f64| {
        let placing = format!(
            "WholeExtent='0 2 0 2 0 2' Origin='0 0 0' Spacing='{spacing} {spacing} {spacing}'"
        );
        crate::vtk_samples::file("ImageData", &placing, "<Piece Extent='0 2 0 2 0 2'/>")
    };
    let levels = "<Block level='0' spacing='1 1 1'><DataSet amr_box='0 1 0 1 0 1' file='0.vti'/></Block>\
        <Block level='1' spacing='.5 .5 .5'><DataSet amr_box='0 1 0 1 0 1' file='1.vti'/></Block>";
    let grid = crate::vtk_samples::file("vtkOverlappingAMR", "", levels);
    let files = folder(&[
        ("a.vthb", grid.as_bytes()),
        ("0.vti", block(1.0).as_bytes()),
        ("1.vti", block(0.5).as_bytes()),
    ]);
    assert_eq!(run_in(files.path(), "a.vthb --json", "").json()["shown"]["volume"], 8.0);
}
