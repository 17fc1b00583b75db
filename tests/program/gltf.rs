//! glTF's transforms, skins, morph targets, scenes and materials. The mesh is the pyramid, whose
//! corners are the origin and (2, 0, 0), (0, 3, 0) and (0, 0, 4).

use crate::run::*;
use crate::samples::*;
use base64::Engine;
use serde_json::{Value, json};
use std::collections::BTreeSet;

const UNSIGNED_BYTE: u32 = 5121;
const FLOAT: u32 = 5126;

fn push(list: &mut Value, item: Value) -> usize {
    let list = list.as_array_mut().unwrap();
    list.push(item);
    list.len() - 1
}

fn add_view(document: &mut Value, bytes: &[u8]) -> usize {
    let text = base64::engine::general_purpose::STANDARD.encode(bytes);
    let buffer = json!({"byteLength": bytes.len(), "uri": format!("data:;base64,{text}")});
    let buffer = push(&mut document["buffers"], buffer);
    push(&mut document["bufferViews"], json!({"buffer": buffer, "byteLength": bytes.len()}))
}

fn add_floats<const WIDTH: usize>(
    document: &mut Value,
    shape: &str,
    items: &[[f32; WIDTH]],
) -> usize {
    let bytes: Vec<u8> =
        items.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect();
    let view = add_view(document, &bytes);
    let accessor =
        json!({"bufferView": view, "componentType": FLOAT, "count": items.len(), "type": shape});
    push(&mut document["accessors"], accessor)
}

/// Gives every vertex the same four joints and quantised weights.
fn add_influences(document: &mut Value, set: u32, joints: [u8; 4], weights: [u8; 4]) {
    for (name, bytes) in [("JOINTS", joints), ("WEIGHTS", weights)] {
        let view = add_view(document, &bytes.repeat(4));
        let accessor = json!({
            "bufferView": view, "componentType": UNSIGNED_BYTE, "count": 4, "type": "VEC4",
            "normalized": name == "WEIGHTS",
        });
        let accessor = push(&mut document["accessors"], accessor);
        document["meshes"][0]["primitives"][0]["attributes"][format!("{name}_{set}")] =
            accessor.into();
    }
}

/// Joint 0 moves by (10, 0, 0) and joint 1 by (10, 20, 0). The skinned node has a transform too.
fn skinned() -> Value {
    let mut document = gltf();
    document["scenes"] = json!([{"nodes": [0, 1]}]);
    document["nodes"] = json!([
        {"mesh": 0, "skin": 0, "scale": [0.01, 0.01, 0.01], "translation": [7, 7, 7]},
        {"translation": [10, 0, 0], "children": [2]},
        {"translation": [0, 20, 0]},
    ]);
    document["skins"] = json!([{"joints": [1, 2]}]);
    document
}

#[track_caller]
fn assert_pyramid(document: &Value, min: [f64; 3], max: [f64; 3]) {
    let found = info("", document.to_string());
    assert_eq!(counts(&found), [4, 0, 0]);
    assert_bounds(&found, min, max);
}

