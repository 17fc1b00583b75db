//! Gmsh's views: those that follow a mesh, and parsed ones.

use crate::result_samples::*;
use crate::run::*;
use serde_json::{Value, json};

/// A square of two triangles.
const SQUARE: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n\
    $Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n\
    $Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements\n";

/// A section of the view `v`. Its rows are separated by commas.
fn data(kind: &str, step: u32, rows: &str) -> String {
    let count = rows.split(',').count();
    let rows = rows.replace(',', "\n");
    format!("${kind}Data\n1\n\"v\"\n1\n0\n3\n{step}\n1\n{count}\n{rows}\n$End{kind}Data\n")
}

#[track_caller]
fn quiet_info(file: impl AsRef<[u8]>) -> Value {
    let found = info("", file);
    assert_eq!(found["warnings"], json!([]));
    found
}

#[test]
fn a_mesh_that_is_stated_again_is_one_mesh() {
    let once = quiet_info(old_gmsh());
    assert_eq!(quiet_info(old_gmsh().repeat(3)), once);
    assert_eq!(quiet_info(binary_gmsh().repeat(2)), quiet_info(binary_gmsh()));
}

#[test]
fn two_meshes_with_the_same_tags_are_both_shown() {
    let found = info("", [SQUARE.as_bytes(), &binary_gmsh()].concat());
    assert_eq!(counts(&found), [6, 0, 0]);
    assert_bounds(&found, [0.0; 3], [2.0, 3.0, 4.0]);
    assert!(found["warnings"].to_string().contains("3 nodes again"));
}

#[test]
fn an_element_in_two_groups_has_its_value_in_both() {
    let mesh = SQUARE.replace("2 2 2 1 1 1 3 4", "2 2 2 7 1 1 2 3");
    let file = mesh + &data("Element", 0, "2 8");
    for group in ["surface1", "surface7"] {
        assert_eq!(info(&format!("--only {group} --field v"), &file)["shown"]["field"]["max"], 8.0);
    }
}

#[test]
fn values_for_what_was_not_saved_are_passed_over() {
    for kind in ["Node", "Element"] {
        let found = quiet_info(SQUARE.to_owned() + &data(kind, 0, "9 99,1 5,2 6,0 -99"));
        assert_eq!(field_range(&found, "v"), [5.0, 6.0]);
    }
    let found = info("", SQUARE.to_owned() + &data("Node", 0, "9 99"));
    assert!(found["warnings"].to_string().contains("no value on the mesh"));
    let format = &SQUARE[..SQUARE.find("$Nodes").unwrap()];
    run("", format.to_owned() + &data("Node", 0, "1 5")).refused(&["has no mesh"]);
}

#[test]
fn partitions_add_up_and_only_the_last_step_is_kept() {
    let sections = [(0, "1 -1,4 -2"), (1, "1 10"), (0, "2 -3,3 -4"), (1, "2 20")];
    let views = sections.map(|(step, rows)| data("Node", step, rows)).concat();
    assert_eq!(field_range(&quiet_info(SQUARE.to_owned() + &views), "v"), [10.0, 20.0]);
}

#[test]
fn parametric_nodes_have_as_many_parameters_as_their_entity_needs() {
    let nodes = "1 0 0 0 0 1\n2 1 0 0 1 1 0.5\n3 1 1 0 2 1 0.5 0.25\n4 0 1 0 3 1\n";
    let file = SQUARE.replace("1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n", nodes);
    assert_eq!(quiet_info(file.replace("Nodes", "ParametricNodes")), quiet_info(SQUARE));
}

#[test]
fn the_oldest_names_have_no_dimension() {
    let file = old_gmsh().replace("3 1 \"the tip\"", "1 \"tip\"");
    assert_eq!(counts(&info("--only tip", file)), [4, 0, 0]);
}

#[test]
fn a_parsed_view_has_every_kind_of_element_and_of_value() {
    let square = "0,0,0,1,0,0,1,1,0,0,1,0";
    let shapes = [
        ("P", "0,0,0".into(), [0, 0, 1]),
        ("L", "0,0,0,1,0,0".into(), [0, 1, 0]),
        ("L2", "0,0,0,2,0,0,1,1,0".into(), [0, 2, 0]),
        ("T", "0,0,0,1,0,0,0,1,0".into(), [1, 0, 0]),
        ("T2", "0,0,0,2,0,0,0,2,0,1,0,0,1,1,1,0,1,0".into(), [4, 0, 0]),
        ("Q", square.into(), [2, 0, 0]),
        ("S", "0,0,0,1,0,0,0,1,0,0,0,1".into(), [4, 0, 0]),
        ("H", format!("{square},0,0,1,1,0,1,1,1,1,0,1,1"), [12, 0, 0]),
        ("I", "0,0,0,1,0,0,0,1,0,0,0,1,1,0,1,0,1,1".into(), [8, 0, 0]),
        ("Y", format!("{square},0,0,1"), [6, 0, 0]),
    ];
    for (shape, coordinates, expected) in shapes {
        let nodes = coordinates.split(',').count() / 3;
        for (kind, value, length) in
            [("S", "2", 2.0), ("V", "2,3,6", 7.0), ("T", "1,1,1,1,1,1,1,1,1", 3.0)]
        {
            let values = vec![value; nodes].join(",");
            let found =
                quiet_info(format!("View \"v\" {{ {kind}{shape}({coordinates}){{{values}}}; }};"));
            assert_eq!(counts(&found), expected, "{kind}{shape}");
            assert_eq!(field_range(&found, "v"), [length; 2]);
        }
    }
}

