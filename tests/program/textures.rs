//! Textures, and compressed meshes. The model is a square from −1 to 1 that fills the picture, and
//! the image has red, green, blue and yellow quarters. `tests/textures/make.py` wrote the samples.

use crate::result_samples::floats;
use crate::run::*;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use std::path::Path;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const YELLOW: [u8; 3] = [255, 255, 0];
const QUARTERS: [[u8; 3]; 4] = [RED, GREEN, BLUE, YELLOW];
const PAPER: [u8; 3] = [16, 16, 20];

const FACE_ON: &str = "--eye 0,0,1 --look-at 0,0,0 --fov 90 --color-by file";
const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/textures").join(name)).unwrap()
}

fn png(side: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, side, side);
    encoder.set_color(png::ColorType::Rgba);
    let texels = Vec::from_iter((0..side * side).flat_map(|at| texel(at % side, at / side)));
    encoder.write_header().unwrap().write_image_data(&texels).unwrap();
    bytes
}

/// The green quarter is clear.
fn quarters(side: u32) -> Vec<u8> {
    png(side, |x, y| {
        let color @ [red, green, blue] = QUARTERS[(2 * x / side + 2 * y / side * 2) as usize];
        [red, green, blue, if color == GREEN { 0 } else { 255 }]
    })
}

fn picture(files: &[(&str, &[u8])], arguments: &str) -> Image {
    let folder = folder(files);
    let run = run_in(
        folder.path(),
        &format!("{} {arguments} --image-size 80x80 -o a.png", files[0].0),
        "",
    );
    assert_eq!(run.printed(), "");
    Image::of_png(&std::fs::read(folder.path().join("a.png")).unwrap())
}

#[track_caller]
fn assert_quarters(image: &Image, wanted: [[u8; 3]; 4]) {
    let found = [[20, 20], [60, 20], [20, 60], [60, 60]].map(|[x, y]| image.at(x, y));
    assert!(found.into_iter().zip(wanted).all(|(a, b)| difference(a, b) < 12), "{found:?}");
}

fn obj(faces: &str) -> String {
    format!("mtllib a.mtl\n{SQUARE}usemtl m\n{faces}\n")
}

fn mtl(map: &str) -> String {
    format!("newmtl m\nKd 0 0 0\nmap_Kd {map}\n")
}

fn obj_picture(map: &str, image: (&str, &[u8]), arguments: &str) -> Image {
    picture(
        &[("a.obj", obj("f 1/1 2/2 3/3 4/4").as_bytes()), ("a.mtl", mtl(map).as_bytes()), image],
        arguments,
    )
}

#[test]
fn an_obj_shows_each_kind_of_image() {
    let images = ["quarters.jpg", "progressive.jpg", "quarters.webp"].map(sample);
    for image in images.iter().chain([&quarters(64)]) {
        assert_quarters(&obj_picture("an image", ("an image", image), FACE_ON), QUARTERS);
    }
}

#[test]
fn a_map_has_options_and_its_authors_path() {
    let image = quarters(64);
    for (map, wanted) in [
        (r"C:\My Models\a b.png", QUARTERS),
        ("-blendu on -mm 0 1 -o 0.5 0 0 a b.png", [GREEN, RED, YELLOW, BLUE]),
        ("-o 0.5 -clamp on a b.png", [GREEN, GREEN, YELLOW, YELLOW]),
        ("-s 0.5 0.5 1 a b.png # a comment", [BLUE; 4]),
        ("a b.png\nmap_d a b.png", [RED, PAPER, BLUE, YELLOW]),
    ] {
        assert_quarters(&obj_picture(map, ("a b.png", &image), FACE_ON), wanted);
    }
    // The face is concave, so it is cut again, and its indices count back.
    let notched = obj("v 0 0.9 0\nvt 0.5 0.95\nf 3/3 -1/-1 -2/-2 1/1 2/2");
    let files =
        [("a.obj", notched.as_bytes()), ("a.mtl", b"newmtl m\nmap_Kd a.png\n"), ("a.png", &image)];
    assert_quarters(&picture(&files, FACE_ON), QUARTERS);
}

