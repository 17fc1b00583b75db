//! Tests of the tree of objects, which the program shows only through colours and picks.

use super::{ObjectId, Parts, Scene};
use crate::space::Vec3;
use std::collections::{BTreeMap, HashSet};

fn parts(text: &str) -> Parts {
    Scene::read("file", text.as_bytes()).unwrap().at(0.0)
}

fn ids(parts: &Parts) -> BTreeMap<String, ObjectId> {
    let objects = parts.objects.iter().enumerate();
    objects.map(|(index, object)| (parts.path(index).join("/"), object.id)).collect()
}

fn paths(text: &str) -> Vec<String> {
    ids(&parts(text)).into_keys().collect()
}

#[test]
fn an_id_lasts_while_other_objects_come_and_go() {
    let car = "object car; object wheel; point 0 0 0; end; end\n";
    let alone = ids(&parts(car));
    let among_others = ids(&parts(&format!("object a; end; {car} object b; end; delete a; {car}")));
    assert_eq!(alone["file/car/wheel"], among_others["file/car/wheel"]);
    assert_eq!(among_others.values().collect::<HashSet<_>>().len(), 4);
}

#[test]
fn each_copy_of_an_object_has_its_own_id_and_number() {
    let objects =
        parts("shape s; object wheel; point 0 0 0; end; end; use s; use s; use s").objects;
    assert_eq!(objects.iter().map(|object| object.id).collect::<HashSet<_>>().len(), 4);
    assert_eq!(objects.iter().map(|object| object.number).collect::<Vec<_>>(), [0, 1, 2, 3]);
}

#[test]
fn an_objects_bounds_hold_all_that_is_inside_it() {
    let world =
        "point -9 0 0; object a; point 1 0 0; object b; box 0 4 0 2 2 2; end; translate 0 0 7; end";
    let corners: Vec<[Vec3; 2]> =
        parts(world).objects.iter().map(|object| [object.bounds.min, object.bounds.max]).collect();
    let expected = [
        [[-9.0, 0.0, 0.0], [1.0, 5.0, 8.0]],
        [[-1.0, 0.0, 6.0], [1.0, 5.0, 8.0]],
        [[-1.0, 3.0, 6.0], [1.0, 5.0, 8.0]],
    ];
    assert_eq!(corners, expected.map(|pair| pair.map(Vec3::from)));
}

#[test]
fn groups_solids_and_nodes_are_objects() {
    let obj =
        "v 0 0 0\nv 1 0 0\ng loose\nl 1 2\no car\nl 1 2\ng wheel\nl 1 2\no van\ng wheel\nl 1 2\n";
    assert_eq!(
        paths(obj),
        ["file", "file/car", "file/car/wheel", "file/loose", "file/van", "file/van/wheel"]
    );

    let facet = "facet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\nendsolid\n";
    assert_eq!(
        paths(&format!("solid lid\n{facet}solid\n{facet}")),
        ["file", "file/lid", "file/solid2"]
    );

    let gltf = r#"{"asset": {"version": "2.0"},
        "nodes": [{"name": "engine", "children": [1, 2]}, {"mesh": 0}, {}],
        "meshes": [{"name": "piston", "primitives": [{"attributes": {"POSITION": 0}, "mode": 0}]}],
        "accessors": [{"bufferView": 0, "componentType": 5121, "count": 1, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 3}],
        "buffers": [{"byteLength": 3, "uri": "data:;base64,AQID"}]}"#;
    assert_eq!(paths(gltf), ["file", "file/engine", "file/engine/node2", "file/engine/piston"]);
}
