//! Files that name others, which may be anywhere but must be plain files.

use crate::result_samples::{floats, vtu};
use crate::run::*;
use crate::samples::obj;
use crate::vtk_samples::file;
use serde_json::json;

/// For each kind of file: its name, its text if it names `other`, and what that should hold.
fn naming(other: &str) -> Vec<(&'static str, String, Vec<u8>)> {
    let gltf = json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"uri": other, "byteLength": 36}],
    });
    let series = json!({"files": [{"name": other, "time": 0}]});
    let dataset = format!("<DataSet file='{other}'/>");
    let mesh = || vtu("raw", None);
    vec![
        (
            "a.obj",
            format!("mtllib {other}\nusemtl red\n{}", obj()),
            b"newmtl red\nKd 1 0 0\n".into(),
        ),
        ("a.gltf", gltf.to_string(), floats(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0])),
        ("a.pvd", file("Collection", "", &dataset), mesh()),
        ("a.vtm", file("vtkMultiBlockDataSet", "", &dataset), mesh()),
        ("a.pvtu", file("PUnstructuredGrid", "", &format!("<Piece Source='{other}'/>")), mesh()),
        ("a.series", series.to_string(), mesh()),
        ("a.world", format!("model \"{other}\""), mesh()),
    ]
}

#[test]
fn a_named_file_may_be_outside_the_folder() {
    let files = folder(&[("in/empty", b"")]);
    let other = files.path().join("other");
    for (name, text, bytes) in [naming("../other"), naming(other.to_str().unwrap())].concat() {
        std::fs::write(files.path().join("in").join(name), text).unwrap();
        std::fs::write(&other, bytes).unwrap();
        let found = run_in(files.path(), &format!("in/{name} --json"), "").json();
        assert_eq!(found["warnings"], json!([]), "{name}");
    }
}

#[test]
fn a_named_fifo_device_or_folder_is_never_opened() {
    let files = folder(&[("folder/empty", b"")]);
    let made = std::process::Command::new("mkfifo").arg(files.path().join("fifo")).status();
    assert!(made.unwrap().success());
    std::os::unix::fs::symlink("fifo", files.path().join("link")).unwrap();
    for (name, text, _) in ["fifo", "link", "folder", "/dev/null"].into_iter().flat_map(naming) {
        std::fs::write(files.path().join(name), &text).unwrap();
        let errors = run_in(files.path(), name, "").errors;
        assert!(errors.contains("not a plain file"), "{text}: {errors}");
    }
}