#[test]
fn a_ply_has_coordinates_on_its_faces_or_its_vertices() {
    let header = "ply\nformat ascii 1.0\ncomment TextureFile A b.png\nelement vertex 4\nproperty float x\nproperty float y\n";
    let faces = "element face 1\nproperty list uchar int vertex_indices\n";
    for rest in [
        format!(
            "{faces}property list uchar float texcoord\nend_header\n-1 -1\n1 -1\n1 1\n-1 1\n4 0 1 2 3 8 0 0 1 0 1 1 0 1\n"
        ),
        format!(
            "property float s\nproperty float t\n{faces}end_header\n-1 -1 0 0\n1 -1 1 0\n1 1 1 1\n-1 1 0 1\n4 0 1 2 3\n"
        ),
    ] {
        let ply = format!("{header}{rest}");
        assert_quarters(
            &picture(&[("a.ply", ply.as_bytes()), ("A b.png", &quarters(64))], FACE_ON),
            QUARTERS,
        );
    }
}

/// The second set of coordinates is the first, mirrored.
fn gltf(material: Value, sampler: Value) -> Vec<u8> {
    let corners = [-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 1.0, 1.0, 0.0, -1.0, 1.0, 0.0];
    let sets = [0.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0];
    let uri = |bytes: &[u8]| format!("data:;base64,{}", STANDARD.encode(bytes));
    let accessor = |offset: u32, kind: &str| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": kind});
    let primitive = json!({"attributes": {"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2}, "mode": 6, "material": 0});
    let document = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 112, "uri": uri(&floats(&[&corners[..], &sets].concat()))}],
        "bufferViews": [{"buffer": 0, "byteLength": 112}],
        "accessors": [accessor(0, "VEC3"), accessor(48, "VEC2"), accessor(80, "VEC2")],
        "meshes": [{"primitives": [primitive]}],
        "materials": [material],
        "textures": [{"source": 0, "sampler": 0}],
        "samplers": [sampler],
        "images": [{"uri": uri(&quarters(64))}],
    });
    document.to_string().into()
}

#[test]
fn gltf_has_transforms_wraps_sets_masks_and_a_factor() {
    let plain = |texture: Value| json!({"pbrMetallicRoughness": {"baseColorTexture": texture}});
    let moved = |transform: Value| {
        plain(json!({"index": 0, "extensions": {"KHR_texture_transform": transform}}))
    };
    let mut masked = plain(json!({"index": 0}));
    masked["alphaMode"] = "MASK".into();
    let mut tinted = plain(json!({"index": 0}));
    tinted["pbrMetallicRoughness"]["baseColorFactor"] = json!([1, 0, 1, 1]);
    let shifted = || moved(json!({"offset": [1, 0]}));
    for (material, wrap, wanted) in [
        (plain(json!({"index": 0})), 10497, QUARTERS),
        (plain(json!({"index": 0, "texCoord": 1})), 10497, [GREEN, RED, YELLOW, BLUE]),
        (shifted(), 10497, QUARTERS),
        (shifted(), 33071, [GREEN, GREEN, YELLOW, YELLOW]),
        (shifted(), 33648, [GREEN, RED, YELLOW, BLUE]),
        // A quarter turn takes (u, v) to (v, −u).
        (
            moved(json!({"rotation": std::f64::consts::FRAC_PI_2})),
            10497,
            [BLUE, RED, YELLOW, GREEN],
        ),
        (masked, 10497, [RED, PAPER, BLUE, YELLOW]),
        (tinted, 10497, [RED, [0; 3], BLUE, RED]),
    ] {
        assert_quarters(
            &picture(&[("a.gltf", &gltf(material, json!({"wrapS": wrap})))], FACE_ON),
            wanted,
        );
    }
}

#[test]
fn a_texture_is_sampled_in_perspective() {
    // The eye looks at the square's middle from far to one side, so that is where the colours meet.
    let view = "--eye 1.5,0,0.7 --look-at 0,0,0 --fov 60 --color-by file";
    let image = obj_picture("a.png", ("a.png", &quarters(512)), view);
    assert_eq!([[37, 36], [42, 36], [37, 44], [42, 44]].map(|[x, y]| image.at(x, y)), QUARTERS);
}

