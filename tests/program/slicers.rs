//! The parts of a 3MF that are not built, and the colours of a slicer's project.

use crate::result_samples::*;
use crate::run::*;
use serde_json::json;
use std::collections::BTreeSet;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const BAMBU_OBJECTS: &str = "Metadata/model_settings.config";
const PRUSA_OBJECTS: &str = "Metadata/Slic3r_PE_model.config";
const BAMBU_FILAMENTS: (&str, &str) = (
    "Metadata/project_settings.config",
    r##"{"filament_colour": ["#FF0000", "#00FF00FF", "#0000FF"]}"##,
);
const PRUSA_FILAMENTS: (&str, &str) = (
    "Metadata/Slic3r_PE.config",
    "; extruder_colour = \"\";#00FF00;\"\"\n; filament_colour = #FF0000;#FFFFFF;#0000FF\n",
);

/// A project that builds object 9.
fn project(resources: &str, files: &[(&str, &str)]) -> Vec<u8> {
    let model = threemf_model(resources, "<item objectid='9'/>");
    let members = [("3D/3dmodel.model", model.as_str())].into_iter().chain(files.iter().copied());
    let members: Vec<_> = members.map(|(name, text)| (name, text.as_bytes())).collect();
    zip(&members, zip::CompressionMethod::Stored)
}

/// Object 9 is the pyramid as object 1, and 10 along x as object 2, which has these attributes.
fn pair(attributes: &str) -> String {
    let mesh = threemf_mesh("");
    format!(
        "<object id='1'>{mesh}</object><object id='2' {attributes}>{mesh}</object>\
         <object id='9'><components><component objectid='1'/>\
         <component objectid='2' transform='1 0 0 0 1 0 0 0 1 10 0 0'/></components></object>"
    )
}

fn config(inside: &str) -> String {
    format!("<config><object id='9'>{inside}</object></config>")
}

fn setting(key: &str, value: &str) -> String {
    format!("<metadata key='{key}' value='{value}'/>")
}

/// The pyramid, with these attributes on its face in the plane z = 0.
fn painted(attributes: &str) -> String {
    let mesh = threemf_mesh("").replacen("<triangle ", &format!("<triangle {attributes} "), 1);
    format!("<object id='9'>{mesh}</object>")
}

#[track_caller]
fn assert_colors<const COUNT: usize>(file: &[u8], expected: [[u8; 3]; COUNT]) {
    let found = stated_colors(|options| run(&format!("{options} --eye 1,1,-30 --up y"), file));
    assert_eq!(found, BTreeSet::from(expected));
}

#[test]
fn only_an_object_of_the_type_other_is_not_built() {
    for (kind, triangles) in [("other", 4), ("support", 8), ("surface", 8)] {
        let found = info("", project(&pair(&format!("type='{kind}'")), &[]));
        assert_eq!(found["triangles"], triangles);
    }
}

#[test]
fn components_that_are_not_solid_are_left_out() {
    for kind in ["negative_part", "modifier_part", "support_blocker", "support_enforcer"] {
        let parts =
            config(&format!("<part id='1' subtype='normal_part'/><part id='2' subtype='{kind}'/>"));
        let found = info("", project(&pair(""), &[(BAMBU_OBJECTS, &parts)]));
        assert_bounds(&found, [0.0; 3], [2.0, 3.0, 4.0]);
        assert_eq!(found["warnings"][0].is_string(), kind == "negative_part");
    }
    let sharing = pair("").replace("objectid='2'", "objectid='1'");
    let parts = config("<part id='1' subtype='negative_part'/><part id='1'/>");
    let found = info("", project(&sharing, &[(BAMBU_OBJECTS, &parts)]));
    assert_bounds(&found, [10.0, 0.0, 0.0], [12.0, 3.0, 4.0]);
}

