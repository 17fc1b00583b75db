//! Cells with nodes in the middle of their faces, and Lagrange cells.

use crate::run::*;
use crate::vtk_samples::*;
use serde_json::json;

// Each word is the x, y and z of a node, from the parametric coordinates that VTK 9.7 reports.
const TRIANGLE_28: &str = "000 600 060 100 200 300 400 500 510 420 330 240 150 050 040 030 020 010 \
    110 410 140 210 310 320 230 130 120 220";
const QUADRANGLE_16: &str = "000 300 330 030 100 200 310 320 130 230 010 020 110 210 120 220";
const TETRAHEDRON_56: &str = "000 500 050 005 100 200 300 400 410 320 230 140 040 030 020 010 001 002 \
    003 004 401 302 203 104 041 032 023 014 101 301 103 201 202 102 131 113 \
    311 122 212 221 011 013 031 012 022 021 110 130 310 120 220 210 111 211 \
    121 112";
const HEXAHEDRON_64: &str = "000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020 103 203 \
    313 323 133 233 013 023 001 002 301 302 331 332 031 032 011 021 012 022 \
    311 321 312 322 101 201 102 202 131 231 132 232 110 210 120 220 113 213 \
    123 223 111 211 121 221 112 212 122 222";
const WEDGE_75: &str = "000 400 040 004 404 044 100 200 300 310 220 130 030 020 010 104 204 304 \
    314 224 134 034 024 014 001 002 003 401 402 403 041 042 043 110 210 120 \
    114 214 124 101 201 301 102 202 302 103 203 303 311 221 131 312 222 132 \
    313 223 133 031 021 011 032 022 012 033 023 013 111 211 121 112 212 122 \
    113 213 123";
const HEXAHEDRON_3_2_1: &str = "000 300 320 020 001 301 321 021 100 200 310 120 220 010 101 201 311 121 \
    221 011 110 210 111 211";
const TRIANGLE_7: &str = "000 600 060 300 330 030 220";
const TETRAHEDRON_15: &str = "000 600 060 006 300 330 030 003 303 033 220 202 222 022 222";
const WEDGE_21: &str = "000 600 060 006 606 066 300 330 030 306 336 036 003 603 063 220 226 303 \
    333 033 223";
const HEXAHEDRON_27: &str = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 \
    221 021 011 211 101 121 110 112 111";
const WEDGE_18: &str = "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011";
/// VTK's parametric coordinates for a pyramid are no pyramid, so these follow its list of faces.
const PYRAMID_19: &str =
    "000 600 660 060 006 300 630 360 030 003 303 333 033 330 202 422 242 022 222";

fn points(sites: &str) -> Vec<[f64; 3]> {
    let point = |word: &str| [0, 1, 2].map(|axis| f64::from(word.as_bytes()[axis] - b'0'));
    sites.split_whitespace().map(point).collect()
}

fn one_cell(cell_type: u8, points: &[[f64; 3]]) -> String {
    unstructured(&piece(points, cell_type, points.len(), ""))
}

/// A node in the wrong place would fold a face, and so add to the area.
#[track_caller]
fn assert_surface(input: &str, triangles: u64, area: f64) {
    let found = info("", input);
    assert_eq!((counts(&found), &found["warnings"]), ([triangles, 0, 0], &json!([])));
    let found = found["shown"]["area"].as_f64().unwrap();
    assert!((found - area).abs() < 1e-9, "{found} is not {area}");
}