#[test]
fn a_fine_pattern_is_its_mean_and_does_not_sparkle() {
    let checks =
        png(1024, |x, y| if (x + y) % 2 == 0 { [0, 0, 0, 255] } else { [200, 200, 200, 255] });
    // The small budget has the image reduced as it is read.
    for budget in ["", "--max-memory 1"] {
        let image = obj_picture("a.png", ("a.png", &checks), &format!("{FACE_ON} {budget}"));
        assert!((0..6400).all(|at| difference(image.at(at % 80, at / 80), [100; 3]) < 2));
    }
}

#[test]
fn cells_and_dots_have_the_textures_colours() {
    let files = folder(&[
        ("a.obj", obj("f 1/1 2/2 3/3 4/4").as_bytes()),
        ("a.mtl", mtl("a.png").as_bytes()),
        ("a.png", &quarters(64)),
    ]);
    let frame = |options: &str| {
        run_in(
            files.path(),
            &format!("a.obj {FACE_ON} --size 40x20 --color truecolor {options}"),
            "",
        )
        .printed()
    };
    let mut terminal = vt100::Parser::new(21.try_into().unwrap(), 41.try_into().unwrap(), 0);
    terminal.process(frame("").replace('\n', "\r\n").as_bytes());
    let paper = |[x, y]: [u16; 2]| terminal.screen().cell(y, x).unwrap().bgcolor();
    assert_eq!(
        [[10, 5], [30, 5], [10, 15], [30, 15]].map(paper),
        QUARTERS.map(|[red, green, blue]| vt100::Color::Rgb(red, green, blue))
    );
    assert!(frame("--fill dots --style shaded").contains("38;2;255;255;0"));
    assert!(!frame("--no-textures").contains("255;255;0"));
}

#[test]
fn a_missing_or_broken_image_is_named_and_the_shape_is_shown() {
    let whole = quarters(64);
    let mut huge = sample("quarters.jpg");
    let frame_header = huge.windows(2).position(|marker| marker == b"\xff\xc0").unwrap();
    huge[frame_header + 5..][..4].fill(0xff);
    for (name, bytes) in [
        ("other", &whole[..]),
        ("a.png", &whole[..whole.len() / 2]),
        ("a.png", b"GIF89a"),
        ("a.png", &huge),
    ] {
        let files = folder(&[
            ("a.obj", obj("f 1/1 2/2 3/3").as_bytes()),
            ("a.mtl", mtl("a.png").as_bytes()),
            (name, bytes),
        ]);
        let found = run_in(files.path(), "a.obj --json", "").json();
        assert_eq!(counts(&found), [1, 0, 0]);
        assert!(found["warnings"][0].as_str().unwrap().contains("the image `a.png`"), "{found}");
        assert_eq!(
            run_in(files.path(), "a.obj --json --no-textures", "").json()["warnings"],
            json!([])
        );
    }
}

#[test]
fn draco_and_meshopt_give_the_pyramid() {
    for name in ["mesh.drc", "quantised.glb", "exponential.glb", "khronos.glb"] {
        let bytes = sample(name);
        let found = info("--check", &bytes);
        assert_eq!(counts(&found), [4, 0, 0], "{name}");
        assert_within(found["check"]["volume"].as_f64().unwrap(), 4.0, 1e-3);
        assert_eq!(run("--json", &bytes[..bytes.len() - 24]).status, Some(1), "{name}");
    }
    assert_eq!(counts(&info("", sample("cloud.drc"))), [0, 0, 4]);

    let draco = sample("mesh.drc");
    let compressed =
        json!({"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 0}}});
    let document = json!({
        "asset": {"version": "2.0"},
        "extensionsRequired": ["KHR_draco_mesh_compression"],
        "buffers": [{"byteLength": draco.len(), "uri": format!("data:;base64,{}", STANDARD.encode(&draco))}],
        "bufferViews": [{"buffer": 0, "byteLength": draco.len()}],
        "accessors": [{"componentType": 5126, "count": 4, "type": "VEC3"}, {"componentType": 5123, "count": 12, "type": "SCALAR"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "extensions": compressed}]}],
    });
    assert_within(
        info("--check", document.to_string())["check"]["volume"].as_f64().unwrap(),
        4.0,
        1e-3,
    );
}