#[test]
fn ranges_of_triangles_that_are_not_solid_are_left_out() {
    let kinds = ["NegativeVolume", "ParameterModifier", "SupportBlocker", "SupportEnforcer"];
    for kind in
        kinds.map(|kind| setting("volume_type", kind)).into_iter().chain([setting("modifier", "1")])
    {
        let parts = config(&format!(
            "<volume firstid='1' lastid='3'>{kind}</volume><volume firstid='0' lastid='0'/>"
        ));
        let found = info("", project(&painted(""), &[(PRUSA_OBJECTS, &parts)]));
        assert_eq!(counts(&found), [1, 0, 0]);
        assert_bounds(&found, [0.0; 3], [2.0, 3.0, 0.0]);
    }
}

#[test]
fn damaged_settings_and_paint_give_a_warning() {
    for file in [
        project(&painted(""), &[(PRUSA_OBJECTS, "<config><obj")]),
        project(&painted("paint_color='43'"), &[]),
    ] {
        let found = info("", file);
        assert_eq!(counts(&found), [4, 0, 0]);
        assert!(found["warnings"][0].is_string());
    }
}

#[test]
fn a_part_has_its_own_filament_or_its_objects_or_the_first() {
    let second = setting("extruder", "2");
    let third = setting("extruder", "3");
    let bambu =
        |settings: &str| project(&pair(""), &[BAMBU_FILAMENTS, (BAMBU_OBJECTS, &config(settings))]);
    assert_colors(&bambu(""), [RED]);
    assert_colors(&bambu(&format!("{second}<part id='2'>{third}</part>")), [GREEN, BLUE]);
    let prusa = |settings: &str| {
        project(&painted(""), &[PRUSA_FILAMENTS, (PRUSA_OBJECTS, &config(settings))])
    };
    assert_colors(&prusa(&second), [GREEN]);
    assert_colors(
        &prusa(&format!("{second}<volume firstid='0' lastid='3'>{third}</volume>")),
        [BLUE],
    );
}

/// The colour of the painted face at (x, y), seen from below.
fn paint_at(file: &[u8], [x, y]: [f64; 2]) -> [u8; 3] {
    let view =
        format!("--eye {x},{y},-0.01 --look-at {x},{y},0 --up y --color-by file --style shaded");
    let files = folder(&[]);
    run_in(files.path(), &format!("-o a.png --size 6x3 {view}"), file).printed();
    let image = Image::of_png(&std::fs::read(files.path().join("a.png")).unwrap());
    let sums =
        [0, 1, 2].map(|channel| image.pixels.iter().map(|it| u64::from(it[channel])).sum::<u64>());
    sums.map(|sum| if Some(&sum) == sums.iter().max() { 255 } else { 0 })
}

#[test]
fn paint_names_a_filament_for_each_part_of_a_triangle() {
    // The face runs from the origin to (0, 3) and then (2, 0). These places are near its corners.
    let places = [[0.2, 0.2], [0.1, 2.5], [1.6, 0.1]];
    let cases = [
        ("8", [GREEN; 3]),
        ("0C", [BLUE; 3]),
        // Three sides are cut. The children are those at each corner, and then the middle one.
        ("80C043", [GREEN, BLUE, RED]),
        // Two sides are cut, at the first corner.
        ("80C42", [GREEN, BLUE, RED]),
        // One side is cut, opposite the second corner.
        ("80C5", [BLUE, BLUE, GREEN]),
    ];
    for (attribute, filaments) in
        [("paint_color", BAMBU_FILAMENTS), ("slic3rpe:mmu_segmentation", PRUSA_FILAMENTS)]
    {
        for (code, expected) in cases {
            let file = project(&painted(&format!("{attribute}='{code}'")), &[filaments]);
            assert_eq!(places.map(|place| paint_at(&file, place)), expected, "{code}");
        }
    }
}

#[test]
fn a_painted_solid_stays_closed() {
    let file = project(&painted("paint_color='80C0800433'"), &[BAMBU_FILAMENTS]);
    let found = info("", &file);
    assert_eq!(found["warnings"], json!([]));
    let area = 3.0 + 4.0 + 6.0 + 61f64.sqrt();
    assert!((found["shown"]["area"].as_f64().unwrap() - area).abs() < 1e-4);
    run("--check", file).printed();
}