#[test]
fn transforms_keep_double_precision() {
    let [x, y, z] = [512_345.678, 5_412_345.678, 300.25];
    for node in [
        json!({"mesh": 0, "translation": [x, y, z]}),
        json!({"mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1]}),
    ] {
        let mut document = gltf();
        document["nodes"] = json!([node]);
        assert_pyramid(&document, [x, y, z], [x + 2.0, y + 3.0, z + 4.0]);
    }
    // Far from the origin, an error in a parent's rotation or scale is magnified.
    let mut document = gltf();
    let (sin, cos) = 0.2f64.sin_cos();
    document["nodes"] = json!([
        {"children": [1], "rotation": [0, 0, 0.1f64.sin(), 0.1f64.cos()], "scale": [0.3048, 0, 0]},
        {"mesh": 0, "translation": [y, 0, 0]},
    ]);
    let along = |feet: f64| [0.3048 * feet * cos, 0.3048 * feet * sin, 0.0];
    assert_pyramid(&document, along(y), along(y + 2.0));
}

#[test]
fn a_skinned_mesh_follows_its_joints_and_not_its_node() {
    let mut document = skinned();
    // A place with no weight may name a joint that is not there.
    add_influences(&mut document, 0, [1, 99, 0, 0], [255, 0, 0, 0]);
    assert_pyramid(&document, [10.0, 20.0, 0.0], [12.0, 23.0, 4.0]);

    // The inverse bind matrix acts first: it doubles, and moves by (0, 0, −1).
    let matrix = [2., 0., 0., 0., 0., 2., 0., 0., 0., 0., 2., 0., 0., 0., -1., 1.];
    document["skins"][0]["inverseBindMatrices"] =
        add_floats(&mut document, "MAT4", &[matrix; 2]).into();
    assert_pyramid(&document, [10.0, 20.0, -1.0], [14.0, 26.0, 7.0]);
}

#[test]
fn weights_of_every_set_are_blended_and_made_to_add_up() {
    let mut document = skinned();
    add_influences(&mut document, 0, [0; 4], [63, 63, 63, 0]);
    add_influences(&mut document, 1, [1; 4], [63, 0, 0, 0]);
    // A quarter of joint 1's 20.
    assert_pyramid(&document, [10.0, 5.0, 0.0], [12.0, 8.0, 4.0]);
}

#[test]
fn what_has_no_joints_stays_with_its_node() {
    assert_pyramid(&skinned(), [7.0; 3], [7.02, 7.03, 7.04]);

    let mut document = skinned();
    push(&mut document["meshes"], gltf()["meshes"][0].clone());
    add_influences(&mut document, 0, [0; 4], [255, 0, 0, 0]);
    document["nodes"][0]["children"] = json!([push(&mut document["nodes"], json!({"mesh": 1}))]);
    assert_bounds(&info("", document.to_string()), [7.0, 0.0, 0.0], [12.0, 7.03, 7.04]);
}

#[test]
fn a_skin_that_cannot_be_followed_says_why() {
    let cases = [
        ("/skins/0/joints", json!([1]), "joint 1 is out of range"),
        ("/skins/0/joints", json!([1, 9]), "node 9 is out of range"),
        ("/skins/0", json!(7), "no list of joints"),
        ("/nodes/0/skin", json!(3), "skin 3 is out of range"),
        ("/nodes/2", json!({"children": [1]}), "nodes one inside another"),
        ("/accessors/2/count", json!(3), "fewer joints or weights"),
    ];
    for (place, value, phrase) in cases {
        let mut document = skinned();
        add_influences(&mut document, 0, [1; 4], [255, 0, 0, 0]);
        *document.pointer_mut(place).unwrap() = value;
        run("", document.to_string()).refused(&[phrase]);
    }
}

#[test]
fn morph_targets_have_their_default_weights() {
    let mut document = gltf();
    let raised = add_floats(&mut document, "VEC3", &[[0.0, 8.0, 0.0]; 4]);
    let zeros = push(
        &mut document["accessors"],
        json!({"componentType": FLOAT, "count": 4, "type": "VEC3"}),
    );
    document["meshes"][0]["primitives"][0]["targets"] =
        json!([{"POSITION": zeros}, {"POSITION": raised}]);
    assert_pyramid(&document, [0.0; 3], [2.0, 3.0, 4.0]);
    document["meshes"][0]["weights"] = json!([1, 0.5]);
    assert_pyramid(&document, [0.0, 4.0, 0.0], [2.0, 7.0, 4.0]);
    document["nodes"][0]["weights"] = json!([0, 0.25]);
    assert_pyramid(&document, [0.0, 2.0, 0.0], [2.0, 5.0, 4.0]);
}

#[test]
fn a_scene_may_have_no_nodes() {
    for (scenes, warns) in [
        (json!([{"nodes": [0]}, {"name": "spare"}]), false),
        (json!([{}, {"nodes": [0]}]), true),
        (json!([{"nodes": []}]), true),
    ] {
        let mut document = gltf();
        document["scenes"] = scenes;
        let found = info("", document.to_string());
        assert_eq!(counts(&found), [4, 0, 0]);
        assert_eq!(found["warnings"].to_string().contains("has no nodes"), warns);
    }
    run("", json!({"asset": {"version": "2.0"}, "scenes": [{}]}).to_string())
        .refused(&["no geometry"]);
}

#[test]
fn specular_glossiness_gives_its_diffuse_colour() {
    let colors = |surface: Value| {
        let mut document = gltf();
        document["materials"][0]["extensions"] =
            json!({"KHR_materials_pbrSpecularGlossiness": surface});
        stated_colors(|options| run(options, document.to_string()))
    };
    assert_eq!(colors(json!({"diffuseFactor": [0, 0.216, 1, 1]})), BTreeSet::from([[0, 128, 255]]));
    assert_eq!(colors(json!({"diffuseTexture": {"index": 0}})), BTreeSet::new());
}

#[test]
fn extras_may_be_anything_and_integers_may_have_a_fraction_of_zero() {
    for extras in [json!("words"), json!(3), json!([1, "a"]), json!(true), json!(null)] {
        let mut document = gltf();
        for place in [
            "",
            "/asset",
            "/scenes/0",
            "/nodes/0",
            "/meshes/0/primitives/0",
            "/accessors/0",
            "/buffers/0",
            "/materials/0/pbrMetallicRoughness",
        ] {
            document.pointer_mut(place).unwrap()["extras"] = extras.clone();
        }
        document["accessors"][0]["count"] = json!(4.0);
        document["nodes"][0]["mesh"] = json!(0.0);
        document["materials"][0]["normalTexture"] = json!({});
        assert_pyramid(&document, [0.0; 3], [2.0, 3.0, 4.0]);
    }
}

#[test]
fn an_invisible_node_hides_all_below_it() {
    let mut document = gltf();
    let visibility = |is_visible: bool| json!({"KHR_node_visibility": {"visible": is_visible}});
    document["scenes"] = json!([{"nodes": [0, 1]}]);
    document["nodes"] = json!([
        {"mesh": 0, "extensions": visibility(true)},
        {"mesh": 0, "children": [2], "extensions": visibility(false)},
        {"mesh": 0, "translation": [9, 9, 9]},
    ]);
    assert_pyramid(&document, [0.0; 3], [2.0, 3.0, 4.0]);
}

#[test]
fn a_primitive_takes_its_own_vertices_from_a_long_list() {
    let mut document = gltf();
    let row: Vec<[f32; 3]> = (0..50u8).map(|x| [x.into(), (x % 2).into(), 0.0]).collect();
    let rises: Vec<[f32; 3]> = row.iter().map(|[x, ..]| [0.0, 0.0, 2.0 * x]).collect();
    let [positions, rises] = [row, rises].map(|list| add_floats(&mut document, "VEC3", &list));
    let view = add_view(&mut document, &[40, 7, 20]);
    let indices =
        json!({"bufferView": view, "componentType": UNSIGNED_BYTE, "count": 3, "type": "SCALAR"});
    let indices = push(&mut document["accessors"], indices);
    let primitive = json!({
        "attributes": {"POSITION": positions}, "indices": indices, "targets": [{"POSITION": rises}],
    });
    document["meshes"] = json!([{"primitives": [primitive], "weights": [1]}]);
    assert_bounds(&info("", document.to_string()), [7.0, 0.0, 14.0], [40.0, 1.0, 80.0]);
}

#[test]
fn an_attribute_with_no_data_is_zeros() {
    let mut document = gltf();
    let black = push(
        &mut document["accessors"],
        json!({"componentType": FLOAT, "count": 4, "type": "VEC3"}),
    );
    document["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] = black.into();
    assert_eq!(
        Vec::from_iter(stated_colors(|options| run(options, document.to_string()))),
        [[0; 3]]
    );
    document["meshes"][0]["primitives"][0]["attributes"]["POSITION"] = black.into();
    run("", document.to_string()).refused(&["has no data"]);
}