#[test]
fn every_node_of_a_face_is_in_its_place() {
    let tetrahedron = 1.5 + 3f64.sqrt() / 2.0;
    let wedge = 3.0 + 2f64.sqrt();
    let cases = [
        (69, TRIANGLE_28, 36, 18.0),
        (70, QUADRANGLE_16, 18, 9.0),
        (71, TETRAHEDRON_56, 4 * 25, 25.0 * tetrahedron),
        (72, HEXAHEDRON_64, 6 * 18, 54.0),
        (73, WEDGE_75, 2 * 16 + 3 * 32, 16.0 * wedge),
        (69, "000 200 020 100 110 010", 4, 2.0),
        (70, "000 100 110 010", 2, 1.0),
        (69, TRIANGLE_7, 6, 18.0),
        (34, TRIANGLE_7, 6, 18.0),
        (28, "000 200 220 020 100 210 120 010 110", 8, 4.0),
        (71, TETRAHEDRON_15, 4 * 6, 36.0 * tetrahedron),
        (73, WEDGE_21, 2 * 6 + 3 * 8, 36.0 * wedge),
        (29, HEXAHEDRON_27, 6 * 8, 24.0),
        (72, HEXAHEDRON_27, 6 * 8, 24.0),
        (33, HEXAHEDRON_27, 4 * 8 + 2 * 6, 24.0),
        (32, WEDGE_18, 2 * 4 + 3 * 8, 4.0 * wedge),
        (31, WEDGE_18, 2 * 4 + 3 * 4, 4.0 * wedge),
        (37, PYRAMID_19, 8 + 4 * 6, 36.0 * (2.0 + 2f64.sqrt())),
    ];
    for (cell_type, sites, triangles, area) in cases {
        let points = points(sites);
        let mirrored: Vec<_> = points.iter().map(|[x, y, z]| [-x, *y, *z]).collect();
        for points in [points, mirrored] {
            let input = one_cell(cell_type, &points);
            assert_surface(&input, triangles, area);
            let is_solid = points.iter().any(|point| point[2] > 0.0);
            assert_eq!(
                run("--check", &input).status,
                Some(if is_solid { 0 } else { 3 }),
                "{cell_type}"
            );
        }
    }
}

#[test]
fn a_bulging_face_is_drawn_and_cut() {
    let mut nodes = points(HEXAHEDRON_27);
    nodes[25][2] = 3.0;
    let input = one_cell(29, &nodes);
    assert_bounds(&info("", &input), [0.0; 3], [2.0, 2.0, 3.0]);
    // Only the bulge reaches the lower of these planes.
    let lit = |z: f64| dots(&print(&format!("--view top --no-box --section z={z}"), &input)).len();
    assert!(lit(2.5) > lit(3.5) + 50);
}

#[test]
fn only_a_cells_own_edges_are_lines() {
    let view = "--eye 9,-8,7 --look-at 1,1,1 --up z --style wire --no-box";
    let corners = dots(&print(view, one_cell(12, &points(HEXAHEDRON_64)[..8])));
    let curved = dots(&print(view, one_cell(72, &points(HEXAHEDRON_64))));
    let is_near = |(x, y): &(i32, i32)| {
        corners.iter().any(|it| (it.0 - x).abs() <= 1 && (it.1 - y).abs() <= 1)
    };
    assert!(curved.len() * 10 > corners.len() * 9 && curved.iter().all(is_near));
}

#[test]
fn orders_may_differ_by_axis_and_old_files_swap_two_edges() {
    let degrees = array("Name='HigherOrderDegrees' NumberOfComponents='3'", [3, 2, 1]);
    let nodes = points(HEXAHEDRON_3_2_1);
    assert_surface(
        &unstructured(&piece(&nodes, 72, 24, &format!("<CellData>{degrees}</CellData>"))),
        44,
        22.0,
    );
    let unstated = info("", one_cell(72, &nodes));
    assert!(
        unstated["triangles"] == 12 && unstated["warnings"].to_string().contains("fit no order")
    );

    let mut old = points(HEXAHEDRON_27);
    old.swap(18, 19);
    assert_surface(&one_cell(72, &old), 48, 24.0);
    let cells = format!("CELLS 1 28; 27 {}; CELL_TYPES 1; 72", spelled(0..27));
    let text =
        format!("UNSTRUCTURED_GRID; POINTS 27 int; {}; {cells}", spelled(old.as_flattened()));
    assert_surface(&crate::result_samples::legacy(&text), 48, 24.0);
}

#[test]
fn gmshs_elements_have_the_middles_of_their_faces() {
    // These follow the drawings in Gmsh's manual.
    let hexahedron = "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 \
        110 101 011 211 121 112 111";
    let prism = "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111";
    let pyramid = "000 200 220 020 002 100 010 001 210 101 120 111 011 110";
    let root = 2f64.sqrt();
    for (kind, sites, triangles, area) in [
        (12, hexahedron, 48, 24.0),
        (13, prism, 32, 12.0 + 4.0 * root),
        (14, pyramid, 24, 8.0 + 4.0 * root),
    ] {
        let points = points(sites);
        let count = points.len();
        let nodes: String =
            (1..).zip(points).map(|(tag, it)| format!("{tag} {}\n", spelled(it))).collect();
        let text = format!(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{count}\n{nodes}$EndNodes\n\
             $Elements\n1\n1 {kind} 0 {}\n$EndElements\n",
            spelled(1..=count)
        );
        assert_surface(&text, triangles, area);
    }
}