#[test]
fn a_composite_has_the_mixture_of_its_materials() {
    let materials = "<basematerials id='1'><base displaycolor='#FF0000'/><base displaycolor='#0000FF'/></basematerials>\
        <m:compositematerials id='2' matid='1' matindices='1 0'><m:composite values='0.2 0.8'/></m:compositematerials>";
    let object = painted("").replace("id='9'", "id='9' pid='2' pindex='0'");
    assert_colors(&project(&format!("{materials}{object}"), &[]), [[204, 0, 51]]);
}

#[test]
fn a_boolean_shape_shows_its_base_and_what_is_joined_to_it() {
    for (operation, triangles) in [("union", 8), ("difference", 4)] {
        let shape = pair("")
            .replace(
                "<components><component objectid='1'/>",
                &format!("<b:booleanshape objectid='1' operation='{operation}'>"),
            )
            .replace("<component ", "<b:boolean ")
            .replace("</components>", "</b:booleanshape>");
        let found = info("", project(&shape, &[]));
        assert_eq!(found["triangles"], triangles);
        assert_eq!(found["warnings"][0].is_string(), operation != "union");
    }
}

#[test]
fn a_slicers_names_are_the_objects_names() {
    let settings = config(&format!(
        "{}<part id='2'>{}</part>",
        setting("name", "Bracket"),
        setting("name", "Arm")
    ));
    let file = project(&pair(""), &[(BAMBU_OBJECTS, &settings)]);
    assert_eq!(info("--only Bracket", &file)["shown"]["triangles"], 8);
    assert_eq!(info("--only Arm", &file)["shown"]["triangles"], 4);
}

#[test]
fn the_type_other_gives_way_to_components_and_to_a_solid_part() {
    let assembly = pair("").replace("id='9'", "id='9' type='other'");
    assert_eq!(info("", project(&assembly, &[]))["triangles"], 8);
    let settings = config("<part id='2' subtype='normal_part'/>");
    assert_eq!(
        info("", project(&pair("type='other'"), &[(BAMBU_OBJECTS, &settings)]))["triangles"],
        8
    );
}

#[test]
fn a_project_in_json_has_negative_parts() {
    let settings = r#"{"objects": [{"id": 9, "volumes": [{"id": 2, "type": "NegativeVolume"}]}]}"#;
    let file = project(&pair(""), &[("Metadata/PrusaSlicer3_project.json", settings)]);
    assert_eq!(info("", file)["triangles"], 4);
}

#[test]
fn a_mixed_filament_past_the_sixteenth_has_its_stated_colour() {
    let mixtures = r##"{"virtual_extruders": [{"id": 35, "color": "#0000FF"}]}"##;
    let files = [PRUSA_FILAMENTS, ("Metadata/Prusa_Slicer_full_spectrum.json", mixtures)];
    // The code is read from its end, and 17 + 0x12 is 35.
    let file = project(&painted("slic3rpe:mmu_segmentation='12EC'"), &files);
    assert_eq!(paint_at(&file, [0.2, 0.2]), BLUE);
}

#[test]
fn layers_are_blended_by_their_opacity_or_multiplied() {
    for (method, expected) in [("mix", [204, 204, 0]), ("multiply", [0, 0, 0])] {
        let layers = format!(
            "<basematerials id='1'><base displaycolor='#FFFF00'/></basematerials>\
             <m:colorgroup id='2'><m:color color='#00000033'/></m:colorgroup>\
             <m:multiproperties id='3' pids='1 2' blendmethods='{method}'><m:multi pindices='0 0'/></m:multiproperties>"
        );
        let object = painted("").replace("id='9'", "id='9' pid='3' pindex='0'");
        assert_colors(&project(&format!("{layers}{object}"), &[]), [expected]);
    }
}