#[test]
fn a_parsed_view_may_have_comments_options_text_and_steps() {
    let file = "// A result.\nGeneral.Axes = 1;\nView \"v\" /* } */ {\nTIME{0,1};\nT2(1,2,0){\"a;}\"};\n\
        SL( 0,0,0,\n 1e0,-2,+3 ) {-1,-2, 5,6}; // the last\n};\nView[0].Name = \"View;\";\n";
    let found = quiet_info(file);
    assert_bounds(&found, [0.0, -2.0, 0.0], [1.0, 0.0, 3.0]);
    assert_eq!(field_range(&found, "v"), [5.0, 6.0]);
}

#[test]
fn parsed_solids_share_a_skin_and_views_share_their_elements() {
    let view = |name: &str, upper: &str, lower: &str| {
        let base = "0,0,0,1,0,0,0,1,0";
        format!(
            "View \"{name}\" {{\nSS({base},0,0,1){{{upper}}};\nSS({base},0,0,-1){{{lower}}};\n}};\n"
        )
    };
    let found =
        quiet_info(view("smooth", "1,2,3,4", "1,2,3,0") + &view("steps", "7,7,7,7", "8,8,8,8"));
    assert_eq!((counts(&found), &found["cells"]), ([6, 0, 0], &json!(2)));
    assert_eq!(field_range(&found, "smooth"), [0.0, 4.0]);
    assert_eq!(field_range(&found, "steps"), [7.0, 8.0]);
}

#[test]
fn parsed_faces_that_disagree_at_a_node_keep_their_values() {
    let file = "View \"v\" {ST(0,0,0,1,0,0,0,1,0){1,2,3};ST(1,1,0,0,1,0,1,0,0){4,5,9};};";
    assert_eq!(field_range(&quiet_info(file), "v"), [1.0, 9.0]);
}

#[test]
fn a_bad_parsed_view_names_its_line() {
    for (from, to, cause) in [
        ("2,0,0,", "2,0,", "11 coordinates"),
        ("5,7,", "5,", "3 values"),
        ("2,0,0,", "2*a,0,0,", "found `2*a`"),
        ("SS", "SX", "found `SX`"),
    ] {
        run("", PARSED_VIEW.replace(from, to)).refused(&[":2:", cause]);
    }
    let cut = info("", PARSED_VIEW.replace("};\n};", "};\nSS(1,2"));
    assert_eq!(counts(&cut), [4, 0, 0]);
    assert!(cut["warnings"].to_string().contains("cut short"));
    let scheme = info("", PARSED_VIEW.replace("9};", "9,1};INTERPOLATION_SCHEME{{1}}{{0}};"));
    assert_eq!((counts(&scheme), &scheme["fields"]), ([4, 0, 0], &json!([])));
    run("", "$PostFormat\n1.4 0 8\n$EndPostFormat\n1 2 3\n4 5 6\n").refused(&["legacy format"]);
}

#[test]
fn values_at_each_elements_nodes_go_to_the_nodes_if_they_agree() {
    let range = |rows: &str| {
        field_range(&quiet_info(SQUARE.to_owned() + &data("ElementNode", 0, rows)), "v")
    };
    assert_eq!(range("1 3 0 3 6,2 3 0 6 9"), [0.0, 9.0]);
    assert_eq!(range("1 3 0 3 6,2 3 3 6 9"), [3.0, 6.0]);
}

#[test]
fn two_views_of_one_name_are_both_kept() {
    let views = ["1 5,2 6", "1 77,2 78"].map(|rows| data("Node", 0, rows)).concat();
    let found = quiet_info(SQUARE.to_owned() + &views);
    assert_eq!([field_range(&found, "v"), field_range(&found, "v_2")], [[5.0, 6.0], [77.0, 78.0]]);
}

#[test]
fn a_partitions_ghost_elements_are_left_out() {
    let file = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n\
        $PartitionedEntities\n2\n1\n7 1\n0 0 1 0\n2 2 1 1 1 0 0 0 1 1 0 0 0\n$EndPartitionedEntities\n\
        $Nodes\n1 4 1 4\n2 2 0 4\n1 2 3 4\n0 0 0 1 0 0 1 1 0 0 1 0\n$EndNodes\n\
        $Elements\n2 2 1 2\n2 7 2 1\n2 1 3 4\n2 2 2 1\n1 1 2 3\n$EndElements\n";
    assert_eq!(quiet_info(file)["triangles"], 1);
}

#[test]
fn a_section_that_never_ends_is_told_by_its_first_line() {
    let whole = crate::result_samples::old_gmsh();
    let found = info("", format!("{whole}$Other\n1\n2\n3\n"));
    let line = format!(":{}:", whole.lines().count() + 1);
    assert!(found["warnings"][0].as_str().unwrap().contains(&line), "{found}");
}
